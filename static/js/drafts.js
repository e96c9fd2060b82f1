// Keeps what is typed into each form[data-draft] in this browser until the server has saved it.
//
//   data-draft="name"         tells apart forms that post to one address
//   data-draft-skip           on a field or its container: never kept (nor are passwords and files)
//   data-draft-keep           on a hidden field: kept, unlike other hidden fields
//   data-draft-rebuild="URL"  for a form whose fields come and go: renders it again from a draft
//   data-draft-partial        on a form that cannot show all of its fields just now
//
// The server reports on a sent draft in a cookie; see config/middleware/drafts.py. A form that is
// submitted with no signal passes to the phone's outbox (static/phone), which uses `tailshaftDrafts`.

import { offerWhatWasSetAside, setAside } from "./drafts/aside.js";
import { editsIn, fieldsOf, fill, fillAsTyped, inWords, isTick, namesShown, same, servedIn, sideBySide, valuesOf, wasTypedEarly } from "./drafts/fields.js";
import { differences, notify, when } from "./drafts/notices.js";
import { forerunnerOf, forget, keyOf, newId, ownPrefix, read, storedKeys, takeReports, write } from "./drafts/storage.js";

const MOST_REFUSALS = 3;

// By key: the draft's id, the values as the server holds them, and whether it may be written.
const watched = new Map();
// By key: what the outbox could not deliver, which is offered as a draft would be.
const suggested = new Map();

const draftForms = () => [...document.querySelectorAll("form[data-draft]")];

function save(form) {
  const key = keyOf(form);
  const state = watched.get(key);
  if (!state || state.paused || state.isRebuilding) return;
  const values = valuesOf(form);
  if (same(values, state.base)) {
    forget(key);
  } else {
    const draft = { id: state.id, time: Date.now(), refusals: state.refusals, base: state.base, values };
    write(key, draft);
    if (state.forerunner) forget(state.forerunner);
  }
}

async function rebuild(form, values) {
  const body = new URLSearchParams({ draft_restore: "1" });
  for (const field of form.querySelectorAll("input[type=hidden]:not([data-draft-keep])")) {
    body.append(field.name, field.value);
  }
  for (const [name, list] of Object.entries(values)) {
    for (const value of list) body.append(name, value);
  }
  const response = await fetch(form.dataset.draftRebuild, { method: "POST", body });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const rebuilt = page.querySelector("form[data-draft]");
  if (!response.ok || !rebuilt) throw new Error("The form could not be rebuilt.");
  return rebuilt;
}

function needsRebuilding(form, values) {
  if (!form.dataset.draftRebuild) return false;
  const shown = valuesOf(form);
  const structure = fieldsOf(form).filter((field) => field.type === "hidden");
  return (
    !same(Object.keys(shown), Object.keys(values)) ||
    structure.some((field) => !same(shown[field.name], values[field.name]))
  );
}

// What was typed while the draft was on its way outranks it, or is quoted if its field has gone.
function newerTyping(form, rebuilt) {
  const [edits, places] = [form.dataset.draftRebuild ? editsIn(form) : [], valuesOf(rebuilt)];
  const quoted = edits.filter(([name]) => !(name in places)).map((edit) => inWords(form, ...edit).join(": "));
  const remark = quoted.length ? ` They have no place for what you just typed: ${quoted.join("; ")}.` : "";
  return { values: Object.fromEntries(edits), remark };
}

async function restore(form, draft) {
  const state = watched.get(keyOf(form));
  state.paused = true;
  let rebuilt = form;
  if (needsRebuilding(form, draft.values)) {
    state.isRebuilding = true;
    rebuilt = await rebuild(form, draft.values).catch(() => null);
    state.isRebuilding = false;
    if (!rebuilt) return offer(form, draft, "Your unsaved changes could not be brought back just now.");
  }
  const newer = newerTyping(form, rebuilt);
  if (rebuilt !== form) form.replaceWith(rebuilt);
  form = rebuilt;
  fillAsTyped(form, { ...draft.values, ...newer.values });
  state.paused = false;
  save(form);
  form.dispatchEvent(new Event("draft:restored", { bubbles: true }));
  // A job's photos are sent as they are chosen, and the outbox keeps a form's files.
  const areKept = state.onDiscard || form.querySelector("[data-photos]:not([data-photos=''])");
  const files = form.querySelector("input[type=file]") && !areKept ? " Files need choosing again." : "";
  notify(form, `Your unsaved changes from ${when(draft)} are back.${files}${newer.remark}`, {
    "Discard them": async () => {
      state.paused = true;
      forget(keyOf(form));
      await state.onDiscard?.();
      location.reload();
    },
  });
}

// Leaves the stored draft alone until the user decides, or types something newer.
function offer(form, draft, reason) {
  const key = keyOf(form);
  const current = () => draftForms().find((candidate) => keyOf(candidate) === key);
  watched.get(key).paused = true;
  const values = merged(form, draft);
  const actions = {
    "Use my changes": () => restore(current(), { ...draft, values }),
    "Discard them": async () => {
      watched.get(key).paused = false;
      save(current());
      await watched.get(key).onDiscard?.();
    },
  };
  const table = differences(draft.rows ?? sideBySide(form, values));
  notify(form, `${reason} You typed them on ${when(draft)}.`, actions, table);
}

// A field that only the other person changed keeps their value. A layout is one whole, though.
function merged(form, draft) {
  if (form.dataset.draftRebuild || draft.rows) return draft.values;
  const changed = Object.entries(draft.values).filter(([name, mine]) => !same(mine, draft.base[name]));
  return { ...valuesOf(form, servedIn), ...Object.fromEntries(changed) };
}

function watch(form, reports) {
  const key = keyOf(form);
  // On Back, the browser would put its own older memory of the fields over the draft.
  form.setAttribute("autocomplete", "off");
  const { unsent, onDiscard } = suggested.get(key) ?? {};
  const draft = setAside(form, read(key)) ?? unsent;
  offerWhatWasSetAside(form);
  const served = valuesOf(form, servedIn);
  // A forerunner's draft stands until this form has one of its own, or is saved under its id.
  const forerunner = forerunnerOf(form, reports);
  const id = (draft ?? (forerunner && read(forerunner)))?.id ?? newId();
  const state = { id, refusals: draft?.refusals ?? [], base: served, paused: false, onDiscard, forerunner };
  watched.set(key, state);
  if (!draft) return save(form);
  const isEarlierRefusal = state.refusals.some((values) => same(values, served));
  if (isEarlierRefusal && !same(draft.values, served)) {
    // Back or Reload has brought a page that is older than the draft.
    state.base = draft.base;
    return restore(form, draft);
  } else if (reports.get(draft.id) === "shown") {
    // The server sent the form back unsaved, most likely with something to correct.
    Object.assign(state, { base: draft.base, refusals: [...state.refusals, served].slice(-MOST_REFUSALS) });
    save(form);
  } else if (same(draft.values, served)) {
    forget(key);
  } else if (same(draft.base, served)) {
    return restore(form, draft);
  } else {
    // Filling it in unasked could silently undo a colleague's work.
    offer(form, draft, "You have unsaved changes, but this form has changed since.");
  }
}

// The outbox has this draft now. It goes at once, as the page may be left before it has opened.
const queuedId = /^#queued-(\w+)$/.exec(location.hash)?.[1];
if (queuedId) {
  history.replaceState(null, "", location.pathname);
  storedKeys(ownPrefix()).filter((key) => read(key)?.id === queuedId).forEach(forget);
}

function onEdit(event) {
  const form = event.target.form;
  if (!form?.matches("[data-draft]")) return;
  const state = watched.get(keyOf(form));
  if (state && event.isTrusted) state.paused = false;
  save(form);
}

function onSubmit(event) {
  const form = event.target;
  const state = form.matches("[data-draft]") && watched.get(keyOf(form));
  if (!state) return;
  save(form);
  form.querySelector("input[name=draft_id]")?.remove();
  // A button that sends the form elsewhere (to download it, say) does not save it.
  if (event.submitter?.hasAttribute("formaction")) return;
  const marker = { type: "hidden", name: "draft_id", value: state.id };
  form.append(Object.assign(document.createElement("input"), marker));
}

let isStarted = false;
let noteStarted;
// Resolves once each form is watched, and has its draft back or on offer.
const started = new Promise((resolve) => (noteStarted = resolve));

function start() {
  if (isStarted) return;
  isStarted = true;
  const reports = takeReports();
  noteStarted(Promise.allSettled(draftForms().map((form) => watch(form, reports))));
  document.addEventListener("input", onEdit, true);
  document.addEventListener("change", onEdit, true);
  document.addEventListener("submit", onSubmit, true);
  // Fields can be added, removed or filled in by the server, with nothing typed.
  document.addEventListener("draft:changed", () => {
    for (const form of draftForms()) {
      if (watched.has(keyOf(form))) save(form);
      else watch(form, new Map());
    }
  });
}

window.tailshaftDrafts = {
  start,
  started,
  queuedId,
  count: () => storedKeys(ownPrefix()).length,
  forgetAll() {
    for (const state of watched.values()) state.paused = true;
    storedKeys(ownPrefix()).forEach(forget);
  },
  describe(form) {
    const [values, state] = [valuesOf(form), watched.get(keyOf(form))];
    const shown = namesShown(form).map((name) => inWords(form, name, values[name]));
    return { draftId: state?.id, base: state?.base, values, shown: shown.filter(([, text]) => text) };
  },
  // Whether a copy of the form, fresh from the server, still holds what it held.
  isUnchanged(form, base) {
    const served = Object.entries(valuesOf(form, servedIn));
    const isSuggested = (name) => form.querySelector(`[name="${name}"][data-today]`);
    return served.every(([name, values]) => !(name in base) || isSuggested(name) || same(values, base[name]));
  },
  // Shows the values as if the server had sent them.
  serve(form, values) {
    fill(form, values);
    for (const field of fieldsOf(form).filter((each) => !wasTypedEarly(each))) {
      if (isTick(field)) field.defaultChecked = field.checked;
      else if (!field.options) field.defaultValue = field.value;
      else for (const option of field.options) option.defaultSelected = option.selected;
    }
    form.dispatchEvent(new Event("draft:restored", { bubbles: true }));
  },
  suggest(form, { draftId, time, base, values }, { rows, onDiscard }) {
    suggested.set(keyOf(form), { unsent: { id: draftId, time, base, values, rows }, onDiscard });
  },
  move(oldPath, newPath) {
    const [from, to] = [ownPrefix() + oldPath, ownPrefix() + newPath];
    for (const key of storedKeys(from)) {
      write(key.replace(from, to), read(key));
      forget(key);
    }
    for (const [key, state] of [...watched]) watched.set(key.replace(from, to), state);
  },
};

// With a service worker there may be an outbox, which fills the form first and then starts this.
const waitsForOutbox = document.body.dataset.user && navigator.serviceWorker?.controller;
if (!waitsForOutbox) start();
else document.querySelector("script[src$='phone.js']").addEventListener("error", start);
