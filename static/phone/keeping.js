// Fetches the pages that the phone will need with no signal, while it has one.

import { thisJob, user } from "./page.js";
import * as store from "./store.js";

const MOST_JOBS = 40;
const COMMON_PAGES_LAST_MS = 3600 * 1000;
const PAGE_HEADERS = ["Content-Security-Policy", "X-Frame-Options", "Referrer-Policy"];

export async function startWorker() {
  await navigator.serviceWorker.register("/service-worker.js", { type: "module", updateViaCache: "none" });
}

const fetchPages = (address) => fetch(address, { redirect: "manual" }).catch(() => null);

// False if they could not be had.
export async function keepCommonPages({ evenIfRecent = false } = {}) {
  const { program } = document.body.dataset;
  const held = await store.jobOf(user, store.BLANK_JOB);
  const isRecent = held?.program === program && Date.now() - held.time < COMMON_PAGES_LAST_MS;
  if (isRecent && !evenIfRecent) return true;
  const response = await fetchPages("/phone/pages/");
  if (!response?.ok) return false;
  const headers = Object.fromEntries(PAGE_HEADERS.map((name) => [name, response.headers.get(name)]));
  return keep({ ...(await response.json()), number: store.BLANK_JOB, program, headers });
}

export async function keepJob(number) {
  if (!number || store.isLocal(number)) return;
  const [held, entries] = [await store.jobOf(user, number), await store.entriesOf(user, number)];
  // Waiting forms were made on the pages that are held. Newer ones would hide a clash.
  if (held && entries.some((entry) => store.isForm(entry) && store.isUnsent(entry))) return;
  const response = await fetchPages(`/phone/pages/${number}/?kept=${held?.stamp ?? ""}`);
  if (response?.status === 200) await keep({ ...(await response.json()), number });
  else if ([404, 410].includes(response?.status)) await store.forgetJob(user, number);
  else if (response?.status === 204) await store.amendJob(user, number, { time: Date.now() });
  else return;
  await store.discard(entries.filter((entry) => !store.isUnsent(entry)));
  await forgetOldJobs();
}

// The user may have signed out, or another in, while the pages were on their way.
async function keep({ drawnFor, ...pages }) {
  if (String(drawnFor) !== user || (await store.owner()) !== user) return false;
  await store.putJob({ ...pages, user, time: Date.now() });
  return true;
}

// This job, and any whose pages lack what has been sent since.
export async function keepJobsInHand() {
  const sent = (await store.entriesOf(user)).filter((entry) => !store.isUnsent(entry));
  for (const number of new Set([thisJob(), ...sent.map((entry) => entry.job)])) await keepJob(number);
}

async function forgetOldJobs() {
  const inUse = new Set([store.BLANK_JOB, ...(await store.entriesOf(user)).map((one) => one.job)]);
  const jobs = (await store.jobsOf(user)).sort((a, b) => b.time - a.time);
  for (const isAlias of [true, false]) {
    const alike = jobs.filter((job) => Boolean(job.becomes) === isAlias && !inUse.has(job.number));
    for (const job of alike.slice(MOST_JOBS)) await store.forgetJob(user, job.number);
  }
}
