// A slider and a box for each setting, kept in step.
globalThis.Controls = (() => {
  const form = document.getElementById("explorer-form");
  const sliderOf = (name) => document.getElementById(`${name}-slider`);

  function build(name, { label, symbol, meaning, limits, slider, whole, blank, main }) {
    const row = document.getElementById("control").content.cloneNode(true);
    const [box, range] = row.querySelectorAll("input");
    Object.assign(row.querySelector("label"), { textContent: label, htmlFor: name });
    Object.assign(row.querySelector("small"), { id: `${name}-meaning` }).append(meaning);
    row.querySelector("i").textContent = symbol ?? "";
    const [min, max] = limits;
    Object.assign(box, {
      id: name,
      name,
      min,
      max,
      step: whole ? 1 : "any",
      placeholder: blank ?? "",
    });
    for (const input of [box, range]) {
      input.dataset.setting = name;
      input.setAttribute("aria-describedby", `${name}-meaning`);
    }
    if (slider) {
      const [min, max, step] = slider;
      Object.assign(range, { id: `${name}-slider`, min, max, step, ariaLabel: `${label}, slider` });
    } else range.remove();
    document.getElementById(main ? "main-controls" : "more-controls").append(row);
  }

  /** Show a value in both inputs, but for the one that the reader is using. */
  function show(name, value, inUse) {
    const [box, slider] = [form.elements[name], sliderOf(name)];
    const isSet = Number.isFinite(value);
    if (box !== inUse) box.value = isSet ? value : "";
    box.ariaInvalid = "false";
    if (!slider) return;
    if (slider !== inUse) slider.value = isSet ? value : slider.max;
    slider.ariaValueText = isSet ? value : box.placeholder;
  }

  /** The value in a slider or a box. A bad one throws a RangeError. */
  function read(input) {
    const name = input.dataset.setting;
    const atBlankEnd =
      input.type === "range" && Settings.ALL[name].blank && input.value === input.max;
    return atBlankEnd
      ? Infinity
      : Settings.parse(name, input.validity.badInput ? "text" : input.value);
  }

  for (const [name, setting] of Object.entries(Settings.ALL)) build(name, setting);
  return { form, read, show };
})();
