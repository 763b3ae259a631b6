// The service's JSON Schema of a scenario, in the terms that a form needs.

import { request } from "./api.js";
import { isObject } from "./json.js";

const LONGEST_TYPED_TEXT = 100_000;
let schema = null;

export async function loadSchema(signal) {
  schema ??= await (await request("/v1/schema", { signal })).json();
}

/** The object that a scenario of this kind is, or undefined. */
export function scenarioShape(kind) {
  const rule = schema.allOf.find((each) => each.if.properties.kind.const === kind);
  return rule && fieldOf(rule.then).shapes[0];
}

/** With references followed, and without the forms that name a file, a stored submission or XML. */
function resolved(node) {
  const { $ref, else: otherwise, if: _, then: __, ...own } = node;
  const inner = otherwise ?? ($ref && schema.$defs[$ref.split("/").pop()]);
  return inner ? { ...resolved(inner), ...own, model: resolved(inner).model ?? inner.title } : own;
}

function* branches(node) {
  const choices = node.anyOf ?? node.oneOf;
  if (!choices) yield node;
  for (const choice of choices ?? []) yield* branches({ discriminator: node.discriminator, ...resolved(choice) });
}

/**
 * What a field may hold: fixed `values`; `typed` ones, which are numbers and texts; and `shapes`, the lists and objects.
 * `tag` names the field that tells its objects apart, if one does.
 */
export function fieldOf(node) {
  const whole = resolved(node);
  const all = [...branches(whole)];
  const isFixed = (each) => "const" in each || each.enum || each.type === "boolean";
  return {
    title: whole.title,
    description: whole.description ?? "",
    usual: whole.default,
    upload: whole["x-file"],
    nullable: all.some((each) => each.type === "null"),
    values: all.filter(isFixed).flatMap((each) => each.enum ?? ("const" in each ? [each.const] : [false, true])),
    typed: all.filter((each) => ["number", "integer", "string"].includes(each.type) && !isFixed(each)),
    shapes: all.filter((each) => each.type === "array" || each.type === "object"),
    tag: all.find((each) => each.discriminator)?.discriminator.propertyName,
  };
}

export const itemOf = (list) => fieldOf(list.items ?? list.prefixItems?.[0] ?? {});
export const isRecord = (value) => isObject(value) && !Array.isArray(value);
export const tagsOf = (shape, tag) => fieldOf(shape.properties[tag]).values;

/** How a shape is edited: "object", "rows" of objects, plain "values", "pairs" of numbers, or else as "json". */
export function sortOf(shape) {
  if (shape.type === "object") return shape.properties ? "object" : "json";
  const inner = itemOf(shape).shapes;
  if (!inner.length) return "values";
  if (inner.some((each) => each.type === "object")) return "rows";
  return inner.every((each) => each.prefixItems) ? "pairs" : "json";
}

/** Such as a mask, which only a reader of files can write. */
export const isPacked = (shape) =>
  Object.values(shape.properties ?? {}).some((each) => each.maxLength > LONGEST_TYPED_TEXT);

/** The shape that the value has. Of several objects, it is the one that knows most of its fields, or else `preferred`. */
export function shapeOf(field, value, preferred) {
  if (!isObject(value)) return undefined;
  const alike = field.shapes.filter((shape) => (shape.type === "array") === Array.isArray(value));
  if (field.tag && isRecord(value)) return alike.find((shape) => tagsOf(shape, field.tag).includes(value[field.tag]));
  const fit = (shape) =>
    Object.keys(value).filter((name) => shape.properties?.[name]).length + 0.5 * (shape === preferred);
  return alike.reduce((best, shape) => (fit(shape) > fit(best) ? shape : best), alike[0]);
}

/** The least that can stand for a shape. Where that is nothing, the user has yet to type it. */
export function freshValue(shape) {
  const sort = sortOf(shape);
  if (sort === "rows") return [freshItem(itemOf(shape))];
  if (sort !== "object") return undefined;
  const fixed = Object.entries(shape.properties).filter(([, each]) => "const" in each);
  return Object.fromEntries(fixed.map(([name, each]) => [name, each.const]));
}

export const freshItem = (field) => field.values[0] ?? freshValue(field.shapes[0]);

/** Whether a field means the same in two shapes, so that its value can be carried from one to the other. */
export function isShared(name, one, other) {
  const bare = ({ properties }) => JSON.stringify({ ...properties[name], description: 0, title: 0 });
  const inForm = (shape) => shape["x-forms"]?.some((form) => [...form.fields, ...form.also].includes(name));
  return Boolean(one.properties[name]) && bare(one) === bare(other) && !inForm(one);
}

/** Whether a value says no more than the default does. */
export function isUsual(value, usual) {
  if (value == null || usual == null) return value == null;
  if (!isRecord(value) || !isRecord(usual)) return JSON.stringify(value) === JSON.stringify(usual);
  return Object.keys(value).every((name) => isUsual(value[name], usual[name]));
}

export function rangeText(field) {
  const numbers = (field.typed.length ? field : field.shapes[0]?.type === "array" ? itemOf(field.shapes[0]) : field)
    .typed;
  const { minimum, exclusiveMinimum, maximum, exclusiveMaximum } = numbers.find((each) => each.type !== "string") ?? {};
  const [least, most] = [minimum ?? exclusiveMinimum, maximum ?? exclusiveMaximum];
  if (least === undefined || most === undefined || least <= -1e12) return "";
  const spelt = (value) =>
    Math.abs(value) < 1e4 ? String(value) : value.toLocaleString("en").replaceAll(",", "\u202f");
  const from = `${minimum === undefined ? "Above" : "From"} ${spelt(least)}`;
  return most >= 1e12 ? `${from}.` : `${from} to ${maximum === undefined ? "under " : ""}${spelt(most)}.`;
}
