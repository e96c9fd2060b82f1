// Signing out clears this person's jobs, unsent work and drafts from the browser, after a warning.

import { ask, counted, csrfToken, user } from "./page.js";
import { inWords } from "./status.js";
import * as store from "./store.js";

const SIGN_OUT = document.querySelector(".account-menu form").action;

async function signOut(form) {
  const unsent = (await store.entriesOf(user).catch(() => [])).filter(store.isUnsent);
  const draftCount = window.tailshaftDrafts.count();
  const atRisk = [
    unsent.length && `${inWords(unsent)} not yet sent`,
    draftCount && `unsaved changes to ${counted(draftCount, "form")}`,
  ].filter(Boolean);
  if (atRisk.length) {
    const question = `Signing out clears this device, which has ${atRisk.join(", and ")}.`;
    if (!(await ask(question, { goOn: "Sign out and lose it", stay: "Stay signed in" }))) return;
  }
  const body = new FormData(form);
  body.set("csrfmiddlewaretoken", csrfToken());
  const response = await fetch(SIGN_OUT, { method: "POST", body, redirect: "manual" }).catch(() => null);
  if (response?.type !== "opaqueredirect") {
    return ask("Signing out needs a signal. You are still signed in, and nothing was cleared.", { stay: "Close" });
  }
  window.tailshaftDrafts.forgetAll();
  await store.forgetUser(user).catch(() => null);
  const next = new URL(body.get("next") ?? "/accounts/sign-in/", location.href);
  location.assign(next.origin === location.origin ? next : "/");
}

addEventListener("submit", (event) => {
  if (new URL(event.target.getAttribute("action") ?? "", location.href).href !== SIGN_OUT) return;
  event.preventDefault();
  signOut(event.target);
});
