// Several jobs side by side: their answers, the inputs in which they differ, and their pictures and figures.

import { json, request } from "./api.js";
import { brief, differences } from "./differences.js";
import { badge, fill, h } from "./dom.js";
import { isObject } from "./json.js";
import { MOST_CURVES } from "./overlay.js";
import { levelRows, overlayView } from "./overlay_view.js";
import { jobName, plural } from "./words.js";

const [ROWS_AT_FIRST, MOST_ROWS] = [20, 300];
const NO_INPUT = /^(base\.)*(name|notes)$/;
const NO_FIGURE = /(^|\.)(name|provenance|warnings|scenario|\w*reason|run|tried|trials|\w*cdf|curve|percentiles)$/;

export async function comparePage(signal, idList) {
  const ids = [...new Set(idList.split(",").filter(Boolean))];
  if (!ids.length || ids.length > MOST_CURVES) throw new Error(`From 1 to ${MOST_CURVES} jobs can be compared.`);
  const jobs = await Promise.all(ids.map((id, index) => fetchJob(id, index, signal)));
  const inputs = [
    ...differences(
      jobs.map((job) => job.scenario),
      (path) => NO_INPUT.test(path),
    ),
  ];
  const figures = () =>
    [
      ...differences(
        jobs.map((job) => job.result),
        (path) => NO_FIGURE.test(path),
      ),
    ].filter((row) => !row.some(isObject));
  const names = jobs.map((job) => h("li", {}, h("a", { href: `#/jobs/${job.id}` }, job.label)));
  const curves = jobs.every((job) => job.site) && levelRows(jobs);
  return {
    title: "Comparison",
    content: h(
      "div",
      { class: "narrow" },
      h("h1", {}, "Comparison"),
      h("ul", { class: "legend" }, names),
      table("Answers", jobs, answerRows(jobs), "words"),
      pathTable("Inputs that differ", jobs, inputs),
      curves
        ? [overlayView(jobs, signal), table(curves.title, jobs, curves.rows)]
        : [
            h(
              "div",
              { class: "pictures" },
              jobs.map((job) => picture(job, signal)),
            ),
            pathTable("Results that differ", jobs, figures()),
          ],
    ),
  };
}

/** Its `site` is the part of its result that has a CDF of epfd, if one has. */
async function fetchJob(id, index, signal) {
  const [result, scenario, answer] = await Promise.all(
    ["result", "scenario", "answer"].map((name) => json(`/v1/jobs/${id}/${name}`, { signal })),
  );
  const [name, letter] = [jobName({ id, name: result.name }), String.fromCharCode(65 + index)];
  const site = [result, result.confirmation].find((each) => each?.cdf?.percent_exceeded_low && each.limits);
  const silent = site?.cdf.epfd_db.length === 0 ? " (no signal)" : "";
  return { id, result, scenario, answer, site, letter, label: `${letter}: ${name}${silent}` };
}

function answerRows(jobs) {
  const line = (job, label) => job.answer.lines.find((each) => each.label === label);
  const told = (label, cell) =>
    jobs.some((job) => line(job, label)) && [label, ...jobs.map((job) => cell(line(job, label) ?? {}))];
  return [
    ["Verdict", ...jobs.map((job) => badge(job.result.verdict))],
    told("Margin", ({ lead, text }) => [h("strong", {}, lead), " ", lead ? text.match(/^\(.*\)/)?.[0] : text]),
    ...["Decided by", "Why"].map((label) => told(label, ({ text }) => text)),
  ].filter(Boolean);
}

/** It needs the key, so it cannot be a plain address. */
function picture({ id, answer, label }, signal) {
  const holder = h("div", {}, h("p", { class: "quiet loading" }, "Drawing…"));
  async function draw() {
    const text = await (await request(`/v1/jobs/${id}/${answer.picture}`, { signal })).text();
    fill(
      holder,
      h("img", { src: `data:image/svg+xml,${encodeURIComponent(text)}`, alt: `The main picture of ${label}` }),
    );
  }
  if (answer.picture) draw().catch((error) => fill(holder, h("p", { class: "alert" }, error.message)));
  return answer.picture && h("figure", {}, holder, h("figcaption", {}, label));
}

function pathTable(title, jobs, found) {
  const rows = found.slice(0, MOST_ROWS).map(([path, ...values]) => [h("code", {}, path), ...values.map(brief)]);
  const [rest, untold] = [rows.slice(ROWS_AT_FIRST), found.length - rows.length];
  const more = table(`${title}, continued`, jobs, [...rest, ...(untold ? [[`and ${untold} more`]] : [])]);
  return [
    table(title, jobs, rows.length ? rows.slice(0, ROWS_AT_FIRST) : [["None"]]),
    rest.length > 0 && h("details", {}, h("summary", {}, plural(rest.length + untold, "further difference")), more),
  ];
}

function table(title, jobs, rows, sort = "number") {
  const head = [
    h("th", { scope: "col" }, "Job"),
    jobs.map((job) => h("th", { scope: "col", class: sort }, job.letter)),
  ];
  const row = ([name, ...cells]) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, name),
      cells.map((cell) => h("td", { class: sort }, cell)),
    );
  const parts = [h("caption", {}, title), h("thead", {}, h("tr", {}, head)), h("tbody", {}, rows.map(row))];
  return h("div", { class: "table" }, h("table", { class: "comparison" }, parts));
}
