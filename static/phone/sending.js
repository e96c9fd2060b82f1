// Sends what waits in the outbox, oldest first, for as long as any page of the site is open.

import { csrfToken, hasWorker, thisJob, user } from "./page.js";
import * as store from "./store.js";
import { FATE, arrived, requestFor } from "./submission.js";

const RETRY_MS = [2000, 5000, 15000, 30000];
const STALLED_MS = 45000;
// The server may take two minutes to open a large photo.
const ANSWER_MS = 150000;

// Fires "change" when the outbox or `standing` has, and "progress", "sent" and "stuck" with a detail.
export const outbox = new EventTarget();
// `trouble` is why the last try failed: "signal", "signed-out" or "server".
export const standing = { trouble: null, sendingId: null };

const otherTabs = new BroadcastChannel("tailshaft-outbox");
const tell = (name, detail) => outbox.dispatchEvent(new CustomEvent(name, { detail }));
otherTabs.onmessage = () => tell("change");

export function changed() {
  tell("change");
  otherTabs.postMessage("change");
}

let running = Promise.resolve();
let timer;
let failures = 0;

// Resolves once everything has been tried.
export function send() {
  clearTimeout(timer);
  // Without locks (plain HTTP) two tabs may send one entry, which the server takes once.
  const alone = () => navigator.locks?.request("tailshaft-outbox", sendAll) ?? sendAll();
  return (running = running.then(alone, alone));
}

export async function tryAgain(entries) {
  for (const entry of entries) await store.update(entry, { state: "waiting" });
  changed();
  return send();
}

// A job's forms go strictly in order. Its files wait only for the job to exist.
function nextOf(entries) {
  // A new job that is open for correcting stays here until it has been corrected.
  const held = new Set([Number(new URLSearchParams(location.search).get("unsent"))]);
  return entries.filter(store.isUnsent).find((entry) => {
    const isDue = entry.state === "waiting" && !(entry.notBefore > Date.now());
    if (!store.isForm(entry)) return isDue && !store.isLocal(entry.job);
    if (isDue && !held.has(entry.job)) return true;
    held.add(entry.job);
    return false;
  });
}

async function sendAll() {
  let trouble = null;
  const failing = new Set();
  for (;;) {
    const entries = (await store.entriesOf(user)).filter((one) => !failing.has(one.job));
    const entry = nextOf(entries);
    if (!entry) break;
    trouble = (navigator.onLine ? await sendOne(entry) : "signal") ?? trouble;
    standing.sendingId = null;
    if (trouble === "signal" || trouble === "signed-out") break;
    // One job that the server chokes on must not hold up the others.
    if (trouble) failing.add(entry.job);
    else standing.trouble = null;
    changed();
  }
  standing.trouble = trouble;
  failures = trouble ? failures + 1 : 0;
  clearTimeout(timer);
  if ((await store.entriesOf(user)).some((entry) => entry.state === "waiting")) {
    timer = setTimeout(send, RETRY_MS[failures] ?? RETRY_MS.at(-1));
  }
  tell("change");
  tell("settled");
}

async function sendOne(entry) {
  if (!(await store.update(entry, { wasTried: true }))) return null;
  standing.sendingId = entry.id;
  tell("change");
  const answer = await post(await requestFor(entry, csrfToken(), { hasWaited: true }), entry.id);
  const fate = answer.getResponseHeader(FATE) ?? (answer.status === 413 ? "refused" : null);
  if (fate === "done") {
    const { job, next } = JSON.parse(answer.responseText);
    await arrived(entry, { job, next });
    if (store.isLocal(entry.job)) follow(entry.job, job);
    if (!hasWorker()) await store.discard([entry]);
    tell("sent", { ...entry, next, job: job ?? entry.job });
  } else if (fate === "clash" && (await isOldNews(entry))) {
    const fields = entry.fields.map(([name, value]) => [name, name === "version" ? entry.versionSeen : value]);
    await store.update(entry, { fields, versionSeen: null });
  } else if (fate === "refused" || fate === "clash") {
    await store.update(entry, { state: "stuck", isClash: fate === "clash", reason: reasonIn(answer) });
    tell("stuck", entry);
  } else if (fate === "signed-out" || (!fate && answer.status === 200)) {
    return "signed-out";
  } else {
    return answer.status === 500 ? "server" : "signal";
  }
  return null;
}

// The user saw these changes while settling an earlier clash, and none of them is to this form.
async function isOldNews({ path, base, versionSeen }) {
  const response = versionSeen && base && (await fetch(path).catch(() => null));
  if (!response?.ok) return false;
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const form = page.querySelector("form[data-draft]");
  return Boolean(form) && window.tailshaftDrafts.isUnchanged(form, base);
}

// Drafts, and this page, move to the number that the server gave the job.
function follow(local, number) {
  if (thisJob() === local) history.replaceState(null, "", store.onJob(location.pathname, number));
  window.tailshaftDrafts.move(`/jobs/${local}/`, `/jobs/${number}/`);
}

// XMLHttpRequest, because fetch cannot tell how much has gone.
function post({ address, headers, body }, id) {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    let watchdog;
    const allow = (ms) => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => request.abort(), ms);
    };
    request.upload.onprogress = ({ loaded, total }) => {
      allow(loaded < total ? STALLED_MS : ANSWER_MS);
      tell("progress", { id, share: loaded / total });
    };
    request.onloadend = () => {
      clearTimeout(watchdog);
      resolve(request);
    };
    request.open("POST", address);
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    allow(STALLED_MS);
    request.send(body);
  });
}

// What the server's page would have told the user.
function reasonIn(answer) {
  if (!answer.getResponseHeader("Content-Type")?.includes("html")) return answer.responseText;
  if (answer.status === 403) return "The job is not at this step, or the step is not yours.";
  const page = new DOMParser().parseFromString(answer.responseText, "text/html");
  page.querySelector("[data-conflict-advice]")?.remove();
  const lines = "main [role=alert] :is(p, li), main [role=alert]:not(:has(p, li)), .invalid-feedback, .note-error";
  const said = [...page.querySelectorAll(lines)].map((line) => {
    const label = line.matches(".invalid-feedback") && line.parentElement.querySelector("label, legend");
    return `${label ? `${label.textContent.replace("*", "").trim()}: ` : ""}${line.textContent}`;
  });
  const tidy = said.map((line) => line.trim().replace(/\s+/g, " ")).filter(Boolean);
  return tidy.join("\n") || (page.querySelector("h1")?.textContent ?? "It was not accepted.");
}

addEventListener("online", send);
addEventListener("offline", () => tell("change"));
document.addEventListener("visibilitychange", () => document.hidden || send());
