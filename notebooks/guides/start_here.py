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

All five papers ask the same two questions of a model.
Can the disease invade?
And if it does, where does the epidemic settle?
This guide answers both for one small model, by the methods that the papers' notebooks use.
You need calculus and linear algebra.
The mathematics is all on the page, so the code is optional.

**Learning goals.** After it you can find $R_0$ from a next-generation matrix, prove local stability by Routh and Hurwitz, find the weights of a Lyapunov function, cut a larger model down to size, and read our verdicts.
A [glossary](#Glossary) is at the end.

**In JupyterLab,** choose *Run → Run All Cells* once.
Then change things: each part ends with a *Try it*, and Shift+Enter reruns a cell.
Grey one-line cells are folded, and a click opens them.
If a changed number upsets one of our checks, a notice says so and the run goes on.
To get the original back, run `epi-companion fresh start_here` in a terminal (*File → New → Terminal*).
"""

# %% jupyter={"source_hidden": true}
# Imports
import numpy as np
import sympy as sp

from epi_companion import Exercise, Panel, start_lesson
from epi_helpers import plots, simulate, sweep
from epi_helpers.display import show, show_rates, symbols_table, table
from epi_helpers.plots import flow_diagram, sketch
from epi_helpers.proofs import along, breaks, holds, hurwitz, identity, inward, positive, rounds_to, volterra_term
from epi_helpers.working import psi_table, steps
from epi_models import read_toml

claim = start_lesson("guides/start_here")

# %% [markdown]
r"""
## The model

In the SIR model people are susceptible ($S$), infectious ($I$) or recovered.
Each case infects $\beta S$ people a day and recovers at the rate $\gamma$, so

$$
I' = (\beta S - \gamma)\,I .
$$

Cases multiply exactly when $\beta S/\gamma > 1$.
That ratio has a meaning: $\beta S$ infections a day, for $1/\gamma$ days.
In a population where everyone is susceptible it is called the *basic reproduction number* $R_0$, the number of cases that one case causes.

Real infections have stages, and real populations are renewed.
So add a stage $E$ for the *exposed*, who are infected, and become infectious at the rate $\sigma$.
Add $\Lambda$ births a day, and deaths at the rate $\mu$.
No equation depends on the recovered, so we leave them out.
This is the SEIR model.
"""

# %%
seir = """
infected = ["E", "I"]
initial = { S = 990, E = 0, I = 10 }
parameters = { Lambda = 20, beta = 0.0004, sigma = 0.2, gamma = 0.1, mu = 0.02 }
equations.S = "Lambda - beta*S*I - mu*S"
equations.E = "beta*S*I - (sigma + mu)*E"
equations.I = "sigma*E - (gamma + mu)*I"
"""
model = read_toml(seir)
show_rates(model.equations)

# %% jupyter={"source_hidden": true}
# Give it labels and sliders, and draw the flows
model = read_toml(seir + """
layout = { S = [0, 0], E = [1.2, 0], I = [2.4, 0] }
explore = { days = 300, sliders = { beta = [0, 0.001], sigma = [0.05, 1], gamma = [0.02, 0.5] } }
[about]
S = ["susceptible", "people", "ours"]
E = ["exposed", "people", "ours"]
I = ["infectious", "people", "ours"]
Lambda = ["births", "people/day", "ours"]
beta = ["contact", "1/person/day", "ours"]
sigma = ["becoming infectious", "1/day", "ours"]
gamma = ["recovery", "1/day", "ours"]
mu = ["death", "1/day", "ours"]
""")
plots.publish(
    flow_diagram(model),
    "**The same equations as a picture.** Each arrow out of a circle is labelled with its rate per head.",
    "Flow diagram. Births enter S. S becomes E by infection, and E becomes I. Each state has an outflow.")
symbols_table(model)

# %% [markdown]
r"""
The turnover is fast, so that everything happens within a year.

Before any algebra, name the sums that will keep coming up.
People leave $E$ at the *exit rate* $k_1$, and $I$ at the rate $k_2$.
With no infection, $S' = \Lambda - \mu S$, so $S$ settles at a level that we call $S_0$.
"""

# %%
S, E, I = model.states
Lambda, beta, sigma, gamma, mu = model.parameters
rates, values = model.equations, model.values

k1, k2, S0 = sp.symbols("k_1 k_2 S_0")
sums = {k1: sigma + mu, k2: gamma + mu, S0: Lambda/mu}
show(sums)

# %% [markdown]
r"""
**Try it.** The outbreak starts from 10 cases.
If it starts from 0.01, will its peak be later, lower, or both?
Decide, then change the 10 and run the cell.
"""

# %% tags=["try-it"]
trial = simulate(model, np.linspace(0, 300, 601), initial={"I": 10})
sketch(trial)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

The peak moves from day 47 to day 107, and its height hardly changes: 224 cases, and then 223.
A smaller seed only needs longer to grow.
The wave ends when the susceptible run short, and their number is the same.

</details>
"""

# %% [markdown]
r"""
## Explore

Lower the contact rate $\beta$ until the infection dies out, and note $R_0$ when it does.
Then put $\beta$ back and move $\sigma$: the outbreak's timing changes a lot, and $R_0$ much less.
The rest of this guide explains both.
"""

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## Positivity and bounds

A model of people should never give a negative number of them.
A state can turn negative only by passing through zero.
So set each state to zero in its own equation, and look at the sign of what is left.
"""

# %%
table(["Where this is zero", "its rate is"], [(X, rates[X].subs(X, 0)) for X in rates])

# %% [markdown]
r"""
None is negative while the other states are not, so no solution leaves the *orthant*, the region where no state is negative.
A region that solutions cannot leave is called *positively invariant*.
"""

# %%
inward(rates, "No rate is negative when its own state is zero.")

# %% [markdown]
r"""
That line is a *check*: it shows its sentence with a tick only if the algebra bears the sentence out.
In a chain of working, like the next, each line is likewise checked against the one before it.

For a bound, let $N = S + E + I$.
"""

# %% jupyter={"source_hidden": true}
# Working: a bound on N
steps("N'", along(S + E + I, rates),
      ("Add the equations. Whatever passes from one state to another cancels:", "Lambda - mu*(S + E + I) - gamma*I"),
      ("The last term is never positive:", "<= Lambda - mu*N"),
      defined={"N": S + E + I})

# %% [markdown]
r"""
The *comparison principle* says that $N$ then stays below the solution of $y' = \Lambda - \mu y$ that starts at the same value.
That solution tends to $S_0 = \Lambda/\mu$.
So solutions are bounded, and the region $N \le S_0$ is positively invariant and attracts them all.

**Try it.** A vaccination campaign takes a fixed number of people out of $S$ each day, even when $S$ is empty.
Here it takes 5 a day, against 20 births.
How many can it take before positivity fails?
Decide, then raise the 5.
"""

# %% tags=["try-it"]
my_rates = {**rates, S: rates[S] - 5}
inward({X: my_rates[X].subs(values) for X in rates}, "No state can turn negative.")

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

With $c$ doses a day, $S' = \Lambda - c$ where $S = 0$.
So the check passes up to $c = 20$ and fails from there on: the model vaccinates people who do not exist.
An outflow should be proportional to the state that it drains.

</details>
"""

# %% [markdown]
r"""
## The next-generation matrix

The state $(S_0, 0, 0)$ is the *disease-free equilibrium*.
Now add a few cases.
Split the equations of the infected states into *new infections* and *transfers* (everything else: moving on, recovering, dying):

$$
\begin{pmatrix} E' \\ I' \end{pmatrix} = \begin{pmatrix} \beta S I \\ 0 \end{pmatrix} - \begin{pmatrix} k_1 E \\ k_2 I - \sigma E \end{pmatrix}.
$$

Differentiate each part by $E$ (first column) and by $I$ (second), at the disease-free state.
That gives two matrices, with $x' = (F - V)\,x$ for a small $x = (E, I)$.
"""

# %%
infected = sp.Matrix([E, I])
new_infections = sp.Matrix([beta*S*I, 0])
transfers = sp.Matrix([k1*E, k2*I - sigma*E])

F = new_infections.jacobian(infected).subs(S, S0)
V = transfers.jacobian(infected)
show(F=F, V=V)

# %% [markdown]
r"""
Look at the signs.
Off the diagonal, $F - V$ has no negative entry, since one stage can only feed another.
Such a matrix is called *Metzler*.
Its flow keeps non-negative vectors non-negative, and its rightmost eigenvalue is real, so a small outbreak ends up growing or fading steadily.

Without new infections, a group $x_0$ fades as $\exp(-Vt)\,x_0$, and the integral of that is $V^{-1}x_0$.
So $V^{-1}$ holds the days spent in each stage.
"""

# %% jupyter={"source_hidden": true}
# Working: the inverse of V
_ = identity((new_infections - transfers).subs(sums), [rates[E], rates[I]], "The two parts make up the equations.")
steps("V^{-1}", V.inv(),
      ("Swap the diagonal, change the sign of the rest, and divide by the determinant:",
       "1/(k_1*k_2)*[[k_2, 0], [sigma, k_1]]"),
      ("That is,", "[[1/k_1, 0], [(sigma/k_1)*(1/k_2), 1/k_2]]"))

# %% [markdown]
r"""
Read the first column.
Someone newly exposed spends $1/k_1$ days in $E$, reaches $I$ with the chance $\sigma/k_1$, and then spends $1/k_2$ days there.
A matrix like $V$, with no positive entry off the diagonal and no negative entry in its inverse, is a non-singular *M-matrix*.

$F$ turns days into infections.
So the *next-generation matrix* $K = FV^{-1}$ maps one generation of cases to the next, and $R_0$ is its *spectral radius*, the largest size of an eigenvalue.
"""

# %%
K = F * V.inv()
show({"K = FV^{-1}": K})

# %% [markdown]
r"""
$K$ is triangular, so its eigenvalues stand on its diagonal, and one of them is zero.
Whenever all new infections enter one state, $K$ has one non-zero row, and $R_0$ is its trace.
"""

# %%
R0 = K.trace().subs(sums)  # the formula
r0 = sp.Symbol("R_0")  # and a name for it
names = {**sums, r0: K.trace()}
show({r0: K.trace()})

# %% jupyter={"source_hidden": true}
# Draw a run on each side of the threshold, and check the numbers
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
rounds_to(R0.subs(values), "3.03", "At our values $R_0$ is {}.")

# %% [markdown]
r"""
Read the formula as a story.
A share $\sigma/k_1$ of the exposed live to become infectious.
They stay so for $1/k_2$ days, and infect $\beta S_0$ people a day.

The *next-generation theorem* of van den Driessche and Watmough says that the disease-free state is stable for $R_0 < 1$ and unstable for $R_0 > 1$.
It asks that $F \ge 0$, that $V$ be a non-singular M-matrix, and that the state be stable while there is no infection.
And it needs *every* state that carries infection to be in $x$, virus on surfaces included.
One of our papers leaves one out.

**Try it.** At $\beta = 0.0004$, $R_0$ is 3.03.
At what $\beta$ does a small outbreak stop growing?
Work it out from the formula, then try a value on each side of your answer, in the cell or in the explorer above.
"""

# %% tags=["try-it"]
my_values = model.with_values({beta: 0.0004}).values
my_growth = max((F - V).subs(sums).subs(my_values).eigenvals())
table(["$R_0$", "Growth per day"], [[R0.subs(my_values), my_growth]], digits=3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

$R_0$ is proportional to $\beta$, so it is 1 at $\beta = 0.0004/3.03 = 0.000132$.
At 0.00013 it is 0.985, and a small outbreak shrinks by 0.12% a day.
At 0.00014 it is 1.06, and the outbreak grows by 0.46% a day.
That rate is the rightmost eigenvalue of $F - V$, and it changes sign just as $R_0$ passes 1.

</details>
"""

# %% [markdown]
r"""
## Sensitivity indices

Which parameter should a health service work on?
The *sensitivity index*, or *elasticity*, of $R_0$ to a parameter $p$ is the per cent change in $R_0$ for one per cent more of $p$:

$$
\Gamma_p = \frac{p}{R_0}\,\frac{\partial R_0}{\partial p} = p\,\frac{\partial \ln R_0}{\partial p}.
$$

The second form is the quick one, since a logarithm turns a product into a sum.
"""

# %% jupyter={"source_hidden": true}
# Working: one index
display(steps(r"\ln R_0", sp.log(R0),
              ("Take the logarithm:", "log(beta*S_0) + log(sigma) - log(sigma + mu) - log(gamma + mu)"), defined=sums))
steps(r"\Gamma_\sigma", sigma/R0 * R0.diff(sigma),
      (r"Two terms hold $\sigma$. Differentiate them, and multiply by $\sigma$:", "sigma*(1/sigma - 1/(sigma + mu))"),
      ("That is,", "mu/(sigma + mu)"))

# %%
indices = {p: sp.factor(p / R0 * R0.diff(p)) for p in (beta, gamma, sigma)}
table(["Parameter", "Index", "Value"],
      [(p, index, index.subs(values)) for p, index in indices.items()], digits=3)

# %% [markdown]
r"""
Contact matters in full, and $\sigma$ hardly at all, since few people die while they wait.
An index is *local*: it speaks of small changes near one set of values.
*Global* measures vary all the parameters at once over a box.
A *partial rank correlation* (PRCC) says how steadily an outcome follows one parameter, and a *Sobol index* what share of the outcome's variance is due to it.

**Try it.** The index says that 1% more of $\gamma$ lowers $R_0$ by 0.83%.
Will doubling $\gamma$ lower it by 83%, by more, or by less?
Decide, then change the rise from 1 to 100.
"""

# %% tags=["try-it"] explore={"gamma": 0.2}
my_rise = 1  # per cent
my_ratio = R0.subs(gamma, gamma * (1 + my_rise/100)) / R0
my_changes = [my_rise * indices[gamma], 100 * (my_ratio - 1)]
table(["Forecast, %", "True, %"], [[c.subs(values) for c in my_changes]], digits=3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

By less: $k_2$ goes from 0.12 to 0.22, so $R_0$ falls by 45%, to 1.65.
The index is the slope of a tangent, and $1/k_2$ curves away from its tangent.

</details>
"""

# %% [markdown]
r"""
## The endemic state

The level at which an epidemic settles is the *endemic equilibrium*, marked with a star.
There each state's inflow equals its outflow:

$$
\Lambda = \beta S^*I^* + \mu S^*, \qquad \beta S^*I^* = k_1E^*, \qquad \sigma E^* = k_2I^* .
$$

We call these the *balances*, and solve them from the last to the first.
The last gives $E^* = k_2I^*/\sigma$.
Put that in the second and cancel $I^*$, which is not zero: $\beta S^* = k_1k_2/\sigma$, or $S^* = S_0/R_0$.
Divide the first by $S^*$: $\beta I^* + \mu = \Lambda/S^* = \mu R_0$.
So
"""

# %%
I_end = mu*(r0 - 1)/beta
endemic = {S: S0/r0, E: k2*I_end/sigma, I: I_end}
show(S_star=endemic[S], E_star=endemic[E], I_star=endemic[I])

# %% [markdown]
r"""
It has a positive number of cases exactly when $R_0 > 1$.
Always put an equilibrium back into the equations.
All five papers print one that fails this test.
"""

# %%
rest = {X: endemic[X].subs(r0, R0).subs(sums) for X in endemic}
identity(model.rhs.subs(rest), 0, "All three rates vanish there.")

# %% [markdown]
r"""
## Local stability: Routh–Hurwitz

An equilibrium is *locally asymptotically stable* if solutions that start near it stay near it and tend to it.
That is so when every eigenvalue of the *Jacobian* $J$, the matrix of the rates' partial derivatives there, has a negative real part.
"""

# %% jupyter={"source_hidden": true}
# Working: the Jacobian and its characteristic polynomial
at_rest = names | {f"{X}_star": endemic[X] for X in endemic}
J = model.jacobian().subs(endemic)
display(steps(
    "J", J,
    ("Differentiate $S'$, $E'$ and $I'$ (the rows) by $S$, $E$ and $I$ (the columns):",
     "[[-beta*I_star - mu, 0, -beta*S_star], [beta*I_star, -k_1, beta*S_star], [0, sigma, -k_2]]"),
    (r"Use what the balances gave, $\beta I^* = \mu(R_0 - 1)$ and $\beta S^* = k_1k_2/\sigma$:",
     "[[-mu*R_0, 0, -k_1*k_2/sigma], [mu*(R_0 - 1), -k_1, k_1*k_2/sigma], [0, sigma, -k_2]]"),
    defined=at_rest))
steps(
    r"p(\lambda)", J.charpoly(sp.Symbol("lambda")).as_expr(),
    (r"The eigenvalues are the roots of the *characteristic polynomial*, $\det(\lambda - J)$. Here "
     r"$\lambda$ stands for $\lambda$ times the identity:",
     "det([[lambda + mu*R_0, 0, k_1*k_2/sigma], [-mu*(R_0 - 1), lambda + k_1, -k_1*k_2/sigma],"
     "     [0, -sigma, lambda + k_2]])"),
    ("Expand along the first row:",
     "(lambda + mu*R_0)*((lambda + k_1)*(lambda + k_2) - k_1*k_2) + k_1*k_2*mu*(R_0 - 1)"),
    (r"In the long bracket $k_1k_2$ cancels, which leaves $\lambda^2 + (k_1 + k_2)\lambda$. Collect the powers:",
     "lambda**3 + (mu*R_0 + k_1 + k_2)*lambda**2 + mu*R_0*(k_1 + k_2)*lambda + mu*k_1*k_2*(R_0 - 1)"),
    defined=names)

# %% [markdown]
r"""
Call the coefficients $a_1$, $a_2$ and $a_3$.
"""

# %%
a1, a2, a3 = mu*r0 + k1 + k2, mu*r0*(k1 + k2), mu*k1*k2*(r0 - 1)
show(a_1=a1, a_2=a2, a_3=a3)

# %% [markdown]
r"""
We need not find the roots.
Lay the coefficients out as

$$
\begin{pmatrix} a_1 & a_3 & 0 \\ 1 & a_2 & 0 \\ 0 & a_1 & a_3 \end{pmatrix}.
$$

The determinants of its upper left corners are the *Hurwitz determinants*: $a_1$, $a_1a_2 - a_3$, and $a_3$ times the second.
The Routh–Hurwitz criterion says that all the roots have negative real parts exactly when all of these are positive.
For a quadratic the conditions are just $a_1 > 0$ and $a_2 > 0$, and Sayari's notebook works a quartic.

Here $a_1 > 0$, and $a_3 > 0$ when $R_0 > 1$.
That leaves the middle one.
The aim is always the same: find each negative term, and a positive one that swallows it.
"""

# %% jupyter={"source_hidden": true}
# Working: the middle determinant
_ = identity([each.subs(r0, R0).subs(sums) for each in (sp.S.One, a1, a2, a3)],
             model.jacobian().subs(rest).charpoly().all_coeffs(), "These are the coefficients.")
steps("a_1a_2 - a_3", a1*a2 - a3,
      ("Multiply out, but keep $k_1 + k_2$ whole:",
       "mu**2*R_0**2*(k_1 + k_2) + mu*R_0*(k_1 + k_2)**2 - mu*R_0*k_1*k_2 + mu*k_1*k_2"),
      ("The square holds $2k_1k_2$, and the one negative term takes only half of that:",
       "mu**2*R_0**2*(k_1 + k_2) + mu*R_0*(k_1**2 + k_1*k_2 + k_2**2) + mu*k_1*k_2"),
      ("Every term is positive, so", "> 0"))

# %% [markdown]
r"""
So the endemic state is locally stable whenever it exists.

Trying some numbers would have proved nothing, but a machine can confirm it for all values.
It writes $R_0$ as 1 plus something positive, and multiplies out.
If no coefficient is negative, the formula is positive whenever its symbols are.
We call that a *sign certificate*.
It tells you that a thing is true, and the working tells you why.
"""

# %%
positive(hurwitz([1, a1, a2, a3]), "All three determinants are positive.", [r0 > 1])

# %% [markdown]
r"""
A change of stability as a parameter moves is a *bifurcation*, and the determinants tell its kind.
At $R_0 = 1$, $a_3$ vanishes and a real eigenvalue crosses zero: the endemic state passes through the disease-free one.
That is *forward* if the endemic state leaves on the side $R_0 > 1$, as here, and *backward* otherwise.
Two equilibria may also meet and vanish, at a *fold*.
If $a_1a_2 - a_3$ vanishes instead, a pair of complex eigenvalues crosses, and lasting waves can begin.
That is a *Hopf point*, and we have just proved that this model has none.

**Try it.** The cubic $\lambda^3 + 2\lambda^2 + 2\lambda + 3$ is stable.
How large can its last coefficient be before a root crosses, and is that root real?
Decide, then raise the 3.
"""

# %% tags=["try-it"]
my_cubic = [1, 2, 2, 3]
print("determinants:", hurwitz(my_cubic))
print("roots:", np.sort(np.roots(my_cubic)).round(3))

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Since $a_1a_2 - a_3 = 4 - a_3$, the limit is 4.
There the cubic is $(\lambda + 2)(\lambda^2 + 2)$, and a complex pair lies on the imaginary axis.
At 5 the determinants are $2$, $-1$ and $-5$: the last two turn negative together, since the third is a multiple of the second.
So positive coefficients are not enough for a cubic.

</details>
"""

# %% [markdown]
r"""
## Global stability: Lyapunov and LaSalle

Local stability says nothing about a large outbreak.
For that we look for a *Lyapunov function* $L$: something like a height, which is least at the equilibrium and never rises along a solution.
A solution that starts low then stays low, and so stays near the equilibrium: that is *Lyapunov's theorem*.
The derivative $L'$ comes from the equations alone, with no need to solve them.

The building block is

$$
\Psi(y) = y - 1 - \ln y .
$$

Its slope is $1 - 1/y$, so it falls to zero at $y = 1$ and is positive everywhere else.
It is unbounded as $y$ tends to 0 or $\infty$.
Measure each state against its endemic level, as $s = S/S^*$, $e = E/E^*$ and $i = I/I^*$, and try

$$
L = S^*\Psi(s) + w_E\,E^*\Psi(e) + w_I\,I^*\Psi(i).
$$

Each piece, such as $S^*\Psi(s) = S - S^* - S^*\ln(S/S^*)$, is a *Volterra term*.
The craft is in the positive weights $w_E$ and $w_I$, and a table finds them.

### One identity

Take any state $X$, with $y = X/X^*$.
By the chain rule its Volterra term has the derivative $(1 - 1/y)\,X'$.
Let $T$ be one term of $X'$, with its sign.
Let $T^*$ be its value at the equilibrium, and $r = T/T^*$.
"""

# %% jupyter={"source_hidden": true}
# Working: what one term adds
steps("(1 - 1/y)\\,T", "(1 - 1/y)*T",
      ("Since $T = T^*r$,", "T_star*(r - r/y)"),
      (r"Any positive $z$ is $\Psi(z) + 1 + \ln z$. Write $r$ and $r/y$ so, and the 1s cancel:",
       "T_star*(Psi(r) - Psi(r/y)) + T_star*(log(r) - log(r/y))"),
      (r"The logarithms join into $\ln y$, which is the same for every term:",
       "T_star*(Psi(r) - Psi(r/y)) + T_star*log(y)"),
      defined={"T": "T_star*r"})

# %% [markdown]
r"""
Now add up the terms of $X'$.
Their $T^*$ add up to zero, since that is the balance of $X$.
So the logarithms drop out, and only multiples of $\Psi$'s are left.
To collect them, give each $\Psi$ a row of a table.

> **Each term of $X'$ adds $T^*$ to the row of $\Psi(r)$, and takes $T^*$ from the row of $\Psi(r/y)$.**

A row $\Psi(1)$ is zero, and is left out.

### The Ψ table

Here are the seven terms of our model.

| State, with its $y$ | Term | $T^*$ | $r$ | $r/y$ |
|---|---|---|---|---|
| $S$, $s$ | $\Lambda$ | $\Lambda$ | $1$ | $1/s$ |
| | $-\beta SI$ | $-\beta S^*I^*$ | $si$ | $i$ |
| | $-\mu S$ | $-\mu S^*$ | $s$ | $1$ |
| $E$, $e$ | $\beta SI$ | $\beta S^*I^*$ | $si$ | $si/e$ |
| | $-k_1E$ | $-k_1E^*$ | $e$ | $1$ |
| $I$, $i$ | $\sigma E$ | $\sigma E^*$ | $e$ | $e/i$ |
| | $-k_2I$ | $-k_2I^*$ | $i$ | $1$ |

Apply the rule to each, with a column for each state.
The second line, for instance, puts $-\beta S^*I^*$ in the row of $\Psi(si)$ and $+\beta S^*I^*$ in the row of $\Psi(i)$.
Then weigh the columns, and add along each row.
"""

# %%
s, e, i, wE, wI = sp.symbols("s e i w_E w_I")
Ss, Es, Is = sp.symbols("S_star E_star I_star")
short = {S: rates[S], E: beta*S*I - k1*E, I: sigma*E - k2*I}
balances = {Lambda: beta*Ss*Is + mu*Ss, k1: beta*Ss*Is/Es, k2: sigma*Es/Is}

psi_table(short, {S: s, E: e, I: i}, defined=balances, weights={S: 1, E: wE, I: wI})

# %% [markdown]
r"""
$L'$ is the sum of each total times its $\Psi$.
No $\Psi$ is negative, so $L' \le 0$ if no total is positive.
Four rows are negative whatever the weights.
The other three each set a condition, which the balances $\beta S^*I^* = k_1E^*$ and $k_2I^* = \sigma E^*$ tidy up.

- The row of $\Psi(si)$ needs $w_E \le 1$.
- The row of $\Psi(e)$ needs $\sigma w_I \le k_1w_E$.
- The row of $\Psi(i)$ needs $\beta S^*I^* \le k_2I^*w_I$, which is $k_1 \le \sigma w_I$.

Together they say $k_1 \le \sigma w_I \le k_1w_E \le k_1$, so all three are equalities.
The weights are forced:
"""

# %%
weights = {S: 1, E: 1, I: k1/sigma}
show({wE: weights[E], wI: weights[I]})

# %% jupyter={"source_hidden": true}
# Working: the derivative of L
stars = {S: Ss, E: Es, I: Is}
_ = identity([short[X].subs(sums) for X in rates], list(rates.values()), "These are the model's equations.")
steps("L'", along(sum(weights[X] * volterra_term(X, stars[X]) for X in stars), short),
      ("By the chain rule,", "(1 - 1/s)*S' + (1 - 1/e)*E' + (k_1/sigma)*(1 - 1/i)*I'"),
      (r"With these weights three rows of the table vanish. The other four, with $k_1E^* = \beta S^*I^*$, give",
       "-Lambda*Psi(1/s) - mu*S_star*Psi(s) - beta*S_star*I_star*(Psi(s*i/e) + Psi(e/i))"),
      (r"That settles the sign. For the form that papers print, split $\Lambda$ by its balance:",
       "-mu*S_star*(Psi(s) + Psi(1/s)) - beta*S_star*I_star*(Psi(1/s) + Psi(s*i/e) + Psi(e/i))"),
      ("In each bracket the arguments multiply to 1, so their logarithms cancel:",
       "mu*S_star*(2 - s - 1/s) + beta*S_star*I_star*(3 - 1/s - s*i/e - e/i)"),
      ("Positive numbers whose product is 1 add up to at least their count, by the AM–GM inequality. So again", "<= 0"),
      rates=short, defined=balances | {s: S/Ss, e: E/Es, i: I/Is})

# %% [markdown]
r"""
### LaSalle's step

$L' = 0$ only where each $\Psi$ that is left has the argument 1.
That is the whole line $s = 1$, $e = i$.
Could a solution stall there?

The *limit set* of a solution is the set of points that it comes near again and again, for ever: an equilibrium, say, or a cycle.
If the solution is bounded, that set is not empty and is *invariant*: it is made of whole solutions.
$L$ falls towards a limit, so it is constant on the set.
Hence *LaSalle's principle*: a bounded solution tends to the largest invariant set on which $L' = 0$.

To stay on our line a solution needs $S' = 0$.
With $S = S^*$, the balance of $S$ turns that into $\beta S^*I^*(1 - i) = 0$.
So $i = 1$, and then $e = 1$: only the equilibrium is left.
A start with some infection has all its states positive from then on, and none can come near zero, where $L$ is infinite.
So it tends to the endemic state, which is *globally* stable.
"""

# %% jupyter={"source_hidden": true}
# Draw three orbits, and L along them
stable = rest if R0.subs(values) > 1 else {S: Lambda/mu, E: 0, I: 0}  # the same weights serve for either
point = {X: (sp.S.One * stable[X]).subs(values) for X in model.states}
height = sum(weights[X] * volterra_term(X, point[X]) for X in model.states).subs(sums)
runs = {name: simulate(model, np.linspace(0, 300, 1201), initial={S: well, E: ill, I: ill})
        for name, well, ill in [("A", 950, 5), ("B", 150, 150), ("C", 150, 5)]}
heights = {name: run[height] for name, run in runs.items()}

figure, (left, right) = plots.panels(2)
plots.portrait(left, runs, [S, I], point)
plots.lines(right, runs["A"].times, heights, yscale="log", ylabel="$L$")
plots.publish(figure, "**The orbits spiral, and $L$ only falls.** "
                      "It flattens for a moment whenever an orbit passes near the line on which $L' = 0$.",
              "First: three orbits spiral in to the endemic state. Second: L falls along each, in gentle steps.")
_ = holds(all((np.diff(each) < 1e-6).all() for each in heights.values()), "$L$ falls along all three orbits.")

# %% [markdown]
r"""
The disease-free state is easier.
Where $X^* = 0$ the Volterra term is just $X$, and the infected states alone often make a Lyapunov function.
Weigh each by the infections that it will go on to cause, which is the non-zero row of $FV^{-1}$.
Exercise 3 does this, with that row divided by $R_0$.

**Try it.** Suppose that you had guessed three times the right $w_I$.
Which row of the table would turn positive, and would $L$ really rise?
Decide, then change the 1 to 3.
"""

# %% tags=["try-it"]
my_weights = {**weights, I: 1 * weights[I]}
my_L = sum(my_weights[X] * volterra_term(X, rest[X]) for X in rest).subs(sums)
my_run = simulate(model, np.linspace(0, 200, 801), initial={E: 10})
my_slopes = my_run[along(my_L, rates)]
print(f"It rises for {np.mean(my_slopes > 0):.0%} of the first 200 days.")

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

The row of $\Psi(e)$ becomes $3k_1E^* - k_1E^* > 0$.
A positive row only spoils the proof, since the other rows might still outweigh it.
Here they do not: from 10 exposed and 10 infectious, the sum rises for 23% of the first 200 days.

</details>
"""

# %% [markdown]
r"""
## A larger model: reduce it first

Ask a computer for the equilibria or the Hurwitz determinants of a model with six or seven states, and you may wait for ever.
Four steps cut it down first, on paper or by machine.
Give SEIR a class $P$ of people who are vaccinated at the rate $\phi$, which multiplies their risk by $\eta$.
Add the recovered $R$, and virus $W$ in the water, which is shed at the rate $\xi$ and decays at the rate $\nu$:
"""

# %%
P, R, W, f = sp.symbols("P R W f")
phi, eta, xi, nu, b = sp.symbols("phi eta xi nu b")
larger = {S: Lambda - f*S - (phi + mu)*S, P: phi*S - eta*f*P - mu*P,
          E: f*(S + eta*P) - k1*E, I: sigma*E - k2*I,
          W: xi*I - nu*W, R: gamma*I - mu*R}
force = beta*I + b*W
show_rates(larger)

# %% [markdown]
r"""
Here $f = \beta I + bW$ is the *force of infection*, the rate at which one susceptible person is infected, by cases or by water.

**1. Drop what feeds nothing back.** No other rate holds $R$.
It adds the eigenvalue $-\mu$, and once $I$ settles it settles at $\gamma I/\mu$.

**2. Name the sums.** We have $k_1$ and $k_2$, and add $k_0 = \phi + \mu$.
Without infection, $S$ and $P$ now settle at $\Lambda/k_0$ and $\phi\Lambda/(k_0\mu)$.
The pool that infection draws on, $S + \eta P$, is then $M_0 = \Lambda(\mu + \eta\phi)/(k_0\mu)$.

**3. Take the force of infection as the one unknown.** With $f$ given, the balances of $S$, $P$, $I$ and $W$ are linear, and can be solved in turn:
"""

# %%
k0, M0 = sp.symbols("k_0 M_0")
solved = {S: Lambda/(f + k0), P: phi*Lambda/((f + k0)*(eta*f + mu)),
          I: sigma*E/k2, W: xi*sigma*E/(nu*k2)}
show(solved)

# %% jupyter={"source_hidden": true}
# Working: one equation for the force of infection
its_names = {k0: phi + mu, M0: Lambda*(mu + eta*phi)/(k0*mu), "R_I": "beta*sigma*M_0/(k_1*k_2)",
             "R_W": "b*xi*sigma*M_0/(k_1*k_2*nu)", r0: "R_I + R_W"}
_ = identity([larger[X].subs(solved).subs(k0, phi + mu) for X in solved], 0, "These four rates vanish.")
display(steps(
    "f", force.subs(solved),
    ("So the force is proportional to $E$:", "(beta*sigma/k_2 + b*xi*sigma/(k_2*nu))*E"),
    ("Times $M_0/k_1$, those two terms are the infections that one case causes directly and through the water. "
     r"Call them $R_I = \beta\sigma M_0/(k_1k_2)$ and $R_W = b\xi\sigma M_0/(k_1k_2\nu)$. "
     "Their sum is the trace of $FV^{-1}$, this model's $R_0$. So",
     "R_0*k_1*E/M_0"), defined=its_names))
steps(
    "Q(f)", (f + k0)*(eta*f + mu) * (1 - r0*(S + eta*P).subs(solved)/M0),
    (r"The one balance left is $k_1E = f(S + \eta P)$. Put it in the line above and cancel $f$: "
     r"$1 - R_0(S + \eta P)/M_0 = 0$. Clear the denominators of $S$ and $P$, and this is $Q(f) = 0$ with",
     "(f + k_0)*(eta*f + mu) - (R_0*Lambda/M_0)*(eta*f + mu + eta*phi)"),
    (r"Collect the powers of $f$. In the constant term, $\Lambda(\mu + \eta\phi)/M_0$ is $k_0\mu$:",
     "eta*f**2 + (mu + eta*k_0 - eta*R_0*Lambda/M_0)*f + k_0*mu*(1 - R_0)"), defined=its_names)

# %% [markdown]
r"""
For $R_0 > 1$ the constant term is negative, so $Q$ has exactly one positive root, and there is one endemic state.
Always look for the factor $1 - R_0$ in that term.

**4. Split the Jacobian into blocks.** At the disease-free state $f = 0$, so a small change in $S$ or $P$ does not move the infected states.
The Jacobian is therefore block triangular, and its eigenvalues are those of its diagonal blocks.
The block of $S$ and $P$ is triangular itself, with the eigenvalues $-k_0$ and $-\mu$.
Only the block $F - V$ of $E$, $I$ and $W$ needs Routh and Hurwitz.
"""

# %% jupyter={"source_hidden": true}
# Working: the infected block
clean = {X: solved[X].subs(f, 0) for X in (S, P)} | {E: 0, I: 0, W: 0}
whole = sp.Matrix([larger[X].subs(f, force) for X in clean]).jacobian(list(clean)).subs(clean)
_ = identity([whole[2:, :2], whole[:2, :2] - sp.Matrix([[-phi - mu, 0], [phi, -mu]])], 0, "It is block triangular.")
display(steps(
    r"p(\lambda)", whole[2:, 2:].charpoly(sp.Symbol("lambda")).as_expr(),
    ("Its characteristic polynomial is",
     "det([[lambda + k_1, -beta*M_0, -b*M_0], [-sigma, lambda + k_2, 0], [0, -xi, lambda + nu]])"),
    ("Expand along the first row, and write each route of infection through its part of $R_0$:",
     "(lambda + k_1)*(lambda + k_2)*(lambda + nu) - k_1*k_2*R_I*(lambda + nu) - k_1*k_2*nu*R_W"),
    ("Collect the powers:", "lambda**3 + (k_1 + k_2 + nu)*lambda**2 + (nu*(k_1 + k_2) + k_1*k_2*(1 - R_I))*lambda"
                            "+ k_1*k_2*nu*(1 - R_0)"), defined=its_names))
_, *cubic = whole[2:, 2:].charpoly().all_coeffs()
steps(
    "a_1a_2 - a_3", cubic[0]*cubic[1] - cubic[2],
    (r"For $R_0 < 1$ all three coefficients are positive, since $R_I < R_0$. Split $a_1$ into $k_1 + k_2$ and $\nu$:",
     "(k_1 + k_2)*a_2 + nu**2*(k_1 + k_2) + k_1*k_2*nu*(1 - R_I) - k_1*k_2*nu*(1 - R_0)"),
    ("The last two terms differ by the route through the water:",
     "(k_1 + k_2)*a_2 + nu**2*(k_1 + k_2) + k_1*k_2*nu*R_W"),
    ("So", "> 0"),
    defined=its_names | {"a_2": "nu*(k_1 + k_2) + k_1*k_2*(1 - R_I)"}, given=[sp.Symbol("R_I") < 1])

# %% [markdown]
r"""
So the disease-free state is locally stable for $R_0 < 1$.
At the endemic state the blocks no longer split, and the polynomial has degree five.
Try the Ψ table there first: it needs no formula for the equilibrium, and a Lyapunov function proves local stability as well.

## Rates that change with time

All of the above takes the rates to be constant, but they may depend on the time $t$.
Here a lockdown cuts the contact rate of SEIR to a quarter for 60 days, from day 10.
Such a model has no single $R_0$, so we simulate it.
"""

# %%
lockdown = read_toml("""
infected = ["E", "I"]
initial = { S = 990, E = 0, I = 10 }
parameters = {Lambda=20, beta=0.0004, sigma=0.2, gamma=0.1, mu=0.02, start=10}
definitions.contact = "beta/4 if start < t < start + 60 else beta"
equations.S = "Lambda - contact*S*I - mu*S"
equations.E = "contact*S*I - (sigma + mu)*E"
equations.I = "sigma*E - (gamma + mu)*I"
about = { E = ["", "people"], I = ["", "people"] }
""")
days = np.linspace(0, 300, 601)
sketch({"none": simulate(model, days), "lockdown": simulate(lockdown, days)}, [I])

# %% [markdown]
r"""
**Try it.** The lockdown from day 10 only puts the wave off.
What would one from day 150 do, when the epidemic has settled at about 100 cases?
Decide, then change the start.
"""

# %% tags=["try-it"]
trial = simulate(lockdown, days, parameters={"start": 10})
sketch(trial, [E, I])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Cases fall to about 5, and meanwhile births refill $S$.
When the lockdown ends a new wave follows, which peaks at 185 cases: well above the level that it was meant to lower.

</details>
"""

# %% [markdown]
r"""
## How to read a claim

Each paper's notebook compares what is printed with what it derives, and records a *claim*.
The verdict stands beside what the paper says, and is a verdict on that.
Our own result follows, under "What is true".
Here is one about an imaginary paper, whose lemma takes a tempting shortcut and leaves the weight out.
"""

# %% jupyter={"source_hidden": true}
# Claim: an example
unweighted = sum(volterra_term(X, rest[X]) for X in model.states)
weighted = sum(weights[X] * volterra_term(X, rest[X]) for X in model.states).subs(sums)
witness = {S: rest[S], E: 2*rest[E], I: 2*rest[I] * sp.Rational(101, 100)}
level = {S: rest[S], E: 2*rest[E], I: 2*rest[I]}
claim("example", "refuted", "Lemma: the unweighted sum of Volterra terms never rises.",
      breaks(along(unweighted, rates).subs(witness).subs(values) > 0,
             r"It rises at $(S^*, 2E^*, 2.02\,I^*)$, in exact arithmetic at our values."),
      identity(along(weighted, rates).subs(level), 0,
               "Next to it, at $(S^*, 2E^*, 2I^*)$, the weighted sum is level."),
      printed="The weights 1, 1 and 1",
      right=r"The unweighted sum can rise. With the weight $k_1/\sigma$ on $I$ it cannot.",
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

We judge a statement as it is printed, whole, and with the paper's own definitions of its symbols.
As is usual, an endemic state counts as globally stable if it is stable and attracts every start that has some infection.

| Verdict | When |
|---|---|
| ✓&nbsp;confirmed | It holds as printed, and its proof is complete or lacks only a routine step, which we name. A step is routine if a careful student could fill it in from a textbook, with no new idea. |
| ✎&nbsp;corrected | A formula, number, unit or word is wrong, or says too much, and we give what should stand there. A slip of wording always belongs here. |
| ↻&nbsp;repaired | It is true as printed, but its proof needs a new idea or another function. We give a full proof. |
| ✗&nbsp;refuted | A theorem, lemma or conclusion is false as printed, and we give a counterexample. |
| ?&nbsp;open | The proof fails, and we have neither a full proof nor a counterexample. |
| ▣&nbsp;redrawn | A figure, drawn again from its caption and the text. |

Three kinds of fault lie on the border, and each is judged alike in all five papers.

- **A wrong $R_0$.** The formula is *corrected*. A theorem that it makes false is *refuted*, and the box says what holds with the right $R_0$. Where the paper also defines $R_0$ rightly, that reading of the theorem gets a second box.
- **A condition left unsaid.** If one evident condition makes the statement true, it is *corrected*. But if the paper's own values break that condition, it is *refuted*.
- **A false step inside a proof.** The step is *corrected*, and the theorem's own box says what that costs. The step is *refuted* only if we refute the theorem by the same counterexample.

## Exercises

Answer with a formula in the symbols above, or with a number.
Any equivalent formula will do, and a number need only be within 1%.
In JupyterLab, put it in place of the `...` and run the cell, with a power as `x**2`.
You may add lines of working.
"""

# %% jupyter={"source_hidden": true} tags=["key"] transient={"remove_source": true}
# The exercises' key (it gives the answers away)
exercise_1 = Exercise(
    1 - 1/R0.subs(values), "Vaccination changes $S_0$, and $R_0$ is proportional to $S_0$.",
    [(1/R0.subs(values), "That is the share who may stay unprotected."),
     (100 - 100/R0.subs(values), "Give it as a share between 0 and 1, not in per cent.")])

key_R0 = (sp.Matrix([beta*S0*(I + E/2), 0]).jacobian(infected) * V.inv()).trace()
exercise_2 = Exercise(
    key_R0, "Only the new infections change. $V$ stays as it is.",
    [(R0 * 3/2, "The exposed do not stay exposed for as long as the infectious stay infectious."),
     (key_R0 - R0, "That is the new route alone. The infectious still infect.")],
    where=names)

key_slope = along(E + weights[I]*I, short)
exercise_3 = Exercise(
    sp.solve(key_slope / I, S)[0], "Add the two equations with these weights, and take out the factor $I$.",
    [(S0, "That is where $S$ rests without infection. Where does the derivative change sign?"),
     (k2/beta, "That would be so without the stage $E$. Some of the exposed die.")],
    where=names)

key_starts = [10, 20, 30, 40, 50]
key_peaks = sweep(lockdown, days, {"start": key_starts}, progress=False)[I].max(axis=1)
exercise_4 = Exercise(
    key_starts[key_peaks.argmin()], "Think of the whole 300 days: the highest wave may be the second.",
    [(10, "An early lockdown leaves almost everyone susceptible. What happens when it ends?"),
     (50, "By then the first wave has passed its peak.")])

key_table = psi_table({S: Lambda - beta*S*I - mu*S, I: beta*S*I/2 - k2*I}, {S: s, I: i},
                      {Lambda: balances[Lambda], k2: beta*Ss/2}, weights={S: 1, I: wI})
exercise_5 = Exercise(
    sp.solve(key_table.totals[s*i], wI)[0], r"Find the row of $\Psi(si)$, and make its total zero.",
    [(1, r"$S$ loses $\beta SI$, but $I$ gains only half of that."),
     (sp.Rational(1, 2), r"The weight must make up for the half, so that the row of $\Psi(si)$ cancels.")])

# %% [markdown]
r"""
**1. Herd immunity.** A share $v$ of the newborn is vaccinated and never enters $S$.
What is the least $v$ that stops the disease from invading, at our values?
"""

# %% tags=["answer"]
answer = ...  # a number between 0 and 1
exercise_1.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Births into $S$ fall to $(1 - v)\Lambda$, so $S_0$ and $R_0$ are both multiplied by $1 - v$.
The new $R_0$ is 1 at $v = 1 - 1/R_0 = 1 - 1/3.03 = 0.67$.

```python
answer = 1 - 1/R0.subs(values)
```

</details>
"""

# %% [markdown]
r"""
**2. Infectious before symptoms.** Suppose that the exposed infect too, at half the rate, so that new infections are $\beta S (I + E/2)$.
Find the new reproduction number.
"""

# %% tags=["answer"]
answer = ...  # a formula
exercise_2.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

$V$ is unchanged, and the first row of $F$ becomes $(\beta S_0/2,\; \beta S_0)$.
The trace of $FV^{-1}$ is that row times the first column of $V^{-1}$:

$$
\frac{\beta S_0}{2}\cdot\frac{1}{k_1} + \beta S_0\,\frac{\sigma}{k_1k_2}.
$$

It is a sum over two routes: infections while exposed, and the old $R_0$.

```python
answer = beta*S0/(2*k1) + beta*S0*sigma/(k1*k2)
```

</details>
"""

# %% [markdown]
r"""
**3. A linear Lyapunov function.** For the disease-free state, try $E + (k_1/\sigma)\,I$.
Below what value of $S$ does it fall?
Then explain to yourself why that proves global stability when $R_0 < 1$.
"""

# %% tags=["answer"]
answer = ...  # a formula
exercise_3.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The terms in $E$ cancel:

$$
E' + \frac{k_1}{\sigma}I' = \beta SI - k_1E + k_1E - \frac{k_1k_2}{\sigma}I = \beta I\left(S - \frac{S_0}{R_0}\right).
$$

So the function falls where $S < S_0/R_0$.
By the comparison principle $S$ ends up below any level above $S_0$, and for $R_0 < 1$, $S_0/R_0$ is such a level.
From then on the derivative is zero only where $I = 0$.
Staying there needs $E = 0$, and then $S \to S_0$: LaSalle's principle does the rest.

```python
answer = S0/R0
```

</details>
"""

# %% [markdown]
r"""
**4. When to lock down.** Hospitals care about the highest $I$.
Which start of the 60-day lockdown makes it least: day 10, 20, 30, 40 or 50?
With no lockdown, the wave peaks on day 47.
Guess from that, or in JupyterLab try each start with `simulate(lockdown, days, parameters={"start": 20})[I].max()`.
"""

# %% tags=["answer"]
answer = ...  # a day
exercise_4.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

A lockdown that comes too early only puts the wave off, since it leaves everyone susceptible.
One that comes too late misses the peak.
The five starts give peaks of 215, 201, 184, 209 and 224 cases.
So day 30 is best: it splits the epidemic into two smaller waves.

```python
my_starts = [10, 20, 30, 40, 50]
my_peaks = sweep(lockdown, days, parameters={"start": my_starts})[I].max(axis=1)
answer = my_starts[my_peaks.argmin()]
```

</details>
"""

# %% [markdown]
r"""
**5. A Ψ table of your own.** In another disease there is no stage $E$, and half of those infected become immune without ever being infectious:
$S' = \Lambda - \beta SI - \mu S$ and $I' = \beta SI/2 - k_2I$.
With the weight 1 on $S$, what weight must $I$ have?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_5.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The column of $S$ is as before.
In the column of $I$, the inflow has $r = si$ and $r/y = s$, and the outflow has $r = i$.
The balance of $I$ says $k_2I^* = \beta S^*I^*/2$.
So the row of $\Psi(si)$ totals $\beta S^*I^*(w_I/2 - 1)$, and the row of $\Psi(i)$ totals $\beta S^*I^*(1 - w_I/2)$.
One of them is positive unless $w_I = 2$.
What is left is

$$
L' = -\Lambda\Psi(1/s) - (\mu S^* + \beta S^*I^*)\,\Psi(s) \le 0 .
$$

```python
answer = 2
```

</details>
"""

# %% [markdown]
r"""
## Going further

### More of the toolkit

| Function | What it does |
|---|---|
| `load_model` | Reads a model from its file in `data/`. |
| `written` | Reads a formula from text, and shows it as it was typed. |
| `steps` | Checks each line of a derivation against the one before, and typesets it. |
| `along` | Gives a formula's derivative along a solution, by the chain rule. |
| `identity` | Checks that two formulas are equal for all values. |
| `mismatch` | Shows, at an exact point, that two formulas differ. |
| `decomposes` | Checks that a derivative is a sum of negative squares and AM–GM brackets. |
| `rounds_to` | Compares a number with printed digits. |
| `holds`, `breaks` | Check a fact about particular values, for or against the paper. |
| `model.with_values`, `model.scenario` | Give a copy of the model with some values changed, or with a named set of them. |
| `sweep` | Simulates many values or starts at once. |
| `branches` | Follows the equilibria as a parameter moves, and marks folds and Hopf points. |

### Heavier theorems

You need these only under "Going further": the first for Wiraya, and the rest for Atokolo.

- **The fluctuation lemma.** A bounded smooth function comes near its upper limit at a sequence of times when its slope tends to zero. Its differential equation then turns into an inequality between limits.
- **Barbalat's lemma.** A non-negative function with a finite integral over all later time and a bounded slope tends to zero.
- **Transfer functions.** A stable linear system answers the input $\exp(\zeta t)$ with the output $\Phi(\zeta)\exp(\zeta t)$. For instance $x' = v - kx$, with the input $v$, has $\Phi = 1/(\zeta + k)$. Systems in series multiply their $\Phi$'s.
- **Parseval's theorem.** The integral of a product of two signals can be taken over their frequencies instead. So such a system, started at rest, multiplies $\int v^2$ by at most the largest $|\Phi|^2$ on the imaginary axis. And if $\operatorname{Re}\Phi \le 0$ there, the integral of input times output is at most zero.

## Glossary

- **AM–GM.** The arithmetic mean of positive numbers is at least their geometric mean. So $n$ of them whose product is 1 add up to at least $n$, with equality only if all are 1.
- **Attract.** A set or an equilibrium attracts the solutions that approach it, though they may never get there.
- **Basic reproduction number, $R_0$.** The cases that one case causes, in a population with no other infection.
- **Bifurcation.** A change in the equilibria or their stability as a parameter moves. The one at $R_0 = 1$ is forward if the endemic state leaves on the side $R_0 > 1$, and backward otherwise. At a fold, two equilibria meet and vanish.
- **Characteristic polynomial.** Of a matrix $J$: $\det(\lambda - J)$, with $\lambda$ for $\lambda$ times the identity. Its roots are the eigenvalues.
- **Comparison principle.** If $x' \le g(t, x)$, then $x$ stays below the solution of $y' = g(t, y)$ with the same start. Likewise with $\ge$ and above.
- **Disease-free equilibrium.** A steady state with no infection.
- **Endemic equilibrium.** A steady state with infection, marked by a star. Its balances say that each state's inflow equals its outflow.
- **Exit rate.** The sum of the rates per head at which a state is left. Its inverse is the mean time spent there.
- **Force of infection.** The rate at which one susceptible person is infected.
- **Globally stable.** Locally stable, and the limit of every solution. For an endemic state, of every solution that starts with some infection.
- **Hopf point.** Where a pair of complex eigenvalues crosses the imaginary axis, and lasting waves can begin.
- **Incidence.** New infections a day. It is mass action if it is $\beta SI$, and standard if it is $\beta SI/N$.
- **Jacobian.** The matrix of the rates' partial derivatives by the states.
- **LaSalle's principle.** If $L' \le 0$, a bounded solution tends to the largest set of whole solutions on which $L' = 0$.
- **Locally stable.** Solutions that start near the equilibrium stay near it and tend to it. In full, locally asymptotically stable.
- **Lyapunov function.** A function of the states that is least at an equilibrium and never rises along a solution. By Lyapunov's theorem, solutions that start near that equilibrium stay near it.
- **Metzler.** Of a matrix: with no negative entry off its diagonal.
- **Next-generation matrix.** $FV^{-1}$, which maps one generation of cases to the next. $F$ holds the new infections, and $V$ the transfers.
- **Next-generation theorem.** The disease-free state is locally stable for $R_0 < 1$, and unstable for $R_0 > 1$.
- **Orthant.** The set where no state is negative.
- **Positive definite.** Zero at the equilibrium, and positive elsewhere.
- **Positively invariant.** Of a set: no solution that starts in it ever leaves. Often shortened to invariant.
- **PRCC.** The partial rank correlation: how steadily an outcome follows one parameter, when all vary at once.
- **Reservoir.** A state that holds the pathogen outside people, as on surfaces or in water. It counts as infected.
- **Routh–Hurwitz.** The test that all roots of a polynomial have negative real parts: its Hurwitz determinants must be positive.
- **Sensitivity index.** The per cent change in a result for one per cent more of a parameter. It is also called an elasticity.
- **Sign certificate.** A proof that a formula is positive: multiplied out, it has only positive coefficients.
- **Sobol index.** The share of an outcome's variance that is due to one parameter.
- **Spectral radius.** The largest size of a matrix's eigenvalues.
- **Upper limit, $\limsup$.** The least level such that a quantity ends up below every higher one. A lower limit is the same from below.
- **Volterra term.** $X^*\Psi(X/X^*) = X - X^* - X^*\ln(X/X^*)$, or just $X$ where $X^* = 0$.
- **Ψ table.** A Lyapunov function's derivative, laid out with a row for each $\Psi(y) = y - 1 - \ln y$ and a column for each state.

## Reading list

The five papers cite these, and we give them as they do.

- M. Martcheva, *An Introduction to Mathematical Epidemiology*, Springer, 2015. A textbook, which has the global stability of SEIR.
- H. W. Hethcote, "The mathematics of infectious diseases", *SIAM Review* 42 (2000), 599–653.
- O. Diekmann, J. A. P. Heesterbeek and J. A. Metz, "On the definition and the computation of the basic reproduction ratio $R_0$ in models for infectious diseases in heterogeneous populations", *Journal of Mathematical Biology* 28 (1990), 365–382.
- P. van den Driessche and J. Watmough, "Reproduction numbers and sub-threshold endemic equilibria for compartmental models of disease transmission", *Mathematical Biosciences* 180 (2002), 29–48. The source of $F$ and $V$.
- A. Korobeinikov, "Lyapunov functions and global properties for SEIR and SEIS epidemic models", *Mathematical Medicine and Biology* 21 (2004), 75–83.
- J. P. LaSalle, *The Stability of Dynamical Systems*, SIAM, 1976.

For systematic ways to find weights, see also Z. Shuai and P. van den Driessche, "Global stability of infectious disease models using Lyapunov functions", *SIAM Journal on Applied Mathematics* 73 (2013), 1513–1532.
We have read only its abstract.

## What to read next

1. [Wiraya](../wiraya2023.ipynb): three equations, and what happens when a reservoir is left out of $R_0$.
2. [Udoenoh](../udoenoh2023.ipynb): SEIR with a reservoir, and how to choose Lyapunov weights.
3. [Sayari](../sayari2022.ipynb): Routh–Hurwitz for a quartic, and invariant sets.
4. [Atokolo](../atokolo2021.ipynb): seven states, and a theorem that is still open.
5. [Ega](../ega2022.ipynb): sensitivity, and an endemic state that cycles.

Then see them [side by side](comparison.ipynb), and [check a model of your own](your_own_model.ipynb).
"""
