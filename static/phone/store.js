// What the phone holds, in IndexedDB, for pages and the service worker alike.
//
//   outbox  an entry for each form, photo or removal, in the order in which they were made
//   files   an entry's bytes, by its id
//   jobs    the kept pages of each job, by user and job number
//   state   "owner": whose pages are shown with no signal
//
// An entry is "waiting", "stuck" (the server wants the user to look at it) or "sent". A sent one
// stays until the job's pages are fetched again, as the kept ones do not show it.

import { openDB } from "../vendor/idb/idb.js";

// The server draws a new job's pages under this number. Those below it, down to FIRST_LOCAL_JOB,
// are the phone's own for jobs that the server has yet to number.
export const BLANK_JOB = 999999999;
const FIRST_LOCAL_JOB = 900000000;
// What cannot be had again must reach the disk before the page says that it is kept.
const DURABLY = { durability: "strict" };

let opened;
export const database = () =>
  (opened ??= openDB("tailshaft", 1, {
    upgrade(created) {
      created.createObjectStore("outbox", { keyPath: "order", autoIncrement: true });
      created.createObjectStore("files");
      created.createObjectStore("jobs", { keyPath: ["user", "number"] });
      created.createObjectStore("state");
    },
  }));

const random = (count) => [...crypto.getRandomValues(new Uint32Array(count))];
export const newId = () => random(4).map((part) => part.toString(16).padStart(8, "0")).join("");
export const newLocalJob = () => FIRST_LOCAL_JOB + (random(1)[0] % (BLANK_JOB - FIRST_LOCAL_JOB));
export const isLocal = (number) => number >= FIRST_LOCAL_JOB;
export const jobIn = (path) => Number(/^\/jobs\/(\d+)\//.exec(path)?.[1]) || null;
export const onJob = (path, number) => path.replace(/^\/jobs\/\d+\//, `/jobs/${number}/`);
export const isUnsent = (entry) => entry.state !== "sent";
export const isForm = (entry) => entry.kind === "form";

export async function entriesOf(user, job) {
  const all = await (await database()).getAll("outbox");
  return all.filter((entry) => entry.user === user && (job === undefined || entry.job === job));
}

export const filesOf = async (entry) => (await (await database()).get("files", entry.id)) ?? [];
export const jobOf = async (user, number) => (await database()).get("jobs", [user, number]);
export const putJob = async (job) => (await database()).put("jobs", job);
export const forgetJob = async (user, number) => (await database()).delete("jobs", [user, number]);
export const jobsOf = async (user) =>
  (await database()).getAll("jobs", IDBKeyRange.bound([user, 0], [user, Infinity]));

export async function amendJob(user, number, changes) {
  const change = (await database()).transaction("jobs", "readwrite");
  const held = await change.store.get([user, number]);
  if (held) change.store.put({ ...held, ...changes });
  await change.done;
}

// A job's pages and the walk through them: its own, or else the blank ones under its number.
export function pagesOf(job, common) {
  if (job.pages) return job;
  const isWithin = job.vehicle.within_manufacturer_specification === "yes";
  const blank = isWithin ? common.withinSpecification : common.calculated;
  return JSON.parse(JSON.stringify(blank).replaceAll(BLANK_JOB, job.number));
}

export const owner = async () => (await database()).get("state", "owner");

// Bytes rather than Blobs, which Safari has been known to lose.
export const asStored = async (field, file) => ({
  field,
  name: file.name,
  type: file.type,
  bytes: await file.arrayBuffer(),
});
export const asFile = ({ bytes, name, type }) => new File([bytes], name, { type });

// An entry with an `order` takes the place of the one that has it.
export async function add(given, files = []) {
  const change = (await database()).transaction(["outbox", "files", "jobs"], "readwrite", DURABLY);
  const entry = { id: newId(), time: Date.now(), state: "waiting", after: [], ...given };
  const becomes = (await change.objectStore("jobs").get([entry.user, entry.job]))?.becomes;
  if (becomes) Object.assign(entry, { job: becomes, path: onJob(entry.path, becomes) });
  const replaced = entry.order && (await change.objectStore("outbox").get(entry.order));
  if (replaced) change.objectStore("files").delete(replaced.id);
  if (files.length) change.objectStore("files").put(files, entry.id);
  [entry.order] = await Promise.all([change.objectStore("outbox").put(entry), change.done]);
  return entry;
}

// False if the entry has meanwhile been replaced or discarded.
export async function update(entry, changes) {
  const change = (await database()).transaction(["outbox", "files"], "readwrite");
  const held = await change.objectStore("outbox").get(entry.order);
  if (held?.id !== entry.id) return false;
  change.objectStore("outbox").put({ ...held, ...changes });
  if (changes.state === "sent") change.objectStore("files").delete(entry.id);
  await change.done;
  return true;
}

export async function discard(entries) {
  const change = (await database()).transaction(["outbox", "files"], "readwrite");
  for (const entry of entries) {
    change.objectStore("outbox").delete(entry.order);
    change.objectStore("files").delete(entry.id);
  }
  await change.done;
}

// The server has started the job: all that waits for it now goes to its real number.
export async function renumber(user, local, number) {
  const change = (await database()).transaction(["outbox", "jobs"], "readwrite");
  const [outbox, jobs] = [change.objectStore("outbox"), change.objectStore("jobs")];
  const job = await jobs.get([user, local]);
  if (!(await jobs.get([user, number]))) jobs.put({ ...job, user, number });
  jobs.put({ user, number: local, becomes: number, time: Date.now() });
  for (const entry of await outbox.getAll()) {
    if (entry.user !== user || entry.job !== local) continue;
    outbox.put({ ...entry, job: number, path: onJob(entry.path, number) });
  }
  await change.done;
}

// Another person's pages go. Their unsent work stays, unseen, for when they sign in again.
export async function takeOver(user) {
  const held = await database();
  if ((await owner()) === user) return;
  await held.put("state", user, "owner");
  for (const job of await held.getAll("jobs")) {
    if (job.user !== user && job.pages) await forgetJob(job.user, job.number);
  }
}

export async function forgetUser(user) {
  await discard(await entriesOf(user));
  for (const job of await jobsOf(user)) await forgetJob(user, job.number);
  await (await database()).delete("state", "owner");
}
