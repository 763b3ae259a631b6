// Asks for a key over whatever page is open, so that no work is lost.

import { keep, recall } from "./session.js";

const [dialog, input, error, signOut] = ["sign-in", "key", "key-error", "sign-out"].map((id) =>
  document.getElementById(id),
);
let waiting = [];

/** Resolves once a key has been typed. Only the service can say whether it is good. */
export function signIn(refusal) {
  if (!dialog.open) {
    error.textContent = recall("key") ? refusal : "";
    keep("key", null);
    signOut.hidden = true;
    dialog.showModal();
  }
  return new Promise((resolve) => waiting.push(resolve));
}

dialog.addEventListener("close", () => waiting.length && !dialog.open && dialog.showModal());

dialog.addEventListener("submit", (event) => {
  event.preventDefault();
  const key = input.value.trim();
  if (!/^[!-~]+$/.test(key)) {
    error.textContent = "A key has no spaces or accents. Copy it again.";
    return;
  }
  keep("key", key);
  input.value = "";
  signOut.hidden = false;
  for (const resolve of waiting) resolve();
  waiting = [];
  dialog.close();
});

signOut.hidden = !recall("key");
signOut.addEventListener("click", () => {
  keep("key", null);
  keep("draft", null);
  history.replaceState(null, "", "#/");
  location.reload();
});
