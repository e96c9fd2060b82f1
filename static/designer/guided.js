// Guided measuring in the browser. It sends the fields and shows what comes back: the screens and
// every engineering value are Python's, on the server or on the phone.
//
//   window.tailshaftGuide(fields)   if set, is asked first; undefined leaves it to the server
//   "guided:load" on document       draws the form afresh from detail.fields
//   "guided:shown" on document      follows every answer, which is its detail

import { prefer, send } from "./form.js";
import { readWithPhone } from "./phone.js";

const PAUSE_MS = 140;
const RETRY_MS = 5000;
const LEAVES_THE_PAGE = ["finish", "full"];

const form = document.getElementById("guided");
const area = form.querySelector("[data-guided]");

let timer;
let edits = 0;
let isBusy = false;
let isWatched = false;

function fieldsIn(selector) {
  const fields = {};
  for (const field of area.querySelectorAll(selector)) {
    if (field.name && (field.type !== "radio" || field.checked)) fields[field.name] = field.value;
  }
  return fields;
}

// Until the drafts have been looked at, `kept` must say what the server sent.
function keep() {
  if (!isWatched) return;
  form.elements.kept.value = JSON.stringify(fieldsIn("input:not([data-host])"));
  prefer("guided");
  document.dispatchEvent(new Event("draft:changed"));
}

async function ask(fields) {
  const request = { ...fields, width: String(area.clientWidth) };
  const isSolving = request.action === "solve";
  const local = isSolving ? undefined : await window.tailshaftGuide?.(request);
  if (local) return local;
  const body = new URLSearchParams({ screen: "", ...request });
  body.set("csrfmiddlewaretoken", form.elements.csrfmiddlewaretoken.value);
  try {
    return await (await send(form.dataset.live, body)).json();
  } catch (error) {
    // With no signal the phone still has an answer: that a proposal needs one.
    return (isSolving && (await window.tailshaftGuide?.(request))) || Promise.reject(error);
  }
}

function say(message) {
  const box = area.querySelector("[data-message]");
  box.querySelector("p").textContent = message;
  box.classList.add("is-refusal");
  box.hidden = false;
  box.scrollIntoView({ block: "nearest" });
}

function announce(answer) {
  form.dataset.state = "current";
  document.dispatchEvent(new CustomEvent("guided:shown", { detail: answer }));
}

// Draws the screen that a button leads to. `given` stands in for what the form holds.
async function press(more, given) {
  if (isBusy) return;
  isBusy = true;
  clearTimeout(timer);
  form.dataset.state = "working";
  try {
    let answer, asked;
    // Redrawing from older text would lose what was typed meanwhile.
    do {
      asked = ++edits;
      answer = await ask({ ...(given ?? fieldsIn("input")), ...more });
    } while (asked !== edits);
    const staysPut = answer.fields.screen === form.elements.screen?.value && answer.focus.startsWith("id_");
    area.innerHTML = answer.html;
    for (const news of document.querySelectorAll("main > .alert-success")) news.remove();
    if (!staysPut) scrollTo({ top: 0, behavior: "instant" });
    focusOn(answer.focus, staysPut);
    keep();
    announce(answer);
  } catch (error) {
    form.dataset.state = "unanswered";
    say(error.message);
  } finally {
    isBusy = false;
  }
}

function focusOn(id, mayScroll) {
  const element = document.getElementById(id);
  (element?.querySelector("input") ?? element)?.focus({ preventScroll: !mayScroll });
}

// Follows the typing, and never leaves an old angle looking current.
async function refresh() {
  const asked = edits;
  const answer = await ask(fieldsIn("input")).catch(() => null);
  if (asked !== edits || isBusy) return;
  if (!answer) {
    form.dataset.state = "unanswered";
    return;
  }
  for (const region of area.querySelectorAll("[data-region]")) {
    region.innerHTML = answer.regions[region.dataset.region] ?? "";
  }
  for (const note of area.querySelectorAll(".note[id]")) {
    const name = note.id.slice("note_".length);
    const [kind, text] = answer.notes[name] ?? ["", ""];
    if (note.textContent !== text) note.textContent = text;
    note.className = `note note-${kind}`;
    const field = document.getElementById(`id_${name}`);
    if (!field.matches("input")) continue;
    const isAtFault = kind === "error" || kind === "ask";
    field.classList.toggle("is-invalid", isAtFault);
    field.setAttribute("aria-invalid", isAtFault);
  }
  announce(answer);
}

area.addEventListener("input", () => {
  edits += 1;
  keep();
  if (isBusy || !area.querySelector(".note")) return;
  form.dataset.state = "stale";
  clearTimeout(timer);
  timer = setTimeout(refresh, PAUSE_MS);
});

form.addEventListener("submit", (event) => {
  if (event.submitter?.hasAttribute("formaction")) return;
  const action = event.submitter?.value ?? "";
  if (LEAVES_THE_PAGE.includes(action) && !isBusy) {
    // The full form may never arrive. Until it is typed in, any draft stands and opens here.
    if (action === "full" && form.elements.kept.value === form.dataset.served) prefer("full");
    return;
  }
  event.preventDefault();
  press({ action });
});

// Enter goes on to the next field, as a phone's "next" key does, and from the last to Next.
area.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input.form-control")) return;
  const fields = [...area.querySelectorAll("input.form-control")].filter((each) => each.checkVisibility());
  const following = fields[fields.indexOf(event.target) + 1];
  if (!following) return;
  event.preventDefault();
  following.focus();
});

area.addEventListener("click", async ({ target }) => {
  const name = target.closest("[data-phone]")?.dataset.phone;
  const holds = name && (await readWithPhone(area.querySelector("dialog")));
  if (holds) press({ action: `phone:${name}`, sensor: JSON.stringify(holds) });
});

const typedOnThisScreen = () =>
  [...area.querySelectorAll("input")].filter((field) =>
    field.type === "radio" ? field.checked && !field.defaultChecked : field.value !== field.defaultValue,
  );

function inWords(field) {
  const label = field.labels[0].textContent.trim();
  return field.type === "radio" ? label : `${label}: ${field.value}`;
}

// Until a draft is redrawn the old screen takes no typing, which would write over it. What it has
// taken already is newer than the draft: that stays in view, or is quoted if its field has gone.
async function restore() {
  const draft = JSON.parse(form.elements.kept.value);
  const [newer, screen] = [typedOnThisScreen(), form.elements.screen.value];
  const quoted = newer.map(inWords).join("; ");
  const fits = newer.length > 0 && newer.every((field) => field.name in draft);
  for (const field of fits ? newer : []) Object.assign(draft, { [field.name]: field.value, screen });
  area.inert = true;
  await press({}, { ...draft, ...fieldsIn("input[data-host]") });
  area.inert = form.dataset.state !== "current";
  if (area.inert) setTimeout(restore, RETRY_MS);
  else if (quoted && !fits) say(`Your unsaved changes have no place for what you just typed: ${quoted}.`);
}

document.addEventListener("draft:restored", restore);
document.addEventListener("guided:load", ({ detail }) => press({}, detail.fields));
// The draft may have come back before this script ran.
if (form.elements.kept.value !== form.dataset.served) restore();
else if (!typedOnThisScreen().length) focusOn(form.dataset.focus, false);
window.tailshaftDrafts?.started.then(() => {
  isWatched = true;
  if (!area.inert && (edits || typedOnThisScreen().length)) keep();
});
