// Says so when the result on the page is no longer that of the form beside it.
document.addEventListener("input", ({ target }) => {
  if (!target.form?.matches("[data-analysis]") || target.name === "title") return;
  for (const notice of document.querySelectorAll("[data-stale]")) notice.hidden = false;
});
