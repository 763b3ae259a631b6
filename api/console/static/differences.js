// Where several documents differ, as the rows of a table.

import { isObject, joined } from "./json.js";

const LONGEST_OPENED = 12;
const LONGEST_SHOWN = 40;

/** Each is a path and then its value in every document. A list is opened only where it is short and as long in all. */
export function* differences(values, isIgnored, path = "") {
  if (isIgnored(path) || new Set(values.map((value) => JSON.stringify(value))).size === 1) return;
  const isList = Array.isArray(values[0]);
  const isAlike = (value) =>
    isObject(value) &&
    (isList ? value.length === values[0].length && value.length <= LONGEST_OPENED : !Array.isArray(value));
  if (!values.every(isAlike)) return yield [path, ...values];
  for (const key of new Set(values.flatMap(Object.keys)))
    yield* differences(
      values.map((value) => value[key]),
      isIgnored,
      joined(path, isList ? Number(key) : key),
    );
}

export function brief(value) {
  const text = typeof value === "string" ? value : (JSON.stringify(value ?? undefined) ?? "not given");
  if (text.length <= LONGEST_SHOWN) return text;
  return Array.isArray(value) ? `a list of ${value.length}` : `${text.slice(0, LONGEST_SHOWN - 1)}…`;
}
