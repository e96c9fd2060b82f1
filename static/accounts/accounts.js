// The browser's time zone for a new account, and the button that copies a link.
(() => {
  "use strict";

  for (const field of document.querySelectorAll("[data-time-zone]")) {
    field.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
  }

  for (const button of document.querySelectorAll("[data-copy]")) {
    button.hidden = false;
    button.addEventListener("click", async () => {
      const source = document.getElementById(button.dataset.copy);
      source.select();
      // Browsers offer the clipboard only over HTTPS or on this computer.
      const copied = await navigator.clipboard?.writeText(source.value).then(() => true, () => false);
      button.nextElementSibling.textContent =
        copied || document.execCommand("copy") ? "Copied." : "Selected: now copy it.";
    });
  }
})();
