// Keeps what is typed into each form[data-draft] in this browser until the server has saved it.
//
//   data-draft="name"         tells apart forms that post to one address
//   data-draft-skip           on a field or its container: never kept (nor are passwords and files)
//   data-draft-keep           on a hidden field: kept, unlike other hidden fields
//   data-draft-rebuild="URL"  for a form whose fields come and go: renders it again from a draft
//
// The server reports on a sent draft in a cookie; see config/middleware/drafts.py.
(() => {
  "use strict";

  const PREFIX = "tailshaft-draft-1:";
  const KEEP_MS = 14 * 24 * 3600 * 1000;
  const NEVER = new Set(["password", "file", "submit", "button", "reset", "image"]);
  const SECRET = /password|one-time-code/;

  // By key: the draft's id, the values as the server holds them, and whether it may be written.
  const watched = new Map();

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
  const draftForms = () => [...document.querySelectorAll("form[data-draft]")];

  function read(key) {
    const draft = attempt(() => JSON.parse(localStorage.getItem(key)));
    return draft?.values && draft.base && Date.now() - draft.time < KEEP_MS ? draft : null;
  }

  function keyOf(form) {
    const path = new URL(form.getAttribute("action") || "", location.href).pathname;
    return `${PREFIX}${document.body.dataset.user || ""}:${path}:${form.dataset.draft}`;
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
      const draft = { id: state.id, time: Date.now(), base: state.base, values };
      attempt(() => localStorage.setItem(key, JSON.stringify(draft)));
    }
  }

  // Returns the fields that changed.
  function fill(form, values) {
    const remaining = structuredClone(values);
    return fieldsOf(form).filter((field) => {
      const wanted = remaining[field.name];
      if (!wanted) return false;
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
    const files = form.querySelector("input[type=file]") ? " Files need choosing again." : "";
    notify(form, `Your unsaved changes from ${when(draft)} are back.${files}`, {
      "Discard them": () => {
        state.paused = true;
        forget(keyOf(form));
        location.reload();
      },
    });
  }

  // Leaves the stored draft alone until the user decides, or types something newer.
  function offer(form, draft, reason) {
    const key = keyOf(form);
    const current = () => draftForms().find((candidate) => keyOf(candidate) === key);
    watched.get(key).paused = true;
    notify(form, `${reason} You typed them on ${when(draft)}.`, {
      "Use my changes": () => restore(current(), draft),
      "Discard them": () => {
        watched.get(key).paused = false;
        save(current());
      },
    });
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

  function notify(form, message, actions) {
    if (form.previousElementSibling?.matches(".draft-notice")) form.previousElementSibling.remove();
    const layout = "d-flex flex-wrap align-items-center gap-2 d-print-none";
    const notice = element("div", `draft-notice alert alert-info ${layout}`);
    notice.setAttribute("role", "status");
    notice.append(element("span", "me-auto", message));
    for (const [label, action] of Object.entries(actions)) {
      const button = element("button", "btn btn-outline-dark", label);
      button.type = "button";
      button.addEventListener("click", () => {
        notice.remove();
        action();
      });
      notice.append(button);
    }
    form.before(notice);
  }

  function newId() {
    const bytes = crypto.getRandomValues(new Uint8Array(8));
    return [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  }

  function watch(form, reports) {
    const key = keyOf(form);
    const draft = read(key);
    const served = valuesOf(form, servedIn);
    const state = { id: draft?.id ?? newId(), base: served, paused: false };
    watched.set(key, state);
    if (!draft) return;
    if (reports.get(draft.id) === "shown") {
      // The server sent the form back unsaved, most likely with something to correct.
      state.base = draft.base;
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
    for (const key of attempt(() => Object.keys(localStorage)) ?? []) {
      if (!key.startsWith(PREFIX)) continue;
      const draft = read(key);
      if (!draft || reports.get(draft.id) === "saved") forget(key);
    }
    return reports;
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

  function start() {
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

  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", start);
  else start();
})();
