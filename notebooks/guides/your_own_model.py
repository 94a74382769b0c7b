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
# Check your own model

This notebook is a template. Replace the model in the first step and run all cells. It does step by step what `epi-companion analyze FILE` does at once. Every result and caption below is worked out from the model that is loaded, and where a step has no answer for your model, a notice says why.

The model that it comes with is an SIS infection with a leaky vaccine. Its values are ours, chosen to show a trap: $R_0 < 1$, and yet the disease can persist.
"""

# %% jupyter={"source_hidden": true}
# Imports
import numpy as np

from epi_companion import Panel, start_lesson
from epi_helpers import load_model, plots, simulate  # noqa: F401 (load_model is for a model of your own)
from epi_helpers.display import number, plain, show, show_rates, table
from epi_helpers.plots import flow_diagram
from epi_models import read_toml
from epi_models.analysis import bifurcation, branches, critical_value, equilibria, next_generation

_ = start_lesson("guides/your_own_model")

# %% [markdown]
r"""
## 1. Type the model

Give the equations, the values, a start, and the states that carry infection, a reservoir included. To read a file instead, use `model = load_model("my_model.toml")`. For SBML, use `load_model("model.xml").with_infected(["E", "I"])`.
"""

# %% tags=["try-it"]
model = read_toml("""
name = "SIS with a leaky vaccine"
infected = ["I"]
initial = { S = 0.5, V = 0.2, I = 0.3 }

# These two are optional.
explore = { days = 600, sliders = { beta = [0.2, 1.6], sigma = [0, 0.3] } }
layout = { S = [0, 1], I = [1.6, 1], V = [0.8, -0.1] }

[equations]
S = "mu - beta*S*I - (phi + mu)*S + theta*V + gamma*I"
V = "phi*S - sigma*beta*V*I - (theta + mu)*V"
I = "beta*(S + sigma*V)*I - (gamma + mu)*I"

[parameters]
beta = 0.95      # contact
sigma = 0.1      # the risk that remains to the vaccinated
phi = 0.1        # vaccination
theta = "1/365"  # waning
gamma = "1/7"    # recovery
mu = 0.001       # births and deaths
""")
show_rates(model.equations)

# %% [markdown]
r"""
The diagram is drawn from the equations, so an arrow that surprises you is a typing mistake.
"""

# %% jupyter={"source_hidden": true}
# Draw the flows
plots.publish(flow_diagram(model), "**The flows**, with rates per head.", "The model's flow diagram.")

# %% [markdown]
r"""
## 2. Explore

Move each slider, and watch whether the run ends where $R_0$ would lead you to expect.
"""

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## 3. Find $R_0$

Look first at the split. By default a new infection is an inflow to an infected state that is proportional to an uninfected one. If your paper splits otherwise, add a `[new_infections]` table. Another split gives another $R_0$ with the same threshold.
"""

# %%
threshold = next_generation(model)
table(["State", "New infections"], threshold.new_infections.items())

# %% [markdown]
r"""
These are linearised at the disease-free state.
"""

# %%
table(["State", "Without infection"], threshold.disease_free.state.items())

# %% jupyter={"source_hidden": true}
# Show F, V and R0
display(show({r"\mathbf{F}": threshold.F_general, r"\mathbf{V}": threshold.V_general}))
if threshold.formula is not None:  # a large model may have no closed form
    display(show(R_0=threshold.formula))
show(R_0=threshold.r0)

# %% [markdown]
r"""
$R_0$ is a threshold only under the conditions of van den Driessche and Watmough.
"""

# %%
conditions = threshold.conditions().items()
table(["Condition", "Holds"],
      [(text, "yes" if met else "no") for text, met in conditions])

# %% [markdown]
r"""
## 4. See what moves it

An elasticity is the per cent change in $R_0$ for one per cent more of a parameter.
"""

# %%
ranked = sorted(threshold.elasticities().items(), key=lambda item: -abs(item[1]))
table(["Parameter", "Elasticity"],
      [(model.parameter(name), value) for name, value in ranked], digits=3)

# %% [markdown]
r"""
## 5. Find every equilibrium

Where exact algebra can list them all, the search is *exhaustive*. Otherwise it is numerical and may miss some.
"""

# %%
found = equilibria(model)

# %% jupyter={"source_hidden": true}
# List them
stability = {True: "stable", False: "unstable", None: "undecided"}
display(table(["Kind", "State", "Leading eigenvalue", "Stability"],
              [("endemic" if point.endemic else "disease-free",
                ", ".join(f"{plain(name)} = {number(value, 3)}" for name, value in point.state.items()),
                next(iter(point.eigenvalues), "none"), stability[point.stable]) for point in found.found],
              digits=3))
stable = sum(point.stable is True for point in found.found)
print("The search was", "exhaustive." if found.exhaustive else "not exhaustive.",
      f"{stable} states are stable at once, so the start decides the outcome." if stable > 1 else "")

# %% [markdown]
r"""
## 6. Cross the threshold

Choose a parameter to move. We take the one with the largest elasticity, and follow it to both sides of the value at which $R_0 = 1$. Put in any other name or span.
"""

# %% tags=["try-it"]
lever = ranked[0][0]
now = float(model.values[model.parameter(lever)])
critical = critical_value(threshold, lever) or now
span = (0.3 * min(now, critical), 1.4 * max(now, critical))
curves = branches(model, lever, span)

# %% jupyter={"source_hidden": true}
# Draw the branches
figure, ax = plots.panels()
plots.bifurcation_diagram(ax, curves, model.infected, xlabel=plots.axis_label(model, lever), ylabel="infected")
kinds = {"fold": "a fold", "hopf": "a Hopf point"}
marked = " and ".join(f"{kinds[point.kind]} at {number(point.value, 4)}" for curve in curves for point in curve.special)
plots.publish(figure,
              f"**The equilibria as {plain(lever)} moves.** The search found {marked or 'no fold or Hopf point'}.",
              "Infection at equilibrium against the parameter. Stable branches are solid, and unstable ones dashed.")

# %% [markdown]
r"""
The coefficient $a$ of Castillo-Chavez and Song gives the direction in which the endemic branch leaves $R_0 = 1$. If $a > 0$ it bends *backward*, into the region where $R_0 < 1$, and bringing $R_0$ just below 1 need not end an established epidemic.
"""

# %%
crossing = bifurcation(threshold, lever)
table(["Critical value", "$a$", "$b$", "Direction"],
      [(crossing.critical, crossing.a or "none", crossing.b,
        crossing.direction or crossing.reason)], digits=4)

# %% [markdown]
r"""
## 7. Simulate

A run is a cheap check on all of the above. Here we start once as the model says, and once with a thousandth of that infection added to the disease-free state.
"""

# %%
small = {state: value.subs(model.values)
         for state, value in threshold.disease_free.state.items()}
small |= {state: model.start()[state] / 1000 for state in model.infected}
times = np.linspace(0, panel.times[-1], 601)
runs = {"the model's start": simulate(model, times),
        "a small introduction": simulate(model, times, initial=small)}

# %% jupyter={"source_hidden": true}
# Draw the two runs
shown = model.infected[-1]
figure, ax = plots.panels()
plots.compare(ax, runs, shown)
ends = " and ".join(f"{number(round(run[shown][-1], 6), 3)} from {name}" for name, run in runs.items())
plots.publish(figure, f"**Two starts, one set of values.** At the end, {plain(shown)} is {ends}.",
              "Infection against time from two starts.")

# %% [markdown]
r"""
To go on and test a paper's printed formulas against these results, follow [Wiraya's notebook](../wiraya2023.ipynb), which has the smallest model. If the paper gives no values, `epi-companion analyze FILE --symbolic` works with formulas alone.
"""
