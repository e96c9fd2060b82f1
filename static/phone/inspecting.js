// The inspection with no signal. Its page was kept before the layouts that wait in the outbox
// were made, so the engine says what to measure again, and checks what was read.

import { askEngine, isReady } from "./engine.js";
import { button, element, thisJob, user } from "./page.js";
import * as store from "./store.js";

const NOT_CHECKED = "This phone has no checks of its own. The server will check these figures when they are sent.";
const NOT_KNOWN = "The new layout has not been sent, so the figures to measure again will show when there is a signal. Any that you had typed are kept for then.";
const NO_ANSWER = "The checks would not run on this phone. Save the figures: the server will check them when they are sent.";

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
  // The server's own boxes, with what it has saved in them, stand until a layout changes.
  const isCurrent = !newer && !old && area.querySelector("[data-check]");
  if (!isCurrent) {
    const answer = await whatToMeasure(job, layouts, ask);
    form.toggleAttribute("data-draft-partial", !answer && Boolean(newer || old));
    if (answer) drawBoxes(form, area, answer, { isNewDesign: Boolean(newer) });
    else if (newer) return void area.replaceChildren(element("p", { className: "alert alert-info" }, NOT_KNOWN));
  }
  if (isReady()) return offerChecks(form, area, ask);
  area.querySelector("[data-check]")?.replaceWith(element("p", { className: "hint" }, NOT_CHECKED));
  return undefined;
}

// Kept with the job, so that the page opens at once next time, and readings keep their boxes
// even if the engine never starts again.
async function whatToMeasure(job, layouts, ask) {
  const key = JSON.stringify(layouts);
  if (job.toMeasure?.key === key) return job.toMeasure.answer;
  const answer = isReady() && (await ask({}).catch(console.warn));
  if (answer) await store.amendJob(user, job.number, { toMeasure: { key, answer } }).catch(console.warn);
  return answer;
}

function drawBoxes(form, area, answer, { isNewDesign }) {
  askAboutShafts(form, answer);
  const saved = new Map(isNewDesign ? [] : typedIn(area));
  // The tick is for the layout that this page shows, which the server has yet to number.
  const tick = answer.mayBeMeasured !== false && area.querySelector("#div_id_layout_matches");
  if (tick && isNewDesign) form.elements.layout_matches.value = "any";
  const figures = element(
    "div",
    {},
    element("p", { className: "hint" }, "Measure these on the unladen vehicle. They are checked on this phone, and again by the server."),
    element("div", { className: "pairs", innerHTML: answer.fields }),
  );
  figures.appendChild(element("span")).dataset.check = "";
  for (const field of figures.querySelectorAll("input")) {
    if (field.type === "radio") field.defaultChecked = saved.get(field.name) === field.value;
    else field.defaultValue = saved.get(field.name) ?? "";
  }
  if (tick) figures.dataset.hideWhen = `layout_matches=${form.elements.layout_matches.value}`;
  area.replaceChildren(...[tick, answer.fields && figures].filter(Boolean));
  dropServerFindings(form);
  const link = area.parentElement.querySelector("p > a[href$='/layout/as_built/']");
  link?.replaceChildren("Open the as-built layout");
  link?.parentElement.replaceChildren(link, " if any part is not as designed.");
}

// Nothing waits for a check: the engine may still be starting.
function offerChecks(form, area, ask) {
  const findings = area.appendChild(element("div", { role: "status", className: "mt-3" }));
  let edits = 0;
  async function check() {
    const asked = ++edits;
    findings.replaceChildren(element("p", { className: "hint" }, "Checking…"));
    const answer = await ask(Object.fromEntries(typedIn(area))).catch(console.warn);
    if (asked !== edits) return;
    if (answer) show(answer, area, findings);
    else findings.replaceChildren(element("p", { className: "alert alert-warning" }, NO_ANSWER));
  }
  // Findings on other figures must not look current.
  area.addEventListener("input", () => {
    edits += 1;
    findings.replaceChildren();
  });
  dropServerFindings(form);
  area.querySelector("[data-check]")?.replaceWith(button("Check these figures", "outline-primary", check));
  return () => {
    const boxes = [...area.querySelectorAll("input[type=text]")];
    if (!boxes.length || boxes.some((box) => box.value)) check();
    else askEngine("start", null).catch(console.warn);
  };
}

function dropServerFindings(form) {
  for (const each of form.querySelectorAll("[data-server-findings], [data-differences]")) each.remove();
}

const typedIn = (area) =>
  [...area.querySelectorAll("input[type=text], input:checked")].map((field) => [field.name, field.value]);

function show({ hints, faults, findings: html }, area, findings) {
  for (const field of area.querySelectorAll("input[type=text]")) {
    const hint = field.closest(".mb-3").querySelector(".form-text:not([data-should-read])");
    const isAtFault = faults.includes(field.name);
    hint?.replaceChildren(hints[field.name] ?? "");
    hint?.classList.toggle("text-danger", isAtFault);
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
    named.textContent = named.textContent.replace(/\S.* clearance/, `${label} clearance`);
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
