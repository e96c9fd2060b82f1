// The measuring sheet's Print button.
document.querySelector("[data-print]").addEventListener("click", () => print());
