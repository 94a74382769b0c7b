// Mounts an explorer in place of each still picture that embedding.py put on the page.

import { appendButton } from "./dom.js";
import { Explorer } from "./explorer.js";
import { readLink, writeLink } from "./link.js";

const LINK_DELAY = 300; // milliseconds; browsers refuse an address that changes with every frame

/** Call `start` now, unless the page has put off laying the host out. Then wait until it is near, used or printed. */
function whenNeeded(host, start) {
  if (host.checkVisibility?.({ contentVisibilityAuto: true }) !== false) return start();
  new IntersectionObserver(([entry]) => entry.isIntersecting && start(), { rootMargin: "100% 0px" }).observe(host);
  host.addEventListener("focusin", start);
  addEventListener("beforeprint", start);
}

function mount(host) {
  const description = JSON.parse(host.querySelector("script[type='application/json']").textContent);
  const link = () => writeLink(location.href, host.id, description, host.explorer.setting);
  const remember = () => history.replaceState(history.state, "", link());
  const linked = () => readLink(location.href, host.id, description, Number(host.dataset.opening));
  let waiting;
  // Kept on the element, where a test or a curious reader can see the numbers.
  host.explorer = new Explorer(host, description, null, () => {
    clearTimeout(waiting);
    waiting = setTimeout(remember, LINK_DELAY);
  });
  // For a page that has put a setting in its own address.
  host.followAddress = () => host.explorer.show(linked(), true);
  whenNeeded(host, () => host.explorer.setting ?? host.followAddress());
  const button = appendButton(host.explorer.tools, "Copy link", async () => {
    remember();
    try {
      await navigator.clipboard.writeText(link());
      button.textContent = "Copied";
    } catch {
      button.textContent = "Copy it from the address bar";
    }
    setTimeout(() => (button.textContent = "Copy link"), 3000);
  });
  host.querySelector(".epi-still").remove();
}

for (const host of document.querySelectorAll(".explorer[data-opening]")) if (!host.explorer) mount(host);
