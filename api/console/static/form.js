// The form for the main inputs of the kinds about epfd.

import { controlsFor, place } from "./controls.js";
import { h } from "./dom.js";
import { pathsOutside } from "./json.js";
import { antenna, constellation, earthStations, position, power, same, tracking, traffic } from "./ngso_form.js";
import { uploadsFor } from "./uploads.js";

const SYSTEM = [constellation, antenna, power, earthStations, tracking, traffic];
const SECTIONS = new Map([
  ["epfd", [victim, ...SYSTEM, run]],
  ["epfd_map", [victim, sites, ...SYSTEM, run]],
  ["operational_mask", [victim, ...SYSTEM, maskToMake, run]],
  ["mask_epfd", [victim, constellation, filedMask, operatingParameters, run]],
]);
const TABLES = ["22-1A", "22-1B", "22-1C", "22-1D", "22-1E", "22-4A", "22-4A1", "22-4B"];

export const hasForm = (scenario) => SECTIONS.has(scenario.kind);

export function form(editing) {
  const f = { ...controlsFor(editing), upload: uploadsFor(editing) };
  f.section = (path, title, content) =>
    place(
      "fieldset",
      path,
      { class: "section" },
      h("legend", {}, h("h2", {}, title)),
      h("div", { class: "fields" }, content),
    );
  const isStored = (section) =>
    f.at(section === victim ? "gso.id" : SYSTEM.includes(section) ? "ngso.id" : "id") !== undefined;
  const sections = [study, ...SECTIONS.get(editing.scenario.kind)]
    .filter((section) => !isStored(section))
    .map((section) => section(f));
  const others = [...pathsOutside(f.covered, editing.scenario)].map((path, index) => [
    index > 0 && ", ",
    h("code", {}, path),
  ]);
  return [sections, others.length > 0 && h("p", { class: "quiet" }, "Also set, under “Whole scenario”: ", others, ".")];
}

function study(f) {
  const limits = f.at("limits") ?? "auto";
  const chosen = limits === "auto" ? "auto" : limits.length === 1 && TABLES.includes(limits[0]) ? limits[0] : "own";
  const own = chosen === "own" || f.wasSetAside("limits", "own") ? [["own", "As in the whole scenario"]] : [];
  const choices = [["auto", "All that apply"], ...TABLES.map((name) => [name, `Table ${name}`]), ...own];
  const apply = (to) => f.swap("limits", chosen, to, to === "auto" ? to : [to]);
  return f.section("study", "Study", [
    f.text("name", "Name"),
    f.input("frequency_ghz", "Frequency, GHz"),
    f.input("reference_bandwidth_khz", "Reference bandwidth, kHz", { usual: "40" }),
    f.choice("limits", "Limits", choices, { value: chosen, apply }),
    f.lines("notes", "Notes", "They go into the report, so keep them true to your changes."),
  ]);
}

function victim(f) {
  const [station, dish] = ["gso.earth_station", "gso.earth_station.antenna"];
  const patterns = [
    ...same("S.1428", "BO.1443", "RR22.5C.12"),
    ["table", "Table of points"],
    ["measured", "Measured main lobe"],
  ];
  const hasPoints = (pattern) => pattern === "table" || pattern === "measured";
  const use = (value) => f.put(dish, { diameter_m: f.at(`${dish}.diameter_m`), ...value });
  return f.section("gso", "GSO network: the victim", [
    f.text("gso.name", "GSO network's name"),
    f.input("gso.satellite_longitude_deg", "Satellite's longitude, °E"),
    f.input("gso.satellite_inclination_deg", "Satellite's inclination, °", { usual: "0" }),
    f.choice(
      "gso.service",
      "Service",
      [
        ["fss", "Fixed-satellite"],
        ["bss", "Broadcasting-satellite"],
      ],
      { usual: "fss" },
    ),
    f.choice(`${station}.itu_region`, "ITU Region", [[undefined, "Not given"], ...same(1, 2, 3)]),
    f.at("kind") !== "epfd_map" && position(f, station, "Dish"),
    f.input(`${dish}.diameter_m`, "Dish diameter, m"),
    f.variant(dish, "pattern", "Dish pattern", patterns, (to) =>
      hasPoints(to) ? ["diameter_m", "points", "file_warnings"] : ["diameter_m"],
    ),
    f.input(`${station}.noise_temperature_k`, "Noise temperature, K", { usual: "none", hint: "Adds I/N and ΔT/T" }),
    hasPoints(f.at(`${dish}.pattern`)) && f.counted(`${dish}.points`, "point"),
    f.upload(dish, "antenna", "Upload a dish pattern…", use),
  ]);
}

function sites(f) {
  for (const axis of ["latitude_deg", "longitude_deg"]) f.covered.add(`gso.earth_station.${axis}`); // a map does not use them
  const layout = Array.isArray(f.at("sites")) ? "list" : "grid";
  const apply = (to) => f.swap("sites", layout, to, to === "list" ? [{}] : {});
  const edges = {
    min_latitude: "From latitude, °N",
    max_latitude: "To latitude, °N",
    min_longitude: "From longitude, °E",
    max_longitude: "To longitude, °E",
    step: "Spacing, °",
  };
  return f.section("sites", "Sites", [
    f.choice(
      "sites:layout",
      "Sites are",
      [
        ["grid", "A grid"],
        ["list", "A list"],
      ],
      { value: layout, apply },
    ),
    layout === "list"
      ? f.rows("sites", "site", (row) => [position(f, row), f.text(`${row}.name`, "Name", false)])
      : Object.entries(edges).map(([name, label]) => f.input(`sites.${name}_deg`, label)),
    f.upload("sites", "sites", "Upload sites…", (value) => f.put("sites", value)),
  ]);
}

function maskToMake(f) {
  return f.section("mask", "The mask to make", [
    f.choice(
      "mask.region",
      "Region",
      [
        ["auto", "Automatic"],
        ["cone", "Cone round the beam"],
        ["ring", "Ring round the exclusion zone"],
      ],
      { usual: "auto" },
    ),
    f.input("mask.angle_deg", "Its reach, °", { usual: "auto" }),
    f.input("mask.epfd_min_db", "epfd_min, dB(W/m²)", { usual: "auto" }),
  ]);
}

function filedMask(f) {
  f.covered.add("mask");
  const id = f.at("mask.id");
  const now = id
    ? `The stored mask ${id} is used.`
    : f.at("mask")
      ? "The scenario holds a mask."
      : "There is no mask yet.";
  return f.section("mask", "pfd mask", [
    h("p", { class: "quiet wide" }, now),
    f.upload("mask", "mask", "Upload a mask…", (value) => f.put("mask", value)),
  ]);
}

function operatingParameters(f) {
  const path = "operating_parameters";
  const single = (name, label, usual) =>
    !Array.isArray(f.at(`${path}.${name}`)) && f.input(`${path}.${name}`, label, { usual });
  return f.section(path, "Operating parameters", [
    f.at(`${path}.xml`) === undefined && [
      single("exclusion_angle_deg", "Exclusion angle, °", "none"),
      single("min_elevation_deg", "Minimum elevation, °", "0"),
      single("max_co_frequency", "Co-frequency satellites", "any number"),
      single("min_duration_s", "Least tracking time, s", "0"),
    ],
    f.upload(path, path, "Upload parameters…", (value) => f.put(path, value)),
  ]);
}

function run(f) {
  const filed = f.at("kind") === "mask_epfd";
  const methods = [
    ["auto", filed ? "S.1503's own run" : "Automatic: the whole life, unless a step or a duration is given"],
    ["lifetime", "Sample the whole life"],
    ...(filed ? [] : [["fast", "One unbroken run"]]),
    ...(f.at("kind").startsWith("epfd")
      ? [
          ["fine_step", "One run, fine step (slow)"],
          ["dual_step", "One run, dual step (slow)"],
        ]
      : []),
  ];
  return f.section("run", "Run", [
    f.choice("run.method", "Method", methods, { usual: "auto" }),
    f.input("run.life_s", "Life, s", { usual: "315576000", hint: "That is ten years" }),
    f.input("run.precision_db", "Precision over the life, dB", { usual: "0.25" }),
    f.input("run.step_s", "Step, s", { usual: "auto" }),
    f.input("run.duration_s", "Duration, s", { usual: "auto", hint: "Of one unbroken run. A day is 86400" }),
    filed
      ? f.input("run.repeat_period_s", "Filed repeat period, s", { usual: "none" })
      : f.input("run.max_duration_s", "Cap on auto duration, s", { usual: "the default" }),
  ]);
}
