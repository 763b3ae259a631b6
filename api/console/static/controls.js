// The controls of the form. Each edits one path of the scenario in place, and leaves judging it to the service.

import { h, options } from "./dom.js";
import { get, pretty, set } from "./json.js";
import { itemOf, rangeText } from "./schema.js";
import { jsonOf, linesOf, pairsOf, shown, shownLines, shownValues, valueOf, valuesOf } from "./typed.js";
import { plural } from "./words.js";

const LONGEST_TEXT = 20_000;
const LONGEST_WORD = 200;

/** Where the service's complaint about `path`, or about anything in it with no place of its own, is shown. */
export const place = (tag, path, attributes, ...content) =>
  h(tag, { "data-path": path, ...attributes }, content, h("p", { class: "error", id: `error:${path}` }));

/** A description from the schema, in which backticks mark names. */
export const help = (id, ...sentences) =>
  h(
    "p",
    { class: "hint", id: `hint:${id}` },
    sentences
      .filter(Boolean)
      .join(" ")
      .split("`")
      .map((part, index) => (index % 2 ? h("code", {}, part) : part)),
  );

export const spelt = (value) =>
  typeof value === "boolean" ? (value ? "yes" : "no") : String(value).replaceAll("_", " ");

/** `changed` is called after each edit, and `redraw` after one that changes which controls there are. */
export function controlsFor({ scenario, changed, redraw }) {
  const at = (path) => get(scenario, path);

  /** `path` is where its errors belong, if the control's own `id` is another. */
  function labelled(id, title, control, hints, { path = id, wide = false } = {}) {
    control.id = id;
    control.setAttribute("aria-describedby", `error:${path} hint:${id}`);
    const label = h("label", { for: id, title: path.includes(":") ? null : path }, title);
    return place("div", path, { class: wide ? "field wide" : "field" }, label, control, help(id, ...hints));
  }

  function typedInto(tag, path, field, read, text, { hint, wide, ...attributes } = {}) {
    if (text.length > LONGEST_TEXT) return counted(path, field.title, "entry");
    const oninput = ({ target }) => (set(scenario, path, read(target.value)), changed());
    const control = h(tag, { autocomplete: "off", spellcheck: "false", oninput, ...attributes });
    control.value = text;
    return labelled(path, field.title, control, [field.description, hint, rangeText(field)], { wide });
  }

  /** A blank stands for the default, which shows in grey. */
  function input(path, field, attributes = {}) {
    const isText = field.typed.every((each) => each.type === "string");
    const read = isText ? (text) => text || undefined : (text) => valueOf(text, field.values);
    const placeholder = field.usual === null ? "not given" : typeof field.usual === "object" ? null : field.usual;
    return typedInto("input", path, field, read, shown(at(path) ?? undefined), {
      placeholder,
      wide: isText,
      ...attributes,
    });
  }

  function values(path, field, shape) {
    const { typed, values: fixed } = itemOf(shape);
    const isProse = typed.length === 1 && typed[0].maxLength > LONGEST_WORD;
    if (isProse)
      return typedInto("textarea", path, field, linesOf, shownLines(at(path)), { wide: true, class: "prose" });
    const hint = `A list, between spaces${fixed.length && !typed.length ? `, of ${fixed.join(", ")}` : ""}.`;
    const placeholder = field.usual === null ? "not given" : shownValues(field.usual);
    const listed = { ...field, typed: [], shapes: [shape] };
    return typedInto("input", path, listed, valuesOf, shownValues(at(path)), { hint, placeholder, wide: true });
  }

  const pairs = (path, field) =>
    typedInto("textarea", path, { ...field, typed: [] }, pairsOf, shownLines(at(path)), {
      hint: "One pair to a line.",
      rows: 4,
      wide: true,
    });

  /** For what has no better control. */
  const asJson = (path, field) =>
    typedInto("textarea", path, field, jsonOf, at(path) === undefined ? "" : pretty(at(path)), {
      hint: "As JSON.",
      rows: 4,
      wide: true,
    });

  /** `choices` are [value, words]. One that is not among them is shown as it is. */
  function choice(id, title, choices, value, apply, hints = [], path = id) {
    const all = choices.some(([each]) => each === value) ? choices : [[value, shown(value) || "choose"], ...choices];
    const onchange = ({ target }) => (apply(all[target.selectedIndex][0]), redraw());
    return labelled(id, title, h("select", { onchange }, options(all, value)), hints, { path });
  }

  function counted(path, title, noun) {
    const size = Array.isArray(at(path)) ? plural(at(path).length, noun) : "a long value";
    const words = `${title}: ${size}. See or change ${Array.isArray(at(path)) ? "them" : "it"} under “Whole scenario”.`;
    return place("div", path, { class: "wide" }, h("p", { class: "quiet" }, words));
  }

  return { at, put: (path, value) => set(scenario, path, value), input, values, pairs, asJson, choice, counted };
}
