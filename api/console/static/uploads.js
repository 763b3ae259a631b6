// A file that fills in part of the scenario, with what the service made of it.

import { upload } from "./api.js";
import { bullets, button, filePicker, h, options as choices } from "./dom.js";
import { get, outwards, parse, set } from "./json.js";
import { isRecord } from "./schema.js";
import { problemText } from "./words.js";

const TABLE = ["sheet", "columns", "encoding"];
const FILED = ["notice", "scenario_id", "frequency_ghz", "mask_id"];
const PLACES = ["CSV or xlsx with latitude and longitude, GeoJSON, KML or KMZ", ["skip_unusable", ...TABLE]];
const TARGETS = {
  constellation: [
    "CSV, xlsx, TLE, OMM or an ITU SRS database",
    ["min_altitude_km", "max_altitude_km", "skip_unusable", "exclude", "epoch", "notice", "configuration", ...TABLE],
  ],
  stations: PLACES,
  sites: PLACES,
  antenna: [
    "CSV or xlsx with angle and gain, or cuts from HFSS, CST, GRASP or Planet",
    ["peak_gain_dbi", "frequency_ghz", ...TABLE],
  ],
  traffic: ["CSV or xlsx, with hour and load", TABLE],
  mask: ["S.1503 XML, zipped or not, or an ITU SRS database", FILED],
  operating_parameters: ["S.1503 XML, or an ITU SRS database", FILED],
  masks: ["S.1503 XML with pfd or e.i.r.p. masks, zipped or not. Each upload adds to the list", ["mask_id"]],
  parameter_sets: ["S.1503 XML. Each upload adds to the list", ["mask_id"]],
  filing: ["An ITU SRS database, in one ZIP archive with its masks database", ["notice", "configuration", "scenario_id"]],
  area: ["GeoJSON polygons", []],
};
const NOUNS = {
  constellation: "a constellation",
  antenna: "a pattern",
  traffic: "a traffic curve",
  mask: "a mask",
  operating_parameters: "parameters",
  parameter_sets: "parameters",
  filing: "a filing",
  area: "an area",
};
const ADDED_TO_A_LIST = ["masks", "parameter_sets"];
/** The fields that a file does not give, and that therefore outlast its upload. */
const KEPT = {
  antenna: ["diameter_m"],
  stations: ["cell_radius_km", "polarization_isolation_db"],
  traffic: ["access"],
};
const OPTIONS = {
  notice: "Notice (ntc_id)",
  configuration: "Configuration (orbit_set_id)",
  scenario_id: "Scenario (scen_id)",
  frequency_ghz: "Frequency, GHz",
  mask_id: "Mask or parameter set number",
  epoch: "Epoch of TLEs, UTC",
  exclude: "Catalogue numbers to leave out",
  min_altitude_km: "Leave out satellites below, km",
  max_altitude_km: "Leave out satellites above, km",
  skip_unusable: "Unusable or gone",
  peak_gain_dbi: "Pattern's peak gain, dBi",
  sheet: "Sheet",
  columns: "Headings, between commas",
  encoding: "Code page, such as cp1251",
};
const SKIPPING = [
  ["", "Refuse the file"],
  ["true", "Leave out and list"],
];

/** A mask, parameters and an antenna's cuts are those for the scenario's frequency, unless the options say otherwise. */
async function read(target, file, options, frequencyGhz) {
  if (target === "area") return { value: parse(await file.text()), summary: [], warnings: [] };
  const given = Object.entries(options).filter(([, value]) => value.trim());
  const isTuned = (TARGETS[target]?.[1] ?? FILED).includes("frequency_ghz") && typeof frequencyGhz === "number";
  const tuned = isTuned ? { frequency_ghz: frequencyGhz } : {};
  if (target !== "mask" || given.length > 0 || /\.(mdb|accdb)$/i.test(file.name)) {
    const query = { as: target, ...tuned, ...Object.fromEntries(given) };
    return upload(`/v1/conversions?${new URLSearchParams(query)}`, file);
  }
  const mask = await upload(`/v1/masks?${new URLSearchParams(tuned)}`, file);
  return {
    value: { id: mask.id },
    summary: [`Stored, for ${mask.low_frequency_mhz} to ${mask.high_frequency_mhz} MHz.`],
    warnings: mask.file_warnings ?? [],
  };
}

const isFilledIn = (entry) => isRecord(entry) && !("file" in entry) && Object.keys(entry).length > 0;

/** `readings` remembers each file's outcome from one drawing of the form to the next. */
export const uploadsFor = ({ scenario, readings, redraw }) =>
  function uploader(path, target) {
    const [formats, optionNames] = TARGETS[target] ?? ["", FILED];
    const [id, last] = [`upload:${path}`, readings.get(path)];
    const before = () => Object.entries(isRecord(get(scenario, path)) ? get(scenario, path) : {});
    const isNamed = () => before().some(([name]) => name === "file");
    const isOption = ([name]) => ["file", "masks", ...Object.keys(OPTIONS)].includes(name);
    const isKept = ([name, value]) => KEPT[target]?.includes(name) && typeof value !== "object";
    /** Where the scenario names a file, what stands beside the name holds for the upload. */
    const namedOptions = () =>
      Object.fromEntries(
        before().flatMap(([name, value]) => (isNamed() && optionNames.includes(name) ? [[name, String(value)]] : [])),
      );

    async function take(file, options = namedOptions()) {
      try {
        const holders = [...outwards(path)].map((each) => get(scenario, each)).slice(1);
        const frequencyGhz = [...holders, scenario].find((each) => each?.frequency_ghz)?.frequency_ghz;
        const { value, summary, warnings } = await read(target, file, options, frequencyGhz);
        const kept = Object.fromEntries(before().filter((entry) => (isNamed() ? !isOption(entry) : isKept(entry))));
        if (ADDED_TO_A_LIST.includes(target)) {
          const held = [get(scenario, path) ?? []].flat();
          set(scenario, path, [...held.filter(isFilledIn), ...value]);
        } else
          set(scenario, path, isRecord(value) ? (isNamed() ? { ...value, ...kept } : { ...kept, ...value }) : value);
        readings.set(path, { file, options, lines: summary, warnings });
      } catch (error) {
        const lines = error.problems?.map(
          (problem) => (problem.path ? `${problem.path}: ` : "") + problemText(problem),
        );
        readings.set(path, {
          file,
          options,
          lines: lines?.length ? lines : [error.message],
          warnings: [],
          refused: true,
        });
      }
      redraw(id);
    }

    function option(name) {
      const oninput = ({ target }) => (last.options[name] = target.value);
      const shared = { id: `${id}:${name}`, oninput };
      const input =
        name === "skip_unusable"
          ? h("select", shared, choices(SKIPPING, last.options[name] ?? ""))
          : h("input", { ...shared, value: last.options[name], autocomplete: "off" });
      return h("div", { class: "field" }, h("label", { for: input.id }, OPTIONS[name]), input);
    }

    const outcome = () =>
      h(
        "div",
        {
          id: `${id}:outcome`,
          class: "reading",
          "data-is": last.refused ? "fail" : last.warnings.length ? "inconclusive" : "pass",
        },
        h(
          "strong",
          {},
          last.refused ? `${last.file.name} was not read, and nothing was changed.` : `Read ${last.file.name}.`,
        ),
        bullets([...last.lines, ...last.warnings.map((text) => `Warning: ${text}`)]),
        optionNames.length > 0 &&
          h(
            "details",
            { open: last.refused && last.lines.some((line) => optionNames.some((name) => line.includes(name))) },
            h("summary", {}, "Options for this file"),
            h("div", { class: "fields" }, optionNames.map(option)),
            button("Read it again", () => take(last.file, last.options)),
          ),
      );
    const picker = filePicker(`Upload ${NOUNS[target] ?? target.replaceAll("_", " ")}…`, take, {
      id,
      "aria-describedby": last && `${id}:outcome`,
    });
    return h(
      "div",
      { class: "wide" },
      h("div", { class: "actions" }, picker, h("span", { class: "quiet" }, formats)),
      last && outcome(),
    );
  };
