// The page "This phone": what waits to be sent, the jobs that are kept, and making it ready.

import { askEngine, checkItIsThere, download, hasOlderRules, isReady } from "./engine.js";
import { keepCommonPages, startWorker } from "./keeping.js";
import { figuresOf } from "./measuring.js";
import { ask, button, element, hasWorker, isKeptPage, remember, user } from "./page.js";
import { changed, outbox, send, tryAgain } from "./sending.js";
import * as store from "./store.js";

const part = (id, selector) => document.querySelector(`#${id} ${selector}`);
const isNewJob = (entry) => entry.path === "/jobs/new/";

async function discard(entry, all) {
  const lost = isNewJob(entry) ? all.filter((one) => one.job === entry.job) : [entry];
  const what = isNewJob(entry) ? "this job, and all that was recorded for it" : `“${entry.title}”`;
  if (!(await ask(`Discard ${what}? It cannot be brought back.`, { goOn: "Discard", stay: "Keep it" }))) return;
  await store.discard(lost);
  if (isNewJob(entry)) await store.forgetJob(user, entry.job);
  changed();
  send();
}

async function saveCopy(entry) {
  for (const file of (await store.filesOf(entry)).map(store.asFile)) {
    element("a", { href: URL.createObjectURL(file), download: file.name }).click();
  }
}

async function rowFor(entry, all) {
  const isStuck = entry.state === "stuck";
  const isLayout = entry.path.includes("/layout/");
  const actions = [];
  if (store.isForm(entry) && (isStuck || !(isNewJob(entry) && entry.wasTried))) {
    const whichForm = isLayout && (entry.values.kept ? "?guided" : "?full");
    const href = entry.path + (isNewJob(entry) ? `?unsent=${entry.job}` : whichForm || "");
    const className = `btn btn-sm btn-${isStuck ? "primary" : "link"}`;
    actions.push(element("a", { href, className }, entry.isClash && isStuck ? "Compare" : "Open"));
  }
  if (isStuck && entry.kind === "file") actions.push(button("Save a copy", "link btn-sm", () => saveCopy(entry)));
  actions.push(button("Discard", "link btn-sm", () => discard(entry, all)));
  const row = element("div", {}, element("span", { className: "me-auto" }, entry.title), element("span", {}, ...actions));
  if (!isStuck) return element("li", {}, row);
  const shown = isLayout ? await figuresOf(Object.fromEntries(entry.fields)) : (entry.shown ?? []);
  const mayBeEarly = store.isForm(entry) && !entry.isClash && !isNewJob(entry);
  const typed = shown.flatMap(([label, text]) => [element("dt", {}, label), element("dd", {}, text)]);
  return element(
    "li",
    {},
    row,
    element("p", { className: "alert alert-warning prose" }, entry.reason),
    mayBeEarly && element("p", {}, element("a", { href: `/jobs/${entry.job}/` }, "See whether an earlier step is unfinished")),
    typed.length && element("details", { className: "fold" }, element("summary", {}, "What you recorded"), element("dl", { className: "facts" }, ...typed)),
  );
}

let listed;

async function showLists() {
  const unsent = (await store.entriesOf(user)).filter(store.isUnsent);
  const jobs = (await store.jobsOf(user)).filter((job) => job.title).sort((a, b) => b.time - a.time);
  const titleOf = (number) => jobs.find((job) => job.number === number)?.title ?? `Job ${number}`;
  // Drawing it again would close what the user is reading.
  const now = JSON.stringify([unsent.map(({ id, state, job, wasTried }) => [id, state, job, wasTried]), jobs.map((job) => job.title)]);
  if (now === listed) return;
  listed = now;

  const rows = await Promise.all(unsent.map((entry) => rowFor(entry, unsent)));
  if (now !== listed) return;
  const groups = [...new Set(unsent.map((entry) => entry.job))].flatMap((job) => [
    element("h3", {}, element("a", { href: `/jobs/${job}/` }, titleOf(job))),
    element("ul", { className: "rows" }, ...rows.filter((_, at) => unsent[at].job === job)),
  ]);
  part("waiting", "[data-list]").replaceChildren(...groups);
  document.getElementById("waiting").hidden = !unsent.length;
  const links = jobs.map((job) => element("li", {}, element("a", { href: `/jobs/${job.number}/` }, element("strong", {}, job.title))));
  part("kept", "[data-list]").replaceChildren(...links);
  document.getElementById("kept").hidden = !jobs.length;
}

function showReadiness() {
  let state = isReady() ? "ready" : "new";
  if (hasOlderRules()) state = "older";
  if (!("serviceWorker" in navigator)) state = isSecureContext ? "unable" : "insecure";
  for (const each of document.querySelectorAll("[data-when]")) each.hidden = each.dataset.when !== state;
  document.getElementById("install").hidden = !isSecureContext || matchMedia("(display-mode: standalone)").matches;
}

async function makeReady({ currentTarget: pressed }) {
  const [progress, failure] = [part("readiness", "progress"), part("readiness", "[data-failure]")];
  const files = JSON.parse(document.getElementById("downloads").textContent);
  progress.max = files.reduce((bytes, file) => bytes + file.size_bytes, 0);
  [pressed.disabled, progress.hidden, failure.hidden] = [true, false, true];
  try {
    await startWorker();
    if (!(await keepCommonPages({ evenIfRecent: true }))) throw new Error("It needs a signal.");
    await download(files, (bytes) => (progress.value = bytes));
    progress.removeAttribute("value");
    if (!hasWorker()) await new Promise((resolve) => navigator.serviceWorker.addEventListener("controllerchange", resolve));
    // Better to learn here than under the truck that this browser cannot run it.
    await askEngine("start", null).catch((error) => {
      remember("engine", null);
      throw error;
    });
    await navigator.storage.persist?.();
  } catch (error) {
    failure.textContent = `The phone is not ready. ${error.message}`;
    failure.hidden = false;
  }
  [pressed.disabled, progress.hidden] = [false, true];
  showReadiness();
  changed();
}

addEventListener("beforeinstallprompt", (offer) => {
  Object.assign(part("install", "button"), { hidden: false, onclick: () => offer.prompt() });
});
for (const each of document.querySelectorAll("[data-make-ready]")) each.addEventListener("click", makeReady);
part("waiting", "[data-send]").addEventListener("click", async () => {
  await tryAgain((await store.entriesOf(user)).filter((entry) => entry.state === "stuck"));
});
document.getElementById("not-kept").hidden = !isKeptPage || ["/", "/phone/", "/jobs/"].includes(location.pathname);
outbox.addEventListener("change", showLists);
if ("caches" in window) await checkItIsThere();
showReadiness();
showLists();
