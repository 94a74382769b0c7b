// How search results are ranked. The weights are Sphinx's own; `score` puts the lessons before the manual.
var Scorer = {
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: { 0: 15, 1: 5, 2: -5 },
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,

  score([page, , , , score]) {
    const LEAD = 100; // more than any of the weights above
    if (!page.startsWith("notebooks/")) return score;
    return score + LEAD + (page.endsWith("/start_here") ? 1 : 0);
  },
};
