// The buttons that start the next job from a finished one.

import { json } from "./api.js";
import { attempt, button, h } from "./dom.js";
import { startDraft } from "./draft.js";
import { get } from "./json.js";

const LONGEST_UNASKED_S = 600;

/** One that needs no choices is submitted at once, unless it is refused or long. Any other opens in the form. */
async function start(job, { label, source, fields }, signal) {
  const name = source.split(".")[0];
  const base = get({ [name]: await json(job.links[name], { signal }) }, source);
  const scenario = fields ? { ...fields, base } : base;
  const body = JSON.stringify(scenario);
  const estimate = !label.endsWith("…") && (await json("/v1/estimates", { body, signal }).catch(() => null));
  if (signal.aborted) return;
  if (!estimate || estimate.expected_run_time_s > LONGEST_UNASKED_S) return startDraft(scenario);
  location.hash = `#/jobs/${(await json("/v1/jobs", { body })).id}`;
}

export const followUps = (job, answer, trouble, signal) =>
  answer.follow_ups.length > 0 &&
  h(
    "div",
    { class: "actions", role: "group", "aria-label": "Next" },
    answer.follow_ups.map((each) =>
      button(
        each.label,
        attempt(trouble, () => start(job, each, signal)),
      ),
    ),
  );
