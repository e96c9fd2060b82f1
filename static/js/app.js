// Small conveniences for every page. Each form also works without them.
(() => {
  "use strict";

  // data-show-when="field=value,value": shown only while that field has one of the values.
  // data-hide-when is its opposite. FormData would leave out a form that is only being read.
  function showWhatApplies() {
    for (const part of document.querySelectorAll("[data-show-when], [data-hide-when]")) {
      const [name, values] = (part.dataset.showWhen ?? part.dataset.hideWhen).split("=");
      const form = part.closest("form");
      if (!form) continue;
      const chosen = [...form.querySelectorAll(`[name="${name}"]`)]
        .filter((field) => field.checked || !field.matches("[type=radio], [type=checkbox]"))
        .some((field) => values.split(",").includes(field.value));
      part.hidden = chosen === ("hideWhen" in part.dataset);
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

  for (const event of ["change", "draft:restored"]) {
    document.addEventListener(event, showWhatApplies);
  }
  addEventListener("pageshow", showWhatApplies);
  addEventListener("hashchange", revealLinkedField);
  document.addEventListener("click", (event) => {
    for (const menu of document.querySelectorAll(".menu[open]")) {
      if (!menu.contains(event.target)) menu.open = false;
    }
  });

  document.addEventListener("keydown", (event) => {
    const menu = event.key === "Escape" && document.querySelector(".menu[open]");
    if (!menu) return;
    menu.open = false;
    menu.querySelector("summary").focus();
  });

  // data-once: a second click does not send the form again, unless the first seems lost.
  const RESEND_AFTER_MS = 20000;
  document.addEventListener("submit", (event) => {
    const form = event.target;
    if (!form.matches("[data-once]") || event.defaultPrevented) return;
    if (Date.now() - Number(form.dataset.sentAt ?? 0) < RESEND_AFTER_MS) return event.preventDefault();
    form.dataset.sentAt = Date.now();
    if (event.submitter?.dataset.busy) event.submitter.textContent = event.submitter.dataset.busy;
  });
  addEventListener("pageshow", () => {
    for (const form of document.querySelectorAll("[data-once]")) delete form.dataset.sentAt;
  });

  // Fills only the checklist questions that have a suggestion and no answer yet.
  for (const button of document.querySelectorAll("[data-accept-suggestions]")) {
    button.hidden = false;
    button.addEventListener("click", () => {
      for (const item of document.querySelectorAll("[data-suggestion]")) {
        if (item.querySelector(":checked")) continue;
        const option = item.querySelector(`input[value="${item.dataset.suggestion}"]`);
        if (!option) continue;
        option.checked = true;
        option.dispatchEvent(new Event("change", { bubbles: true }));
      }
    });
  }

  // While the fold is open, its text lists the data-fault of each adverse answer, until edited.
  for (const fold of document.querySelectorAll("[data-faults-to]")) {
    const text = document.getElementById(fold.dataset.faultsTo);
    let drafted = "";
    const draft = () => {
      if (!fold.open || text.value !== drafted) return;
      const adverse = "[data-fault]:not([hidden]):has(:checked:is([value=no], [value=failed]))";
      drafted = [...document.querySelectorAll(adverse)].map((part) => part.dataset.fault).join("\n");
      text.value = drafted;
    };
    fold.addEventListener("toggle", draft);
    document.addEventListener("change", draft);
  }

  // Choosing from a datalist with data-fills puts the option's text in that field, if it is empty.
  document.addEventListener("change", ({ target }) => {
    const filled = document.getElementById(target.list?.dataset.fills ?? "");
    if (!filled || filled.value) return;
    filled.value = [...target.list.options].find((option) => option.value === target.value)?.text ?? "";
  });

  // A layout opens in guided measuring on a narrow screen, which only the browser can see.
  document.cookie = `narrow=${matchMedia("(max-width: 36rem)").matches ? "yes" : "no"}; path=/; samesite=lax`;

  showWhatApplies();
  const firstError = document.querySelector(".is-invalid");
  if (firstError) reveal(firstError);
  else revealLinkedField();
})();
