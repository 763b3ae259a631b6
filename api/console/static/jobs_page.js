// The list of jobs, from which several can be chosen for a comparison.

import { json, poll } from "./api.js";
import { alertBox, attempt, button, fill, h, options, refill } from "./dom.js";
import { isUnfinished, jobFacts, outcome, progressBar, progressText } from "./job_state.js";
import { MOST_CURVES } from "./overlay.js";
import { jobName, kindName, knownKinds } from "./words.js";

const PAGE_SIZE = 25;
const LARGEST_PAGE = 500;
const spelt = (values) => values.map((value) => [value, value.replace("_", " ")]);
const FILTERS = {
  status: ["Status", spelt(["queued", "running", "succeeded", "failed", "cancelled"])],
  verdict: ["Verdict", spelt(["pass", "fail", "inconclusive", "not_applicable"])],
  kind: ["Kind", knownKinds.map((kind) => [kind, kindName(kind)])],
};

/** The jobs that are ticked, by id. */
const chosen = new Map();
const hasEpfdCurve = (job) => "cdf.csv" in job.links && "sky.svg" in job.links;
const areAlike = (jobs) => jobs.every(hasEpfdCurve) || jobs.every((job) => job.kind === jobs[0].kind);

export async function jobsPage(signal) {
  const [list, trouble, hint] = [h("ul", { class: "jobs" }), alertBox(), h("span", { class: "quiet", role: "status" })];
  const compare = button("Compare", () => (location.hash = `#/compare/${[...chosen.keys()].join(",")}`), {
    class: "primary",
  });
  const filters = {};
  let [jobs, wanted, newest, shown, polling] = [[], PAGE_SIZE, 0, "", false];
  const more = button(
    "Show more",
    attempt(trouble, () => load(wanted + PAGE_SIZE)),
  );

  async function load(count = wanted) {
    const [turn, found] = [++newest, []];
    let cursor = "";
    wanted = count;
    do {
      const query = Object.entries({ ...filters, limit: Math.min(count - found.length, LARGEST_PAGE), cursor });
      const page = await json(`/v1/jobs?${new URLSearchParams(query.filter(([, value]) => value))}`, { signal });
      found.push(...page.items);
      cursor = page.next_cursor;
    } while (cursor && found.length < count);
    if (turn !== newest) return;
    [jobs, more.hidden] = [found, !cursor];
    draw();
    if (!polling && jobs.some(isUnfinished)) {
      polling = true;
      poll(signal, trouble, () => load().then(() => jobs.some(isUnfinished))).then(() => (polling = false));
    }
  }

  function draw() {
    if (shown === (shown = JSON.stringify([jobs, filters]))) return;
    for (const id of chosen.keys())
      if (!Object.values(filters).some(Boolean) && !jobs.some((job) => job.id === id)) chosen.delete(id);
    const none = Object.values(filters).some(Boolean)
      ? "No job matches."
      : ["No jobs yet. ", h("a", { href: "#/" }, "Start from an example.")];
    refill(list, jobs.length ? jobs.map((job) => row(job, showChoice)) : h("li", { class: "none" }, h("p", {}, none)));
    showChoice();
  }

  function showChoice() {
    compare.disabled = chosen.size < 2 || chosen.size > MOST_CURVES || !areAlike([...chosen.values()]);
    fill(hint, compare.disabled ? `Tick 2 to ${MOST_CURVES} finished jobs of one kind.` : `${chosen.size} ticked.`);
  }

  function filter([name, [label, choices]]) {
    const onchange = ({ target }) => attempt(trouble, () => ((filters[name] = target.value), load(PAGE_SIZE)))();
    const select = h("select", { id: name, onchange }, options([["", "any"], ...choices], ""));
    return h("div", { class: "field" }, h("label", { for: name }, label), select);
  }

  await load();
  const controls = [
    h("div", { class: "fields filters" }, Object.entries(FILTERS).map(filter)),
    h("div", { class: "actions" }, compare, hint),
  ];
  return { title: "Jobs", content: [h("h1", {}, "Jobs"), controls, trouble, list, more] };
}

function row(job, onchoice) {
  function onchange({ target }) {
    chosen[target.checked ? "set" : "delete"](job.id, job);
    onchoice();
  }
  const tick = {
    type: "checkbox",
    id: `tick-${job.id}`,
    checked: chosen.has(job.id),
    "aria-label": `Compare ${jobName(job)}`,
    onchange,
  };
  return h(
    "li",
    {},
    h("span", {}, job.status === "succeeded" && h("input", tick)),
    h(
      "div",
      {},
      h("a", { href: `#/jobs/${job.id}`, id: `open-${job.id}` }, jobName(job)),
      h("div", { class: "quiet" }, jobFacts(job)),
    ),
    h(
      "div",
      { class: "state" },
      job.status === "running" ? [progressBar(job), h("div", { class: "quiet" }, progressText(job))] : outcome(job),
    ),
  );
}
