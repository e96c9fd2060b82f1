// Keeps the drawing and the findings in step with the typing, and never shows an old answer
// as if it were current.

import { describeView, designer, drawingWidth, keepingFolds, keepingInPlace, send } from "./form.js";

const PAUSE_MS = 140;
const RETRY_MS = 5000;

let timer;
let pending;
let edits = 0;
let awaitedWidth;

export const editCount = () => edits;

export function cancel() {
  clearTimeout(timer);
  pending?.abort();
  awaitedWidth = undefined;
}

// The layout is no longer the one that the answers on the page were made from.
export function changed() {
  const form = designer();
  edits += 1;
  cancel();
  form.dataset.state = "stale";
  form.querySelector(".outputs").setAttribute("aria-busy", "true");
  form.querySelector("#proposals")?.remove();
  form.querySelector("[data-message]").hidden = true;
  timer = setTimeout(refresh, PAUSE_MS);
}

export function unfolded(fold) {
  if (fold.open && fold.children.length === 1) refresh();
}

const fittedWidth = () => Math.min(Math.max(drawingWidth(), 280), 1200);

export function drawingWidthChanged() {
  // An answer on its way will replace the drawing that is there now.
  const drawn = awaitedWidth ?? Number(region("drawing").querySelector("svg")?.getAttribute("width"));
  const wanted = fittedWidth();
  return !(Math.abs(drawn - wanted) < wanted * 0.06);
}

export async function refresh() {
  cancel();
  const request = (pending = new AbortController());
  awaitedWidth = fittedWidth();
  // Also when nothing is stale, as after a resize: the answer replaces what is there.
  designer().dataset.asking = "";
  try {
    const response = await send(designer().dataset.live, typedFields(), request.signal);
    const answer = await response.json();
    if (!request.signal.aborted) keepingInPlace(fieldInUse, () => show(answer));
  } catch (error) {
    if (request.signal.aborted) return;
    keepingInPlace(fieldInUse, () => withdraw(error.message));
    timer = setTimeout(refresh, error.retryMs ?? RETRY_MS);
  }
}

function typedFields() {
  const form = designer();
  const data = new URLSearchParams();
  for (const field of form.elements) {
    const isUnticked = (field.type === "radio" || field.type === "checkbox") && !field.checked;
    if (!field.name || isUnticked || field.matches("button, [data-live-skip], [data-live-skip] *")) {
      continue;
    }
    // A blank says nothing, unless it is a load condition's name or shows that there is one each.
    if (field.value || /^c\d$|-0$/.test(field.name)) data.append(field.name, field.value);
  }
  return describeView(data);
}

// On a phone the drawing is above the fields, and its height changes with what is typed.
const fieldInUse = () => designer().querySelector(".inputs :focus");

const region = (name) => designer().querySelector(`[data-region=${name}]`);

function show({ notes, regions }) {
  const form = designer();
  for (const [name, html] of Object.entries(regions)) {
    const area = region(name);
    const focused = area.contains(document.activeElement) && document.activeElement.closest("details");
    keepingFolds(area, () => (area.innerHTML = html));
    if (focused) {
      area.querySelector(`[data-fold="${CSS.escape(focused.dataset.fold)}"] > summary`)?.focus({ preventScroll: true });
    }
  }
  for (const note of form.querySelectorAll(".note[id]")) {
    const name = note.id.slice("note_".length);
    const [kind, text] = notes[name] ?? ["", ""];
    if (note.textContent !== text) note.textContent = text;
    note.className = `note note-${kind}`;
    const field = document.getElementById(`id_${name}`);
    if (!field?.matches("input, textarea")) continue;
    const isAtFault = kind === "error" || kind === "ask";
    field.classList.toggle("is-invalid", isAtFault);
    field.setAttribute("aria-invalid", isAtFault);
  }
  settle();
}

export function settle() {
  delete designer().dataset.asking;
  designer().dataset.state = "current";
  designer().querySelector(".outputs").removeAttribute("aria-busy");
}

// With no answer to what is typed now, the last one is taken away.
function withdraw(reason) {
  delete designer().dataset.asking;
  designer().dataset.state = "unanswered";
  region("summary").textContent = "Not checked";
  region("drawing").replaceChildren();
  region("findings").textContent = reason;
  for (const note of designer().querySelectorAll(".note-understood")) note.textContent = "";
}
