// Requests to the service. Paths are taken from the page's own address, so the console works under a proxy's prefix.

import { parse } from "./json.js";
import { recall } from "./session.js";
import { signIn } from "./sign_in.js";

export class ServiceError extends Error {
  /** `status` is null if nothing answered. `problems` are the bad fields of a 422. */
  constructor(message, status = null, problems = []) {
    super(message);
    Object.assign(this, { status, problems });
  }
}

/** A link from the service begins with its prefix, which the page's own address has already. */
const relative = (path) => `.${path.replace(/^[^?]*(?=\/v1\/)/, "")}`;

export async function request(path, { method, body, signal } = {}) {
  const key = recall("key");
  const headers = key ? { Authorization: `Bearer ${key}` } : {};
  if (typeof body === "string") headers["Content-Type"] = "application/json";
  let response;
  try {
    response = await fetch(relative(path), {
      method: method ?? (body === undefined ? "GET" : "POST"),
      headers,
      body,
      signal,
    });
  } catch (error) {
    throw signal?.aborted ? error : new ServiceError("The service cannot be reached. Is it running?");
  }
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  if (response.status === 401) {
    if (key === recall("key") || !recall("key")) await signIn("The service did not accept that key.");
    return request(path, { method, body, signal });
  }
  throw new ServiceError(problem.detail ?? `The service answered ${response.status}.`, response.status, problem.errors);
}

export const json = async (path, options) => parse(await (await request(path, options)).text());

export function upload(path, file) {
  const body = new FormData();
  body.append("file", file);
  return json(path, { body });
}

/**
 * Calls `step` until it returns false or the page is left, ever less often, and not while the tab is hidden.
 * It rides out a restart of the service, and says so in `box`.
 */
export async function poll(signal, box, step) {
  for (let waitMs = 250; !signal.aborted; waitMs = Math.min(1.2 * waitMs, 3000)) {
    await new Promise((resolve) => setTimeout(resolve, waitMs));
    if (document.hidden) continue;
    try {
      const again = await step();
      box.textContent = "";
      if (!again) return;
    } catch (error) {
      const passing =
        error instanceof ServiceError && (error.status === null || error.status === 429 || error.status >= 500);
      if (!signal.aborted) box.textContent = error.message + (passing ? " Trying again." : "");
      if (!passing) return;
    }
  }
}
