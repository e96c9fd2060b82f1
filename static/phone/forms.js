// A job's form and the outbox: describes it as it leaves, and shows in it what has not arrived.

import { startInspecting } from "./inspecting.js";
import { compareLayouts, startMeasuring } from "./measuring.js";
import { ask, csrfToken, element, hasWorker, isKeptPage, thisJob, user } from "./page.js";
import { allAdded, isAdding } from "./photos.js";
import { changed, send, standing } from "./sending.js";
import * as store from "./store.js";

const NEW_JOB = "/jobs/new/";
const drafts = window.tailshaftDrafts;
const isLayout = (path) => path.includes("/layout/");
const jobForm = () => (location.pathname.startsWith("/jobs/") ? document.querySelector("form[data-draft]") : null);

// The entries that this page takes account of, and the one that its form is showing.
let shownIds = [];
let ownEntry;

export async function entriesHere() {
  const entries = await store.entriesOf(user);
  if (location.pathname !== NEW_JOB) return entries.filter((entry) => entry.job === thisJob());
  const job = Number(new URLSearchParams(location.search).get("unsent"));
  return entries.filter((entry) => entry.job === job && store.isUnsent(entry));
}

// Runs before the form's draft is looked at, since a draft is newer than any entry.
export async function showEntries(entries) {
  const form = jobForm();
  const forms = entries.filter((entry) => store.isForm(entry) && (isKeptPage || store.isUnsent(entry)));
  shownIds = forms.map((entry) => entry.id);
  ownEntry = forms.findLast((entry) => entry.path === location.pathname);
  const isMeasuring = isKeptPage && form?.id === "guided";
  if (isMeasuring) await startMeasuring(forms);
  const isInspecting = isKeptPage && form?.querySelector("[data-measure]");
  const checkFigures = isInspecting && (await startInspecting(form, forms));
  if (ownEntry) await showOwnEntry(form, forms, isMeasuring);
  if (checkFigures) checkFigures();
}

async function showOwnEntry(form, forms, isMeasuring) {
  const isStuck = ownEntry.state === "stuck";
  if (isStuck && !document.querySelector("main [role=alert]:not([hidden]), .is-invalid")) explain(ownEntry);
  if (!form) return;
  if (ownEntry.path === NEW_JOB) form.dataset.draft += ownEntry.job;
  if (isStuck && !isKeptPage) {
    const rows = isLayout(ownEntry.path) ? await compareLayouts(ownEntry, form) : undefined;
    drafts.suggest(form, ownEntry, { rows, onDiscard: giveWay });
    const versionSeen = ownEntry.isClash && form.elements.version.value;
    for (const entry of versionSeen ? forms : []) await store.update(entry, { versionSeen });
  } else if (!isMeasuring) {
    drafts.serve(form, ownEntry.values);
  }
  for (const input of form.querySelectorAll("input[type=file]")) {
    const files = (await store.filesOf(ownEntry)).filter((file) => file.field === input.name);
    const chosen = new DataTransfer();
    for (const file of files) chosen.items.add(store.asFile(file));
    input.files = chosen.files;
  }
}

// Choosing the server's side lets the rest of the job through. A new job has no other side.
async function giveWay() {
  if (ownEntry.path === NEW_JOB) return;
  await store.discard([ownEntry]);
  document.querySelector("[data-reason]")?.remove();
  changed();
  send();
}

function explain(entry) {
  const heading = entry.isClash ? "This clashes with another change." : "This has not been accepted.";
  const notice = element(
    "div",
    { className: "alert alert-warning", role: "alert" },
    element("p", { className: "fw-semibold mb-1" }, heading),
    element("p", { className: "prose mb-0" }, entry.reason),
  );
  notice.dataset.reason = "";
  (jobForm() || document.querySelector("main > :last-child")).insertAdjacentElement("beforebegin", notice);
}

function describe(form, submitter) {
  const typed = (name) => form.elements[name]?.value ?? "";
  const isNewJob = location.pathname === NEW_JOB;
  return {
    user,
    isKeptPage,
    after: shownIds,
    replaces: ownEntry?.id,
    stays: submitter?.name === "action" && submitter.value === "save",
    title: document.title.split(" · ")[0],
    ...drafts.describe(form),
    jobTitle: isNewJob && (`${typed("make")} ${typed("model")}`.trim() || "New job"),
    vehicle: isNewJob && Object.fromEntries([...new FormData(form)].filter(([, value]) => !value.name)),
  };
}

function hold(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

function refuse(event) {
  hold(event);
  ask("No signal, and this needs one. What you typed is kept.", { stay: "Close" });
}

const isRefusedFile = (entry) => !store.isForm(entry) && entry.state === "stuck";
let isCleared = false;
let unsent = [];
export const noteUnsent = (entries) => (unsent = entries);

// Photos go first, so that no step is confirmed, and no record sealed, without them.
async function sendFilesFirst(form, submitter) {
  form.ariaBusy = "true";
  await allAdded();
  const refusedBefore = (await entriesHere()).filter(isRefusedFile).length;
  if (!isKeptPage) await send();
  form.ariaBusy = null;
  const left = (await entriesHere()).filter(store.isUnsent);
  if (submitter?.value === "issue" && left.length) {
    const question = "Some of this job has not been sent, and would be missing from the record.";
    return ask(`${question} Send or discard it before you sign.`, { stay: "Close" });
  }
  // A file that has just been refused shows why on this page.
  if (left.filter(isRefusedFile).length > refusedBefore) return;
  isCleared = true;
  form.requestSubmit(submitter);
  isCleared = false;
}

function onSubmit(event) {
  const { target: form, submitter } = event;
  if (form !== jobForm()) return;
  form.querySelector("[name=outbox]")?.remove();
  // The full form is the server's.
  if (submitter?.value === "full" && (isKeptPage || !navigator.onLine)) return refuse(event);
  if (submitter?.hasAttribute("formaction")) return;
  // The designer's other buttons redraw the form in place.
  if (isLayout(location.pathname) && submitter?.value !== "finish") return;
  const mayWait = hasWorker() && "mayWait" in document.body.dataset;
  if (!navigator.onLine && !mayWait) return refuse(event);
  const own = unsent.filter((entry) => entry.job === thisJob());
  const files = own.filter((entry) => !store.isForm(entry) && entry.state === "waiting");
  const isWorthWaiting = isAdding() || (files.length && !isKeptPage && !standing.trouble);
  if (!isCleared && (isWorthWaiting || submitter?.value === "issue")) {
    hold(event);
    return form.ariaBusy || sendFilesFirst(form, submitter);
  }
  if (!mayWait) return;
  form.elements.csrfmiddlewaretoken.value = csrfToken();
  const value = JSON.stringify(describe(form, submitter));
  form.append(element("input", { type: "hidden", name: "outbox", value }));
}

export const watchForms = () => addEventListener("submit", onSubmit, true);
