# ---
# jupyter:
#   jupytext:
#     cell_markers: '"""'
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
r"""
# Check your own model

This notebook is a template. Replace the model in the first step and run the rest. It does step by step what `epi-companion analyze FILE` does at once.

Our example is an SIS infection with a leaky vaccine. Its values are ours, chosen to show a trap: $R_0 < 1$, and yet the disease can persist.
"""

# %%
import numpy as np

from epi_helpers import ModelError, plots, simulate
from epi_helpers.bifurcation import bifurcation, branches
from epi_helpers.diagram import flow_diagram
from epi_helpers.display import number, plain, show, show_rates, table
from epi_helpers.equilibria import equilibria
from epi_helpers.explorer import Panel
from epi_helpers.modelfile import read_toml
from epi_helpers.report import STABILITY
from epi_helpers.reproduction import next_generation

# %% [markdown]
r"""
## 1. Type the model

Give the equations, the values, and the states that carry infection, a reservoir included. To read a file instead, use `load_model("my_model.toml")`. For SBML, use `load_model("model.xml").with_infected(["E", "I"])`.
"""

# %%
model = read_toml("""
name = "SIS with a leaky vaccine"
infected = ["I"]
initial = { S = 0.5, V = 0.2, I = 0.3 }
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
lever, span = "beta", (0.3, 1.5)  # the parameter of step 5, and its range
show_rates(model.equations)

# %% [markdown]
r"""
The diagram is drawn from the equations, so an arrow that surprises you is a typing mistake.
"""

# %%
plots.publish(flow_diagram(model), "**The flows**, with rates per head.", "The model's flow diagram.")

# %% [markdown]
r"""
## 2. Find $R_0$

Look first at the split. By default a new infection is an inflow to an infected state that is proportional to an uninfected one. If your paper splits otherwise, add a `[new_infections]` table. Another split gives another $R_0$ with the same threshold.
"""

# %%
threshold = next_generation(model)
show({rf"\text{{new infections in }} {state}": rate for state, rate in threshold.new_infections.items()}
     | {f"{state}_0": value for state, value in threshold.disease_free.state.items()})

# %%
show({"F": threshold.F_general, "V": threshold.V_general,
      "R_0": threshold.formula if threshold.formula is not None else r"\text{no closed form}",
      r"R_0 \text{ at these values}": threshold.r0})

# %% [markdown]
r"""
$R_0$ is a threshold only under the conditions of van den Driessche and Watmough.
"""

# %%
table(["Condition", "Holds"],
      [(text, "yes" if met else "**no**") for text, met in threshold.conditions().items()])

# %% [markdown]
r"""
## 3. See what moves it

An elasticity is the per cent change in $R_0$ for one per cent more of a parameter.
"""

# %%
ranked = sorted(threshold.elasticities().items(), key=lambda item: -abs(item[1]))
table(["Parameter", "Elasticity"], [(model.parameter(name), value) for name, value in ranked], digits=3)

# %% [markdown]
r"""
## 4. Find every equilibrium

Where exact algebra can list them all, the search is *exhaustive*. Otherwise it is numerical and may miss some.
"""

# %%
found = equilibria(model)
display(table(["Kind", "State", "Leading eigenvalue", "Stability"],
              [("endemic" if point.endemic else "disease-free",
                ", ".join(f"{plain(name)} = {number(value, 3)}" for name, value in point.state.items()),
                point.eigenvalues[0], STABILITY[point.stable]) for point in found.found],
              digits=3))
print("The search was", "exhaustive." if found.exhaustive else "not exhaustive.")

# %% [markdown]
r"""
In our example two states are stable at once, with an unstable one between them.

## 5. Cross the threshold

The coefficient $a$ of Castillo-Chavez and Song gives the direction in which the endemic branch leaves $R_0 = 1$. If $a > 0$ it bends *backward*, into the region where $R_0 < 1$.
"""

# %%
crossing = bifurcation(threshold, lever)
display(table(["Critical value", "$a$", "$b$", "Direction"],
              [(crossing.critical, crossing.a or "none", crossing.b, crossing.direction or crossing.reason)],
              digits=4))

figure, ax = plots.panels()
plots.bifurcation_diagram(ax, branches(threshold, lever, span), model.infected,
                          xlabel=plots.axis_label(model, lever), ylabel="infected")
plots.publish(figure, "**The bifurcation diagram.** In our example the endemic branch folds back. "
                      "An established epidemic ends only past the fold, well below $R_0 = 1$.",
              "Infection at equilibrium against the parameter. "
              "In the example an unstable branch bends back from the threshold and turns into a stable one.")

# %% [markdown]
r"""
## 6. Simulate

A run is a cheap check on all of the above. Here we start once as the model says, and once with a thousandth of the infection added to the disease-free state.
"""

# %%
times = np.linspace(0, 600, 601)
small = {state: value.subs(model.values) + (model.start()[state]/1000 if state in model.infected else 0)
         for state, value in threshold.disease_free.state.items()}
runs = {"the model's start": simulate(model, times),
        "a small introduction": simulate(model, times, initial=small)}

figure, ax = plots.panels()
plots.compare(ax, runs, model.infected[-1])
plots.publish(figure, "**Two starts, one set of values.** "
                      "In our example the small introduction dies out and the large one does not.",
              "Infection against time from two starts.")

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## When there is no answer

The helper gives the right answer or says why there is none. For instance, a closed SIR model rests at any number of susceptibles, so it has no single disease-free state:
"""

# %%
try:
    next_generation(read_toml("""
    infected = ["I"]
    equations = { S = "-beta*S*I", I = "beta*S*I - gamma*I" }
    parameters = { beta = 0.0003, gamma = 0.1 }
    """))
except ModelError as error:
    print(error)

# %% [markdown]
r"""
To go on and test a paper's printed formulas against these results, follow [Wiraya's notebook](../wiraya2023.ipynb), which is the shortest.
"""
