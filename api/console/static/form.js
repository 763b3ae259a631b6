// The form for a scenario of any kind, built from the schema. It knows shapes of fields, and no study.

import { controlsFor, help, place, spelt } from "./controls.js";
import { bullets, button, h } from "./dom.js";
import { joined } from "./json.js";
import { fieldOf, freshItem, freshValue, isPacked, isRecord, isShared, isUsual, itemOf } from "./schema.js";
import { scenarioShape, shapeOf, sortOf, tagsOf } from "./schema.js";
import { uploadsFor } from "./uploads.js";
import { inSentence, kindName, plural, singular } from "./words.js";

const MOST_ROWS = 12;
const MOST_FIELDS_IN_A_ROW = 9;
const FEWEST_FOLDED = 5;
const FROM_READERS = ["file_warnings", "left_out"];
const SHAPE_WORDS = { rows: "A list", values: "A list", pairs: "Pairs", json: "JSON" };

export const hasForm = (scenario) => scenarioShape(scenario.kind) !== undefined;

/** What lasts from one drawing of the form to the next. */
export const formMemory = () => ({
  setAside: new Map(),
  chosen: new Map(),
  folded: new Map(),
  open: new Set(),
  readings: new Map(),
});

const isGroup = ({ values, typed, shapes }) =>
  !values.length && !typed.length && shapes.some((shape) => ["object", "rows"].includes(sortOf(shape)));
const shapeName = (shape) =>
  SHAPE_WORDS[sortOf(shape)] ?? shape.model.replace(/(?<=[a-z])[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
const grid = (...content) => h("div", { class: "fields" }, content);

export function form(editing) {
  const { redraw, setAside, chosen, folded, open } = editing;
  const [c, upload, basePaths] = [controlsFor(editing), uploadsFor(editing), new Map()];

  /** What stood at the path is set aside, and comes back if its choice is made again. */
  function swap(path, from, to, fresh) {
    setAside.set(`${path} ${from}`, c.at(path));
    c.put(path, setAside.get(`${path} ${to}`) ?? fresh);
  }

  /** What means the same in the new shape comes over from the old value. */
  function carry(path, before, from, to) {
    for (const name of Object.keys(before)) if (isShared(name, from, to)) c.at(path)[name] = before[name];
  }

  function details(id, summary, ...content) {
    const ontoggle = ({ target }) => target.isConnected && open[target.open ? "add" : "delete"](id);
    return h("details", { class: "wide", open: open.has(id), ontoggle }, h("summary", { id }, summary), content);
  }

  /** The controls of a field, to stand in a grid. */
  function controls(path, field, depth) {
    const value = c.at(path) ?? undefined;
    if (path.startsWith("base.") && !field.shapes.length && !/(^|\.)name$/.test(path))
      basePaths.set(path.replace(/^(base\.)+/, ""), field.title);
    if (field.tag) return variant(path, field, depth);
    const ways = [
      ...(field.typed.length ? [{ name: "One value" }] : field.values.map((fixed) => ({ name: spelt(fixed), fixed }))),
      ...field.shapes.map((shape) => ({ name: shapeName(shape), shape })),
    ];
    const own = ({ shape }, inner = field) =>
      shape ? shaped(path, inner, shape, depth) : c.input(path, inner, suggesting(path));
    if (ways.length === 1 && !("fixed" in ways[0])) return own(ways[0]);
    if (field.nullable && !field.typed.length && !isGroup(field)) ways.unshift({ name: "not given", fixed: undefined });
    const [now, earlier] = [value ?? field.usual ?? undefined, ways.find(({ name }) => name === chosen.get(path))];
    const shape = shapeOf(field, now, earlier?.shape);
    const way =
      (value === undefined && earlier) ||
      ways.find((each) => (shape ? each.shape === shape : "fixed" in each ? each.fixed === now : !each.shape));
    const key = (each) => ("fixed" in each ? each.fixed : each.name);
    function apply(to) {
      const next = ways.find((each) => key(each) === to);
      if (!next) return;
      swap(path, way?.name, next.name, next.shape ? freshValue(next.shape) : next.fixed);
      if (isRecord(value) && way?.shape?.properties && next.shape?.properties) carry(path, value, way.shape, next.shape);
      chosen.set(path, next.name);
    }
    const choices = ways.map((each) => [key(each), each.name]);
    const [id, hasMore] = [field.shapes.length ? `${path}:as` : path, way && !("fixed" in way)];
    const title = isGroup(field) ? "Given as" : hasMore ? `${field.title}, given as` : field.title;
    const hints = isGroup(field) ? [] : [field.description];
    const select = c.choice(
      id,
      title,
      choices,
      way ? key(way) : now,
      apply,
      hints,
      hasMore || isGroup(field) ? id : path,
    );
    if (!hasMore) return select;
    const more = own(way, { ...field, description: "" });
    const needsPlace = !isGroup(field) && way.shape && ["object", "rows"].includes(sortOf(way.shape));
    return [
      select,
      needsPlace && !isOwnControl(path, way.shape) ? place("div", path, { class: "wide" }, grid(more)) : more,
    ];
  }

  const suggesting = (path) => (/(^|\.)field$/.test(path) ? { list: "base-paths" } : {});

  /** Whether what stands at the path does not suit its shape, so that it is edited as text. */
  function isOwnControl(path, shape) {
    const value = c.at(path);
    if (value == null) return false;
    if (shape.type === "array") return !Array.isArray(value) || value.some(Array.isArray);
    const differs = ([name, each]) => "const" in each && name in value && value[name] !== each.const;
    return !isRecord(value) || Object.entries(shape.properties).some(differs);
  }

  function shaped(path, field, shape, depth) {
    const [sort, value] = [sortOf(shape), c.at(path)];
    if (sort === "values") return c.values(path, field, shape);
    if (sort === "pairs" || (sort === "rows" && Array.isArray(value) && value.length && value.every(Array.isArray)))
      return c.pairs(path, field);
    if (sort === "json" || isOwnControl(path, shape)) return c.asJson(path, field);
    return sort === "rows" ? rows(path, field, shape, depth) : members(path, shape, depth).flat();
  }

  /** One of several objects, told apart by a field. */
  function variant(path, field, depth) {
    const [{ tag }, before] = [field, isRecord(c.at(path)) ? c.at(path) : {}];
    const shape = shapeOf(field, before);
    function apply(value) {
      const next = shapeOf(field, { [tag]: value });
      if (!next) return;
      swap(path, before[tag], value, { [tag]: value });
      if (shape) carry(path, before, shape, next);
    }
    const choices = field.shapes.flatMap((each) => tagsOf(each, tag)).map((value) => [value, spelt(value)]);
    const { title, description } = fieldOf((shape ?? field.shapes[0]).properties[tag]);
    const select = c.choice(joined(path, tag), title, choices, before[tag], apply, [shape && description]);
    return [select, shape && members(path, shape, depth, tag)];
  }

  /** An object's plain fields and then its groups. Many that stand at their defaults are folded away. */
  function members(path, shape, depth, tag) {
    const { select, after, hidden, wanted } = formChoice(path, shape);
    const entries = Object.entries(shape.properties)
      .filter(([name, node]) => ![tag, "$schema", ...FROM_READERS, ...hidden].includes(name) && !("const" in node))
      .map(([name, node]) => ({ name, path: joined(path, name), field: fieldOf(node) }))
      .sort((a, b) => (a.name === "base") - (b.name === "base"));
    const fold = `more:${path}`;
    const spare = entries.filter(({ name, path: own, field }) => {
      const isKept = isGroup(field) && (depth === 0 || isRecord(field.usual) || field.upload);
      if (isKept || depth === 0 || shape.required?.includes(name) || wanted.includes(name)) return false;
      if (!(open.has(fold) && folded.has(own))) folded.set(own, isUsual(c.at(own), field.usual));
      return folded.get(own);
    });
    const away = spare.length >= FEWEST_FOLDED ? spare : [];
    const drawn = ({ name, path: own, field }) => [
      name === after && select,
      isGroup(field)
        ? group(own, field, depth + 1, shape.required?.includes(name) || wanted.includes(name))
        : controls(own, field, depth + 1),
    ];
    const [plain, groups] = [false, true].map((wantsGroups) =>
      entries.filter((each) => !away.includes(each) && isGroup(each.field) === wantsGroups).map(drawn),
    );
    const names = away.map(({ field }) => inSentence(field.title.split(",")[0])).join(", ");
    const more = away.length > 0 && details(fold, `More: ${names}`, grid(away.map(drawn)));
    return [[plain, strays(path, shape), more], groups];
  }

  /** Of groups of fields that exclude one another, only the chosen one shows. */
  function formChoice(path, shape) {
    const forms = shape["x-forms"];
    if (!forms) return { hidden: [], wanted: [] };
    const isGiven = (name) => c.at(joined(path, name)) != null;
    const now = forms.find(({ fields }) => fields.some(isGiven)) ?? forms[chosen.get(`${path}:form`) ?? 0];
    const wanted = [...now.fields, ...now.also];
    function apply(first) {
      const next = forms.find(({ fields }) => fields[0] === first);
      const names = [...next.fields, ...next.also];
      for (const name of wanted.filter((name) => !names.includes(name))) swap(joined(path, name), "on", "off");
      for (const name of names.filter((name) => !isGiven(name))) swap(joined(path, name), "off", "on");
      chosen.set(`${path}:form`, forms.indexOf(next));
    }
    const choices = forms.map(({ fields: [first] }) => [first, fieldOf(shape.properties[first]).title]);
    const all = forms.flatMap(({ fields, also }) => [...fields, ...also]);
    const hasMore = Object.entries(shape.properties).some(([name, node]) => !all.includes(name) && !("const" in node));
    const others = hasMore ? forms.flatMap(({ fields }) => fields) : all; // a companion may serve those fields too
    return {
      select: c.choice(`${path}:form`, "Given as", choices, now.fields[0], apply),
      after: Object.keys(shape.properties).find((name) => wanted.includes(name)),
      hidden: others.filter((name) => !wanted.includes(name) && !isGiven(name)),
      wanted,
    };
  }

  /** What the object holds besides the fields above: a reader's notes, and names that the schema does not have. */
  function strays(path, shape) {
    const value = (path ? c.at(path) : editing.scenario) ?? {};
    const notes = [value.file_warnings, value.left_out].flatMap((list) => (Array.isArray(list) ? list : []));
    const told = notes.map((note) =>
      isRecord(note) ? `Left out ${note.satellites?.length}: ${note.reason}` : String(note),
    );
    const unknown = Object.keys(value).filter((name) => !Object.hasOwn(shape.properties, name));
    return [
      told.length > 0 &&
        details(`notes:${path}`, `${plural(told.length, "note")} from reading its file`, bullets(told)),
      unknown.map((name) =>
        place(
          "div",
          joined(path, name),
          { class: "wide" },
          "Also set: ",
          h("code", {}, name),
          " ",
          button("Remove", () => (delete value[name], redraw()), { class: "link", "aria-label": `Remove ${name}` }),
        ),
      ),
    ];
  }

  /** A field that holds an object or a list of them, under its own heading. */
  function group(path, field, depth, isNeeded) {
    const value = c.at(path);
    const become = (next) => () => (
      swap(path, next ? "off" : "on", next ? "on" : "off", next),
      redraw(next ? path : `add:${path}`)
    );
    const isOptional = field.nullable && !isNeeded;
    const content =
      elsewhere(value, field) ??
      (isOptional && value == null
        ? button(`Add ${inSentence(field.title)}`, become(freshValue(field.shapes[0]) ?? []), {
            id: `add:${path}`,
            class: "add",
          })
        : controls(path, field, depth));
    const removal =
      isOptional && value != null && button(`Remove ${inSentence(field.title)}`, become(), { class: "add" });
    const inner = grid(field.upload && upload(path, field.upload), content, removal);
    const body = path.endsWith("base")
      ? details(`open:${path}`, `${kindName(value?.kind)}: see or change it`, inner)
      : inner;
    const heading = h("legend", {}, h(`h${Math.min(depth + 1, 6)}`, {}, field.title));
    const slot = inner.querySelector(`[data-path="${CSS.escape(path)}"]`) ? `${path}:group` : path;
    return place(
      "fieldset",
      slot,
      { class: depth === 1 ? "section" : "wide part" },
      heading,
      help(`${path}:group`, field.description),
      body,
    );
  }

  /** Words for a value that is not written out in fields, or undefined. */
  function elsewhere(value, field) {
    const [said, given] = [(...words) => h("p", { class: "quiet wide" }, words), isRecord(value) ? value : {}];
    if ("file" in given) return said("The scenario names ", h("code", {}, String(given.file)), ".");
    if ("id" in given) return said(`The stored submission ${given.id} is used.`);
    if ("xml" in given) return said("The scenario holds it as S.1503 XML.");
    if (!field.shapes.some(isPacked)) return undefined;
    return said(
      value
        ? `The scenario holds one, for ${given.low_frequency_mhz} to ${given.high_frequency_mhz} MHz.`
        : "There is none yet.",
    );
  }

  /** A list of objects. A long one is only counted, and rows of many fields are folded. */
  function rows(path, field, shape, depth) {
    const [list, item, noun] = [c.at(path) ?? [], itemOf(shape), singular(inSentence(field.title))];
    if (list.length > MOST_ROWS)
      return h(
        "p",
        { class: "quiet wide" },
        `${plural(list.length, noun)}. See or change them under “Whole scenario”.`,
      );
    function become(items, focus) {
      for (const memory of [setAside, chosen])
        for (const key of items.length < list.length ? [...memory.keys()] : [])
          if (key.startsWith(`${path}[`)) memory.delete(key);
      c.put(path, items);
      open.add(`open:${focus}`);
      redraw(focus);
    }
    function row(value, index) {
      const [own, title] = [`${path}[${index}]`, `${noun[0].toUpperCase()}${noun.slice(1)} ${index + 1}`];
      const remove = () =>
        become(
          list.filter((_, other) => other !== index),
          `add:${path}`,
        );
      const inner = grid(
        elsewhere(value, item) ?? controls(own, { ...item, title, description: "" }, depth),
        button("Remove", remove, { "aria-label": `Remove ${noun} ${index + 1}`, class: "remove" }),
      );
      const isLong = list.length > 1 && inner.querySelectorAll(".field").length > MOST_FIELDS_IN_A_ROW;
      const slot = inner.querySelector(`[data-path="${CSS.escape(own)}"]`) ? `${own}:row` : own;
      return place(
        "fieldset",
        slot,
        { class: isLong ? "row long" : "row" },
        h("legend", {}, title),
        isLong ? details(`open:${own}`, String(value.name || "See or change it"), inner) : inner,
      );
    }
    const add = () => become([...list, freshItem(item)], `${path}[${list.length}]`);
    const hasRoom = list.length < Math.min(shape.maxItems ?? MOST_ROWS, MOST_ROWS) && !item.shapes.some(isPacked);
    const one = noun.startsWith("other ") ? `an${noun}` : `${/^[aeio]/.test(noun) ? "an" : "a"} ${noun}`;
    return h("div", { class: "wide" }, list.map(row), hasRoom && button(`Add ${one}`, add, { id: `add:${path}` }));
  }

  const [plain, groups] = members("", scenarioShape(editing.scenario.kind), 0);
  const study = place("fieldset", "study", { class: "section" }, h("legend", {}, h("h2", {}, "Study")), grid(plain));
  const paths = [...basePaths].map(([value, title]) => h("option", { value }, title));
  return [study, groups, h("datalist", { id: "base-paths" }, paths)];
}
