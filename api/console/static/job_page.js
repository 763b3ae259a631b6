// One job: its progress, and then its report and files.

import { json, poll, request } from "./api.js";
import { alertBox, attempt, button, fill, h, refill, save, warningList } from "./dom.js";
import { startDraft } from "./draft.js";
import { followUps } from "./follow_ups.js";
import { isUnfinished, jobFacts, outcome, progressBar, progressText } from "./job_state.js";
import { fileName, jobName } from "./words.js";

const MAIN_FILES = { "report.html": "Download the report", "bundle.zip": "Download everything (zip)" };

export async function jobPage(signal, id) {
  const path = `/v1/jobs/${id}`;
  const [facts, actions, body, files] = [
    h("p", { class: "quiet" }),
    h("div"),
    h("div"),
    h("div", { class: "actions files" }),
  ];
  const [trouble, outage, state, progress] = [
    alertBox(),
    alertBox(),
    h("span", { role: "status" }),
    h("div", { class: "progress" }),
  ];
  let [job, shownStatus, answer] = [await json(path, { signal }), null, null];

  const action = (text, act, attributes) => button(text, attempt(trouble, act), attributes);
  const download = (name, text = name, attributes = {}) =>
    action(
      text,
      async () => {
        const response = await request(`${path}/${name.replace(/^(result|scenario)\.json$/, "$1")}`);
        save(await response.blob(), fileName(job.name, job.id.slice(0, 8), name));
      },
      attributes,
    );

  async function remove() {
    if (!confirm("Delete this job and its result? This cannot be undone.")) return;
    await request(path, { method: "DELETE" });
    location.hash = "#/jobs";
  }

  function showActions() {
    const done = job.status === "succeeded";
    const others = (answer?.files ?? []).filter((name) => !(name in MAIN_FILES));
    refill(
      actions,
      h(
        "div",
        { class: "actions" },
        done &&
          Object.entries(MAIN_FILES).map(([name, text], index) =>
            download(name, text, { class: index ? null : "primary", id: name }),
          ),
        isUnfinished(job) &&
          action("Cancel the job", async () => update(await json(job.links.cancel, { method: "POST" })), { id: "end" }),
        action("Rerun with a change", async () => startDraft(await json(job.links.scenario, { signal })), {
          id: "rerun",
        }),
        !isUnfinished(job) && action("Delete", remove, { class: "danger" }),
      ),
    );
    fill(
      files,
      answer && [
        h("span", { class: "quiet" }, "Files:"),
        ["result.json", "scenario.json", ...others].map((name) => download(name)),
      ],
    );
  }

  async function showReport() {
    fill(body, h("p", { class: "quiet loading" }, "Drawing the report…"));
    try {
      const page = request(job.links["report.html"], { signal }).then((response) => response.text());
      const [html, found] = await Promise.all([page, json(job.links.answer, { signal })]);
      answer = found;
      const refusal = alertBox();
      showActions();
      fill(body, reportOf(html, [followUps(job, answer, refusal, signal), refusal].filter(Boolean), files));
    } catch (error) {
      fill(body, h("p", { class: "alert", role: "alert" }, error.message), button("Try again", showReport));
    }
  }

  function update(latest) {
    if (shownStatus && !isUnfinished(job)) return false; // an answer that a cancellation overtook
    job = latest;
    fill(progress, isUnfinished(job) && [progressBar(job), h("p", {}, progressText(job))]);
    if (shownStatus !== job.status) {
      shownStatus = job.status;
      fill(state, outcome(job));
      fill(facts, state, " ", jobFacts(job));
      showActions();
      if (job.status === "succeeded") showReport();
      else fill(body, job.error && h("p", { class: "alert" }, job.error), warningList(job.warnings));
    }
    return isUnfinished(job);
  }

  if (update(job)) poll(signal, outage, async () => update(await json(path, { signal })));
  return {
    title: jobName(job),
    content: h("div", { class: "narrow" }, h("h1", {}, jobName(job)), facts, progress, outage, actions, trouble, body),
  };
}

/** The service's own report, less its heading, and with the next steps in its answer, and any warnings and the files under that. */
function reportOf(html, next, files) {
  const report = new DOMParser().parseFromString(html.slice(html.indexOf("<body")), "text/html").querySelector("main");
  report.querySelector("header").remove();
  report.querySelector(".verdict").append(...next);
  report.querySelector(".verdict").after(...report.querySelectorAll(".warnings:not(.none)"), files);
  return h("div", { class: "report" }, [...report.children]);
}
