// What the designer's modules share: the form, and sending it.

const PATIENCE_MS = 30000;

export const designer = () => document.getElementById("designer");

export const drawingWidth = () => designer().querySelector("[data-region=drawing]").clientWidth;

// The findings' folds as last seen. A half-typed figure takes them off the page for a moment.
const findingFolds = new Map();

function noteFindingFolds() {
  for (const fold of designer().querySelectorAll("[data-region] details[data-fold]")) {
    if (fold.open) findingFolds.set(fold.dataset.fold, "lazy" in fold.dataset);
    else findingFolds.delete(fold.dataset.fold);
  }
}

// Tells the server what is in view, so that it draws nothing else.
export function describeView(data) {
  noteFindingFolds();
  const lazy = [...findingFolds].filter(([, isLazy]) => isLazy);
  data.set("unfolded", lazy.map(([name]) => name).join(" "));
  data.set("width", drawingWidth());
  data.delete("draft_id");
  return data;
}

// Resolves with the response, or rejects with a sentence for the user.
export async function send(address, body, signal) {
  const signals = [AbortSignal.timeout(PATIENCE_MS), signal].filter(Boolean);
  let response;
  try {
    response = await fetch(address, {
      method: "POST",
      body,
      signal: AbortSignal.any?.(signals) ?? signals.at(-1),
    });
  } catch {
    throw new Error("No connection. What you typed is kept.");
  }
  if (response.status === 429) {
    const seconds = Number(response.headers.get("Retry-After")) || 60;
    const error = new Error(`Too many checks. Wait ${seconds} seconds, or sign in.`);
    throw Object.assign(error, { retryMs: seconds * 1000 });
  }
  if (response.status === 413) throw new Error("That file is too large.");
  if (response.redirected || response.status === 403 || response.status === 404) {
    throw new Error("You may have been signed out. Reload the page: what you typed is kept.");
  }
  if (!response.ok) throw new Error("The server could not answer. What you typed is kept.");
  return response;
}

// The form last used opens again, for as long as its draft is kept.
export function prefer(form) {
  document.cookie = `layout_form=${form}; path=/; samesite=lax; max-age=${14 * 24 * 3600}`;
}

export function say(message) {
  const box = designer().querySelector("[data-message]");
  box.querySelector("p").textContent = message;
  box.classList.add("is-refusal");
  box.hidden = false;
}

// A figure that somebody has typed is theirs, even if it equals the sample.
export function wasTypedIn(field) {
  designer().elements[`${field.name}-sample`]?.remove();
  if (!designer().querySelector("input[name$='-sample']")) {
    designer().querySelector("[data-sample-notice]")?.classList.add("is-done");
  }
  document.dispatchEvent(new Event("draft:changed"));
}

export function reveal(element) {
  if (!element) return;
  for (let part = element; part; part = part.parentElement) {
    if (part.matches("details") && part !== element) part.open = true;
    if (part.matches("[data-show-when]")) part.hidden = false;
  }
  const isPanel = element.matches("section");
  const control = element.matches("fieldset") ? element.querySelector("input") : element;
  control.focus({ preventScroll: true });
  element.scrollIntoView({ block: isPanel ? "start" : "center" });
}

// Runs `replace`, then puts the folds within `area` back as the user had them.
export function keepingFolds(area, replace) {
  const folds = () => [...area.querySelectorAll("details[data-fold]")];
  const was = new Map(folds().map((fold) => [fold.dataset.fold, fold.open]));
  noteFindingFolds();
  replace();
  for (const fold of folds()) {
    fold.open = was.get(fold.dataset.fold) ?? (fold.open || findingFolds.has(fold.dataset.fold));
  }
}

// Runs `change`, then scrolls so that what `find` returns is where it was on the screen.
export function keepingInPlace(find, change) {
  const before = find()?.getBoundingClientRect().top;
  change();
  if (before === undefined || !find()?.checkVisibility()) return;
  scrollBy({ top: find().getBoundingClientRect().top - before, behavior: "instant" });
}

// Goes to the field or panel that the server named. False if there is none.
export function revealNamed(name) {
  const form = designer();
  const sample = () => form.querySelector(".box:has(.note-sample) input");
  const wanted = name === "first-sample" ? sample() : form.querySelector(`[id="id_${name}"], [id="${name}"]`);
  reveal(wanted);
  return Boolean(wanted);
}
