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
# Start here: from SIR to a stability proof

All five papers ask the same two questions of a model. Can the disease invade? And if it does, where does the epidemic settle? This guide answers both for one small model, with every tool that the papers use. You need calculus and linear algebra, and enough Python to read a formula.

1. The threshold, in the simplest model.
2. $R_0$ from the next-generation matrix.
3. Local stability, by Routh and Hurwitz.
4. Global stability, by Lyapunov and LaSalle.
5. How to read a claim, and which paper to read first.
"""

# %%
import numpy as np
import sympy as sp

from epi_helpers import plots, simulate
from epi_helpers.checks import breaks, identity, inward, positive, rounds_to
from epi_helpers.claims import Claims
from epi_helpers.diagram import flow_diagram
from epi_helpers.display import show, show_rates
from epi_helpers.modelfile import read_toml
from epi_helpers.stability import along, decomposes, hurwitz, volterra_term

# %% [markdown]
r"""
## The threshold

In the SIR model people are susceptible, infectious or recovered. Each case infects $\beta S$ people a day and recovers at the rate $\gamma$:

$$
S' = -\beta S I, \qquad I' = (\beta S - \gamma)\,I, \qquad R' = \gamma I .
$$

Cases multiply exactly when $\beta S/\gamma > 1$. That ratio has a meaning: $\beta S$ infections a day, for $1/\gamma$ days. In a population where everyone is susceptible it is called the *basic reproduction number* $R_0$, the number of cases that one case causes.

Real infections have stages, and real populations are renewed. So add a stage $E$ for people who are infected but not yet infectious, with births $\Lambda$ and deaths $\mu$. No equation depends on $R$, so we leave it out.
"""

# %%
model = read_toml("""
infected = ["E", "I"]
initial = { S = 990, E = 0, I = 10 }
parameters = { Lambda = 20, beta = 0.0004, sigma = 0.2, gamma = 0.1, mu = 0.02 }
layout = { S = [0, 0], E = [1.2, 0], I = [2.4, 0] }
about = { S = ["", "people"], E = ["", "people"], I = ["", "people"] }

[equations]
S = "Lambda - beta*S*I - mu*S"
E = "beta*S*I - (sigma + mu)*E"
I = "sigma*E - (gamma + mu)*I"
""")
S, E, I = model.states
Lambda, beta, sigma, gamma, mu = model.parameters
rates = model.equations
show_rates(rates)

# %%
plots.publish(
    flow_diagram(model),
    "**The same equations as a picture.** Each arrow out of a circle is labelled with its rate per head.",
    "Flow diagram. Births enter S. S becomes E by infection, and E becomes I. Each state has an outflow.")

# %% [markdown]
r"""
A model of people should never give a negative number of them. It cannot if no rate is negative when its own state is zero. Also $(S + E + I)' \le \Lambda - \mu(S + E + I)$, so solutions stay bounded.
"""

# %%
inward(rates, "No rate is negative when its own state is zero.")

# %% [markdown]
r"""
## The next-generation matrix

With no infection the population settles at $S_0 = \Lambda/\mu$, the *disease-free equilibrium*. Now add a few cases. Split the equations of the infected states into *new infections* and *transfers* (everything else: moving on, recovering, dying), and linearise each part there. That gives $x' = (F - V)\,x$ for $x = (E, I)$.
"""

# %%
disease_free = {S: Lambda/mu, E: 0, I: 0}
infected = sp.Matrix([E, I])
new_infections = sp.Matrix([beta*S*I, 0])
transfers = new_infections - sp.Matrix([rates[E], rates[I]])

F = new_infections.jacobian(infected).subs(disease_free)
V = transfers.jacobian(infected).subs(disease_free)
show({"F": F, "V": V, "V^{-1}": V.inv().applyfunc(sp.factor)})

# %% [markdown]
r"""
Without new infections, a group $x_0$ fades as $e^{-Vt}x_0$, and the integral of that is $V^{-1}x_0$. So $V^{-1}$ holds the time spent in each state. $F$ turns time into infections. Their product $FV^{-1}$ maps one generation of cases to the next, and $R_0$ is its largest eigenvalue.
"""

# %%
K = (F * V.inv()).applyfunc(sp.factor)
R0 = K.trace()  # one row is zero, so the trace is the only non-zero eigenvalue
rounds_to(R0.subs(model.values), "3.03", "R₀")
show({"FV^{-1}": K, "R_0": R0})

# %% [markdown]
r"""
Read it as a story. A share $\sigma/(\sigma + \mu)$ of the exposed live to become infectious. They stay so for $1/(\gamma + \mu)$ days, and infect $\beta S_0$ people a day. At our values $R_0 = 3.03$.

The theorem of van den Driessche and Watmough says that the disease-free state is stable if $R_0 < 1$ and unstable if $R_0 > 1$. It needs *every* state that carries infection to be in $x$. One of our papers leaves one out.
"""

# %%
figure, axes = plots.panels(2)
for ax, contact in zip(axes, ["0.0001", "0.0004"], strict=True):
    run = simulate(model, np.linspace(0, 300, 301), parameters={beta: contact})
    r0 = float(R0.subs(run.model.values))
    assert abs(run[S][-1] - 1000/max(r0, 1)) < 5
    plots.states(ax, run, title=f"$R_0$ = {r0:.2f}")
plots.publish(figure, "**Below and above the threshold.** "
                      "On the right the epidemic overshoots, and then settles where $S = S_0/R_0$.",
              "Left: infection fades and S stays near 1000. "
              "Right: an outbreak, then damped swings to a steady level of infection.")

# %% [markdown]
r"""
## Local stability: Routh–Hurwitz

The level at which it settles is the *endemic equilibrium*. It is tidiest with $R_0$ as a symbol in place of $\Lambda$.
"""

# %%
r0, x, lam = sp.symbols("R_0 x lambda")
traded = {Lambda: r0 * sp.cancel(Lambda/R0)}
solutions = sp.solve(model.rhs.subs(traded), model.states, dict=True)
(endemic,) = [{state: sp.factor(point[state]) for state in model.states}
              for point in solutions if point[I] != 0]
show({f"{state}^*": value for state, value in endemic.items()})

# %% [markdown]
r"""
An equilibrium is *locally asymptotically stable* if solutions that start near it stay near it and tend to it. That is so when every eigenvalue of the Jacobian there has a negative real part. We need not find the eigenvalues. For $\lambda^3 + a_1\lambda^2 + a_2\lambda + a_3$, the Routh–Hurwitz criterion asks only that

$$
a_1 > 0, \qquad a_3 > 0, \qquad a_1a_2 - a_3 > 0 .
$$
"""

# %%
J = model.jacobian().subs(endemic).applyfunc(sp.factor)
coefficients = [sp.factor(each) for each in J.charpoly(lam).all_coeffs()]
show(dict(zip(["a_1", "a_2", "a_3"], coefficients[1:], strict=True)))

# %% [markdown]
r"""
Trying some numbers would prove nothing. Instead write $R_0 = 1 + x$ and multiply out. If every coefficient is positive, the condition holds for *all* positive values with $R_0 > 1$. We call that a *sign certificate*.
"""

# %%
positive(hurwitz(coefficients), "The endemic state is locally stable whenever R₀ > 1.", {r0: 1 + x})

# %% [markdown]
r"""
## Global stability: Lyapunov and LaSalle

Local stability says nothing about a large outbreak. For that we look for a *Lyapunov function*: something like a height, which is least at the equilibrium and never rises along a solution. Its slope $L' = \nabla L \cdot f$ comes from the equations alone, with no need to solve them.

The usual building block is the Volterra term $\Phi(X) = X - X^* - X^*\ln(X/X^*)$. It is zero at $X^*$, positive elsewhere, and unbounded as $X$ tends to 0 or $\infty$. The craft is in the weights. Here, weigh $I$ so that the terms linear in $E$ cancel.
"""

# %%
Ss, Es, Is = endemic.values()
L = volterra_term(S, Ss) + volterra_term(E, Es) + (sigma + mu)/sigma * volterra_term(I, Is)
s, e, i = S/Ss, E/Es, I/Is
decomposes(along(L, rates), "L′ is the square and the bracket below.", squares=[(mu/S, S - Ss)],
           brackets=[(beta*Ss*Is, [1/s, s*i/e, e/i])], given={r0: 1 + x}, where=traded)

# %% [markdown]
r"""
With $s = S/S^*$, $e = E/E^*$ and $i = I/I^*$,

$$
L' = -\mu\frac{(S - S^*)^2}{S} + \beta S^* I^*\left(3 - \frac1s - \frac{si}{e} - \frac ei\right).
$$

The three fractions multiply to 1, and an arithmetic mean is at least the geometric mean (AM–GM). So they add up to at least 3, and $L' \le 0$.

But $L' = 0$ on the whole line $s = 1$, $e = i$. Could a solution stall there? *LaSalle's principle* says that a bounded solution tends to the largest *invariant* set on which $L' = 0$: the solutions that stay on that line for ever. Staying needs $S' = 0$, which gives $i = 1$. So only the equilibrium is left, and every solution with some infection tends to it. It is *globally* stable.
"""

# %%
numbers = {r0: R0}
runs = {name: simulate(model, np.linspace(0, 300, 1201), initial={S: a, E: b, I: b})
        for name, a, b in [("A", 950, 5), ("B", 150, 150), ("C", 150, 5)]}
heights = {name: run[L.subs(numbers)] for name, run in runs.items()}
assert all((np.diff(height) < 0).all() for height in heights.values())

figure, (left, right) = plots.panels(2)
plots.portrait(left, runs, [S, I],
               {state: value.subs(numbers).subs(model.values) for state, value in endemic.items()})
plots.lines(right, runs["A"].times, heights, yscale="log", ylabel="$L$")
plots.publish(figure, "**The orbits spiral, and $L$ only falls.** "
                      "It flattens for a moment whenever an orbit passes near the line on which $L' = 0$.",
              "Left: three orbits spiral in to the endemic state. "
              "Right: L falls along each, in gentle steps.")

# %% [markdown]
r"""
## How to read a claim

Each paper's notebook compares what is printed with what it derives, and records a *claim*. Here is one, about a tempting shortcut: leaving out the weight.
"""

# %%
unweighted = volterra_term(S, Ss) + volterra_term(E, Es) + volterra_term(I, Is)
witness = {S: Ss, E: 2*Es, I: 2*Is * sp.Rational(101, 100)}
slope = along(unweighted, rates).subs(witness).subs(numbers).subs(model.values)
Claims("start_here")("example", "refuted", "The unweighted sum of Volterra terms never rises.",
                     breaks(slope > 0, "It rises at (S*, 2E*, 2.02 I*), in exact arithmetic."),
                     identity(along(L, rates).subs({S: Ss, E: 2*Es, I: 2*Is}).subs(traded), 0,
                              "Next to that state the weighted function is level."),
                     printed="Any weights will do", right="The weights matter",
                     consequence="Two of the five papers never choose theirs.")

# %% [markdown]
r"""
| Verdict | Meaning |
|---|---|
| ✓&nbsp;confirmed | It holds as printed. |
| ✎&nbsp;corrected | A printed formula or number is wrong, and we give the right one. |
| ↻&nbsp;repaired | The statement is true and the printed proof is not. We give a full proof. |
| ✗&nbsp;refuted | The statement is false. We give a counterexample that you can rerun. |
| ?&nbsp;open | The proof fails, and we have neither a full proof nor a counterexample. |
| ▣&nbsp;redrawn | A figure, drawn again from its caption and the text. |

Each line of evidence says how far to trust it. *Exact* is an identity or a sign certificate, checked by machine for all values. *Computed* is a fact about particular values. *Fails* shows where the printed version breaks. *Argued* rests on a named theorem or on our prose, which you should check as you would any proof. *Searched* is sampling, and proves nothing.

## What to read next

1. [Wiraya](../wiraya2023.ipynb): three equations, and what happens when a reservoir is left out of $R_0$.
2. [Udoenoh](../udoenoh2023.ipynb): the model above with a reservoir, and how to choose Lyapunov weights.
3. [Sayari](../sayari2022.ipynb): Routh–Hurwitz for a quartic, and invariant sets.
4. [Atokolo](../atokolo2021.ipynb): seven states, and a theorem that is still open.
5. [Ega](../ega2022.ipynb): sensitivity, and an endemic state that cycles.

Then see them [side by side](comparison.ipynb), and [check a model of your own](your_own_model.ipynb).
"""
