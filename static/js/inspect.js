// The inspection shows one part at a time. Opening one closes the last, so bring it to the top.
for (const summary of document.querySelectorAll("details.part > summary")) {
  summary.addEventListener("click", () => {
    requestAnimationFrame(() => summary.parentElement.open && summary.scrollIntoView());
  });
}

// A driveline mostly slopes one way, so a shaft's direction is offered for the parts behind it.
document.addEventListener("change", ({ target }) => {
  const ways = [...document.querySelectorAll(".slope fieldset")].slice(1); // the first is the rail's
  const index = ways.indexOf(target.closest("fieldset"));
  for (const later of index < 0 ? [] : ways.slice(index + 1)) {
    const same = later.querySelector(`[value="${target.value}"]`);
    if (same && !later.querySelector(":checked")) same.checked = true;
  }
});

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
