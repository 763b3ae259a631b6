// The whole scenario as JSON. A packed mask or other very long string is folded away, and put back when it is sent.

import { h } from "./dom.js";
import { isObject, outwards, parse, places, pretty } from "./json.js";

const LONG_STRING = /"[\w+/=]{2000}[\w+/=]*"/g;
const FOLD = /"‹folded (\d+): \d+ characters›"/g;

export function textEditor(draft, changed) {
  const folded = [];
  const fold = (text) => `"‹folded ${folded.push(text)}: ${text.length - 2} characters›"`;
  const area = h("textarea", {
    id: "whole",
    spellcheck: "false",
    wrap: "off",
    autocapitalize: "off",
    "aria-label": "The whole scenario, as JSON",
  });
  area.value = (draft.text ?? pretty(draft.scenario)).replace(LONG_STRING, fold);
  area.addEventListener("input", () => {
    draft.text = area.value.replace(FOLD, (mark, number) => folded[number - 1] ?? mark);
    changed();
  });
  return area;
}

/** Takes what was typed into `draft.scenario`. False if that would lose any of it. */
export function adoptText(draft) {
  if (draft.text === null) return true;
  try {
    const scenario = parse(draft.text);
    if (!isObject(scenario) || Array.isArray(scenario) || places(draft.text).repeated) return false;
    Object.assign(draft, { scenario, text: null });
    return true;
  } catch {
    return false;
  }
}

/** A function from a problem to its line of the text, and the span to select. */
export function locator(area) {
  const text = area.value;
  const { spans } = places(text);
  return ({ path, message }) => {
    const [, line, column] = message.match(/line (\d+), column (\d+)/) ?? [];
    const start = line && text.split("\n", line - 1).reduce((sum, each) => sum + each.length + 1, column - 1);
    const span = line ? [start, start + 1] : (spans.get([...outwards(path)].find((each) => spans.has(each))) ?? [0, 0]);
    return { line: text.slice(0, span[0]).split("\n").length, span };
  };
}

export function select(area, { line, span }) {
  area.focus();
  area.setSelectionRange(...span);
  area.scrollTop = (line - 4) * parseFloat(getComputedStyle(area).lineHeight);
}
