// Guided measuring with no signal: the engine answers in the server's place, and each layout
// starts from the one before it, though that may still be in the outbox.

import { askEngine, hasOlderRules, isReady } from "./engine.js";
import { csrfToken, element, isKeptPage, thisJob, user } from "./page.js";
import * as store from "./store.js";

const STARTS_FROM = { proposed: "before", as_built: "proposed" };
const NOT_READY =
  "Measuring with no signal needs the checks on this phone. When there is a signal, open This phone " +
  "and make it ready. The other pages work now.";

const form = document.getElementById("guided");
const fieldsOf = (entry) => Object.fromEntries(entry.fields);
const valuesIn = (inputs) => Object.fromEntries([...inputs].map((input) => [input.name, input.value]));

export function answerOnThePhone() {
  if (!form || !isReady()) return;
  let isRunning = false;
  askEngine("start", null).then(() => (isRunning = true), console.warn);
  window.tailshaftGuide = async (fields) => {
    // With current rules it answers even with a signal, which may be a poor one.
    const isBest = isKeptPage || !navigator.onLine || (isRunning && !hasOlderRules());
    return isBest ? askEngine("guide", fields) : undefined;
  };
}

// A layout's figures as [label, text], by the server.
export async function figuresOf(fields) {
  const body = new URLSearchParams({ ...fields, csrfmiddlewaretoken: csrfToken() });
  const response = await fetch("/phone/figures/", { method: "POST", body }).catch(() => null);
  return response?.ok ? (await response.json()).figures : [];
}

// Rows of [label, as saved now, as in the entry].
export async function compareLayouts(entry, shownForm) {
  const shown = Object.fromEntries([...new FormData(shownForm)].filter(([, value]) => !value.name));
  const [theirs, mine] = [new Map(await figuresOf(shown)), new Map(await figuresOf(fieldsOf(entry)))];
  const labels = [...new Set([...theirs.keys(), ...mine.keys()])];
  return labels.map((label) => [label, theirs.get(label) ?? "", mine.get(label) ?? ""]);
}

function vehicleFields(typed, kinds) {
  return {
    "vehicle.kind": kinds[typed.adr_category] ?? "",
    "vehicle.gvm_kg": typed.gvm_kg,
    "vehicle.dangerous_goods": typed.dangerous_goods ?? "",
    "vehicle.guards_originally_fitted": typed.guards_originally_fitted ?? "",
    "vehicle.self_levelling_suspension": typed.self_levelling_suspension ? "yes" : "",
  };
}

async function startingFields(entries) {
  const host = valuesIn(form.querySelectorAll("input[data-host]"));
  const job = await store.jobOf(user, thisJob());
  const latest = (role) => entries.findLast((entry) => entry.path.endsWith(`/layout/${role}/`));
  const isSaved = job.walk?.find((page) => page.path === location.pathname).isSaved;
  const source = latest(host.role) ?? (isSaved ? null : latest(STARTS_FROM[host.role]));
  const old = host.role !== "before" && latest("before");
  if (!job.pages) Object.assign(host, vehicleFields(job.vehicle, (await store.jobOf(user, store.BLANK_JOB)).kinds));
  else if (!source && !old) return null;
  const typedIn = (entry) => {
    const { action, screen, todo, kept, before, ...typed } = fieldsOf(entry);
    return typed;
  };
  if (old) host.before = JSON.stringify({ ...typedIn(old), ...host, before: "" });
  return { ...(source ? typedIn(source) : JSON.parse(form.dataset.served)), ...host, screen: "" };
}

// For a kept page, before its draft is looked at.
export async function startMeasuring(entries) {
  const putAway = (why) => {
    form.insertAdjacentElement("beforebegin", element("p", { className: "alert alert-info", role: "status" }, why));
    form.hidden = true;
  };
  if (!isReady()) return putAway(NOT_READY);
  try {
    const fields = await startingFields(entries);
    const area = form.querySelector("[data-guided]");
    const width = String(area.clientWidth);
    const answer = await askEngine(fields ? "guide" : "start", { ...fields, width });
    if (fields) {
      area.innerHTML = answer.html;
      const host = valuesIn(area.querySelectorAll("input[data-host]"));
      const typed = Object.entries(answer.fields).filter(([name]) => !(name in host));
      form.dataset.served = form.elements.kept.value = JSON.stringify(Object.fromEntries(typed));
    }
  } catch (error) {
    putAway("The checks would not start, and what you measured is kept. Reload, or make the phone ready again when there is a signal.");
    return console.error(error);
  }
  const asBuilt = form.elements.role.value === "as_built" && "Measure the finished vehicle, and correct each figure that differs. ";
  const checked = "Checked on this phone. The server will check it again.";
  form.insertAdjacentElement("beforebegin", element("p", { className: "hint mb-0" }, asBuilt, checked));
}
