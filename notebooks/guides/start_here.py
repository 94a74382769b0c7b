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
# Start here: from SIR to a stability proof

All five papers ask the same two questions of a model. Can the disease invade? And if it does, where does the epidemic settle? This guide answers both for one small model, and brings in the tools that the papers' notebooks use. You need calculus and linear algebra, and enough Python to read a formula.

**Learning goals.** After it you can find $R_0$ from a next-generation matrix, prove local stability by Routh and Hurwitz, follow a Lyapunov proof, and read our verdicts.

**How to use it.** In JupyterLab, choose *Run → Run All Cells* once. Then change things: each part ends with a *Try it*, and Shift+Enter reruns a cell. Grey one-line cells are folded bookkeeping, which a click opens. You cannot break anything. If a changed number upsets one of our checks, a notice says so and the run goes on. To get the original back, run `epi-companion fresh start_here` in a terminal (*File → New → Terminal*).
"""

# %% jupyter={"source_hidden": true}
# Imports
import numpy as np
import sympy as sp

from epi_companion import Exercise, Panel, start_lesson
from epi_helpers import plots, simulate, sweep
from epi_helpers.display import show, show_rates, table
from epi_helpers.plots import flow_diagram, sketch
from epi_helpers.proofs import (
    along,
    breaks,
    decomposes,
    holds,
    hurwitz,
    identity,
    inward,
    positive,
    rounds_to,
    volterra_term,
)
from epi_models import read_toml

claim = start_lesson("guides/start_here")

# %% [markdown]
r"""
## The model

In the SIR model people are susceptible, infectious or recovered. Each case infects $\beta S$ people a day and recovers at the rate $\gamma$:

$$
\begin{aligned}
S' &= -\beta S I, \\
I' &= (\beta S - \gamma)\,I, \\
R' &= \gamma I .
\end{aligned}
$$

Cases multiply exactly when $\beta S/\gamma > 1$. That ratio has a meaning: $\beta S$ infections a day, for $1/\gamma$ days. In a population where everyone is susceptible it is called the *basic reproduction number* $R_0$, the number of cases that one case causes.

Real infections have stages, and real populations are renewed. So add a stage $E$ for the *exposed*, who are infected but not yet infectious, with births $\Lambda$ and deaths $\mu$. No equation depends on $R$, so we leave it out. The values are ours, with a fast turnover so that everything happens within a year.
"""

# %%
model = read_toml("""
infected = ["E", "I"]
initial = { S = 990, E = 0, I = 10 }
parameters = { Lambda = 20, beta = 0.0004, sigma = 0.2, gamma = 0.1, mu = 0.02 }
layout = { S = [0, 0], E = [1.2, 0], I = [2.4, 0] }

[equations]
S = "Lambda - beta*S*I - mu*S"
E = "beta*S*I - (sigma + mu)*E"
I = "sigma*E - (gamma + mu)*I"

[about]
S = ["susceptible", "people"]
E = ["exposed", "people"]
I = ["infectious", "people"]
beta = ["contact", "1/person/day"]
sigma = ["becoming infectious", "1/day"]
gamma = ["recovery", "1/day"]

[explore]
days = 300
sliders = { beta = [0, 0.001], sigma = [0.05, 1], gamma = [0.02, 0.5] }
""")
S, E, I = model.states
Lambda, beta, sigma, gamma, mu = model.parameters
rates, values = model.equations, model.values
show_rates(rates)

# %% jupyter={"source_hidden": true}
# Draw the flows
plots.publish(
    flow_diagram(model),
    "**The same equations as a picture.** Each arrow out of a circle is labelled with its rate per head.",
    "Flow diagram. Births enter S. S becomes E by infection, and E becomes I. Each state has an outflow.")

# %% [markdown]
r"""
**Try it.** `simulate` solves the equations. Start with `I` at 0.01 in place of 10. The outbreak comes later, but is it any smaller?
"""

# %% tags=["try-it"]
trial = simulate(model, np.linspace(0, 300, 601), initial={"I": 10})
sketch(trial)

# %% [markdown]
r"""
## Explore

Lower the contact rate $\beta$ until the infection dies out, and note $R_0$ when it does. Then put $\beta$ back and move $\sigma$: the outbreak's timing changes a lot, and $R_0$ much less. The rest of this guide explains both.
"""

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## Positivity and bounds

A model of people should never give a negative number of them. A state can turn negative only by passing through zero, so it is enough that no rate is negative when its own state is zero. A region that solutions cannot leave is called *positively invariant*.
"""

# %%
inward(rates, "No rate is negative when its own state is zero.")

# %% [markdown]
r"""
That line is a *check*. It shows its sentence with a tick only if the algebra bears the sentence out.

For a bound, add the equations. The function `along` gives the derivative of any formula along a solution, by the chain rule.
"""

# %%
N = S + E + I
sp.expand(along(N, rates))

# %% [markdown]
r"""
So $N' \le \Lambda - \mu N$. The *comparison principle* says that $N$ then stays below the solution of $y' = \Lambda - \mu y$ that starts at the same value, and that solution tends to $\Lambda/\mu$. Solutions are bounded.

**Try it.** Here a vaccination campaign takes people out of $S$ at a fixed rate, a quarter of the births, even when $S$ is empty. Change the 1 to a 5, so that it outruns them. The check now fails, and its notice shows the rate that is to blame.
"""

# %% tags=["try-it"]
my_rates = {**rates, S: rates[S] - 1 * Lambda/4}
inward(my_rates, "No rate is negative when its own state is zero.")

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
show(F=F, V=V)

# %% [markdown]
r"""
Look at the signs. Off the diagonal, $F - V$ has no negative entry, since one stage can only feed another. Such a matrix is called *Metzler*. Its flow keeps non-negative vectors non-negative, and its rightmost eigenvalue is real, so a small outbreak ends up growing or fading steadily.

Without new infections, a group $x_0$ fades as $e^{-Vt}x_0$, and the integral of that is $V^{-1}x_0$. So $V^{-1}$ holds the days spent in each stage, and has no negative entry. A matrix like $V$, with no positive entry off the diagonal and a non-negative inverse, is a non-singular *M-matrix*.
"""

# %%
V.inv().applyfunc(sp.factor)

# %% [markdown]
r"""
$F$ turns days into infections. So $K = FV^{-1}$ maps one generation of cases to the next, and $R_0$ is its *spectral radius*, the largest size of an eigenvalue. One row of $K$ is zero, so its only non-zero eigenvalue is its trace.
"""

# %%
K = (F * V.inv()).applyfunc(sp.factor)
R0 = K.trace()
show(R_0=R0)

# %% jupyter={"source_hidden": true}
# Check the number, and draw a run on each side of the threshold
_ = identity(panel.r0, R0, "The explorer shows this $R_0$.")
display(rounds_to(R0.subs(values), "3.03", "At our values $R_0$ is {}."))

(critical_beta,) = sp.solve(R0 - 1, beta)
sides = [simulate(model, np.linspace(0, 300, 301), parameters={beta: contact})
         for contact in (critical_beta.subs(values) * 3/4, values[beta])]
figure, axes = plots.panels(2)
for ax, run in zip(axes, sides, strict=True):
    plots.states(ax, run, title=f"$R_0$ = {float(R0.subs(run.model.values)):.2f}")
plots.publish(figure, "**Below and above the threshold.** "
                      "Above it the epidemic overshoots, and then settles where $S = S_0/R_0$.",
              "First: infection fades and S stays near 1000. "
              "Second: an outbreak, then damped swings to a steady level of infection.")
_ = holds(all(abs(run[S][-1] / (Lambda/mu/sp.Max(R0, 1)).subs(run.model.values) - 1) < 0.02 for run in sides),
          "By day 300, $S$ is within 2% of $S_0$ below the threshold, and of $S_0/R_0$ above it.")

# %% [markdown]
r"""
Read the formula as a story. A share $\sigma/(\sigma + \mu)$ of the exposed live to become infectious. They stay so for $1/(\gamma + \mu)$ days, and infect $\beta S_0$ people a day.

The theorem of van den Driessche and Watmough says that if $F \ge 0$ and $V$ is a non-singular M-matrix, the disease-free state is stable for $R_0 < 1$ and unstable for $R_0 > 1$. It needs *every* state that carries infection to be in $x$, virus on surfaces included. One of our papers leaves one out.

**Try it.** This prints $R_0$ and the growth rate of a small outbreak, the rightmost eigenvalue of $F - V$. Lower the contact rate to 0.00013, and then to 0.00014. The growth rate changes sign just as $R_0$ passes 1.
"""

# %% tags=["try-it"]
my_values = model.with_values({beta: 0.0004}).values
my_growth = max((F - V).subs(my_values).eigenvals())
table(["$R_0$", "Growth per day"], [[R0.subs(my_values), my_growth]], digits=3)

# %% [markdown]
r"""
## Sensitivity indices

Which parameter should a health service work on? The *sensitivity index*, or *elasticity*, of $R_0$ to a parameter $p$ is

$$
\Gamma_p = \frac{p}{R_0}\,\frac{\partial R_0}{\partial p},
$$

the per cent change in $R_0$ for one per cent more of $p$.
"""

# %%
indices = {p: sp.factor(p / R0 * R0.diff(p)) for p in (beta, gamma, sigma)}
table(["Parameter", "Index", "Value"],
      [(p, index, index.subs(values)) for p, index in indices.items()], digits=3)

# %% [markdown]
r"""
Contact matters in full, and $\sigma$ hardly at all, since few people die while they wait. An index is *local*: it speaks of small changes near one set of values. *Global* measures vary all the parameters at once over a box. A *partial rank correlation* (PRCC) says how steadily an outcome follows one parameter, and a *Sobol index* what share of the outcome's variance is due to it.

**Try it.** Compare the index's forecast with the true change in $R_0$ when $\gamma$ rises by 1%. Then make it 100%.
"""

# %% tags=["try-it"]
my_rise = 1  # per cent
my_ratio = R0.subs(gamma, gamma * (1 + my_rise/100)) / R0
my_changes = [my_rise * indices[gamma], 100 * (my_ratio - 1)]
table(["Forecast, %", "True, %"], [[c.subs(values) for c in my_changes]], digits=3)

# %% [markdown]
r"""
## Local stability: Routh–Hurwitz

The level at which an epidemic settles is the *endemic equilibrium*, marked with a star. It is tidiest with $R_0$ as a symbol in place of $\Lambda$.
"""

# %%
r0 = sp.Symbol("R_0")
traded = {Lambda: r0 * sp.cancel(Lambda/R0)}
solutions = sp.solve(model.rhs.subs(traded), model.states, dict=True)
(found,) = [point for point in solutions if point[I] != 0]
endemic = {state: sp.factor(found[state]) for state in model.states}
show(S_star=endemic[S], E_star=endemic[E], I_star=endemic[I])

# %% [markdown]
r"""
It has a positive number of cases exactly when $R_0 > 1$.

An equilibrium is *locally asymptotically stable* if solutions that start near it stay near it and tend to it. That is so when every eigenvalue of the *Jacobian* $J$, the matrix of the rates' partial derivatives there, has a negative real part. The eigenvalues are the roots of the characteristic polynomial,

$$
\lambda^3 + a_1\lambda^2 + a_2\lambda + a_3 .
$$
"""

# %%
J = model.jacobian().subs(endemic).applyfunc(sp.factor)
_, a1, a2, a3 = [sp.factor(each) for each in J.charpoly().all_coeffs()]
show(a_1=a1, a_2=a2, a_3=a3)

# %% [markdown]
r"""
We need not find the roots. Lay the coefficients out as

$$
\begin{pmatrix} a_1 & a_3 & 0 \\ 1 & a_2 & 0 \\ 0 & a_1 & a_3 \end{pmatrix}.
$$

The determinants of its upper left corners, of sizes 1, 2 and 3, are the *Hurwitz determinants*. The Routh–Hurwitz criterion says that all the roots have negative real parts exactly when all of them are positive. For a cubic that comes to $a_1 > 0$, $a_1a_2 > a_3$ and $a_3 > 0$. Higher degrees follow the same pattern, and `hurwitz` writes it out.

Trying some numbers would prove nothing. Instead write $R_0 = 1 + x$ and multiply out. If every coefficient is positive, the determinant is positive for *all* positive values with $R_0 > 1$. We call that a *sign certificate*, and `positive` looks for one.
"""

# %%
x = sp.Symbol("x")
positive(hurwitz([1, a1, a2, a3]), "The endemic state is stable.", {r0: 1 + x})

# %% [markdown]
r"""
A change of stability as a parameter moves is a *bifurcation*, and the determinants tell its kind. At $R_0 = 1$, $a_3$ vanishes and a real eigenvalue crosses zero: the endemic state passes through the disease-free one. That is *forward* if the endemic state leaves on the side $R_0 > 1$, as here, and *backward* otherwise. Two equilibria may also meet and vanish, at a *fold*. If $a_1a_2 - a_3$ vanishes instead, a pair of complex eigenvalues crosses, and lasting waves can begin. That is a *Hopf point*, and we have just proved that this model has none.

**Try it.** Positive coefficients are not enough for a cubic. Raise the last one from 3 to 5. Which determinant turns negative first, and what happens to the roots?
"""

# %% tags=["try-it"]
my_cubic = [1, 2, 2, 3]
print("determinants:", hurwitz(my_cubic))
print("real parts of the roots:", np.sort(np.roots(my_cubic).real).round(3))

# %% [markdown]
r"""
## Global stability: Lyapunov and LaSalle

Local stability says nothing about a large outbreak. For that we look for a *Lyapunov function* $L$: something like a height, which is least at the equilibrium and never rises along a solution. Its slope $L'$ comes from the equations alone, with no need to solve them.

The usual building block is the *Volterra term*

$$
X - X^* - X^*\ln\frac{X}{X^*} .
$$

It is zero at $X^*$, positive elsewhere, and unbounded as $X$ tends to 0 or $\infty$. Where $X^* = 0$ it is just $X$. The craft is in the weights. Here, weigh $I$ so that the terms linear in $E$ cancel.
"""

# %%
weights = {S: 1, E: 1, I: (sigma + mu)/sigma}
L = sum(weights[X] * volterra_term(X, endemic[X]) for X in model.states)

# %% [markdown]
r"""
With $s = S/S^*$, $e = E/E^*$ and $i = I/I^*$, its slope works out as

$$
\begin{aligned}
L' = {}& -\mu\frac{(S - S^*)^2}{S} \\
& + \beta S^* I^*\left(3 - \frac1s - \frac{si}{e} - \frac ei\right).
\end{aligned}
$$

The three fractions multiply to 1, and an arithmetic mean is at least the geometric mean (AM–GM). So they add up to at least 3, and $L' \le 0$. The check `decomposes` verifies the identity, the product and the signs.
"""

# %%
s, e, i = (X / endemic[X] for X in model.states)
decomposes(along(L, rates), "The slope is this square and this bracket.",
           squares=[(mu/S, S - endemic[S])],
           brackets=[(beta*endemic[S]*endemic[I], [1/s, s*i/e, e/i])],
           given={r0: 1 + x}, where=traded)

# %% [markdown]
r"""
But $L' = 0$ on the whole line $s = 1$, $e = i$. Could a solution stall there?

The *limit set* of a solution is the set of points that it comes near again and again, for ever: an equilibrium, say, or a cycle. If the solution is bounded, that set is not empty and is *invariant*: it is made of whole solutions. $L$ falls towards a limit, so it is constant on the set. Hence *LaSalle's principle*: a bounded solution tends to the largest invariant set on which $L' = 0$.

To stay on our line a solution needs $S' = 0$, which gives $i = 1$. So only the equilibrium is left, and every solution with some infection tends to it. It is *globally* stable.
"""

# %% jupyter={"source_hidden": true}
# Draw three orbits, and L along them
stable = endemic if R0.subs(values) > 1 else disease_free  # the same weights serve for either
rest = {X: (sp.S.One * stable[X]).subs(r0, R0).subs(values) for X in model.states}
height = sum(weights[X] * volterra_term(X, rest[X]) for X in model.states)
runs = {name: simulate(model, np.linspace(0, 300, 1201), initial={S: well, E: ill, I: ill})
        for name, well, ill in [("A", 950, 5), ("B", 150, 150), ("C", 150, 5)]}
heights = {name: run[height] for name, run in runs.items()}

figure, (left, right) = plots.panels(2)
plots.portrait(left, runs, [S, I], rest)
plots.lines(right, runs["A"].times, heights, yscale="log", ylabel="$L$")
plots.publish(figure, "**The orbits spiral, and $L$ only falls.** "
                      "It flattens for a moment whenever an orbit passes near the line on which $L' = 0$.",
              "First: three orbits spiral in to the endemic state. Second: L falls along each, in gentle steps.")
_ = holds(all((np.diff(each) < 1e-6).all() for each in heights.values()), "$L$ falls along all three orbits.")

# %% [markdown]
r"""
**Try it.** Multiply the weight of $I$ by 3 in place of 1. The sum now rises for part of the time, and the proof is gone.
"""

# %% tags=["try-it"]
my_weights = {**weights, I: 1 * weights[I]}
my_L = sum(my_weights[X] * volterra_term(X, rest[X]) for X in model.states)
my_slopes = runs["A"][along(my_L, rates)]
print(f"It rises for {np.mean(my_slopes > 0):.0%} of the time along orbit A.")

# %% [markdown]
r"""
## Rates that change with time

All of the above takes the rates to be constant. A model file may also use the time `t`. Here a lockdown cuts contact to a quarter for 60 days, from day `start`. Such a model has no single $R_0$, so we simulate it.
"""

# %%
lockdown = read_toml("""
infected = ["E", "I"]
initial = { S = 990, E = 0, I = 10 }
definitions = { contact = "beta/4 if start < t < start + 60 else beta" }
about = { S = ["", "people"], E = ["", "people"], I = ["", "people"] }

[equations]
S = "Lambda - contact*S*I - mu*S"
E = "contact*S*I - (sigma + mu)*E"
I = "sigma*E - (gamma + mu)*I"

[parameters]
Lambda = 20
beta = 0.0004
sigma = 0.2
gamma = 0.1
mu = 0.02
start = 10
""")
days = np.linspace(0, 300, 601)
sketch(simulate(lockdown, days), [E, I])

# %% [markdown]
r"""
**Try it.** The lockdown from day 10 puts the wave off. Start it on day 150, when the epidemic has settled. Cases fall, the susceptible build up, and a new wave follows.
"""

# %% tags=["try-it"]
trial = simulate(lockdown, days, parameters={"start": 10})
sketch(trial)

# %% [markdown]
r"""
## How to read a claim

Each paper's notebook compares what is printed with what it derives, and records a *claim*. Its box opens with what is true. Here is one about an imaginary paper, whose lemma takes a tempting shortcut and leaves the weight out.
"""

# %% jupyter={"source_hidden": true}
# Claim: an example
unweighted = sum(volterra_term(X, endemic[X]) for X in model.states)
witness = {S: endemic[S], E: 2*endemic[E], I: 2*endemic[I] * sp.Rational(101, 100)}
slope = along(unweighted, rates).subs(witness).subs(r0, R0).subs(values)
level = {S: endemic[S], E: 2*endemic[E], I: 2*endemic[I]}
claim("example", "refuted", "Lemma: the unweighted sum of Volterra terms never rises.",
      breaks(slope > 0, r"It rises at $(S^*, 2E^*, 2.02\,I^*)$, in exact arithmetic at our values."),
      identity(along(L, rates).subs(level).subs(traded), 0, "Next to that state the weighted sum is level."),
      printed="The weights 1, 1 and 1",
      right=r"The unweighted sum can rise. With the weight $(\sigma + \mu)/\sigma$ on $I$ it cannot.",
      consequence="Global stability needs the weighted function.")

# %% [markdown]
r"""
Each line of evidence says how far to trust it.

- *Exact* is an identity or a sign certificate, checked by machine for all values that meet the conditions in its brackets.
- *Computed* is a fact about particular values.
- *Fails* shows where the printed version breaks.
- *Argued* rests on a named theorem or on our prose. Check it as you would any proof.
- *Searched* is sampling, and proves nothing.

### One rule for verdicts

We judge a statement as it is printed, whole, and with the paper's own definitions of its symbols. As is usual, an endemic state counts as globally stable if it is stable and attracts every start that has some infection.

| Verdict | When |
|---|---|
| ✓&nbsp;confirmed | It holds as printed, and its proof is complete or lacks only a routine step, which we name. A step is routine if a careful student could fill it in from a textbook, with no new idea. |
| ✎&nbsp;corrected | A formula, number, unit or word is wrong, or says too much, and we give what should stand there. A slip of wording always belongs here. |
| ↻&nbsp;repaired | It is true as printed, but its proof needs a new idea or another function. We give a full proof. |
| ✗&nbsp;refuted | A theorem, lemma or conclusion is false as printed, and we give a counterexample. |
| ?&nbsp;open | The proof fails, and we have neither a full proof nor a counterexample. |
| ▣&nbsp;redrawn | A figure, drawn again from its caption and the text. |

Three kinds of fault lie on the border, and each is judged alike in all five papers.

- **A wrong $R_0$.** The formula is *corrected*. A theorem that it makes false is *refuted*, and the box says what holds with the right $R_0$. If that is not settled, it gets a second box, *open*.
- **A condition left unsaid.** If one evident condition makes the statement true, it is *corrected*. But if the paper's own values break that condition, it is *refuted*.
- **A false step inside a proof.** The step is *corrected*, and the theorem's own box says what that costs. The step is *refuted* only if we refute the theorem by the same counterexample.

## Exercises

Replace the `...` by your answer, as a formula in the symbols above or as a number, and run the cell. Write a power as `x**2`. You may add lines of working. Any equivalent formula will do, and a number need only be within 1%.
"""

# %% jupyter={"source_hidden": true} tags=["key"]
# The exercises' key (it gives the answers away)
exercise_1 = Exercise(
    1 - 1/R0.subs(values), "Vaccination changes $S_0$, and $R_0$ is proportional to $S_0$.",
    [(1/R0.subs(values), "That is the share who may stay unprotected."),
     (100 - 100/R0.subs(values), "Give it as a share between 0 and 1, not in per cent.")])

key_F = sp.Matrix([beta*S*(I + E/2), 0]).jacobian(infected).subs(disease_free)
exercise_2 = Exercise(
    (key_F * V.inv()).trace(), "Only `new_infections` changes. $V$ stays as it is.",
    [(R0 * 3/2, "The exposed do not stay exposed for as long as the infectious stay infectious."),
     ((key_F * V.inv()).trace() - R0, "That is the new route alone. The infectious still infect.")],
    where={r0: R0})

key_slope = along(E + weights[I]*I, rates)
exercise_3 = Exercise(
    sp.solve(key_slope / I, S)[0], "Use `along`, factor the result, and see which factor can change sign.",
    [(Lambda/mu, "That is where $S$ rests without infection. Where does the slope change sign?"),
     ((gamma + mu)/beta, "That would be so without the stage $E$. Some of the exposed die.")],
    where={r0: R0})

key_starts = [10, 20, 30, 40, 50]
key_peaks = sweep(lockdown, days, {"start": key_starts}, progress=False)[I].max(axis=1)
exercise_4 = Exercise(
    key_starts[key_peaks.argmin()], "Look at the whole 300 days: the highest wave may be the second.",
    [(10, "An early lockdown leaves almost everyone susceptible. What happens when it ends?"),
     (50, "By then the first wave has passed its peak.")])

# %% [markdown]
r"""
**1. Herd immunity.** A share $v$ of the newborn is vaccinated and never enters $S$. What is the least $v$ that stops the disease from invading, at our values?
"""

# %% tags=["answer"]
answer = ...  # a number between 0 and 1
exercise_1.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Births into $S$ fall to $(1 - v)\Lambda$, so $R_0$ becomes $(1 - v)R_0$. That is 1 at $v = 1 - 1/R_0 = 0.67$.

```python
answer = 1 - 1/R0.subs(values)
```

</details>
"""

# %% [markdown]
r"""
**2. Infectious before symptoms.** Suppose that the exposed infect too, at half the rate, so that new infections are $\beta S (I + E/2)$. Find the new $R_0$.
"""

# %% tags=["answer"]
answer = ...  # a formula in Lambda, beta, sigma, gamma and mu
exercise_2.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

$F$ gains an entry and $V$ is unchanged. The result is a sum over two routes: the old $R_0$, plus $\beta S_0/2$ infections a day for the $1/(\sigma + \mu)$ days of being exposed.

```python
my_F = sp.Matrix([beta*S*(I + E/2), 0]).jacobian(infected).subs(disease_free)
answer = (my_F * V.inv()).trace()
```

</details>
"""

# %% [markdown]
r"""
**3. A linear Lyapunov function.** For the disease-free state, try $E + wI$ with $w = (\sigma + \mu)/\sigma$. Below what value of $S$ does it fall? Then explain to yourself why that proves global stability when $R_0 < 1$.
"""

# %% tags=["answer"]
answer = ...  # a formula in the parameters
exercise_3.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The slope is $\beta I\,(S - S_0/R_0)$, so the function falls where $S < S_0/R_0$. By the comparison principle $S$ ends up below any level above $S_0$, and for $R_0 < 1$ this is such a level. From then on the slope is zero only where $I = 0$. Staying there needs $E = 0$, and then $S \to S_0$: LaSalle's principle does the rest.

```python
my_slope = sp.factor(along(E + (sigma + mu)/sigma * I, rates))
(answer,) = sp.solve(my_slope / I, S)
```

</details>
"""

# %% [markdown]
r"""
**4. When to lock down.** Hospitals care about the highest $I$. In the model `lockdown`, which start makes it least: day 10, 20, 30, 40 or 50? Use `simulate(lockdown, days, parameters={"start": 20})[I].max()`, or give `sweep` a list of starts to run them all at once.
"""

# %% tags=["answer"]
answer = ...  # a day
exercise_4.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

A lockdown that comes too early only puts the wave off, since it leaves everyone susceptible. One that comes too late misses the peak. The best start splits the epidemic into two smaller waves.

```python
my_starts = [10, 20, 30, 40, 50]
my_peaks = sweep(lockdown, days, parameters={"start": my_starts})[I].max(axis=1)
answer = my_starts[my_peaks.argmin()]
```

</details>
"""

# %% [markdown]
r"""
## Going further

### More of the toolkit

The papers' notebooks use a few more words. The *incidence* is the number of new infections a day, here $\beta SI$, and the *force of infection* is that per susceptible person, $\beta I$. A function is *positive definite* if it is zero at the equilibrium and positive elsewhere. The *orthant* is the set where no state is negative, and on each of its *faces* one state is zero. A set *attracts* if every solution approaches it.

They also use a few more functions.

| Function | What it does |
|---|---|
| `identity` | Checks that two formulas are equal for all values. |
| `mismatch` | Shows, at an exact point, that two formulas differ. |
| `rounds_to` | Compares a number with printed digits. |
| `holds`, `breaks` | Check a fact about particular values, for or against the paper. |
| `model.with_values` | Gives a copy of the model with some values changed. |
| `model.scenario` | Gives a copy with a named set of values from the model's file. |
| `sweep` | Simulates many values or starts at once. |
| `branches` | Follows the equilibria as a parameter moves, and marks folds and Hopf points. |
| `find_increase` | Hunts for a state at which a proposed Lyapunov function rises. |

The larger searches use *differential evolution*, an optimiser that keeps a crowd of guesses and breeds better ones from them. What a search finds can be checked. If it finds nothing, that proves nothing.

### Heavier theorems

You need these only for the papers' own "Going further" parts.

- **The fluctuation lemma.** A bounded smooth function comes near its upper limit at a sequence of times when its slope tends to zero. Its differential equation then turns into an inequality between limits.
- **Comparison for systems.** If $A$ is Metzler and $x' \le Ax + b(t)$ in every entry, then $x$ stays below the solution of $y' = Ay + b(t)$ with the same start.
- **Barbalat's lemma.** A function with a finite integral and a bounded slope tends to zero.
- **Jensen's inequality.** A weighted mean of logarithms is at most the logarithm of that mean. This is AM–GM with weights.
- **Cauchy–Schwarz.** $(\int fg)^2 \le \int f^2 \int g^2$.
- **Transfer functions.** A stable linear system answers the input $e^{st}$ with the output $Z(s)\,e^{st}$. It then multiplies the Laplace transform of any input by $Z$.
- **Parseval's theorem.** The integral of a product of two signals can be taken over their frequencies instead. So such a system, started at rest, multiplies $\int x^2$ by at most the largest $|Z|^2$ on the imaginary axis. And if $\operatorname{Re} Z \ge 0$ there, input times output has a non-negative integral.
- **Sturm's theorem.** The real roots of a polynomial can be counted exactly, from the signs in a sequence of remainders.

## What to read next

1. [Wiraya](../wiraya2023.ipynb): three equations, and what happens when a reservoir is left out of $R_0$.
2. [Udoenoh](../udoenoh2023.ipynb): the model above with a reservoir, and how to choose Lyapunov weights.
3. [Sayari](../sayari2022.ipynb): Routh–Hurwitz for a quartic, and invariant sets.
4. [Atokolo](../atokolo2021.ipynb): seven states, and a theorem that is still open.
5. [Ega](../ega2022.ipynb): sensitivity, and an endemic state that cycles.

Then see them [side by side](comparison.ipynb), and [check a model of your own](your_own_model.ipynb).
"""
