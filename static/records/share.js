// Hands the signed PDFs to the phone's share sheet, where the browser has one.
(() => {
  "use strict";

  const button = document.querySelector("[data-share]");
  const asPdf = (content, name) => new File([content], name, { type: "application/pdf" });
  if (!button || !navigator.canShare?.({ files: [asPdf("", "test.pdf")] })) return;
  const status = document.querySelector("[data-share-status]");
  let files = null;

  async function download(link) {
    const response = await fetch(link.href);
    if (response.headers.get("Content-Type") !== "application/pdf") throw new Error("Not a PDF");
    return asPdf(await response.blob(), link.dataset.sharedAs);
  }

  button.hidden = false;
  button.addEventListener("click", async () => {
    try {
      status.textContent = "Fetching the files…";
      files ??= await Promise.all([...document.querySelectorAll("[data-shared-as]")].map(download));
      await navigator.share({ files, title: button.dataset.share });
      // The browser cannot tell whether they were really sent, so the examiner says so.
      document.querySelector("[name=way][value=files]").checked = true;
      status.textContent = "Once they have gone, record the handover below.";
    } catch (error) {
      status.textContent = {
        AbortError: "",
        // A slow download outlasts the tap that allows sharing.
        NotAllowedError: "The files are ready. Tap “Share the files” again.",
      }[error.name] ?? "The files could not be shared. Try again, or download them from the links.";
    }
  });
})();
