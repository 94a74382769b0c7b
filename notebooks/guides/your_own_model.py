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

This notebook is a template.
Replace the model in step 1 and the printed results in step 10, and run all cells.
It follows the outline of a stability paper, and works every result out from the model that is loaded.
Where a step has no answer for your model, it says why.

To get the same sections as a LaTeX chapter, save the model as a file and run `epi-companion analyze my_model.toml --report chapter.tex` in JupyterLab's terminal.

The model that it comes with is an infection that spreads both from person to person and through water.
Its values are ours.
"""

# %% jupyter={"source_hidden": true}
# Imports
from epi_companion import Chapter, Panel, start_lesson
from epi_helpers import load_model  # noqa: F401 (for a model in a file)
from epi_models import read_toml

_ = start_lesson("guides/your_own_model")

# %% [markdown]
r"""
## 1. Type the model

Give the equations, the values, a start, and the states that carry infection, a reservoir included.
To read a file instead, use `model = load_model("my_model.toml")`.
For SBML, use `load_model("model.xml").with_infected(["E", "I"])`.
"""

# %% tags=["try-it"]
model = read_toml("""
name = "SIR with a water reservoir"
infected = ["I", "W"]
initial = { S = 990, I = 10, R = 0, W = 0 }

# These two are optional.
explore = { days = 400, sliders = { beta = [0, 0.0004], beta_w = [0, 0.0004] } }
layout = { S = [0, 1], I = [1.5, 1], R = [3, 1], W = [1.5, -0.2] }

[equations]
S = "Lambda - (beta*I + beta_w*W)*S - mu*S"
I = "(beta*I + beta_w*W)*S - (gamma + mu)*I"
R = "gamma*I - mu*R"
W = "xi*I - nu*W"

[parameters]
Lambda = 10      # arrivals
mu = 0.01        # departures
beta = 0.00008   # infection from people
beta_w = 0.0001  # infection from water
gamma = 0.1      # recovery
xi = 0.4         # shedding
nu = 0.2         # decay in the water
""")

# %% [markdown]
r"""
A `Chapter` holds the whole analysis, and each cell below shows one part of it.
The diagram is drawn from the equations, so an arrow that surprises you is a typing mistake.
"""

# %%
chapter = Chapter(model)
chapter.equations

# %% [markdown]
r"""
## 2. Explore

Move each slider, and watch whether the run ends where $R_0$ would lead you to expect.
"""

# %%
Panel(model)

# %% [markdown]
r"""
## 3. Positivity and the invariant region

A model of people must keep every state non-negative, and the later proofs need to know how large a state can end up.
"""

# %%
chapter.region

# %% [markdown]
r"""
## 4. The disease-free state and $R_0$
"""

# %%
chapter.disease_free

# %% [markdown]
r"""
Look first at the split.
By default a new infection is an inflow to an infected state that is proportional to an uninfected one.
If your paper splits otherwise, add a `[new_infections]` table.
"""

# %%
chapter.reproduction_number

# %% [markdown]
r"""
## 5. The endemic state

One symbol for the force of infection makes the equations linear, and leaves one polynomial to solve.
"""

# %%
chapter.equilibria

# %% [markdown]
r"""
## 6. Local stability

This asks whether a solution that starts near an equilibrium returns to it.
"""

# %%
chapter.local_stability

# %% [markdown]
r"""
## 7. Global stability

This asks the same of every start.
A search proposes a Lyapunov function, and a separate check in exact arithmetic must accept it before it is called proved.
A refutation comes with a witness, such as a second stable equilibrium.
Anything else is undecided, which is no evidence either way.
"""

# %%
chapter.global_stability

# %% [markdown]
r"""
## 8. Sensitivity
"""

# %%
chapter.sensitivity

# %% [markdown]
r"""
## 9. Cross the threshold

If the endemic branch leaves $R_0 = 1$ *backward*, bringing $R_0$ just below 1 need not end an established epidemic.
To choose the parameter and its span yourself, write `chapter.bifurcation("gamma", (0.05, 0.5))`.
"""

# %% tags=["try-it"]
chapter.bifurcation()

# %% [markdown]
r"""
## 10. Set a paper's results against ours

Type each result as the paper prints it, in the model's own names.
Write `S_0` for a disease-free value and `S_star` for an endemic one.
Leave the text empty if the paper has no such result.

The two below are made up, and each has a slip of a kind that the five papers hold.
This $R_0$ counts only the infections from person to person.
"""

# %% tags=["try-it"]
printed_r0 = chapter.compare_r0("beta*S_0/(gamma + mu)")
printed_r0

# %% [markdown]
r"""
This function weighs every state alike.
One state at which it rises is enough to refute it.
Put `beta_w*S_star/nu*` before the last bracket, and it becomes the function of step 7.
"""

# %% tags=["try-it"]
printed_function = chapter.compare_function("""
      (S - S_star - S_star*log(S/S_star))
    + (I - I_star - I_star*log(I/I_star))
    + (W - W_star - W_star*log(W/W_star))
""")
printed_function

# %% [markdown]
r"""
## Scorecard

Before you tell an author of a fault, check your own typing against the page.
To test a paper's other steps one by one, follow [Wiraya's notebook](../wiraya2023.ipynb), which has the smallest model.
"""

# %%
chapter.scorecard(printed_r0, printed_function)
