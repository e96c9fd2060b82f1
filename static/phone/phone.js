// Starts the phone's scripts, on every page of someone who is signed in. See docs/phone.md.

import { checkItIsThere, isReady } from "./engine.js";
import { entriesHere, noteUnsent, showEntries, watchForms } from "./forms.js";
import { keepCommonPages, keepJobsInHand, startWorker } from "./keeping.js";
import { markSteps, refreshKeptPage } from "./kept-page.js";
import { answerOnThePhone } from "./measuring.js";
import { isKeptPage, isPhone, thisJob, user } from "./page.js";
import { offerPhotos } from "./photos.js";
import { outbox, send, standing } from "./sending.js";
import "./signing-out.js";
import { sayWhatWasKept, showStatus } from "./status.js";
import * as store from "./store.js";

const opening = window.tailshaftOpening;
let isUntouched = true;
let hasSent = false;
let hasSentThisJob = false;

async function showOutbox() {
  const unsent = (await store.entriesOf(user)).filter(store.isUnsent);
  noteUnsent(unsent);
  showStatus(unsent, hasSent);
}

// A desk has no use for kept pages, unless it has been made ready.
const keepsPages = () => "serviceWorker" in navigator && (isPhone || isReady());

async function afterSending() {
  const isThrough = !(await entriesHere()).some((entry) => entry.state === "waiting");
  if (hasSentThisJob && isThrough && isUntouched) return location.replace(location.pathname);
  if (!standing.sendingId) delete document.body.dataset.sending;
  if (keepsPages() && (hasSent || !isKeptPage)) await keepJobsInHand();
}

// The banner comes first: filling in the form may have to wait for the engine.
async function open() {
  if (!isKeptPage) await store.takeOver(user);
  const entries = await entriesHere();
  await showOutbox();
  sayWhatWasKept(entries);
  try {
    if (isKeptPage) await refreshKeptPage(entries);
    await showEntries(entries);
  } finally {
    watchForms();
  }
  window.tailshaftDrafts.start();
  await offerPhotos(entries);
}

async function start() {
  if (opening) opening.isUnderWay = true;
  try {
    await open();
  } catch (error) {
    window.tailshaftDrafts.start();
    opening?.finish({ hasFailed: true });
    throw error;
  }
  opening?.finish();
  outbox.addEventListener("change", () => {
    // Set until the page has decided to stay: an empty outbox may still be followed by a reload.
    if (standing.sendingId) document.body.dataset.sending = "";
    showOutbox();
  });
  outbox.addEventListener("sent", ({ detail }) => {
    hasSent = true;
    if (isKeptPage) entriesHere().then(markSteps);
    hasSentThisJob ||= store.isForm(detail) && detail.job === thisJob();
  });
  outbox.addEventListener("stuck", ({ detail }) => {
    const isHeldUp = isKeptPage && store.isForm(detail) && detail.job === thisJob();
    if (isHeldUp && isUntouched && detail.path === location.pathname) location.replace(detail.path);
  });
  outbox.addEventListener("settled", afterSending);
  if ("caches" in window) await checkItIsThere();
  await showOutbox();
  document.body.dataset.started = "";
  send();
  if (keepsPages() && !isKeptPage) await Promise.all([startWorker(), keepCommonPages()]);
}

for (const name of ["pointerdown", "keydown", "input"]) {
  addEventListener(name, (event) => (isUntouched &&= !event.isTrusted), true);
}
answerOnThePhone();
// Where the browser will store nothing, the plain forms still work.
start().catch((error) => console.warn("This browser cannot work with no signal.", error));
