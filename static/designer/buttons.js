// The buttons that change the form itself. The server redraws it, and the page stays put.

import { describeView, designer, keepingFolds, reveal, say, send } from "./form.js";
import { cancel, editCount, refresh, settle } from "./live.js";

// These bring in other values, so the server's choice of open folds stands.
const REPLACES_ALL = /^(start|copy|upload|undo)/;

let isBusy = false;

export async function press(action) {
  if (isBusy) return;
  isBusy = true;
  designer().classList.add("is-working");
  try {
    await perform(action);
  } catch (error) {
    say(error.message);
    refresh();
  } finally {
    isBusy = false;
    designer().classList.remove("is-working");
  }
}

async function perform(action) {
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
  if (editCount() !== edits) return perform(action);
  redraw(form, page.getElementById("designer"), action);
}

function redraw(form, fresh, action) {
  const button = (value) => form.querySelector(`button[value="${CSS.escape(value)}"]`);
  const heightBefore = button(action)?.getBoundingClientRect().top;
  const focusId = fresh.dataset.focus;
  const replace = () => form.replaceChildren(...fresh.childNodes);
  cancel();
  if (REPLACES_ALL.test(action)) replace();
  else keepingFolds(form, replace);
  settle();
  for (const name of ["change", "designer:redrawn", "draft:changed"]) {
    document.dispatchEvent(new Event(name));
  }

  const wanted = form.querySelector(".is-invalid") ?? (focusId && form.querySelector(`[id="id_${focusId}"], [id="${focusId}"]`));
  const message = form.querySelector("[data-message]:not([hidden])");
  if (wanted && (focusId || form.querySelector(".is-refusal, .tool .is-invalid"))) {
    reveal(wanted);
  } else if (button(action)?.checkVisibility()) {
    scrollBy({ top: button(action).getBoundingClientRect().top - heightBefore, behavior: "instant" });
    button(action).focus({ preventScroll: true });
  } else {
    message?.focus({ preventScroll: true });
  }
}

function saveAs(name, blob) {
  const address = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}
