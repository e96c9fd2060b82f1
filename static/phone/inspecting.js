// The inspection with no signal. Its page was kept before the layouts that wait in the outbox
// were made, so the engine says what to measure again, and checks what was read.

import { askEngine, isReady } from "./engine.js";
import { button, element, thisJob, user } from "./page.js";
import * as store from "./store.js";

const NOT_CHECKED = "This phone has no checks of its own. The server will check these figures when they are sent.";
const NOT_KNOWN = "The new layout has not been sent, so the figures to measure again will show when there is a signal.";

// Runs before the form is filled in. Returns what to do after it has been.
export async function startInspecting(form, entries) {
  const area = form.querySelector("[data-measure]");
  const job = await store.jobOf(user, thisJob());
  const latest = (role) => entries.findLast((entry) => entry.path.endsWith(`/layout/${role}/`));
  const asText = (entry) => entry && JSON.stringify(Object.fromEntries(entry.fields));
  const [newer, old] = [latest("as_built") ?? latest("proposed"), latest("before")];
  if (entries.some((entry) => entry.path.endsWith("/work/") && entry.values.balanced?.length)) {
    form.querySelector("#id_balanced")?.remove();
  }
  const layouts = { design: asText(newer) ?? job.design ?? "", before: asText(old) ?? job.before ?? "" };
  if (!layouts.design) return undefined;
  if (newer || old) document.body.classList.add("is-ahead-of-server");

  const ask = (typed) => askEngine("inspect", { ...layouts, typed, width: area.closest("details").clientWidth });
  const answer = isReady() && (await ask({}).catch(console.warn));
  if (!answer) {
    form.querySelector("[data-check]")?.replaceWith(element("p", { className: "hint" }, NOT_CHECKED));
    if (newer) area.replaceChildren(element("p", { className: "alert alert-info" }, NOT_KNOWN));
    return undefined;
  }
  askAboutShafts(form, answer);
  const findings = element("div", { role: "status", className: "mt-3" });
  const check = async () => show(await ask(Object.fromEntries(typedIn(area))), area, findings);
  // The tick is for the layout that this page shows, which the server has yet to number.
  const tick = area.querySelector("#div_id_layout_matches");
  if (tick && newer) form.elements.layout_matches.value = "any";
  const figures = element(
    "div",
    {},
    element("p", { className: "hint" }, "Measure these on the unladen vehicle. They are checked on this phone, and again by the server."),
    element("div", { className: "pairs", innerHTML: answer.fields }),
    button("Check these figures", "outline-primary", check),
  );
  if (tick) figures.dataset.hideWhen = `layout_matches=${form.elements.layout_matches.value}`;
  area.replaceChildren(...[tick, answer.fields && figures, findings].filter(Boolean));
  // Findings on other figures must not look current.
  figures.addEventListener("input", () => findings.replaceChildren());
  form.querySelector("[data-server-findings]")?.remove();
  return () => {
    const isBegun = !answer.fields || typedIn(figures).some(([, text]) => text);
    return isBegun && check();
  };
}

const typedIn = (area) =>
  [...area.querySelectorAll("input[type=text], input:checked")].map((field) => [field.name, field.value]);

function show({ hints, faults, findings: html }, area, findings) {
  for (const field of area.querySelectorAll("input[type=text]")) {
    const [hint, isAtFault] = [document.getElementById(`hint_${field.name}`), faults.includes(field.name)];
    hint.textContent = hints[field.name];
    hint.classList.toggle("text-danger", isAtFault);
    field.classList.toggle("is-invalid", isAtFault);
    field.ariaInvalid = isAtFault;
  }
  findings.innerHTML = html;
}

// A row for each shaft of the layout, made from the page's first where the page has none.
function askAboutShafts(form, { shafts, hasCentreBearing }) {
  const rows = [...form.querySelectorAll("[data-shaft]")];
  const made = shafts.map(({ key, label, phasing }) => {
    const row = rows.find((each) => each.querySelector(`[name=clearance_${key}]`)) ?? blankRow(rows[0], key);
    delete row.dataset.showWhen;
    row.hidden = false;
    const named = row.querySelector("label");
    named.textContent = named.textContent.replace(/Shaft .* clearance/, `${label} clearance`);
    row.querySelector("legend").textContent = phasing;
    row.querySelector("[data-fault]").dataset.fault = `Put ${label} in its proper phase.`;
    return row;
  });
  const place = element("div");
  rows[0].before(place);
  for (const row of rows) row.remove();
  place.replaceWith(...made);
  // A page that was kept before there was an as-built layout allows for either.
  const ifNone = "[data-bearings] fieldset:has([value=na]) :is(.form-text, label:has([value=na]))";
  for (const each of form.querySelectorAll(hasCentreBearing ? ifNone : "[data-bearings]")) each.remove();
}

function blankRow(first, key) {
  const row = first.cloneNode(true);
  for (const each of row.querySelectorAll(".form-text")) each.remove();
  row.innerHTML = row.innerHTML.replaceAll(/(clearance|phasing)_1_1/g, `$1_${key}`);
  for (const field of row.querySelectorAll("input")) {
    field.removeAttribute(field.type === "radio" ? "checked" : "value");
    field.removeAttribute("aria-describedby");
  }
  return row;
}
