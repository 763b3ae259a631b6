// What outlasts a reload of this tab: the key and the scenario being written. A browser may refuse to store either.

import { parse } from "./json.js";

const held = new Map();

export function recall(name) {
  try {
    if (!held.has(name)) held.set(name, parse(sessionStorage.getItem(`arcguard.${name}`) ?? "null"));
  } catch {
    held.set(name, null);
  }
  return held.get(name);
}

export function keep(name, value) {
  held.set(name, value);
  try {
    sessionStorage.removeItem(`arcguard.${name}`);
    if (value !== null) sessionStorage.setItem(`arcguard.${name}`, JSON.stringify(value));
  } catch {
    // Too large, or storage is turned off: it lasts until the page is left.
  }
}
