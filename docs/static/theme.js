// What the theme leaves undone.
(() => {
  const { dataset } = document.documentElement;

  // On a first visit the theme decides this only once the page is there, and then has to style it again.
  if (dataset.theme === "auto") dataset.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";

  // Paper is white.
  addEventListener("beforeprint", () => {
    const { theme } = dataset;
    dataset.theme = "light";
    if (theme !== "light") addEventListener("afterprint", () => (dataset.theme = theme), { once: true });
  });

  // On a phone the contents are in a drawer, which would cover the section that was chosen.
  addEventListener("click", (event) => event.target.closest("a[href]")?.closest("dialog")?.close());
})();
