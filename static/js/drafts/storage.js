// Drafts in the browser's storage, each under its user, its form's address and its name.

const PREFIX = "tailshaft-draft-1:";
const KEEP_MS = 14 * 24 * 3600 * 1000;

// Storage can be switched off or full. The form must work all the same.
function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

export const forget = (key) => attempt(() => localStorage.removeItem(key));
export const write = (key, draft) => attempt(() => localStorage.setItem(key, JSON.stringify(draft)));
export const ownPrefix = () => `${PREFIX}${document.body.dataset.user || ""}:`;
export const storedKeys = (start) => (attempt(() => Object.keys(localStorage)) ?? []).filter((key) => key.startsWith(start));

export function read(key) {
  const draft = attempt(() => JSON.parse(localStorage.getItem(key)));
  return draft?.values && draft.base && Date.now() - draft.time < KEEP_MS ? draft : null;
}

function addressPrefix(form) {
  const path = new URL(form.getAttribute("action") || "", location.href).pathname;
  return `${ownPrefix()}${path}:`;
}

export const keyOf = (form) => addressPrefix(form) + form.dataset.draft;

// The draft of another form at this address, which the server has just drawn again as this one.
export const forerunnerOf = (form, reports) =>
  storedKeys(addressPrefix(form)).find((key) => key !== keyOf(form) && reports.get(read(key)?.id) === "shown");

export function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(8));
  return [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

// What the server said of each sent draft, by id; drops those that are saved or too old.
export function takeReports() {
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
