// Keeps what is typed into each form[data-draft] in this browser until the server has saved it.
//
//   data-draft="name"         tells apart forms that post to one address
//   data-draft-skip           on a field or its container: never kept (nor are passwords and files)
//   data-draft-keep           on a hidden field: kept, unlike other hidden fields
//   data-draft-rebuild="URL"  for a form whose fields come and go: renders it again from a draft
//
// The server reports on a sent draft in a cookie; see config/middleware/drafts.py. A form that is
// submitted with no signal passes to the phone's outbox (static/phone), which uses `tailshaftDrafts`.
(() => {
  "use strict";

  const PREFIX = "tailshaft-draft-1:";
  const KEEP_MS = 14 * 24 * 3600 * 1000;
  const MOST_REFUSALS = 3;
  const NEVER = new Set(["password", "file", "submit", "button", "reset", "image"]);
  const SECRET = /password|one-time-code/;

  // By key: the draft's id, the values as the server holds them, and whether it may be written.
  const watched = new Map();
  // By key: what the outbox could not deliver, which is offered as a draft would be.
  const suggested = new Map();

  // Storage can be switched off or full. The form must work all the same.
  function attempt(action) {
    try {
      return action();
    } catch {
      return null;
    }
  }

  const forget = (key) => attempt(() => localStorage.removeItem(key));
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
  const isTick = (field) => field.type === "checkbox" || field.type === "radio";
  const ownPrefix = () => `${PREFIX}${document.body.dataset.user || ""}:`;
  const storedKeys = (start) => (attempt(() => Object.keys(localStorage)) ?? []).filter((key) => key.startsWith(start));
  const wasTypedEarly = (field) => window.tailshaftOpening?.wasTyped(field);
  const draftForms = () => [...document.querySelectorAll("form[data-draft]")];

  function read(key) {
    const draft = attempt(() => JSON.parse(localStorage.getItem(key)));
    return draft?.values && draft.base && Date.now() - draft.time < KEEP_MS ? draft : null;
  }

  function keyOf(form) {
    const path = new URL(form.getAttribute("action") || "", location.href).pathname;
    return `${ownPrefix()}${path}:${form.dataset.draft}`;
  }

  function fieldsOf(form) {
    return [...form.elements].filter(
      (field) =>
        field.name &&
        field.matches("input, select, textarea") &&
        !NEVER.has(field.type) &&
        !SECRET.test(field.getAttribute("autocomplete") || "") &&
        !field.closest("[data-draft-skip]") &&
        (field.type !== "hidden" || "draftKeep" in field.dataset),
    );
  }

  function typedIn(field) {
    if (field.options) return [...field.selectedOptions].map((option) => option.value);
    return isTick(field) && !field.checked ? [] : [field.value];
  }

  // What the server sent, whatever the browser has filled in since.
  function servedIn(field) {
    if (isTick(field)) return field.defaultChecked ? [field.value] : [];
    if (!field.options) return [field.defaultValue];
    const options = [...field.options];
    const chosen = options.filter((option) => option.defaultSelected);
    const shown = chosen.length || field.multiple ? chosen : options.slice(0, 1);
    return shown.map((option) => option.value);
  }

  // Each field's name with the list of its values.
  function valuesOf(form, valuesIn = typedIn) {
    const values = {};
    for (const field of fieldsOf(form)) (values[field.name] ??= []).push(...valuesIn(field));
    return values;
  }

  function save(form) {
    const key = keyOf(form);
    const state = watched.get(key);
    if (!state || state.paused) return;
    const values = valuesOf(form);
    if (same(values, state.base)) {
      forget(key);
    } else {
      const draft = { id: state.id, time: Date.now(), refusals: state.refusals, base: state.base, values };
      attempt(() => localStorage.setItem(key, JSON.stringify(draft)));
    }
  }

  // Returns the fields that changed.
  function fill(form, values) {
    const remaining = structuredClone(values);
    return fieldsOf(form).filter((field) => {
      const wanted = remaining[field.name];
      if (!wanted || wasTypedEarly(field)) return false;
      const before = typedIn(field);
      if (isTick(field)) field.checked = wanted.includes(field.value);
      else if (!field.options) field.value = wanted.shift() ?? "";
      else for (const option of field.options) option.selected = wanted.includes(option.value);
      return !same(before, typedIn(field));
    });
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
    form.replaceWith(rebuilt);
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

  async function restore(form, draft) {
    const state = watched.get(keyOf(form));
    state.paused = true;
    if (needsRebuilding(form, draft.values)) {
      try {
        form = await rebuild(form, draft.values);
      } catch {
        offer(form, draft, "Your unsaved changes could not be brought back just now.");
        return;
      }
    }
    for (const field of fill(form, draft.values)) {
      field.closest("details")?.setAttribute("open", "");
      field.dispatchEvent(new Event("input", { bubbles: true }));
      field.dispatchEvent(new Event("change", { bubbles: true }));
    }
    state.paused = false;
    save(form);
    form.dispatchEvent(new Event("draft:restored", { bubbles: true }));
    // A job's photos are sent as they are chosen, and the outbox keeps a form's files.
    const areKept = state.onDiscard || form.querySelector("[data-photos]:not([data-photos=''])");
    const files = form.querySelector("input[type=file]") && !areKept ? " Files need choosing again." : "";
    notify(form, `Your unsaved changes from ${when(draft)} are back.${files}`, {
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

  const tidy = (text) => text?.replace("*", "").trim().replace(/\s+/g, " ");

  // A field's label and values, in the words of the page.
  function inWords(form, name, values = []) {
    const fields = fieldsOf(form).filter((field) => field.name === name);
    const [first] = fields;
    const isGroup = first && isTick(first) && (first.type === "radio" || fields.length > 1);
    const label = isGroup ? first.closest("fieldset")?.querySelector("legend") : first?.labels?.[0];
    const wordsFor = (value) => {
      if (isGroup) return fields.find((field) => field.value === value)?.labels[0]?.textContent;
      if (first?.options) return [...first.options].find((option) => option.value === value)?.text;
      return first && isTick(first) ? "Ticked" : null;
    };
    const text = values.map((value) => tidy(wordsFor(value)) ?? value).join(", ");
    return [first?.ariaLabel ?? tidy(label?.textContent) ?? name, text];
  }

  const namesShown = (form) => [...new Set(fieldsOf(form).filter((field) => field.type !== "hidden").map((field) => field.name))];

  function sideBySide(form, mine) {
    const served = valuesOf(form, servedIn);
    return namesShown(form).map((name) => [...inWords(form, name, served[name]), inWords(form, name, mine[name])[1]]);
  }

  function differences(rows) {
    const table = element("table", "differences");
    const addRow = (section, tags, texts) =>
      section.insertRow().append(...texts.map((text, at) => element(tags[at], "", text || "Blank")));
    addRow(table.createTHead(), ["th", "th", "th"], ["Field", "Saved now", "Yours"]);
    const body = table.createTBody();
    for (const [label, theirs, own] of rows) {
      if (theirs !== own) addRow(body, ["th", "td", "td"], [label, theirs, own]);
    }
    return body.rows.length ? table : "";
  }

  function when(draft) {
    const time = new Date(draft.time);
    const month = time.toLocaleString("en-US", { month: "short" });
    const clock = time.toLocaleString("en-AU", { timeStyle: "short" });
    return `${time.getDate()} ${month} ${time.getFullYear()} at ${clock}`;
  }

  function element(tag, className, text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  }

  function notify(form, message, actions, detail = "") {
    if (form.previousElementSibling?.matches(".draft-notice")) form.previousElementSibling.remove();
    const layout = "d-flex flex-wrap align-items-center gap-2 d-print-none";
    const notice = element("div", `draft-notice alert alert-info ${layout}`);
    notice.setAttribute("role", "status");
    notice.append(element("span", "me-auto", message), detail);
    for (const [label, action] of Object.entries(actions)) {
      const button = element("button", "btn btn-outline-dark", label);
      button.type = "button";
      button.addEventListener("click", () => {
        notice.remove();
        action();
      });
      notice.append(button);
    }
    // Not `form.before`: a field of that name would stand in its place.
    form.insertAdjacentElement("beforebegin", notice);
  }

  function newId() {
    const bytes = crypto.getRandomValues(new Uint8Array(8));
    return [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  }

  function watch(form, reports) {
    const key = keyOf(form);
    // On Back, the browser would put its own older memory of the fields over the draft.
    form.setAttribute("autocomplete", "off");
    const { unsent, onDiscard } = suggested.get(key) ?? {};
    const draft = read(key) ?? unsent;
    const served = valuesOf(form, servedIn);
    const state = { id: draft?.id ?? newId(), refusals: draft?.refusals ?? [], base: served, paused: false, onDiscard };
    watched.set(key, state);
    if (!draft) return save(form);
    const isEarlierRefusal = state.refusals.some((values) => same(values, served));
    if (isEarlierRefusal && !same(draft.values, served)) {
      // Back or Reload has brought a page that is older than the draft.
      state.base = draft.base;
      restore(form, draft);
    } else if (reports.get(draft.id) === "shown") {
      // The server sent the form back unsaved, most likely with something to correct.
      Object.assign(state, { base: draft.base, refusals: [...state.refusals, served].slice(-MOST_REFUSALS) });
      save(form);
    } else if (same(draft.values, served)) {
      forget(key);
    } else if (same(draft.base, served)) {
      restore(form, draft);
    } else {
      // Filling it in unasked could silently undo a colleague's work.
      offer(form, draft, "You have unsaved changes, but this form has changed since.");
    }
  }

  // What the server said of each sent draft, by id; drops those that are saved or too old.
  function takeReports() {
    const reports = new Map();
    for (const [, id, fate] of document.cookie.matchAll(/draft-([0-9a-f]{16})=(\w+)/g)) {
      reports.set(id, fate);
      document.cookie = `draft-${id}=; max-age=0; path=/`;
    }
    for (const key of storedKeys(PREFIX)) {
      const draft = read(key);
      if (!draft || reports.get(draft.id) === "saved") forget(key);
    }
    return reports;
  }

  // The outbox has this draft now. It goes at once, as the page may be left before it has opened.
  const queuedId = /^#queued-(\w+)$/.exec(location.hash)?.[1];
  if (queuedId) {
    history.replaceState(null, "", location.pathname);
    storedKeys(PREFIX).filter((key) => read(key)?.id === queuedId).forEach(forget);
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

  function start() {
    if (isStarted) return;
    isStarted = true;
    const reports = takeReports();
    for (const form of draftForms()) watch(form, reports);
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
        attempt(() => localStorage.setItem(key.replace(from, to), localStorage.getItem(key)));
        forget(key);
      }
      for (const [key, state] of [...watched]) watched.set(key.replace(from, to), state);
    },
  };

  // With a service worker there may be an outbox, which fills the form first and then starts this.
  const waitsForOutbox = document.body.dataset.user && navigator.serviceWorker?.controller;
  if (!waitsForOutbox) start();
  else document.querySelector("script[src$='phone.js']").addEventListener("error", start);
})();
