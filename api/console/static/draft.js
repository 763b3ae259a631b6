// The scenario being written. `text` is set while it has been typed as JSON, which may not yet be valid.

import { keep, recall } from "./session.js";

export const currentDraft = () => recall("draft");
export const saveDraft = (draft) => keep("draft", draft);

/** Opens a scenario for editing, unless the user would rather keep the changes to the last one. */
export function startDraft(scenario, warnings = []) {
  if (currentDraft()?.unsent && !confirm("Replace the scenario that you changed and have not submitted?")) return;
  saveDraft({ scenario, text: null, unsent: false, warnings });
  if (location.hash === "#/scenario") dispatchEvent(new Event("hashchange"));
  location.hash = "#/scenario";
}
