// Stands between the pages and the network: shows kept pages when the server cannot be reached,
// and puts a job's form in the outbox before trying to send it.

import * as store from "./store.js";
import { FATE, arrived, requestFor } from "./submission.js";

const PAGE_PATIENCE_MS = 8000;
const FORM_PATIENCE_MS = 15000;
const PHONE_PAGE = "/phone/";
const NEW_JOB = "/jobs/new/";
const ENGINE_FILE = /^\/static\/vendor\/pyodide\/|^\/phone\/rules\.zip$/;
const PROGRAM_CACHE = "tailshaft-program-";
const NO_SIGNAL = "No signal, and this needs one. Go back: what you typed is kept.";

let isShowingKeptPage = false;

export function start({ version, files }) {
  const cacheName = PROGRAM_CACHE + version;
  addEventListener("install", (event) => {
    const fresh = files.map((address) => new Request(address, { cache: "no-cache" }));
    event.waitUntil(caches.open(cacheName).then((cache) => cache.addAll(fresh)).then(skipWaiting));
  });
  addEventListener("activate", (event) => event.waitUntil(takeCharge(cacheName)));
  addEventListener("fetch", (event) => {
    const { request } = event;
    const url = new URL(request.url);
    if (url.origin !== location.origin) return;
    if (request.mode === "navigate") {
      event.respondWith(request.method === "POST" ? submit(request, url) : open(request, url));
    } else if (ENGINE_FILE.test(url.pathname) && request.cache !== "no-store") {
      event.respondWith(cached(url).then((kept) => kept ?? fetch(request)));
    } else if (files.includes(url.pathname)) {
      event.respondWith(programFile(request, url));
    }
  });
}

async function takeCharge(cacheName) {
  for (const name of await caches.keys()) {
    if (name.startsWith(PROGRAM_CACHE) && name !== cacheName) await caches.delete(name);
  }
  await clients.claim();
}

const cached = (url) => caches.match(url.pathname, { ignoreSearch: true, ignoreVary: true });
const goTo = (address) => Response.redirect(new URL(address, location.origin), 303);
const plainPage = (text) =>
  new Response(text, { status: 503, headers: { "Content-Type": "text/plain; charset=utf-8" } });

// A page from the server gets the server's scripts, which may be newer than ours.
async function programFile(request, url) {
  const kept = await cached(url);
  if (kept && isShowingKeptPage) return kept;
  if (!kept) return fetch(request);
  const response = await reach(fetch(request), PAGE_PATIENCE_MS);
  // The signal went after the page came. Its form waits for these, so the rest do not try.
  isShowingKeptPage ||= !response;
  return response ?? kept;
}

// Null if the server does not answer, or only a proxy in front of it does.
async function reach(sending, patienceMs) {
  const gaveUp = new Promise((resolve) => patienceMs && setTimeout(resolve, patienceMs, null));
  const response = await Promise.race([sending.catch(() => null), gaveUp]);
  return response && ![502, 503, 504].includes(response.status) ? response : null;
}

async function open(request, url) {
  // A failing store must never keep anyone from the server.
  const kept = await keptFor(url).catch(() => ({}));
  if (!kept.comesFirst) {
    const isQuick = kept.response || ["/", "/jobs/"].includes(url.pathname);
    const sending = fetch(request);
    const response = await reach(sending, kept.fallback && isQuick ? PAGE_PATIENCE_MS : 0);
    isShowingKeptPage = !response;
    if (response) return response;
    if (!kept.fallback) return sending.catch(() => plainPage(NO_SIGNAL));
  }
  isShowingKeptPage = true;
  return kept.response ?? kept.fallback;
}

async function keptFor({ pathname, search, searchParams }) {
  const user = await store.owner();
  const common = user && (await store.jobOf(user, store.BLANK_JOB));
  if (!common) return {};
  const page = (html) =>
    html &&
    new Response(html, { headers: { "Content-Type": "text/html; charset=utf-8", ...common.headers } });
  const fallback = page(common.pages[PHONE_PAGE]);
  // These ask for something that only the server has.
  if (["copy", "vehicle", "revision", "download"].some((name) => searchParams.has(name))) {
    return { fallback };
  }
  const number = store.jobIn(pathname);
  if (!number) return { fallback, response: page(common.pages[pathname]) };
  const job = await store.jobOf(user, number);
  if (job?.becomes) {
    return { comesFirst: true, response: goTo(store.onJob(pathname, job.becomes) + search) };
  }
  if (!job) return { fallback, comesFirst: store.isLocal(number) };

  const forms = (await store.entriesOf(user, number)).filter(store.isForm);
  const { pages, walk } = store.pagesOf(job, common);
  const response = pathname === `/jobs/${number}/` ? goTo(nextPage(walk, forms)) : page(pages[pathname]);
  // Until the outbox is through, the server's page would lack what was just done.
  const isAhead = forms.find(store.isUnsent)?.state === "waiting";
  return { fallback, response, comesFirst: store.isLocal(number) || Boolean(response && isAhead) };
}

function nextPage(walk, forms) {
  const isDone = (page) => page.isPast || forms.some((one) => one.path === page.path && !one.stays);
  return firstNeeded(walk, walk.findLastIndex(isDone) + 1);
}

const firstNeeded = (walk, from) => (walk.slice(from).find((page) => !page.isOptional) ?? walk.at(-1)).path;

async function submit(request, url) {
  let entry;
  let csrfToken;
  try {
    const data = url.pathname.startsWith("/jobs/") && (await request.clone().formData());
    csrfToken = data && data.get("csrfmiddlewaretoken");
    if (data && data.has("outbox")) entry = await enter(data, url);
  } catch {
    // With no room on the phone, the form can still go straight to the server.
  }
  isShowingKeptPage = false;
  if (!entry) return fetch(request).catch(() => plainPage(NO_SIGNAL));
  if (entry.notBefore) {
    const response = await sendNow(entry, csrfToken);
    if (response) return response;
    await store.update(entry, { notBefore: 0 });
  }
  return goTo(`${await pageAfter(entry)}#queued-${entry.draftId}`);
}

// The page describes its form in the field "outbox": see forms.js.
async function enter(data, { pathname, search }) {
  const { isKeptPage, replaces, vehicle, jobTitle, ...about } = JSON.parse(data.get("outbox"));
  const given = [...data].filter(([name]) => !["outbox", "csrfmiddlewaretoken"].includes(name));
  const chosen = given.filter(([, value]) => value instanceof File && value.name);
  const files = await Promise.all(chosen.map(([name, file]) => store.asStored(name, file)));
  const fields = new Map();
  const entry = { ...about, kind: "form", path: pathname, search };

  const all = await store.entriesOf(about.user);
  const old = all.find((one) => one.id === replaces && store.isUnsent(one));
  entry.job = old?.job ?? store.jobIn(pathname) ?? store.newLocalJob();
  // One that may be on its way cannot be taken back, so its successor follows it.
  // An inspection also follows any layout that was made since, as that is what it now describes.
  const isLater = (one) => one.job === entry.job && one.order > old.order && one.path.includes("/layout/");
  const isOvertaken = old && pathname.endsWith("/inspect/") && all.some(isLater);
  if (old && (old.state === "stuck" || !(old.wasTried || isOvertaken))) {
    Object.assign(entry, { order: old.order, wasStuck: old.state === "stuck" });
    entry.after = [...entry.after, ...old.after, old.id];
    if (entry.stays && !old.stays && !entry.wasStuck) fields.set("action", old.action);
  }
  entry.action = fields.get("action") ?? data.get("action");
  entry.fields = given
    .filter(([, value]) => typeof value === "string")
    .map(([name, value]) => [name, fields.get(name) ?? value]);
  if (pathname === NEW_JOB) {
    await store.putJob({ user: entry.user, number: entry.job, title: jobTitle, vehicle, time: Date.now() });
  }

  const others = all.filter((one) => one.job === entry.job && store.isForm(one) && store.isUnsent(one));
  const isNextInLine = others.length === 0 || others[0].state === "stuck";
  if (!isKeptPage && isNextInLine && navigator.onLine) {
    Object.assign(entry, { wasTried: true, notBefore: Date.now() + FORM_PATIENCE_MS });
  }
  const added = await store.add(entry, files);
  // The user has put the job right by hand: that is no clash with what waits behind.
  for (const other of others) await store.update(other, { after: [...other.after, added.id] });
  return added;
}

// The server's own answer, so that with a signal a form behaves as it does anywhere.
async function sendNow(entry, csrfToken) {
  const { address, ...request } = await requestFor(entry, csrfToken, { hasWaited: false });
  const response = await reach(fetch(address, { ...request, redirect: "manual" }), FORM_PATIENCE_MS);
  const fate = response?.headers.get(FATE);
  if (fate === "done") {
    const answer = await response.json().catch(() => null);
    if (!answer) return null;
    await arrived(entry, answer);
    const held = await store.entriesOf(entry.user, answer.job);
    for (const other of held.filter((one) => one.state === "stuck" && store.isForm(one))) {
      await store.update(other, { state: "waiting" });
    }
    return goTo(answer.next);
  }
  if (fate !== "refused" && fate !== "clash") return null;
  if (entry.wasStuck) {
    await store.update(entry, { state: "stuck", notBefore: 0, reason: "It was not accepted." });
  } else {
    // The page now shows it, with what is wrong, and keeps it as a draft.
    await store.discard([entry]);
    if (store.isLocal(entry.job)) await store.forgetJob(entry.user, entry.job);
  }
  return response;
}

async function pageAfter({ user, job: number, path, stays }) {
  const [job, common] = [await store.jobOf(user, number), await store.jobOf(user, store.BLANK_JOB)];
  if (!job || !common) return PHONE_PAGE;
  const { walk } = store.pagesOf(job, common);
  const at = walk.findIndex((page) => page.path === path);
  if (at < 0) return `/jobs/${number}/`;
  // Another address than the form's own, or the browser would only scroll.
  if (stays || at === walk.length - 1) return `${path}?kept=${Date.now()}`;
  return firstNeeded(walk, at + 1);
}
