// The controls of the form. Each edits one path of the scenario in place, and leaves judging it to the service.

import { button, h, options } from "./dom.js";
import { exactNumber, get, isObject, set } from "./json.js";
import { plural } from "./words.js";

const MOST_ROWS = 12;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** "11,2" is a decimal, but "1,400" could be either, so it stays text and is refused. */
export function valueOf(typed) {
  const text = typed.trim().replace(/^[−–]/, "-");
  const pointed = /^[-+]?[1-9]\d{0,2},\d{3}$/.test(text) ? text : text.replace(",", ".");
  return text === ""
    ? undefined
    : NUMBER.test(pointed)
      ? exactNumber(pointed)
      : /^[a-z]+$/i.test(text)
        ? text.toLowerCase()
        : text;
}

const shown = (value) => (typeof value === "string" ? value : value == null ? "" : JSON.stringify(value));

/** Where the service's complaint about `path`, or about anything in it with no place of its own, is shown. */
export const place = (tag, path, attributes, ...content) =>
  h(tag, { "data-path": path, ...attributes }, content, h("p", { class: "error", id: `error:${path}` }));

/** `changed` is called after each edit, and `redraw` after one that changes which controls there are. */
export function controlsFor({ scenario, changed, redraw, setAside }) {
  const covered = new Set(["kind"]);
  const at = (path) => get(scenario, path);

  function field(path, label, control, { hint, wide } = {}) {
    covered.add(path);
    control.id = path;
    control.setAttribute("aria-describedby", `error:${path}`);
    const note = hint && h("p", { class: "hint" }, hint);
    return place(
      "div",
      path,
      { class: wide ? "field wide" : "field" },
      h("label", { for: path }, label),
      control,
      note,
    );
  }

  /** `usual` is what a blank stands for. */
  function input(path, label, { usual, read = valueOf, show = shown, ...rest } = {}) {
    const oninput = ({ target }) => (set(scenario, path, read(target.value)), changed());
    const attributes = { value: show(at(path)), placeholder: usual, autocomplete: "off", spellcheck: "false", oninput };
    return field(path, label, h("input", attributes), rest);
  }

  /** A list of texts, one to a line. */
  function lines(path, label, hint) {
    const oninput = ({ target }) => (
      set(
        scenario,
        path,
        target.value.split("\n").filter((line) => line.trim()),
      ),
      changed()
    );
    return field(path, label, h("textarea", { rows: 3, oninput }, [at(path) ?? []].flat().join("\n")), {
      hint,
      wide: true,
    });
  }

  /** `choices` are [value, words], and a value of undefined leaves the field out. */
  function choice(
    path,
    label,
    choices,
    { usual, apply = (value) => set(scenario, path, value), value = at(path) ?? usual, ...rest } = {},
  ) {
    const all = choices.some(([each]) => each === value) ? choices : [[value, shown(value) || "choose"], ...choices];
    const onchange = ({ target }) => (apply(all[target.selectedIndex][0]), redraw());
    return field(path, label, h("select", { onchange }, options(all, value)), rest);
  }

  /** Puts `fresh` at the path. What stood there is set aside, and comes back if its choice is made again. */
  function swap(path, from, to, fresh) {
    setAside.set(`${path} ${from}`, at(path));
    set(scenario, path, setAside.get(`${path} ${to}`) ?? fresh);
  }

  /** A choice between forms of the object at `path`. `shared` names the fields that are carried to a form. */
  function variant(path, tag, label, choices, shared = () => []) {
    function apply(value) {
      const before = at(path) ?? {};
      swap(path, before[tag], value, { [tag]: value });
      for (const name of shared(value)) if (name in before) at(path)[name] = before[name];
    }
    return choice(`${path}.${tag}`, label, choices, { apply });
  }

  function counted(path, noun, more = "") {
    covered.add(path);
    const words = `${plural(at(path)?.length ?? 0, noun)}${more}. See or change them under “Whole scenario”.`;
    return place("div", path, { class: "wide" }, h("p", { class: "quiet" }, words));
  }

  /** A list of objects, with `cells(path)` for each. A long one is only counted. */
  function rows(path, noun, cells, fresh = {}) {
    const list = Array.isArray(at(path)) ? at(path) : [];
    if (list.length > MOST_ROWS || !list.every(isObject)) return counted(path, noun);
    const become = (items, focus) => (set(scenario, path, items), redraw(focus));
    const add = () => become([...list, structuredClone(fresh)], `${path}[${list.length}]`);
    const row = (_, index) =>
      place(
        "fieldset",
        `${path}[${index}]`,
        { class: "row" },
        h("legend", {}, `${noun[0].toUpperCase()}${noun.slice(1)} ${index + 1}`),
        h(
          "div",
          { class: "fields" },
          cells(`${path}[${index}]`),
          button(
            "Remove",
            () =>
              become(
                list.filter((_, other) => other !== index),
                path,
              ),
            { "aria-label": `Remove ${noun} ${index + 1}`, class: "remove" },
          ),
        ),
      );
    return place(
      "div",
      path,
      { class: "wide" },
      list.map(row),
      list.length < MOST_ROWS && button(`Add a ${noun}`, add, { id: path }),
    );
  }

  return {
    at,
    covered,
    input,
    lines,
    choice,
    variant,
    swap,
    rows,
    counted,
    put: (path, value) => set(scenario, path, value),
    wasSetAside: (path, name) => setAside.has(`${path} ${name}`),
    text: (path, label, wide = true) => input(path, label, { read: (text) => text || undefined, wide }),
    /** For another form of an input, which is offered only to a scenario that already uses it. */
    ifGiven: (path, label) => at(path) !== undefined && input(path, label),
  };
}
