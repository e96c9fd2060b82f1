// Checks a PDF as soon as it is chosen, or dropped anywhere on the page.
(() => {
  "use strict";
  const form = document.querySelector("form[data-drop]");
  const input = form.querySelector("input[type=file]");

  input.addEventListener("change", () => input.files.length && form.requestSubmit());
  addEventListener("dragover", (event) => {
    event.preventDefault();
    form.classList.add("is-target");
  });
  addEventListener("dragleave", () => form.classList.remove("is-target"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    form.classList.remove("is-target");
    const [file] = event.dataTransfer.files;
    if (!file) return;
    const one = new DataTransfer();
    one.items.add(file);
    input.files = one.files;
    form.requestSubmit();
  });
})();
