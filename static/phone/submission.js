// An outbox entry as a request, and what to do once the server has taken it.
// certification/views/phone/submissions.py is the other half.

import { asFile, filesOf, isLocal, renumber, update } from "./store.js";

export const FATE = "Tailshaft-Fate";

export async function requestFor(entry, csrfToken, { hasWaited }) {
  const body = new FormData();
  body.append("csrfmiddlewaretoken", csrfToken);
  for (const [name, value] of entry.fields) body.append(name, value);
  for (const file of await filesOf(entry)) body.append(file.field, asFile(file));
  body.append("whole", "yes");
  const headers = { "Tailshaft-Submission": entry.id, "Tailshaft-Sender": entry.user };
  if (hasWaited) headers["Tailshaft-Waited"] = ["after", ...entry.after].join(" ");
  return { address: entry.path + (entry.search ?? ""), method: "POST", headers, body };
}

export async function arrived(entry, { job, next }) {
  if (isLocal(entry.job)) await renumber(entry.user, entry.job, job);
  await update(entry, { state: "sent", sentAt: Date.now(), next });
}
