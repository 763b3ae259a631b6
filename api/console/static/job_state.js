// A job's state, as the list and the job's own page show it.

import { badge, h } from "./dom.js";
import { roughly } from "./words.js";

export const isUnfinished = (job) => job.status === "queued" || job.status === "running";

export const outcome = (job) => badge(job.verdict ?? job.status);

export const progressBar = (job) => h("progress", { value: job.progress, max: 1, "aria-label": "Progress" });

export function progressText(job) {
  if (job.status === "queued") return "Waiting for a worker";
  return `${Math.floor(100 * job.progress)} %${job.eta_s >= 1 ? `, ${roughly(job.eta_s)} left` : ""}`;
}
