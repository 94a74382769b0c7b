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
- The endemic value of $R$ and one entry of $V^{-1}$ are misprinted, and Theorem 3.2 says "less" for "greater".

**Learning goals.** After this notebook you can prove a Routh–Hurwitz condition for all parameter values at once, test whether a set is invariant, and read the derivative of a Volterra function as a sum of AM–GM brackets.

Each boxed *claim* compares a printed statement with our derivation. [Start here](guides/start_here.ipynb) explains the methods and the verdicts. Our text copy of the paper lacks the pictures and the displays of $F$, $V$ and $FV^{-1}$, so we compare with none of them. The paper's $\mathcal R$ is our $R_0$.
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

claim = start_lesson("sayari2022")
model = load_model("sayari2022")

# %% [markdown]
r"""
## The model (§2, eq. 1, Figure 1)

People enter the city at the rate $N$ (a rate, not a population) and leave at the rate $c$ per head. After incubation, a share $\sigma$ of cases has no symptoms and is $\theta$ times as infectious. So the *effective* number of cases is $X = I + \theta A$. The virus in the seafood market, $W$, is scaled so that it trails $X$ with a delay of $1/\varepsilon$.
"""

# %%
S, E, I, A, R, W = model.states
N, c, beta, beta_w, omega, gamma, epsilon, sigma, theta = model.parameters
rates, values = model.equations, model.values
X = I + theta*A
show_rates(rates)

# %%
symbols_table(model)

# %% jupyter={"source_hidden": true}
# Draw the flows, and check them against the paper's description
plots.publish(
    flow_diagram(model),
    "**Figure 1.** People (solid arrows, with rates per head) and virus (dashed). "
    "The dotted arrow shows the market driving infection.",
    "Flow diagram. S becomes E, which splits into I and A. Both pass to R, and both shed virus into W, which "
    "infects S.")
described = [(None, S, N), (S, E, beta*S*I), (S, E, theta*beta*S*A), (S, E, beta_w*S*W),
             (E, I, (1 - sigma)*omega*E), (E, A, sigma*omega*E), (I, R, gamma*I), (A, R, gamma*A),
             *((person, None, c*person) for person in (S, E, I, A, R)), (W, None, epsilon*W), (None, W, epsilon*X)]
claim("figure-1", "redrawn",
      "People pass from $S$ through $E$ and $I$ or $A$ to $R$, and are infected by $I$, $A$ and the market.",
      identity(net_change(described, model.states), model.rhs,
               "The flows that §2 describes add up to eq. 1. The text gives no rate of shedding, so that one is "
               "from eq. 1."))

# %% [markdown]
r"""
**Try it.** Raise the turnover $\varepsilon$ from 0.3 to 5. The virus then follows the cases closely, and the run settles much sooner, at the same levels.
"""

# %% tags=["try-it"]
trial = simulate(model, np.linspace(0, 12, 601), parameters={epsilon: 0.3})
sketch(trial, [I, A, W])

# %% [markdown]
r"""
## Explore

The presets are the paper's four tests, which differ in $N$ alone. Step through them and watch the level at which $S$ settles: it rises with $N$ until $R_0$ reaches 1, and then stops. Then close the market, with $\beta_w = 0$. Is that enough at $N = 100$?
"""

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## Positivity and bounds (Proposition 2.1)

The paper adds all six equations, virus and people together.
"""

# %%
people = S + E + I + A + R
total_rate = sp.collect(sp.expand(along(people + W, rates)), model.states)
table(["State", "Its coefficient in the sum"],
      [(state, total_rate.coeff(state)) for state in model.states])

# %% [markdown]
r"""
With $\theta \le 1$, each coefficient is at most $-\bar c$, where $\bar c = \min(c - \varepsilon, \varepsilon)$. The paper concludes that the total is attracted below $N/\bar c$, and calls that region $\Omega$. But this needs $c > \varepsilon$. If the virus turns over faster than people leave, $\bar c$ is negative and $\Omega$ is empty. Bounding people and virus separately needs no condition.

A sign certificate sees only positive symbols. So a share such as $\sigma \in (0, 1)$ is written $u/(1+u)$ with $u > 0$, and $1 - \sigma$ is then visibly positive.
"""

# %%
u, v, z = sp.symbols("u v z")
share = {sigma: u / (1 + u)}

# %% jupyter={"source_hidden": true}
# Claim: Proposition 2.1
printed_sum = N - c*S - c*E - (c - epsilon)*I - (c - epsilon*theta)*A - c*R - epsilon*W
printed_exits = [c - epsilon, epsilon]
c_bar, k = sp.Min(*printed_exits), sp.Symbol("cbar")
claim("proposition-2.1", "corrected",
      r"Solutions are non-negative and bounded, and the region in which the six states add up to at most $N/\bar c$, "
      r"with $\bar c = \min(c - \varepsilon, \varepsilon)$, is invariant and attracts.",
      inward(rates, "No rate is negative on its own face.", share),
      identity([printed_sum, *printed_exits], [total_rate, -total_rate.coeff(I), -total_rate.coeff(W)],
               r"The sum of the equations is as printed, and $\bar c$ comes from its terms in $I$ and $W$."),
      positive(N - k*(people + W) - total_rate,
               r"The total $T$ of the six states has $T' \le N - \bar c\,T$, which gives eq. 3.",
               {epsilon: k + v, c: 2*k + v + z, theta: u/(1 + u)}),
      breaks((N / c_bar).subs({**values, c: 1, epsilon: 2}) < 0,
             r"At $c = 1$ and $\varepsilon = 2$ the bound $N/\bar c$ is negative."),
      identity(along(people, rates), N - c*people, "The number $P$ of people has $P' = N - cP$."),
      argued(r"So for any $\varepsilon$ it tends to $N/c$, and $W$ is then bounded by its linear equation."),
      printed="The parameters are only assumed to be positive",
      right=r"Solutions are always non-negative and bounded. The printed bound on the sum of the six states needs "
            r"$c > \varepsilon$.",
      consequence=r"None for the paper's tests, where $c = 1$ and $\varepsilon = 0.3$.")

# %% [markdown]
r"""
**Try it.** Raise $\varepsilon$ to 0.9, and then to 1.1. The paper's bound triples and then turns negative, while the true total hardly moves.
"""

# %% tags=["try-it"]
trial = simulate(model, np.linspace(0, 40, 401), parameters={epsilon: 0.3})
my_bound = (N / sp.Min(c - epsilon, epsilon)).subs(trial.model.values)
table(["Bound", "Largest total"], [[my_bound, trial[people + W].max()]], digits=3)

# %% [markdown]
r"""
## The disease-free state and $R_0$ (§3, eqs. 4 and 5)

Without infection only $S' = N - cS$ is left, so $S_0 = N/c$. Two exit rates recur, and we name them $k_1 = \omega + c$ and $k_2 = \gamma + c$. New infections enter $E$ alone.
"""

# %%
(S0,) = sp.solve(rates[S].subs({I: 0, A: 0, W: 0}), S)
disease_free = dict.fromkeys(model.states, 0) | {S: S0}
k1, k2 = sp.symbols("k1 k2")
named = {omega + c: k1, gamma + c: k2}
written_out = {k1: omega + c, k2: gamma + c}

# %%
infected = sp.Matrix([E, I, A, W])
new_infections = sp.Matrix([beta*S*X + beta_w*S*W, 0, 0, 0])
transfers = new_infections - sp.Matrix([rates[state] for state in infected])
F = new_infections.jacobian(infected).subs(disease_free)
V = transfers.subs(named).jacobian(infected)
show(F=F, V=V)

# %% [markdown]
r"""
Entry $(i, j)$ of $V^{-1}$ is the time that one unit placed in state $j$ goes on to spend in state $i$. Its first column follows a newly exposed person. Write $\kappa = (1 - \sigma + \sigma\theta)\,\omega$ for the rate at which such a person makes effective cases.
"""

# %%
kappa = (1 - sigma)*omega + sigma*omega*theta
V_inverse = V.inv().applyfunc(sp.factor_terms)
table(["From $E$, time in", "Days"], zip(infected, V_inverse.col(0), strict=True))

# %% jupyter={"source_hidden": true}
# Claim: eq. 4
printed_inverse = sp.Matrix([[1/k1, 0, 0, 0], [(1 - sigma)*omega/(k1*k2), 1/k2, 0, 0],
                             [sigma*omega/(k1*k2), 0, 1/k2, 0], [kappa/(k1*k2), 1/k1, theta/k2, 1/epsilon]])
claim("eq-4", "corrected", "Eq. 4 gives the entries of $V^{-1}$, the inverse of the matrix of transfers.",
      mismatch(printed_inverse * V, sp.eye(4), "The printed matrix times $V$ is not the identity."),
      identity(printed_inverse + (1/k2 - 1/k1) * sp.SparseMatrix(4, 4, {(3, 1): 1}), V_inverse,
               "Only that one entry differs."),
      printed=r"$1/(\omega + c)$, under the name $E$",
      right=r"In the inverse of the matrix of transfers, the entry in row 4 and column 2 is $1/(\gamma + c)$.",
      consequence="None: $R_0$ uses the first column only.")

# %% [markdown]
r"""
$F$ has one non-zero row, so $FV^{-1}$ has rank one and its only non-zero eigenvalue is its trace. It is a sum of two routes: $R_1$ through people, and $R_2$ through the market.
"""

# %%
R0 = sp.factor((F * V_inverse).trace()).subs(written_out)
R1, R2 = R0.subs(beta_w, 0), R0.subs(beta, 0)
show(R_0=R0.subs(named))

# %% jupyter={"source_hidden": true}
# Claim: eq. 5, and the four tests
tests = {name: model.scenario(name) for name in ("figure_2_left", "figure_2_right", "figure_3_left",
                                                 "figure_3_right")}
display(table(["$N$", "$R_1$, people", "$R_2$, market", "$R_0$"],
              [[each.subs(test.values) for each in (N, R1, R2, R0)] for test in tests.values()]))
printed_R0 = N*(beta + beta_w)*((1 - sigma)*omega + sigma*omega*theta) / (c*(omega + c)*(gamma + c))
printed_routes = [N*beta*kappa / (c*(omega + c)*(gamma + c)), N*beta_w*kappa / (c*(omega + c)*(gamma + c))]
_ = identity(panel.r0, R0, "The explorer shows this $R_0$.")
claim("eq-5", "confirmed", "The disease-free state has $S = N/c$, and $R_0 = R_1 + R_2$ is as in eq. 5.",
      identity([S0, model.rhs.subs(disease_free)], [N/c, sp.zeros(6, 1)], "Every rate vanishes there."),
      identity([printed_R0, *printed_routes], [R0, R1, R2], "All three formulas are as printed."),
      rounds_to([R0.subs(test.values) for test in tests.values()], "0.044, 0.438, 4.375, 43.75",
                "As in §5, $R_0$ is {} at $N = 1$, {} at $N = 10$, {} at $N = 100$ and {} at $N = 1000$."))

# %% [markdown]
r"""
The market supplies three eighths of $R_0$. Its turnover $\varepsilon$ does not appear: in this scaling, virus that lasts longer is also shed more slowly.

**Try it.** This finds the inflow $N$ at which $R_0 = 1$. Close the market by setting $\beta_w$ to 0. The city can then take only 60% more arrivals.
"""

# %% tags=["try-it"]
my_values = model.with_values({beta_w: 0.3}).values
table(["Critical inflow, people a day"], [[(N / R0).subs(my_values)]], digits=3)

# %% [markdown]
r"""
## The endemic state (§3.2, eqs. 6 and 7)

The last four equations are linear, and give $I$, $A$, $R$ and $W$ as multiples of $E$.
"""

# %%
chain = sp.solve([rates[I], rates[A], rates[R], rates[W]], [I, A, R, W])
table(["State", "At rest"],
      [(state, sp.factor_terms(value).subs(named)) for state, value in chain.items()])

# %% [markdown]
r"""
Then $E' = 0$ fixes $S$, which comes out as $S_0/R_0$, and $S' + E' = 0$ fixes $E$. From here on we keep $R_0$ as a symbol, `r0`.
"""

# %%
r0 = sp.Symbol("R_0")
(S_star,) = sp.solve(rates[E].subs(chain) / E, S)
(E_star,) = sp.solve((rates[S] + rates[E]).subs(S, S0/r0), E)
endemic = {S: S0/r0, E: E_star}
endemic |= {state: chain[state].subs(E, E_star) for state in (I, A, R, W)}
at_rest = {state: value.subs(r0, R0) for state, value in endemic.items()}
show(S_star=endemic[S], E_star=E_star.subs(named))

# %% jupyter={"source_hidden": true}
# Claim: eq. 7
printed_five = [N/(c*r0), N/k1*(1 - 1/r0), (1 - sigma)*omega*N/(k1*k2)*(1 - 1/r0),
                sigma*omega*N/(k1*k2)*(1 - 1/r0), kappa*N/(k1*k2)*(1 - 1/r0)]
printed_removed = [gamma*E_star / (c*(gamma + c)), (1 - 1/r0) / (c*(omega + c)*(gamma + c))]
claim("eq-7", "corrected", "Eq. 7 and the display before it give the endemic equilibrium.",
      identity([S_star, model.rhs.subs(at_rest)], [at_rest[S], sp.zeros(6, 1)],
               "The derived state makes every rate vanish, and so solves eq. 6."),
      identity([each.subs(written_out) for each in printed_five], [endemic[state] for state in (S, E, I, A, W)],
               "Five of its six entries are as printed."),
      mismatch(printed_removed, [endemic[R]] * 2, "Both printed forms of $R^*$ differ from it."),
      identity([omega*printed_removed[0], gamma*omega*N*printed_removed[1]], [endemic[R]] * 2,
               r"The first lacks a factor $\omega$, and the second a factor $\gamma\omega N$."),
      rounds_to([at_rest[state].subs(values) for state in model.states],
                "22.857, 19.286, 2.4107, 7.2321, 48.214, 4.2188",
                "At $N = 100$, $S^*$ is {}, $E^*$ is {}, $I^*$ is {}, $A^*$ is {}, $R^*$ is {} and $W^*$ is {}."),
      printed=r"$R^* = \frac{\gamma E^*}{c(\gamma + c)}$, and $R^* = \frac{1 - 1/R_0}{c(\omega + c)(\gamma + c)}$",
      right="At the endemic state, marked with a star, the removed are "
            r"$R^* = \frac{\gamma\omega E^*}{c(\gamma + c)}$.",
      consequence="None for stability, since no other equation uses the removed.")

# %% [markdown]
r"""
**Try it.** Double $N$. One state does not move: every extra arrival is infected. Then lower $N$ to 10, and see what the formulas make of $R_0 < 1$.
"""

# %% tags=["try-it"]
my_values = model.with_values({N: 100}).values
table(model.states, [[at_rest[state].subs(my_values) for state in model.states]], 3)

# %% [markdown]
r"""
## Local stability (Theorems 3.1 and 3.2)

Stability conditions are easiest to read in terms of $R_0$ itself. So we trade $\beta$ and $\beta_w$ for $R_1$ and $R_0$, which loses nothing. The Jacobian is $6 \times 6$, but some of its eigenvalues are plain rates of decay, and we divide those out of the characteristic polynomial.
"""

# %%
lam, r1 = sp.symbols("lambda R_1")
unit = sp.cancel(beta / R1)
traded = {beta: r1*unit, beta_w: (r0 - r1)*unit}


def coefficients(state: dict, known: sp.Expr) -> list[sp.Expr]:
    J = model.jacobian().subs(state).subs(traded).applyfunc(sp.factor).subs(named)
    rest = sp.cancel(J.charpoly(lam).as_expr() / known)
    return [sp.factor(each) for each in sp.Poly(rest, lam).all_coeffs()]

# %% [markdown]
r"""
### Without disease

Three eigenvalues are $-c$, $-c$ and $-k_2$. What is left is a cubic, $\lambda^3 + A_1\lambda^2 + A_2\lambda + A_3$.
"""

# %%
_, A1, A2, A3 = cubic = coefficients(disease_free, (lam + k2) * (lam + c)**2)
show(A_1=A1, A_2=A2, A_3=A3)

# %% [markdown]
r"""
Its roots are all on the left exactly when $A_1$, $A_1A_2 - A_3$ and $A_3$ are positive. To say "$0 < R_1 < R_0 < 1$" with positive symbols, put $R_0 = 1/(1+v)$ and $R_1 = R_0/(1+z)$. The same trick says $R_0 > 1$.
"""

# %%
below = {r0: 1/(1 + v), r1: r0/(1 + z)}
above = {r0: 1 + v, r1: r0/(1 + z)}
free_is_stable = positive(hurwitz(cubic), "All three determinants are positive.", below)

# %% jupyter={"source_hidden": true}
# Claim: Theorem 3.1
printed_A2 = epsilon*(k1 + k2) + k1*k2*(1 - r1)
printed_cubic = [k1 + k2 + epsilon, printed_A2, epsilon*k1*k2*(1 - r0)]
printed_gap = (k1 + k2)*printed_A2 + epsilon**2*(k1 + k2) + epsilon*k1*k2*(r0 - r1)
claim("theorem-3.1", "confirmed",
      "The disease-free state is locally asymptotically stable if $R_0 < 1$, and unstable if $R_0 > 1$.",
      identity([A1, A2, A3, A1*A2 - A3], [*printed_cubic, printed_gap],
               "The cubic and $A_1A_2 - A_3$ are as printed."),
      free_is_stable,
      positive(-A3, "The cubic is negative at $\\lambda = 0$.", {r0: 1 + v}),
      argued("So above the threshold it has a positive root. The printed proof leaves this routine half out."))

# %% [markdown]
r"""
### With disease

Now only $-c$ and $-k_2$ come out, and a quartic is left, with coefficients $B_1$ to $B_4$. The paper writes them with two quantities that are positive when $R_0 > 1$. We name them $u_1 = 1 - R_1/R_0$ and $u_2 = 1 - R_1/R_0^2$.
"""

# %%
_, B1, B2, B3, B4 = quartic = coefficients(endemic, (lam + c) * (lam + k2))
u1, u2 = 1 - r1/r0, 1 - r1/r0**2

# %% jupyter={"source_hidden": true}
# The printed coefficients, checked and shown
printed_B = [k1 + k2 + epsilon + c*r0,
             epsilon*c*r0 + (epsilon + c*r0)*(k1 + k2) + k1*k2*u1,
             epsilon*c*r0*(k1 + k2) + c*r0*k1*k2*u2,
             epsilon*c*k1*k2*(r0 - 1)]
coefficients_agree = identity([B1, B2, B3, B4], printed_B, "$B_1$ to $B_4$ are as printed.")
table(["", "Coefficient"], [(f"$B_{index}$", each.subs({u1: sp.Symbol("u1"), u2: sp.Symbol("u2")}))
                            for index, each in enumerate(printed_B, 1)])

# %% [markdown]
r"""
All four are positive when $R_0 > 1$. The hard condition is the third Hurwitz determinant, $B_1 B - B_3^2$ with $B = B_2B_3 - B_1B_4$. The paper rearranges it into a long sum of positive terms. A sign certificate does it in one line.
"""

# %%
endemic_is_stable = positive(hurwitz(quartic), "All four determinants are positive.",
                             above)

# %% jupyter={"source_hidden": true}
# Claims: the algebra of §3.2, and Theorem 3.2
printed_G1, printed_G2 = c*r0*(k1 + k2) + k1*k2*u1, epsilon*r0*(k1 + k2) + k1*k2*u1
printed_tail = epsilon*c*(c*r0 + k1)*printed_G2 + epsilon*c*k2**2*(epsilon*r0 + k1*u1) + epsilon**2*c*k1*k2
printed_second = printed_G1*B3 + printed_tail
printed_third = ((k2 + c*r0)*printed_G1*B3 + k1*(c*r0*k1 + k1*k2*u1)*B3 + epsilon*k1*k2*u1*B3 + B1*printed_tail
                 + c**2*k1**2*k2**2*u2*r1 + epsilon*c**2*(k1 + k2)*k1*k2*r1)
display(claim("section-3.2", "confirmed",
              "The quartic's coefficients, and the expansions of $B$ and of $B_1 B - B_3^2$, are as printed.",
              coefficients_agree,
              identity([B2*B3 - B1*B4, B1*(B2*B3 - B1*B4) - B3**2], [printed_second, printed_third],
                       "Both expansions hold to the last term."),
              positive([printed_second, printed_third], "Both are positive.", above)))
claim("theorem-3.2", "corrected",
      "The endemic state exists and is locally asymptotically stable when $R_0$ is less than one.",
      breaks(at_rest[E].subs(tests["figure_2_right"].values) < 0,
             "At $N = 10$, where $R_0 < 1$, the formula gives a negative number of exposed."),
      positive(list(endemic.values()), "Every entry of the state is positive.", {r0: 1 + v} | share),
      endemic_is_stable,
      printed='"less than one"',
      right="The endemic state exists and is locally asymptotically stable when $R_0$ is *greater* than one.",
      consequence="A slip of one word: the printed proof is of the right statement.")

# %% [markdown]
r"""
**Try it.** These are the quartic's roots. Lower $N$ towards 22.9, where $R_0 = 1$, and one of them creeps up to zero. Near the threshold an epidemic settles very slowly.
"""

# %% tags=["try-it"]
my_values = model.with_values({N: 100}).values
my_quartic = sp.Matrix(quartic).subs({r0: R0, r1: R1, **written_out}).subs(my_values)
my_roots = np.sort_complex(np.roots([float(each) for each in my_quartic]))
table(["Root"], [[root] for root in my_roots], digits=3)

# %% [markdown]
r"""
## Global stability without disease (Lemma 4.1, Theorem 4.1)

### The set that leaks

Lemma 4.1 says that solutions stay in the part $\Omega_2$ of $\Omega$ where $S \le S_0$ and $W \le X$. Its reason is that $W$ falls whenever it is above $X$. But that boundary moves. To test a set, follow the *gap* to its edge, starting on the edge.
"""

# %%
gap_rate = along(W - X, rates).subs(W, X)
identity(gap_rate, (gamma + c)*X - kappa*E, "The gap grows at $k_2 X - κE$.")

# %% [markdown]
r"""
That is positive when few are exposed. Cases then fall faster than the virus that trails them, and the gap opens.
"""

# %%
low = model.scenario("edge_of_lemma")  # N = 10, with W = X = 1 and hardly any exposed
leaking = simulate(low, np.linspace(0, 5, 501))

# %% jupyter={"source_hidden": true}
# Draw it, and claim: Lemma 4.1
figure, ax = plots.panels()
plots.lines(ax, leaking.times, {"$W$": leaking[W], "$X$": leaking[X]}, ylabel="case equivalents")
plots.publish(figure,
              "**A counterexample to Lemma 4.1.** The cases $X$ drop within a day, and the virus stays above them.",
              "W stays above X at all times after the start.")
on_edge = {**low.start(), **low.values}
inside = all(room.subs(on_edge) >= 0 for room in (N/c_bar - people - W, S0 - S, X - W))
leak = along(W - X, rates).subs(on_edge)
claim("lemma-4.1", "refuted",
      r"The part $\Omega_2$ of the region of Proposition 2.1 on which $S \le N/c$ and $W \le I + \theta A$ "
      "is a positively invariant attractor.",
      identity(gap_rate, (gamma + c)*X - kappa*E, r"On the edge $W = X$ the gap grows at $k_2 X - \kappa E$."),
      breaks(inside and (W - X).subs(on_edge) == 0 and leak > 0,
             r"At $N = 10$ the state with $S = I = W = 1$, $E = 0.01$ and $A = R = 0$ lies on the edge of "
             r"$\Omega_2$, "
             "and the flow points out."),
      rounds_to(leak, "5.987", "There the gap grows at the rate {}."),
      holds((leaking[W - X][1:] > 0).all(), "The orbit does not come back in the five days drawn."),
      printed=r"$W \le I + \theta A$ is kept for all time",
      right=r"Solutions can leave the set $W \le I + \theta A$: they are outside it whenever $W$ is falling.",
      consequence="The proof of Theorem 4.1 is left without the set on which its Lyapunov function falls.")

# %% [markdown]
r"""
### A function that needs no such set

The paper's function is $\mathcal L = \kappa E + k_1 X$. It puts no price on the virus in the market, so it rises whenever that virus makes new cases fast enough. We build another in three steps.

1. A Volterra term in $S$, centred on $S_0$, covers $S > S_0$.
2. $E$ gets the same weight as $S$, so that the infection terms cancel.
3. Each later state is priced at the infections that it will cause: $\beta_w S_0/\varepsilon$ for a unit of $W$, and $(\beta + \beta_w)S_0/k_2$ for a unit of $X$.
"""

# %%
L = (volterra_term(S, S0) + E
     + (beta + beta_w)*S0/(gamma + c) * X + beta_w*S0/epsilon * W)
L_falls = decomposes(along(L, rates), "$L' = -c(S - S_0)^2/S + k_1(R_0 - 1)E$.",
                     squares=[(c/S, S - S0)], remainder=(omega + c)*(R0 - 1)*E)
L_falls

# %% [markdown]
r"""
**Proof of Theorem 4.1.** Let $R_0 \le 1$, so that $L' \le 0$. Solutions are bounded, and $S > 0$ for $t > 0$. By LaSalle's principle each tends to the largest bounded invariant set on which $L' = 0$. There $S \equiv S_0$, so $S' = 0$ reads $\beta X + \beta_w W = 0$, and $I = W = 0$. Then $I' = 0$ gives $E = 0$. That leaves $A$ and $R$ to decay, and a decaying state that is bounded for all past time is 0. The set is the disease-free state alone. Stability follows because $L$ is positive definite in $S$, $E$, $I$ and $W$, while $A$ and $R$ obey stable linear equations driven by them. ∎
"""

# %% jupyter={"source_hidden": true}
# Draw both functions, and claim: Theorem 4.1
printed_L = omega*(1 - sigma + sigma*theta)*E + (omega + c)*(I + theta*A)
printed_bound = (omega + c)*(gamma + c)*(R0 - 1)*(I + theta*A)
figure, (left, right) = plots.panels(2)
plots.lines(left, leaking.times, {"": leaking[printed_L]}, ylabel=r"$\mathcal{L}$", title="printed")
plots.lines(right, leaking.times, {"": leaking[L]}, ylabel="$L$", title="mended")
plots.publish(figure, r"**Both functions along that orbit.** Once it has left $\Omega_2$, the virus "
                      "in the market makes the printed function rise again. The mended one only falls.",
              "First: the printed function drops, rises for more than a day, and falls again. "
              "Second: the mended function falls throughout.")
claim("theorem-4.1", "repaired",
      r"The disease-free state is globally asymptotically stable if $R_0 \le 1$, and unstable if $R_0 > 1$.",
      identity(printed_bound - along(printed_L, rates), kappa*((beta + beta_w)*(S0 - S)*X + beta_w*S*(X - W)),
               r"The printed bound exceeds the slope by multiples of $S_0 - S$ and $X - W$, so it needs $\Omega_2$."),
      breaks(R0.subs(low.values) < 1 and leaking[along(printed_L, rates)].max() > 0.1,
             r"With $R_0 < 1$, that function rises along the orbit above, which starts in $\Omega_2$."),
      L_falls, holds((np.diff(leaking[L]) < 0).all(), "The mended function falls along that orbit."),
      argued("LaSalle's principle finishes the proof. Instability is Theorem 3.1."),
      printed=r"A proof on the set $W \le I + \theta A$, by Lemma 4.1",
      right="The disease-free state is globally stable if $R_0 \\le 1$, by a Lyapunov function that includes $S$ "
      "and $W$ and falls everywhere.",
      consequence="The conclusion stands.")

# %% [markdown]
r"""
**Try it.** Multiply the price of $W$ by 0 in place of 1, which is the printed function's mistake. From a start with virus in the market and no cases, the sum now rises at first.
"""

# %% tags=["try-it"]
my_L = L.subs(W, 1 * W)
trial = simulate(low, np.linspace(0, 5, 501), initial={S: 10, I: 0})
print(f"It rises for {np.mean(trial[along(my_L, rates)] > 0):.0%} of the time.")

# %% [markdown]
r"""
## Global stability with disease (Theorem 4.2)

Now the paper's own function works. Up to a constant, it is a sum of Volterra terms about the endemic state, in which $X^* = W^*$.
"""

# %%
Ss, Es, Ws = endemic[S], endemic[E], endemic[W]
printed_H = (volterra_term(S, Ss) + volterra_term(E, Es)
             + (omega + c)/kappa * volterra_term(X, Ws)
             + beta_w*Ss/epsilon * volterra_term(W, Ws))

# %% [markdown]
r"""
Call it $H$, and measure each state against its endemic value: $s = S/S^*$, $e = E/E^*$, $x = X/X^*$ and $w = W/W^*$. The paper finds

$$
\begin{aligned}
H' = {}&-c\,(S - S^*)^2/S \\
&+ S^* W^* (\beta\, b_1 + \beta_w b_2), \\
b_1 = {}& 3 - \frac1s - \frac{sx}{e} - \frac ex, \\
b_2 = {}& 4 - \frac1s - \frac{sw}{e} - \frac ex - \frac xw .
\end{aligned}
$$

Each bracket follows one route of infection round its loop: $b_1$ through people, and $b_2$ through the market. Its terms multiply to 1, so by AM–GM (eq. 8) it is at most 0.
"""

# %%
s, e, x, w = S/Ss, E/Es, X/Ws, W/Ws
printed_brackets = [(beta*Ss*Ws, [1/s, s*x/e, e/x]),
                    (beta_w*Ss*Ws, [1/s, s*w/e, e/x, x/w])]
with_r0 = {N: r0 * sp.factor(N/R0)}  # ties the symbol r0 to the parameters
H_falls = decomposes(along(printed_H, rates), "$H'$ is this square and these brackets.",
                     squares=[(c/S, S - Ss)], brackets=printed_brackets,
                     given={r0: 1 + v} | share, where=with_r0)

# %% [markdown]
r"""
**The LaSalle step.** $H' = 0$ needs $s = 1$ and $e = x = w$ (eq. 9). On an invariant set with $S \equiv S^*$, the equation $S' = 0$ forces that common ratio to be 1. So $E$, $X$ and $W$ sit at their endemic values. The paper passes from $X = X^*$ to $I = I^*$ and $A = A^*$ with the words "for all $\theta > 0$", but an orbit has one fixed $\theta$. The missing step is routine: with $E \equiv E^*$, each of $I$, $A$ and $R$ obeys a stable linear equation, whose only bounded solution is its equilibrium. The level sets of $H$ keep $S$, $E$, $X$ and $W$ away from zero, so every solution with some infection tends to the endemic state, which is locally stable by Theorem 3.2. ∎
"""

# %% jupyter={"source_hidden": true}
# Claims: eq. 9 and Theorem 4.2
ratio = sp.Symbol("r")
ray = {S: Ss, E: ratio*Es, I: ratio*Ws - theta*A, W: ratio*Ws}
display(claim("eq-9", "confirmed",
              "$H' = 0$ exactly where $S = S^*$ and $E$, $X$ and $W$ are one multiple of their endemic values.",
              identity(along(printed_H, rates).subs(ray).subs(with_r0), 0, "$H'$ vanishes at every such state."),
              argued("Nowhere else, since AM–GM is an equality only when all the terms of a bracket are 1.")))
claim("theorem-4.2", "confirmed",
      "If $R_0 > 1$, the endemic state is globally asymptotically stable. "
      r"(The theorem's second sentence, on $R_0 \le 1$, has a claim of its own.)", H_falls,
      identity(rates[S].subs(ray).subs(with_r0), (N*(1 - 1/r0)*(1 - ratio)).subs(with_r0),
               "Where $H' = 0$, $S'$ vanishes only if the common ratio is 1."),
      argued("LaSalle's principle finishes the proof for every start with some infection. We supply one routine "
             "step: "
             "$I$, $A$ and $R$ follow $E$ by their linear equations."))

# %% [markdown]
r"""
**Try it.** Multiply $E$, $X$ and $W$ by 2 in place of 1. $H'$ is still zero, but $S'$ is not, so a solution cannot stay there.
"""

# %% tags=["try-it"]
my_state = {S: at_rest[S]} | {each: 1 * at_rest[each] for each in (E, I, A, R, W)}
my_rates = sp.Matrix([along(printed_H, rates).subs(r0, R0), rates[S]])
table(["$H'$", "$S'$"], [my_rates.subs(my_state).subs(values)], digits=3)

# %% [markdown]
r"""
## The four tests (§5, Figures 2 and 3)

The paper gives the parameters but no starting state or time span. We use the start in the table of symbols for all four.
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


pair("2", "Below the threshold everything but $S$ dies away, at a pace set by the market.")
claim("figure-2", "redrawn",
      "For $N = 1$ and $N = 10$ the solution tends to the disease-free state. The start and time span are ours.",
      holds(arrive("2", disease_free), "By day 40 both runs are within 0.01 of it."))

# %% [markdown]
r"""
Above the threshold the states span three orders of magnitude, so the axis is logarithmic.
"""

# %% jupyter={"source_hidden": true}
# Draw Figure 3, and its claim
pair("3", "Above the threshold all six states persist.", yscale="log", ylim=(0.5, None))
claim("figure-3", "redrawn",
      "For $N = 100$ and $N = 1000$ the solution tends to the endemic state. The start and time span are ours.",
      holds(arrive("3", at_rest), "By day 40 both runs are within 0.01 of it."),
      rounds_to([runs[name][S][-1] for name in ("figure_3_left", "figure_3_right")], "22.86, 22.86",
                "$S$ settles at {} in the first and at {} in the second."))

# %% [markdown]
r"""
Four runs are few. Here are a thousand at $N = 100$, from starts spread over six orders of magnitude. They illustrate Theorem 4.2 and prove nothing.
"""

# %%
random = np.random.default_rng(2)
starts = {state: 10**random.uniform(-3, 3, 1000) for state in model.states}
many = sweep(model, np.linspace(0, 40, 161), initial=starts, progress=False)

# %% jupyter={"source_hidden": true}
# Draw their distance from the stable state
stable = at_rest if R0.subs(values) > 1 else disease_free
figure, ax = plots.panels()
distance = plots.convergence(ax, many, {state: (sp.S.One * value).subs(values) for state, value in stable.items()})
plots.publish(figure, "**A thousand starts.** The band holds all the orbits, and 25 are drawn. "
                      r"The slow final approach is the market's, at about $\varepsilon = 0.3$ a day.",
              "Distance to the endemic state falls exponentially for all starts, on a log axis.")
_ = holds(distance[:, -1].max() < 1e-3, "By day 40 every orbit is within a thousandth of the stable state.")

# %% [markdown]
r"""
And here is the long-run outcome over arrivals $N$ and market contact $\beta_w$, with eq. 5 laid over it.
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
plots.publish(figure, "**The threshold is sharp.** Each cell is one long simulation. The curve is eq. 5. Closing the "
                      "market raises the critical inflow only from 22.9 to 36.6 people a day.",
              "Map of long-run cases over N and beta w. Cases persist exactly to the right of the curve R0 = 1.")
_ = holds((ill[threshold < 0.98] < 1e-3).all() and (ill[threshold > 1.02] > 0.02).all(),
          "Cases persist where $R_0 > 1.02$, and die out where $R_0 < 0.98$.")
_ = rounds_to([(N/R0).subs(values), (N/R1).subs(values)], "22.9, 36.6",
              "The critical inflow is {} with the market, and {} without.")

# %% [markdown]
r"""
**Try it.** Run a fifth test of your own, just above the threshold: $N = 25$. It looks at first as if the disease were dying out. Lengthen the run from 10 days to 100 to see it level off.
"""

# %% tags=["try-it"]
trial = simulate(model, np.linspace(0, 10, 1001), parameters={N: 10})
sketch(trial, [E, I, A, W], log=True)

# %% [markdown]
r"""
## Exercises

Replace the `...` by your answer and run the cell.
"""

# %% jupyter={"source_hidden": true} tags=["key"]
# The exercises' key (it gives the answers away)
exercise_1 = Exercise(
    (1 - R0.subs(theta, 0)/R0).subs(values),
    "Which parameter, set to 0, makes them harmless? Compare $R_0$ with and without.",
    [(values[sigma], "That is their share of the cases. Each of them is less infectious."),
     ((R0.subs(theta, 0)/R0).subs(values), "That is the share of the people who have symptoms.")])

key_cubic = sp.Poly(cubic, lam).as_expr()
key_limit = sp.limit(key_cubic / epsilon, epsilon, sp.oo)
exercise_2 = Exercise(
    key_limit, r"Divide the cubic by $\varepsilon$ before you take the limit. The result is monic in $\lambda$.",
    [(key_limit.subs(r0, r1), "A fast market is not a closed one: its route still counts.")],
    where=written_out | {r0: R0, r1: R1})

exercise_3 = Exercise(
    np.roots([1, 1, 1, 1, 1]).real.max(), "Use `np.roots`, and take the largest real part.",
    [(np.roots([1, 1, 1, 1, 1]).real.min(), "That is the other pair. Stability is decided by the rightmost."),
     (0, "There is no positive *real* root. Look at the complex ones.")])

key_edge = along(W - z*X, rates).subs(W, z*X).subs({E: 0, A: 0})
exercise_4 = Exercise(
    sp.solve(key_edge / I, z)[0], "Follow the gap $W - zX$ on the edge $W = zX$. Which value of $E$ is the worst?",
    [(1, "That is the paper's own set, which leaks."),
     (epsilon / (epsilon + gamma + c), "Check a sign: as $X$ falls, the edge comes down to meet $W$.")],
    where=written_out)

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

Setting $\theta = 0$ removes them. They are three quarters of the cases but give 3/7 of $R_0$.

```python
answer = (1 - R0.subs(theta, 0)/R0).subs(values)
```

</details>
"""

# %% [markdown]
r"""
**2. A fast market.** As $\varepsilon \to \infty$, $W$ equals $X$ at once, and one root of the cubic of Theorem 3.1 runs off to $-\infty$. Find the monic quadratic that holds the other two, in terms of $k_1$, $k_2$ and $R_0$. Is the threshold the same?
"""

# %% tags=["answer"]
answer = ...  # a formula in lam
exercise_2.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Divide by $\varepsilon$ and take the limit. That leaves $(\lambda + k_1)(\lambda + k_2) - k_1k_2R_0$, the polynomial of an SEIR model with the same threshold.

```python
my_cubic = lam**3 + A1*lam**2 + A2*lam + A3
answer = sp.limit(my_cubic / epsilon, epsilon, sp.oo)
```

</details>
"""

# %% [markdown]
r"""
**3. Find the flaw.** "All four coefficients $B_i$ are positive, so by Descartes' rule of signs the quartic has no positive root. Hence the endemic state is stable, and the long calculation was not needed." Test this argument on $\lambda^4 + \lambda^3 + \lambda^2 + \lambda + 1$: what is the largest real part of a root?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_3.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Descartes' rule speaks of real roots. These are the fifth roots of unity other than 1, and two have the real part $\cos 72° = 0.309$. The third Hurwitz determinant is the one that excludes such growing oscillations.

```python
answer = np.roots([1, 1, 1, 1, 1]).real.max()
```

</details>
"""

# %% [markdown]
r"""
**4. Hard.** Repair Lemma 4.1. If the virus turns over fast enough, $\varepsilon > \gamma + c$, then a wider cone $W \le zX$ is invariant. Find the least such $z$. Why does that not help at the paper's values?
"""

# %% tags=["answer"]
answer = ...  # a formula in epsilon, gamma and c
exercise_4.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

On the edge $W = zX$ the gap grows at $\varepsilon(1 - z)X + zk_2X - z\kappa E$. This is at most 0 for all $E \ge 0$ exactly when $z(\varepsilon - k_2) \ge \varepsilon$. The paper has $\varepsilon = 0.3$ and $k_2 = 6$, so no such cone is invariant there.

```python
my_gap = along(W - z*X, rates).subs(W, z*X).subs(E, 0)
(answer,) = sp.solve(sp.cancel(my_gap / X), z)
```

</details>
"""

# %% [markdown]
r"""
## Going further

None of these small points changes a result, and a stray letter could be our copy's. Eq. 2 should also ask for $W(0) \ge 0$, as we do throughout.

### The Jacobians (§3)

Both matrices are right. One line of the first characteristic polynomial has a stray letter.
"""

# %% jupyter={"source_hidden": true}
# Claims: the Jacobians, and the characteristic polynomial
printed_force = beta*(I + theta*A) + beta_w*W
printed_J = sp.Matrix([[-c - printed_force, 0, -beta*S, -beta*theta*S, 0, -beta_w*S],
                       [printed_force, -omega - c, beta*S, beta*theta*S, 0, beta_w*S],
                       [0, (1 - sigma)*omega, -(gamma + c), 0, 0, 0],
                       [0, sigma*omega, 0, -(gamma + c), 0, 0],
                       [0, 0, gamma, gamma, -c, 0],
                       [0, 0, epsilon, epsilon*theta, 0, -epsilon]])
display(claim("section-3", "confirmed", "The Jacobians at the disease-free and endemic states are as printed.",
              identity(printed_J, model.jacobian(),
                       "The second holds at any state, and the first is its value without infection.")))
m = sp.Symbol("m")
printed_P3 = (lam + k1)*(lam + k2)*(lam + epsilon) - k1*(gamma + m)*r1*lam - epsilon*k1*k2*r0
derived_P3 = sp.Poly(cubic, lam).as_expr()
claim("section-3.1", "corrected",
      "The proof of Theorem 3.1 gives the characteristic polynomial at the disease-free state.",
      mismatch(printed_P3.subs(written_out), derived_P3.subs(written_out),
               "It holds a symbol $m$ that the model lacks."),
      identity((printed_P3 - derived_P3).subs(written_out), (omega + c)*(c - m)*r1*lam,
               "With $c$ for $m$ it is right."),
      printed=r"$(\omega + c)(\gamma + m)$",
      right=r"In the characteristic polynomial at the disease-free state, the factor is $(\omega + c)(\gamma + c)$.",
      consequence="None: the next line has it right.")

# %% [markdown]
r"""
### Three overstatements in Theorem 4.2

A Lyapunov function that grows without bound at the edge of the orthant keeps solutions away from that edge. The paper says that $H$ does so. But $H$ sees $I$ and $A$ only through $X$, and does not see $R$ at all.
"""

# %% jupyter={"source_hidden": true}
# Claim: H at the boundary
on_face = {**endemic, I: 0, A: Ws/theta}
claim("theorem-4.2-boundary", "corrected",
      "The Lyapunov function of Theorem 4.2 tends to infinity at the boundary of the positive orthant.",
      breaks(sp.simplify(printed_H.subs(on_face, simultaneous=True)) == 0,
             r"It takes its least value at a state with $I = 0$ and $\theta A = X^*$."),
      identity([sp.diff(printed_H, R), sp.diff(printed_H, A)], [0, theta*sp.diff(printed_H, I)],
               "It depends on $I$ and $A$ only through $X$, and not on $R$."),
      argued("A Volterra term tends to infinity as its argument tends to zero."),
      printed="Infinite on the whole boundary",
      right=r"The Lyapunov function of Theorem 4.2 tends to infinity as $S$, $E$, $W$ or $I + \theta A$ tends to "
      r"zero. It stays finite at $I = 0$ if $A > 0$.",
      consequence="None: those four are all that the proof needs.")

# %% [markdown]
r"""
The proof's last display then says more than eq. 9, which is right, and more than it needs.
"""

# %% jupyter={"source_hidden": true}
# Claim: the last display
doubled = {state: value.subs(ratio, 2) for state, value in ray.items()}
claim("theorem-4.2-last-display", "corrected",
      "The slope of the Lyapunov function of Theorem 4.2 vanishes only at the endemic state.",
      breaks(sp.cancel(along(printed_H, rates).subs(doubled).subs(r0, R0).subs(values)) == 0,
             "It vanishes wherever eq. 9 holds, such as with $E$, $X$ and $W$ all doubled."),
      holds(rates[S].subs(doubled).subs(r0, R0).subs(values).expand() != 0, "That state does not keep $S$ at $S^*$."),
      printed="The slope is zero if and only if the state is the endemic one",
      right="The endemic state is the largest *invariant* part of the set on which the Lyapunov function's slope "
      "vanishes.",
      consequence="None: the paper argues by invariance.")

# %% [markdown]
r"""
And the theorem's second sentence takes in one value too many.
"""

# %% jupyter={"source_hidden": true}
# Claim: the second part of Theorem 4.2
claim("theorem-4.2-second-part", "corrected", r"If $R_0 \le 1$, the endemic state is unstable.",
      breaks(all(endemic[state].subs(r0, 1) == disease_free[state] for state in model.states),
             "At $R_0 = 1$ it is the disease-free state, which Theorem 4.1 shows to be stable."),
      positive([-B4, -endemic[E]], "Below the threshold, $B_4$ and $E^*$ are negative.", {r0: 1/(1 + v)}),
      argued("A quartic that is negative at 0 has a positive root."),
      printed=r"$R_0 \le 1$", right="If $R_0 < 1$, the endemic state is unstable and has a negative number of cases.",
      consequence="None.")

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
