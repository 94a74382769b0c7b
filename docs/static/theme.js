// What the theme leaves undone.
(() => {
  const { dataset } = document.documentElement;

  // Paper is white.
  addEventListener("beforeprint", () => {
    const { theme } = dataset;
    dataset.theme = "light";
    if (theme !== "light") addEventListener("afterprint", () => (dataset.theme = theme), { once: true });
  });

  // On a phone the contents are in a drawer, which would cover the section that was chosen.
  addEventListener("click", (event) => event.target.closest("a[href]")?.closest("dialog")?.close());
})();
