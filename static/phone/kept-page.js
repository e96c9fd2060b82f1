// Brings a kept page of a job up to date: its heading, its list of pages, and today's date.

import { element, thisJob, user } from "./page.js";
import * as store from "./store.js";

// A step is done only once the server has it.
export function markSteps(entries) {
  for (const link of document.querySelectorAll(".walk a")) {
    const own = entries.filter((entry) => entry.path === link.pathname);
    if (own.some(store.isUnsent)) link.className = "is-unsent";
    else if (own.some((entry) => !entry.stays)) link.className = "is-done";
    else link.classList.remove("is-unsent");
  }
}

export async function refreshKeptPage(entries) {
  const now = new Date();
  const today = `${now.getDate()} ${now.toLocaleString("en-US", { month: "short" })} ${now.getFullYear()}`;
  for (const field of document.querySelectorAll("input[data-today]")) field.defaultValue = today;
  const header = document.querySelector(".job-header");
  const job = header && (await store.jobOf(user, thisJob()));
  if (!job) return;
  if (!job.pages) {
    document.body.classList.add("is-blank-job");
    document.title = document.title.replace(/TS-\d+/, job.title);
    header.querySelector("h1").textContent = job.title;
    header.querySelector(".hint").textContent = job.vehicle.vin || job.vehicle.chassis_number;
    const workshop = document.getElementById("id_workshop");
    if (workshop) workshop.defaultValue = [job.vehicle.modifier_name, job.vehicle.modifier_address].filter(Boolean).join(", ");
    document.getElementById("id_guards_fitted_hint")?.replaceChildren("Only if this vehicle needs guards.");
    document.getElementById("id_description")?.setAttribute("placeholder", "Left blank, it is drafted from the job.");
  }
  const { walk } = store.pagesOf(job, await store.jobOf(user, store.BLANK_JOB));
  const links = walk.map(({ path: href, label, isPast }) => {
    const link = element("a", { href, className: isPast ? "is-done" : "" }, label);
    if (href === location.pathname) link.ariaCurrent = "step";
    return link;
  });
  header.querySelector("nav").replaceWith(element("nav", { className: "walk", ariaLabel: "Pages that work with no signal" }, ...links));
  header.querySelector(".standing").remove();
  markSteps(entries);

  const pass = document.querySelector("button[value=pass_inspection]");
  if (!pass) return;
  const why = "Pass it once it is sent, when this page will show the server’s findings.";
  pass.parentElement.before(element("p", { className: "hint" }, why));
  for (const each of document.querySelectorAll("[value=save].btn:not([data-check])")) each.remove();
  Object.assign(pass, { value: "save", textContent: "Save the inspection" });
}
