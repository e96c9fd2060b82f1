// The buttons that change the form itself. The server redraws it, and the page stays put.

import { describeView, designer, keepingFolds, keepingInPlace, reveal, revealNamed, say, send } from "./form.js";
import { cancel, editCount, refresh, settle } from "./live.js";

// These bring in other values, so the server's choice of open folds stands.
const REPLACES_ALL = /^(start|copy|upload|undo)/;

let isBusy = false;

export const isWorking = () => isBusy;

export async function press(action) {
  if (isBusy) return;
  isBusy = true;
  designer().classList.add("is-working");
  try {
    await perform(action, document.activeElement);
  } catch (error) {
    say(error.message);
    refresh();
  } finally {
    isBusy = false;
    designer().classList.remove("is-working");
  }
}

async function perform(action, focusedBefore) {
  const form = designer();
  const edits = editCount();
  const data = describeView(new FormData(form));
  data.set("action", action);
  cancel();
  const response = await send(location.pathname, data);
  const fileName = /filename="(.+)"/.exec(response.headers.get("Content-Disposition"))?.[1];
  if (fileName) {
    saveAs(fileName, await response.blob());
    return refresh();
  }
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  // Redrawing from the older text would lose what was typed meanwhile.
  if (editCount() !== edits) return perform(action, focusedBefore);
  redraw(form, page.getElementById("designer"), action, focusedBefore);
}

function redraw(form, fresh, action, focusedBefore) {
  // Somebody who has gone on to a field while waiting stays in it.
  const field = form.querySelector(".inputs :is(input, select, textarea):focus");
  const movedOn = field !== focusedBefore && field;
  const selector = movedOn ? selectorOf(field) : `button[value="${CSS.escape(action)}"]`;
  const anchor = () => [...form.querySelectorAll(selector)].find((each) => each.checkVisibility());
  const caret = movedOn && [field.selectionStart, field.selectionEnd];
  const outputsTop = form.querySelector(".outputs").scrollTop;
  const replace = () => form.replaceChildren(...fresh.childNodes);
  cancel();
  keepingInPlace(anchor, () => {
    if (REPLACES_ALL.test(action)) replace();
    else keepingFolds(form, replace);
    settle();
    for (const name of ["change", "designer:redrawn", "draft:changed"]) {
      document.dispatchEvent(new Event(name));
    }
  });
  if (!REPLACES_ALL.test(action)) form.querySelector(".outputs").scrollTop = outputsTop;

  const fault = form.querySelector(".tool .is-invalid") ?? (form.querySelector(".is-refusal") && form.querySelector(".is-invalid"));
  if (fault) return reveal(fault);
  if (!movedOn && revealNamed(fresh.dataset.focus)) return;
  (anchor() ?? form.querySelector("[data-message]:not([hidden])"))?.focus({ preventScroll: true });
  if (Number.isInteger(caret?.[0])) anchor()?.setSelectionRange(...caret);
}

function selectorOf(field) {
  const value = field.type === "radio" ? `[value="${CSS.escape(field.value)}"]` : "";
  return `[name="${CSS.escape(field.name)}"]${value}`;
}

function saveAs(name, blob) {
  const address = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}
