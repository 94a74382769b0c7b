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
# Wiraya et al. 2023: a route left out of R₀

A. Wiraya, Y. A. Adi, L. Fitriana, Triyanto and A. Putri (2023).
*Global stability of disease-free equilibria in Covid-19 spread through living and inanimate objects mathematical model.*
[BAREKENG](https://ojs3.unpatti.ac.id/index.php/barekeng/) 17(4), 1873–1884.

A virus spreads from person to person, and also by way of surfaces.
How much cleaning does it take to be rid of it?
The paper answers with three equations, few enough to follow every step with a pencil.

**What we found**

- The paper's disease-free state is right, and its simulations do converge to it.
- Its $R_0 = 0.559$ counts infection from people and leaves out infection from surfaces.
  With both, $R_0 = 0.638$.
- So Theorem 5 is false as printed: with less cleaning the printed $R_0$ stays at 0.559 and the disease persists.
- Theorem 6 is true, but its proof needs a bound on the susceptible that none of the paper's four starts meets.
- More is true than Theorem 6 says: the disease dies out from every start whenever the full $R_0$ is below 1.

**Learning goals.**
After this notebook you can put a reservoir into a next-generation matrix, tell an implication from its converse in a stability proof, and build a Lyapunov function term by term when the obvious one fails.

[Start here](guides/start_here.ipynb) explains the methods and the boxes in which we compare the paper with our own results, and has a [glossary](guides/start_here.ipynb#Glossary).
In JupyterLab, choose *Run → Run All Cells* once, and then change what you like, in a cell or in `data/wiraya2023.toml`.
We read a text copy of the paper, so we claim no visual match with its figures.
"""

# %% jupyter={"source_hidden": true}
# Imports, and the model from its file
import numpy as np
import sympy as sp

from epi_companion import Exercise, Panel, start_lesson
from epi_helpers import load_model, plots, simulate, sweep
from epi_helpers.display import number, show, show_rates, symbols_table, table
from epi_helpers.plots import flow_diagram, sketch
from epi_helpers.proofs import (
    along,
    argued,
    breaks,
    holds,
    identity,
    inward,
    mismatch,
    net_change,
    positive,
    rounds_to,
    volterra_term,
)
from epi_helpers.working import steps, written

claim = start_lesson("wiraya2023")
model = load_model("wiraya2023")

# %% [markdown]
r"""
## The model (§3.1, eqs. 1–3)

Infected people $I$ shed virus $V$ onto surfaces.
Susceptible people $S$ catch it from both, and recovery gives no immunity.
Cleaning cancels a part $q$ of the infection rate $p$ from surfaces.
The paper assumes that it never cancels all, **$p > q$**, and so do we.
"""

# %%
V, S, I = model.states
a, b, c, p, q, e, f, g, h = model.parameters
rates, values = model.equations, model.values
assumed = [p > q]
show_rates(rates)

# %% jupyter={"source_hidden": true}
# The symbols, and the claim on Figure 1
display(symbols_table(model))
plots.publish(
    flow_diagram(model),
    "**Figure 1.** The flows, with their rates per head. "
    "The dashed arrow is shedding, and the dotted one shows surfaces driving infection.",
    "Flow diagram. S becomes I by infection and I returns to S. I sheds virus into V, which infects S.")
described = [(None, V, a*I), (V, None, b*V),                    # droplets, decay
             (None, S, c), (S, None, e*S), (I, None, h*I),      # births, deaths
             (S, I, p*S*V), (S, I, g*S*I),                      # infection by surfaces and by people
             (I, S, q*S*V), (I, S, f*I)]                        # cleaning, recovery
claim("figure-1", "redrawn", "The compartment diagram shows the flows of eqs. 1–3.",
      identity(net_change(described, model.states), model.rhs,
               "The nine flows that §3.1 describes term by term add up to eqs. 1–3."))

# %% [markdown]
r"""
The values are the paper's, and so are the days, people and virions.
The units of $a$, $b$, $p$, $q$ and $g$ are ours, since the printed ones do not balance the equations.

Two things in the table shape all that follows.
A case lasts about a day, but virus on a surface lasts $1/b = 20$ days, so surfaces are the epidemic's memory.
And the infected die 31 times more *slowly* than the healthy ($h$ against $e$), so an epidemic makes this population grow.

**Try it.**
Suppose that the virus lasted two days in place of twenty.
Would there be somewhat fewer cases on day 40, or far fewer?
Predict, and then raise $b$ from 0.05 to 0.5.
"""

# %% tags=["try-it"]
trial = simulate(model, np.linspace(0, 40, 401), parameters={"b": 0.05})
sketch(trial, [V, I], log=True)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Far fewer: $I$ on day 40 falls from 0.61 to 0.00001.
The long tail of cases was fed by the surfaces, and it goes when they do.

</details>
"""

# %% [markdown]
r"""
## Explore

The paper's Theorem 4 gives $R_0 = \frac{gc}{e(f+h)}$, and its Theorem 5 says that a small outbreak dies out when that is below 1.
Test this before you read on.
Lower the cleaning rate $q$ until the disease persists, and watch the printed $R_0$ as you do.
Then try to stop the disease again, by shedding less or by recovering faster.
"""

# %%
printed_R0 = g*c / (e*(f + h))
panel = Panel(model, printed_r0=printed_R0)
panel

# %% [markdown]
r"""
## Positivity and bounds (§3.2, Theorems 1 and 2)

A state can turn negative only by passing through zero.
So look at each rate when its own state is zero.
"""

# %%
at_zero = {X: sp.factor(rates[X].subs(X, 0)) for X in model.states}
table(["State at zero", "Its rate"], at_zero.items())

# %% [markdown]
r"""
None is negative, the last because $p > q$.

The paper takes another road, in eqs. 4–6.
Drop a state's gains, and what is left is the state times a rate per head.
So the state stays above an exponential, which is never negative:

$$
X(t) \ge X(0)\,\exp\int_0^t (\text{rate per head})\,dt .
$$
"""

# %%
gains = {V: a*I, S: c + q*S*V + f*I, I: (p - q)*S*V}
per_head = {X: sp.expand((rates[X] - gains[X]) / X) for X in model.states}
table(["State", "Gains", "Rate per head"], [(X, gains[X], per_head[X]) for X in gains])

# %% jupyter={"source_hidden": true}
# Claim: Theorem 1
stays_positive = inward(rates, "No rate is negative when its own state is zero.", assumed)
claim("theorem-1", "confirmed", "A solution that starts with $V$, $S$ and $I$ non-negative keeps them so.",
      stays_positive,
      argued("The printed proof bounds each state while taking the signs of the others for granted. "
             "We supply the routine step: by the line above, and since solutions are unique, "
             "no state can be the first to cross zero."))

# %% [markdown]
r"""
For a bound, count the people.
Let $k$ be the smaller of the two death rates, $e$ and $h$.
"""

# %% jupyter={"source_hidden": true}
# Add the equations of S and I
k = sp.Symbol("k")
people_bounded = steps(
    "(S + I)'", along(S + I, rates),
    ("Infection and recovery only move people between $S$ and $I$, so both drop out:", "c - e*S - h*I"),
    ("Neither death rate is below $k$:", "<= c - k*(S + I)"),
    given=[e >= k, h >= k], text="$(S + I)'$ is at most $c - k(S + I)$.")
people_bounded

# %% [markdown]
r"""
So the population falls whenever it is above $c/k$, and in the long run it is at most that.
Then $V' = aI - bV$ is in the long run at most $ac/k - bV$, which brings $V$ down to $ac/(bk)$ in the same way.
"""

# %% jupyter={"source_hidden": true}
# Claim: Theorem 2
claim("theorem-2", "confirmed", "Every solution that starts non-negative is bounded for $t > 0$.",
      stays_positive, people_bounded,
      argued("We supply the routine comparison: $S + I$ never exceeds the larger of $c/k$ and its starting value, "
             "and $V$ is then bounded by its linear equation."))

# %% [markdown]
r"""
**Try it.**
Is the assumption $p > q$ needed?
Start with 20 virions on the surfaces and nobody ill, and predict what $I$ does if cleaning outdoes infection.
Then raise $q$ from 0.095 to 0.11, just above $p = 0.1$.
"""

# %% tags=["try-it"]
trial = simulate(model, np.linspace(0, 10, 201),
                 initial={"I": 0}, parameters={"q": 0.095})
sketch(trial, [I])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

$I$ used to rise to 1.4.
Now it falls to $-3.8$, a negative number of people, because its rate at zero, $(p - q)SV$, is negative.
The simulation warns that the run means nothing.
But it is no counterexample: Theorems 1 and 2 are about $p > q$, and say nothing here.
If you put $q = 0.11$ into the model's file and run the notebook again, they get no tick, and nor does any other verdict that needs $p > q$.

</details>
"""

# %% [markdown]
r"""
## The disease-free state (§3.3, Theorem 3)

Set $V = I = 0$.
Two of the three rates vanish at once, and the third is $S' = c - eS$.
That fixes $S$ at a level that we call $S_0$.
The paper calls this equilibrium $E_0$.
"""

# %%
(S0,) = sp.solve(rates[S].subs({V: 0, I: 0}), S)
E0 = {V: 0, S: S0, I: 0}
show(S_0=S0)

# %% jupyter={"source_hidden": true}
# Claim: Theorem 3
printed_E0 = [0, c/e, 0]
claim("theorem-3", "confirmed", "The disease-free equilibrium is $E_0 = (0, c/e, 0)$, and it always exists.",
      identity([*E0.values(), *model.rhs.subs(E0)], [*printed_E0, 0, 0, 0], "All three rates vanish there."),
      rounds_to(S0.subs(values), "8.065", "At the simulations' values, $c/e$ is {}."))

# %% [markdown]
r"""
Births balance deaths at about eight people.
Remember how small that is: the paper's simulations start with 10 to 40 susceptible.

**Try it.**
Without infection, 40 susceptible people dwindle to eight.
Where would a start from 1 end, and would it get there any sooner?
Predict, and then change the start.
"""

# %% tags=["try-it"]
trial = simulate(model, np.linspace(0, 10, 201), initial={"V": 0, "S": 40, "I": 0})
sketch(trial, [S])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

It rises to the same 8.065, at the same pace.
Since $S' = -e(S - S_0)$, the distance from $S_0$ halves every 1.1 days, from either side.

</details>
"""

# %% [markdown]
r"""
## The reproduction number (§3.4, Theorem 4)

*Two* states carry the infection, $V$ and $I$, so both go into the next-generation matrix, in that order.
New infections enter only $I$.
Shedding passes the infection on to a surface without making a new case, so it is a transfer.
"""

# %%
infected = sp.Matrix([V, I])
new_infections = sp.Matrix([0, (p - q)*S*V + g*S*I])
transfers = sp.expand(new_infections - sp.Matrix([rates[V], rates[I]]))
table(["State", "New infections", "Transfers"],
      zip(infected, new_infections, transfers, strict=True))

# %% [markdown]
r"""
Differentiate each by $V$ and by $I$, at $E_0$.
The matrix of transfers is usually called $V$; that letter is taken, so here it is $T$.
"""

# %%
F = new_infections.jacobian(infected).subs(E0)
T = transfers.jacobian(infected).subs(E0)
show(F=F, T=T)

# %% [markdown]
r"""
$T$ is triangular, so its inverse is short.
The second column follows one case: it is ill for $1/(f + h)$ days, and leaves behind $a/(f + h)$ virions that last $1/b$ days each.
"""

# %%
K = F * T.inv()
show({"T^{-1}": T.inv().applyfunc(sp.factor)})

# %% jupyter={"source_hidden": true}
# The next-generation matrix
short = {"S_0": S0, "R_0": K[1, 1]}  # the names that the working uses
steps("FT^{-1}", K,
      ("The next-generation matrix is the product, with $S_0$ for $c/e$:",
       "[[0, 0], [(p - q)*S_0, g*S_0]] * [[1/b, a/(b*(f + h))], [0, 1/(f + h)]]"),
      ("Multiply out:", "[[0, 0], [(p - q)*S_0/b, a*(p - q)*S_0/(b*(f + h)) + g*S_0/(f + h)]]"),
      defined=short)

# %% [markdown]
r"""
The second row counts the cases that one virion causes, and those that one case causes.
The first row is zero, so the only non-zero eigenvalue is the lower right entry.
That is $R_0$, and it is a sum over two routes.
"""

# %%
R0 = K[1, 1]
by_people, by_surfaces = R0.subs(a, 0), sp.factor(R0.subs(g, 0))
routes = {"through people": by_people, "through surfaces": by_surfaces,
          "both, which is $R_0$": sp.factor(R0)}
table(["Route", "Cases per case", "Value"],
      [(name, part, part.subs(values)) for name, part in routes.items()], digits=3)

# %% [markdown]
r"""
The printed $R_0$ is the first line alone.
In eq. 11 the paper differentiates $I'$ with respect to $I$ only, which gives $gS_0$ for new infections and $f + h$ for transfers.
That is as if $V$ stayed at zero while people shed.
"""

# %% jupyter={"source_hidden": true}
# Claim: Theorem 4
claim("theorem-4", "corrected", r"The basic reproduction number is $\frac{gc}{e(f+h)}$.",
      mismatch(printed_R0, R0, "That is not the spectral radius of the next-generation matrix."),
      identity([printed_R0, R0], [by_people, c*(b*g + a*(p - q)) / (b*e*(f + h))],
               "It is the route through people, without the route through surfaces."),
      positive([*F, *T.inv()], "Neither $F$ nor $T^{-1}$ has a negative entry, as the method needs.",
               assumed, strict=False),
      rounds_to([printed_R0.subs(values), R0.subs(values)], "0.55898, 0.63805",
                "At the simulations' values the printed $R_0$ is {}, and the derived one {}."),
      printed="A next-generation matrix built from the equation of $I$ alone (eq. 11)",
      right=r"With infection from surfaces, $R_0 = \frac{c\,(bg + a(p-q))}{be(f+h)}$.",
      consequence="The printed $R_0$ does not depend on shedding, decay or cleaning, which are the paper's subject.")

# %% [markdown]
r"""
At the paper's values the difference looks harmless, but only because cleaning cancels 95% of the infection from surfaces.
From here on, $R_0$ is the derived number.

**Try it.**
Let the virus last 250 days in place of 20, by lowering $b$ from 0.05 to 0.004.
Predict from the table of routes what each $R_0$ becomes, and then check.
"""

# %% tags=["try-it"]
my_values = model.with_values({"b": 0.05}).values
table(["Printed", "Derived"], [[printed_R0.subs(my_values), R0.subs(my_values)]])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

The route through surfaces is proportional to $1/b$, so it grows 12.5 times, from 0.079 to 0.988.
The derived $R_0$ goes from 0.638 to 1.547, across the threshold.
The printed one has no $b$ in it, and stays at 0.559.

</details>
"""

# %% [markdown]
r"""
## The endemic state (eqs. 7–10)

At an equilibrium all three rates are zero.
Solve the linear equations first: $V' = 0$ and $(S + I)' = 0$ give $V$ and $S$ in terms of $I$.
"""

# %%
in_terms_of_I = sp.solve([rates[V], rates[S] + rates[I]], [V, S])
show(in_terms_of_I)

# %% [markdown]
r"""
That leaves one equation, $I' = 0$.
"""

# %% jupyter={"source_hidden": true}
# One equation for I
steps("I'", rates[I].subs(in_terms_of_I),
      ("Put in $V$ and $S$:", "(c - h*I)/e * ((p - q)*a/b + g)*I - (f + h)*I"),
      ("The bracket times $c/e$ is $(f + h)R_0$, by the table of routes:", "(1 - h*I/c)*(f + h)*R_0*I - (f + h)*I"),
      ("Take out the common factor:", "(f + h)*I*(R_0 - 1 - R_0*h*I/c)"),
      defined=short)

# %% [markdown]
r"""
The root $I = 0$ is $E_0$.
The other is the *endemic* state, which we mark with a star.
"""

# %%
r0, S_star, I_star = sp.symbols("R_0 S_star I_star")
starred = {V: written("a*c/(b*h) * (1 - 1/R_0)"), S: written("c/(e*R_0)"),
           I: written("c/h * (1 - 1/R_0)")}
endemic = {X: size.value.subs(r0, R0) for X, size in starred.items()}
show(I_star=starred[I], S_star=starred[S], V_star=starred[V])

# %% [markdown]
r"""
It has a positive number of cases exactly when $R_0 > 1$.
Eq. 10 writes the same equation as $I\,(AI - B) = 0$, so its $B$ should be $(f + h)(R_0 - 1)$.
"""

# %% jupyter={"source_hidden": true}
# Claim: eq. 10
remaining = sp.Poly(rates[I].subs(in_terms_of_I), I)
A, B = -remaining.nth(2), remaining.nth(1)
printed_A = ((p - q)*a*h + b*g*h) / (b*e)
printed_B = (b*e*f + b*e*h + (p - q)*a*c + b*g*c) / (b*e)
claim("eq-10", "corrected",
      r"At an equilibrium $I = 0$ or $I = B/A$, where $A = \frac{(p-q)ah + bgh}{be}$ and "
      r"$B = \frac{be(f+h) + (p-q)ac + bgc}{be}$.",
      mismatch(printed_B, B, "The printed $B$ is not the coefficient."),
      identity([printed_A, printed_B - 2*(f + h)], [A, B], "$A$ is right, and $B$ has the wrong sign on $be(f + h)$."),
      identity([B, B/A, *model.rhs.subs(endemic)], [(f + h)*(R0 - 1), endemic[I], 0, 0, 0],
               "With $B = (f + h)(R_0 - 1)$, the root $B/A$ is an equilibrium."),
      positive(A, "$A$ is positive, so that root has the sign of $R_0 - 1$.", assumed),
      printed="$+be(f+h)$ in $B$",
      right="The second equilibrium has $I = (c/h)(1 - 1/R_0)$, where $R_0$ counts both routes. "
            "It is positive only when $R_0 > 1$.",
      consequence="As printed, the second root would be positive at all values. The paper does not use it.")

# %% [markdown]
r"""
**Try it.**
With less cleaning, $q = 0.05$, the endemic state has 65 cases.
What becomes of it as cleaning improves: does it vanish all at once, or shrink to nothing?
Predict, and then raise $q$ to 0.07 and to 0.08.
"""

# %% tags=["try-it"] explore={"preset": "Less cleaning", "q": 0.07}
my_values = model.with_values({"q": 0.05}).values
table(["$R_0$", "$I^*$"], [[R0.subs(my_values), endemic[I].subs(my_values)]], digits=3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

It shrinks: at $q = 0.07$, $R_0$ is 1.03 and $I^*$ is 8.
At $q = 0.08$, $R_0$ is 0.875 and the formula gives $-36$.
The equilibrium has passed through $E_0$ into negative numbers, where it means nothing.

</details>
"""

# %% [markdown]
r"""
## Local stability (§3.5, Theorem 5)

Does a small outbreak die out?
Differentiate the three rates by $V$, $S$ and $I$, and put in $E_0$.
That gives the Jacobian $J$.
"""

# %%
J = model.jacobian().subs(E0)
block = J.extract([0, 2], [0, 2])  # the rows and columns of V and I
a1, a2 = -block.trace(), block.det()

# %% jupyter={"source_hidden": true}
# The Jacobian, and its characteristic polynomial
display(steps("J", J, ("With $V = I = 0$ and $S = S_0$,",
                       "[[-b, 0, a], [-(p - q)*S_0, -e, f - g*S_0], [(p - q)*S_0, 0, g*S_0 - f - h]]"), defined=short))
steps(r"\det(\lambda - J)", (sp.Symbol("lambda")*sp.eye(3) - J).det(),
      ("The middle column has one entry, so expand along it:",
       "(lambda + e)*det([[lambda + b, -a], [-(p - q)*S_0, lambda + f + h - g*S_0]])"),
      ("Multiply out, and name the coefficients:", "(lambda + e)*(lambda**2 + a_1*lambda + a_2)"),
      defined=short, where={"a_1": "b + f + h - g*S_0", "a_2": "b*(f + h) - (b*g + a*(p - q))*S_0"})

# %% [markdown]
r"""
One eigenvalue is $-e$.
The other two have negative real parts exactly when $a_1$ and $a_2$ are both positive: that is the Routh–Hurwitz criterion for a quadratic.
These are the paper's conditions 12 and 13.
Write both through $R_0$.
"""

# %% jupyter={"source_hidden": true}
# The two Hurwitz conditions
a2_factors = steps(
    "a_2", a2,
    ("The constant term is", "b*(f + h) - (b*g + a*(p - q))*S_0"),
    ("What is taken away is $b(f + h)$ times the two routes:", "b*(f + h)*(1 - R_0)"),
    defined=short, text="$a_2 = b(f + h)(1 - R_0)$, which is negative if the derived $R_0$ exceeds 1.")
a1_terms = steps(
    "a_1", a1,
    ("The other coefficient is", "b + f + h - g*S_0"),
    ("Here $gS_0$ is $(f + h)R_0$, less the part from surfaces:", "b + (f + h)*(1 - R_0) + a*(p - q)*S_0/b"),
    defined=short)
display(a2_factors, a1_terms)

# %% [markdown]
r"""
If $R_0 < 1$, every term is positive, and $E_0$ is stable.
If $R_0 > 1$, then $a_2 < 0$, and one eigenvalue is positive.
"""

# %% jupyter={"source_hidden": true}
# Claim: the algebra of §3.5
printed_J = sp.Matrix([[-b, 0, a], [-(p - q)*c/e, -e, f - g*c/e], [(p - q)*c/e, 0, g*c/e - f - h]])
printed_coefficients = [b + f + h - g*c/e, b*(f + h) - c*(a*(p - q) + b*g)/e]
eigenvalues = np.sort(np.linalg.eigvals(np.array(J.subs(values), float)))
claim("section-3.5", "confirmed",
      "The Jacobian at $E_0$ has the eigenvalue $-e$, and the other two have negative real parts "
      "under conditions 12 and 13.",
      identity([J, a1, a2], [printed_J, *printed_coefficients],
               "All are as printed. Condition 12 is $a_1 > 0$, and condition 13 is $a_2 > 0$."),
      rounds_to(eigenvalues, "-0.62000, -0.45968, -0.04016",
                "At the simulations' values the eigenvalues are {}, {} and {}."))

# %% [markdown]
r"""
So the paper has the right condition in its hands: $a_2 > 0$ says exactly that the derived $R_0$ is below 1.
From there its proof goes

$$
a_2 > 0 \;\Longrightarrow\; \text{printed } R_0 < 1,
$$

which is true, since a part is less than the whole.
But the theorem needs the arrow the other way round.
To break that converse, make the missing route large.
Here is the model with about half the cleaning.
"""

# %%
dirty = model.scenario("less_cleaning")
table(["$q$", "Printed $R_0$", "Derived $R_0$", "$a_2$"],
      [[each.subs(dirty.values) for each in (q, printed_R0, R0, a2)]], digits=3)

# %% jupyter={"source_hidden": true}
# Claim: Theorem 5
growth = np.linalg.eigvals(np.array(J.subs(dirty.values), float)).real.max()
(critical_q,) = sp.solve(R0 - 1, q)
below_1 = [*assumed, c < sp.cancel(c/R0)]  # R0 is proportional to c
claim(
    "theorem-5", "refuted",
    "The disease-free state is locally asymptotically stable if $R_0 < 1$, with the $R_0$ of Theorem 4.",
    breaks(printed_R0.subs(dirty.values) < 1 and a2.subs(dirty.values) < 0,
           "At $q = 0.05$ the printed $R_0$ is below 1, yet in exact arithmetic $E_0$ has a positive eigenvalue."),
    rounds_to([printed_R0.subs(dirty.values), R0.subs(dirty.values), growth], "0.55898, 1.34962, 0.033436",
              "There the printed $R_0$ is {}, the derived one {}, and that eigenvalue {}."),
    rounds_to(critical_q.subs(values), "0.07211",
              "The threshold is $q$ = {}, and any less cleaning gives a counterexample."),
    a2_factors,
    positive([a1, a2], "If it is below 1, $a_1$ and $a_2$ are both positive.", below_1),
    printed=r"Stable if $\frac{gc}{e(f+h)} < 1$",
    right=r"The disease-free state is stable if $\frac{c\,(bg + a(p-q))}{be(f+h)} < 1$, "
          "and unstable if that number, the $R_0$ of both routes, exceeds 1.",
    consequence="A reader who relied on the printed $R_0$ could relax cleaning, "
                "and expect the disease to vanish when it would persist.")

# %% [markdown]
r"""
A positive eigenvalue means that the smallest outbreak grows.
Here is one, and beside it the two formulas as the cleaning varies.
"""

# %% jupyter={"source_hidden": true}
# Draw the counterexample
outbreak = simulate(dirty, np.linspace(0, 1200, 601), initial={V: 0, S: S0.subs(values), I: 0.01})
cleaning = np.linspace(0, float(values[p]), 101)
figure, (left, right) = plots.panels(2)
plots.states(left, outbreak, title=f"$q$ = {number(dirty.values[q])}")
curves = {"derived": model.over(R0, {q: cleaning}), "printed": model.over(printed_R0, {q: cleaning})}
plots.lines(right, cleaning, curves, level=1, xlabel="cleaning $q$ (1/virion/day)", ylabel="$R_0$")
plots.publish(figure,
              "**A counterexample to Theorem 5.** A hundredth of a case grows to an endemic state with "
              "65 cases, while the printed $R_0$ is 0.56. The two formulas agree only at $q = p$.",
              "First: I and V rise from near zero to 65 and 130. "
              "Second: the derived R0 falls through 1 as q grows; the printed R0 is flat at 0.56.")
settled = [endemic[X].subs(dirty.values) for X in model.states]
_ = rounds_to(settled, "129.525, 5.9754, 64.763", "The counterexample settles at $V$ = {}, $S$ = {} and $I$ = {}.")
_ = holds(np.allclose(outbreak.states[:, -1], np.array(settled, float), rtol=0.01),
          "By day 1200 the outbreak is within 1% of the endemic state.")

# %% [markdown]
r"""
**Try it.**
A small outbreak grows at the rate of the largest eigenvalue, which is $-0.04$ a day at the paper's $q = 0.095$.
Just past the threshold, at $q = 0.072$, does an outbreak double in days, months or years?
Predict, and then change $q$.
"""

# %% tags=["try-it"]
my_values = model.with_values({"q": 0.095}).values
my_growth = np.linalg.eigvals(np.array(J.subs(my_values), float)).real.max()
table(["$R_0$", "Growth per day"], [[R0.subs(my_values), my_growth]], digits=4)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

In years: $R_0$ is 1.002, and the rate of 0.00018 a day doubles the cases in about eleven years.
The rate changes sign just as $R_0$ passes 1, because $a_2$ is the product of two eigenvalues and has the factor $1 - R_0$.

</details>
"""

# %% [markdown]
r"""
## Global stability (§3.6, Theorem 6)

Theorem 6 says that even a large outbreak dies out, if two margins are positive:

$$
\begin{aligned}
m_1 &= b - (p-q)S_0, \\
m_2 &= f + h - a - gS_0 .
\end{aligned}
$$

Its condition 1 is $m_1 > 0$, and its conditions 2.i to 2.iii are three ways to write $m_2 > 0$.

### Where the printed proof stops

The paper takes the total infection $L = V + I$ as its Lyapunov function, and bounds $L'$ by $-m_1 V - m_2 I$.
Let us see what that bound drops.
Write $s = S - S_0$ for the excess of susceptible people (a difference, and not the ratio of Start here).
"""

# %%
s = sp.Symbol("s")
m1, m2 = b - (p - q)*S0, f + h - a - g*S0
L = V + I

# %% jupyter={"source_hidden": true}
# The slope of L
short |= {"s": S - S0, "m_1": m1, "m_2": m2}
steps("L'", along(L, rates),
      ("Add eqs. 1 and 3:", "a*I - b*V + S*((p - q)*V + g*I) - (f + h)*I"),
      ("Put $S = S_0 + s$, and collect the terms without $s$:", "-m_1*V - m_2*I + s*((p - q)*V + g*I)"),
      defined=short)

# %% [markdown]
r"""
The last term is $s$ times the *force of infection*, the rate at which one susceptible person is infected.
It may be dropped only where $s \le 0$.
Are the paper's own four starts there?
"""

# %%
starts = {name: model.scenario(name) for name in "ABCD"}
first = {name: {**values, **each.start()} for name, each in starts.items()}
slopes = {name: along(L, rates).subs(first[name]) for name in starts}
table(["Start", *model.states, "$s$", "$L'$"],
      [(name, *each.start().values(), (S - S0).subs(first[name]), slopes[name])
       for name, each in starts.items()], digits=4)

# %% [markdown]
r"""
None is, and from B and C the function rises.
The theorem may still be true, but it needs another function.

### Building a function that falls

**First, weigh the virus.**
$L$ counts a virion and a case alike, though one does far less harm than the other.
Count a virion as the cases that it will cause, which is the lower left entry of $FT^{-1}$.
"""

# %%
U = I + K[1, 0]*V

# %% jupyter={"source_hidden": true}
# The slope of U
display(steps("U", U, ("That gives", "I + (p - q)*S_0/b*V"), defined=short))
steps("U'", along(U, rates),
      ("Put in eqs. 3 and 1:", "S*((p - q)*V + g*I) - (f + h)*I + (p - q)*S_0/b*(a*I - b*V)"),
      ("Put $S = S_0 + s$. The terms in $S_0V$ cancel:", "(g*S_0 + a*(p - q)*S_0/b - (f + h))*I + s*((p - q)*V + g*I)"),
      ("The two routes are back:", "(f + h)*(R_0 - 1)*I + s*((p - q)*V + g*I)"),
      defined=short)

# %% [markdown]
r"""
The two margins have given way to $R_0$, which is progress.
But the unwanted product is still there.
An excess of susceptible people is fuel, and $U$ does not count it.

**Then, count the fuel.**
We need a term whose slope holds $-sV$ and $-sI$.
The obvious $s^2$ would bring in $S'$, with its products of states.
But the excess of the whole *population*, $u = s + I$, obeys a linear equation,

$$
u' = c - eS - hI = -es - hI,
$$

and so does $V$.
A quadratic in $u$ and $V$ therefore has a quadratic slope.
Give it three unknown weights.
"""

# %%
w1, w2, w3 = sp.symbols("w_1 w_2 w_3")
u = S + I - S0
Q = w1*u**2/2 + w2*u*V + w3*V**2/2

# %% jupyter={"source_hidden": true}
# The slope of the quadratic
short |= {"u": u}
display(steps("Q", Q, ("Call it", "w_1*u**2/2 + w_2*u*V + w_3*V**2/2"), defined=short))
steps("Q'", along(Q, rates),
      ("By the chain rule,", "(w_1*u + w_2*V)*(-e*s - h*I) + (w_2*u + w_3*V)*(a*I - b*V)"),
      ("Put $u = s + I$ and multiply out, into three squares and three cross terms:",
       "-e*w_1*s**2 - (h*w_1 - a*w_2)*I**2 - b*w_3*V**2"
       " - (e + b)*w_2*s*V + (a*w_2 - (e + h)*w_1)*s*I + (a*w_3 - (h + b)*w_2)*I*V"),
      defined=short)

# %% [markdown]
r"""
**Last, cancel the cross terms.**
Add $U'$ and $Q'$, and collect the coefficient of each.
"""

# %%
slope = sp.Poly(along(U + Q, rates).subs(S, S0 + s), s, I, V)
cross = {term: sp.collect(slope.coeff_monomial(term), [w1, w2])
         for term in (s*V, s*I, I*V)}
table(["Term", "Its coefficient"], cross.items())

# %% [markdown]
r"""
Set each coefficient to zero.
The first gives $w_2$, and then the others give $w_1$ and $w_3$.
"""

# %%
weights = {w: sp.factor(sp.solve(coefficient, w)[0])
           for w, coefficient in zip([w2, w1, w3], cross.values(), strict=True)}
show(weights)

# %% [markdown]
r"""
All three are positive, since $p > q$.
Call the function with these weights $W = U + Q$.
"""

# %%
quadratic = Q.subs(weights).subs(weights)  # twice, since w_2 stands in the other two
W = U + quadratic
orbit = simulate(starts["C"], np.linspace(0, 6, 301))

# %% jupyter={"source_hidden": true}
# The slope of W, and its sign
enough_contact = [*assumed, g > a*e*(p - q) / (h*(e + b))]
W_slope = steps(
    "W'", along(W, rates),
    ("With the cross terms gone, only squares are left beside the term in $R_0$:",
     "(f + h)*(R_0 - 1)*I - e*w_1*s**2 - b*w_3*V**2 - (h*w_1 - a*w_2)*I**2"),
    defined=short | weights, text="$W'$ is $(f + h)(R_0 - 1)I$ less three weighted squares.")
W_falls = steps(
    "hw_1 - aw_2", h*w1 - a*w2,
    ("Put in the weights, and the last bracket is", "(g*h*(e + b) - a*e*(p - q))/((e + b)*(e + h))"),
    ("So assume that $gh(e + b) > ae(p - q)$. At the paper's values the left side is three times the right. Then",
     "> 0"),
    defined=weights, given=enough_contact, text="The doubtful one of those weights is positive.")
W_definite = steps(
    "w_1w_3 - w_2^2", w1*w3 - w2**2,
    ("The same bracket shows that $Q$ is positive:", "w_2/a*(b*w_1 + (h*w_1 - a*w_2))"),
    ("Every part is positive, so", "> 0"),
    defined=weights, given=enough_contact, text="The quadratic in $W$ is positive definite.")
display(W_slope, W_falls, W_definite)

# %% [markdown]
r"""
So for $R_0 < 1$, $W$ falls everywhere but at $E_0$.
A quadratic with $w_1 > 0$ and $w_1w_3 > w_2^2$ is positive except at zero, so $W$ is positive everywhere else, and grows without bound.
Hence $E_0$ is globally stable.
"""

# %% jupyter={"source_hidden": true}
# Draw L and W along one orbit
figure, (left, right) = plots.panels(2)
plots.lines(left, orbit.times, {"L": orbit[L]}, ylabel="$L = V + I$", title="printed")
plots.lines(right, orbit.times, {"W": orbit[W]}, ylabel="$W$", title="mended")
plots.publish(figure,
              "**Two functions along the paper's orbit C.** "
              "The printed $L$ rises at first, so it is not a Lyapunov function there. $W$ only falls.",
              "First: L rises from 50 to a peak within two days, then falls. Second: W falls throughout.")
_ = rounds_to((g*h*(e + b) / (a*e*(p - q))).subs(values), "3.06",
              "The proof by $W$ needs the ratio of $gh(e+b)$ to $ae(p-q)$ to exceed 1. It is {}.")
_ = holds(orbit[L].max() > 1.2 * orbit[L][0] and (np.diff(orbit[W]) < 0).all(),
          "Along orbit C, $L$ rises by a fifth and $W$ only falls.")

# %% [markdown]
r"""
$W$ settles the case that the paper simulates.
Where infection between people is too weak for its condition, we give up on a falling function and argue about the highest peaks of $I$ instead.
That proof is under "Going further", and needs only $R_0 < 1$.
It completes Theorem 6, because the theorem's two margins put $R_0$ below 1.
"""

# %% jupyter={"source_hidden": true}
# From the two margins to R0
steps("(f + h)(1 - R_0)", (f + h)*(1 - R0),
      ("By the two routes,", "f + h - g*S_0 - a*(p - q)*S_0/b"),
      ("Take away $a$ and add it again, and both margins appear:", "m_2 + a/b*m_1"),
      defined=short)

# %% jupyter={"source_hidden": true}
# Claim: Theorem 6
printed_L = V + I
printed_bound = -(-a - g*c/e + f + h)*I - (b - p*c/e + q*c/e)*V
top, theta = sp.symbols("Ibar theta")
at_peaks = rates[I].subs({S: S0 - theta*top, V: a*top/b, I: top})
margins = [*assumed, b > (p - q)*S0, f > a + g*S0 - h]  # m1 > 0 and m2 > 0
claim("theorem-6", "repaired",
      "The disease-free state is globally asymptotically stable if $q > p - be/c$ and $a < f + h - gc/e$. "
      "The second condition is also given solved for $f$ and for $g$.",
      identity([printed_L, along(printed_L, rates) - printed_bound], [L, (S - c/e)*(g*I + (p - q)*V)],
               r"The printed bound on $L'$ holds only where $S \le c/e$."),
      breaks(slopes["B"] > 0 and slopes["C"] > 0 and rates[S].subs({S: S0, V: 0, I: 1}).subs(values) > 0,
             "Solutions can leave that region, and $L$ rises at the paper's own starts B and C."),
      rounds_to([slopes["B"], slopes["C"]], "2.97, 42.66", "Its slope is {} at B and {} at C."),
      positive(1 - R0, "The theorem's conditions put the derived $R_0$ below 1.", margins),
      W_slope, W_falls, W_definite,
      identity([along(u, rates), at_peaks], [-e*u + (e - h)*I, (f + h)*top*(R0 - 1 - theta*R0*top/S0)],
               "The algebra of the proof under Going further holds at all values."),
      argued("There, the fluctuation lemma and two comparisons give global stability for every $R_0 < 1$."),
      printed="$L = V + I$ falls at every state with infection",
      right="The disease-free state is globally stable whenever the $R_0$ of both routes is below 1, "
            "as it is under the theorem's conditions. But $V + I$ can rise on the way.",
      consequence="The paper's conclusion stands, and its conditions are stricter than they need be.")

# %% [markdown]
r"""
**Try it.**
Is the quadratic needed, or would $U$ alone fall along the orbit from C?
That orbit starts with $s = 32$ and $I = 20$, so predict from the last line of $U'$.
Then multiply the quadratic by 0 in place of 1.
"""

# %% tags=["try-it"]
my_function = U + 1 * quadratic
my_slopes = orbit[along(my_function, rates)]
table(["Largest slope along orbit C"], [[my_slopes.max()]], digits=3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

It is needed: the largest slope goes from $-10.8$ to $+42.6$.
With 32 people too many, the fuel $gsI$ far outweighs the loss $(f + h)(1 - R_0)I$.

</details>
"""

# %% [markdown]
r"""
## The simulations (§3.7, Figures 2 and 3)

The paper gives all the values, and the four starts A–D that we met above.
The time span is ours.
"""

# %%
times = np.union1d(np.linspace(0, 10, 501), np.linspace(10, 400, 781))
runs = {name: simulate(each, times) for name, each in starts.items()}

# %% jupyter={"source_hidden": true}
# Draw Figure 2, with the claim on it
persists = bool(R0.subs(values) > 1)
rest = {X: sp.S((endemic if persists else E0)[X]).subs(values) for X in model.states}
figure, axes = plots.panels(3)
for ax, letter, X in zip(axes, "abc", model.states, strict=True):
    span = times[-1] if persists else 120 if X == V else 40
    plots.compare(ax, runs, X, title=f"({letter})", xlim=(-span/40, span))
plots.publish(figure, "**Figure 2.** Each state against time, from starts A–D. "
                      "Most cases clear within weeks. The lingering virus then keeps up a thin tail of them, "
                      "and both decay at the slowest eigenvalue, −0.04 a day.",
              "Three panels of four curves. V and I decay to zero and S settles at 8.065 from every start.")

ends = np.array([run.states[:, -1] for run in runs.values()])
farthest = np.abs(ends - [0, float(S0.subs(values)), 0]).max()
arrival = "On day 400, the end of our time span, every orbit is within 0.0001 of $E_0$."
claim("figure-2", "redrawn", "From starts A–D, $V$ and $I$ tend to 0 and $S$ to 8.065.",
      holds(farthest < 1e-4, arrival),
      rounds_to(runs["C"].states[:, np.searchsorted(times, 10)], "38.0738, 10.8158, 15.0994",
                "On day 10 from C, $V$ = {}, $S$ = {} and $I$ = {}."))

# %% [markdown]
r"""
The paper chose its values to meet Theorem 6.
They do, though on the side of cleaning only just.
"""

# %% jupyter={"source_hidden": true}
# Claim: the values of §3.7
printed_limits = {q: p - b*e/c, a: f + h - g*c/e, f: a + g*c/e - h, g: (f + h - a)*e/c}
claim("section-3.7", "confirmed", "The values of the simulations meet the conditions of Theorem 6.",
      identity([(name - limit) for name, limit in printed_limits.items()], [m1/S0, -m2, m2, -m2/S0],
               "Condition 1 is $m_1 > 0$, and conditions 2.i, 2.ii and 2.iii are all $m_2 > 0$."),
      rounds_to([m1.subs(values), m2.subs(values)], "0.0097, 0.3498", "The margins are $m_1$ = {} and $m_2$ = {}."),
      rounds_to([printed_limits[name].subs(values) for name in (q, a)], "0.0938, 0.44984",
                "They stay positive while $q$ is above {} and $a$ below {}."))

# %% [markdown]
r"""
Plotting one state against another hides the time, and shows the route that the orbits share.
"""

# %% jupyter={"source_hidden": true}
# Draw Figure 3, with the claim on it
figure, axes = plots.panels(4, height=3.2)
for ax, letter, shown in zip(axes, "abcd", [(V, S), (V, I), (S, I), (V, S, I)], strict=True):
    plots.portrait(ax, runs, shown, rest, title=f"({letter})")
plots.publish(figure, "**Figure 3.** The same orbits in three planes and in space. "
                      "Each falls quickly onto one slow curve, and creeps along it to $E_0$ (the star).",
              "Four phase portraits. Orbits from A, B, C and D join a common curve and end at the disease-free state.")
claim("figure-3", "redrawn", "The orbits from A–D end at $E_0$, in each plane and in space.",
      holds(farthest < 1e-4, arrival),
      rounds_to([run[I].max() for run in runs.values()], "20.0, 6.5, 37.3, 50.0",
                "The highest $I$ is {} from A, {} from B, {} from C and {} from D."))

# %% [markdown]
r"""
### Three criteria on one map

We now have three conditions for the disease to die out: the printed $R_0 < 1$, the derived $R_0 < 1$, and Theorem 6.
Let simulation judge them.
Vary cleaning $q$ and contact $g$ together, run each pair for a long time, and lay the three borders over the outcome.
"""

# %%
q_grid, g_grid = np.meshgrid(np.linspace(0, 0.995 * float(values[p]), 41),  # q < p
                             np.linspace(0, 0.2, 41))
pairs = {q: q_grid.ravel(), g: g_grid.ravel()}
cases = sweep(model, [0, 20_000], pairs, progress=False)[I][:, -1].reshape(41, 41)

# %% jupyter={"source_hidden": true}
# Draw the map
criteria = {"derived $R_0 = 1$": R0, "printed $R_0 = 1$": printed_R0,
            "edge of Theorem 6": sp.Max(1 - m1/b, 1 - m2/(f + h))}
borders = {name: model.over(formula, {q: q_grid, g: g_grid}) for name, formula in criteria.items()}
figure, ax = plots.panels(height=3.9)
plots.outcome_map(ax, q_grid, g_grid, cases, "cases in the long run", borders,
                  xlabel="cleaning $q$ (1/virion/day)", ylabel="contact $g$ (1/person/day)")
plots.publish(
    figure,
    "**The gap.** The disease dies out below the solid line and nowhere else. "
    "Theorem 5 promises that everywhere below the dashed line, and is wrong on two thirds of that part of "
    "this map. Theorem 6 is right, but covers only the strip at the lower right.",
    "Map of long-run cases over q and g. The solid diagonal R0 = 1 bounds the endemic region. "
    "A horizontal dashed line cuts through it, and a narrow strip lies inside the disease-free region.")
by_derived, by_fifth, by_sixth = borders.values()
_ = holds((cases[by_derived < 0.98] < 1e-3).all() and (cases[by_derived > 1.02] > 1).all(),
          "On the map, the disease persists where the derived $R_0$ exceeds 1 and nowhere else.")
_ = holds((by_derived[by_sixth < 1] < 1).all(), "The strip of Theorem 6 lies where the derived $R_0$ is below 1.")
_ = rounds_to(np.mean(by_derived[by_fifth < 1] > 1), "0.67",
              "Of the region that Theorem 5 calls safe, a share of {} is endemic.")

# %% [markdown]
r"""
**Try it.**
Global stability means *every* start.
Put a million virions on the surfaces in place of 20.
Predict first: how high can the cases climb, by Theorem 2, and do they stay?
"""

# %% tags=["try-it"]
trial = simulate(model, np.linspace(0, 600, 601), initial={"V": 20})
sketch(trial, [V, I], log=True)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

They climb from 20 to 188, under the bound $c/k = 250$, and stay high while the virus lasts.
Then they fall, and from day 264 there is less than one case.

</details>
"""

# %% [markdown]
r"""
## Exercises

A number need only be within 1%, and a formula may take any form.
"""

# %%
varphi = sp.Symbol("varphi")  # for exercise 5

# %% jupyter={"source_hidden": true} tags=["key"] transient={"remove_source": true}
# The exercises' key (it gives the answers away)
(key_a,) = sp.solve(R0 - 1, a)
exercise_1 = Exercise(
    key_a.subs(dirty.values), "Solve $R_0 = 1$ for $a$, with $q = 0.05$.",
    [(key_a.subs(values), "That is the threshold at the paper's $q$. Use $q = 0.05$."),
     ((a/by_surfaces).subs(dirty.values), "That brings the surfaces alone to 1. People still infect each other.")])

key_root = by_people/2 + sp.sqrt(by_people**2/4 + by_surfaces)
exercise_2 = Exercise(
    key_root.subs(values), "Move the entry $a$ from $T$ to $F$, and mind its sign in each.",
    [(R0.subs(values), "That is the number of our split. This one differs."),
     (by_people.subs(values), "That is the trace. The new matrix has two non-zero eigenvalues."),
     (sp.sqrt(R0).subs(values), "Only the route through surfaces takes two generations.")])

exercise_3 = Exercise(
    "c", "Give one of the four letters. Explore $S$ from start A, and compare it with $c/e$.",
    [("a", "Add eqs. 2 and 3: this step holds."),
     ("b", "Where $S > c/e$, the bound of the step before is negative. This step holds."),
     ("d", "If the step before were true, this one would follow.")])

key_rest = along(U + volterra_term(S, S0), rates) - (f + h)*(R0 - 1)*I + e*(S - S0)**2/S
exercise_4 = Exercise(
    key_rest, "The new term has the slope $(s/S)\\,S'$. Write $S'$ with $s$ and the force of infection.",
    [(0, "That would be so if the recovered were immune. Here they return to $S$."),
     (-key_rest, "Mind the sign: the term is added to the other two.")],
    where={s: S - S0, sp.Symbol("S_0"): S0})

key_det = model.jacobian().subs(endemic).det(method="berkowitz")
exercise_5 = Exercise(
    -key_det, "The constant term is the polynomial's value at 0. At rest, the force of infection is $(f + h)I^*/S^*$.",
    [(key_det, "That is the determinant. For a cubic, the constant term has the other sign."),
     (b*(f + h)*(R0 - 1), "A factor is missing: the constant term of a cubic is a product of three rates.")],
    where={r0: R0, S_star: endemic[S], I_star: endemic[I], varphi: ((p - q)*V + g*I).subs(endemic)})

# %% [markdown]
r"""
**1. Masks in place of mops.**
With less cleaning, $q = 0.05$, the disease persists.
Masks would cut the shedding $a$.
Below what value of $a$ does it die out again?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_1.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Only the route through surfaces depends on $a$, and it is proportional to it.
At $q = 0.05$ and $a = 0.1$ it is $1.350 - 0.559 = 0.791$, and it must fall to $1 - 0.559$.
So

$$
a < 0.1 \times \frac{0.441}{0.791} = 0.0558 .
$$

The printed $R_0$ has no $a$ in it, and could not have told you.

```python
answer = (a * (1 - by_people)/by_surfaces).subs(dirty.values)
```

</details>
"""

# %% [markdown]
r"""
**2. Another split.**
Some authors count shedding as a new infection too.
Build that next-generation matrix, and give its spectral radius at the paper's values.
Then work out why it equals 1 exactly when our $R_0$ does, though the paper's number does not.
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_2.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The entry $a$ moves into $F$, which leaves $T$ diagonal.
So

$$
FT^{-1} = \begin{pmatrix} 0 & a/(f + h) \\ (p - q)S_0/b & gS_0/(f + h) \end{pmatrix}.
$$

Call our two routes $R_p$ and $R_s$.
The trace is $R_p$ and the determinant is $-R_s$, so the new number is the positive root of

$$
\rho^2 = R_p\,\rho + R_s = 0.559\,\rho + 0.079,
$$

which is $\rho = 0.676$.
And $\rho = 1$ solves this exactly when $R_p + R_s = 1$.
Another split changes what counts as a generation, and keeps the threshold.
Leaving a state out moves the threshold.

```python
my_shedding = sp.Matrix([[0, a], [0, 0]])
my_K = (F + my_shedding) * (T + my_shedding).inv()
answer = max(my_K.subs(values).eigenvals())
```

</details>
"""

# %% [markdown]
r"""
**3. Find the flaw.**
A friend offers to save the printed proof of Theorem 6 by waiting.
Which step is the first that does not follow?

- (a) $(S + I)' \le c - eS$.
- (b) So $S + I$ falls whenever $S > c/e$.
- (c) So $S \le c/e$ from some day on.
- (d) From that day on, the printed bound on $L'$ holds.
"""

# %% tags=["answer"]
answer = ...  # a letter, in quotes
exercise_3.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Step (c).
It is $S + I$ that falls, not $S$: recoveries can hold $S$ above $c/e$ while $I$ drains.
From start A, $S$ approaches $c/e$ from above and never crosses it, so the day never comes.

```python
my_run = simulate(starts["A"], np.linspace(0, 200, 401))
holds((my_run[S - S0] > 0).all(), "S stays above c/e for 200 days.")
answer = "c"
```

</details>
"""

# %% [markdown]
r"""
**4. Why not the textbook term?**
The usual way to count the susceptible is to add the Volterra term $S - S_0 - S_0\ln(S/S_0)$ to $U$.
The slope of that sum is

$$
(f + h)(R_0 - 1)I - e\,s^2/S
$$

plus one more term.
Find it.
Which feature of the model is to blame?
"""

# %% tags=["answer"]
answer = ...  # a formula in S, I and the parameters
exercise_4.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The Volterra term has the slope $(s/S)\,S'$.
With $c = eS_0$ in eq. 2, that is

$$
-\frac{e\,s^2}{S} - s\,\bigl((p - q)V + gI\bigr) + \frac{fIs}{S}.
$$

The middle term cancels the unwanted product in $U'$.
But $fIs/S$ is left, and it is positive where $S > S_0$.
That is the flow of the recovered back into $S$.
With immunity it would be absent, and this function would do, as it does for [Udoenoh's model](udoenoh2023.ipynb).

```python
answer = f*I*s/S
```

</details>
"""

# %% [markdown]
r"""
**5. Hard.**
The paper does not study the endemic state.
Prove that it is locally stable whenever $R_0 > 1$.
(The Jacobian is simplest in the states $V$, $u$ and $I$, with $\varphi$ for the force of infection at rest.)
As your answer, give the constant term of its characteristic polynomial $\lambda^3 + \dots$, which shows where the stability is lost.
"""

# %% tags=["answer"]
answer = ...  # a formula in R₀ and the parameters
exercise_5.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Write $\varphi = (p - q)V^* + gI^*$ for the force of infection, and $\psi = a(p - q)S^*/b$.
Since $I' = 0$, we have $f + h = gS^* + \psi$.
So in the states $V$, $u$ and $I$, with $S = S_0 + u - I$, the Jacobian is

$$
\begin{pmatrix} -b & 0 & a \\ 0 & -e & e - h \\ b\psi/a & \varphi & -\varphi - \psi \end{pmatrix}.
$$

Its characteristic polynomial is $\lambda^3 + b_1\lambda^2 + b_2\lambda + b_3$, with

$$
\begin{aligned}
b_1 &= b + e + \varphi + \psi, \\
b_2 &= be + b\varphi + h\varphi + e\psi, \\
b_3 &= bh\varphi .
\end{aligned}
$$

All are positive.
And $b_3$ is one of the terms of $b_1b_2$, so $b_1b_2 > b_3$ and the state is stable.
Last, $\varphi = (f + h)I^*/S^*$ gives $b_3 = be(f + h)(R_0 - 1)$, so an eigenvalue passes through zero at $R_0 = 1$.

```python
my_phi, my_psi = ((p - q)*V + g*I).subs(endemic), a*(p - q)*endemic[S]/b
my_cubic = [1, b + e + my_phi + my_psi, b*e + (b + h)*my_phi + e*my_psi, b*h*my_phi]
my_J = model.jacobian().subs(endemic).applyfunc(sp.factor)
identity(my_J.charpoly().all_coeffs(), my_cubic, "The cubic.")
answer = b*e*(f + h)*(R0 - 1)
```

</details>
"""

# %% [markdown]
r"""
**6. Guided: a village well.**
Here the whole method is yours, on a new model.
The infected $I$ shed bacteria $Z$ into a well, and people catch the disease *only* from its water.
Those who recover are immune.
In this exercise $S_0$ is $\Lambda/\mu$.

$$
\begin{aligned}
Z' &= \sigma I - \delta Z, \\
S' &= \Lambda - \beta SZ - \mu S, \\
I' &= \beta SZ - \gamma I .
\end{aligned}
$$
"""

# %%
Lambda, beta, gamma, delta, sigma, mu = sp.symbols("Lambda beta gamma delta sigma mu")
Z, S_0, R_w = sp.symbols("Z S_0 R_w")  # the well's own; S0 and R0 are the paper's

# %% jupyter={"source_hidden": true} tags=["key"] transient={"remove_source": true}
# The key to exercise 6 (it gives the answers away)
key_well = {Z: sigma*I - delta*Z, S: Lambda - beta*S*Z - mu*S, I: beta*S*Z - gamma*I}
key_F = sp.Matrix([0, beta*S*Z]).jacobian([Z, I]).subs(S, Lambda/mu)
key_T = key_F - sp.Matrix([key_well[Z], key_well[I]]).jacobian([Z, I]).subs(S, Lambda/mu)
key_K = key_F * key_T.inv()
key_S0 = {S_0: Lambda/mu}
key_names = key_S0 | {R_w: key_K.trace()}
(key_I,) = [root[I] for root in sp.solve(key_well.values(), [Z, S, I], dict=True) if root[I] != 0]
exercise_6a = Exercise(
    [key_F[1, 0], key_T[0, 1]], "New infections enter only $I$. The transfers are what is subtracted from each rate.",
    [([key_F[1, 0], sigma], "Mind the sign: $T$ counts losses, and shedding is a gain for $Z$."),
     ([beta*S, key_T[0, 1]], "Put in the disease-free value of $S$.")], where=key_S0)
exercise_6b = Exercise(
    key_K.trace(), "Invert $T$, multiply by $F$, and take the lower right entry.",
    [(0, "That is what the paper's method gives. Keep $Z$ among the infected states."),
     (key_K[1, 0], "That counts the cases from one bacterium. How many does a case shed?")], where=key_S0)
exercise_6c = Exercise(
    key_I, "Solve the linear equations $Z' = 0$ and $(S + I)' = 0$ first, and put both into $I' = 0$.",
    [(Lambda/mu * (1 - 1/R_w), r"That is how far $S$ has fallen. The infected leave at the rate $\gamma$.")],
    where=key_names)
exercise_6d = Exercise(
    (key_F - key_T).det(), "It is the determinant of $F - T$.",
    [(gamma*delta, "That is the determinant of $T$. Keep the infection from the well."),
     (-(key_F - key_T).det(), "Mind the sign: it is positive when the disease dies out.")], where=key_names)
exercise_6e = Exercise(
    key_K[1, 0], "Count a bacterium as the cases that it will cause.",
    [(key_F[1, 0], "That is its infections a day. For how many days does it last?")], where=key_names)

# %% [markdown]
r"""
**(a)** Write down $F$ and $T$ at the disease-free state, in the order $Z$, $I$.
Give the lower left entry of $F$, and the upper right entry of $T$.
"""

# %% tags=["answer"]
answer = ...  # a list of two formulas
exercise_6a.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Without disease $S = \Lambda/\mu$.
The new infections are $(0, \beta SZ)$ and the transfers are $(\delta Z - \sigma I, \gamma I)$, so

$$
F = \begin{pmatrix} 0 & 0 \\ \beta\Lambda/\mu & 0 \end{pmatrix}, \quad
T = \begin{pmatrix} \delta & -\sigma \\ 0 & \gamma \end{pmatrix}.
$$

```python
answer = [beta*Lambda/mu, -sigma]
```

</details>
"""

# %% [markdown]
r"""
**(b)** Find the reproduction number, which we call $R_w$.
What would the paper's method give?
"""

# %% tags=["answer"]
answer = ...  # a formula in the six parameters
exercise_6b.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

$$
\begin{aligned}
T^{-1} &= \begin{pmatrix} 1/\delta & \sigma/(\gamma\delta) \\ 0 & 1/\gamma \end{pmatrix}, \\
FT^{-1} &= \frac{\beta\Lambda}{\mu\delta}\begin{pmatrix} 0 & 0 \\ 1 & \sigma/\gamma \end{pmatrix}.
\end{aligned}
$$

So $R_w = \beta\Lambda\sigma/(\mu\delta\gamma)$.
The equation of $I$ alone would give 0, however foul the well.

```python
answer = beta*Lambda*sigma / (mu*delta*gamma)
```

</details>
"""

# %% [markdown]
r"""
**(c)** How many are infected at the endemic state?
You may use $R_w$.
"""

# %% tags=["answer"]
answer = ...  # a formula
exercise_6c.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The linear equations give $Z = \sigma I/\delta$ and $S = (\Lambda - \gamma I)/\mu$.
Then

$$
I' = \gamma I\,\Bigl(R_w - 1 - R_w\frac{\gamma I}{\Lambda}\Bigr),
$$

so $I^* = (\Lambda/\gamma)(1 - 1/R_w)$.

```python
answer = Lambda/gamma * (1 - 1/R_w)
```

</details>
"""

# %% [markdown]
r"""
**(d)** At the disease-free state the characteristic polynomial is $(\lambda + \mu)(\lambda^2 + a_1\lambda + a_2)$.
Find $a_2$, and say when that state is stable.
"""

# %% tags=["answer"]
answer = ...  # a formula
exercise_6d.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The quadratic belongs to the block $F - T$, so it is

$$
(\lambda + \delta)(\lambda + \gamma) - \sigma\beta\Lambda/\mu .
$$

Here $a_1 = \gamma + \delta$ is always positive, and $a_2 = \gamma\delta\,(1 - R_w)$.
So the state is stable if $R_w < 1$, and unstable if $R_w > 1$.

```python
answer = gamma*delta*(1 - R_w)
```

</details>
"""

# %% [markdown]
r"""
**(e)** Try the Lyapunov function $I + wZ$ plus the Volterra term for $S$, as in exercise 4.
Which weight $w$ leaves no $Z$ in its slope?
"""

# %% tags=["answer"]
answer = ...  # a formula
exercise_6e.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The Volterra term has the slope $-\mu(S - \Lambda/\mu)^2/S - (S - \Lambda/\mu)\beta Z$.
Add $I' + wZ'$, and the terms in $Z$ are $(\beta\Lambda/\mu - w\delta)Z$.
So $w = \beta\Lambda/(\mu\delta)$, the lower left entry of $FT^{-1}$ again.
What is left is

$$
-\mu\frac{(S - \Lambda/\mu)^2}{S} - \gamma\,(1 - R_w)\,I .
$$

For $R_w < 1$ that is zero only where $S = \Lambda/\mu$ and $I = 0$, and to stay there needs $Z = 0$.
By LaSalle's principle, the disease dies out from every start.

```python
answer = beta*Lambda / (mu*delta)
```

</details>
"""

# %% [markdown]
r"""
## Going further

### Theorem 6 for all values

$W$ needs a condition of its own.
A different tool needs none.
The *fluctuation lemma* says that a bounded differentiable function $I(t)$ has times $t_n \to \infty$ at which $I' \to 0$ while $I$ tends to its upper limit $\bar I = \limsup I$.
(Take its high local maxima or, if it ends up monotone, times at which it is nearly flat.)
At those times a differential equation becomes an inequality between limits.

Suppose that $R_0 \le 1$, and recall the excess population $u = S + I - S_0$.
These three steps are argued, and not checked by machine.

1. From $V' = aI - bV$ we get $\limsup V \le a\bar I/b$.
2. From $u' = -eu + (e-h)I$ we get $\limsup u \le (1 - \theta)\bar I$, where $\theta = \min(h/e, 1)$.
3. Since $S = S_0 + u - I$, along $t_n$ we have $\limsup S \le S_0 - \theta\bar I$.
   When infection is at its height, the susceptible are scarce.

Now $I'$ grows with $S$, and with $V$ because $p > q$.
So its limit along $t_n$, which is 0, is at most its value $\Phi$ at these bounds.
"""

# %% jupyter={"source_hidden": true}
# The rate of I at its peaks
steps(r"\Phi", at_peaks,
      ("Put them in:", "(S_0 - theta*Ibar)*((p - q)*a/b + g)*Ibar - (f + h)*Ibar"),
      ("The second bracket is $(f + h)R_0/S_0$, as for the endemic state:",
       "(f + h)*Ibar*(R_0 - 1 - theta*R_0*Ibar/S_0)"),
      defined=short)

# %% [markdown]
r"""
If $\bar I$ were positive, $\Phi$ would be negative.
So $\bar I = 0$.
Then $V \to 0$ and $u \to 0$ by their linear equations, and every solution tends to $E_0$.
For $R_0 < 1$ we saw that $E_0$ is also locally stable. ∎

### Small misprints

None of these changes a result.
The first is the last step of the printed proof of Theorem 6, which falls with the bound before it: a slope that is negative near $E_0$ and positive at start C must vanish on the way.
"""

# %% jupyter={"source_hidden": true}
# Claim: the last step of Theorem 6
(level_S,) = sp.solve(along(L, rates).subs(V, 0) / I, S)
_ = claim("theorem-6-last-step", "corrected",
          "Under the conditions of Theorem 6, the slope of $L = V + I$ is zero only where $V = I = 0$. That line is "
          "the largest compact invariant set, and solutions that start on it tend to the disease-free state.",
          breaks(sp.cancel(along(printed_L, rates).subs({V: 0, S: level_S})) == 0,
                 "$L'$ is also zero at $V = 0$, $S = (f + h - a)/g$, for every $I$."),
          positive(level_S - S0, "Those states have $S > c/e$.", margins),
          identity(along(printed_L, rates), -m1*V - m2*I - (S0 - S)*(g*I + (p - q)*V),
                   "$L'$ is $-m_1V - m_2I$, less the force of infection times $c/e - S$."),
          identity(model.rhs.subs({V: 0, I: 0}), sp.Matrix([0, -e*(S - S0), 0]),
                   "On the line, $S' = -e(S - c/e)$, so solutions that start there do tend to $E_0$."),
          argued("The line is unbounded, so it is not compact. Its only compact invariant part is $E_0$."),
          printed="$L' = 0$ if and only if $I = 0$ and $V = 0$",
          right=r"Under the conditions of Theorem 6 and for $S \le c/e$, the slope of $V + I$ is zero only where "
                "$V = I = 0$. For larger $S$ it changes sign, so LaSalle's principle does not apply to this function.",
          consequence="None beyond the gap in Theorem 6, which holds by another proof.")
claim.in_brief("theorem-6-last-step")

# %% jupyter={"source_hidden": true}
# Claim: eqs. 5 and 6
printed_exponents = [-(p*V + g*I) + e, g*I - (f + h)]  # their slopes, with p for the undefined d
_ = claim("eq-5", "corrected", "$S$ and $I$ stay above exponentials in time (eqs. 5 and 6).",
          mismatch(printed_exponents, [per_head[S], per_head[I]],
                   "The printed exponents do not have the rates per head as their slopes."),
          identity(printed_exponents, [per_head[S] + 2*e, per_head[I] + g*(I - S)],
                   "With $p$ read for $d$, they differ in the sign of $e$, and in $gI$ for $gS$."),
          positive([*gains.values()], "The gains that are dropped are positive.", assumed),
          printed="An undefined $d$ and the term $+et$ in eq. 5; $I'$ for $I$, and $gI$ in the exponent, in eq. 6",
          right=r"The bound on $S$ has the exponent $-\int (pV + gI + e)\,dt$, "
                r"and the bound on $I$ has $\int (gS - f - h)\,dt$.",
          consequence="None: an exponential is positive whatever its exponent. "
                      "Some of these slips could be our copy's.")
claim.in_brief("eq-5")

# %% jupyter={"source_hidden": true}
# Claim: the bound of §3.2
printed_M = [c/k, a*(c/k)/b]
in_the_limit = identity([c - k*printed_M[0], a*printed_M[0] - b*printed_M[1]], 0,
                        "$c/k$ and $ac/(bk)$ are the limits of the equations that bound $S + I$ and $V$.")
bound = max(each.subs(k, sp.Min(e, h)).subs(values) for each in printed_M)
crowded = simulate(model, [0, 0.5], initial={V: 0, S: 1000, I: 0})
_ = claim("section-3.2", "corrected",
          r"$V$, $S$ and $I$ are at most $M$ for each $t > 0$, where $M$ is the larger of $c/k$ and $ac/(bk)$, "
          r"and $k = \min(e, h)$.",
          rounds_to(bound, "500", "At the simulations' values, $M$ is {}."),
          breaks(crowded[S][-1] > bound, "From $S(0) = 1000$, $S$ is still above $M$ after half a day."),
          in_the_limit, stays_positive,
          printed="The bound $M$ of Theorem 2 holds “for each $t > 0$”",
          right=r"As $t \to \infty$, $S + I$ is at most $c/k$ and $V$ at most $ac/(bk)$, where $k = \min(e, h)$. "
                "Before that, the bound depends on the start.",
          consequence="None: Theorem 2 holds.")
claim.in_brief("section-3.2")

# %% jupyter={"source_hidden": true}
# Claim: the deaths of §3.1
_ = claim("section-3.1", "corrected", "The infected are lost by natural death, by recovery and to the disease.",
          breaks(not rates[I].has(e), "Eq. 3 has no natural deaths."),
          identity(-rates[I].diff(I).subs(S, 0), f + h, "The infected leave at the rate $f + h$."),
          printed="Natural death is among the losses of $I$",
          right="In the model the infected recover at the rate $f$ and die of the disease at the rate $h$. "
                "They have no natural deaths.",
          consequence="None: we follow eq. 3, as the paper's analysis does.")
claim.in_brief("section-3.1")

# %% jupyter={"source_hidden": true}
# Claim: Table 2
person, virion, day = sp.symbols("person virion day")
printed_units = {a: virion/day, b: virion/day, p: virion/day, q: virion/day, g: person/day}
our_units = {a: virion/person/day, b: 1/day, p: 1/virion/day, q: 1/virion/day, g: 1/person/day}
terms = [term.subs({V: virion, S: person, I: person}) for term in (a*I, b*V, p*S*V, q*S*V, g*S*I)]
needed = [virion/day] * 2 + [person/day] * 3
as_printed = [term.subs(printed_units) for term in terms]
_ = claim("table-2", "corrected", "The nine parameters have the units of Table 2.",
          mismatch(as_printed, needed, "With the printed units, five terms are not rates of $V$ or $I$."),
          identity([one / other for one, other in zip(as_printed, needed, strict=True)],
                   [person, virion, virion**2, virion**2, person**2], "Each has people or virions to spare."),
          identity([term.subs(our_units) for term in terms], needed, "With the corrected units they balance."),
          printed="$a$, $b$, $p$ and $q$ in virions per day; $g$ in people per day",
          right="$a$ is in virions per person per day, $b$ is per day, $p$ and $q$ are per virion per day, "
                "and $g$ is per person per day.",
          consequence="None.")
claim.in_brief("table-2")

# %% [markdown]
r"""
## Scorecard
"""

# %% jupyter={"source_hidden": true}
# Every claim and its verdict
claim.scorecard({
    "Disease-free state": f"(0, {number(S0.subs(values), 4)}, 0)",
    "R0": f"{number(R0.subs(values))} (the printed formula gives {number(printed_R0.subs(values))})",
    f"At q = {number(dirty.values[q])}":
        f"R0 = {number(R0.subs(dirty.values))} and the disease persists, against Theorem 5",
})
