// The inspection shows one part at a time. Opening one closes the last, so bring it to the top.
for (const summary of document.querySelectorAll("details.part > summary")) {
  summary.addEventListener("click", () => {
    requestAnimationFrame(() => summary.parentElement.open && summary.scrollIntoView());
  });
}

// A driveline mostly slopes one way, so a shaft's direction is offered for the shafts behind it.
// The pinion is set by its axle, and is never guessed.
document.addEventListener("change", ({ target }) => {
  const ways = [...document.querySelectorAll(".slope fieldset")].slice(1); // the first is the rail's
  const index = ways.indexOf(target.closest("fieldset"));
  for (const later of index < 0 ? [] : ways.slice(index + 1)) {
    const same = later.querySelector(`[value="${target.value}"]:not([name$="output_reading-way"])`);
    if (same && !later.querySelector(":checked")) same.checked = true;
  }
});

// A design's slope is against the rail, and an inclinometer's reading includes the rail's own.
function railDeg() {
  const text = document.querySelector("[name=chassis_reading]")?.value ?? "";
  const way = document.querySelector("[name=chassis_reading-way]:checked")?.value;
  // Any other way of writing it is left to the server.
  const size = Number(/^\s*(\d*[.,]?\d+)\s*°?\s*$/.exec(text)?.[1].replace(",", "."));
  return size === 0 ? 0 : size * { falls: 1, rises: -1 }[way];
}
function sayWhatToRead() {
  const rail = railDeg();
  for (const box of document.querySelectorAll("[data-design-deg]")) {
    let line = box.parentElement.querySelector("[data-should-read]");
    if (!line) {
      line = Object.assign(document.createElement("div"), { className: "form-text fw-bold", id: `${box.id}_reads` });
      line.dataset.shouldRead = "";
      box.after(line);
      box.setAttribute("aria-describedby", `${line.id} ${box.getAttribute("aria-describedby") ?? ""}`);
    }
    const deg = Number((Number(box.dataset.designDeg) + rail).toFixed(2));
    const way = deg === 0 ? "level" : `${deg > 0 ? "falling" : "rising"} to the rear`;
    line.textContent = Number.isNaN(deg) ? "" : `Should read ${Math.abs(deg)}°, ${way}.`;
  }
}
for (const name of ["input", "change", "focusin"]) document.addEventListener(name, sayWhatToRead);
sayWhatToRead();

// The checklist's answer on phasing is suggested only from what has been recorded for each shaft.
const phasing = document.querySelector("[data-suggestion][data-follows-phasing]");
function suggestPhasing() {
  const shafts = [...document.querySelectorAll("[data-shaft]:not([hidden])")];
  const found = shafts.map((shaft) => shaft.querySelector("[name^=phasing_]:checked")?.value);
  const answer = found.includes("no") ? "no" : found.every((each) => each === "yes") ? "yes" : "";
  const said = { yes: "Suggested: Yes", no: "Suggested: No" }[answer];
  phasing.dataset.suggestion = answer;
  phasing.querySelector("summary").textContent = said ?? "Evidence";
  const [line, ...others] = phasing.querySelectorAll("li");
  for (const other of others) other.remove();
  line.textContent = said
    ? "From the phasing that you recorded for each shaft."
    : "Record each shaft’s phasing under Fittings and road test.";
}
if (phasing) {
  document.addEventListener("change", ({ target }) => {
    if (/^(phasing_|shaft_count)/.test(target.name)) suggestPhasing();
  });
}

// A heading names what its part has left, less whatever has been filled in since the last save.
function isFilledIn(name) {
  const fields = [...document.getElementsByName(name)].filter((field) => !field.closest("[hidden]"));
  const isGiven = (field) => (field.matches("[type=radio], [type=checkbox]") ? field.checked : field.value.trim());
  const oneForAll = name.startsWith("clearance_") && document.querySelector("[name=clearance_mm]").value.trim();
  return !fields.length || fields.some(isGiven) || oneForAll;
}
function sayWhatIsLeft() {
  for (const list of document.querySelectorAll(".part .left")) {
    for (const thing of list.children) {
      thing.hidden = Boolean(thing.dataset.waitsFor) && thing.dataset.waitsFor.split(" ").every(isFilledIn);
    }
    // Only the server can call it done.
    list.parentElement.querySelector(".count").textContent = list.querySelector(":not([hidden])") ? "To do" : "Filled in";
  }
}
for (const name of ["input", "change", "draft:restored"]) document.addEventListener(name, sayWhatIsLeft);
sayWhatIsLeft();
