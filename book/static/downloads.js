// The theme's buttons would open a notebook as raw JSON.
for (const link of document.querySelectorAll(".dropdown-download-buttons a")) {
  link.download = "";
  link.removeAttribute("target");
}
