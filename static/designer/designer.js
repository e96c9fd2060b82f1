// The driveline designer in the browser. It sends text and shows what comes back: every
// engineering value is the server's.

import { isWorking, press } from "./buttons.js";
import { designer, prefer, reveal, revealNamed, wasTypedIn } from "./form.js";
import { changed, drawingWidthChanged, refresh, unfolded } from "./live.js";
import { fillFromPart, listParts } from "./parts.js";

const inDesigner = (event) => event.target instanceof Element && designer()?.contains(event.target);

function on(name, handle, options) {
  document.addEventListener(name, (event) => inDesigner(event) && handle(event), options);
}

on("input", ({ target, isTrusted }) => {
  if (target.name === "view") return refresh();
  if (!target.name || target.closest("[data-live-skip]")) return;
  if (isTrusted) wasTypedIn(target);
  prefer("full");
  if ("condition" in target.dataset) {
    for (const label of designer().querySelectorAll(`[data-load="${target.dataset.condition}"]`)) {
      label.textContent = target.value;
    }
  }
  changed();
});

on("change", ({ target, isTrusted }) => {
  if (target.dataset.send && target.files.length) press(target.dataset.send);
  // These decide which way a pinion's nose points, and so the words for its slope.
  const run = /^(r\d-)(flow|to_sprung_axle|inter_axle)$/.exec(target.name)?.[1];
  if (run && isTrusted && designer().querySelector(`select[name^="${run}output_reading"]`)) press("check");
  if (target.dataset.part && fillFromPart(target)) changed();
});

on("toggle", ({ target }) => "lazy" in target.dataset && unfolded(target), { capture: true });

on("submit", (event) => {
  const button = event.submitter;
  if (button?.hasAttribute("formaction")) return;
  // These leave the page, so each is an ordinary submit: but not of a form about to be redrawn.
  if (["finish", "guided"].includes(button?.value) && !isWorking()) return;
  event.preventDefault();
  press(button?.value ?? "check");
});

// Enter goes on to the next field, as a phone's "next" key does.
on("keydown", (event) => {
  const field = event.target;
  if (event.key !== "Enter" || !field.matches("input:not([type=file])")) return;
  event.preventDefault();
  if (field.dataset.enter) return press(field.dataset.enter);
  const fields = [...designer().querySelectorAll(".inputs :is(input, select, textarea)")].filter(
    (each) => each === field || (each.name !== field.name && each.checkVisibility()),
  );
  if (fields.includes(field)) fields[fields.indexOf(field) + 1]?.focus();
});

let lastField = "";

on("focusin", ({ target }) => {
  if (target.closest(".inputs") && target.id) lastField = target.id;
});

on("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  if (event.target.type === "radio" && designer().elements[`${event.target.name}-sample`]) {
    // Choosing the sample's own answer changes nothing, so no input event says that it was chosen.
    wasTypedIn(event.target);
    changed();
  } else if (event.target.closest("[data-dismiss]")) {
    designer().querySelector("[data-message]").hidden = true;
  } else if (link) {
    event.preventDefault();
    reveal("jump" in link.dataset ? jumpTarget() : document.getElementById(link.hash.slice(1)));
  }
});

// On a phone the summary goes back and forth between the findings and the field last used.
function jumpTarget() {
  const findings = document.getElementById("findings");
  const { top, bottom } = findings.getBoundingClientRect();
  const inView = top < innerHeight / 2 && bottom > 0;
  const stacked = getComputedStyle(designer().querySelector(".outputs")).display === "contents";
  if (!inView || !stacked) return findings;
  return document.getElementById(lastField) ?? document.getElementById("drawing");
}

function fitToPage() {
  listParts();
  if (drawingWidthChanged()) refresh();
}

document.addEventListener("designer:redrawn", fitToPage);
document.addEventListener("designer:redrawn", () => prefer("full"));
document.addEventListener("draft:restored", () => {
  listParts();
  changed();
});
addEventListener("resize", fitToPage);
addEventListener("online", refresh);
// Going back to the page can bring back typed text that its findings were not made from.
addEventListener("pageshow", (event) => event.persisted && refresh());
revealNamed(designer().dataset.focus);
fitToPage();
