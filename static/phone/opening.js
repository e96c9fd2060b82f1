// Guards a job's form from its first paint until phone.js has filled it in and is watching it.
// A kept page's form stays out of sight (phone.css). On the server's own page it can be used:
// what is typed outranks what is brought back, and its buttons wait for the outbox and the draft.
(() => {
  "use strict";

  const SAVE_WAITS_MS = 20000;
  const NOT_WHOLE = "This page did not open fully, and may not show what you saved. Reload it before you save.";
  const root = document.documentElement.classList;
  const watching = new AbortController();
  const early = { capture: true, signal: watching.signal };
  const typed = new Set();
  let heldSave;

  function holdSave(event) {
    const { target: form, submitter } = event;
    if (!form.matches("[data-draft]") || submitter?.hasAttribute("formtarget")) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    heldSave = { form, submitter };
    form.ariaBusy = "true";
    setTimeout(finish, SAVE_WAITS_MS);
  }

  async function finish({ hasFailed = false } = {}) {
    if (watching.signal.aborted) return;
    watching.abort();
    window.tailshaftDrafts?.start();
    typed.clear();
    root.remove("is-opening");
    if (hasFailed && "kept" in document.body.dataset) {
      const warning = { className: "alert alert-warning", role: "alert", textContent: NOT_WHOLE };
      document.querySelector("main").prepend(Object.assign(document.createElement("p"), warning));
    }
    if (!heldSave) return;
    await window.tailshaftDrafts?.started;
    heldSave.form.ariaBusy = null;
    // Changes that came back after the tap must be seen before they are saved.
    const notice = document.querySelector(".draft-notice");
    if (notice) notice.scrollIntoView({ block: "center" });
    else heldSave.form.requestSubmit(heldSave.submitter);
  }

  const opening = (window.tailshaftOpening = {
    finish,
    isUnderWay: false,
    wasTyped: (field) => typed.has(field) || [...typed].some((one) => one.type === "radio" && one.name === field.name),
  });
  addEventListener("input", (event) => event.isTrusted && typed.add(event.target), early);
  if (navigator.serviceWorker?.controller) {
    root.add("is-opening");
    addEventListener("submit", holdSave, early);
  }
  // By now phone.js has run, if it ever will.
  addEventListener("DOMContentLoaded", () => opening.isUnderWay || finish({ hasFailed: true }));
})();
