// JSON documents, and the service's paths into them, such as "ngso.constellation.shells[0].altitude_km".

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\],:]|[^\s{}[\],:"]+/g;
const WIDEST_LINE = 76;

/** A whole number too long for JavaScript, such as a seed, keeps every digit. */
export function exactNumber(text) {
  const number = Number(text);
  if (!/^-?[1-9]\d*$/.test(text) || Number.isSafeInteger(number)) return Number.isFinite(number) ? number : text;
  return JSON.rawJSON?.(text) ?? text;
}

export const parse = (text) =>
  /\d{16}/.test(text)
    ? JSON.parse(text, (_, value, context) =>
        Number.isInteger(value) && context ? exactNumber(context.source) : value,
      )
    : JSON.parse(text);

export const isObject = (value) => typeof value === "object" && value !== null && !JSON.isRawJSON?.(value);

/** Indented, but with a short list or object of plain values on one line. */
export function pretty(value, indent = "") {
  if (!isObject(value)) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const [open, close] = isList ? "[]" : "{}";
  const items = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([name, item]) => (isList ? "" : `${JSON.stringify(name)}: `) + pretty(item, `${indent}  `));
  if (!Object.values(value).some(isObject)) {
    const line = items.join(", ");
    if (line.length <= WIDEST_LINE - indent.length || (isList && typeof value[0] === "number"))
      return open + line + close;
  }
  return `${open}\n${items.map((item) => `${indent}  ${item}`).join(",\n")}\n${indent}${close}`;
}

const keysOf = (path) => path.match(/[^.[\]]+/g) ?? [];
export const joined = (path, key) => (typeof key === "number" ? `${path}[${key}]` : path ? `${path}.${key}` : key);

export const get = (root, path) =>
  keysOf(path).reduce((place, key) => (isObject(place) ? place[key] : undefined), root);

/** Makes the objects on the way. `undefined` removes the field. */
export function set(root, path, value) {
  const keys = keysOf(path);
  const last = keys.pop();
  let place = root;
  for (const key of keys) {
    if (!isObject(place[key])) {
      if (value === undefined) return;
      place[key] = {};
    }
    place = place[key];
  }
  if (value === undefined) delete place[last];
  else place[last] = value;
}

/** The path, and then each that holds it. */
export function* outwards(path) {
  for (let rest = path; rest; rest = rest.slice(0, Math.max(rest.lastIndexOf("."), rest.lastIndexOf("["), 0)))
    yield rest;
}

/** Where each path's value begins in the text, as [start, end] of its first token; and any field given twice. */
export function places(text) {
  const spans = new Map();
  const open = [];
  let repeated = null;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const inner = open.at(-1);
    if (token === "}" || token === "]") open.pop();
    else if (token === "," && inner) inner.key = typeof inner.key === "number" ? inner.key + 1 : null;
    else if (inner?.key === null) inner.key = token.slice(1, -1);
    else if (token !== ":") {
      const path = inner ? joined(inner.path, inner.key) : "";
      if (spans.has(path)) repeated ??= path;
      spans.set(path, [index, index + token.length]);
      if (token === "{" || token === "[") open.push({ path, key: token === "[" ? 0 : null });
    }
  }
  return { spans, repeated };
}
