// The form's sections about the non-GSO system. `f` holds the controls of controls.js, with `section` and `upload`.

import { valueOf } from "./controls.js";

export const same = (...values) => values.map((value) => [value, String(value)]);
export const position = (f, path, whose = "") => [
  f.input(`${path}.latitude_deg`, whose ? `${whose} latitude, °N` : "Latitude, °N"),
  f.input(`${path}.longitude_deg`, whose ? `${whose} longitude, °E` : "Longitude, °E"),
];

export function constellation(f) {
  const path = "ngso.constellation";
  const shell = (row) => [
    f.input(`${row}.altitude_km`, "Altitude, km"),
    f.input(`${row}.inclination_deg`, "Inclination, °"),
    f.input(`${row}.planes`, "Planes"),
    f.input(`${row}.satellites_per_plane`, "Satellites per plane"),
    f.ifGiven(`${row}.phase_step_deg`, "Phase step, °") || f.input(`${row}.phasing`, "Phasing F", { usual: "0" }),
    f.input(`${row}.first_node_deg`, "First node, °", { usual: "0" }),
    f.input(`${row}.node_spread_deg`, "Node spread, °", { usual: "360" }),
  ];
  return f.section(path, "Constellation", [
    f.text("ngso.name", "Non-GSO system's name"),
    f.rows(`${path}.shells`, "shell", shell),
    f.at(`${path}.planes`)?.length > 0 && f.counted(`${path}.planes`, "listed plane"),
    f.upload(path, "constellation", "Upload a constellation…", (value) => f.put(path, value)),
  ]);
}

export function antenna(f) {
  const path = "ngso.antenna";
  const pattern = f.at(`${path}.pattern`);
  const patterns = [...same("S.1528-1.2", "S.1528-1.3", "S.1528-1.4", "S.672"), ["table", "Table of points"]];
  const shared = (to) => (to === "table" ? [] : ["peak_gain_dbi", "beamwidth_deg"]);
  const sidelobeDb = { "S.1528-1.2": "-15", "S.1528-1.3": "-6.75", "S.672": "-20" }[pattern];
  return f.section(path, "Satellite antenna", [
    f.variant(path, "pattern", "Pattern", patterns, shared),
    pattern === "table"
      ? f.counted(`${path}.points`, "point")
      : [
          f.input(`${path}.peak_gain_dbi`, "Peak gain, dBi"),
          f.input(`${path}.beamwidth_deg`, "Full 3 dB beamwidth, °"),
          sidelobeDb && f.input(`${path}.near_sidelobe_db`, "Near sidelobes, dB", { usual: sidelobeDb }),
        ],
    f.upload(path, "antenna", "Upload a satellite pattern…", (value) => f.put(path, value)),
  ]);
}

/** For each mode, the forms of its power, by the field that tells them apart. */
const POWER_FORMS = {
  fixed: [
    ["transmit_dbw_hz", "Density into the antenna"],
    ["transmit_w", "Watts into the antenna"],
    ["eirp_dbw", "e.i.r.p. density"],
    ["pfd_db", "pfd at the nadir"],
  ],
  range_control: [
    ["received_dbw_hz", "Density received"],
    ["c0_n0_db", "C0/N0"],
    ["pfd_db", "pfd on the ground"],
  ],
};

export function power(f) {
  const path = "ngso.power";
  const mode = f.at(`${path}.mode`) === "range_control" ? "range_control" : "fixed";
  const given = (name, label) => f.ifGiven(`${path}.${name}`, label);
  const input = (name, label, more) => f.input(`${path}.${name}`, label, more);
  const forms = POWER_FORMS[mode];
  const form = (forms.find(([name]) => f.at(`${path}.${name}`) !== undefined) ?? forms[0])[0];
  const apply = (to) => f.swap(path, `${mode} ${form}`, `${mode} ${to}`, { mode, [to]: null });
  const fields = {
    transmit_dbw_hz: () => input(form, "Power per beam, dB(W/Hz)"),
    transmit_w: () => [input(form, "Power per beam, W"), input("bandwidth_mhz", "Spread over, MHz")],
    eirp_dbw: () => input(form, "e.i.r.p. per beam, dBW", { hint: "At the peak gain" }),
    pfd_db: () => [
      input(form, "pfd, dB(W/m²)"),
      mode === "fixed" && input("pfd_altitude_km", "From an altitude of, km", { usual: "the only one" }),
    ],
    received_dbw_hz: () => input(form, "Received, dB(W/Hz)", { hint: "By an isotropic antenna" }),
    c0_n0_db: () => [
      input(form, "C0/N0, dB"),
      input("station_gain_dbi", "Station's gain, dBi"),
      input("station_noise_temperature_k", "Station's noise, K"),
    ],
  };
  const isFiled = form === "eirp_dbw" || form === "pfd_db" || f.at(`${path}.max_eirp_dbw`) !== undefined;
  const cap = () => [
    given("max_transmit_w", "Cap per beam, W") ||
      (isFiled && f.at(`${path}.max_transmit_dbw_hz`) === undefined
        ? input("max_eirp_dbw", "Cap on e.i.r.p., dBW", { usual: "no cap" })
        : input("max_transmit_dbw_hz", "Cap per beam, dB(W/Hz)", { usual: "no cap" })),
    given("bandwidth_mhz", "Spread over, MHz"),
  ];
  return f.section(path, "Power", [
    f.variant(path, "mode", "Power control", [
      ["fixed", "None: fixed power"],
      ["range_control", "On range"],
    ]),
    f.choice(`${path}:form`, "Given as", forms, { value: form, apply }),
    fields[form](),
    isFiled && input("reference_bandwidth_khz", "In a bandwidth of, kHz", { hint: "As filed: 4, 40 or 1000" }),
    mode === "range_control" && cap(),
  ]);
}

export function earthStations(f) {
  if (f.at("ngso.beams.pointing") === "satellite_fixed") return null;
  const path = "ngso.earth_stations";
  const centre = typeof f.at(`${path}.centre`) === "object" ? "place" : (f.at(`${path}.centre`) ?? "victim");
  const centres = [
    ["victim", "On the victim"],
    ["worst", "Search for the worst"],
    ["place", "At a given place"],
  ];
  const moveCentre = (to) => f.swap(`${path}.centre`, centre, to, to === "place" ? {} : to);
  const cells = () => [
    f.input(`${path}.rings`, "Rings", { hint: "A number, or auto" }),
    f.choice(`${path}.reuse`, "Cells in a cluster", same(1, 3, 4, 7, 9, 12, 13, 16, 19), { usual: 1 }),
    f.choice(`${path}.polarizations`, "Polarizations", [[undefined, "Usual for the cluster"], ...same(1, 2)]),
    f.choice(`${path}.centre`, "Centre cell", centres, { value: centre, apply: moveCentre }),
    centre === "place" && position(f, `${path}.centre`, "Centre"),
  ];
  const isList = f.at(`${path}.layout`) === "list";
  const carried = () => ["cell_radius_km", "polarization_isolation_db"].map((name) => [name, f.at(`${path}.${name}`)]);
  const use = (value) =>
    f.put(path, { ...Object.fromEntries(carried().filter(([, each]) => typeof each === "number")), ...value });
  return f.section(path, "Non-GSO earth stations", [
    f.variant(path, "layout", "Layout", [
      ["list", "Listed stations"],
      ["hexagonal", "Hexagonal cells"],
    ]),
    f.input(`${path}.cell_radius_km`, "Cell radius, km", { usual: isList ? "none" : null }),
    !Array.isArray(f.at(`${path}.polarization_isolation_db`)) &&
      f.input(`${path}.polarization_isolation_db`, "Polarization isolation, dB", { usual: "0" }),
    isList ? f.rows(`${path}.stations`, "station", (row) => position(f, row)) : cells(),
    f.upload(path, "stations", "Upload stations…", use),
  ]);
}

export function tracking(f) {
  const path = "ngso.tracking";
  const rules = [
    ["highest_elevation", "Highest elevation"],
    ["highest_elevation_hold", "Highest elevation, held"],
    ["longest_dwell", "Longest dwell"],
    ["largest_arc_separation", "Farthest from the arc"],
    ["random", "Random"],
  ];
  const places = [
    ["cell_centre", "Cell's centre"],
    ["cell_edge", "Cell's edge"],
    ["whole_cell", "Whole cell"],
    ["satellite", "Satellite"],
  ];
  const apply = (rule) => (f.put(`${path}.selection`, rule), f.put(`${path}.hold_s`, undefined));
  return f.section(path, "Tracking and arc avoidance", [
    f.input(`${path}.min_elevation_deg`, "Minimum elevation, °"),
    f.choice(`${path}.selection`, "Satellite selection", rules, { apply }),
    f.at(`${path}.selection`) === "random" && f.input(`${path}.hold_s`, "Draw again every, s", { usual: "15" }),
    f.input(`${path}.diversity`, "Satellites per station", { usual: "1" }),
    f.input(`${path}.max_beams_per_satellite`, "Beams per satellite", { usual: "no cap" }),
    f.input(`${path}.arc_avoidance.angle_deg`, "Avoidance angle, °", { usual: "0" }),
    f.choice(`${path}.arc_avoidance.measured_at`, "Measured at", places, { usual: "cell_centre" }),
    f.input(`${path}.arc_avoidance.latitude_deg`, "Silent below latitude, °", { usual: "0" }),
  ]);
}

export function traffic(f) {
  const path = "ngso.traffic";
  const read = (text) =>
    text.trim()
      ? text
          .split(/[\s;]+|,\s+/)
          .filter(Boolean)
          .map(valueOf)
      : undefined;
  const show = (value) => (Array.isArray(value) ? value.join(" ") : "");
  const use = (value) => ["hourly", "file_warnings"].forEach((name) => f.put(`${path}.${name}`, value[name]));
  const hint = "24 numbers from 0 to 1, between spaces, for local solar hours 0 to 23. They scale power for CDMA only.";
  return f.section(path, "Traffic", [
    f.input(`${path}.hourly`, "Share of peak power, by hour", {
      read,
      show,
      hint,
      usual: "full power all day",
      wide: true,
    }),
    f.choice(
      `${path}.access`,
      "Access",
      [
        ["cdma", "CDMA"],
        ["tdma", "TDMA"],
        ["fdma", "FDMA"],
      ],
      { usual: "cdma" },
    ),
    f.input("run.start_utc_hour", "Run starts at, hours UTC", { usual: "0" }),
    f.upload(path, "traffic", "Upload a traffic curve…", use),
  ]);
}
