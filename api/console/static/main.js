// Shows the page that the address names. A page is a function that returns its title and content.

import { comparePage } from "./compare_page.js";
import { button, fill, h } from "./dom.js";
import { examplesPage } from "./examples_page.js";
import { jobPage } from "./job_page.js";
import { jobsPage } from "./jobs_page.js";
import { scenarioPage } from "./scenario_page.js";

const PAGES = [
  [/^\/?$/, examplesPage, "#/"],
  [/^\/scenario$/, scenarioPage, "#/scenario"],
  [/^\/jobs$/, jobsPage, "#/jobs"],
  [/^\/jobs\/([\w-]+)$/, jobPage, "#/jobs"],
  [/^\/compare\/([\w,-]+)$/, comparePage, "#/jobs"],
];
const main = document.getElementById("page");
let leaving = null;

const trouble = (title, ...content) => ({ title, content: [h("h1", {}, title), content] });

async function build(signal) {
  const path = location.hash.slice(1);
  const [pattern, page, section] = PAGES.find(([pattern]) => pattern.test(path)) ?? [];
  for (const link of document.querySelectorAll("nav a"))
    link.ariaCurrent = link.getAttribute("href") === section ? "page" : null;
  if (!page) return trouble("No such page", h("p", {}, h("a", { href: "#/" }, "Start from an example.")));
  try {
    return await page(signal, path.match(pattern)[1]);
  } catch (error) {
    return trouble(
      "This page cannot be shown",
      h("p", { class: "alert", role: "alert" }, error.message),
      button("Try again", show),
    );
  }
}

async function show() {
  const first = leaving === null;
  leaving?.abort();
  const { signal } = (leaving = new AbortController());
  fill(main, h("p", { class: "quiet loading" }, "Loading…"));
  const { title, content } = await build(signal);
  if (signal.aborted) return;
  document.title = `${title} · Arcguard`;
  fill(main, content);
  scrollTo(0, 0);
  if (!first) main.focus({ preventScroll: true });
}

document.getElementById("skip").addEventListener("click", () => main.focus());
addEventListener("hashchange", show);
show();
