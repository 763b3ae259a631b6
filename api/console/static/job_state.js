// A job's state, as the list and the job's own page show it.

import { badge, h } from "./dom.js";
import { duration, kindName, moment, roughly } from "./words.js";

export const isUnfinished = (job) => job.status === "queued" || job.status === "running";

export const outcome = (job) => badge(job.verdict ?? job.status);

export function jobFacts(job) {
  const tookS = job.started_at && job.finished_at && (new Date(job.finished_at) - new Date(job.started_at)) / 1000;
  const took = tookS > 0 && `ran for ${duration(tookS, 2)}`;
  const facts = [kindName(job.kind), moment(job.created_at), took, job.reference, ...job.tags, job.id.slice(0, 8)];
  return facts.filter(Boolean).join(" · ");
}

export const progressBar = (job) => h("progress", { value: job.progress, max: 1, "aria-label": "Progress" });

export function progressText(job) {
  if (job.status === "queued") return "Waiting for a worker";
  return `${Math.floor(100 * job.progress)} %${job.eta_s >= 1 ? `, ${roughly(job.eta_s)} left` : ""}`;
}
