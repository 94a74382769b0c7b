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
# Wiraya et al. 2023: a route left out of R₀

A. Wiraya, Y. A. Adi, L. Fitriana, Triyanto and A. Putri (2023). *Global stability of disease-free equilibria in Covid-19 spread through living and inanimate objects mathematical model.* BAREKENG 17(4), 1873–1884.

**What we found**

- The paper's disease-free state $E_0 = (0, 8.065, 0)$ is right, and its simulations do converge to it.
- Its $R_0 = 0.559$ counts infection from people and leaves out infection from surfaces. With both, $R_0 = 0.638$.
- So Theorem 5 is false as printed: with less cleaning the printed $R_0$ stays at 0.559 and the disease persists.
- Theorem 6 is true, but its proof needs $S \le c/e$, which none of the paper's four starts meets.
- We prove more than Theorem 6 asks: $E_0$ is globally stable whenever the corrected $R_0$ is below 1.

**Learning goals.** After this notebook you can put a reservoir into a next-generation matrix, tell an implication from its converse in a stability proof, and test whether an inequality used in a Lyapunov argument holds where it is used.

Each boxed *claim* compares a printed statement with our derivation, and its cell raises an error if the evidence fails. [Start here](guides/start_here.ipynb) explains the methods and the verdicts. We read a text copy of the paper without its pictures, so we claim no visual match with any figure.
"""

# %%
import numpy as np
import sympy as sp

from epi_helpers import load_model, plots, simulate, sweep
from epi_helpers.checks import argued, breaks, holds, identity, inward, mismatch, positive, rounds_to
from epi_helpers.claims import Claims
from epi_helpers.diagram import flow_diagram, net_rates
from epi_helpers.display import number, show, show_rates, symbols_table, table
from epi_helpers.explorer import Panel
from epi_helpers.stability import along, decomposes

model, claim = load_model("wiraya2023"), Claims("wiraya2023")

# %% [markdown]
r"""
## The model (§3.1, eqs. 1–3, Figure 1)

Infected people $I$ shed virus $V$ onto surfaces. Susceptible people $S$ catch it from both, and recovery gives no immunity. Cleaning cancels a part $q$ of the infection rate $p$ from surfaces, and the paper assumes $p > q$. The infected die at the rate $h$ alone, which at the paper's values is 31 times *lower* than the rate $e$ of the healthy. That is why cases can pile up to many times the disease-free population.
"""

# %%
V, S, I = model.states
a, b, c, p, q, e, f, g, h = model.parameters
rates, values = model.equations, model.values
show_rates(rates)

# %%
symbols_table(model)

# %%
plots.publish(
    flow_diagram(model),
    "**Figure 1.** The flows, read off the equations. Labels are rates per head. "
    "The dashed arrow is shedding, and the dotted one shows surfaces driving infection.",
    "Flow diagram. S becomes I by infection and I returns to S. I sheds virus into V, which infects S.",
)
claim("figure-1", "redrawn", "The compartment diagram.",
      holds(net_rates(model) == {x: sp.expand(rate) for x, rate in rates.items()},
            "The arrows add up to eqs. 1–3."))

# %% [markdown]
r"""
## Positivity and bounds (§3.2)

A solution can turn negative only by crossing a face where one state is zero. So look at each rate on its own face.
"""

# %%
show({rf"{x}'\,\big|_{{{x}=0}}": sp.factor(rate.subs(x, 0)) for x, rate in rates.items()})

# %% [markdown]
r"""
None is negative, because $p > q$. To let the machine use such an inequality we write it as a substitution, $p = q + d$ with $d > 0$, and ask that every coefficient be positive. The same trick bounds the population: with $k = \min(e, h)$, write $e = k + x$ and $h = k + y$.
"""

# %%
d, k, x, y = sp.symbols("d k x y")
assumed = {p: q + d}
claim("theorem-1", "confirmed", "Solutions that start non-negative stay so.",
      inward(rates, "No rate is negative on its own face.", assumed),
      argued("So no state can be the first to cross zero. "
             "The printed proof takes the other states' signs for granted, and this closes that circle."))

# %%
claim("theorem-2", "confirmed", "Solutions are bounded.",
      identity(rates[S] + rates[I], c - e*S - h*I, "(S + I)′ = c − eS − hI."),
      positive(c - k*(S + I) - (rates[S] + rates[I]), "That is at most c − k(S + I).", {e: k + x, h: k + y}),
      argued("So S + I never exceeds the larger of c/k and its starting value, "
             "and V is then bounded by its own linear equation."))

# %% [markdown]
r"""
## The disease-free equilibrium (§3.3)

Set $V = I = 0$. Two equations hold at once, and the third fixes $S$.
"""

# %%
(S0,) = sp.solve(rates[S].subs({V: 0, I: 0}), S)
E0 = {V: 0, S: S0, I: 0}
claim("theorem-3", "confirmed", "The disease-free equilibrium is (0, c/e, 0).",
      identity([S0, model.rhs.subs(E0)], [c/e, 0, 0, 0], "All three rates vanish there."),
      rounds_to(S0.subs(values), "8.065", "At the values of §3.7, c/e = {}."))

# %% [markdown]
r"""
## The reproduction number (§3.4)

Two states carry the infection, $V$ and $I$. New infections enter only $I$. Shedding moves the infection from people to surfaces without making a new case, so it is a transfer. (We write $\mathbf{F}$ and $\mathbf{V}$ in bold, since $V$ is taken.)
"""

# %%
infected = sp.Matrix([V, I])
new_infections = sp.Matrix([0, (p - q)*S*V + g*S*I])
transfers = (new_infections - sp.Matrix([rates[V], rates[I]])).expand()
F = new_infections.jacobian(infected).subs(E0)
T = transfers.jacobian(infected).subs(E0)
show({r"\mathbf{F}": F, r"\mathbf{V}": T})

# %%
K = (F * T.inv()).applyfunc(sp.factor)
show({r"\mathbf{F}\mathbf{V}^{-1}": K})

# %% [markdown]
r"""
The first row is zero, so the only non-zero eigenvalue is the lower right entry. It is a sum over two routes. A case lasts $1/(f+h)$ days. Each day it infects $gS_0$ people directly, and sheds $a$ virions that last $1/b$ days and infect $(p-q)S_0$ people a day each.
"""

# %%
R0 = K[1, 1]
by_people, by_surfaces = R0.subs(a, 0), sp.factor(R0.subs(g, 0))
table(["Route", "Formula", "At the paper's values"],
      [(name, part, part.subs(values))
       for name, part in [("people", by_people), ("surfaces", by_surfaces), ("both", R0)]])

# %% [markdown]
r"""
The paper linearises the equation of $I$ with respect to $I$ alone, as if $V$ were held at zero. That gives the first route only. Different splits into $\mathbf{F}$ and $\mathbf{V}$ can give different values of $R_0$, but they all cross 1 together. This one does not, as Theorem 5 will show.
"""

# %%
printed_R0 = g*c / (e*(f + h))
claim("theorem-4", "corrected", "R₀ = gc/(e(f + h)).",
      mismatch(printed_R0, R0, "It is not the spectral radius of the next-generation matrix."),
      identity([printed_R0, R0], [by_people, by_people + by_surfaces],
               "It equals the route through people alone."),
      rounds_to([printed_R0.subs(values), R0.subs(values)], "0.55898, 0.63805",
                "Printed and derived, at the values of §3.7: {}."),
      printed=r"$R_0 = \frac{gc}{e(f+h)}$ (eq. 11)", right=r"$R_0 = \frac{c\,(bg + a(p-q))}{be(f+h)}$",
      consequence="The printed R₀ does not depend on shedding, "
                  "decay or cleaning, which are the paper's subject.")

# %% [markdown]
r"""
## The endemic equilibrium (eq. 10)

The equation of $V$ gives $V = aI/b$, and the sum of the other two gives $S = (c - hI)/e$. What is left is a quadratic in $I$ with one root at zero.
"""

# %%
on_line = sp.solve([rates[V], rates[S] + rates[I]], [V, S])
quadratic = sp.Poly(rates[I].subs(on_line), I)
A, B = -quadratic.nth(2), quadratic.nth(1)
show({"0": "I\\,(AI - B)", "A": sp.factor(A), "B": sp.factor(B + f + h) - (f + h)})

# %%
endemic = {V: a*c/(b*h) * (1 - 1/R0), S: S0/R0, I: c/h * (1 - 1/R0)}
printed_A, printed_B = ((p - q)*a*h + b*g*h) / (b*e), (b*e*f + b*e*h + (p - q)*a*c + b*g*c) / (b*e)
claim("eq-10", "corrected", "The second root is I = B/A, with B a sum of positive terms.",
      mismatch(printed_B, B, "The printed B is not the coefficient."),
      identity([printed_A, printed_B - 2*(f + h), (f + h)*(R0 - 1)], [A, B, B],
               "A is right. B has the wrong sign on be(f + h), and equals (f + h)(R₀ − 1)."),
      identity(model.rhs.subs(endemic), 0, "S = c/(eR₀), I = (c/h)(1 − 1/R₀) and V = aI/b solve the model."),
      printed=r"$B = \frac{be(f+h) + (p-q)ac + bgc}{be}$", right=r"$B = (f+h)(R_0 - 1)$",
      consequence="The endemic state is positive exactly when R₀ > 1. The paper does not use this root.")

# %% [markdown]
r"""
## Local stability (§3.5, Theorem 5)

The Jacobian at $E_0$ has a column with one entry, so $-e$ is an eigenvalue and a quadratic holds the other two.
"""

# %%
lam = sp.Symbol("lambda")
J = model.jacobian().subs(E0)
_, a1, a2 = sp.Poly(sp.cancel(J.charpoly(lam).as_expr() / (lam + e)), lam).all_coeffs()
show({"J": J.applyfunc(sp.factor_terms),
      r"\det(\lambda - J)": r"(\lambda + e)(\lambda^2 + a_1 \lambda + a_2)", "a_1": sp.expand(a1)})

# %%
printed_J = sp.Matrix([[-b, 0, a], [-(p - q)*c/e, -e, f - g*c/e], [(p - q)*c/e, 0, g*c/e - f - h]])
eigenvalues = sorted(float(root) for root in J.subs(values).eigenvals())
claim("section-3.5", "confirmed",
      "The Jacobian, its characteristic polynomial, and conditions 12 and 13 for stability.",
      identity([J, a1, a2], [printed_J, b + f + h - g*c/e, b*(f + h) - c*(a*(p - q) + b*g)/e],
               "All are as printed."),
      identity([a1, a2], [b + (f + h)*(1 - by_people), b*(f + h)*(1 - R0)],
               "a₂ = b(f + h)(1 − R₀) with the derived R₀, and R₀ < 1 makes a₁ positive too."),
      rounds_to(eigenvalues, "-0.62000, -0.45968, -0.04016", "The eigenvalues at the values of §3.7 are {}."))

# %% [markdown]
r"""
So the paper's condition 13 is exactly $R_0 < 1$ for the derived $R_0$. The proof then shows that condition 13 implies *printed* $R_0 < 1$, and concludes as if it had shown the converse. The converse fails. Halve the cleaning rate, roughly, to $q = 0.05$: the printed $R_0$ does not notice.
"""

# %%
dirty = model.scenario("less_cleaning")
growth = max(float(root) for root in J.subs(dirty.values).eigenvals())
(critical_q,) = sp.solve(R0 - 1, q)
claim("theorem-5", "refuted", "E₀ is locally asymptotically stable if gc/(e(f + h)) < 1.",
      breaks(printed_R0.subs(dirty.values) < 1 and a2.subs(dirty.values) < 0,
             "At q = 0.05 the printed R₀ is below 1, yet a₂ < 0 in exact arithmetic, so E₀ is a saddle."),
      rounds_to([printed_R0.subs(dirty.values), R0.subs(dirty.values), growth], "0.55898, 1.34962, 0.033436",
                "Printed R₀, derived R₀ and the unstable eigenvalue: {}."),
      rounds_to(critical_q.subs(values), "0.07211", "Every q below {} gives a counterexample."),
      printed="Stable if the printed $R_0 < 1$",
      right="Stable if the derived $R_0 < 1$, unstable if it exceeds 1",
      consequence="A reader who relied on the printed R₀ could relax cleaning "
                  "and expect the disease to vanish when it would persist.")

# %%
run = simulate(dirty, np.linspace(0, 1200, 601), initial={"V": 0, "S": S0.subs(values), "I": 0.01})
rest = [endemic[state].subs(dirty.values) for state in model.states]
rounds_to(rest, "129.525, 5.9754, 64.763", "the endemic state")
assert np.allclose(run.states[:, -1], np.array(rest, float), rtol=1e-2)

figure, (left, right) = plots.panels(2)
plots.states(left, run, title="q = 0.05")
cleaning = np.linspace(0, 0.1, 101)
curves = {name: [r.subs({**values, q: each}) for each in cleaning]
          for name, r in [("derived", R0), ("printed", printed_R0)]}
plots.lines(right, cleaning, curves, level=1, xlabel="cleaning $q$ (1/virion/day)", ylabel="$R_0$")
plots.publish(figure,
              "**A counterexample to Theorem 5.** Left: a hundredth of a case grows to an endemic state with "
              "65 cases, while the printed $R_0$ is 0.56. Right: the two formulas agree only at $q = p$.",
              "Left: I and V rise from near zero to 65 and 130. "
              "Right: the derived R0 falls through 1 as q grows; the printed R0 is flat at 0.56.")

# %% [markdown]
r"""
## Global stability (§3.6, Theorem 6)

Theorem 6 has two conditions. Its three alternatives 2.i–iii are one inequality, solved for $a$, $f$ and $g$ in turn. With $S_0 = c/e$ the conditions say that these two margins are positive:

$$
m_1 = b - (p-q)S_0, \qquad m_2 = f + h - a - gS_0 .
$$
"""

# %%
m1, m2 = b - (p - q)*S0, f + h - a - g*S0
bounds = [sp.solve(m2, unknown)[0] for unknown in (a, f, g)]
claim("section-3.7", "confirmed", "The values of the simulations meet the conditions of Theorem 6.",
      identity(bounds, [f + h - g*c/e, a + g*c/e - h, (f + h - a)*e/c],
               "Conditions 2.i, 2.ii and 2.iii are all m₂ > 0."),
      holds(m1.subs(values) > 0 and m2.subs(values) > 0, "Both margins are positive."),
      rounds_to([sp.solve(m1, q)[0].subs(values), bounds[0].subs(values)], "0.0938, 0.44984",
                "The lower bound on q and the upper bound on a are {}."))

# %% [markdown]
r"""
### Where the printed proof stops

The paper takes $L = V + I$ and bounds $L'$ by $-m_2 I - m_1 V$. Here is what that bound drops.
"""

# %%
L = V + I
dropped = sp.factor(along(L, rates) + m2*I + m1*V)
starts = {name: model.scenario(name) for name in "ABCD"}
slopes = {name: along(L, rates).subs({**values, **start.start()}) for name, start in starts.items()}
display(show({"L' + m_2 I + m_1 V": dropped}))
table(["Start", "$S(0)$", "$L'(0)$"],
      [(name, start.start()[S], slopes[name]) for name, start in starts.items()], digits=4)

# %% [markdown]
r"""
The bound holds only where $S \le c/e = 8.065$. All four of the paper's starts lie above that, and $L$ rises from B and C. Nor can we wait for $S$ to drop below $c/e$: on that plane $S' = (f - gS_0)I - (p-q)S_0 V$, and recoveries push $S$ back up through it.

### A Lyapunov function for the paper's values

We need a function that also pays for an excess of susceptibles. Measure the excess population by $u = S - S_0 + I$, and add a quadratic form in $u$ and $V$ to the linear function that $R_0$ suggests:

$$
W = I + \frac{(p-q)S_0}{b}\,V + \frac{C}{2}u^2 + D\,uV + \frac{G}{2}V^2 .
$$

The constants are chosen to cancel the three cross terms $(S - S_0)V$, $(S - S_0)I$ and $IV$ in $W'$.
"""

# %%
u = S - S0 + I
D = (p - q) / (e + b)
C, G = (g + D*a) / (e + h), D*(h + b) / a
W = I + (p - q)*S0*V/b + C*u**2/2 + D*u*V + G*V**2/2

enough_contact = {p: q + d, g: a*e*d / (h*(e + b)) + x}  # gh(e + b) > ae(p − q)
W_falls = decomposes(along(W, rates), "W′ = (f + h)(R₀ − 1)I − Ce(S − S₀)² − (Ch − Da)I² − GbV², "
                                      "with non-negative weights if gh(e + b) ≥ ae(p − q).",
                     squares=[(C*e, S - S0), (C*h - D*a, I), (G*b, V)], remainder=(f + h)*(R0 - 1)*I,
                     given=enough_contact)
W_definite = positive([C, C*G - D**2], "The quadratic form in W is then positive definite.", enough_contact)
covered = holds((g*h*(e + b) - a*e*(p - q)).subs(values) > 0, "The values of §3.7 meet that condition.")

# %% [markdown]
r"""
The cell has checked that, if $gh(e+b) \ge ae(p-q)$, as at the paper's values,

$$
W' = (f+h)(R_0-1)I - Ce(S-S_0)^2 - (Ch - Da)I^2 - GbV^2
$$

with no negative weight, and that $W$ is positive except at $E_0$ and grows without bound. For $R_0 < 1$, $W' = 0$ forces $I = V = 0$ and $S = S_0$. The largest invariant set on which $W' = 0$ is therefore $E_0$ itself, and by LaSalle's principle $E_0$ is globally asymptotically stable.
"""

# %%
run = simulate(starts["C"], np.linspace(0, 6, 301))
assert run[L].max() > 1.2 * run[L][0] and (np.diff(run[W]) < 0).all()

figure, (left, right) = plots.panels(2)
plots.lines(left, run.times, {"L": run[L]}, ylabel="$L = V + I$", title="printed")
plots.lines(right, run.times, {"W": run[W]}, ylabel="$W$", title="mended")
plots.publish(figure,
              "**Two candidates along the paper's orbit C.** "
              "The printed $L$ rises at first, so it is not a Lyapunov function there. $W$ only falls.",
              "Left: L rises from 50 to a peak within two days, then falls. Right: W falls throughout.")

# %% [markdown]
r"""
### A proof for all values

$W$ needs an extra condition. A different tool needs none. The *fluctuation lemma* says that a bounded differentiable function $I(t)$ has times $t_n \to \infty$ at which $I \to \bar I = \limsup I$ and $I' \to 0$. (Take its high local maxima or, if it ends up monotone, times at which it is nearly flat.) Suppose that $R_0 \le 1$.

1. From $V' = aI - bV$ we get $\limsup V \le a\bar I/b$.
2. From $u' = -eu + (e-h)I$ we get $\limsup u \le \max(e-h, 0)\,\bar I/e$.
3. Since $S = S_0 + u - I$, along $t_n$ we have $\limsup S \le S_0 - m\bar I$, where $m = \min(h/e, 1)$. When infection is at its height, susceptibles are short.
4. Put these bounds into $I' = S\,(gI + (p-q)V) - (f+h)I$ and let $n \to \infty$:

$$
0 \le (f+h)\,\bar I \left(R_0 - 1 - \frac{m R_0}{S_0}\bar I\right).
$$

So $\bar I = 0$. Then $V \to 0$ and $u \to 0$ by their linear equations, and every solution tends to $E_0$. For $R_0 < 1$ we saw in §3.5 that $E_0$ is also locally stable. It remains to check the algebra, and that the theorem's two conditions imply $R_0 < 1$.
"""

# %%
top, m = sp.symbols("Ibar m")
worst_case = rates[I].subs({S: S0 - m*top, V: a*top/b, I: top})
margins = {p: q + d, b: d*S0 + x, f: a + g*S0 + y - h}  # m1 = x > 0 and m2 = y > 0
claim("theorem-6", "repaired", "E₀ is globally asymptotically stable if q > p − be/c and a < f + h − gc/e.",
      breaks(slopes["B"] > 0 and slopes["C"] > 0,
             "The printed L increases at the paper's own starts B and C."),
      rounds_to([slopes["B"], slopes["C"]], "2.97, 42.66", "Its slopes there are {}."),
      positive(1 - R0, "The two conditions imply that the derived R₀ is below 1.", margins),
      identity([(e - h)/e - 1, along(u, rates), worst_case],
               [-h/e, -e*u + (e - h)*I, (f + h)*top*(R0 - 1 - m*R0*top/S0)],
               "The equations of steps 2–4 hold; step 4 needs only m > 0."),
      argued("The fluctuation lemma and the comparisons of "
             "steps 1–3 then give global stability for every R₀ < 1."),
      W_falls, W_definite, covered,
      printed="$L' < 0$ for $L = V + I$ at every state with infection",
      right="That bound needs $S \\le c/e$; the theorem follows from $R_0 < 1$",
      consequence="The conclusion of the paper stands, and its conditions are stricter than they need be.")

# %% [markdown]
r"""
## The simulations (§3.7, Figures 2 and 3)

The paper gives the four starts and all the values. The time span is ours.
"""

# %%
times = np.union1d(np.linspace(0, 10, 501), np.linspace(10, 400, 781))
runs = {name: simulate(start, times) for name, start in starts.items()}

figure, axes = plots.panels(3)
for ax, letter, state in zip(axes, "abc", model.states, strict=True):
    plots.compare(ax, runs, state, title=f"({letter})", xlim=(-1, 120 if state == V else 40))
plots.publish(figure, "**Figure 2.** Each state against time, from starts A–D. "
                      "Most cases clear within weeks. The lingering virus then keeps up a thin tail of them, "
                      "and both decay at the slowest eigenvalue, −0.04 a day.",
              "Three panels of four curves. V and I decay to zero and S settles at 8.065 from every start.")

# %%
figure, axes = plots.panels(4, height=3.2)
for ax, letter, names in zip(axes, "abcd", ["VS", "VI", "SI", "VSI"], strict=True):
    plots.portrait(ax, runs, names, {"V": 0, "S": S0.subs(values), "I": 0}, title=f"({letter})")
plots.publish(figure, "**Figure 3.** The same orbits in three planes and in space. "
                      "Each falls quickly onto one slow line, and creeps along it to $E_0$ (the star).",
              "Four phase portraits. "
              "Orbits from A, B, C and D join a common line and end at the disease-free state.")

# %%
ends = np.array([run.states[:, -1] for run in runs.values()])
arrived = holds(np.allclose(ends, [0, float(S0.subs(values)), 0], atol=1e-4),
                "By day 400 all four orbits are within 0.0001 of E₀.")
on_day_10 = runs["C"].states[:, np.searchsorted(times, 10)]
display(claim("figure-2", "redrawn",
              "V and I tend to 0 and S to 8.065 from starts A–D. The time span is ours.", arrived,
              rounds_to(on_day_10, "38.0738, 10.8158, 15.0994", "From C, (V, S, I) on day 10 is ({}).")))
claim("figure-3", "redrawn", "The orbits from A–D end at E₀ in each plane and in space.", arrived,
      rounds_to([run[I].max() for run in runs.values()], "20.0, 6.5, 37.3, 50.0",
                "The highest I on each orbit is {}."))

# %% [markdown]
r"""
## How robust is the conclusion?

Four orbits are few. Here are a thousand, from starts spread over five orders of magnitude in each state. This is evidence, not proof, but it would expose a slip in the proofs above.
"""

# %%
random = np.random.default_rng(1)
many = sweep(model, np.linspace(0, 600, 161),
             initial={x: 10**random.uniform(-2, 3, 1000) for x in model.states}, progress=False)
figure, ax = plots.panels()
distance = plots.convergence(ax, many, {V: 0, S: S0.subs(values), I: 0})
assert distance[:, -1].max() < 1e-6
plots.publish(figure, "**A thousand starts.** The band holds all the orbits, and 25 are drawn. "
                      "Every one comes within a millionth of $E_0$.",
              "Distance to the disease-free state falls exponentially for all starts, on a log axis.")

# %% [markdown]
r"""
Now vary cleaning $q$ and contact $g$ together, solve each pair for a long time, and lay the three criteria over the outcome.
"""

# %%
grid = dict(zip((q, g), np.meshgrid(np.linspace(0, 0.1, 41), np.linspace(0, 0.2, 41)), strict=True))
cases = sweep(model, [0, 20_000], {name: axis.ravel() for name, axis in grid.items()},
              progress=False)[I][:, -1].reshape(41, 41)
derived, printed, sixth = (model.over(r, grid) for r in (R0, printed_R0, sp.Max(1 - m1/b, 1 - m2/(f + h))))
assert ((cases[derived < 0.98] < 1e-3).all() and (cases[derived > 1.02] > 1).all()
        and (derived[sixth < 1] < 1).all())
rounds_to(np.mean(derived[printed < 1] > 1), "0.67", "the share of the printed safe region that is endemic")

figure, ax = plots.panels(height=3.9)
plots.outcome_map(ax, grid[q], grid[g], cases, "cases in the long run",
                  {"derived $R_0 = 1$": derived, "printed $R_0 = 1$": printed, "edge of Theorem 6": sixth},
                  xlabel="cleaning $q$ (1/virion/day)", ylabel="contact $g$ (1/person/day)")
plots.publish(
    figure,
    "**The gap.** The disease dies out below the solid line and nowhere else. "
    "Theorem 5 promises that everywhere below the dashed line, and is wrong on two thirds of that part of "
    "this map. Theorem 6 is right, but covers only the strip at the lower right.",
    "Map of long-run cases over q and g. The solid diagonal R0 = 1 bounds the endemic region. "
    "A horizontal dashed line cuts through it, and a narrow strip lies inside the disease-free region.")

# %% [markdown]
r"""
## Explore

Lower $q$ until the disease persists, then try to stop it again by shedding less or recovering faster.
"""

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## Small misprints

None of these changes a result, and those in eqs. 5 and 6 could be faults of our copy. An exponential lower bound has the right exponent when that exponent's slope is the rate per head that remains after the gains are dropped.
"""

# %%
claim("eq-5", "corrected", "The exponential lower bounds on S and I in eqs. 5 and 6.",
      mismatch([-(p*V + g*I) + e, g*I - f - h], [-(p*V + g*I + e), g*S - f - h],
               "The printed exponents have other slopes, even with p for the undefined d."),
      identity([rates[S] - (c + q*S*V + f*I), rates[I] - (p - q)*S*V], [-(p*V + g*I + e)*S, (g*S - f - h)*I],
               "These rates per head remain."),
      printed="An undefined $d$, and $+et$, in eq. 5; $I' \\ge I(0)e^{\\cdots}$ with $gI$ in eq. 6",
      right="$p$ (or $p - q$), and $-et$; $I \\ge I(0)e^{\\cdots}$ with $gS$",
      consequence="None: an exponential is positive.")
bound = sp.Max(1, a/b) * c / sp.Min(e, h)
claim("section-3.2", "corrected", "Every state is at most M = max(M₁, M₂) for each t > 0.",
      breaks(simulate(model, [0, 0.5], initial={V: 0, S: 1000, I: 0})[S][-1] > bound.subs(values),
             "From S(0) = 1000, S is still above M after half a day."),
      rounds_to(bound.subs(values), "500", "M is {}."),
      printed="$V, S, I \\le M$ for each $t > 0$", right="$M$ bounds them in the limit",
      consequence="None: Theorem 2 holds.")
_ = claim("section-3.1", "corrected", "The infected die naturally as well as of the disease.",
          breaks(not rates[I].has(e), "Eq. 3 has no natural deaths."),
          identity(-rates[I].diff(I).subs(S, 0), f + h, "The infected leave at the rate f + h."),
          printed="The text gives the infected natural deaths", right="Eq. 3 has only $hI$",
          consequence="We follow eq. 3, as the paper's analysis does.")

# %%
person, virion, day = sp.symbols("person virion day")
products, needed = [a*I, b*V, p*S*V, q*S*V, g*S*I], [virion/day] * 2 + [person/day] * 3
printed_units = {V: virion, S: person, I: person, g: person/day} | dict.fromkeys((a, b, p, q), virion/day)
our_units = printed_units | {a: virion/person/day, b: 1/day, p: 1/virion/day, q: 1/virion/day,
                             g: 1/person/day}
claim("table-2", "corrected", "The units of the parameters.",
      mismatch([term.subs(printed_units) for term in products], needed,
               "With the printed units, five terms are not rates of V or I."),
      identity([term.subs(our_units) for term in products], needed,
               "They balance with the units of our table."),
      printed="$a$, $b$, $p$, $q$ in virions per day; $g$ in people per day",
      right="As in our table of symbols", consequence="None.")
claim.errata("section-3.1", "eq-5", "section-3.2", "table-2")

# %% [markdown]
r"""
## Scorecard
"""

# %%
claim.scorecard({
    "Disease-free state": f"(0, {number(S0.subs(values), 4)}, 0)",
    "R0": f"{number(R0.subs(values))} (the printed formula gives {number(printed_R0.subs(values))})",
    "At q = 0.05": f"R0 = {number(R0.subs(dirty.values))} and the disease persists, against Theorem 5",
})

# %% [markdown]
r"""
## Exercises

**1. Routine.** At $q = 0.05$, how far must shedding $a$ fall to stop the disease?

<details><summary>Solution</summary>

$R_0$ is linear in $a$, so solve $R_0 = 1$. Shedding must fall from 0.1 to below 0.0558.

```python
(critical_a,) = sp.solve(R0 - 1, a)
rounds_to(critical_a.subs(dirty.values), "0.0558", "the threshold")
```

</details>

**2. Another split.** Count shedding as a new infection too. Find the new $R_0$, and show that it equals 1 exactly when ours does.

<details><summary>Solution</summary>

Now $\mathbf{F}$ has two non-zero rows. The new number $\rho$ is the positive root of $\rho^2 = R_\text{people}\,\rho + R_\text{surfaces}$, and $\rho = 1$ solves this exactly when the two routes add up to 1.

```python
shedding = sp.Matrix([[0, a], [0, 0]])
other = (F + shedding) * (T + shedding).inv()
identity(other.charpoly(lam).as_expr(), lam**2 - by_people*lam - by_surfaces,
         "the equation of the new number")
```

</details>

**3. Find the flaw.** "Since $(S+I)' = c - eS - hI \le c - eS$, the population falls whenever $S > c/e$. So $S \le c/e$ in the long run, and the printed proof works from then on." What is wrong? Test it at the paper's values.

<details><summary>Solution</summary>

It is $S + I$ that falls, not $S$: recoveries can hold $S$ above $c/e$ while $I$ drains. From start A, $S$ approaches $c/e$ from above and never crosses it, so the bound on $L'$ never starts to apply.

```python
assert (simulate(starts["A"], np.linspace(0, 200, 401))[S] > float(S0.subs(values))).all()
```

</details>

**4. Hard.** Prove that the endemic state is locally stable whenever $R_0 > 1$.

<details><summary>Solution</summary>

Write $R_0 = 1 + x$ by eliminating $c$. All three Hurwitz determinants of the cubic then have positive coefficients only.

```python
from epi_helpers.stability import hurwitz

above = {c: (1 + x) * sp.cancel(c/R0).subs(assumed), **assumed}
J_endemic = model.jacobian().subs(endemic).subs(above).applyfunc(sp.factor)
positive(hurwitz([sp.factor(each) for each in J_endemic.charpoly(lam).all_coeffs()]), "Routh–Hurwitz")
```

</details>
"""
