// A Try it's link opens the explorer at its setting without loading the page again, under a link that leads back.
(() => {
  const wayBack = Object.assign(document.createElement("a"), { className: "way-back", textContent: "↩ Back to the Try it" });

  function follow(event) {
    const link = event.currentTarget, host = document.getElementById(link.hash.slice(1));
    if (event.ctrlKey || event.metaKey || event.shiftKey) return; // it is meant for another tab
    event.preventDefault();
    history.pushState(null, "", link.href);
    host.followAddress();
    wayBack.href = `#${link.closest(".try-it").id}`;
    host.scrollIntoView(); // Firefox cannot scroll to a new element in a section that is not laid out
    host.before(wayBack);
    wayBack.scrollIntoView();
    wayBack.focus({ preventScroll: true });
  }

  for (const link of document.querySelectorAll(".try-it a.to-explorer")) link.addEventListener("click", follow);
})();
