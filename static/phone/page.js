// What the phone's scripts know of the page that they are on, and small ways to add to it.

import { jobIn } from "./store.js";

export const user = document.body.dataset.user;
export const isKeptPage = "kept" in document.body.dataset;
export const hasWorker = () => Boolean(navigator.serviceWorker?.controller);
export const isPhone = matchMedia("(pointer: coarse), (max-width: 600px)").matches;
export const thisJob = () => jobIn(location.pathname);

// A kept page's own token may be from an earlier sign-in.
export const csrfToken = () =>
  /(?:^|; )csrftoken=(\w+)/.exec(document.cookie)?.[1] ??
  document.querySelector("[name=csrfmiddlewaretoken]")?.value;

// Small facts about this browser. Storage can be switched off.
export function remembered(name) {
  try {
    return JSON.parse(localStorage.getItem(`tailshaft-${name}`));
  } catch {
    return null;
  }
}

export function remember(name, value) {
  try {
    localStorage.setItem(`tailshaft-${name}`, JSON.stringify(value));
  } catch {
    // It will be asked or worked out again.
  }
}

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export const button = (label, style, onclick) =>
  element("button", { type: "button", className: `btn btn-${style}`, onclick }, label);

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// Resolves true only if the user chooses to go on.
export function ask(question, { goOn, stay }) {
  const dialog = element("dialog", { className: "question", ariaLabel: question });
  const choices = [
    button(stay, "primary", () => dialog.close()),
    goOn && button(goOn, "outline-danger", () => dialog.close("yes")),
  ];
  dialog.append(element("p", {}, question), element("div", { className: "actions" }, ...choices));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    };
  });
}
