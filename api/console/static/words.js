// Quantities and names as people read them.

import { KINDS } from "./kinds.js"; // made from the registry

const SPANS = [
  [365 * 86_400, "years"],
  [86_400, "days"],
  [3600, "hours"],
  [60, "minutes"],
];

export const knownKinds = Object.keys(KINDS);
export const kindName = (kind) => (Object.hasOwn(KINDS, kind) ? KINDS[kind].title : String(kind));
export const kindSource = (kind) => (Object.hasOwn(KINDS, kind) ? KINDS[kind].source : "");

export const rounded = (value, digits = 3) => String(Number(value.toPrecision(digits)));
export const count = (value) => value.toLocaleString("en").replaceAll(",", "\u202f");
export const plural = (value, noun) => `${count(value)} ${value === 1 ? noun : `${noun.replace(/y$/, "ie")}s`}`;
export const singular = (nouns) => (/[^s]s$/.test(nouns) ? nouns.slice(0, -1) : "entry");
/** A title within a sentence. An abbreviation keeps its capitals. */
export const inSentence = (title) => title.replace(/^[A-Z](?=[a-z])/, (capital) => capital.toLowerCase());
export const level = (db) => (db == null ? "no signal" : db.toFixed(2));
export const moment = (text) => new Date(text).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
export const jobName = (job) => job.name || `Job ${job.id.slice(0, 8)}`;

export function duration(seconds, digits = 3) {
  const [unitS, name] = SPANS.find(([unitS]) => seconds >= 2 * unitS) ?? [1, "s"];
  return `${rounded(seconds / unitS, digits)} ${name}`;
}

export const roughly = (seconds) => (seconds < 1 ? "under a second" : `about ${duration(Math.round(seconds), 2)}`);

/** Such as "kansas-3-m-1a2b3c4d-report.html": letters and digits of the name, so no path can get in. */
export function fileName(name, ...endings) {
  const words = String(name ?? "")
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? ["arcguard"];
  return [[...words.join("-")].slice(0, 40).join("").replace(/-$/, ""), ...endings].join("-");
}

export function problemText({ message, value, allowed }) {
  const got = value == null ? "" : `. Got ${JSON.stringify(value)}`;
  return `${message}${got}${allowed ? `. Allowed: ${allowed}` : ""}.`;
}
