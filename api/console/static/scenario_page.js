// Edits the scenario, as a form or as JSON, has the service check it after each change, and submits it.

import { json } from "./api.js";
import { alertBox, attempt, button, fill, h, refill, save, warningList } from "./dom.js";
import { currentDraft, saveDraft } from "./draft.js";
import { scenarioPicker } from "./examples_page.js";
import { estimateView, markProblems, problemList } from "./findings.js";
import { form, formMemory, hasForm } from "./form.js";
import { pretty } from "./json.js";
import { loadSchema } from "./schema.js";
import { adoptText, textEditor } from "./text_editor.js";
import { fileName, kindName } from "./words.js";

const PAUSE_MS = 400;

export async function scenarioPage(signal) {
  const draft = currentDraft();
  if (!draft)
    return {
      title: "Scenario",
      content: [
        h("h1", {}, "No scenario is open"),
        h("p", {}, h("a", { href: "#/" }, "Start from an example or a file.")),
      ],
    };
  await loadSchema(signal);
  const [title, views, editor] = [h("h1"), h("div", { class: "views", role: "group", "aria-label": "View" }), h("div")];
  const [findings, trouble, fileTrouble] = [
    h("div", { id: "findings", role: "status" }, h("h2", {}, "Checking…")),
    alertBox(),
    alertBox(),
  ];
  const memory = formMemory();
  const body = () => draft.text ?? JSON.stringify(draft.scenario);
  let [asText, timer, checking] = [!(adoptText(draft) && hasForm(draft.scenario)), 0, null];

  function stopChecking() {
    clearTimeout(timer);
    checking?.abort();
  }

  function changed() {
    draft.unsent = true;
    saveDraft(draft);
    checkSoon(PAUSE_MS);
  }

  function checkSoon(pauseMs) {
    stopChecking();
    findings.setAttribute("aria-busy", "true");
    timer = setTimeout(async () => {
      try {
        showFindings(
          [],
          estimateView(
            await json("/v1/estimates", { body: body(), signal: (checking = new AbortController()).signal }),
          ),
        );
      } catch (error) {
        if (error.name !== "AbortError") showRefusal(error);
      }
    }, pauseMs);
  }

  function showFindings(problems, otherwise) {
    const marked = markProblems(editor, problems);
    refill(findings, marked.length ? problemList(marked) : otherwise);
    findings.removeAttribute("aria-busy");
    return marked;
  }

  const showRefusal = (error) =>
    showFindings(error.problems ?? [], [h("h2", { class: "bad" }, "Not checked"), h("p", {}, error.message)]);

  function draw() {
    const view = (text, wantsText) =>
      button(text, () => switchTo(wantsText), {
        id: `view-${wantsText}`,
        "aria-pressed": String(asText === wantsText),
      });
    fill(title, kindName(draft.scenario.kind ?? "Scenario"));
    refill(views, hasForm(draft.scenario) && [view("Form", false), view("Whole scenario", true)]);
    refill(
      editor,
      asText ? textEditor(draft, changed) : form({ scenario: draft.scenario, changed, redraw, ...memory }),
    );
  }

  /** `focus` is the id of a control, or the path of a group of them. */
  function redraw(focus) {
    if (signal.aborted) return saveDraft(currentDraft()); // an upload that outlasted the page
    draw();
    if (focus)
      (
        document.getElementById(focus) ??
        document.getElementById(`error:${focus}`)?.parentElement.querySelector("input:not([hidden]), select, textarea")
      )?.focus();
    changed();
  }

  function switchTo(wantsText) {
    fill(fileTrouble);
    if (wantsText === asText) return;
    if (!adoptText(draft)) return fill(fileTrouble, "The form needs valid JSON. Mend the text first.");
    asText = wantsText || !hasForm(draft.scenario);
    draw();
    checkSoon(0);
  }

  async function submit() {
    stopChecking();
    try {
      const job = await json("/v1/jobs", { body: body() });
      draft.unsent = false;
      if (currentDraft() === draft) saveDraft(draft);
      if (!signal.aborted) location.hash = `#/jobs/${job.id}`;
    } catch (error) {
      if (error.problems?.length) return showRefusal(error)[0].go?.();
      checkSoon(0);
      throw error;
    }
  }

  const download = () =>
    save(new Blob([draft.text ?? `${pretty(draft.scenario)}\n`]), fileName(draft.scenario.name, "scenario.json"));
  const files = h("div", { class: "actions" }, scenarioPicker(fileTrouble), button("Save as a file", download));
  const panel = h(
    "aside",
    { "aria-label": "Check and submit" },
    findings,
    trouble,
    button("Submit", attempt(trouble, submit), { class: "primary" }),
  );
  signal.addEventListener("abort", stopChecking);
  draw();
  checkSoon(0);
  return {
    title: "Scenario",
    content: [
      title,
      h(
        "div",
        { class: "editing" },
        h("div", {}, h("div", { class: "tools" }, views, files), fileTrouble, warningList(draft.warnings), editor),
        panel,
      ),
    ],
  };
}
