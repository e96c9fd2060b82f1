// Small conveniences for every page. Each form also works without them.
(() => {
  "use strict";

  // data-show-when="field=value,value": shown only while that field has one of the values.
  function showWhatApplies() {
    for (const part of document.querySelectorAll("[data-show-when]")) {
      const [name, values] = part.dataset.showWhen.split("=");
      const form = part.closest("form");
      if (!form) continue;
      const chosen = new FormData(form).getAll(name);
      part.hidden = !chosen.some((value) => values.split(",").includes(value));
    }
  }

  function reveal(element) {
    for (let fold = element.closest("details"); fold; fold = fold.parentElement.closest("details")) {
      fold.open = true;
    }
    const controls = "input:not([type=hidden]), select, textarea";
    const control = element.matches(controls) ? element : element.querySelector(controls);
    control?.focus({ preventScroll: true });
    element.scrollIntoView({ block: "center" });
  }

  function revealLinkedField() {
    const target = location.hash.startsWith("#id_") && document.getElementById(location.hash.slice(1));
    if (target) reveal(target);
  }

  for (const event of ["change", "htmx:afterSettle", "draft:restored"]) {
    document.addEventListener(event, showWhatApplies);
  }
  addEventListener("pageshow", showWhatApplies);
  addEventListener("hashchange", revealLinkedField);
  document.addEventListener("click", (event) => {
    const menu = document.querySelector(".account-menu[open]");
    if (menu && !menu.contains(event.target)) menu.open = false;
  });

  showWhatApplies();
  const firstError = document.querySelector(".is-invalid");
  if (firstError) reveal(firstError);
  else revealLinkedField();
})();
