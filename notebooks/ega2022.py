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
# Ega and Ngeleja 2022: one wrong letter, and a theorem that cycles

T. T. Ega and R. C. Ngeleja (2022). *Mathematical model formulation and analysis for COVID-19 transmission with virus transfer media and quarantine on arrival.* Research article, published 26 September 2022.

**What we found**

- While travellers arrive into quarantine ($\xi > 0$, as in Table 3) there is no disease-free equilibrium. $R_0$ has meaning for $\xi = 0$ only.
- The printed $R_0$ has $\nu$ for $\vartheta$ in four terms. At Table 3 it gives 7.07, where the model gives 91.21.
- Table 2 gives disinfection a large positive index, which only that slip makes possible. The model gives −0.073.
- Theorem 4 is not proved by its argument. We prove it for $\xi = 0$ and equal shedding rates, $q_1 = q_2$. In general it stays open.
- Theorem 5 is false in general: for some extreme values the endemic state is unstable. At Table 3 it is locally stable.

**Learning goals.** After this notebook you can find $R_0$ for five infected states without inverting a matrix, trace a wrong sensitivity index to its cause, compare local with global sensitivity, and refute a stability theorem in exact arithmetic.

Each boxed *claim* compares a printed statement with our derivation, and its cell raises an error if the evidence fails. [Start here](guides/start_here.ipynb) explains the methods and the verdicts. We read a text copy of the paper without its pictures, so we claim no visual match with any figure.
"""

# %%
import numpy as np
import sympy as sp

from epi_helpers import Model, load_model, plots, simulate, sweep
from epi_helpers.checks import agrees, argued, breaks, holds, identity, inward, mismatch, positive, rounds_to, searched
from epi_helpers.claims import Claims
from epi_helpers.diagram import flow_diagram, net_rates
from epi_helpers.display import number, show, show_rates, symbols_table, table
from epi_helpers.explorer import Panel
from epi_helpers.sensitivity import elasticities, prcc, sobol
from epi_helpers.stability import along, find_increase, hurwitz

model, claim = load_model("ega2022"), Claims("ega2022")

# %% [markdown]
r"""
## The model (§2, eqs. 1a–1g, Figure 1)

The exposed may be quarantined, and so is everyone who arrives from abroad. Quarantine ends in release or in a positive test. Cases are symptomatic ($I_s$) or not ($I_a$), and immunity wanes. The *media* $M$ are contaminated surfaces. They are fed by the share of people who are infectious, so the total $N$ appears in a denominator, and that makes this the hardest of the five models.
"""

# %%
S, E, Q, Is, Ia, R, M = model.states
(vartheta, lambda1, lambda2, lambda3, k, mu, sigma, xi, eta, rho1, rho2,
 psi, pi1, pi2, omega, q1, q2, Phi, nu) = model.parameters
rates, values = model.equations, model.values
N = S + E + Q + Is + Ia + R
force = lambda1*Is + lambda2*Ia + lambda3*M
show_rates({x: rate.subs(N, sp.Symbol("N")) for x, rate in rates.items()})

# %%
symbols_table(model)

# %%
plots.publish(
    flow_diagram(model),
    "**Figure 1.** The flows, with rates per head. "
    "Note the arrow $\\xi$ from outside into $Q$, and that $Q$ leads on to $I_s$ and $I_a$.",
    "Flow diagram. S becomes E. E passes to Q, Is or Ia. Q receives arrivals and passes to S, Is or Ia. "
    "Is and Ia recover to R and shed into M. R returns to S.",
)
claim("figure-1", "redrawn", "The flow chart.",
      holds(all(sp.cancel(net - rates[x]) == 0 for x, net in net_rates(model).items()),
            "The arrows add up to eqs. 1a–1g."))

# %% [markdown]
r"""
## Positivity and bounds (§3)

The share $\Phi$ lies between 0 and 1. Writing it as $u/(1+u)$ with $u > 0$ lets the machine see that $1 - \Phi$ is positive.
"""

# %%
u = sp.Symbol("u")
share = {Phi: u / (1 + u)}
display(
    claim("theorem-1", "confirmed",
          "N and M stay below the larger of their starting value and (ϑ + ξ)/μ or (q₁ + q₂)/ν (eqs. 2–26).",
          identity(along(N, rates), vartheta + xi - mu*N - sigma*(Is + Ia), "N′ = ϑ + ξ − μN − σ(Iₛ + Iₐ)."),
          positive(q1 + q2 - nu*M - rates[M], "M′ is at most q₁ + q₂ − νM.")))
claim("theorem-2", "confirmed",
      "No state turns negative (eqs. 27–53; we read \"positive\" as allowing zero).",
      inward(rates, "No rate is negative on its own face.", share))

# %% [markdown]
r"""
## Is there a disease-free state? (§4.1, eq. 54)

The paper sets every infected state to zero, and finds the state $X_0$ with $S = S_0 = \vartheta/\mu$. Substitute it back:
"""

# %%
S0 = vartheta / mu
X0 = dict.fromkeys(model.states, 0) | {S: S0}
residual = model.rhs.subs(X0)
show({r"\text{rates at } X_0": residual.T})

# %% [markdown]
r"""
Quarantine fills at the rate $\xi$. A share $\psi/(k + \psi + \mu)$ of those who arrive then test positive, so infection is imported for ever, however small the contact rates are.
"""

# %%
controlled = model.scenario("controlled")
start, days = {x: value.subs(values) if value else 0 for x, value in X0.items()}, np.linspace(0, 200, 401)
runs = {f"$\\xi$ = {number(rate)}": simulate(controlled, days, initial=start, parameters={xi: rate})
        for rate in (values[xi], 0)}
imported, none = (run[Is + Ia] for run in runs.values())
assert imported[-1] > 1 and not none.any()

figure, ax = plots.panels()
plots.lines(ax, days, {name: run[Is + Ia] for name, run in runs.items()}, ylabel="$I_s + I_a$ (people)")
plots.publish(
    figure,
    "**Started exactly at the printed equilibrium**, with contact cut 250-fold and strong disinfection. "
    "With the arrivals of Table 3 the state leaves at once.",
    "With arrivals, cases rise from zero and level off above one. Without arrivals they stay at zero.")
claim("eq-54", "refuted", "(ϑ/μ, 0, 0, 0, 0, 0, 0) is an equilibrium (also eq. 65).",
      breaks(residual[2].subs(values) > 0,
             "There Q′ = ξ, which is 0.904 in Table 3. No state with Q = 0 can be at rest."),
      identity(residual.subs(xi, 0), 0, "It is an equilibrium when ξ = 0."),
      printed="A disease-free equilibrium for all $\\xi$", right="There is one only for $\\xi = 0$",
      consequence="R₀ and Theorems 3 and 4 describe the model without arrivals, "
                  "not the one that is simulated. We take ξ = 0 for them.")

# %% [markdown]
r"""
## The reproduction number (§4.2, eqs. 55–64)

We use the paper's names $a_1, \dots, a_4$ for the exit rates of $E$, $Q$, $I_s$ and $I_a$.
"""

# %%
a1, a2, a3, a4 = sp.symbols("a1:5")
sums = {a1: rho1 + rho2 + eta + mu, a2: k + psi + mu, a3: pi1 + mu + sigma, a4: pi2 + mu + sigma}
short = {x: rate.subs({total: name for name, total in sums.items()}).subs(xi, 0) for x, rate in rates.items()}

infected = sp.Matrix([E, Q, Is, Ia, M])
new_infections = sp.Matrix([force*S, 0, 0, 0, 0])
F = new_infections.jacobian(infected).subs(X0)
V = (new_infections - sp.Matrix([short[x] for x in infected])).jacobian(infected).subs(X0)
show({r"\text{first row of } F": F.row(0), "V": V})

# %% [markdown]
r"""
All infections start in $E$, so we need only the first column of $V^{-1}$: the time $T_x$ that one new infection will spend in each state $x$. $V$ is triangular, so each time follows from those before it.
"""

# %%
times = sp.symbols("T_E T_Q T_s T_a T_M")
equations = V * sp.Matrix(times) - sp.Matrix([1, 0, 0, 0, 0])
T = dict(zip(infected, V.LUsolve(sp.Matrix([1, 0, 0, 0, 0])), strict=True))
show({time: sp.factor_terms(sp.solve(equation, time)[0].collect(times, sp.factor_terms))
      for time, equation in zip(times, equations, strict=True)})

# %%
routes = {name: F[0, i] * T[infected[i]]
          for name, i in [("symptomatic", 2), ("asymptomatic", 3), ("surfaces", 4)]}
R0_short = sum(routes.values())
R0 = R0_short.subs(sums)
direct, surfaces = R0.subs(lambda3, 0), routes["surfaces"].subs(sums)
display(show({"R_0": r"\frac{\vartheta}{\mu}(\lambda_1 T_s + \lambda_2 "
                     r"T_a) + \frac{\lambda_3}{\nu}(q_1 T_s + q_2 T_a)"}))
table(["Route", "At Table 3"],
      [(name, part.subs(sums).subs(values)) for name, part in routes.items()] + [("all", R0.subs(values))],
      digits=4)

# %% [markdown]
r"""
The value is so large because the disease-free population, $\vartheta/\mu = 4714$, multiplies a contact rate per person. Multiplied out, our formula has the eight terms of eq. 63. But the first four of those have the disinfection rate $\nu$ where the recruitment rate $\vartheta$ belongs.
"""

# %%
printed_direct = (Phi*eta*psi*nu*lambda1/(mu*a2*a1*a3) + nu*lambda1*rho1/(mu*a1*a3)
                  + eta*psi*nu*(1 - Phi)*lambda2/(mu*a2*a1*a4) + nu*lambda2*rho2/(mu*a1*a4)).subs(sums)
printed_surfaces = (Phi*eta*psi*q1*lambda3/(a2*a1*a3*nu) + eta*psi*q2*(1 - Phi)*lambda3/(a2*a1*a4*nu)
                    + q2*lambda3*rho2/(a1*a4*nu) + q1*lambda3*rho1/(a1*a3*nu)).subs(sums)
printed_R0 = printed_direct + printed_surfaces
claim("eq-63", "corrected", "The formula for R₀ (also eq. 69).",
      mismatch(printed_R0, R0, "It is not the spectral radius of FV⁻¹."),
      identity([printed_direct.subs(nu, vartheta), printed_surfaces, R0_short],
               [direct, surfaces, (F*V.inv()).trace()], "With ϑ for ν in the first four terms, it is."),
      rounds_to([r.subs(values) for r in (printed_R0, R0, direct, surfaces)], "7.0685, 91.2121, 84.55, 6.66",
                "At Table 3, printed, derived, and the derived direct and surface parts: {}."),
      printed=r"$\nu$ in the first four numerators", right=r"$\vartheta$",
      consequence="R₀ is thirteen times larger than the formula gives, "
                  "and people, not surfaces, supply 93% of it.")

# %% [markdown]
r"""
## Sensitivity (§6, Table 2)

Two letters that look alike could be a fault of our copy. Table 2 shows that they are not. Its index for a parameter $p$ is $(p/R_0)\,\partial R_0/\partial p$ (eq. 85), the percentage change in $R_0$ for one per cent more of $p$.
"""

# %%
def index(formula: sp.Expr, parameter: sp.Symbol) -> sp.Expr:
    """The normalised forward sensitivity index, as a formula."""
    return parameter * formula.diff(parameter) / formula


table_2 = {sigma: "-0.9652", nu: "0.7004", mu: "-0.8544", lambda2: "0.5636", lambda1: "0.2866", psi: "0.1755",
           k: "-0.1747"}
derived = {p: index(R0, p).subs(values) for p in (*table_2, vartheta, eta)}
from_63 = {p: index(printed_R0, p).subs(values) for p in derived}
table(["Parameter", "Table 2", "Derived", "From eq. 63 as printed"],
      [(p, table_2.get(p, "not listed").replace("-", "−"),
        *(f"{float(each[p]):.4f}".replace("-", "−") for each in (derived, from_63))) for p in derived])

# %% [markdown]
r"""
Only the index of $\sigma$ follows from Table 3, by either formula, so the authors may have used other values. One relation survives any choice of values. If the direct terms are a share $s$ of $R_0$, the indices of $\lambda_1$ and $\lambda_2$ add up to $s$. The misprint puts $\nu$ above the line in the direct terms and below it in the others, so its index is $s - (1 - s) = 2s - 1$. And indeed $2\,(0.2866 + 0.5636) - 1 = 0.7004$.

So the wrong sign needs two things: the misprint, and values at which $s > 1/2$. Table 2 implies $s = 0.85$, where Table 3 gives 0.06. We could not recover those values. With the right formula the index is $-(1 - s)$, which is negative at any values.
"""

# %%
printed = {p: sp.Rational(digits) for p, digits in table_2.items()}
claim("table-2", "corrected", "The sensitivity indices of R₀.",
      breaks([p for p in table_2 if agrees(derived[p], table_2[p])] == [sigma],
             "Of the seven, only that of σ follows from Table 3."),
      rounds_to(list(derived.values()),
                "-0.9652, -0.0730, -0.9304, 0.5565, 0.3705, 0.0425, -0.0425, 0.9270, -0.3217",
                "For σ, ν, μ, λ₂, λ₁, ψ, k, ϑ and η they are {}."),
      identity([index(printed_R0, nu), printed[nu]],
               [2*(index(printed_R0, lambda1) + index(printed_R0, lambda2)) - 1,
                2*(printed[lambda1] + printed[lambda2]) - 1],
               "The printed indices obey, to the last digit, a relation that the misprinted eq. 63 implies."),
      printed=r"$+0.7004$ for $\nu$", right=r"$-0.0730$ for $\nu$; five others differ too",
      consequence="The misprint in eq. 63 is the paper's own, and entered its results.")

# %%
claim("section-6", "refuted",
      "Less disinfection lowers R₀ (§6), and disinfection is the most sensitive parameter (§8).",
      breaks(derived[nu] < 0 and sorted(derived, key=lambda p: -abs(derived[p])).index(nu) == 6,
             "At Table 3 its index is negative, and six of the nine in our table are larger."),
      positive(-R0.diff(nu), "More disinfection lowers R₀ at all values.", share),
      rounds_to(sp.limit(R0.subs({**values, nu: nu}), nu, sp.oo), "84.55",
                "Even perfect disinfection leaves R₀ = {}."),
      printed="$R_0$ falls as $\\nu$ falls, and is most sensitive to it",
      right="$R_0$ falls as $\\nu$ rises, by 7% at most from Table 3",
      consequence="Disinfection is needed, since surfaces alone give 6.66, "
                  "but direct contact is the larger problem.")

# %%
claim("abstract", "confirmed",
      "More disinfection and less asymptomatic contact can help to bring R₀ below 1.",
      positive([-R0.diff(nu), R0.diff(lambda2)], "Both lower R₀. The abstract has the sign that §6 reverses.",
               share),
      rounds_to(routes["symptomatic"].subs(sums).subs(values), "33.79",
                "At Table 3 they cannot do it without a cut in λ₁ too, whose route alone gives {}."))

# %% [markdown]
r"""
## Local stability without disease (§5.1, Theorem 3)

The paper's test is a negative trace and a positive determinant. That decides a 2×2 matrix only. For seven stable eigenvalues the determinant is in fact *negative*. The structure of the Jacobian gives a proof instead: with the infected states listed first it is block triangular, with blocks $F - V$ and a stable 2×2 matrix.
"""

# %%
J = sp.Matrix(list(short.values())).jacobian(model.states).subs(X0)
sick, well = [1, 2, 3, 4, 6], [0, 5]
lam = sp.Symbol("lambda")
T_lam = (V + lam*sp.eye(5)).LUsolve(sp.Matrix([1, 0, 0, 0, 0]))
characteristic = (lam + mu)*(lam + omega + mu) * (V + lam*sp.eye(5)).det() * (1 - (F.row(0) * T_lam)[0])
identity(J.charpoly(lam).as_expr(), characteristic, "the characteristic polynomial")
show({"J": J, r"\det(\lambda - J)": r"(\lambda + \mu)(\lambda + \omega + \mu)(\lambda + \nu) "
                                    r"\prod_{i=1}^4 (\lambda + a_i)\;\bigl(1 - K(\lambda)\bigr)"})

# %% [markdown]
r"""
Here $K(\lambda)$ is the formula for $R_0$ with $\lambda$ added to $\nu$ and to each $a_i$. It is a sum of positive multiples of products of terms $1/(\lambda + a)$, so $|K(\lambda)| \le K(0) = R_0$ whenever $\operatorname{Re}\lambda \ge 0$. If $R_0 < 1$ there is no root there. If $R_0 > 1$, $K$ falls from $R_0$ to 0 along the real axis and passes through 1. This is the next-generation theorem of van den Driessche and Watmough, for this model.
"""

# %%
determinant = -characteristic.subs(lam, 0)
claim(
    "theorem-3", "repaired", "The disease-free state is locally stable if R₀ < 1 and "
                             "unstable if R₀ > 1 (taking ξ = 0 and the corrected R₀).",
    breaks(R0.subs(controlled.values) < 1 and determinant.subs(sums).subs(controlled.values) < 0,
           "At values with R₀ < 1 the determinant is negative, where the proof (eq. 68) needs it positive."),
    identity([J.extract(sick, well), J.extract(sick, sick), determinant],
             [sp.zeros(5, 2), F - V, -mu*(omega + mu)*a1*a2*a3*a4*nu*(1 - R0_short)],
             "The Jacobian is block triangular with infected block F − V, "
             "and its determinant is −μ(ω + μ)a₁a₂a₃a₄ν(1 − R₀)."),
    positive([F, V.inv(), sp.diag(*V.diagonal()) - V], "F ≥ 0, and V is a non-singular M-matrix.", share,
             strict=False),
    argued("The next-generation theorem then gives both halves."),
    printed="A negative trace and a positive determinant", right="The next-generation theorem",
    consequence="The theorem stands for the model without arrivals. "
                "With the printed R₀ it is false, as the notebook's map shows.")

# %% [markdown]
r"""
## Global stability without disease (§5.2, Theorem 4)

The paper writes the infected equations as a matrix $A_3$ times the infected states, notes that $A_3$ has no negative entry off its diagonal (it is a *Metzler* matrix), and concludes that it is stable. But $A_3$ is Metzler at all values, those of Table 3 included, and the argument never uses $R_0 < 1$.

The usual repair is to show that the true rates lie below those of the linear model $F - V$. Here they do not. Deaths shrink $N$ below $\vartheta/\mu$, and then each case contaminates surfaces *more* than in the linear model.
"""

# %%
printed_A3 = sp.Matrix([[-a1, 0, lambda1*S0, lambda2*S0, lambda3*S0],
                        [0, -a2, 0, 0, 0],
                        [rho1, Phi*psi, -a3, 0, 0],
                        [rho2, (1 - Phi)*psi, 0, -a4, 0],
                        [0, 0, q1/S0, q2/S0, -nu]])
spectrum = np.linalg.eigvals(np.array(printed_A3.subs(sums).subs(values), float))
excess = (q1*Is + q2*Ia) * (1/N - 1/S0)
identity(short[M] - ((F - V) * infected)[4], excess, "the excess over the linear model")
metzler_fails = breaks(spectrum.real.max() > 0,
                       "At Table 3 the printed Metzler matrix has an eigenvalue with positive real part.")
bound_fails = breaks(excess.subs({**values, **model.start()}) > 0,
                     "Where N < ϑ/μ, M grows faster than its linearisation.")
show({"M' - (\\text{its linearisation})": excess.subs(N, sp.Symbol("N"))})

# %% [markdown]
r"""
### A proof for equal shedding rates

The extra shedding is caused by deaths, and with $q_1 = q_2 = q$ the shedding rate $q\,(I_s + I_a)/N$ is proportional to the death rate per head. So a logarithm of the population can pay for it. (If $\sigma = 0$, read the first term of $L$ below as its limit, $\lambda_3 qP/(\nu N)$.) Define:

- $P$, the infectious days that today's infected still have ahead of them;
- $Y = N - \sigma P$, the people who will not die of their present infection, so that $S \le Y \le N$;
- $D$, the direct force of infection that today's infected will exert, summed over their future.

Both $P$ and $D$ are linear in $E, Q, I_s, I_a$, with weights from $V^{-1}$. Now take

$$
L = \frac{\lambda_3 q}{\nu\sigma}\ln\frac{N}{Y} + \frac{\lambda_3}{\nu}M + D .
$$

With $\varphi = \lambda_1 I_s + \lambda_2 I_a + \lambda_3 M$, and $R_d$ and $R_m$ the direct and surface parts of $R_0$,

$$
\begin{aligned}
L' = {}&(R_0 - 1)\varphi - R_m\varphi\left(1 - \frac SY\right) - R_d\varphi\left(1 - \frac{S}{S_0}\right) \\
&- \frac{\lambda_3 q}{\nu}\,(\vartheta - \mu N)\,\frac{P}{NY} .
\end{aligned}
$$
"""

# %%
people, ahead = sp.Matrix([E, Q, Is, Ia]), V[:4, :4].inv()
P = (sp.Matrix([[0, 0, 1, 1]]) * ahead * people)[0]
D = (sp.Matrix([[0, 0, lambda1, lambda2]]) * ahead * people)[0]
Y = N - sigma*P
L = lambda3*q1/(nu*sigma) * (sp.log(N) - sp.log(Y)) + lambda3*M/nu + D
Rm, Rd = routes["surfaces"], R0_short - routes["surfaces"]
L_rate = ((Rd + Rm - 1)*force - Rm*force*(1 - S/Y) - Rd*force*(1 - S/S0)
          - lambda3*q1/nu*(vartheta - mu*N)*P/(N*Y))
tied = sp.solve([name - total for name, total in sums.items()], [eta, k, pi1, pi2])  # what a₁ to a₄ stand for
L_identity = identity((along(L, short) - L_rate).subs({**tied, q2: q1}), 0,
                      "For q₁ = q₂ and ξ = 0, our function L has the derivative shown.")
L_signs = positive([each.subs(sums) for each in (P, D, Y - S)],
                   "P, D and Y − S are positive, so L′ ≤ (R₀ − 1)φ wherever N ≤ ϑ/μ.", share)

# %% [markdown]
r"""
**The LaSalle step.** Let $R_0 < 1$. Since $\vartheta - (\mu + \sigma)N \le N' \le \vartheta - \mu N$, every solution approaches the compact invariant set on which $\vartheta/(\mu + \sigma) \le N \le S_0$ and $M \le 2q/\nu$. On it $L' \le (R_0 - 1)\varphi \le 0$. An invariant set with $\varphi \equiv 0$ has $I_s = I_a = M = 0$, hence $E = Q = 0$, and then $R = 0$ and $S = S_0$. So $X_0$ attracts that whole set. Any solution's limit set is invariant and lies in it, and so contains $X_0$, which is locally stable by Theorem 3. The solution therefore tends to $X_0$. ∎

For $q_1 \ne q_2$ the same function with $q = \max(q_1, q_2)$ works whenever $R_0$, computed with that $q$ for both, is below 1. What lies between we could only search.
"""

# %%
random = np.random.default_rng(4)
drawn = ({p: float(values[p]) * 10**random.uniform(-1.5, 1.5, 1000) for p in model.parameters}
         | {Phi: random.uniform(0, 1, 1000), xi: 0})
drawn |= {p: drawn[p] * 0.95 / model.over(R0, drawn) for p in (lambda1, lambda2, lambda3)}
size = model.over(S0, drawn)
left = sweep(model, [0, 3e7], drawn, {x: size * 10**random.uniform(-4, 1, 1000) for x in model.states},
             rtol=1e-4, progress=False)[Is + Ia][:, -1]
claim("theorem-4", "open",
      "The disease-free state is globally stable if R₀ < 1 (taking ξ = 0 and the corrected R₀).",
      metzler_fails, bound_fails, L_identity, L_signs,
      argued("LaSalle's principle then proves the theorem for q₁ = q₂."),
      searched((np.abs(left) < 1e-9 * size).all(),
               "With q₁ ≠ q₂, the infection died out in all of 1,000 random models with R₀ = 0.95, "
               "each from a random start."),
      printed="$A_3$ is Metzler, and so stable", right="Proved here for $q_1 = q_2$; open otherwise",
      consequence="The theorem holds without arrivals and with equal shedding rates. "
                  "Table 3 has the second of these.")

# %% [markdown]
r"""
## The endemic state (§5.3)

There is no useful closed form, but one unknown is enough. Let $B = \varphi S$ be the incidence. Given $B$, six of the equilibrium equations are linear.
"""

# %%
B = sp.Symbol("B")
linear = [rates[x].subs(force*S, B) for x in (E, Q, Is, Ia, R)] + [sp.expand(rates[S] + rates[E])]
state, unknowns = {}, (E, Q, Is, Ia, R, S)
for equation, x in zip(linear, unknowns, strict=True):
    state[x] = (-equation.subs(x, 0) / equation.diff(x)).subs(state)
state[M] = ((q1*Is + q2*Ia) / (nu*N)).subs(state)
gain = (force*S / B).subs(state)  # the endemic state is where this is 1

# %% [markdown]
r"""
What remains is $\varphi S/B = 1$, that is

$$
S\,\frac{\lambda_1 I_s + \lambda_2 I_a}{B} + \frac{\lambda_3}{\nu}\,\frac{S}{N}\,\frac{q_1 I_s + q_2 I_a}{B} = 1 .
$$

As $B$ grows, $N$ falls and $N - S$ rises, so $S$ and $S/N$ fall. The ratios $I_s/B$ and $I_a/B$ do not rise. So the left side falls strictly, and reaches 0 when $S$ does. It starts from $\infty$ if $\xi > 0$ and from $R_0$ if $\xi = 0$. Hence there is exactly one endemic state if $\xi > 0$ or $R_0 > 1$, and none otherwise.
"""

# %%
def endemic_state(numbers: dict) -> dict:
    """The positive equilibrium at these parameter values."""
    roots = sp.Poly(sp.numer(sp.cancel(gain.subs(numbers) - 1)), B).real_roots()
    points = [{x: state[x].subs(numbers).subs(B, root.evalf(30)) for x in model.states} for root in roots]
    (point,) = [point for point in points if min(point.values()) > 0]
    return point


endemic, without_arrivals = endemic_state(values), endemic_state({**values, xi: 0})
assert max(abs(rate.subs(values).subs(endemic)) for rate in rates.values()) < 1e-20
table(["", *model.states], [["Table 3", *endemic.values()], ["$\\xi = 0$", *without_arrivals.values()]],
      digits=4)

# %%
slopes = [-N.subs(state).diff(B), (N - S).subs(state).diff(B), state[S].subs(B, 0),
          *(-(state[x]/B).diff(B) for x in (Is, Ia))]
claim("section-5.3", "repaired", "An endemic equilibrium exists for R₀ > 1.",
      breaks((vartheta - mu*N - sigma*(Is + Ia)).subs(X0) == 0,
             "The balance of eq. 79, from which the paper infers that every state is positive, "
             "also holds at the disease-free state when ξ = 0."),
      positive(slopes, "As B grows, N falls, N − S rises and Iₛ/B and Iₐ/B fall; S is positive at B = 0.",
               share),
      identity(sp.Matrix([*linear, rates[M]]).subs(state), 0,
               "The states, as functions of B, solve all the equations but one."),
      rounds_to([*endemic.values(), *without_arrivals.values()],
                "6.14707, 14.91327, 4.05641, 8.17456, 12.99287, 1.80353, 90.7879, "
                "3.48974, 8.10862, 1.18199, 4.42246, 6.64265, 0.94278, 92.06701",
                "The two rows of the table above are the roots."),
      argued("The intermediate value theorem gives exactly one root."),
      printed="Existence is inferred from eq. 79", right="Exactly one exists if $\\xi > 0$ or $R_0 > 1$",
      consequence="At Table 3 the disease leaves 48 people of a possible 9,019.")

# %% [markdown]
r"""
## Is the endemic state stable? (§5.4, Theorem 5)

The paper's function is a weighted sum of Volterra terms. Eq. 84 says that its derivative is a sum of negative squares and a non-positive function $F$. Neither $F$ nor the weights are given, so there is nothing to check.
"""

# %%
W, stars = sp.symbols("W1:8"), sp.symbols("y1:8")
volterra = sum(weight*(x - star*sp.log(x)) for weight, x, star in zip(W, model.states, stars, strict=True))
eq_83 = sum(weight*(1 - star/x)*rates[x] for weight, x, star in zip(W, model.states, stars, strict=True))
claim("eq-83", "confirmed", "The derivative of the Volterra function along the model (eqs. 80–83).",
      identity(along(volterra, rates), eq_83, "It is as printed."))

# %% [markdown]
r"""
With all weights equal to 1, a seeded search finds a state at which the function rises.
"""

# %%
unweighted = volterra.subs(dict.fromkeys(W, 1) | dict(zip(stars, endemic.values(), strict=True)))
rises_at = find_increase(model, unweighted, endemic)
table([*model.states, "$V'$"], [[*rises_at.values(), along(unweighted, rates).subs({**values, **rises_at})]],
      digits=4)

# %%
eigenvalues = np.linalg.eigvals(np.array(model.jacobian().subs(values).subs(endemic), float))
rounds_to(eigenvalues.real.max(), "-0.00426",
          "At Table 3, the largest real part of an eigenvalue at the endemic state is {}.")

# %% [markdown]
r"""
So the state is locally stable at Table 3, and other weights might do better there. But no weights can prove the theorem for all values, because it is false.

### A counterexample

A loop of three slow stages can make an epidemic cycle, and this model contains one: $Q \to I_a \to R \to S$. To bring it out, let a brief symptomatic stage do nearly all the infecting, and send nearly everyone else through the three slow stages. The values are extreme. They have $\vartheta = \nu = 1$, so the printed and the derived $R_0$ agree.
"""

# %%
waves = model.scenario("waves")
table(["Parameters", "Value"],
      [(", ".join(f"${sp.latex(p)}$" for p, value in waves.values.items() if value == level), level)
       for level in sorted(set(waves.values.values()), reverse=True)])

# %% [markdown]
r"""
A floating-point eigenvalue is not a proof. So we round the incidence $B$ to three digits and solve for $\lambda_1$ instead, which moves it in its fifth digit. Every number is then an exact fraction, the Hurwitz determinants included.
"""

# %%
def certify(near: Model) -> tuple[Model, dict, list]:
    """A model next to this one, with its endemic state and Hurwitz determinants in exact fractions."""
    incidence = sp.Rational(f"{float((force*S).subs(near.values).subs(endemic_state(near.values))):.3g}")
    exact = near.with_values(
        {lambda1: sp.solve(gain.subs({**near.values, lambda1: lambda1, B: incidence}) - 1, lambda1)[0]})
    rest = {x: state[x].subs({**exact.values, B: incidence}) for x in model.states}
    identity(model.rhs.subs({**exact.values, **rest}), 0, "the state is at rest")
    assert min(rest.values()) > 0
    return exact, rest, hurwitz(model.jacobian().subs({**exact.values, **rest}).charpoly().all_coeffs())


waves, rest, determinants = certify(waves)
unstable = breaks(min(determinants) < 0 and min(certify(waves.with_values({xi: 0}))[2]) < 0,
                  "At the counterexample, with its few arrivals or with none, "
                  "a Hurwitz determinant is negative. So an eigenvalue has a positive real part.")
claim("eq-84", "refuted",
      "For suitable weights, the derivative is a sum of negative squares and a non-positive function.",
      unstable,
      printed=r"$V' \le 0$ at every state", right="No weights give this at all values",
      consequence="Such a function would make the endemic state stable.")

# %%
claim("theorem-5", "refuted", "If R₀ > 1 there is a unique endemic state, and it is globally stable.",
      identity(model.rhs.subs({**waves.values, **rest}), 0,
               "At the values above, all positive, we have the endemic state in exact fractions."),
      rounds_to([R0.subs(waves.values), printed_R0.subs(waves.values), waves.values[lambda1]],
                "1.0295, 1.0295, 0.00052002", "The derived R₀, the printed R₀ and λ₁ are {}."),
      unstable,
      printed="Globally stable whenever $R_0 > 1$", right="Unique, but unstable for some values",
      consequence="The model can sustain waves. At Table 3 the state is locally stable, "
                  "and we have evidence but no proof that it attracts every start.")

# %%
run = simulate(waves, np.linspace(0, 120_000, 12_001), initial=rest | {Q: rest[Q] + 100, S: rest[S] - 100})
swing = [np.ptp(part) for part in np.array_split(run[Ia], 12)]
assert (np.diff(swing) > 0).all() and swing[-1] > 20 * swing[0]
rounds_to(np.diff(run.times[-300:][1:-1][np.diff(np.sign(np.diff(run[Ia][-300:]))) < 0]).mean(), "1.1e3",
          "the period")

figure, (whole, late) = plots.panels(2)
plots.lines(whole, run.times / 1000, {"": run[Ia]}, xlabel="time (thousands of days)",
            ylabel="$I_a$ (people)")
whole.lines[0].set_linewidth(0.4)
plots.lines(late, run.times[-300:] / 1000, {"": run[Ia][-300:]}, level=float(rest[Ia]),
            xlabel="time (thousands of days)", ylabel="$I_a$ (people)")
plots.publish(
    figure,
    "**A counterexample to Theorem 5.** A hundred people are moved into quarantine at the endemic state. "
    "The swings grow (left) into waves about three years apart (right, with the equilibrium as a line).",
    "Left: an oscillation that widens steadily. Right: large regular waves around the equilibrium.")

# %% [markdown]
r"""
## The simulations (§7, Figures 2–5)

The paper gives no starting state, no time span, and no values for the reduced rates in Figure 3. These are ours, and everything else is Table 3.
"""

# %%
days = np.linspace(0, 100, 1001)
base = simulate(model, days)
figure, (left, right) = plots.panels(2)
plots.states(left, base, [S, E, Q, R])
plots.states(right, base, [Is, Ia])
plots.publish(figure,
              "**Figure 2.** The human population. Infection runs through the susceptibles in three weeks, "
              "and deaths then shrink every group towards the endemic state.",
              "S collapses from 500. E peaks, then Is and Ia peak and decline to low levels.")
claim("figure-2", "redrawn",
      "Cases rise early, the susceptibles fall, and the system settles. The start and time span are ours.",
      rounds_to([base[Is].max(), base[Ia].max(), base[S][-1]], "76.4, 114.8, 14.4",
                "The peaks of Iₛ and Iₐ, and S on day 100, are {}."),
      holds(np.allclose(simulate(model, [0, 5000]).states[:, -1], np.array(list(endemic.values()), float),
                        rtol=1e-4),
            "By day 5000 the run is at the endemic state."))

# %%
levels = {"Table 3": model, "half": model.scenario("half_contact"),
          "a tenth": model.scenario("tenth_contact")}
cuts = {name: simulate(level, np.linspace(0, 200, 1001)) for name, level in levels.items()}
figure, axes = plots.panels(2)
for ax, x in zip(axes, (Is, Ia), strict=True):
    plots.compare(ax, cuts, x)
plots.publish(figure, "**Figure 3.** "
                      "Cutting both contact rates $\\lambda_1$ and $\\lambda_2$ lowers and delays the peak.",
              "Is and Ia against time for three contact levels. Lower contact gives a lower, later peak.")
claim("figure-3", "redrawn",
      "Lower contact rates reduce both kinds of case. The reduced rates, start and time span are ours.",
      rounds_to([run[Is + Ia].max() for run in cuts.values()], "191, 159, 79",
                "Peak cases at full, half and a tenth of the contact are {}."))

# %%
virus = {"$M(0) = 200$": simulate(model.scenario("dirty_start"), np.linspace(0, 1500, 751)),
         "$M(0) = 0$": simulate(model, np.linspace(0, 1500, 751))}
alone = simulate(model.scenario("surfaces_only"), np.linspace(0, 600, 601))
figure, (left, right) = plots.panels(2)
plots.compare(left, virus, M, level=float(endemic[M]), title="Figure 4")
plots.states(right, alone, [S, E, Is, Ia], title="Figure 5")
plots.publish(figure, "**Figures 4 and 5.** Left: the virus on surfaces decays to its endemic level, "
                      "as the paper describes, if it starts above that level. "
                      "Right: with $\\lambda_1 = \\lambda_2 = 0$, surfaces alone drive a slower epidemic.",
              "Left: M approaches 91 from above and from below. "
              "Right: S falls over some months while E, Is and Ia rise and fall.")
display(claim("figure-4", "redrawn",
              "The virus on surfaces falls exponentially to a plateau. The start and time span are ours.",
              rounds_to([run[M][-1] for run in virus.values()], "91, 91",
                        "From above and from below, M on day 1500 is {}.")))
claim("figure-5", "redrawn", "Surfaces alone sustain transmission. The start and time span are ours.",
      rounds_to([alone[Is + Ia].max(), R0.subs(alone.model.values)], "67.6, 6.66",
                "Peak cases and R₀ without direct contact are {}."))

# %% [markdown]
r"""
## How robust are the conclusions?

Since Theorem 5 is false in general, convergence at Table 3 is worth testing. A thousand starts are evidence, not proof.
"""

# %%
many = sweep(model, np.linspace(0, 3200, 161),
             initial={x: 10**random.uniform(-2, 3, 1000) for x in model.states}, rtol=1e-5, progress=False)
figure, ax = plots.panels()
distance = plots.convergence(ax, many, endemic)
assert distance[:, -1].max() < 1e-4
plots.publish(figure, "**A thousand starts** at Table 3, over five orders of magnitude. "
                      "The band holds all the orbits, and 25 are drawn.",
              "Distance to the endemic state falls for all starts, on a log axis.")

# %%
contact, cleaning = np.meshgrid(np.geomspace(1e-6, 1e-2, 33), np.geomspace(1e-3, 1, 33))
grid = {lambda1: contact, lambda2: contact, nu: cleaning}
ill = sweep(model, [0, 1e6], {p: axis.ravel() for p, axis in grid.items()} | {xi: 0}, rtol=1e-3,
            progress=False)[Is + Ia][:, -1].reshape(33, 33)
threshold = model.over(R0, grid)
assert (ill[threshold < 0.98] < 1e-3).all() and (ill[threshold > 1.02] > 0.1).all()
assert (ill[model.over(printed_R0, grid) < 1] > 0.1).any()

figure, ax = plots.panels(height=3.7)
plots.outcome_map(ax, contact, cleaning, ill, "$I_s + I_a$ in the long run",
                  {"derived $R_0 = 1$": threshold, "printed $R_0 = 1$": model.over(printed_R0, grid)},
                  xscale="log", yscale="log", xlabel=r"contact $\lambda_1 = \lambda_2$ (1/person/day)",
                  ylabel=r"disinfection $\nu$ (1/day)")
ax.plot(float(values[lambda1]), float(values[nu]), "k*", markersize=11)
plots.publish(figure, "**Both measures are needed** (with $\\xi = 0$). "
                      "The disease dies out only at the upper left, far from Table 3 (the star). "
                      "Between the two curves the printed $R_0$ is below 1 and the disease persists.",
              "Map of long-run cases over contact and disinfection. "
              "The derived threshold encloses the upper left corner; the printed one bulges to its right.")

# %% [markdown]
r"""
An index in Table 2 is *local*: one parameter moves, by very little. *Global* measures move all at once, here by ±20%. The partial rank correlation (PRCC) says how steadily an outcome follows a parameter, and in which direction. The total Sobol index is the share of the outcome's variance in which the parameter has a hand.
"""

# %%
chosen = [sigma, mu, vartheta, lambda2, lambda1, eta, rho1, rho2, nu, lambda3]
box = {p: (0.8*float(values[p]), 1.2*float(values[p])) for p in chosen}
outcomes = {"$R_0$": lambda drawn: model.over(R0, drawn),
            "peak prevalence": lambda drawn: sweep(model, np.linspace(0, 30, 121), drawn, rtol=1e-5,
                                                   progress=False)[Is + Ia].max(axis=1)}
indices = {name: {"elasticity": elasticities(outcome, {p: values[p] for p in chosen}),
                  "PRCC": prcc(outcome, box), "Sobol, total": sobol(outcome, box)[1]}
           for name, outcome in outcomes.items()}
rounds_to([indices["$R_0$"]["Sobol, total"][p] for p in (sigma, nu)], "0.29, 0.00", "the indices for R₀")
rounds_to([indices["peak prevalence"][kind][p]
           for kind, p in [("elasticity", mu), ("PRCC", sigma), ("PRCC", eta), ("Sobol, total", nu)]],
          "0.00, -0.99, -0.67, 0.00", "the indices for the peak")

figure, axes = plots.panels(2, height=5)
for ax, (name, groups) in zip(axes, indices.items(), strict=True):
    plots.bars(ax, groups, title=name, xlabel="index", xlim=(-1.05, 1.05))
plots.publish(figure,
              "**Local and global sensitivity.** Births and natural deaths ($\\vartheta$, $\\mu$) "
              "rule $R_0$ through the disease-free population, but hardly touch the peak from our start. "
              "Disinfection $\\nu$ matters little to either, by any measure.",
              "Bars of elasticity, PRCC and Sobol index for ten parameters, for R0 and for peak prevalence.")

# %% [markdown]
r"""
## Explore

$R_0$ is shown for $\xi = 0$. Bring it below 1, and see that the stable state stays endemic until you also stop the arrivals.
"""

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## Small misprints

None of these changes a result. The matrix $F$ (eqs. 59–61), the trace (eq. 67) and the matrices $A_1$ and $A_2$ hold, and appear in the scorecard.
"""

# %%
def amended(matrix: sp.Matrix, entries: dict) -> sp.Matrix:
    """A copy of the matrix with some entries replaced."""
    return sp.Matrix(*matrix.shape, lambda i, j: entries.get((i, j), matrix[i, j]))


printed_V = sp.Matrix([[a1, 0, 0, 0, 0],
                       [-eta, a2, 0, 0, 0],
                       [-rho1, -Phi*psi, a3, 0, 0],
                       [-rho2, -(1 - Phi)*psi, 0, a4, 0],
                       [0, 0, q1/S0, q2/S0, nu]])
printed_J = sp.Matrix([[-mu, 0, k, -lambda1*S0, -lambda2*S0, omega, lambda3*S0],
                       [0, -a1, 0, lambda1*S0, lambda2*S0, 0, lambda3*S0],
                       [0, eta, -a2, 0, 0, 0, 0],
                       [0, rho1, Phi*psi, -a3, 0, 0, 0],
                       [0, rho1, (1 - Phi)*psi, 0, -a4, 0, 0],
                       [0, 0, 0, pi1, pi2, -(omega + mu), 0],
                       [0, 0, 0, q1/S0, q2/S0, 0, -nu]])

# %%
claim("eq-61", "confirmed", "The matrix F (eqs. 59–61; our copy shows three rows of zeros, not four).",
      identity(F, amended(sp.zeros(5), {(0, 2): lambda1*S0, (0, 3): lambda2*S0, (0, 4): lambda3*S0}),
               "Its one non-zero row is as printed."))
claim("eq-62", "corrected", "The matrix V.", mismatch(printed_V, V, "Two signs differ."),
      identity(amended(printed_V, {(4, 2): -q1/S0, (4, 3): -q2/S0}), V, "The rest is as printed."),
      printed=r"$+q_1\mu/\vartheta$, $+q_2\mu/\vartheta$", right="Both negative",
      consequence="None: eq. 63 has the right signs.")
claim("eq-66", "corrected", "The Jacobian at the disease-free state.",
      mismatch(printed_J, J, "Two entries differ."),
      identity(amended(printed_J, {(0, 6): -lambda3*S0, (4, 1): rho2}), J, "The rest is as printed."),
      printed=r"$+\lambda_3\vartheta/\mu$ in row 1; $\rho_1$ in row 5",
      right=r"$-\lambda_3\vartheta/\mu$; $\rho_2$", consequence="None.")
claim("eq-67", "confirmed", "The trace of the Jacobian.",
      identity(J.trace(), -mu - a1 - a2 - a3 - a4 - (omega + mu) - nu, "It is as printed."))
_ = claim("eq-73", "confirmed", "The blocks A₁ and A₂ of the linearised model (eqs. 73 and 74; "
                                "we read μ₁ as μ, and restore Q to the vector in eq. 72).",
          identity([J.extract(well, well), J.extract(well, sick)],
                   [-mu, omega, 0, -(omega + mu), 0, k, -lambda1*S0, -lambda2*S0, -lambda3*S0, 0, 0, pi1, pi2,
                    0],
                   "They are as printed."))

# %%
balance = vartheta + xi - mu*(S + E + Is + Ia + R) - sigma*(Is + Ia) + rates[M]
claim("eq-75", "corrected", "The block A₃.",
      mismatch(printed_A3, J.extract(sick, sick), "One entry is missing."),
      identity(amended(printed_A3, {(1, 0): eta}), J.extract(sick, sick), "With it the block is right."),
      printed="0 in row 2, column 1", right=r"$\eta$", consequence="None: it is Metzler either way.")
claim("eq-78", "corrected", "The sum of the equilibrium equations.",
      mismatch(balance, sum(rates.values()), "Q is missing from the population."),
      identity(balance - mu*Q, sum(rates.values()), "With it the sum is right."),
      printed=r"$\mu(S + E + I_s + I_a + R)$", right=r"$\mu N$, with $Q$",
      consequence="None: eq. 79 is right.")
claim("table-1", "corrected", "The meanings of the parameters.",
      mismatch([rates[Ia].diff(E), rates[Is].diff(E)], [rho1, rho2],
               "The table's meanings of ρ₁ and ρ₂ are not those of eqs. 1d and 1e."),
      identity([rates[Is].diff(E), rates[Ia].diff(E)], [rho1, rho2],
               "They are the other way round, as §2.1 also says."),
      printed=r"$\rho_1$ leads to $I_a$, $\rho_2$ to $I_s$",
      right=r"$\rho_1$ leads to $I_s$, $\rho_2$ to $I_a$",
      consequence="We follow the equations, as we do for σ, which the table gives to the symptomatic only.")
limits = [N.subs(endemic), ((vartheta + xi)/mu).subs(values), endemic[M], ((q1 + q2)/nu).subs(values)]
claim("section-3.1", "corrected", "N and M tend to their upper bounds (the remarks after eqs. 13 and 25).",
      breaks(limits[0] < limits[1] and limits[2] < limits[3], "At the endemic state they rest below them."),
      rounds_to(limits, "48, 9019, 91, 412.5", "N, its bound, M and its bound are {}."),
      printed="$N \\to (\\vartheta + \\xi)/\\mu$ and $M \\to (q_1 + q_2)/\\nu$",
      right="These are bounds, not limits", consequence="None.")
claim.errata("table-1", "section-3.1", "eq-62", "eq-66", "eq-75", "eq-78")

# %% [markdown]
r"""
## Scorecard
"""

# %%
claim.scorecard({
    "R0 at Table 3, without arrivals": f"{number(R0.subs(values), 4)} (the printed formula "
                                       f"gives {number(printed_R0.subs(values), 3)})",
    "Sensitivity to disinfection": f"{number(derived[nu], 3)} (printed: +{table_2[nu]})",
    "Endemic state at Table 3": f"({', '.join(number(value, 4) for value in endemic.values())})",
})

# %% [markdown]
r"""
## Exercises

**1. Routine.** With perfect disinfection, by what factor must $\lambda_1$ and $\lambda_2$ both be cut to bring $R_0$ to 1? And with no cut in contact, can quarantine ($\eta \to \infty$) do it?

<details><summary>Solution</summary>

The direct part is linear in the contact rates, so the factor is 84.55. Instant quarantine leaves $R_0 = 11.5$, since those who test positive rejoin the infectious.

```python
rounds_to([direct.subs(values), sp.limit(R0.subs({**values, eta: eta}), eta, sp.oo)], "84.55, 11.5",
          "both answers")
```

</details>

**2. Imported cases.** With no transmission at all, how many people are infectious in the long run?

<details><summary>Solution</summary>

Put $B = 0$ in the states of §5.3. Arrivals alone keep 0.82 people infectious.

```python
rounds_to((state[Is] + state[Ia]).subs(B, 0).subs(values), "0.82", "the imported cases")
```

</details>

**3. Find the flaw.** "The trace of this 3×3 Jacobian is negative and its determinant is positive, so the equilibrium is stable." Can that ever be right?

<details><summary>Solution</summary>

Never. The determinant is the product of the eigenvalues. Complex pairs contribute a positive factor, and a stable matrix of odd size has an odd number of negative real eigenvalues. A positive determinant proves *instability*.

```python
example = sp.diag(1, -1, -2)
assert example.trace() < 0 < example.det() and max(example.eigenvals()) > 0
```

</details>

**4. Hard.** Why does the counterexample need three slow stages? Model it as $I' = (\beta S - \gamma)I$ followed by $n$ stages of mean length 1, with $S$ the rest of a fixed population, and let $\gamma \to \infty$ while $c = \beta B$ stays fixed, where $B$ is the incidence at equilibrium. Show that the eigenvalues are the non-zero roots of $\lambda^2 = c\,((1 + \lambda)^{-n} - 1)$, and compare $n = 2$ with $n = 3$.

<details><summary>Solution</summary>

A perturbation $b$ of the incidence leaves $b\,(1 - (1+\lambda)^{-n})/\lambda$ more people in the stages, and so that many fewer susceptible. The equation of $I$ makes $\lambda b$ equal to $c$ times the change in $S$, which gives the equation. For $n = 2$ the Hurwitz determinants are positive for every $c$. For $n = 3$ one turns negative once $c > 8/3$.

```python
c = sp.Symbol("c")
two, three = (hurwitz(sp.Poly(sp.cancel((lam**2*(1 + lam)**n + c*((1 + lam)**n - 1)) / lam),
                              lam).all_coeffs()) for n in (2, 3))
positive(two, "two stages never cycle")
assert sp.solve(three[2], c) == [sp.Rational(8, 3)] and three[2].subs(c, 3) < 0
```

</details>
"""
