// Several jobs' CDFs over one another, with their figures and the inputs in which they differ.

import { json } from "./api.js";
import { badge, button, fill, h, save } from "./dom.js";
import { isObject } from "./json.js";
import { curveSwatch, limitSwatch, MOST_CURVES, overlay } from "./overlay.js";
import { jobName, level, margin, rounded } from "./words.js";

const PERCENTS = [10, 1, 0.1, 0.01, 0.001];
const MOST_DIFFERENCES = 20;

export async function comparePage(signal, idList) {
  const ids = [...new Set(idList.split(",").filter(Boolean))];
  if (!ids.length || ids.length > MOST_CURVES) throw new Error(`From 1 to ${MOST_CURVES} jobs can be overlaid.`);
  const jobs = await Promise.all(ids.map((id, index) => fetchJob(id, index, signal)));
  const bandwidthKhz = jobs[0].result.reference_bandwidth_khz;
  const unit = `dB(W/m²) in ${bandwidthKhz} kHz`;
  const offsetDb = (holder) => 10 * Math.log10(bandwidthKhz / holder.reference_bandwidth_khz);
  const curves = jobs.map((job) => curveOf(job, offsetDb(job.result)));
  const limits = limitsOf(jobs, offsetDb);
  const chart = h("div", { class: "chart" });
  const picture = (width, withLegend) =>
    overlay({ curves, limits: limits.filter((limit) => limit.shown), unit, width, withLegend });
  const draw = () => chart.clientWidth && fill(chart, picture(chart.clientWidth));
  const resizing = new ResizeObserver(
    () => chart.firstChild?.getAttribute("width") === String(chart.clientWidth) || requestAnimationFrame(draw),
  );
  resizing.observe(chart);
  signal.addEventListener("abort", () => resizing.disconnect());

  function toggle(limit) {
    const onchange = ({ target }) => ((limit.shown = target.checked), draw());
    return h(
      "li",
      {},
      h("label", {}, h("input", { type: "checkbox", checked: true, onchange }), limitSwatch(limit.index), limit.name),
    );
  }
  const download = () =>
    save(
      new Blob([new XMLSerializer().serializeToString(picture(900, true))], { type: "image/svg+xml" }),
      "arcguard-overlay.svg",
    );
  const scaled = jobs.some(({ result }) => [result, ...result.limits].some(offsetDb));
  const legend = jobs.map((job, index) =>
    h("li", {}, curveSwatch(index), h("a", { href: `#/jobs/${job.id}` }, job.label)),
  );
  return {
    title: "Overlay",
    content: h(
      "div",
      { class: "narrow" },
      h("h1", {}, "Overlay of CDFs"),
      h(
        "p",
        { class: "quiet" },
        "Shading is each curve's 95 % confidence interval.",
        scaled && ` Levels are scaled to ${bandwidthKhz} kHz, as if the spectrum were flat.`,
      ),
      chart,
      h("ul", { class: "legend" }, legend, limits.map(toggle)),
      h("div", { class: "actions" }, button("Download the picture", download)),
      table(`Levels, ${unit}`, jobs, figureRows(jobs, offsetDb)),
      table("Inputs that differ", jobs, differenceRows(jobs)),
    ),
  };
}

async function fetchJob(id, index, signal) {
  const [result, scenario] = await Promise.all(
    ["result", "scenario"].map((name) => json(`/v1/jobs/${id}/${name}`, { signal })),
  );
  const [name, letter] = [jobName({ id, name: result.name }), String.fromCharCode(65 + index)];
  if (!result.cdf?.epfd_db) throw new Error(`“${name}” has no CDF of epfd.`);
  return {
    id,
    result,
    scenario,
    letter,
    label: `${letter}: ${name}${result.cdf.epfd_db.length ? "" : " (no signal)"}`,
  };
}

const RAREST_OF_A_LIFE = 5e7; // one in this many, as in a report's plot

function curveOf({ label, result: { cdf, run } }, offsetDb) {
  const along = (percents) => cdf.epfd_db.map((db, index) => [db + offsetDb, percents[index]]);
  const band = [...along(cdf.percent_exceeded_low), ...along(cdf.percent_exceeded_high).reverse()];
  const samples = run.method === "lifetime" ? RAREST_OF_A_LIFE : run.samples;
  return { name: label, points: along(cdf.percent_exceeded), band, samples };
}

/** Each once, with the letters of its jobs unless all have it. */
function limitsOf(jobs, offsetDb) {
  const found = new Map();
  for (const { result, letter } of jobs) {
    for (const limit of result.limits.filter(({ kind }) => kind !== "link_impact")) {
      const points = limit.points.map((point) => [point.epfd_db + offsetDb(limit), 100 - point.percent_not_exceeded]);
      const key = JSON.stringify([limit.id, points, limit.whole_curve]);
      if (!found.has(key)) found.set(key, { id: limit.id, points, joined: limit.whole_curve, letters: [] });
      found.get(key).letters.push(letter);
    }
  }
  const whose = (letters) => (letters.length < jobs.length ? ` (${letters.join(", ")})` : "");
  return [...found.values()].map((limit, index) => ({
    ...limit,
    index,
    shown: true,
    name: `Limit ${limit.id}${whose(limit.letters)}`,
  }));
}

function figureRows(jobs, offsetDb) {
  const row = (name, cell) => [name, ...jobs.map(({ result }) => cell(result))];
  const scaled = (db, result) => level(db === null ? null : db + offsetDb(result));
  const percentile = (percent) => (result) => {
    const found = result.percentiles.find((each) => each.percent_exceeded === percent);
    return found?.enough_samples ? scaled(found.epfd_db, result) : "run too short";
  };
  return [
    row("Verdict", (result) => badge(result.verdict)),
    row("Worst margin, dB", (result) => margin(result.worst_margin_db)),
    ...PERCENTS.map((percent) => row(`Exceeded for ${rounded(percent)} %`, percentile(percent))),
    row("Highest", (result) => scaled(result.max_epfd_db, result)),
  ];
}

function differenceRows(jobs) {
  const rows = [
    ...differences(
      jobs.map(({ scenario }) => ({ ...scenario, name: null, notes: null })),
      "",
    ),
  ];
  const rest = rows.length - MOST_DIFFERENCES;
  return rows.length ? [...rows.slice(0, MOST_DIFFERENCES), ...(rest > 0 ? [[`and ${rest} more`]] : [])] : [["None"]];
}

/** A list is opened only where it is short and as long in every job. */
function* differences(values, path) {
  if (new Set(values.map((value) => JSON.stringify(value))).size === 1) return;
  const isList = Array.isArray(values[0]);
  if (
    values.every(
      (value) =>
        isObject(value) && (isList ? value.length === values[0].length && value.length <= 12 : !Array.isArray(value)),
    )
  ) {
    for (const key of new Set(values.flatMap(Object.keys))) {
      yield* differences(
        values.map((value) => value[key]),
        isList ? `${path}[${key}]` : path ? `${path}.${key}` : key,
      );
    }
  } else yield [h("code", {}, path), ...values.map(brief)];
}

function brief(value) {
  const text = typeof value === "string" ? value : (JSON.stringify(value) ?? "not given");
  return text.length <= 40 ? text : Array.isArray(value) ? `a list of ${value.length}` : `${text.slice(0, 39)}…`;
}

const table = (title, jobs, rows) =>
  h(
    "div",
    { class: "table" },
    h(
      "table",
      { class: "comparison" },
      h("caption", {}, title),
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          h("th", { scope: "col" }, "Job"),
          jobs.map((job) => h("th", { scope: "col", class: "number" }, job.letter)),
        ),
      ),
      h(
        "tbody",
        {},
        rows.map(([name, ...cells]) =>
          h(
            "tr",
            {},
            h("th", { scope: "row" }, name),
            cells.map((cell) => h("td", { class: "number" }, cell)),
          ),
        ),
      ),
    ),
  );
