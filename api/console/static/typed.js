// What is typed into a control, as a value; and back. What cannot be read stays text, for the service to refuse.

import { exactNumber, parse } from "./json.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const CONSTANTS = new Map([true, false, null].map((value) => [String(value), value]));

/** "11,2" is a decimal, but "1,400" could be either, so it stays text. `words` are taken in any case. */
export function valueOf(typed, words = []) {
  const text = typed.trim().replace(/^[−–]/, "-");
  const pointed = /^[-+]?[1-9]\d{0,2},\d{3}$/.test(text) ? text : text.replace(",", ".");
  if (text === "") return undefined;
  return NUMBER.test(pointed) ? exactNumber(pointed) : (words.find((word) => word === text.toLowerCase()) ?? text);
}

/** Between spaces, semicolons or commas. "2,4" alone could be one number or two, so it stays text. */
export function valuesOf(typed) {
  const text = typed.trim();
  if (/^[^\s;,]+,[^\s;,]+$/.test(text)) return [text];
  const words = text.split(/[\s;]/.test(text) ? /,?[\s;]+|,$/ : ",").filter(Boolean);
  return text ? words.map((word) => (CONSTANTS.has(word) ? CONSTANTS.get(word) : valueOf(word))) : undefined;
}

const filledLines = (text) => text.split("\n").filter((line) => line.trim());
const unlessEmpty = (list) => (list.length ? list : undefined);
export const linesOf = (text) => unlessEmpty(filledLines(text));

/** One to a line, so a lone comma can only divide the two. */
export const pairsOf = (text) =>
  unlessEmpty(filledLines(text).map((line) => valuesOf(/[\s;]/.test(line.trim()) ? line : line.replaceAll(",", " "))));

export function jsonOf(text) {
  try {
    return text.trim() ? parse(text) : undefined;
  } catch {
    return text;
  }
}

export const shown = (value) => (typeof value === "string" ? value : value === undefined ? "" : JSON.stringify(value));
export const shownValues = (value) => (Array.isArray(value) ? value.map(shown).join(" ") : shown(value ?? undefined));
export const shownLines = (value) => [value ?? []].flat().map(shownValues).join("\n");
