// Several jobs' CDFs of epfd over one another, and their levels, in the first one's bandwidth.

import { button, fill, h, save } from "./dom.js";
import { curveSwatch, limitSwatch, overlay } from "./overlay.js";
import { level, rounded } from "./words.js";

const PERCENTS = [10, 1, 0.1, 0.01, 0.001];

function scaleOf(jobs) {
  const bandwidthKhz = jobs[0].site.reference_bandwidth_khz;
  const offsetDb = (holder) => 10 * Math.log10(bandwidthKhz / holder.reference_bandwidth_khz);
  return { bandwidthKhz, unit: `dB(W/m²) in ${bandwidthKhz} kHz`, offsetDb };
}

export function overlayView(jobs, signal) {
  const { bandwidthKhz, unit, offsetDb } = scaleOf(jobs);
  const curves = jobs.map((job) => curveOf(job, offsetDb(job.site)));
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
  const scaled = jobs.some(({ site }) => [site, ...site.limits].some(offsetDb));
  const legend = jobs.map((job, index) => h("li", {}, curveSwatch(index), job.label));
  const flat = scaled && ` Levels are scaled to ${bandwidthKhz} kHz, as if the spectrum were flat.`;
  return [
    h("h2", {}, "Overlay of CDFs"),
    h("p", { class: "quiet" }, "Shading is each curve's 95 % confidence interval.", flat),
    chart,
    h("ul", { class: "legend" }, legend, limits.map(toggle)),
    h("div", { class: "actions" }, button("Download the picture", download)),
  ];
}

const RAREST_OF_A_LIFE = 5e7; // one in this many, as in a report's plot

function curveOf({ label, site: { cdf, run } }, offsetDb) {
  const along = (percents) => cdf.epfd_db.map((db, index) => [db + offsetDb, percents[index]]);
  const band = [...along(cdf.percent_exceeded_low), ...along(cdf.percent_exceeded_high).reverse()];
  const samples = run?.method === "lifetime" || !run?.samples ? RAREST_OF_A_LIFE : run.samples;
  return { name: label, points: along(cdf.percent_exceeded), band, samples };
}

/** Each once, with the letters of its jobs unless all have it. */
function limitsOf(jobs, offsetDb) {
  const found = new Map();
  for (const { site, letter } of jobs) {
    for (const limit of site.limits.filter(({ kind }) => kind !== "link_impact")) {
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

export function levelRows(jobs) {
  const { unit, offsetDb } = scaleOf(jobs);
  const row = (name, cell) => [name, ...jobs.map(({ site }) => cell(site))];
  const scaled = (db, site) => level(db === null ? null : db + offsetDb(site));
  const percentile = (percent) => (site) => {
    const found = site.percentiles.find((each) => each.percent_exceeded === percent);
    return found?.enough_samples ? scaled(found.epfd_db, site) : "run too short";
  };
  const rows = PERCENTS.map((percent) => row(`Exceeded for ${rounded(percent)} %`, percentile(percent)));
  return { title: `Levels, ${unit}`, rows: [...rows, row("Highest", (site) => scaled(site.max_epfd_db, site))] };
}
