// Builds elements. A string is always text: nothing here reads it as markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

export const h = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Replaces the children. Lists are flattened, and null, undefined, false and "" are left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** The same, and the keyboard's place stays with the element that has the same id. */
export function refill(element, ...children) {
  const id = element.contains(document.activeElement) && document.activeElement.id;
  fill(element, children);
  if (id) document.getElementById(id)?.focus({ preventScroll: true });
}

export const button = (text, onclick, attributes = {}) => h("button", { type: "button", onclick, ...attributes }, text);

export const badge = (value) => h("span", { class: "badge", "data-is": value }, value.replaceAll("_", " "));

export const options = (choices, chosen) =>
  choices.map(([value, text]) =>
    h("option", { value: String(value), selected: String(value) === String(chosen) }, text),
  );

export const bullets = (lines) => h("ul", {}, ...lines.map((line) => h("li", {}, line)));

export const warningList = (lines) => lines.length > 0 && h("div", { class: "warnings" }, bullets(lines));

export const alertBox = () => h("div", { class: "alert", role: "alert" });

/** A handler that shows its failure in `box`, and ignores a second press while the first is at work. */
export function attempt(box, action) {
  let busy = false;
  return async (event) => {
    if (busy) return;
    const control = event?.currentTarget;
    busy = true;
    control?.setAttribute("aria-busy", "true");
    fill(box);
    try {
      await action(event);
    } catch (error) {
      if (error.name !== "AbortError") fill(box, error.message);
    } finally {
      busy = false;
      control?.removeAttribute("aria-busy");
    }
  };
}

/** A button that asks for a file. */
export function filePicker(text, onfile, attributes = {}) {
  const input = h("input", { type: "file", hidden: true });
  const opener = button(text, () => input.click(), attributes);
  input.addEventListener("change", async () => {
    const [file] = input.files;
    if (!file) return;
    opener.setAttribute("aria-busy", "true");
    await onfile(file);
    opener.removeAttribute("aria-busy");
    input.value = "";
  });
  return h("span", {}, opener, input);
}

export function save(blob, name) {
  const address = URL.createObjectURL(blob);
  h("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
