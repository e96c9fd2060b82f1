// The line at the top of every page that says what has not been sent.

import { hasOlderRules, isReady } from "./engine.js";
import { button, counted, element, isKeptPage, isPhone, remember, remembered } from "./page.js";
import { outbox, standing } from "./sending.js";
import { isUnsent } from "./store.js";

const OLDER_RULES = "This phone has older rules than the server.";
const bar = element("div", { className: "unsent d-print-none", role: "status", hidden: true });
document.querySelector("main").before(bar);

export function inWords(entries) {
  const count = (kind) => entries.filter((entry) => entry.kind === kind).length;
  const parts = [[count("form"), "form"], [count("file"), "file"], [count("removal"), "removal"]];
  const named = parts.filter(([number]) => number).map((part) => counted(...part));
  return new Intl.ListFormat("en-AU").format(named);
}

const link = (label, href = "/phone/") =>
  document.querySelector(".this-phone") && href === "/phone/" ? "" : element("a", { href }, label);

function aboutUnsent(unsent) {
  const what = `Not sent yet: ${inWords(unsent)}.`;
  const stuck = unsent.filter((entry) => entry.state === "stuck").length;
  if (standing.trouble === "signed-out") {
    const signIn = `/accounts/sign-in/?next=${encodeURIComponent(location.pathname)}`;
    return ["warning", what, link("Sign in to send", signIn)];
  }
  if (stuck) return ["warning", `${what} ${stuck} ${stuck === 1 ? "needs" : "need"} you.`, link("See why")];
  if (standing.trouble === "server") return ["warning", `The server failed. ${what}`, link("See all")];
  if (standing.trouble || !navigator.onLine) return ["waiting", `No signal. ${what}`, link("See all")];
  if (isKeptPage && !standing.sendingId) return ["waiting", what, link("See all")];
  return ["waiting", `Sending ${inWords(unsent)}…`, link("See all")];
}

// Said until the user has had enough of it.
function advice(name, text, label) {
  if (remembered(`heard-${name}`)) return null;
  const dismiss = button("Not now", "link btn-sm", () => {
    remember(`heard-${name}`, true);
    bar.hidden = true;
  });
  return ["advice", text, link(label), dismiss];
}

function whatToSay(unsent, hasSent) {
  if (unsent.length) return aboutUnsent(unsent);
  if (isKeptPage && hasSent) return ["advice", "Everything is sent.", link("Refresh", location.pathname)];
  if (isKeptPage || !navigator.onLine) return ["waiting", "No signal. Nothing is waiting to be sent."];
  if (hasOlderRules()) return ["warning", OLDER_RULES, link("Update")];
  if (!isPhone || location.pathname !== "/") return null;
  if (!isSecureContext) {
    return advice("http", "Without HTTPS, this phone needs a signal and cannot read slopes.", "Why");
  }
  return isReady() ? null : advice("ready", "Working where there is no signal?", "Make this phone ready");
}

// On the page that follows a save, in the place of the server's "Saved".
export function sayWhatWasKept(entries) {
  const { queuedId } = window.tailshaftDrafts;
  const entry = queuedId && entries.findLast((one) => one.draftId === queuedId && isUnsent(one));
  if (!entry) return;
  const news = `Kept on this phone, not sent: ${entry.title}.`;
  const notice = element("p", { className: "alert alert-success is-unsent", role: "status" }, news);
  document.querySelector("main").prepend(notice);
  outbox.addEventListener("sent", ({ detail }) => detail.id === entry.id && notice.remove());
}

export function showStatus(unsent, hasSent) {
  const [tone, news, ...actions] = whatToSay(unsent, hasSent) ?? [];
  const text = hasOlderRules() && news !== OLDER_RULES ? `${news} ${OLDER_RULES}` : news;
  bar.hidden = !tone;
  if (!tone || bar.firstChild?.textContent === text) return;
  bar.dataset.tone = tone;
  bar.replaceChildren(element("span", {}, text), ...actions);
}
