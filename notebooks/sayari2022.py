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
# Sayari 2022: Routh–Hurwitz in full, and a set that leaks

S. Sayari (2022). *A mathematical study of Wuhan novel coronavirus epidemic model.* [Nonlinear Dynamics and Systems Theory](http://e-ndst.kiev.ua) 22(1), 82–96.

**What we found**

- The reproduction number is right: 0.044, 0.438, 4.375 and 43.75 in the four tests.
- The long Routh–Hurwitz calculations hold to the last term, and so does the Lyapunov identity for the endemic state.
- Lemma 4.1 is false: solutions leave the set on which it promises to keep them.
- Theorem 4.1 leans on that lemma. It is true all the same, and we prove it with another function.
- Theorem 3.2 says "less" for "greater". Seven more slips change no result.

**Learning goals.** After this notebook you can take the plain factors out of a characteristic polynomial, write a Routh–Hurwitz condition as a sum of positive terms, test whether a set is invariant, and take the derivative of a Volterra function to its AM–GM brackets.

[Start here](guides/start_here.ipynb) explains the methods and the verdicts, and has a [glossary](guides/start_here.ipynb#Glossary).
Each line of working is checked against the line before, and each boxed *claim* compares a printed statement with our derivation.
Our text copy of the paper lacks the pictures and the displays of $F$, $V$ and $FV^{-1}$, so we compare with none of them.
The paper's $\mathcal R$ is our $R_0$.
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
    decomposes,
    holds,
    hurwitz,
    identity,
    inward,
    mismatch,
    net_change,
    positive,
    rounds_to,
    volterra_term,
)
from epi_helpers.working import steps, written

claim = start_lesson("sayari2022")
model = load_model("sayari2022")

# %% [markdown]
r"""
## The model (§2, eq. 1, Figure 1)

The paper builds on the model of Chen, Rui, Wang, Zhao, Cui and Yin (2020), *A mathematical model for simulating the phase-based transmissibility of a novel coronavirus*, Infectious Diseases of Poverty 9(24).
People enter the city at the rate $N$ (a rate, not a population) and leave at the rate $c$ per head.
After incubation, a share $\sigma$ of cases has no symptoms and is $\theta$ times as infectious, with $\theta \le 1$.
Cases shed virus into a seafood market, $W$, which infects people too.
"""

# %%
S, E, I, A, R, W = model.states
N, c, beta, beta_w, omega, gamma, epsilon, sigma, theta = model.parameters
rates, values = model.equations, model.values
show_rates(rates)

# %% [markdown]
r"""
**The parameters' values are the paper's, and every unit is ours.**
The paper names no unit of time.
We call it a day, to have a word for it, but with $c = 1$ it is really the mean length of a stay in the city.
So these values test the theorems, and are no estimates for Wuhan.
"""

# %% jupyter={"source_hidden": true}
# The symbols and the flows, checked against the paper's description
display(symbols_table(model))
plots.publish(
    flow_diagram(model),
    "**Figure 1.** People (solid arrows, with rates per head) and virus (dashed). "
    "The thick arrow is infection, by $I$, by $A$ and by the market (dotted).",
    "Flow diagram. S becomes E, which splits into I and A. Both pass to R, and both shed virus into W, which "
    "infects S.")
described = [(None, S, N), (S, E, beta*S*I), (S, E, theta*beta*S*A), (S, E, beta_w*S*W),
             (E, I, (1 - sigma)*omega*E), (E, A, sigma*omega*E), (I, R, gamma*I), (A, R, gamma*A),
             *((person, None, c*person) for person in (S, E, I, A, R)),
             (W, None, epsilon*W), (None, W, epsilon*(I + theta*A))]
claim("figure-1", "redrawn",
      "People pass from $S$ through $E$ and $I$ or $A$ to $R$, and are infected by $I$, $A$ and the market.",
      identity(net_change(described, model.states), model.rhs,
               "The flows that §2 describes add up to eq. 1. The text gives no rate of shedding, so that one is "
               "from eq. 1."))

# %% [markdown]
r"""
### Six equations become four

Shrink a model before you solve anything.
No equation uses $R$, so it can wait.
And $I$ and $A$ act on the rest only through the *effective* number of cases, $X$.
We name that, the exit rates from $E$ and from $I$ or $A$, the rate $\kappa$ at which one exposed person makes effective cases, and the city's population at rest.
"""

# %%
X, k1, k2, kappa, S0 = sp.symbols("X k1 k2 kappa S_0")
written_out = {X: I + theta*A, k1: omega + c, k2: gamma + c,
               kappa: (1 - sigma + sigma*theta)*omega, S0: N/c}
show(written_out)

# %% [markdown]
r"""
Since $I$ and $A$ have the same exit rate, $X' = I' + \theta A' = \kappa E - k_2 X$.
So four equations stand on their own, and most of our work is on them.
"""

# %%
force = beta*X + beta_w*W  # infections a day, per susceptible person
reduced = {S: N - c*S - S*force, E: S*force - k1*E,
           X: kappa*E - k2*X, W: epsilon*(X - W)}
show_rates(reduced)

# %% jupyter={"source_hidden": true}
# Check that they follow from eq. 1
identity([along(state.subs(written_out), rates) for state in reduced],
         [rate.subs(written_out) for rate in reduced.values()], "These follow from eq. 1.")

# %% [markdown]
r"""
**Try it.** The virus $W$ trails the cases $X$ with a delay of $1/\varepsilon$.
Predict: if the turnover $\varepsilon$ is 5 in place of 0.3, does $W$ end higher, lower or at the same level?
Then make that change.
"""

# %% tags=["try-it"] explore={"epsilon": 5}
trial = simulate(model, np.linspace(0, 12, 601), parameters={epsilon: 0.3})
sketch(trial, [W])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

At the same level, 4.22, since $W' = 0$ says $W = X$ whatever $\varepsilon$ is.
Only the path changes.
With $\varepsilon = 0.3$ the virus is still creeping up on day 12, at 4.11.
With $\varepsilon = 5$ it follows the first wave of cases up to 5.27, and has settled by day 4.

</details>
"""

# %% [markdown]
r"""
## Explore

The presets are the paper's four tests, which differ in $N$ alone.
Step through them and watch the level at which $S$ settles: it rises with $N$ until $R_0$ reaches 1, and then stops.
Then close the market, with $\beta_w = 0$.
Is that enough at $N = 100$?
"""

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## Positivity and bounds (Proposition 2.1)

Each state loses only in proportion to itself, so no rate is negative when its own state is zero, and no state turns negative.
For a bound, the paper adds all six equations, virus and people together.
Call that total $T$, and let $\bar c = \min(c - \varepsilon, \varepsilon)$.
"""

# %% jupyter={"source_hidden": true}
# Working: the total
people, c_bar = S + E + I + A + R, sp.Symbol("cbar")
total_falls = steps(
    "T'", along(people + W, rates),
    ("Whatever passes from one person's state to another cancels:",
     "N - c*(S + E + I + A + R) + epsilon*(I + theta*A - W)"),
    ("Collect each state's terms:", "N - c*(S + E + R) - (c - epsilon)*I - (c - epsilon*theta)*A - epsilon*W"),
    (r"Since $\theta \le 1$, no state leaves at a rate below $\bar c$:", "<= N - cbar*(S + E + I + A + R + W)"),
    given=[epsilon >= c_bar, c >= epsilon + c_bar, theta <= 1],
    text=r"The total $T$ of the six states has $T' \le N - \bar c\,T$, which gives eq. 3.")
total_falls

# %% [markdown]
r"""
By the comparison principle, $T \le N/\bar c + (T(0) - N/\bar c)\,e^{-\bar c t}$, which is eq. 3.
So the region $\Omega$ in which $T \le N/\bar c$ is invariant and attracts, provided that $\bar c > 0$.
That needs $c > \varepsilon$, which the paper does not say, though its values meet it.

Bounding people and virus apart needs no condition.
The number of people, $P = T - W$, has $P' = N - cP$, and tends to $S_0$.
Then $X \le P$, and $W' \le \varepsilon(P - W)$ bounds $W$.

**Try it.** At $\varepsilon = 0.3$ the paper's bound is 333, and the total never passes 105.
Predict both numbers at $\varepsilon = 0.9$, and at $\varepsilon = 1.1$.
Then try each.
"""

# %% tags=["try-it"]
trial = simulate(model, np.linspace(0, 40, 401), parameters={epsilon: 0.3})
my_bound = (N / sp.Min(c - epsilon, epsilon)).subs(trial.model.values)
my_total = trial[S + E + I + A + R + W].max()
table(["Bound", "Largest total"], [[my_bound, my_total]], digits=3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

The bound goes to 1000 and then to −1000, so that $\Omega$ is empty.
The largest total stays at 104.
Nothing has happened to the epidemic: the bound fails because a case now adds virus to $T$ faster than it leaves the city.

</details>
"""

# %% [markdown]
r"""
## The disease-free state and $R_0$ (§3, eqs. 4 and 5)

Without infection only $S' = N - cS$ is left, so $S$ rests at $S_0$.
Like the paper, we take the infected states to be $E$, $I$, $A$ and $W$, in that order.
New infections enter $E$ alone, at the rate $S(\beta I + \beta\theta A + \beta_w W)$, and every other term is a transfer.
The Jacobians of the two parts, at the disease-free state, are $F$ and $V$.
"""

# %%
disease_free = dict.fromkeys([*model.states, X], 0) | {S: S0}
infected = sp.Matrix([E, I, A, W])
new_infections = sp.Matrix([S*force.subs(written_out), 0, 0, 0])
transfers = new_infections - sp.Matrix([rates[state] for state in infected])
F = new_infections.jacobian(infected).subs(disease_free)
V = transfers.jacobian(infected).subs({omega + c: k1, gamma + c: k2})
show(F=F, V=V)

# %% [markdown]
r"""
$V$ is triangular, so each column of $V^{-1}$ can be solved from the top down.
The first follows a newly exposed person, who spends $1/k_1$ days in $E$.
In that time a flow $(1 - \sigma)\omega$ enters $I$ and stays for $1/k_2$ days, and likewise for $A$.
By the last row of $V$, the entry for $W$ is the days in $I$ plus $\theta$ times the days in $A$.
"""

# %% jupyter={"source_hidden": true}
# Working: the inverse, and the next-generation matrix
display(steps(
    "V^{-1}", V.inv(),
    ("Do the same from each of the other three states:",
     "[[1/k1, 0, 0, 0], [(1 - sigma)*omega/(k1*k2), 1/k2, 0, 0], [sigma*omega/(k1*k2), 0, 1/k2, 0],"
     " [kappa/(k1*k2), 1/k2, theta/k2, 1/epsilon]]"),
    defined={kappa: written_out[kappa]}))
steps("FV^{-1}", F * V.inv(),
      ("Multiply each column by the one row of $F$. That counts the infections to come from one unit of each state:",
       "S_0*[[(beta + beta_w)*kappa/(k1*k2), (beta + beta_w)/k2, theta*(beta + beta_w)/k2, beta_w/epsilon],"
       " [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]]"),
      defined={kappa: written_out[kappa]})

# %% [markdown]
r"""
This matrix is triangular too, so its eigenvalues are on its diagonal, and $R_0$ is the one that is not zero.
It is a sum of two routes: $R_1$ through people, and $R_2$ through the market.
"""

# %%
R0 = sp.factor((F * V.inv()).trace()).subs(written_out)
R1, R2 = R0.subs(beta_w, 0), R0.subs(beta, 0)
r0, r1 = sp.symbols("R_0 R_1")  # the same as symbols, to keep formulas short
routes = {r0: (beta + beta_w)*kappa*S0/(k1*k2), r1: beta*kappa*S0/(k1*k2)}
show(routes, R_2=r0 - r1)

# %% [markdown]
r"""
Here are the paper's four tests.
"""

# %%
names = ["figure_2_left", "figure_2_right", "figure_3_left", "figure_3_right"]
tests = {name: model.scenario(name) for name in names}
table(["$N$", "$R_1$, people", "$R_2$, market", "$R_0$"],
      [[each.subs(test.values) for each in (N, R1, R2, R0)] for test in tests.values()])

# %% jupyter={"source_hidden": true}
# Claim: eq. 5
printed_R0 = N*(beta + beta_w)*((1 - sigma)*omega + sigma*omega*theta) / (c*(omega + c)*(gamma + c))
printed_routes = [N*beta*kappa / (c*(omega + c)*(gamma + c)), N*beta_w*kappa / (c*(omega + c)*(gamma + c))]
claim(
    "eq-5", "confirmed", "The disease-free state has $S = N/c$, and $R_0 = R_1 + R_2$ is as in eq. 5.",
    identity(model.rhs.subs(disease_free).subs(written_out), 0, "Every rate vanishes there."),
    identity([each.subs(written_out) for each in (printed_R0, *printed_routes, *routes.values())],
             [R0, R1, R2, R0, R1], "All three formulas are as printed."),
    rounds_to([R0.subs(test.values) for test in tests.values()], "0.044, 0.438, 4.375, 43.75",
              "As in §5, $R_0$ is {} at $N = 1$, {} at $N = 10$, {} at $N = 100$ and {} at $N = 1000$."))

# %% jupyter={"source_hidden": true}
# Check the explorer against it
_ = identity(panel.r0, R0, "The explorer shows this $R_0$.")

# %% [markdown]
r"""
The turnover $\varepsilon$ does not appear: in this scaling, virus that lasts longer is also shed more slowly.

**Try it.** With $\beta_w = 0.3$, $R_0$ reaches 1 at an inflow of $N = 22.9$.
Predict from the table: with the market closed, can the city take twice as many arrivals?
Then set $\beta_w$ to 0.
"""

# %% tags=["try-it"] explore={"beta_w": 0}
my_values = model.with_values({beta_w: 0.3}).values
table(["Critical inflow, people a day"], [[(N / R0).subs(my_values)]], digits=3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

No: the critical inflow rises only to 36.6.
The market supplies three eighths of $R_0$, so closing it buys a factor of 8/5.
At $N = 100$, $R_0$ falls from 4.375 to 2.73, and the disease stays.

</details>
"""

# %% [markdown]
r"""
## The endemic state (§3.2, eqs. 6 and 7)

Set the four rates to zero, and take the linear equations first.
They give $W = X = \kappa E/k_2$.
"""

# %% jupyter={"source_hidden": true}
# Working: the two equations that are left
display(steps("E'", reduced[E].subs(W, X).subs(X, kappa*E/k2),
              ("Put that into the rate of $E$:", "S*(beta + beta_w)*kappa*E/k2 - k1*E"),
              ("Bring in $R_0$:", "k1*(R_0*S/S_0 - 1)*E"),
              defined=routes))
steps("S' + E'", (reduced[S] + reduced[E]).subs(S, S0/r0),
      ("So $S^* = S_0/R_0$, since $E^*$ is not zero. Now add the first two equations, and the infections cancel:",
       "N - c*S_0/R_0 - k1*E"),
      ("Since $cS_0 = N$,", "N*(1 - 1/R_0) - k1*E"),
      defined={S0: N/c})

# %% [markdown]
r"""
That gives $E^*$, and each other state follows from its own linear equation.
"""

# %%
Es = N/k1 * (1 - 1/r0)
endemic = {S: S0/r0, E: Es, I: (1 - sigma)*omega*Es/k2, A: sigma*omega*Es/k2,
           R: gamma*omega*Es/(c*k2), W: kappa*Es/k2, X: kappa*Es/k2}
at_rest = {state: endemic[state].subs(r0, R0).subs(written_out) for state in rates}

# %% jupyter={"source_hidden": true}
# Show it, and check that it is at rest
display(show(S_star=endemic[S], E_star=written("N/k1*(1 - 1/R_0)"),
             **{f"{state}_star": sp.factor_terms(endemic[state]/Es) * sp.Symbol("E_star") for state in (I, A, R, W)}))
is_at_rest = identity(model.rhs.subs(at_rest), 0, "The derived state makes every rate vanish, and so solves eq. 6.")
is_at_rest

# %% [markdown]
r"""
So there is one endemic state, and it is positive exactly when $R_0 > 1$.
Eq. 7 agrees, but for a misprint in $R^*$.

**Try it.** At $N = 100$ the endemic state has $S^* = 22.9$ and $E^* = 19.3$.
Predict which of the two moves when $N$ is doubled, and whether it doubles.
Then set $N$ to 200.
"""

# %% tags=["try-it"] explore={"N": 200}
my_values = model.with_values({N: 100}).values
table(model.states, [[level.subs(my_values) for level in at_rest.values()]], 3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

$S^*$ stays at 22.9, since $S_0$ and $R_0$ double together.
So every extra arrival is infected, and $E^*$ more than doubles, to 44.3.

</details>
"""

# %% [markdown]
r"""
## Local stability (Theorems 3.1 and 3.2)

### The plain factors

The Jacobian $J$ is $6 \times 6$, but two of its eigenvalues can be seen at any state.

- No rate but that of $R$ depends on $R$. So its column of $J$ holds only $-c$, on the diagonal, and that is an eigenvalue.
- In place of $I$ and $A$, use $X$ and $Y = \sigma I - (1 - \sigma)A$, from which both can be recovered. The inflows from $E$ cancel in $Y$, so $Y' = -k_2Y$. That makes $-k_2$ an eigenvalue, since a linear change of variables changes none.

The other four belong to the Jacobian $M$ of our four equations, which use neither $R$ nor $Y$.
With $\varphi = \beta X + \beta_w W$ for the force of infection, and the order $S, E, X, W$:
"""

# %%
lam, phi = sp.symbols("lambda varphi")
J = model.jacobian().subs({force.subs(written_out): phi, omega + c: k1, gamma + c: k2})
M = sp.Matrix(list(reduced.values())).jacobian(list(reduced)).subs(force, phi)
show(M=M)

# %% jupyter={"source_hidden": true}
# Check the two plain factors
plain_factors = identity(
    J.charpoly(lam).as_expr().subs(written_out),
    ((lam + c)*(lam + k2)*M.charpoly(lam).as_expr()).subs(written_out),
    r"At any state, $\det(\lambda - J) = (\lambda + c)(\lambda + k_2)\det(\lambda - M)$.")
plain_factors

# %% [markdown]
r"""
### Without disease: a cubic

At the disease-free state $S = S_0$ and $\varphi = 0$.
In the order $S, E, I, A, R, W$, the whole Jacobian is:
"""

# %%
show({"J^0": J.subs({S: S0, phi: 0})})

# %% [markdown]
r"""
Now the first column of $M$ holds only $-c$, which is a third plain eigenvalue.
Strike out that row and column of $\lambda - M$, and a cubic is left.
"""

# %%
traded = sp.solve([r - route for r, route in routes.items()], [beta, beta_w])
block = M[1:, 1:].subs(S, S0).subs(traded)  # with R0 and R1 in place of the betas
_, A1, A2, A3 = cubic = block.charpoly(lam).all_coeffs()

# %% jupyter={"source_hidden": true}
# Working: the cubic
cubic_found = steps(
    r"p_3(\lambda)", sp.Poly(cubic, lam).as_expr(),
    ("Call it $p_3$:",
     "det([[lambda + k1, -beta*S_0, -beta_w*S_0], [-kappa, lambda + k2, 0], [0, -epsilon, lambda + epsilon]])"),
    ("Expand along the first row:",
     "(lambda + k1)*(lambda + k2)*(lambda + epsilon) - beta*kappa*S_0*(lambda + epsilon) - beta_w*kappa*S_0*epsilon"),
    (r"Since $\beta\kappa S_0 = k_1k_2R_1$ and $(\beta + \beta_w)\kappa S_0 = k_1k_2R_0$,",
     "(lambda + k1)*(lambda + k2)*(lambda + epsilon) - k1*k2*(R_1*lambda + epsilon*R_0)"),
    defined=routes, text=r"The eigenvalues are $-c$, $-c$, $-k_2$ and the roots of the cubic $p_3$.")
cubic_found

# %% [markdown]
r"""
Collect the powers of $\lambda$, as $\lambda^3 + A_1\lambda^2 + A_2\lambda + A_3$.
"""

# %% jupyter={"source_hidden": true}
# Its coefficients
As = {"A_1": written("k1 + k2 + epsilon"), "A_2": written("epsilon*(k1 + k2) + k1*k2*(1 - R_1)"),
      "A_3": written("epsilon*k1*k2*(1 - R_0)")}
display(show(**As))
_ = identity(list(As.values()), [A1, A2, A3], "These are the cubic's coefficients.")

# %% [markdown]
r"""
Its roots are all on the left exactly when $A_1$, $A_3$ and $A_1A_2 - A_3$ are positive.
Let $R_0 < 1$.
Then $R_1 < 1$ too, so all three coefficients are positive, and only the last condition needs work.
The method is always the same: **find the positive term that can absorb the negative one.**
"""

# %% jupyter={"source_hidden": true}
# Working: the Hurwitz condition
below = [r0 < 1, r1 < r0]
steps(
    "A_1A_2 - A_3", A1*A2 - A3,
    (r"$A_3$ has the factor $\varepsilon$, so split $\varepsilon$ off $A_1$:",
     "(k1 + k2)*A_2 + epsilon*A_2 - epsilon*k1*k2*(1 - R_0)"),
    ("Write out the second $A_2$:",
     "(k1 + k2)*A_2 + epsilon**2*(k1 + k2) + epsilon*k1*k2*(1 - R_1) - epsilon*k1*k2*(1 - R_0)"),
    ("The last two terms join:", "(k1 + k2)*A_2 + epsilon**2*(k1 + k2) + epsilon*k1*k2*(R_0 - R_1)"),
    ("Each term is positive:", "> 0"),
    defined=As, given=below)

# %% [markdown]
r"""
If $R_0 > 1$ instead, then $p_3(0) = A_3 < 0$, while $p_3$ is positive for large $\lambda$.
So it has a positive root.
"""

# %% jupyter={"source_hidden": true}
# Claim: Theorem 3.1
printed_A2 = epsilon*(k1 + k2) + k1*k2*(1 - r1)
printed_cubic = [k1 + k2 + epsilon, printed_A2, epsilon*k1*k2*(1 - r0)]
printed_gap = (k1 + k2)*printed_A2 + epsilon**2*(k1 + k2) + epsilon*k1*k2*(r0 - r1)
claim("theorem-3.1", "confirmed",
      "The disease-free state is locally asymptotically stable if $R_0 < 1$, and unstable if $R_0 > 1$.",
      plain_factors, cubic_found,
      identity([A1, A2, A3, A1*A2 - A3], [*printed_cubic, printed_gap],
               "The cubic and $A_1A_2 - A_3$ are as printed."),
      positive(hurwitz(cubic), "A sign certificate agrees that all three Hurwitz determinants are positive.", below),
      positive(A3 / (1 - r0), r"At $\lambda = 0$ the cubic has the sign of $1 - R_0$."),
      argued("So above the threshold it has a positive root. The printed proof leaves this routine half out."))

# %% [markdown]
r"""
### With disease: a quartic

At the endemic state, $S' = 0$ says that $c + \varphi = N/S^* = cR_0$.
That is the exit rate from $S$, so we call it $k_0$, and $\varphi = k_0 - c$.
The whole Jacobian is:
"""

# %%
k0, rho, Ss = sp.symbols("k0 rho S_star")
show({"J^*": J.subs({S: Ss, phi: k0 - c})})

# %% [markdown]
r"""
In $M$, $S$ now feeds $E$, so no third factor comes out, and its polynomial $p_4$ is a quartic.
Write $\rho = R_1/R_0$ for the share of infections that come from people, so that $0 < \rho < 1$.
Since $S^* = S_0/R_0$, we have $\beta\kappa S^* = k_1k_2\,\rho$ and $\beta_w\kappa S^* = k_1k_2(1 - \rho)$.
"""

# %%
shares = {beta: k1*k2*rho/(kappa*Ss), beta_w: k1*k2*(1 - rho)/(kappa*Ss)}
block = M.subs({S: Ss, phi: k0 - c}).subs(shares)
_, B1, B2, B3, B4 = quartic = block.charpoly(lam).all_coeffs()

# %% jupyter={"source_hidden": true}
# Working: the quartic
lower_rows = "[0, -kappa, lambda + k2, 0], [0, 0, -epsilon, lambda + epsilon]"
second_row = "[c - k0, lambda + k1, -beta*S_star, -beta_w*S_star]"
steps(
    r"p_4(\lambda)", sp.Poly(quartic, lam).as_expr(),
    (r"This is $\det(\lambda - M)$:",
     f"det([[lambda + k0, 0, beta*S_star, beta_w*S_star], {second_row}, {lower_rows}])"),
    ("Add the second row to the first, as we added $S'$ and $E'$:",
     f"det([[lambda + c, lambda + k1, 0, 0], {second_row}, {lower_rows}])"),
    (r"Expand along the first row. One minor is $p_3$ with $S^*$ for $S_0$, so with $\rho$ for $R_1$ and 1 for $R_0$. "
     "The other is triangular:",
     "(lambda + c)*((lambda + k1)*(lambda + k2)*(lambda + epsilon) - k1*k2*(rho*lambda + epsilon))"
     " + (k0 - c)*(lambda + k1)*(lambda + k2)*(lambda + epsilon)"),
    ("Join the two long products:",
     "(lambda + k0)*(lambda + k1)*(lambda + k2)*(lambda + epsilon) - k1*k2*(lambda + c)*(rho*lambda + epsilon)"),
    defined=shares)

# %% [markdown]
r"""
Collect the powers of $\lambda$, as $\lambda^4 + B_1\lambda^3 + B_2\lambda^2 + B_3\lambda + B_4$.
The subtracted product takes $k_1k_2\rho$ from $B_2$, $k_1k_2(\varepsilon + c\rho)$ from $B_3$, and $\varepsilon ck_1k_2$ from $B_4$.
"""

# %% jupyter={"source_hidden": true}
# Its coefficients
Bs = {"B_1": written("k0 + k1 + k2 + epsilon"),
      "B_2": written("epsilon*(k0 + k1 + k2) + k0*(k1 + k2) + k1*k2*(1 - rho)"),
      "B_3": written("epsilon*k0*(k1 + k2) + k1*k2*(k0 - c*rho)"), "B_4": written("epsilon*k1*k2*(k0 - c)")}
display(show(**Bs))
_ = identity(list(Bs.values()), [B1, B2, B3, B4], "These are the quartic's coefficients.")

# %% [markdown]
r"""
### The four Hurwitz determinants

For a quartic, the Hurwitz determinants $\Delta_1$ to $\Delta_4$ belong to the upper left corners of

$$
\begin{pmatrix} B_1 & B_3 & 0 & 0 \\ 1 & B_2 & B_4 & 0 \\ 0 & B_1 & B_3 & 0 \\ 0 & 1 & B_2 & B_4 \end{pmatrix}.
$$

So $\Delta_1 = B_1$, $\Delta_2 = B_1B_2 - B_3$, $\Delta_3 = B_3\Delta_2 - B_1^2B_4$ and $\Delta_4 = B_4\Delta_3$.
Let $R_0 > 1$, so that $k_0 > c$.
Then every $B_i$ is positive, which settles $\Delta_1$, and $\Delta_4$ will follow from $\Delta_3$.

Each of the other two subtracts one term.
Multiplying everything out would bury it, so we give each its own part of $B_2$ to absorb it.
Split $B_2$ into its terms with $\varepsilon$ and the rest, $G$:

$$
B_2 = \varepsilon\,(k_0 + k_1 + k_2) + G .
$$
"""

# %% jupyter={"source_hidden": true}
# Working: G absorbs B3
above = [k0 > c, rho < 1]
G = written("k0*(k1 + k2) + k1*k2*(1 - rho)")
display(show(G=G))
parts = Bs | {"G": G.value, "C_1": "B_1*G - B_3", "C_2": "(k0 + k1 + k2)*B_3 - B_1*B_4/epsilon"}
steps(
    "C_1", B1*G.value - B3,
    ("**First, $G$ absorbs $B_3$.** Let", "B_1*G - B_3"),
    (r"Split $B_1$ in three, and write out all but the first $G$:",
     "k0*G + (k1 + k2)*(k0*(k1 + k2) + k1*k2*(1 - rho)) + epsilon*(k0*(k1 + k2) + k1*k2*(1 - rho)) - B_3"),
    (r"Write out $B_3$. The terms $\varepsilon k_0(k_1 + k_2)$ cancel:",
     "k0*G + k0*(k1 + k2)**2 + (k1 + k2 + epsilon)*k1*k2*(1 - rho) - k0*k1*k2 + c*rho*k1*k2"),
    ("The square holds $2k_1k_2$, and can spare one:",
     "k0*G + k0*(k1**2 + k1*k2 + k2**2) + (k1 + k2 + epsilon)*k1*k2*(1 - rho) + c*rho*k1*k2"),
    ("Each term is positive:", "> 0"),
    defined=parts, given=above)

# %% jupyter={"source_hidden": true}
# Working: the rest of B2 absorbs B4
C2 = (k0 + k1 + k2)*B3 - B1*B4/epsilon
steps(
    "C_2", C2,
    ("**Second, the rest of $B_2$ absorbs $B_4$.** Let", "(k0 + k1 + k2)*B_3 - B_1*B_4/epsilon"),
    (r"Split $\varepsilon$ off $B_1$:", "(k0 + k1 + k2)*(B_3 - B_4/epsilon) - B_4"),
    ("Write out $B_3$ and $B_4$. In the bracket, $k_0k_1k_2$ cancels:",
     "(k0 + k1 + k2)*(epsilon*k0*(k1 + k2) + c*k1*k2*(1 - rho)) - epsilon*k0*k1*k2 + epsilon*c*k1*k2"),
    ("Again the product holds $(k_1 + k_2)^2$, which can spare $k_1k_2$:",
     "epsilon*k0*(k0*(k1 + k2) + k1**2 + k1*k2 + k2**2) + c*k1*k2*(1 - rho)*(k0 + k1 + k2) + epsilon*c*k1*k2"),
    ("Each term is positive:", "> 0"),
    defined=parts, given=above)

# %% jupyter={"source_hidden": true}
# Working: the determinants
determinants = hurwitz(quartic)
display(steps(
    r"\Delta_2", determinants[1],
    ("**Now put them together.** With $B_2$ split,", "epsilon*(k0 + k1 + k2)*B_1 + B_1*G - B_3"),
    ("The last two terms are $C_1$:", "epsilon*(k0 + k1 + k2)*B_1 + C_1"),
    ("Both terms are positive:", "> 0"),
    defined=parts, given=above))
steps(
    r"\Delta_3", determinants[2],
    (r"Put that into $B_3\Delta_2 - B_1^2B_4$:", "B_3*C_1 + epsilon*(k0 + k1 + k2)*B_1*B_3 - B_1**2*B_4"),
    (r"The last two terms are $\varepsilon B_1$ times $C_2$:", "B_3*C_1 + epsilon*B_1*C_2"),
    ("Both terms are positive:", "> 0"),
    defined=parts, given=above)

# %% [markdown]
r"""
So the endemic state is locally stable whenever it exists.
Since $\Delta_3$ never vanishes, it has no Hopf point.

The paper groups the same sums differently, and writes them out in full.
Its $B = B_2B_3 - B_1B_4$ is $GB_3 + \varepsilon C_2$, and its $B'$ is $\Delta_3$.
"""

# %% jupyter={"source_hidden": true}
# Claim: the algebra of §3.2
u1, u2 = 1 - r1/r0, 1 - r1/r0**2
printed_p4 = ((lam + c*r0)*(lam + epsilon)*(lam + k2)*(lam + k1)
              - (lam + c)*Ss*((1 - sigma)*omega*(epsilon*beta_w + beta*(lam + epsilon))
                              + sigma*omega*(beta_w*epsilon*theta + beta*theta*(lam + epsilon))))
printed_B = [k1 + k2 + epsilon + c*r0, epsilon*c*r0 + (epsilon + c*r0)*(k1 + k2) + k1*k2*u1,
             epsilon*c*r0*(k1 + k2) + c*r0*k1*k2*u2, epsilon*c*k1*k2*(r0 - 1)]
printed_G1, printed_G2 = c*r0*(k1 + k2) + k1*k2*u1, epsilon*r0*(k1 + k2) + k1*k2*u1
printed_tail = epsilon*c*(c*r0 + k1)*printed_G2 + epsilon*c*k2**2*(epsilon*r0 + k1*u1) + epsilon**2*c*k1*k2
printed_second = printed_G1*B3 + printed_tail
printed_third = ((k2 + c*r0)*printed_G1*B3 + k1*(c*r0*k1 + k1*k2*u1)*B3 + epsilon*k1*k2*u1*B3 + B1*printed_tail
                 + c**2*k1**2*k2**2*u2*r1 + epsilon*c**2*(k1 + k2)*k1*k2*r1)
ours = {r0: k0/c, r1: rho*k0/c}
claim("section-3.2", "confirmed",
      "For $R_0 > 1$ the quartic's coefficients, $B$ and $B_1 B - B_3^2$ are the sums of positive terms in §3.2.",
      identity(printed_p4.xreplace(ours | shares).subs(kappa, written_out[kappa]), sp.Poly(quartic, lam).as_expr(),
               "The quartic is $p_4$."),
      identity([each.xreplace(ours) for each in printed_B], [B1, B2, B3, B4], "$B_1$ to $B_4$ are as printed."),
      identity([printed_second.xreplace(ours), printed_second.xreplace(ours), printed_third.xreplace(ours)],
               [B2*B3 - B1*B4, G.value*B3 + epsilon*C2, determinants[2]],
               "Both expansions hold to the last term."))

# %% jupyter={"source_hidden": true}
# Claim: Theorem 3.2
at_endemic = {phi: force.subs(endemic), k0: c*r0, rho: r1/r0, Ss: endemic[S]}
claim("theorem-3.2", "corrected",
      "The endemic state exists and is locally asymptotically stable when $R_0$ is less than one.",
      breaks(at_rest[E].subs(tests["figure_2_right"].values) < 0,
             "At $N = 10$, where $R_0 < 1$, the formula gives a negative number of exposed."),
      positive([level.subs(kappa, written_out[kappa]) for level in endemic.values()],
               "Every entry of the state is positive.", [r0 > 1, sigma < 1]),
      identity(sp.Matrix([phi - k0 + c, *(rate - shares[rate] for rate in shares)]).subs(at_endemic)
               .subs(routes).subs(written_out), 0,
               r"There $\varphi$, $\beta S^*$ and $\beta_w S^*$ are as we took them."),
      plain_factors,
      positive(determinants, "A sign certificate agrees that all four Hurwitz determinants are positive.", above),
      printed='"less than one"',
      right="The endemic state exists and is locally asymptotically stable when $R_0$ is *greater* than one.",
      consequence="A slip of one word: the printed proof is of the right statement.")

# %% [markdown]
r"""
**Try it.** At $N = 100$ the quartic's rightmost root is −0.274.
Predict from $B_4$, the product of the roots, where that root goes as $N$ falls towards 22.9 and $R_0$ towards 1.
Then set $N$ to 25.
"""

# %% tags=["try-it"] explore={"N": 25, "days": 200}
my_values = model.with_values({N: 100}).values
my_quartic = sp.Matrix(quartic).subs({k0: c*R0, rho: R1/R0, **written_out})
my_roots = np.roots([float(each) for each in my_quartic.subs(my_values)])
table(["Root"], [[root] for root in np.sort_complex(my_roots)], digits=3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

It creeps up to zero, and is −0.050 at $N = 25$.
$B_4$ has the factor $k_0 - c = c(R_0 - 1)$, so one root must vanish at the threshold.
Near it an epidemic settles very slowly.

</details>
"""

# %% [markdown]
r"""
## Global stability without disease (Lemma 4.1, Theorem 4.1)

### The paper's function

The paper weighs $E$ and $X$ so that the flow from one to the other cancels: $\mathcal L = \kappa E + k_1 X$.
"""

# %% jupyter={"source_hidden": true}
# Working: the derivative of the paper's function
printed_L = omega*(1 - sigma + sigma*theta)*E + (omega + c)*(I + theta*A)
bound_explained = steps(
    r"\mathcal L'", along(printed_L, rates),
    ("Put in the rates:", "kappa*(S*(beta*X + beta_w*W) - k1*E) + k1*(kappa*E - k2*X)"),
    ("The terms in $E$ cancel:", "kappa*S*(beta*X + beta_w*W) - k1*k2*X"),
    ("Write $X - (X - W)$ for $W$, and then $S_0 - (S_0 - S)$ for the $S$ that multiplies $X$:",
     "k1*k2*(R_0 - 1)*X - kappa*(beta + beta_w)*(S_0 - S)*X - kappa*beta_w*S*(X - W)"),
    defined=written_out | routes,
    text=r"The derivative is the printed bound less multiples of $S_0 - S$ and $X - W$, so it needs $\Omega_2$.")
bound_explained

# %% [markdown]
r"""
For $R_0 \le 1$ all three terms are at most zero, as long as $S \le S_0$ and $W \le X$.
The paper drops the last two, and its bound is the first term alone.
Lemma 4.1 says that solutions stay in that part of $\Omega$, which it calls $\Omega_2$.

### The set that leaks

The lemma's reason is that $W$ falls whenever it is above $X$.
But $X$ moves too.
To test a set, follow the *gap* to its edge, starting on the edge.
"""

# %% jupyter={"source_hidden": true}
# Working: the gap on the edge
gap_opens = steps(
    "(W - X)'", along(W - X, reduced),
    ("From the equations,", "epsilon*(X - W) - kappa*E + k2*X"),
    ("On the edge, the first term is zero:", "k2*X - kappa*E"),
    where={W: X}, text=r"On the edge $W = X$ the gap grows at $k_2 X - \kappa E$.")
gap_opens

# %% [markdown]
r"""
That is positive when few are exposed.
Cases then fall faster than the virus that trails them, and the gap opens.
Here is such a start, at $N = 10$.
"""

# %%
low = model.scenario("edge_of_lemma")  # W = X = 1, and hardly any exposed
leaking = simulate(low, np.linspace(0, 5, 501))

# %% jupyter={"source_hidden": true}
# Draw it, and claim: Lemma 4.1
figure, ax = plots.panels()
plots.lines(ax, leaking.times, {"$W$": leaking[W], "$X$": leaking[written_out[X]]}, ylabel="case equivalents")
plots.publish(figure,
              "**A counterexample to Lemma 4.1.** The cases $X$ drop within a day, and the virus stays above them.",
              "W stays above X at all times after the start.")
printed_exits = [c - epsilon, epsilon]
on_edge, gap = {**low.start(), **low.values}, W - written_out[X]
inside = all(room.subs(on_edge) >= 0 for room in (N/sp.Min(*printed_exits) - people - W, N/c - S, -gap))
leak = along(gap, rates).subs(on_edge)
claim("lemma-4.1", "refuted",
      r"The part $\Omega_2$ of the region of Proposition 2.1 on which $S \le N/c$ and $W \le I + \theta A$ "
      "is a positively invariant attractor.",
      gap_opens,
      breaks(inside and gap.subs(on_edge) == 0 and leak > 0,
             r"At $N = 10$ the state with $S = I = W = 1$, $E = 0.01$ and $A = R = 0$ lies on the edge of "
             r"$\Omega_2$, and the flow points out."),
      rounds_to(leak, "5.987", "There the gap grows at the rate {}."),
      holds((leaking[gap][1:] > 0).all(), "The orbit does not come back in the five days drawn."),
      printed=r"$W \le I + \theta A$ is kept for all time",
      right=r"Solutions can leave the set $W \le I + \theta A$: they are outside it whenever $W$ is falling.",
      consequence="The proof of Theorem 4.1 is left without the set on which its Lyapunov function falls.")

# %% [markdown]
r"""
### A function that needs no such set

$\mathcal L$ puts no price on the virus in the market, so it rises whenever that virus makes new cases fast enough.
We build another function in three steps.

1. A Volterra term in $S$, centred on $S_0$, covers $S > S_0$.
2. $E$ gets the same weight as $S$, so that the infection terms cancel.
3. $X$ and $W$ are priced at the infections that they will cause. The first row of $FV^{-1}$ has those prices.
"""

# %% jupyter={"source_hidden": true}
# Working: the mended function, and its derivative
mended = written("(S - S_0 - S_0*log(S/S_0)) + E + (beta + beta_w)*S_0/k2*X + beta_w*S_0/epsilon*W")
display(show(L=mended))
L = mended.value.subs(written_out)
L_falls = steps(
    "L'", along(mended.value, reduced),
    ("By the chain rule,", "(1 - S_0/S)*S' + E' + (beta + beta_w)*S_0/k2*X' + beta_w*S_0/epsilon*W'"),
    (r"Put in the rates, with $N = cS_0$ and $\varphi = \beta X + \beta_w W$:",
     "(1 - S_0/S)*(c*(S_0 - S) - varphi*S) + (varphi*S - k1*E) + (beta + beta_w)*S_0*(kappa*E/k2 - X)"
     " + beta_w*S_0*(X - W)"),
    (r"The terms $\varphi S$ cancel, and the loose terms in $X$ and $W$ add up to $-\varphi S_0$:",
     "-c*(S - S_0)**2/S + varphi*S_0 - k1*E + (beta + beta_w)*kappa*S_0/k2*E - varphi*S_0"),
    ("Only $E$ is left, and its coefficient holds $R_0$:", "-c*(S - S_0)**2/S - k1*(1 - R_0)*E"),
    rates=reduced, defined=routes | {S0: N/c, phi: force},
    text="The mended function has $L' = -c(S - S_0)^2/S - k_1(1 - R_0)E$.")
L_falls

# %% [markdown]
r"""
**Proof of Theorem 4.1.**
Let $R_0 \le 1$, so that $L' \le 0$.
Solutions are bounded, and $S > 0$ for $t > 0$.
By LaSalle's principle each tends to the largest bounded invariant set on which $L' = 0$.
There $S \equiv S_0$, so $S' = 0$ reads $\varphi = 0$, and $X = W = 0$.
Then $X' = 0$ gives $E = 0$.
That leaves $I$, $A$ and $R$ to decay, and a decaying state that is bounded for all past time is 0.
The set is the disease-free state alone.
Stability follows because $L$ is positive definite in $S$, $E$, $X$ and $W$, while $I$, $A$ and $R$ obey stable linear equations driven by $E$. ∎
"""

# %% jupyter={"source_hidden": true}
# Draw both functions, and claim: Theorem 4.1
figure, (left, right) = plots.panels(2)
plots.lines(left, leaking.times, {"": leaking[printed_L]}, ylabel=r"$\mathcal{L}$", title="printed")
plots.lines(right, leaking.times, {"": leaking[L]}, ylabel="$L$", title="mended")
plots.publish(figure, r"**Both functions along that orbit.** Once it has left $\Omega_2$, the virus "
                      "in the market makes the printed function rise again. The mended one only falls.",
              "First: the printed function drops, rises for more than a day, and falls again. "
              "Second: the mended function falls throughout.")
printed_bound = (omega + c)*(gamma + c)*(R0 - 1)*(I + theta*A)
claim("theorem-4.1", "repaired",
      r"The disease-free state is globally asymptotically stable if $R_0 \le 1$, and unstable if $R_0 > 1$.",
      identity(printed_bound, along(printed_L, rates).subs({S: N/c, W: written_out[X]}),
               "The printed bound is the derivative where $S = S_0$ and $W = X$."), bound_explained,
      breaks(R0.subs(low.values) < 1 and leaking[along(printed_L, rates)].max() > 0.1,
             r"With $R_0 < 1$, that function rises along the orbit above, which starts in $\Omega_2$."),
      L_falls, holds((np.diff(leaking[L]) < 0).all(), "The mended function falls along that orbit."),
      argued("LaSalle's principle finishes the proof. Instability is Theorem 3.1."),
      printed=r"A proof on the set $W \le I + \theta A$, by Lemma 4.1",
      right=r"The disease-free state is globally stable if $R_0 \le 1$, by a Lyapunov function that includes $S$ "
      "and $W$ and falls everywhere.",
      consequence="The conclusion stands.")

# %% [markdown]
r"""
**Try it.** Take $N = 10$, and a city with $S = S_0$, no cases and $W = 1$.
There $L' = 0$.
Predict its sign if $W$ is priced at half of its worth.
Then change the factor of that price from 1 to 0.5.
"""

# %% tags=["try-it"]
my_price = 1 * beta_w*S0/epsilon
my_L = volterra_term(S, S0) + E + (beta + beta_w)*S0/k2*X + my_price*W
my_slope = along(my_L, reduced).subs({S: S0, E: 0, X: 0, W: 1})
table(["$L'$"], [[my_slope.subs(written_out).subs(low.values)]], digits=3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

It is positive, 1.5.
The virus makes $\beta_w S_0 = 3$ new cases a day, and its decay now pays for only half of them.
The paper's function prices it at nothing.

</details>
"""

# %% [markdown]
r"""
## Global stability with disease (Theorem 4.2)

Now the paper's own function works.
Up to a constant, it is a sum of four Volterra terms about the endemic state.
We write each as $S^*\Psi(S/S^*)$, with $\Psi(y) = y - 1 - \ln y$, and measure each state against its endemic value: $s = S/S^*$, $e = E/E^*$, $x = X/X^*$ and $w = W/W^*$.
The weights are the prices in $L$ with $S^*$ for $S_0$, since $(\beta + \beta_w)S^*/k_2 = k_1/\kappa$.
"""

# %% jupyter={"source_hidden": true}
# The paper's function
H = written("S_star*Psi(s) + E_star*Psi(e) + k1/kappa*X_star*Psi(x) + beta_w*S_star/epsilon*W_star*Psi(w)")
s, e, x, w, p, q = sp.symbols("s e x w p q")
stars = {state: sp.Symbol(f"{state}_star") for state in reduced}
_, E_star, X_star, W_star = stars.values()
letters = dict(zip(reduced, (s, e, x, w), strict=True))
ratios = [(letter, state/stars[state]) for state, letter in letters.items()]
H_slope = along(H.value.subs(ratios), reduced)
show(H=H)

# %% [markdown]
r"""
The long formulas for the endemic state are not needed, only its balances.
Let $p = \beta S^*X^*$ and $q = \beta_w S^*W^*$ be the infections a day at rest, from people and from the market.
Then the four equations say that

$$
\begin{aligned}
N &= cS^* + p + q, & k_1E^* &= p + q, \\
k_2X^* &= \kappa E^*, & W^* &= X^* .
\end{aligned}
$$

Each term of a rate is its value at rest times some ratios: $\beta SX = p\,sx$, for one.
So the balances turn each rate into differences.
"""

# %% jupyter={"source_hidden": true}
# Working: the rates in ratios
balances = {state: letter*stars[state] for state, letter in letters.items()} | {
    beta: p/(Ss*X_star), beta_w: q/(Ss*X_star), W_star: X_star,
    N: c*Ss + p + q, k1: (p + q)/E_star, k2: kappa*E_star/X_star}
in_ratios = {"S'": written("c*S_star*(1 - s) + p*(1 - s*x) + q*(1 - s*w)"), "E'": written("p*(s*x - e) + q*(s*w - e)"),
             r"\frac{k_1}{\kappa}\,X'": written("(p + q)*(e - x)"),
             r"\frac{\beta_w S^*}{\varepsilon}\,W'": written("q*(x - w)")}
display(show(in_ratios))
weighted = sp.Matrix([reduced[S], reduced[E], k1/kappa*reduced[X], beta_w*Ss/epsilon*reduced[W]])
_ = identity(weighted.xreplace(balances).xreplace(balances), [each.value for each in in_ratios.values()],
             "These are the four rates, each with its weight.")

# %% jupyter={"source_hidden": true}
# Working: the derivative of H, and its two brackets
b = {"b_1": "(1 - 1/s)*(1 - s*x) + (1 - 1/e)*(s*x - e) + (1 - 1/x)*(e - x)",
     "b_2": "(1 - 1/s)*(1 - s*w) + (1 - 1/e)*(s*w - e) + (1 - 1/x)*(e - x) + (1 - 1/w)*(x - w)"}
display(steps(
    "H'", H_slope,
    (r"By the chain rule, since $\Psi'(y) = 1 - 1/y$,",
     "(1 - 1/s)*S' + (1 - 1/e)*E' + k1/kappa*(1 - 1/x)*X' + beta_w*S_star/epsilon*(1 - 1/w)*W'"),
    ("Put in those rates, and gather the terms with $p$ into $b_1$, and those with $q$ into $b_2$:",
     "-c*S_star*(s - 1)**2/s + p*b_1 + q*b_2"),
    rates=reduced, defined=balances | b))
display(steps(
    "b_1", b["b_1"], ("The terms with $p$ are", b["b_1"]),
    ("Multiply out:", "(1 - 1/s - s*x + x) + (1 - s*x/e + s*x - e) + (1 - e/x + e - x)"),
    ("What one product loses, the next one gains:", "3 - 1/s - s*x/e - e/x"),
    ("The three fractions multiply to 1, so by AM–GM (eq. 8) they add up to at least 3:", "<= 0")))
steps("b_2", b["b_2"], ("The terms with $q$ are", b["b_2"]),
      ("They cancel in the same way:", "4 - 1/s - s*w/e - e/x - x/w"),
      ("These four fractions multiply to 1 too:", "<= 0"))

# %% [markdown]
r"""
So $H' \le 0$.
Each bracket follows one route of infection round its loop: the first through people, and the second through the market.
Here the paper gave us the weights.
To find them, use the Ψ table of Start here, as [Udoenoh's notebook](udoenoh2023.ipynb) does for a model much like this one.

**The LaSalle step.**
$H' = 0$ needs $s = 1$ and $e = x = w$, which is eq. 9.
To stay there a solution needs $S' = (p + q)(1 - e) = 0$, so $E$, $X$ and $W$ sit at their endemic values.
The paper passes from $X = X^*$ to $I = I^*$ and $A = A^*$ with the words "for all $\theta > 0$", but an orbit has one fixed $\theta$.
The missing step is routine: with $E \equiv E^*$, each of $I$, $A$ and $R$ obeys a stable linear equation, whose only bounded solution is its equilibrium.
The level sets of $H$ keep $S$, $E$, $X$ and $W$ away from zero.
So every solution with some infection tends to the endemic state, which is locally stable by Theorem 3.2. ∎
"""

# %% jupyter={"source_hidden": true}
# Claims: eq. 9 and Theorem 4.2
printed_H = (volterra_term(S, Ss) + volterra_term(E, E_star) + k1/kappa * volterra_term(X, X_star)
             + beta_w*Ss/epsilon * volterra_term(W, W_star))
printed_brackets = [(beta*Ss*W_star, [1/s, s*x/e, e/x]), (beta_w*Ss*W_star, [1/s, s*w/e, e/x, x/w])]
brackets = [(weight, [term.subs(ratios) for term in terms]) for weight, terms in printed_brackets]
at_stars = sp.solve([rate.subs(stars) for rate in reduced.values()], [N, k1, k2, W_star], dict=True)[0]
ray = {s: 1, x: e, w: e}
slope_on_ray, S_on_ray = sp.Matrix([H_slope, reduced[S]]).xreplace(balances).xreplace(balances).subs(ray)
display(claim("eq-9", "confirmed",
              "$H' = 0$ exactly where $S = S^*$ and $E$, $X$ and $W$ are one multiple of their endemic values.",
              identity(slope_on_ray, 0, "$H'$ vanishes at every such state."),
              argued("Nowhere else, since AM–GM is an equality only when all the terms of a bracket are 1.")))
claim("theorem-4.2", "confirmed",
      "If $R_0 > 1$, the endemic state is globally asymptotically stable.",
      identity(along(printed_H, reduced), H_slope, "The printed function has the derivative that we worked out."),
      decomposes(along(printed_H, reduced), "It is the printed square and AM–GM brackets.",
                 squares=[(c/S, S - Ss)], brackets=brackets, where=at_stars),
      identity(S_on_ray, (p + q)*(1 - e), "Where $H' = 0$, $S'$ vanishes only if the common ratio is 1."),
      argued("LaSalle's principle finishes the proof for every start with some infection. We supply one routine "
             "step: $I$, $A$ and $R$ follow $E$ by their linear equations. "
             r"The theorem's second sentence, on $R_0 \le 1$, has a claim of its own."))

# %% [markdown]
r"""
**Try it.** Keep $S$ at $S^*$, and make $E$, $X$ and $W$ twice their endemic values.
Predict the signs of $H'$ and $S'$.
Then change the multiple from 1 to 2.
"""

# %% tags=["try-it"]
my_multiple = 1
my_state = {S: endemic[S]} | {each: my_multiple*endemic[each] for each in (E, X, W)}
my_weights = {S: 1, E: 1, X: k1/kappa, W: beta_w*endemic[S]/epsilon}
my_H = sum(my_weights[each] * volterra_term(each, endemic[each]) for each in reduced)
my_slopes = sp.Matrix([along(my_H, reduced), reduced[S]]).subs(my_state)
table(["$H'$", "$S'$"], [my_slopes.subs(r0, R0).subs(written_out).subs(values)], 3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

$H'$ is still zero, and $S'$ falls from 0 to −77.1.
So $H$ stands still for an instant only: twice the infection drains $S$, and the solution leaves the ray.

</details>
"""

# %% [markdown]
r"""
## The four tests (§5, Figures 2 and 3)

The paper gives the parameters but no starting state or time span.
We use the start in the table of symbols for all four.
"""

# %%
runs = {name: simulate(test, np.linspace(0, 40, 4001)) for name, test in tests.items()}

# %% jupyter={"source_hidden": true}
# Draw Figure 2, and its claim
def pair(label: str, caption: str, **scale: object) -> None:
    """The two tests of one of the paper's figures."""
    figure, axes = plots.panels(2)
    for ax, side in zip(axes, ("left", "right"), strict=True):
        run = runs[f"figure_{label}_{side}"]
        heading = f"$N$ = {number(run.model.values[N])}, $R_0$ = {number(R0.subs(run.model.values))}"
        plots.states(ax, run, xlim=(-0.2, 10), title=heading, legend=side == "left", **scale)
    plots.publish(figure, f"**Figure {label}.** {caption} The start is ours.",
                  f"Six states against time, for two values of N. {caption.replace('$', '')}")


def arrive(label: str, state: dict) -> bool:
    """Whether both of those tests end within 0.01 of this state."""
    goal = sp.Matrix([state[each] for each in model.states])
    return all(np.allclose(runs[name].states[:, -1], [float(each) for each in goal.subs(tests[name].values)],
                           atol=0.01)
               for name in (f"figure_{label}_left", f"figure_{label}_right"))


emptied = dict.fromkeys(model.states, 0) | {S: N/c}
market = runs["figure_2_left"][W]  # a hundred points to a day
pair("2", "Below the threshold everything but $S$ dies away, at a pace set by the market.")
claim("figure-2", "redrawn",
      "For $N = 1$ and $N = 10$ the solution tends to the disease-free state.",
      holds(arrive("2", emptied), "The start and time span are ours. By day 40 both runs are within 0.01 of it."),
      rounds_to(np.log(market[2000] / market[3000]) / 10, "0.29",
                r"For $N = 1$, $W$ falls at the rate {} from day 20 to day 30, which is nearly $\varepsilon$."))

# %% [markdown]
r"""
Above the threshold the states span three orders of magnitude, so the axis is logarithmic.
"""

# %% jupyter={"source_hidden": true}
# Draw Figure 3, and its claim
pair("3", "Above the threshold all six states persist.", yscale="log", ylim=(0.5, None))
claim("figure-3", "redrawn",
      "For $N = 100$ and $N = 1000$ the solution tends to the endemic state.",
      holds(arrive("3", at_rest), "The start and time span are ours. By day 40 both runs are within 0.01 of it."),
      rounds_to([runs[name][S][-1] for name in ("figure_3_left", "figure_3_right")], "22.86, 22.86",
                "$S$ settles at {} in the first and at {} in the second."))

# %% [markdown]
r"""
Four runs are few, so here is the long-run outcome over arrivals $N$ and market contact $\beta_w$, with eq. 5 laid over it.
"""

# %% jupyter={"source_hidden": true}
# Sweep a grid of values, and draw the map
grid = dict(zip((N, beta_w), np.meshgrid(np.linspace(1, 60, 41), np.linspace(0, 1, 41)), strict=True))
ill = sweep(model, [0, 3000], {name: axis.ravel() for name, axis in grid.items()},
            progress=False)[I + A][:, -1].reshape(41, 41)
threshold = model.over(R0, grid)
figure, ax = plots.panels(height=3.7)
plots.outcome_map(ax, grid[N], grid[beta_w], ill, "$I + A$ in the long run", {"$R_0 = 1$": threshold},
                  xlabel="arrivals $N$ (people/day)", ylabel=r"market contact $\beta_w$ (1/case/day)")
plots.publish(figure, "**The threshold is sharp.** The map is made of 1,681 long simulations, and the curve is eq. 5. "
                      "Closing the market raises the critical inflow only from 22.9 to 36.6 people a day.",
              "Map of long-run cases over N and beta w. Cases persist exactly to the right of the curve R0 = 1.")
_ = holds((ill[threshold < 0.98] < 1e-3).all() and (ill[threshold > 1.02] > 0.02).all(),
          "Cases persist where $R_0 > 1.02$, and die out where $R_0 < 0.98$.")
_ = rounds_to([(N/R0).subs(values), (N/R1).subs(values)], "22.9, 36.6",
              "The critical inflow is {} with the market, and {} without.")

# %% [markdown]
r"""
**Try it.** At $N = 10$ the infection dies away.
Predict what a run of ten days will suggest at $N = 25$, just above the threshold.
Try it, and then lengthen the run to 200 days.
"""

# %% tags=["try-it"] explore={"N": 25, "days": 200, "log": true}
trial = simulate(model, np.linspace(0, 10, 1001), parameters={N: 10})
sketch(trial, [I], log=True)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

For ten days the disease seems to be dying out: $I$ falls from 5 to 0.18, and is still falling.
The long run shows it level off at $I^* = 0.067$.
A short simulation cannot tell the two fates apart, and $R_0 = 1.09$ can.

</details>
"""

# %% [markdown]
r"""
## Exercises

In a notebook, put your answer in place of the `...`, and write `lam` for $\lambda$ and `r0` for the symbol $R_0$.
"""

# %% jupyter={"source_hidden": true} tags=["key"] transient={"remove_source": true}
# The key to exercises 1 to 4 (it gives the answers away)
exercise_1 = Exercise(
    (1 - R0.subs(theta, 0)/R0).subs(values),
    "Which parameter, set to 0, makes them harmless? Compare $R_0$ with and without.",
    [(values[sigma], "That is their share of the cases. Each of them is less infectious."),
     ((R0.subs(theta, 0)/R0).subs(values), "That is the share of the people who have symptoms.")])

key_limit = sp.Poly(cubic, lam).as_expr().expand().coeff(epsilon)
exercise_2 = Exercise(
    key_limit, r"Divide the cubic by $\varepsilon$ before you take the limit. The result is monic in $\lambda$.",
    [(key_limit.subs(r0, r1), "A fast market is not a closed one: its route still counts.")],
    where={k1: written_out[k1], k2: written_out[k2], r0: R0})

exercise_3 = Exercise(
    np.roots([1, 1, 1, 1, 1]).real.max(), r"Multiply the quartic by $\lambda - 1$. Where do its roots lie?",
    [(np.roots([1, 1, 1, 1, 1]).real.min(), "That is the other pair. Stability is decided by the rightmost."),
     (0, "There is no positive *real* root. Look at the complex ones.")])

key_z = sp.Symbol("z")
key_edge = along(W - key_z*X, reduced).subs({W: key_z*X, E: 0})
exercise_4 = Exercise(
    sp.solve(key_edge / X, key_z)[0],
    "Follow the gap $W - zX$ on the edge $W = zX$. Which value of $E$ is the worst?",
    [(1, "That is the paper's own set, which leaks."),
     (epsilon / (epsilon + k2), "Check a sign: as $X$ falls, the edge comes down to meet $W$.")],
    where={k2: written_out[k2]})

# %% [markdown]
r"""
**1. Routine.** What share of $R_0$ is due to people without symptoms, counting their shedding too?
"""

# %% tags=["answer"]
answer = ...  # a number between 0 and 1
exercise_1.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

$R_0$ is proportional to $\kappa = (1 - \sigma)\omega + \sigma\theta\omega$, and the second term is theirs.
So their share is

$$
\frac{\sigma\theta}{1 - \sigma + \sigma\theta} = \frac{3/16}{1/4 + 3/16} = \frac37 ,
$$

although they are three quarters of the cases.

```python
answer = (sigma*theta / (1 - sigma + sigma*theta)).subs(values)
```

</details>
"""

# %% [markdown]
r"""
**2. A fast market.** As $\varepsilon \to \infty$, $W$ equals $X$ at once, and one root of the cubic $p_3$ runs off to $-\infty$.
Find the monic quadratic that holds the other two, in terms of $k_1$, $k_2$ and $R_0$.
Is the threshold the same?
"""

# %% tags=["answer"]
answer = ...  # a formula in λ, k₁, k₂ and R₀
exercise_2.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Divide by $\varepsilon$:

$$
\frac{p_3}{\varepsilon} = (\lambda + k_1)(\lambda + k_2)\left(\frac{\lambda}{\varepsilon} + 1\right) - k_1k_2\left(\frac{R_1\lambda}{\varepsilon} + R_0\right).
$$

The limit is $(\lambda + k_1)(\lambda + k_2) - k_1k_2R_0$, the polynomial of an SEIR model.
Its constant term is $k_1k_2(1 - R_0)$, so the threshold is the same.

```python
answer = (lam + k1)*(lam + k2) - k1*k2*r0
```

</details>
"""

# %% [markdown]
r"""
**3. Find the flaw.** "All four coefficients $B_i$ are positive, so by Descartes' rule of signs the quartic has no positive root. Hence the endemic state is stable, and the long calculation was not needed."
Test this argument on $\lambda^4 + \lambda^3 + \lambda^2 + \lambda + 1$: what is the largest real part of a root?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_3.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Descartes' rule speaks of real roots only.
This quartic times $\lambda - 1$ is $\lambda^5 - 1$, so its roots are the fifth roots of unity other than 1.
Two have the real part $\cos 72° = 0.309$, which means a growing oscillation.
Routh and Hurwitz see it: $\Delta_2 = 0$ and $\Delta_3 = -1$.

```python
answer = np.cos(2*np.pi/5)
```

</details>
"""

# %% [markdown]
r"""
**4. Hard.** Repair Lemma 4.1.
If the virus turns over fast enough, $\varepsilon > k_2$, then a wider cone $W \le zX$ is invariant.
Find the least such $z$.
Why does that not help at the paper's values?
"""

# %% tags=["answer"]
answer = ...  # a formula in ε and k₂
exercise_4.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

On the edge $W = zX$,

$$
(W - zX)' = \varepsilon(1 - z)X + zk_2X - z\kappa E .
$$

The worst case is $E = 0$, so this is at most 0 exactly when $z(\varepsilon - k_2) \ge \varepsilon$.
The least such $z$ is $\varepsilon/(\varepsilon - k_2)$.
The paper has $\varepsilon = 0.3$ and $k_2 = 6$, so no such cone is invariant there.

```python
answer = epsilon / (epsilon - k2)
```

</details>
"""

# %% [markdown]
r"""
### A guided problem: carriers

**5.** Take a new disease through the whole method, with a pencil.
It has no latent stage and no market.
A case $I$ is infectious at once, and then becomes a carrier $C$, who is $\theta$ times as infectious until recovery.
As before, $k_1 = \omega + c$, $k_2 = \gamma + c$ and $S_0 = N/c$.
"""

# %%
C, Q0, s, i, y = sp.symbols("C Q_0 s i y")
carriers = {S: N - c*S - beta*S*(I + theta*C), I: beta*S*(I + theta*C) - k1*I,
            C: omega*I - k2*C, R: gamma*C - c*R}
show_rates(carriers)

# %% jupyter={"source_hidden": true} tags=["key"] transient={"remove_source": true}
# The key to exercise 5, (a) to (c) (it gives the answers away)
key_rates = sp.Matrix([carriers[state] for state in (S, I, C)])
key_new = sp.Matrix([carriers[I] + k1*I, 0])
key_F = key_new.jacobian([I, C]).subs(S, S0)
key_life = (key_new - key_rates[1:, :]).jacobian([I, C]).inv()[:, 0]
key_Q0 = (key_F * key_life)[0]
key_exits = {name: written_out[name] for name in (k1, k2, S0)}
key_names = key_exits | {
    Q0: key_Q0.subs(written_out), k0: c*key_Q0.subs(written_out), rho: (k2/(k2 + theta*omega)).subs(written_out),
    Ss: (S0/key_Q0).subs(written_out)}
key_I = sp.solve((carriers[S] + carriers[I]).subs(S, S0/Q0), I)[0]
exercise_5a = Exercise(
    list(key_life), "Solve from the top down: the days in $I$, and then the days in $C$ that follow from them.",
    [([1/k1, 1/k2], "Not every case becomes a carrier: some leave the city first.")], where=key_exits)
exercise_5b = Exercise(
    key_Q0, "Multiply the row of $F$ by the column that you found.",
    [(key_Q0.subs(theta, 0), "That is the route through $I$ alone. Carriers infect too.")], where=key_exits)
exercise_5c = Exercise(
    [S0/Q0, key_I], "Put $C$ as a multiple of $I$ into $I' = 0$. Then use $S' + I' = 0$.",
    [([S0/Q0, key_I*k1], "The second is the infections a day. Each case lasts $1/k_1$ days.")],
    where=key_exits | {Q0: key_names[Q0]})

# %% jupyter={"source_hidden": true} tags=["key"] transient={"remove_source": true}
# The key to exercise 5, (d) to (f) (it gives the answers away)
key_J = key_rates.jacobian([S, I, C]).subs({S: S0/Q0, I: key_I, C: omega*key_I/k2})
key_traded = {beta: rho*k1*Q0/S0, theta: k2*(1/rho - 1)/omega, N: c*S0}
_, key_a1, key_a2, key_a3 = key_J.subs(key_traded).subs(Q0, k0/c).applyfunc(sp.cancel).charpoly().all_coeffs()
exercise_5d = Exercise(
    [key_a1, key_a2, key_a3], "Add the second row to the first, and expand along the first row.",
    [([k0 + k1 + k2, k0*k1 + k0*k2 + k1*k2, k0*k1*k2], "That is the product of the exit rates' factors alone.")],
    where=key_names)
exercise_5e = Exercise(
    k2*key_a2 - key_a3 - k0*k2**2, "Write out $k_2a_2 - a_3$. The terms $k_0k_1k_2$ cancel.",
    [(k2*key_a2 - key_a3, "That is all of $k_2a_2 - a_3$. Give what is left after $k_0k_2^2$.")], where=key_names)
key_bracket = (1 - 1/s)*(1 - s*y) + (1 - 1/i)*(s*y - i) + (1 - 1/y)*(i - y)
exercise_5f = Exercise(
    key_bracket, "Collect the three products that hold $q$, and multiply them out.",
    [(2 - s - 1/s, "That is the bracket of $p$, for infection by $I$."),
     (key_bracket - (1 - 1/y)*(i - y), "Add the term that comes from $C'$.")])

# %% [markdown]
r"""
**5a. $F$ and $V$.** Write them for the infected states $I$ and $C$.
Give the first column of $V^{-1}$.
"""

# %% tags=["answer"]
answer = ...  # a list of two formulas
exercise_5a.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

$$
F = \begin{pmatrix} \beta S_0 & \theta\beta S_0 \\ 0 & 0 \end{pmatrix}, \quad
V = \begin{pmatrix} k_1 & 0 \\ -\omega & k_2 \end{pmatrix}.
$$

A case spends $1/k_1$ days in $I$.
A share $\omega/k_1$ goes on to $C$ and stays for $1/k_2$ days, which makes $\omega/(k_1k_2)$.

```python
answer = [1/k1, omega/(k1*k2)]
```

</details>
"""

# %% [markdown]
r"""
**5b. The reproduction number.** Call it $Q_0$, to keep it apart from the paper's.
Give it as a sum of two routes.
"""

# %% tags=["answer"]
answer = ...  # a formula in β, θ, ω, S₀, k₁ and k₂
exercise_5b.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

$FV^{-1}$ has one non-zero row, so $Q_0$ is its first entry:

$$
Q_0 = \frac{\beta S_0}{k_1} + \frac{\theta\beta S_0\,\omega}{k_1k_2} .
$$

```python
answer = beta*S0/k1 + theta*beta*S0*omega/(k1*k2)
```

</details>
"""

# %% [markdown]
r"""
**5c. The endemic state.** Give $S^*$ and then $I^*$, in terms of $Q_0$.
"""

# %% tags=["answer"]
answer = ...  # a list of two formulas in Q₀ and the parameters
exercise_5c.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

$C' = 0$ gives $C = \omega I/k_2$.
Then $I' = k_1(Q_0S/S_0 - 1)I$, so $S^* = S_0/Q_0$.
And $S' + I' = N - cS - k_1I = 0$ gives $I^* = \frac{N}{k_1}\left(1 - \frac{1}{Q_0}\right)$.

```python
answer = [S0/Q0, N/k1*(1 - 1/Q0)]
```

</details>
"""

# %% [markdown]
r"""
**5d. The polynomial.** Write the Jacobian at that state, and take out the plain factor.
What is left is $\lambda^3 + a_1\lambda^2 + a_2\lambda + a_3$.
Give its three coefficients, with $k_0 = cQ_0$, and with $\rho = \beta S^*/k_1$ for the share of infections that come from $I$.
"""

# %% tags=["answer"]
answer = ...  # a list of three formulas in k₀, k₁, k₂, c and ρ
exercise_5d.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

$R$ gives the factor $\lambda + c$.
With $\beta S^* = k_1\rho$, the rest is

$$
\begin{vmatrix} \lambda + k_0 & k_1\rho & \theta\beta S^* \\ c - k_0 & \lambda + k_1 - k_1\rho & -\theta\beta S^* \\ 0 & -\omega & \lambda + k_2 \end{vmatrix}.
$$

Add the second row to the first, and expand.
The carriers' share is $\theta\beta S^*\omega/(k_1k_2) = 1 - \rho$, so this is

$$
\begin{aligned}
& (\lambda + c)\big((\lambda + k_1)(\lambda + k_2) - k_1(\rho\lambda + k_2)\big) + (k_0 - c)(\lambda + k_1)(\lambda + k_2) \\
& = (\lambda + k_0)(\lambda + k_1)(\lambda + k_2) - k_1(\lambda + c)(\rho\lambda + k_2).
\end{aligned}
$$

Hence $a_1 = k_0 + k_2 + k_1(1 - \rho)$, $a_2 = k_0k_2 + k_1(k_0 - c\rho)$ and $a_3 = k_1k_2(k_0 - c)$.
All are positive when $Q_0 > 1$.

```python
answer = [k0 + k2 + k1*(1 - rho), k0*k2 + k1*(k0 - c*rho), k1*k2*(k0 - c)]
```

</details>
"""

# %% [markdown]
r"""
**5e. The Hurwitz condition.** Since $a_3$ has the factor $k_2$, split $k_2$ off $a_1$.
Show that $k_2a_2 - a_3$ is $k_0k_2^2$ plus one more positive term, and give that term.
"""

# %% tags=["answer"]
answer = ...  # a formula in k₁, k₂, c and ρ
exercise_5e.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

$$
\begin{aligned}
k_2a_2 - a_3 &= k_0k_2^2 + k_1k_2(k_0 - c\rho) - k_1k_2(k_0 - c) \\
&= k_0k_2^2 + ck_1k_2(1 - \rho).
\end{aligned}
$$

So $a_1a_2 - a_3$ is that plus $(k_0 + k_1(1 - \rho))\,a_2$, a sum of positive terms.
The endemic state is locally stable.

```python
answer = c*k1*k2*(1 - rho)
```

</details>
"""

# %% [markdown]
r"""
**5f. The bracket.** Let $s = S/S^*$, $i = I/I^*$ and $y = C/C^*$, and price a carrier at $\theta\beta S^*/k_2$:

$$
H = S^*\Psi(s) + I^*\Psi(i) + \frac{\theta\beta S^*}{k_2}\,C^*\Psi(y).
$$

Write each rate in ratios, with $p = \beta S^*I^*$ and $q = \theta\beta S^*C^*$.
Give the bracket that multiplies $q$ in $H'$.
"""

# %% tags=["answer"]
answer = ...  # a formula in s, i and y
exercise_5f.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The balances $N = cS^* + p + q$, $k_1I^* = p + q$ and $\omega I^* = k_2C^*$ give

$$
\begin{aligned}
S' &= cS^*(1 - s) + p(1 - si) + q(1 - sy), \\
I' &= p(si - i) + q(sy - i), \\
\frac{\theta\beta S^*}{k_2}\,C' &= q(i - y).
\end{aligned}
$$

Multiply these by $1 - 1/s$, $1 - 1/i$ and $1 - 1/y$, and add:

$$
\begin{aligned}
H' = {}& (cS^* + p)\left(2 - s - \frac1s\right) \\
& + q\left(3 - \frac1s - \frac{sy}{i} - \frac iy\right).
\end{aligned}
$$

Both brackets are at most zero by AM–GM.
They vanish where $s = 1$ and $i = y$, and there $S' = 0$ needs $i = 1$.
So the endemic state is globally stable.

```python
answer = 3 - 1/s - s*y/i - i/y
```

</details>
"""

# %% [markdown]
r"""
## Going further

### The printed Jacobians (§3)

The paper prints $J^0$ and $J^*$ with $k_1$, $k_2$ and $\varphi$ written out.
"""

# %% jupyter={"source_hidden": true}
# Claim: the Jacobians
printed_force = beta*(I + theta*A) + beta_w*W
printed_J = sp.Matrix([[-c - printed_force, 0, -beta*S, -beta*theta*S, 0, -beta_w*S],
                       [printed_force, -omega - c, beta*S, beta*theta*S, 0, beta_w*S],
                       [0, (1 - sigma)*omega, -(gamma + c), 0, 0, 0],
                       [0, sigma*omega, 0, -(gamma + c), 0, 0],
                       [0, 0, gamma, gamma, -c, 0],
                       [0, 0, epsilon, epsilon*theta, 0, -epsilon]])
claim("section-3", "confirmed", "The matrices $J^0$ and $J^*$ of §3 are the Jacobians at the two equilibria.",
      identity(printed_J, model.jacobian(),
               "The second holds at any state, and the first is its value without infection."))

# %% [markdown]
r"""
### Slips that change no result

A stray letter could be our copy's.
Eq. 2 should also ask for $W(0) \ge 0$, as we do throughout.
"""

# %% jupyter={"source_hidden": true}
# Record: Proposition 2.1
printed_sum = N - c*S - c*E - (c - epsilon)*I - (c - epsilon*theta)*A - c*R - epsilon*W
total_rate = sp.expand(along(people + W, rates))
_ = claim(
    "proposition-2.1", "corrected",
    r"Solutions are non-negative and bounded, and the region in which the six states add up to at most $N/\bar c$, "
    r"with $\bar c = \min(c - \varepsilon, \varepsilon)$, is invariant and attracts.",
    inward(rates, "No rate is negative on its own face.", [sigma < 1]),
    identity([printed_sum, *printed_exits], [total_rate, -total_rate.coeff(I), -total_rate.coeff(W)],
             r"The sum of the equations is as printed, and $\bar c$ comes from its terms in $I$ and $W$."),
    total_falls,
    breaks((N / sp.Min(*printed_exits)).subs({**values, c: 1, epsilon: 2}) < 0,
           r"At $c = 1$ and $\varepsilon = 2$ the bound $N/\bar c$ is negative."),
    identity(along(people, rates), N - c*people, "The number $P$ of people has $P' = N - cP$."),
    argued(r"So for any $\varepsilon$ it tends to $N/c$, and $W$ is then bounded by its linear equation."),
    printed="The parameters are only assumed to be positive",
    right=r"Solutions are always non-negative and bounded. The printed bound on the sum of the six states needs "
          r"$c > \varepsilon$.",
    consequence=r"None for the paper's tests, where $c = 1$ and $\varepsilon = 0.3$.")

# %% jupyter={"source_hidden": true}
# Record: eq. 4, and the polynomial of §3.1
printed_inverse = sp.Matrix([[1/k1, 0, 0, 0], [(1 - sigma)*omega/(k1*k2), 1/k2, 0, 0],
                             [sigma*omega/(k1*k2), 0, 1/k2, 0], [kappa/(k1*k2), 1/k1, theta/k2, 1/epsilon]])
slip = (printed_inverse - V.inv()).subs(kappa, written_out[kappa])
_ = claim("eq-4", "corrected", r"In row 4 and column 2, $V^{-1}$ has $1/(\omega + c)$.",
          mismatch(slip, sp.zeros(4), "The printed matrix is not the inverse of $V$."),
          identity(slip, sp.SparseMatrix(4, 4, {(3, 1): 1/k1 - 1/k2}), "Only that one entry differs."),
          printed=r"$1/(\omega + c)$, under the name $E$",
          right=r"In the inverse of the matrix of transfers, the entry in row 4 and column 2 is $1/(\gamma + c)$.",
          consequence="None: $R_0$ uses the first column only.")
m = sp.Symbol("m")
printed_P3 = (lam + k1)*(lam + k2)*(lam + epsilon) - k1*(gamma + m)*r1*lam - epsilon*k1*k2*r0
slip = (printed_P3 - sp.Poly(cubic, lam).as_expr()).subs(written_out)
_ = claim("section-3.1", "corrected",
          r"The characteristic polynomial at the disease-free state has the term $(\omega + c)(\gamma + m)R_1\lambda$.",
          mismatch(slip, 0, "It holds a symbol $m$ that the model lacks."),
          identity(slip, (omega + c)*(c - m)*r1*lam, "With $c$ for $m$ it is right."),
          printed=r"$(\omega + c)(\gamma + m)$",
          right=r"In the characteristic polynomial at the disease-free state, "
                r"the factor is $(\omega + c)(\gamma + c)$.",
          consequence="None: the next line has it right.")

# %% jupyter={"source_hidden": true}
# Record: eq. 7
printed_five = [N/(c*r0), N/k1*(1 - 1/r0), (1 - sigma)*omega*N/(k1*k2)*(1 - 1/r0),
                sigma*omega*N/(k1*k2)*(1 - 1/r0), kappa*N/(k1*k2)*(1 - 1/r0)]
printed_removed = [gamma*Es / (c*k2), (1 - 1/r0) / (c*k1*k2)]
_ = claim(
    "eq-7", "corrected", "Eq. 7 and the display before it give the endemic equilibrium.", is_at_rest,
    identity(printed_five, [endemic[state].subs(S0, N/c) for state in (S, E, I, A, W)],
             "Five of its six entries are as printed."),
    mismatch(printed_removed, [endemic[R]] * 2, "Both printed forms of $R^*$ differ from it."),
    identity([omega*printed_removed[0], gamma*omega*N*printed_removed[1]], [endemic[R]] * 2,
             r"The first lacks a factor $\omega$, and the second a factor $\gamma\omega N$."),
    rounds_to([level.subs(values) for level in at_rest.values()], "22.857, 19.286, 2.4107, 7.2321, 48.214, 4.2188",
              "At $N = 100$, $S^*$ is {}, $E^*$ is {}, $I^*$ is {}, $A^*$ is {}, $R^*$ is {} and $W^*$ is {}."),
    printed=r"$R^* = \frac{\gamma E^*}{c(\gamma + c)}$, and $R^* = \frac{1 - 1/R_0}{c(\omega + c)(\gamma + c)}$",
    right=r"At the endemic state, marked with a star, the removed are $R^* = \frac{\gamma\omega E^*}{c(\gamma + c)}$.",
    consequence="None for stability, since no other equation uses the removed.")

# %% jupyter={"source_hidden": true}
# Record: two overstatements in the proof of Theorem 4.2
whole_H = printed_H.subs(X, written_out[X])
_ = claim("theorem-4.2-boundary", "corrected",
          "The Lyapunov function of Theorem 4.2 tends to infinity at the boundary of the positive orthant.",
          breaks(whole_H.subs({**stars, I: 0, A: X_star/theta}) == 0,
                 r"It takes its least value at a state with $I = 0$ and $\theta A = X^*$."),
          identity([whole_H.diff(R), whole_H.diff(A)], [0, theta*whole_H.diff(I)],
                   "It depends on $I$ and $A$ only through $X$, and not on $R$."),
          argued("A Volterra term tends to infinity as its argument tends to zero."),
          printed="The Lyapunov function is infinite on the whole boundary",
          right=r"The Lyapunov function of Theorem 4.2 tends to infinity as $S$, $E$, $W$ or $I + \theta A$ tends to "
          r"zero. It stays finite at $I = 0$ if $A > 0$.",
          consequence="None: those four are all that the proof needs.")
_ = claim("theorem-4.2-last-display", "corrected",
          "The derivative of the Lyapunov function of Theorem 4.2 vanishes only at the endemic state.",
          breaks(sp.cancel(slope_on_ray.subs(e, 2)) == 0, "It also vanishes with $E$, $X$ and $W$ all doubled."),
          identity(S_on_ray.subs(e, 2), -(p + q), "That state does not keep $S$ at $S^*$."),
          printed="In the proof's last display, the derivative is zero if and only if the state is the endemic one",
          right="The derivative of the Lyapunov function vanishes on a whole ray, as eq. 9 rightly says. "
          "The endemic state is the only *invariant* part of it.",
          consequence="None: the paper argues by invariance.")

# %% jupyter={"source_hidden": true}
# Record the second part of Theorem 4.2, and list all seven
_ = claim("theorem-4.2-second-part", "corrected", r"If $R_0 \le 1$, the endemic state is unstable.",
          breaks(all(endemic[state].subs(r0, 1) == disease_free[state] for state in model.states),
                 "At $R_0 = 1$ it is the disease-free state, which Theorem 4.1 shows to be stable."),
          positive([-B4.subs(k0, c*r0), -Es], "Below the threshold, $B_4$ and $E^*$ are negative.", [r0 < 1]),
          argued("A quartic that is negative at 0 has a positive root."),
          printed=r"The endemic state is unstable if $R_0 \le 1$",
          right="If $R_0 < 1$, the endemic state is unstable and has a negative number of cases. "
          "At $R_0 = 1$ it is the disease-free state, and stable.",
          consequence="None.")
claim.in_brief("proposition-2.1", "eq-4", "section-3.1", "eq-7",
               "theorem-4.2-boundary", "theorem-4.2-last-display", "theorem-4.2-second-part")

# %% [markdown]
r"""
## Scorecard
"""

# %% jupyter={"source_hidden": true}
# Gather the claims
claim.scorecard({
    "R0 for N = 1, 10, 100, 1000": ", ".join(
        number(R0.subs(test.values), digits) for test, digits in zip(tests.values(), (2, 3, 4, 4), strict=True)),
    "Endemic state at N = 100": f"({', '.join(number(at_rest[state].subs(values), 4) for state in model.states)})",
})
