// Where a study starts: a shipped example, or a scenario file.

import { json, upload } from "./api.js";
import { alertBox, attempt, button, filePicker, h } from "./dom.js";
import { startDraft } from "./draft.js";
import { kindName, kindSource, knownKinds } from "./words.js";

export async function examplesPage(signal) {
  // Examples may be open to all. Asking for a job brings up the sign-in before any work is begun.
  const [{ items }] = await Promise.all([json("/v1/examples", { signal }), json("/v1/jobs?limit=1", { signal })]);
  const trouble = alertBox();
  const order = (example) => [...knownKinds, example.kind].indexOf(example.kind);
  const card = (example) =>
    button(
      [
        h("span", { class: "eyebrow" }, kindName(example.kind)),
        h("strong", {}, example.title),
        h("span", { class: "quiet" }, kindSource(example.kind)),
      ],
      attempt(trouble, async () => startDraft(await json(example.links.self, { signal }))),
      { class: "card" },
    );
  return {
    title: "Examples",
    content: [
      h("h1", {}, "Start a study"),
      h(
        "p",
        { class: "quiet" },
        "Pick the example nearest your case, and change it. The examples resemble real systems, and say nothing of their compliance.",
      ),
      h("div", { class: "actions" }, scenarioPicker(trouble), h("span", { class: "quiet" }, "JSON or YAML")),
      trouble,
      h("div", { class: "cards" }, items.sort((a, b) => order(a) - order(b)).map(card)),
    ],
  };
}

export const scenarioPicker = (trouble) =>
  filePicker("Open a scenario file…", (file) =>
    attempt(trouble, async () => {
      const { value, warnings } = await upload("/v1/conversions?as=scenario", file);
      startDraft(value, warnings);
    })(),
  );
