# ---
# jupyter:
#   jupytext:
#     cell_markers: '"""'
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
r"""
# The five models side by side

The five papers were written apart, yet their models share one skeleton and their proofs stumble in the same places.
Here the helper package runs the same analysis on each model file.
The values are the paper's for Wiraya, Sayari ($N = 100$) and Ega, and ours for the other two.
We stop Ega's arrivals ($\xi = 0$), since with them that model has no $R_0$.
So compare shapes and shares across models, not the sizes of $R_0$.
"""

# %% jupyter={"source_hidden": true}
# Imports, and the five models
import numpy as np

from epi_companion import start_lesson
from epi_companion.command.notebooks import stored_claims
from epi_helpers import Model, load_model, plots, sweep
from epi_helpers.display import table, tex
from epi_helpers.proofs import holds, rounds_to
from epi_helpers.proofs.claims import anchor, badge, title
from epi_models.analysis import bifurcation, branches, critical_value, next_generation
from epi_models.solving import elasticities, prcc, sobol

papers = {"Wiraya": "wiraya2023", "Udoenoh": "udoenoh2023", "Sayari": "sayari2022", "Atokolo": "atokolo2021",
          "Ega": "ega2022"}
_ = start_lesson("guides/comparison", papers.values())
published = {name: load_model(paper) for name, paper in papers.items()}
# With arrivals, Ega's model has no disease-free state.
models = published | {"Ega": published["Ega"].scenario("no_arrivals")}
thresholds = {name: next_generation(model) for name, model in models.items()}

# %% [markdown]
r"""
## Structure

In every model all new infections enter one state, so $FV^{-1}$ has rank one and $R_0$ is a sum over routes.
What sets the difficulty of a proof is whether people can return to $S$, and whether a rate is divided by a population that varies.
The two models with neither have complete global proofs.
The two with such a division need the hardest proofs, and one of them, Atokolo's, is still partly open.
"""

# %% jupyter={"source_hidden": true}
# Read the table off the equations
def structure(model: Model) -> list[str]:
    """A row of the table, read off the equations."""
    S = model.state("S")
    returns = [x for x in model.states if x != S and model.equations[S].subs(S, 0).has(x)]
    divides = any(not rate.is_polynomial(*model.states) for rate in model.equations.values())
    return [*(f"${', '.join(map(tex, group))}$" if group else "none"
              for group in (model.states, model.infected, returns)),
            "yes" if divides else "no"]


_ = holds(all(threshold.F.rank() == 1 for threshold in thresholds.values()), "Each $F$ has rank one.")
table(["Model", "States", "Infected", "Return to $S$", "Divides by $N$", "Parameters"],
      [[name, *structure(model), len(model.parameters)] for name, model in models.items()])

# %% [markdown]
r"""
## How much comes through the environment?

Four models have a reservoir of virus.
Switch off infection from it, and what is left of $R_0$ is the direct part.
"""

# %%
switched_off = {"Wiraya": {"a": 0}, "Udoenoh": {"gamma": 0}, "Sayari": {"beta_w": 0},
                "Atokolo": {}, "Ega": {"lambda3": 0}}
whole = {name: thresholds[name].r0 for name in models}
direct = {name: float(thresholds[name].r0_at(switched_off[name])) for name in models}
share = {name: abs(100 * (1 - direct[name]/whole[name])) for name in models}

# %% jupyter={"source_hidden": true}
# Tabulate them, and check the numbers
_ = rounds_to(list(whole.values()), "0.638, 2.130, 4.375, 2.978, 91.21", "The five values of $R_0$ are {}.")
_ = rounds_to(list(share.values()), "12.4, 64.6, 37.5, 0.0, 7.3", "The environment's shares, in per cent, are {}.")
table(["Model", "$R_0$", "Direct", "Through the environment"],
      [(name, whole[name], direct[name], f"{share[name]:.1f}%") for name in models], digits=4)

# %% [markdown]
r"""
Cleaning alone can end an epidemic only if the direct part is below 1.
Of the three endemic models with a reservoir, that is true of Udoenoh's alone, at values that we chose.

## What it takes to bring $R_0$ under 1

For each lever, the value at which $R_0 = 1$ with all else unchanged.
Wiraya's model starts below 1, so there it is the point at which control is lost.
"""

# %% jupyter={"source_hidden": true}
# Solve R0 = 1 for three levers of each model
levers = {"Wiraya": ["q", "g", "f"], "Udoenoh": ["eta", "gamma", "sigma"], "Sayari": ["N", "beta_w", "gamma"],
          "Atokolo": ["x", "y", "z"], "Ega": ["nu", "lambda2", "eta"]}
rows = []
for name, threshold in thresholds.items():
    for lever in levers[name]:
        model, critical = threshold.model, critical_value(threshold, lever)
        reachable = critical is not None and not (lever in "xyz" and critical > 1)  # the controls end at 1
        rows.append([name, model.parameter(lever), model.notes["about"][lever][0],
                     model.values[model.parameter(lever)], critical if reachable else "not alone"])
table(["Model", "Lever", "Meaning", "Now", "At $R_0 = 1$"], rows, digits=3)

# %% [markdown]
r"""
No single lever in the table is enough for Ega's values.
Contact and disinfection have to move together.

**Try it.** With $\nu = 0.1$, disinfection is twenty times as strong as in the paper, and $R_0$ is still 85.
Now divide both contact rates, $\lambda_1$ and $\lambda_2$, by one factor.
Is a factor of 85 enough?
Decide, then change the 1.
"""

# %% tags=["try-it"]
my_cut = 1
my_model = models["Ega"]
my_changes = {name: float(my_model.values[my_model.parameter(name)]) / my_cut
              for name in ("lambda1", "lambda2")}
print(f"R0 = {thresholds['Ega'].r0_at(my_changes | {'nu': 0.1}):.2f}")

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Not quite: $R_0$ is then 1.31.
The route through surfaces still adds 0.32, whatever the contact, so the factor has to be about 125.

</details>
"""

# %% [markdown]
r"""
## Bifurcation diagrams

As a lever moves $R_0$ through 1, the endemic state meets the disease-free one and they exchange stability.
In all five models the bifurcation is *forward*: close to the threshold, the endemic branch lies on the side where $R_0 > 1$.
That is a local statement.
It does not rule out a large endemic state at $R_0 < 1$, far from the crossing, though following the branches finds none in these spans.
[Your own model](your_own_model.ipynb) shows a bifurcation that is backward.
"""

# %% jupyter={"source_hidden": true}
# Draw the five diagrams
# Ega's has strong disinfection and little contact, so that R0 can reach 1.
controlled = next_generation(models["Ega"].scenario("controlled"))
cases = {"Wiraya": ["I"], "Udoenoh": ["I"], "Sayari": ["I", "A"], "Atokolo": ["I"], "Ega": ["Is", "Ia"]}
spans = {"Wiraya": ("q", 0.03, 0.1), "Udoenoh": ("eta", 0.1, 2), "Sayari": ("N", 1, 60),
         "Atokolo": ("x", 0, 0.99), "Ega": ("lambda1", 1e-6, 1e-4)}

crossing = thresholds | {"Ega": controlled}
curves = {name: branches(crossing[name], lever, span) for name, (lever, *span) in spans.items()}

figure, axes = plots.panels(5, height=2.7)
for ax, (name, (lever, *_)) in zip(axes, spans.items(), strict=True):
    plots.bifurcation_diagram(ax, curves[name], cases[name], title=name, ylabel="cases (people)",
                              xlabel=plots.axis_label(models[name], lever))
    ax.ticklabel_format(axis="x", scilimits=(-3, 3))
plots.publish(figure, "**Five forward bifurcations.** The disease-free state is the line at zero. "
                      "Ega's panel has $\\xi = 0$, $\\nu = 0.1$ and $\\lambda_2 = 10^{-5}$.",
              "Five panels. In each a stable endemic branch leaves the zero line where R0 = 1, "
              "and the zero line is unstable beneath it.")
_ = holds(all(bifurcation(crossing[name], spans[name][0]).direction == "forward" for name in spans),
          "All five bifurcations are forward.")
_ = holds(all(len(found) == 2 and found[1].stable.mean() > 0.9
              and (crossing[name].r0_at({spans[name][0]: found[1].parameter}) > 0.999).all()
              for name, found in curves.items()),
          "Each model has one endemic branch, which is stable and lies where $R_0 > 1$.")

# %% [markdown]
r"""
## Which parameters matter?

For five parameters of each model we compare three measures, on $R_0$ and on peak prevalence from the model's start.
The *elasticity* is local: per cent change for one per cent.
The other two move all five at once by ±20%. The partial rank correlation (PRCC) says how steadily the outcome follows a parameter, and the total Sobol index is the share of the variance in which it has a hand.
"""

# %% jupyter={"source_hidden": true}
# Work out the three measures
chosen = {"Wiraya": "c g f a b", "Udoenoh": "Lambda alpha gamma sigma eta",
          "Sayari": "N beta beta_w gamma epsilon",
          "Atokolo": "alpha1 alpha4 theta phi Lambda", "Ega": "vartheta lambda2 sigma eta nu"}
days = {"Wiraya": 5, "Udoenoh": 200, "Sayari": 5, "Atokolo": 80, "Ega": 40}


def indices(name: str) -> dict:
    """The three measures, for both outcomes."""
    model = models[name].scenario("C") if name == "Wiraya" else models[name]  # from start A, cases only fall
    centre = {p: float(model.values[p]) for p in map(model.parameter, chosen[name].split())}
    box = {p: (0.8*value, 1.2*value) for p, value in centre.items()}

    def peak(drawn: dict) -> np.ndarray:
        runs = sweep(model, np.linspace(0, days[name], 201), drawn, rtol=1e-5, progress=False)
        return sum(runs[state] for state in cases[name]).max(axis=1)

    return {label: {"elasticity": elasticities(outcome, centre), "PRCC": prcc(outcome, box),
                    "Sobol, total": sobol(outcome, box)[1]}
            for label, outcome in {"$R_0$": thresholds[name].r0_at, "peak prevalence": peak}.items()}


found = {name: indices(name) for name in models}

# %% [markdown]
r"""
Each model has two panels, one for $R_0$ and one for the peak.
"""

# %% jupyter={"source_hidden": true}
# Draw them
figure, axes = plots.panels(10, height=2.0)
panels = [(f"{name}: {label}", groups)
          for name, outcomes in found.items() for label, groups in outcomes.items()]
for ax, (heading, groups) in zip(axes, panels, strict=True):
    plots.bars(ax, groups, title=heading, xlabel="index")
    ax.get_legend().remove()
figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
plots.publish(figure, "**Local and global sensitivity.** "
                      "PRCC magnifies small but steady effects, and the Sobol index all but ignores them.",
              "Ten panels of bars: elasticity, "
              "PRCC and Sobol index for five parameters of each model, for R0 and for peak prevalence.")

# %% [markdown]
r"""
If an outcome were linear in the parameters, each Sobol index would be its squared elasticity as a share of all five.
"""

# %% jupyter={"source_hidden": true}
# Check how nearly that holds
def largest_gap(groups: dict) -> float:
    """How far the Sobol indices are from the shares of variance that the elasticities predict."""
    squares = np.square(list(groups["elasticity"].values()))
    return np.abs(list(groups["Sobol, total"].values()) - squares/squares.sum()).max()


births = [outcome["Sobol, total"][models["Ega"].parameter("vartheta")] for outcome in found["Ega"].values()]
display(holds(max(largest_gap(groups) for _, groups in panels) < 0.1, "Every Sobol index is within 0.1 of that share."))
rounds_to(births, "0.4, 0.0", "The Sobol index of Ega's births is {} for $R_0$, and {} for the peak.")

# %% [markdown]
r"""
Over a box this narrow the models are nearly linear, so local indices are a fair guide here.
The choice of outcome matters more than the choice of method: births drive Ega's $R_0$ and do almost nothing to its peak.

## The mistakes that recur

The verdicts in this table are read from the five notebooks.
"""

# %% jupyter={"source_hidden": true}
# Gather the verdicts
verdicts = {(claim["paper"], claim["ref"]): claim["verdict"] for claim in stored_claims()}
habits = [
    ("The reservoir is left out", "List every state that carries infection.",
     "Wiraya theorem-4, Udoenoh proposition-1, Udoenoh theorem-1"),
    ("A bound is used where it does not hold", "Check the flow on the edge of the set.",
     "Wiraya theorem-6, Sayari lemma-4.1"),
    ("An equilibrium is not substituted back", "Substitute it.",
     "Wiraya eq-10, Sayari eq-7, Udoenoh eq-8, Atokolo eq-2, Ega eq-54"),
    ("The hard sign is assumed", "Search for a state where the function rises.",
     "Udoenoh theorem-1, Atokolo theorem-2, Ega theorem-5"),
    ("A test is used beyond its reach", "Try it on a case whose answer you know.",
     "Wiraya theorem-5, Ega theorem-3, Ega theorem-4"),
]
table(["Mistake", "Where", "Guard"],
      [(habit, "; ".join(f"[{name}, {title(ref)}](../{papers[name]}.ipynb#{anchor(ref)}) "
                         f"({badge(verdicts[papers[name], ref])})"
                         for name, ref in map(str.split, places.split(","))),
        guard) for habit, guard, places in habits])

# %% [markdown]
r"""
Most of these guards are a line or two of sympy.
The search is more: it needs an optimiser, such as `find_increase`. Here is the third guard, with each model as published.
It catches Ega's arrivals at once.
"""

# %%
free = {name: thresholds[name].disease_free.state for name in models}
residuals = {name: model.rhs.subs(free[name]).subs(model.values)
             for name, model in published.items()}
table(["Model", "Largest rate at the disease-free state"],
      [(name, max(map(abs, rates))) for name, rates in residuals.items()])
