// What the service says of a scenario before it runs: its faults, at their fields and in a list, or its estimate.

import { button, fill, h, warningList } from "./dom.js";
import { outwards } from "./json.js";
import { locator, select } from "./text_editor.js";
import { count, duration, plural, problemText, roughly } from "./words.js";

const AMBIGUOUS = /^[-+]?\d+,\d+$/;

function wording(problem) {
  if (problem.path.endsWith(".file")) return `A service cannot open ${problem.value}. Upload it in the form.`;
  if (!AMBIGUOUS.test(problem.value)) return problemText(problem);
  return `The comma in ${problem.value} could ${/,\d{3}$/.test(problem.value) ? "mark thousands or decimals. Leave it out" : "divide two numbers or mark decimals. Put a space after it"}, or write a point.`;
}

function legendsOf(element) {
  const group = element?.closest("fieldset");
  return group ? [...legendsOf(group.parentElement), group.querySelector("legend").textContent] : [];
}

/** Where a file is named, the form says to upload it, and the fields that it would give are no fault of their own. */
function isTelling({ path }, _, problems) {
  const named = problems.filter((each) => each.path.endsWith(".file")).map((each) => each.path.slice(0, -4));
  return path.endsWith(".file") || !named.some((holder) => path.startsWith(holder));
}

/** Marks each problem in `editor`, and returns for each its `words`, `where` it is, and how to `go` there. */
export function markProblems(editor, problems) {
  for (const slot of editor.querySelectorAll(".error")) fill(slot);
  for (const control of editor.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
  const area = editor.querySelector("#whole");
  if (area && problems.length) {
    const locate = locator(area);
    area.setAttribute("aria-invalid", "true");
    return problems.map((problem) => {
      const found = locate(problem);
      return {
        words: wording(problem),
        where: [`Line ${found.line}`, problem.path].filter(Boolean).join(", "),
        go: () => select(area, found),
      };
    });
  }
  return problems.filter(isTelling).map((problem) => {
    const slot = [...outwards(problem.path.split(/[:,] /)[0])]
      .map((path) => document.getElementById(`error:${path}`))
      .find(Boolean);
    if (!slot) return { words: wording(problem), where: problem.path };
    const holder = slot.parentElement;
    for (let fold = slot; (fold = fold.parentElement.closest("details"));) fold.open = true;
    const [label, control] = [
      holder.querySelector(":scope > label"),
      holder.querySelector("input:not([hidden]), select, textarea, button"),
    ];
    const isOwn = holder.dataset.path === problem.path;
    slot.append(h("span", {}, isOwn ? "" : `${problem.path}: `, wording(problem)));
    if (label) control.setAttribute("aria-invalid", "true");
    const legend = legendsOf(holder).slice(-2).join(" › ");
    const where = isOwn ? [legend, label?.textContent].filter(Boolean).join(": ") : problem.path;
    return {
      words: wording(problem),
      where,
      go: () => (slot.scrollIntoView({ block: "center" }), control?.focus({ preventScroll: true })),
    };
  });
}

export const problemList = (marked) => [
  h("h2", { class: "bad" }, `${plural(marked.length, "thing")} to mend`),
  h(
    "ul",
    { class: "problems" },
    marked.map(({ words, where, go }, index) =>
      h(
        "li",
        {},
        go ? button(where, go, { class: "link", id: `problem-${index}` }) : where && h("code", {}, where),
        h("div", {}, words),
      ),
    ),
  ),
];

export function estimateView(estimate) {
  const {
    expected_run_time_s: expectedS,
    max_run_time_s: mostS,
    duration_s: durationS,
    max_duration_s: longestS,
    workers,
  } = estimate;
  const mayGoOn = mostS > 1.2 * expectedS && mostS >= 1;
  const warnings = [...(workers ? [] : ["No worker is running, so the job will wait."]), ...estimate.warnings];
  const steps = `${count(estimate.samples)} steps of ${duration(estimate.step_s)}`;
  const verb = estimate.samples * estimate.step_s < 0.5 * durationS ? "samples" : "simulates";
  const further = longestS > 1.01 * durationS ? `, and may go on to ${duration(longestS)}` : "";
  return [
    h("h2", {}, `Takes ${roughly(expectedS)}`, warnings.length > 0 && ` · ${plural(warnings.length, "warning")}`),
    mayGoOn && h("p", {}, `Or ${roughly(mostS)}, if the verdict is hard to decide.`),
    warningList(warnings),
    durationS > 0 && h("p", { class: "quiet" }, `It ${verb} ${duration(durationS)} in ${steps}${further}.`),
  ];
}
