// The switch that hides all of a lesson's code. It runs before the page is drawn, so that hidden code never flashes up.
(() => {
  const KEY = "epi-companion.code", { classList } = document.documentElement;
  const button = Object.assign(document.createElement("button"), { type: "button", className: "code-switch" });

  function follow() {
    const hidden = classList.toggle("code-hidden", localStorage.getItem(KEY) === "hidden");
    button.textContent = hidden ? "Show code" : "Hide code";
  }

  follow();
  button.addEventListener("click", () => {
    localStorage.setItem(KEY, classList.contains("code-hidden") ? "shown" : "hidden");
    Place.keeping(follow);
  });
  addEventListener("pageshow", (event) => event.persisted && Place.keeping(follow));
  addEventListener("DOMContentLoaded", () => document.querySelector(".article-header-buttons").prepend(button));
})();
