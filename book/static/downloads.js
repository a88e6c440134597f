// The theme's buttons would open a notebook as raw JSON.
for (const link of document.querySelectorAll(".dropdown-download-buttons a")) {
  link.download = "";
  link.removeAttribute("target");
}

// Browsers ignore `download` for a site in a folder. There a script hands over the notebook's text.
const notebookLink = document.querySelector("a.btn-download-notebook-button");
if (notebookLink && location.protocol === "file:") {
  window.saveNotebook = (text) => {
    const copy = document.createElement("a");
    copy.href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
    copy.download = notebookLink.pathname.split("/").pop();
    copy.click();
  };
  notebookLink.addEventListener("click", (event) => {
    event.preventDefault();
    const script = document.createElement("script");
    script.src = `${notebookLink.href}.js`;
    document.head.append(script);
  });
}
