// Keeps the reader's place: while the page changes above it, and on Back or a reload.
// A browser remembers a place in pixels. That fails here, since formulas and sections get their heights only when
// they come near the screen. So a place is a block of the text, and its distance from the top of the screen.
const Place = (() => {
  const BLOCKS = "section > *, p, li, tr, figure, div.math, .claim";
  const PAUSE = 150; // milliseconds after the last scroll until the place is noted

  // Listed before any other script adds to the page, so that an index means the same on each visit.
  const article = document.querySelector("article") ?? document.createElement("article");
  const blocks = [...article.querySelectorAll(BLOCKS)].filter((block) => !block.closest("details.hide"));
  const folds = [...article.querySelectorAll("details")];
  let returnedTo, notedAt = 0;

  const topOf = (block) => block.getBoundingClientRect().top;

  function onScreen(block) {
    const { top, bottom } = block.getBoundingClientRect();
    return top < bottom && bottom > 0 && top < innerHeight;
  }

  /** What the reader is looking at: the block that they were brought to, or else the first that begins on the screen. */
  function landmark() {
    // To measure a block in a far section would make the browser lay that section out.
    const parts = [...article.querySelectorAll(":scope > section > *")].filter(onScreen);
    const near = blocks.filter((block) => parts.some((part) => part.contains(block)));
    const shown = near.filter((block) => !block.parentElement.closest("details:not([open])") && onScreen(block));
    const begun = shown.filter((block) => topOf(block) >= 0);
    const target = document.querySelector(":target")?.closest(BLOCKS);
    return [returnedTo, target].find((block) => begun.includes(block)) ?? begun[0] ?? shown.at(-1);
  }

  /** Make a change of heights. Not every browser keeps the text in place when that happens above it. */
  function keeping(change) {
    const mark = scrollY > 0 && landmark(), top = mark && topOf(mark);
    change();
    const moved = mark ? topOf(mark) - top : 0;
    if (Math.abs(moved) >= 1) scrollBy(0, moved);
  }

  function note() {
    notedAt = scrollY;
    const mark = scrollY > 0 && landmark();
    const open = folds.flatMap((fold, index) => (fold.open ? [index] : []));
    history.replaceState({ ...history.state, place: { block: blocks.indexOf(mark), top: mark && topOf(mark), open } }, "");
  }

  function restore() {
    const place = history.state?.place;
    if (!place) return;
    folds.forEach((fold, index) => (fold.open ||= place.open.includes(index)));
    returnedTo = blocks[place.block];
    if (!returnedTo) return scrollTo(0, 0);
    returnedTo.scrollIntoView(); // which lays its section out
    scrollBy(0, topOf(returnedTo) - place.top);
  }

  /** An old link leads to the Python name in its new package, or to the section whose name shares most of its words. */
  function followOldLink() {
    const name = CSS.escape(location.hash.split(".").at(-1)), moved = article.querySelector(`dt[id$=".${name}"]`);
    if (moved) return location.replace(`#${moved.id}`);
    const wordsOf = (id) => id.match(/[a-z]{4,}/g) ?? [], wanted = wordsOf(location.hash);
    const likeness = ({ id }) => {
      const words = wordsOf(id);
      return words.filter((word) => wanted.includes(word)).length / (words.length + wanted.length) || 0;
    };
    const [best] = [...article.querySelectorAll("section section[id]")].sort((a, b) => likeness(b) - likeness(a));
    if (best && likeness(best) > 0) location.replace(`#${best.id}`);
  }

  let waiting;
  history.scrollRestoration = "manual";
  addEventListener("scroll", () => {
    clearTimeout(waiting);
    waiting = setTimeout(note, PAUSE);
  });
  addEventListener("click", (event) => event.target.closest("a[href]") && note(), { capture: true });
  // A reload may come within the pause, or even before the scroll's event. At "pagehide" it would be too late.
  addEventListener("beforeunload", () => scrollY !== notedAt && note());
  article.addEventListener("toggle", note, { capture: true });
  addEventListener("popstate", restore);
  addEventListener("pageshow", (event) => event.persisted && restore());
  addEventListener("DOMContentLoaded", () => {
    const isTarget = ({ id }) => `#${encodeURI(id)}` === location.hash;
    if (location.hash && ![...document.querySelectorAll("[id]")].some(isTarget)) followOldLink();
    restore();
  });

  return { keeping };
})();
