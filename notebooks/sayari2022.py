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
# Sayari 2022: Routh–Hurwitz in full, and a set that leaks

S. Sayari (2022). *A mathematical study of Wuhan novel coronavirus epidemic model.* Nonlinear Dynamics and Systems Theory 22(1), 82–96.

**What we found**

- The reproduction number is right: $\mathcal R$ = 0.044, 0.438, 4.375 and 43.75 in the four tests.
- The long Routh–Hurwitz calculations hold to the last term, and so does the Lyapunov identity for the endemic state.
- Lemma 4.1 is false: solutions leave the set $W \le I + \theta A$.
- Theorem 4.1 leans on that lemma. It is true all the same, and we prove it with another function.
- The endemic value of $R$ and one entry of $V^{-1}$ are misprinted, and Theorem 3.2 says "less" for "greater".

**Learning goals.** After this notebook you can prove a Routh–Hurwitz condition for all parameter values at once, test whether a set is invariant, and read the derivative of a Volterra function as a sum of AM–GM brackets.

Each boxed *claim* compares a printed statement with our derivation, and its cell raises an error if the evidence fails. [Start here](guides/start_here.ipynb) explains the methods and the verdicts. Our text copy of the paper lacks the pictures and the displays of $F$, $V$ and $FV^{-1}$, so we compare with none of them.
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
from epi_helpers.stability import along, decomposes, hurwitz, volterra_term

model, claim = load_model("sayari2022"), Claims("sayari2022")

# %% [markdown]
r"""
## The model (§2, eq. 1, Figure 1)

People enter the city at the rate $N$ (a rate, not a population) and leave at the rate $c$ per head. After incubation, a share $\sigma$ of cases has no symptoms and is $\theta$ times as infectious. The virus in the seafood market, $W$, is scaled so that it trails the effective number of cases $I + \theta A$ with a delay of $1/\varepsilon$.
"""

# %%
S, E, I, A, R, W = model.states
N, c, beta, beta_w, omega, gamma, epsilon, sigma, theta = model.parameters
rates, values = model.equations, model.values
show_rates(rates)

# %%
symbols_table(model)

# %%
plots.publish(
    flow_diagram(model),
    "**Figure 1.** People (solid arrows, with rates per head) and virus (dashed). "
    "The dotted arrow shows the market driving infection.",
    "Flow diagram. S becomes E, which splits into I and A. "
    "Both pass to R, and both shed virus into W, which infects S.",
)
claim("figure-1", "redrawn", "The flow diagram.",
      holds(net_rates(model) == {x: sp.expand(rate) for x, rate in rates.items()},
            "The arrows add up to eq. 1."))

# %% [markdown]
r"""
## Positivity and bounds (Proposition 2.1)

The machine proves a sign by finding only positive coefficients. A share such as $\sigma \in (0, 1)$ is therefore written $s/(1+s)$ with $s > 0$, so that $1 - \sigma$ is visibly positive.

The paper adds all six equations, and bounds the total by $N/\bar c$ with $\bar c = \min(c - \varepsilon, \varepsilon)$.
"""

# %%
s, x, y = sp.symbols("s x y")
shares = {sigma: s / (1 + s)}
people = S + E + I + A + R
total_rate = sp.collect(sp.expand(along(people + W, rates)), model.states)
show({"(S + E + I + A + R + W)'": total_rate})

# %% [markdown]
r"""
That bound needs $c > \varepsilon$, which the proposition does not ask for. If the virus turns over faster than people leave, $\bar c$ is negative and the region $\Omega$ is empty. Bounding people and virus separately needs no condition.
"""

# %%
c_bar = sp.Min(c - epsilon, epsilon)
k = sp.Symbol("k")  # stands for c̄: both c − ε and ε are at least k
claim("proposition-2.1", "corrected",
      "Solutions are non-negative and bounded, and the total is attracted below N/c̄.",
      inward(rates, "No rate is negative on its own face.", shares),
      positive(N - k*(people + W) - total_rate,
               "For c > ε and θ ≤ 1 the total grows no faster than N − c̄ · total, which gives eq. 3.",
               {epsilon: k + x, c: 2*k + x + y, theta: s/(1 + s)}),
      breaks((N / c_bar).subs({**values, epsilon: 2}) < 0, "At c = 1 and ε = 2 the bound N/c̄ is negative."),
      identity(along(people, rates), N - c*people,
               "For any ε the number of people tends to N/c, and W trails a part of it."),
      printed="$\\Omega$ attracts for all positive parameters",
      right="It does if $c > \\varepsilon$; solutions are bounded in any case",
      consequence="None for the paper's tests, where c = 1 and ε = 0.3.")

# %% [markdown]
r"""
## The disease-free state and $\mathcal R$ (§3, eqs. 4 and 5)

Without infection only $S' = N - cS$ is left. Two exit rates recur, so we name them $k_1 = \omega + c$ and $k_2 = \gamma + c$.
"""

# %%
(S0,) = sp.solve(rates[S].subs({I: 0, A: 0, W: 0}), S)
disease_free = dict.fromkeys(model.states, 0) | {S: S0}
k1, k2 = sp.symbols("k1 k2")
named = {omega + c: k1, gamma + c: k2}
written_out = {name: total for total, name in named.items()}

infected = sp.Matrix([E, I, A, W])
new_infections = sp.Matrix([beta*S*(I + theta*A) + beta_w*S*W, 0, 0, 0])
transfers = (new_infections - sp.Matrix([rates[x] for x in infected])).subs(named)
F = new_infections.jacobian(infected).subs(disease_free)
V = transfers.jacobian(infected)
show({"F": F, "V": V})

# %% [markdown]
r"""
Entry $(i, j)$ of $V^{-1}$ is the time that one unit placed in state $j$ goes on to spend in state $i$. Its first column follows a newly exposed person.
"""

# %%
V_inverse = V.inv().applyfunc(sp.factor_terms)
kappa = (1 - sigma)*omega + sigma*omega*theta  # the rate at which one exposed person makes effective cases
show({"V^{-1}": V_inverse})

# %%
printed_inverse = sp.Matrix([[1/k1, 0, 0, 0], [(1 - sigma)*omega/(k1*k2), 1/k2, 0, 0],
                             [sigma*omega/(k1*k2), 0, 1/k2, 0], [kappa/(k1*k2), 1/k1, theta/k2, 1/epsilon]])
claim("eq-4", "corrected", "The inverse of V.",
      mismatch(printed_inverse * V, sp.eye(4), "The printed matrix times V is not the identity."),
      identity(printed_inverse + (1/k2 - 1/k1) * sp.SparseMatrix(4, 4, {(3, 1): 1}), V_inverse,
               "Only the entry called E differs."),
      printed=r"$E = 1/(\omega + c)$", right=r"$E = 1/(\gamma + c)$",
      consequence="None: R uses the first column only.")

# %% [markdown]
r"""
$F$ has one non-zero row, so $FV^{-1}$ has rank one and its only non-zero eigenvalue is its trace.
"""

# %%
K = (F * V_inverse).applyfunc(sp.factor)
R0 = K.trace().subs(written_out)
R1, R2 = R0.subs(beta_w, 0), R0.subs(beta, 0)
tests = {name: model.scenario(name)
         for name in ("figure_2_left", "figure_2_right", "figure_3_left", "figure_3_right")}
display(show({r"\text{first row of } FV^{-1}": K.row(0), r"\mathcal R": R0}))
table(["$N$", "$R_1$, people", "$R_2$, market", r"$\mathcal R$"],
      [[r.subs(test.values) for r in (N, R1, R2, R0)] for test in tests.values()])

# %%
claim("eq-5", "confirmed", "The disease-free state is (N/c, 0, 0, 0, 0, 0), and R = R₁ + R₂ as printed.",
      identity([S0, model.rhs.subs(disease_free)], [N/c, sp.zeros(6, 1)], "Every rate vanishes there."),
      identity([R1, R2, R0],
               [N*rate*kappa / (c*(omega + c)*(gamma + c)) for rate in (beta, beta_w, beta + beta_w)],
               "All three formulas are as printed."),
      rounds_to([R0.subs(test.values) for test in tests.values()], "0.044, 0.438, 4.375, 43.75",
                "The four values of §5 follow: {}."))

# %% [markdown]
r"""
The market supplies three eighths of $\mathcal R$. Its turnover $\varepsilon$ does not appear: in this scaling, virus that lasts longer is also shed more slowly.

## Local stability without disease (Theorem 3.1)

Stability conditions are easiest to read in terms of $\mathcal R$ itself. So we trade $\beta$ and $\beta_w$ for $R_1$ and $\mathcal R$, which loses nothing.
"""

# %%
lam, r0, r1 = sp.symbols(r"lambda \mathcal{R} R_1")
unit = sp.cancel(beta / R1)
traded = {beta: r1*unit, beta_w: (r0 - r1)*unit}


def polynomial(J: sp.Matrix, known: sp.Expr) -> list[sp.Expr]:
    """The coefficients of J's characteristic polynomial after the known factors are divided out."""
    J = J.subs(traded).applyfunc(sp.factor).subs(named)
    rest = sp.cancel(J.charpoly(lam).as_expr() / known)
    return [sp.factor(each) for each in sp.Poly(rest, lam).all_coeffs()]


J0 = model.jacobian().subs(disease_free)
_, A1, A2, A3 = cubic = polynomial(J0, (lam + k2) * (lam + c)**2)
show({"J^0": J0.subs(named),
      "P^0": r"(\lambda + k_2)(\lambda + c)^2(\lambda^3 + A_1\lambda^2 + A_2\lambda + A_3)", "A_1": A1,
      "A_2": A2, "A_3": A3})

# %% [markdown]
r"""
A cubic has all its roots on the left exactly when $A_1$, $A_1A_2 - A_3$ and $A_3$ are positive. To say "$0 < R_1 < \mathcal R < 1$" with positive symbols, put $\mathcal R = 1/(1+x)$ and $R_1 = \mathcal R/(1+y)$.
"""

# %%
below, above = {r0: 1/(1 + x), r1: 1/((1 + x)*(1 + y))}, {r0: 1 + x, r1: (1 + x)/(1 + y)}
printed_A2 = epsilon*(k1 + k2) + k1*k2*(1 - r1)
printed_gap = (k1 + k2)*printed_A2 + epsilon**2*(k1 + k2) + epsilon*k1*k2*(r0 - r1)
claim("theorem-3.1", "confirmed", "The disease-free state is locally stable if R < 1 and unstable if R > 1.",
      identity([A1, A2, A3, A1*A2 - A3], [k1 + k2 + epsilon, printed_A2, epsilon*k1*k2*(1 - r0), printed_gap],
               "P₃ and A₁A₂ − A₃ are as printed."),
      positive(hurwitz(cubic), "For R < 1 the three Hurwitz determinants have positive coefficients only.",
               below),
      positive(-A3, "For R > 1 the cubic is negative at 0, so it has a positive root.", above))

# %% [markdown]
r"""
## The endemic state (§3.2, eqs. 6 and 7)

The last four equations are linear, and give $I$, $A$, $R$ and $W$ as multiples of $E$. Then $E' = 0$ fixes $S$, and $S' + E' = 0$ fixes $E$.
"""

# %%
chain = sp.solve([rates[x] for x in (I, A, R, W)], [I, A, R, W])
(S_star,) = sp.solve(rates[E].subs(chain) / E, S)
(E_star,) = sp.solve((rates[S] + rates[E]).subs(S, N/(c*r0)), E)
endemic = {S: N/(c*r0), E: E_star} | {x: chain[x].subs(E, E_star) for x in (I, A, R, W)}
show({"S^*": endemic[S], "E^*": E_star.subs(named)} | {
    f"{x}^*": sp.factor_terms(value).subs(named).subs(E, sp.Symbol("E_star")) for x, value in chain.items()})

# %%
fill = 1 - 1/r0
printed_7 = {S: N/(c*r0), E: N/k1*fill, I: (1 - sigma)*omega*N/(k1*k2)*fill, A: sigma*omega*N/(k1*k2)*fill,
             W: kappa*N/(k1*k2)*fill}
printed_R = [gamma*E_star / (c*(gamma + c)), fill / (c*(omega + c)*(gamma + c))]
at_rest = {x: value.subs(r0, R0) for x, value in endemic.items()}
claim("eq-7", "corrected", "The endemic equilibrium.",
      identity([S_star, model.rhs.subs(at_rest)], [at_rest[S], sp.zeros(6, 1)],
               "The derived state makes every rate vanish, and so solves eq. 6."),
      identity([printed_7[x].subs(written_out) for x in printed_7], [endemic[x] for x in printed_7],
               "Five of its six entries are as printed."),
      mismatch(printed_R, [endemic[R]] * 2, "Both printed forms of R* differ from it."),
      rounds_to([at_rest[x].subs(values) for x in model.states],
                "22.857, 19.286, 2.4107, 7.2321, 48.214, 4.2188", "At N = 100 it is ({})."),
      printed=r"$R^* = \frac{\gamma E^*}{c(\gamma + c)}$, and "
              r"$\frac{1 - 1/\mathcal R}{c(\omega + c)(\gamma + c)}$",
      right=r"$R^* = \frac{\gamma\omega E^*}{c(\gamma + c)}$",
      consequence="None for stability, since no other equation uses the removed.")

# %% [markdown]
r"""
## Local stability with disease (Theorem 3.2)

Here the polynomial that is left is a quartic.
"""

# %%
_, B1, B2, B3, B4 = quartic = polynomial(model.jacobian().subs(endemic), (lam + c) * (lam + k2))
u1, u2 = 1 - r1/r0, 1 - r1/r0**2  # both positive when R > 1
printed_B = [k1 + k2 + epsilon + c*r0,
             epsilon*c*r0 + (epsilon + c*r0)*(k1 + k2) + k1*k2*u1,
             epsilon*c*r0*(k1 + k2) + c*r0*k1*k2*u2,
             epsilon*c*k1*k2*(r0 - 1)]
coefficients_agree = identity([B1, B2, B3, B4], printed_B, "B₁ to B₄ are as printed.")
show({f"B_{index}": value for index, value in enumerate(printed_B, 1)})

# %% [markdown]
r"""
The hard condition is $B' = B_1 B - B_3^2 > 0$, where $B = B_2B_3 - B_1B_4$. The paper rearranges both into sums of positive terms, over most of a page. We type them in with their repeated parts named.
"""

# %%
G1, G2, G3 = c*r0*(k1 + k2) + k1*k2*u1, epsilon*r0*(k1 + k2) + k1*k2*u1, epsilon*r0 + k1*u1
tail = epsilon*c*(c*r0 + k1)*G2 + epsilon*c*k2**2*G3 + epsilon**2*c*k1*k2
B_printed = G1*B3 + tail
B_prime_printed = ((k2 + c*r0)*G1*B3 + k1*(c*r0*k1 + k1*k2*u1)*B3 + epsilon*k1*k2*u1*B3 + B1*tail
                   + c**2*k1**2*k2**2*u2*r1 + epsilon*c**2*(k1 + k2)*k1*k2*r1)
claim("section-3.2", "confirmed", "The quartic p₄, its coefficients, and the expansions of B and B′.",
      coefficients_agree,
      identity([B2*B3 - B1*B4, B1*(B2*B3 - B1*B4) - B3**2], [B_printed, B_prime_printed],
               "B and B′ are exactly as printed."),
      positive([B_printed, B_prime_printed], "Both are positive for R > 1.", above))

# %%
claim("theorem-3.2", "corrected", "The endemic state exists and is locally stable when R is less than one.",
      breaks(at_rest[E].subs(tests["figure_2_right"].values) < 0,
             "At N = 10, where R < 1, the formula gives a negative number of exposed."),
      positive([*hurwitz(quartic), *endemic.values()],
               "For R > 1 the state is positive, and so are all four Hurwitz determinants.", above | shares),
      printed='"less than one"', right='"greater than one"',
      consequence="A slip of one word: the printed proof is of the right statement.")

# %% [markdown]
r"""
## Global stability without disease (Lemma 4.1, Theorem 4.1)

### The set that leaks

Lemma 4.1 says that solutions stay in a set $\Omega_2$ on which $W \le I + \theta A$. Its reason is that $W$ falls whenever it is above $I + \theta A$. But that boundary moves. When cases fall, they fall faster than the virus that trails them.
"""

# %%
cases = I + theta*A
low = model.scenario("edge_of_lemma")
on_edge = low.start()
inside = all(test.subs(on_edge).subs(low.values)
             for test in (N/c_bar - people - W >= 0, S0 - S >= 0, cases - W >= 0))
leak = along(W - cases, rates).subs(on_edge).subs(low.values)
claim("lemma-4.1", "refuted", "The set Ω₂, on which W ≤ I + θA, is positively invariant.",
      breaks(inside and (W - cases).subs(on_edge) == 0 and leak > 0,
             "At N = 10 the state (1, 0.01, 1, 0, 0, 1) lies on the edge of Ω₂, and the flow points out."),
      rounds_to(leak, "5.987", "There W − (I + θA) grows at the rate {}."),
      printed="$W \\le I + \\theta A$ is kept for all time",
      right="$W$ exceeds $I + \\theta A$ whenever $W$ is falling",
      consequence="The proof of Theorem 4.1 is left without the set on which its Lyapunov function falls.")

# %%
run = simulate(low, np.linspace(0, 5, 501))
assert (run[W - cases][1:] > 0).all()
figure, ax = plots.panels()
plots.lines(ax, run.times, {"$W$": run[W], r"$I + \theta A$": run[cases]}, ylabel="case equivalents")
plots.publish(figure, "**A counterexample to Lemma 4.1.** "
                      "From that state the cases drop within a day, and the virus stays above them.",
              "W stays above I + theta A at all times after the start.")

# %% [markdown]
r"""
### A function that needs no such set

The paper's function is $\mathcal L = \kappa E + k_1 (I + \theta A)$, with $\kappa = (1-\sigma)\omega + \sigma\omega\theta$. It puts no price on the virus in the market, so it rises whenever that virus makes new cases fast enough. Add a Volterra term $\Phi(S) = S - S_0 - S_0\ln(S/S_0)$ to cover $S > S_0$. Give $E$ the same weight as $S$, so that the infection terms cancel, and price each later state at the infections that it will cause.
"""

# %%
printed_L = kappa*E + (omega + c)*cases
L = volterra_term(S, S0) + E + (beta + beta_w)*S0*cases/(gamma + c) + beta_w*S0*W/epsilon
L_falls = decomposes(
    along(L, rates),
    "The mended function has derivative −c(S − S₀)²/S + (ω + c)(R − 1)E at every state with S > 0.",
    squares=[(c/S, S - S0)], remainder=(omega + c)*(R0 - 1)*E)
show({
    "L": r"\Phi(S) + E + \frac{(\beta + \beta_w) S_0}{k_2}(I + \theta A) + \frac{\beta_w S_0}{\varepsilon} W",
    "L'": r"-c\,\frac{(S - S_0)^2}{S} + k_1 (\mathcal R - 1) E"})

# %% [markdown]
r"""
**Proof of Theorem 4.1.** Let $\mathcal R \le 1$, so that $L' \le 0$. Solutions are bounded, and $S > 0$ for $t > 0$. By LaSalle's principle each tends to the largest bounded invariant set on which $L' = 0$. There $S \equiv S_0$, so $S' = 0$ reads $\beta(I + \theta A) + \beta_w W = 0$, and $I = W = 0$. Then $I' = 0$ gives $E = 0$. That leaves $A$ and $R$ to decay, and a decaying state that is bounded for all past time is 0. The set is the single point $\mathcal E^0$. Stability follows because $L$ is positive definite in $S$, $E$, $I$ and $W$, while $A$ and $R$ obey stable linear equations driven by them. ∎
"""

# %%
bound = (omega + c)*(gamma + c)*(R0 - 1)*cases
claim("theorem-4.1", "repaired", "The disease-free state is globally stable if R ≤ 1, and unstable if R > 1.",
      breaks(R0.subs(low.values) < 1 and run[along(printed_L, rates)].max() > 0.1,
             "With R = 0.4375, the printed function rises along the orbit above, which starts in Ω₂."),
      identity(bound - along(printed_L, rates), kappa*((beta + beta_w)*(S0 - S)*cases + beta_w*S*(cases - W)),
               "Its printed bound is right for as long as the orbit stays in Ω₂."),
      L_falls, argued("LaSalle's principle finishes the proof. Instability is Theorem 3.1."),
      printed="Proved on $\\Omega_2$, by Lemma 4.1",
      right="Proved everywhere, by a function that includes $S$ and $W$",
      consequence="The theorem stands.")

# %%
assert (np.diff(run[L]) < 0).all()
figure, (left, right) = plots.panels(2)
plots.lines(left, run.times, {"": run[printed_L]}, ylabel=r"$\mathcal{L}$", title="printed")
plots.lines(right, run.times, {"": run[L]}, ylabel="$L$", title="mended")
plots.publish(figure, "**Both functions along that orbit.** Once it has left $\\Omega_2$, the virus "
                      "in the market makes the printed function rise again. The mended one only falls.",
              "Left: the printed function drops, rises for more than a day, and falls again. "
              "Right: the mended function falls throughout.")

# %% [markdown]
r"""
## Global stability with disease (Theorem 4.2)

Now the paper's own function works. Write $X = I + \theta A$, and measure each state against its endemic value: $s = S/S^*$, $e = E/E^*$, $x = X/X^*$, $w = W/W^*$. With each $\Phi$ now centred on its endemic value, and up to a constant,

$$
\mathcal H = \Phi(S) + \Phi(E) + \frac{k_1}{\kappa}\Phi(X) + \frac{\beta_w S^*}{\varepsilon}\Phi(W),
$$

and the paper finds

$$
\begin{aligned}
\mathcal H' = {}&-c\frac{(S - S^*)^2}{S} + \beta S^* W^* \left(3 - \frac1s - \frac{sx}{e} - \frac ex\right) \\
&+ \beta_w S^* W^* \left(4 - \frac1s - \frac{sw}{e} - \frac ex - \frac xw\right).
\end{aligned}
$$

Each bracket follows one route of infection round its loop. Its terms multiply to 1, so by the inequality of arithmetic and geometric means (eq. 8) it is at most 0.
"""

# %%
Ss, Es, Ws = endemic[S], endemic[E], endemic[W]
H = (volterra_term(S, Ss) + volterra_term(E, Es) + (omega + c)/kappa * volterra_term(cases, Ws)
     + beta_w*Ss/epsilon * volterra_term(W, Ws))
rs, re, rx, rw = S/Ss, E/Es, cases/Ws, W/Ws
with_r0 = {N: r0 * sp.cancel(N/R0)}  # ties the symbol R to the parameters
H_falls = decomposes(
    along(H, rates), "H′ is exactly the printed square and two brackets, with positive weights for R > 1.",
    squares=[(c/S, S - Ss)],
    brackets=[(beta*Ss*Ws, [1/rs, rs*rx/re, re/rx]), (beta_w*Ss*Ws, [1/rs, rs*rw/re, re/rx, rx/rw])],
    given=above | shares, where=with_r0)

# %% [markdown]
r"""
**The LaSalle step.** $\mathcal H' = 0$ needs $s = 1$ and $e = x = w$ (eq. 9). On an invariant set with $S \equiv S^*$, the equation $S' = 0$ forces that common ratio to be 1. So $E$, $X$ and $W$ sit at their endemic values. The paper passes from $X = X^*$ to $I = I^*$ and $A = A^*$ by letting $\theta$ vary, but an orbit has one fixed $\theta$. The step holds for another reason: with $E \equiv E^*$, each of $I$, $A$ and $R$ obeys a stable linear equation, whose only bounded solution is its equilibrium. The level sets of $\mathcal H$ keep $S$, $E$, $X$ and $W$ away from zero, so every solution with some infection tends to $\mathcal E^*$, which is locally stable by Theorem 3.2. ∎
"""

# %%
ratio = sp.Symbol("r")
on_ray = rates[S].subs({S: Ss, W: ratio*Ws, I: ratio*Ws - theta*A})
claim("theorem-4.2", "confirmed", "The endemic state is globally stable if R > 1.", H_falls,
      identity(on_ray.subs(with_r0), (N*(1 - 1/r0)*(1 - ratio)).subs(with_r0),
               "Where H′ = 0, S′ vanishes only if the common ratio is 1."),
      argued("AM–GM gives H′ ≤ 0, "
             "and LaSalle's principle finishes the proof for every start with some infection."))

# %% [markdown]
r"""
## The four tests (§5, Figures 2 and 3)

The paper gives the parameters but no starting state or time span. We use the start in the table above for all four.
"""

# %%
runs = {name: simulate(test, np.linspace(0, 40, 4001)) for name, test in tests.items()}
for label, caption in [("2",
                        "Below the threshold everything but $S$ dies away, at a pace set by the market."),
                       ("3", "Above it, all six states persist.")]:
    figure, axes = plots.panels(2)
    for ax, side in zip(axes, ("left", "right"), strict=True):
        run = runs[f"figure_{label}_{side}"]
        scale = dict(yscale="log", ylim=(0.5, 3000)) if label == "3" else {}
        plots.states(
            ax, run, xlim=(-0.2, 10),
            title=f"$N$ = {N.subs(run.model.values)}, $\\mathcal{{R}}$ = {number(R0.subs(run.model.values))}",
            legend=side == "left", **scale)
    plots.publish(figure, f"**Figure {label}.** {caption} The start is ours.",
                  f"Six states against time, for two values of N. {caption.replace('$', '')}")

# %%
def arrives(name: str, state: dict) -> bool:
    """Whether a test's run ends within 0.01 of this state."""
    return np.allclose(runs[name].states[:, -1],
                       np.array(sp.Matrix(list(state.values())).subs(tests[name].values), float).ravel(),
                       atol=0.01)


display(claim("figure-2", "redrawn", "For N = 1 and 10 the solution tends to the disease-free state. "
                                     "The start and time span are ours.",
              holds(arrives("figure_2_left", disease_free) and arrives("figure_2_right", disease_free),
                    "Both runs end within 0.01 of it.")))
claim("figure-3", "redrawn",
      "For N = 100 and 1000 the solution tends to the endemic state. The start and time span are ours.",
      holds(arrives("figure_3_left", at_rest) and arrives("figure_3_right", at_rest),
            "Both runs end within 0.01 of it."),
      rounds_to([runs[name][S][-1] for name in ("figure_3_left", "figure_3_right")], "22.86, 22.86",
                "S settles at the same level in both ({}): extra arrivals all become cases."))

# %% [markdown]
r"""
## Beyond four tests

First, a thousand starts at $N = 100$, spread over six orders of magnitude. They illustrate Theorem 4.2 and prove nothing. Then the outcome over arrivals $N$ and market contact $\beta_w$: closing the market ($\beta_w = 0$) raises the critical inflow only from 22.9 to 36.6 people a day.
"""

# %%
random = np.random.default_rng(2)
many = sweep(model, np.linspace(0, 40, 161),
             initial={x: 10**random.uniform(-3, 3, 1000) for x in model.states}, progress=False)
figure, ax = plots.panels()
distance = plots.convergence(ax, many, {x: value.subs(values) for x, value in at_rest.items()})
assert distance[:, -1].max() < 1e-3
plots.publish(figure, "**A thousand starts.** The band holds all the orbits, and 25 are drawn. "
                      "The slow final approach is the market's, at about $\\varepsilon = 0.3$ a day.",
              "Distance to the endemic state falls exponentially for all starts, on a log axis.")

# %%
grid = dict(zip((N, beta_w), np.meshgrid(np.linspace(1, 60, 41), np.linspace(0, 1, 41)), strict=True))
ill = sweep(model, [0, 3000], {name: axis.ravel() for name, axis in grid.items()},
            progress=False)[I + A][:, -1].reshape(41, 41)
threshold = model.over(R0, grid)
assert (ill[threshold < 0.98] < 1e-3).all() and (ill[threshold > 1.02] > 0.02).all()
rounds_to([(N/R0).subs(values), (N/R1).subs(values)], "22.9, 36.6",
          "the critical inflow, with the market and without")

figure, ax = plots.panels(height=3.7)
plots.outcome_map(ax, grid[N], grid[beta_w], ill, "$I + A$ in the long run",
                  {r"$\mathcal{R} = 1$": threshold},
                  xlabel="arrivals $N$ (people/day)", ylabel=r"market contact $\beta_w$ (1/case/day)")
plots.publish(figure, "**The threshold is sharp.** Each cell is one long simulation. The curve is eq. 5.",
              "Map of long-run cases over N and beta w. "
              "Cases persist exactly to the right of the curve R = 1.")

# %% [markdown]
r"""
## Explore

Moving $\varepsilon$ changes the path but neither $\mathcal R$ nor the end state. Which other slider changes $\mathcal R$ most?
"""

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## Small misprints

Eq. 2 should also ask for $W(0) \ge 0$, as we do throughout. Both Jacobians hold as printed, and appear in the scorecard.
"""

# %%
force = beta*cases + beta_w*W
printed_J = sp.Matrix([[-c - force, 0, -beta*S, -beta*theta*S, 0, -beta_w*S],
                       [force, -omega - c, beta*S, beta*theta*S, 0, beta_w*S],
                       [0, (1 - sigma)*omega, -(gamma + c), 0, 0, 0],
                       [0, sigma*omega, 0, -(gamma + c), 0, 0],
                       [0, 0, gamma, gamma, -c, 0],
                       [0, 0, epsilon, epsilon*theta, 0, -epsilon]])
_ = claim("section-3", "confirmed", "The Jacobians J⁰ and J*.",
          identity(printed_J, model.jacobian(),
                   "J* is as printed, and J⁰ is the same matrix at the disease-free state."))

# %%
m = sp.Symbol("m")
printed_P3 = (lam + k1)*(lam + k2)*(lam + epsilon) - k1*(gamma + m)*r1*lam - epsilon*k1*k2*r0
claim("section-3.1", "corrected", "The Jacobian's characteristic polynomial P⁰.",
      mismatch(printed_P3, sp.Poly(cubic, lam).as_expr(), "It holds a symbol m that the model lacks."),
      identity(printed_P3.subs(gamma + m, k2), sp.Poly(cubic, lam).as_expr(), "With c for m it is right."),
      printed=r"$\gamma + m$", right=r"$\gamma + c$", consequence="None: the next line has it right.")
claim("theorem-4.2-second-part", "corrected", "The endemic state is unstable if R ≤ 1.",
      breaks(all(endemic[x].subs(r0, 1) == disease_free[x] for x in model.states),
             "At R = 1 it is the disease-free state, which Theorem 4.1 shows to be stable."),
      positive([-B4, -endemic[E]], "For R < 1 it is unstable, and has a negative number of exposed.", below),
      printed=r"Unstable if $\mathcal R \le 1$", right=r"Unstable, and not feasible, if $\mathcal R < 1$",
      consequence="None.")
doubled = {S: Ss, E: 2*Es, I: 2*Ws - theta*A, W: 2*Ws}
claim("eq-9", "corrected", "H′ vanishes only at the endemic state (the line after eq. 9).",
      breaks(sp.cancel(along(H, rates).subs(doubled).subs(r0, R0).subs(values)) == 0,
             "It vanishes wherever eq. 9 holds, such as with E, X and W all doubled."),
      holds(rates[S].subs(doubled).subs(r0, R0).subs(values).expand() != 0,
            "That state does not keep S at S*."),
      printed="$\\mathcal H' = 0$ at one point",
      right="The largest invariant set in $\\mathcal H' = 0$ is that point",
      consequence="None: the paper argues by invariance.")
claim.errata("section-3.1", "eq-9", "theorem-4.2-second-part")

# %% [markdown]
r"""
## Scorecard
"""

# %%
claim.scorecard({
    "R for N = 1, 10, 100, 1000": ", ".join(
        number(R0.subs(test.values), digits) for test, digits in zip(tests.values(), (2, 3, 4, 4), strict=True)),
    "Endemic state at N = 100": f"({', '.join(number(at_rest[x].subs(values), 4) for x in model.states)})",
})

# %% [markdown]
r"""
## Exercises

**1. Routine.** What share of $\mathcal R$ is due to people without symptoms, counting their shedding too?

<details><summary>Solution</summary>

Setting $\theta = 0$ removes them. They are three quarters of the cases but give 3/7 of $\mathcal R$.

```python
identity((1 - R0.subs(theta, 0)/R0).subs(values), sp.Rational(3, 7), "the share")
```

</details>

**2. A fast market.** As $\varepsilon \to \infty$, $W$ equals $I + \theta A$ at once. Show that the cubic of Theorem 3.1 then becomes the quadratic of an SEIR model with the same threshold.

<details><summary>Solution</summary>

Divide by $\varepsilon$ and take the limit. One root runs off to $-\infty$, and the others solve $(\lambda + k_1)(\lambda + k_2) = k_1k_2\mathcal R$.

```python
limit = sp.limit(sp.Poly(cubic, lam).as_expr() / epsilon, epsilon, sp.oo)
identity(limit, (lam + k1)*(lam + k2) - k1*k2*r0, "the limit")
```

</details>

**3. Find the flaw.** "All four coefficients $B_i$ are positive, so by Descartes' rule $p_4$ has no positive root. Hence $\mathcal E^*$ is stable, and the page of algebra for $B'$ was not needed."

<details><summary>Solution</summary>

Descartes' rule speaks of real roots. A complex pair can have a positive real part, as for $\lambda^4 + \lambda^3 + \lambda^2 + \lambda + 1$. The condition $B' > 0$ is the one that excludes growing oscillations.

```python
assert np.roots([1, 1, 1, 1, 1]).real.max() > 0 and min(hurwitz([1, 1, 1, 1, 1])) < 0
```

</details>

**4. Hard.** Repair Lemma 4.1. Show that $W \le I + \theta A$ can be replaced by an invariant cone $W \le z\,(I + \theta A)$ if the virus turns over fast enough, $\varepsilon > k_2$. Why does that not help at the paper's values?

<details><summary>Solution</summary>

On the edge $W = zX$ we have $(W - zX)' = \varepsilon(1 - z)X + zk_2X - z\kappa E$. This is at most 0 for all $E \ge 0$ exactly when $z(\varepsilon - k_2) \ge \varepsilon$. The paper has $\varepsilon = 0.3$ and $k_2 = 6$, so no such cone is invariant there.

```python
z = epsilon / (epsilon - gamma - c)
identity(along(W - z*cases, rates).subs(W, z*cases), -z*kappa*E, "the flow on the edge of the cone")
```

</details>
"""
