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
# Atokolo et al. 2021: a proof that assumes its result

W. Atokolo, A. O. Joseph, R. V. Paul, A. Sunday and T. U. Onoja (2021). *On the global stability analysis of corona virus disease (COVID-19) mathematical model.* doi:10.9734/ARJOM/2021/v17i630312.

**What we found**

- The paper's one theorem says that the endemic state is globally stable when $R_0 > 1$. It gives no formula for $R_0$, so we derive one.
- The printed endemic state (eq. 2) is not an equilibrium. We give the closed form.
- The proof ends "if $M_1 < M_2$", which is the statement to be proved, and its function does increase at some states.
- We prove local stability for all values, and global stability when the disease does not kill ($\sigma = 0$). For $\sigma > 0$ the theorem stays open.
- The paper has no numbers and no figures. All values here are ours, and are fitted to nothing.

**Learning goals.** After this notebook you can write $R_0$ and an endemic state from the times that a case spends in each stage, recognise a circular Lyapunov argument, and state exactly which part of a conjecture is proved.

Each boxed *claim* compares a printed statement with our derivation, and its cell raises an error if the evidence fails. [Start here](guides/start_here.ipynb) explains the methods and the verdicts. We read a text copy of the paper, and not the earlier paper from which it takes its model.
"""

# %%
import numpy as np
import sympy as sp

from epi_helpers import load_model, plots, simulate, sweep
from epi_helpers.checks import argued, breaks, identity, inward, mismatch, positive, rounds_to, searched
from epi_helpers.claims import Claims
from epi_helpers.diagram import flow_diagram
from epi_helpers.display import number, show, show_rates, symbols_table, table
from epi_helpers.explorer import Panel
from epi_helpers.stability import along, decomposes, find_increase, volterra_term

model, claim = load_model("atokolo2021"), Claims("atokolo2021")

# %% [markdown]
r"""
## The model (§2.1, eq. 1)

An exposed person is either quarantined ($Q$) or falls ill at large ($I$). Both paths lead to isolation ($J$) and then to treatment ($I_T$). All five stages infect, through the force of infection $\alpha$. Three controls between 0 and 1 cut contact ($x$), speed up quarantine ($y$) and speed up isolation ($z$).
"""

# %%
S, E, Q, J, I, IT, R = model.states
(Lambda, mu, alpha1, alpha2, alpha3, alpha4, alpha5, theta, eta, beta,
 phi, gamma, rho, lam, omega, sigma, x, y, z) = model.parameters
rates, values = model.equations, model.values
N, alpha = model.definitions.values()
display(show_rates({state: rate.subs(alpha, sp.Symbol("alpha")) for state, rate in rates.items()}))
show({r"\alpha": alpha.subs(N, sp.Symbol("N")), "N": N})

# %%
symbols_table(model)

# %%
plots.publish(
    flow_diagram(model),
    "**The flows**, with rates per head. There is no reservoir: "
    "this is the only one of the five models in which all infection passes between people.",
    "Flow diagram. S becomes E, which passes to Q or I. "
    "Both lead to J, then to I T. I, J and I T recover to R.",
)

# %% [markdown]
r"""
We have changed one letter. As printed, $J$ loses people at a rate $r$ and $I_T$ gains them at the rate $\gamma$. People are conserved only if the two are equal. The paper's Table 2 lists $\gamma$ and no $r$, and its eqs. 2 and 10 use $\gamma$ in this place.
"""

# %%
r, u = sp.symbols("r u")
share = {x: u / (1 + u)}  # 0 < x < 1, in a form whose sign the machine can read
births_less_deaths = Lambda - mu*N - sigma*(J + I + IT)
printed_J = eta*Q + phi*(1 + z)*I - (mu + sigma + r + rho)*J
claim("eq-1", "corrected", "The model (also eq. 4).",
      mismatch(along(N, {**rates, J: printed_J}), births_less_deaths,
               "As printed, (r − γ)J people vanish each day."),
      identity([printed_J.subs(r, gamma), along(N, rates)], [rates[J], births_less_deaths],
               "With r = γ, N′ is births less deaths."),
      inward(rates, "No rate is negative on its own face.", share),
      printed="$r$ in the equation of $J$", right=r"$\gamma$", consequence="We read r as γ throughout.")

# %% [markdown]
r"""
The same checks give the invariant region, which the paper calls $\Omega$ without defining it: no state turns negative, and $N$ is drawn into the interval from $\Lambda/(\mu + \sigma)$ to $\Lambda/\mu$.

## The disease-free state and $R_0$

Without infection $S = N = \Lambda/\mu$. Since $S/N = 1$ there, the size of the population drops out of $F$. We name each exit rate $k$, and write $\theta_y = \theta(1+y)$ and $\phi_z = \phi(1+z)$.
"""

# %%
disease_free = dict.fromkeys(model.states, 0) | {S: Lambda/mu}
identity(model.rhs.subs(disease_free), 0, "the disease-free state is an equilibrium")

infected = sp.Matrix([E, Q, J, I, IT])
kE, kQ, kJ, kI, kT = exits = sp.symbols("k_E k_Q k_J k_I k_T")
theta_y, phi_z = sp.symbols("theta_y phi_z")
incidence = (1 - x)*alpha*S
transfers = sp.Matrix([incidence, 0, 0, 0, 0]) - sp.Matrix([rates[state] for state in infected])
sums = (dict(zip(exits, transfers.jacobian(infected).diagonal(), strict=True))
        | {theta_y: theta*(1 + y), phi_z: phi*(1 + z)})
names = [(total, name) for name, total in sums.items()]

F = sp.Matrix([incidence, 0, 0, 0, 0]).jacobian(infected).subs(disease_free)
V = transfers.jacobian(infected).subs(names)
show({r"\text{first row of } F": F.row(0), "V": V})

# %% [markdown]
r"""
The first column of $V^{-1}$ holds the expected time $T$ that one new infection spends in each stage. $FV^{-1}$ has one non-zero row, so $R_0$ is its first entry: infectiousness times time, summed over the stages.
"""

# %%
T = dict(zip(infected, V.inv().col(0).applyfunc(sp.factor), strict=True))
parts = {state: F[0, i] * T[state] for i, state in enumerate(infected)}
R0 = (F * V.inv())[0, 0].subs(sums)
controlled = model.scenario("controlled")
rounds_to([R0.subs(values), R0.subs(controlled.values)], "2.9784, 0.7631", "R₀ without and with controls")
display(
    show({"R_0": r"(1 - x)\,(\alpha_1 T_E + \alpha_2 T_Q + \alpha_3 T_J + \alpha_4 T_I + \alpha_5 T_{I_T})"}))
table(["Stage", "Time $T$", "Days", "Part of $R_0$"],
      [(state, T[state], *(each.subs(sums).subs(values) for each in (T[state], parts[state])))
       for state in infected],
      digits=3)

# %% [markdown]
r"""
## The endemic state (§2.3, eq. 2)

At equilibrium each stage holds (incidence $B$) × (time spent there). That goes for $R$ too. Let $D$ be the sum of all six times, the life that remains to a newly infected person. Then $N = S + BD$ and $S = (\Lambda - B)/\mu$, while $B = R_0 B\,S/N$ says that $S/N = 1/R_0$.
"""

# %%
B, D, r0 = sp.symbols("B D R_0")
times = T | {R: (lam*T[I] + rho*T[J] + omega*T[IT]) / mu}
(B_star,) = sp.solve(r0*(Lambda - B)/mu - ((Lambda - B)/mu + B*D), B)
show({"B": sp.factor(B_star), "S^*": (Lambda - B)/mu,
      r"E^*, Q^*, \dots, R^*": r"B\,T_E,\; B\,T_Q,\; \dots,\; B\,T_R"})

# %%
on_line = {S: (Lambda - B)/mu} | {state: B*time.subs(sums) for state, time in times.items()}
life = sum(times.values()).subs(sums)
endemic = {state: value.subs(B, B_star.subs({r0: R0, D: life})) for state, value in on_line.items()}
rest = {state: value.subs(values) for state, value in endemic.items()}
S_to_E = sp.Matrix([-1, 1, 0, 0, 0, 0, 0])
residuals = [(model.rhs - (incidence - B)*S_to_E).subs(on_line),  # every rate is 0 if the incidence is B,
             ((1 - x)*alpha*N - R0*B).subs(on_line),  # the incidence is R0·B·S/N,
             (r0*S - (S + B*D)).subs(S, on_line[S]).subs(B, B_star)]  # and N = R0·S
solves = identity(residuals, 0, "The state with incidence B = Λ(R₀ − 1)/(R₀ − 1 + μD) solves every equation.")
identity(model.rhs.subs(rest).subs(values), 0, "so it does at our values")
table(list(model.states), [rest.values()], digits=4)

# %% [markdown]
r"""
It is the only endemic state, and it is positive exactly when $R_0 > 1$. Eq. 2 instead gives each coordinate in terms of the others. We test its seven relations at the true equilibrium.
"""

# %%
printed_2 = {
    S: alpha*(1 - x) / (kE*E), E: beta / kI, Q: theta_y*E / kQ, J: kT*IT / gamma,
    I: (kQ*kJ*kT*IT - gamma*eta*theta_y*E) / (phi_z*gamma*kQ),
    IT: (lam + mu*gamma*lam)*I / (omega*gamma*mu + rho*mu*omega*kT),
    R: (gamma*lam*I + (rho*kT + gamma*omega)*IT) / (gamma*mu),
}
gaps = {state: (formula - state).subs(sums) for state, formula in printed_2.items()}
claim("eq-2", "corrected", "The endemic equilibrium.",
      breaks(all(gaps[state].subs(rest).subs(values) != 0 for state in (S, E, IT)),
             "The entries for S, E and I_T fail at the equilibrium. That for S is upside down."),
      identity([gaps[state].subs(on_line) for state in (Q, J, I, R)], 0,
               "The other four are true relations between coordinates."),
      solves,
      printed=r"$S^* = \frac{\alpha(1-x)}{k_E E^*}$, $E^* = \frac{\beta}{k_I}$, and "
              r"an $I_T^*$ that does not follow",
      right=r"$S^* = \frac{\Lambda - B}{\mu}$, with $B$ the incidence; "
            r"each other state is $B$ times the mean time spent in it",
      consequence="The printed point is not an equilibrium; the true one exists exactly when R₀ > 1.")

# %% [markdown]
r"""
## The printed proof (§3, eqs. 3–10)

The function in eq. 3 has terms $S - S^* - S^*\ln(S^*/S)$. The logarithm is upside down, which makes each term negative below its equilibrium value. Eq. 5 is the derivative of the function with the logarithm the right way up, so this is a misprint.
"""

# %%
stars = dict(zip(model.states, sp.symbols("S_star E_star Q_star J_star I_star I_T_star R_star"), strict=True))
inverted = sum(state - star - star*sp.log(star/state) for state, star in stars.items())
volterra = sum(volterra_term(state, star) for state, star in stars.items())
ours = {stars[state]: value for state, value in rest.items()}

printed_incidence = (alpha1*E + alpha2*Q + alpha3*J + alpha4*I + alpha5*IT)/N * (1 - x)*S
printed_rates = [Lambda - printed_incidence - mu*S, printed_incidence - (theta*(1 + y) + beta + mu)*E,
                 theta*(1 + y)*E - (eta + mu)*Q,
                 printed_J.subs(r, gamma), beta*E - (phi*(1 + z) + lam + sigma + mu)*I,
                 gamma*J - (omega + mu + sigma)*IT, lam*I + rho*J + omega*IT - mu*R]
eq_5 = sum((state - star)/state * rate
           for (state, star), rate in zip(stars.items(), printed_rates, strict=True))
claim("eq-5", "confirmed", "The derivative of the function along the model (with r read as γ).",
      identity(along(volterra, rates), eq_5,
               "It is the derivative of the function with its logarithms the right way up."))

# %%
claim("eq-3", "corrected", "The Lyapunov function.",
      breaks(inverted.subs(ours).subs(rest | {S: rest[S]/2}) < 0,
             "It is negative when S is half its endemic value."),
      identity([volterra.diff(state) for state in stars],
               [(state - star)/state for state, star in stars.items()],
               "With the logarithms inverted, each term has the slope (X − X*)/X that eq. 5 uses."),
      printed=r"$\log(S^*/S)$, and so for each state", right=r"$\log(S/S^*)$",
      consequence="None once it is mended.")

# %% [markdown]
r"""
Eq. 6 then replaces every state inside the rates by its distance from equilibrium. That is exact for a linear equation with no constant term. It is not exact for $S$ and $E$, whose equations hold $\Lambda$ and a product.
"""

# %%
gap = {state: state - star for state, star in stars.items()}
dS, dE, dQ, dJ, dI, dT, dR = gap.values()
moved = (1 - x) * (alpha1*dE + alpha2*dQ + alpha3*dJ + alpha4*dI + alpha5*dT) * dS / N
eq_6 = (dS/S * (Lambda - moved - mu*dS) + dE/E * (moved - kE*dE) + dQ/Q * (theta_y*dE - kQ*dQ)
        + dJ/J * (eta*dQ + phi_z*dJ - kJ*dJ)
        + dI/I * (beta*dE - kI*dI) + dT/IT * (gamma*dJ - kT*dT) + dR/R * (lam*dI + rho*dJ + omega*dT - mu*dR))
probe = rest | {S: rest[S] * sp.Rational(11, 10)}
true_slope, slope_6 = (each.subs(sums).subs(ours).subs(probe).subs(values) for each in (eq_5, eq_6))
claim("eq-6", "corrected", "The derivative, rewritten in distances from equilibrium.",
      breaks(true_slope < 0 < slope_6, "With S a tenth above its endemic value and the rest at theirs, eqs. "
                                       "5 and 6 have opposite signs."),
      rounds_to([true_slope, slope_6], "-0.7, 8.8", "Their values there are {}."),
      printed="Each state is replaced by its distance from equilibrium", right="Eq. 5",
      consequence="What follows eq. 6 is not the derivative of the function.")

# %% [markdown]
r"""
Eqs. 7–10 multiply eq. 6 out and sort its terms into $M_1 - M_2$. More slips enter on the way, some perhaps our copy's: four terms change sign, $\Lambda$ gains a factor $1 - x$, a $\gamma$ stands for $\lambda$, and three squares are lost. So we test the end result as it is printed.
"""

# %%
later = (1 - x) * (alpha2*dQ + alpha3*dJ + alpha4*dI + alpha5*dT) / N
M1 = (dS**2/S * later + dE**2/E * alpha1/N * (1 - x)*dS + dS/S * Lambda*(1 - x) + dE/E * later*dS
      + dQ/Q * theta_y*dE
      + dJ/J * (eta*dQ + phi_z*dI) + dI/I * beta*dE + dT/IT * gamma*dJ
      + dR/R * (gamma*dI + rho*dJ + omega*dT))
M2 = (dS/S * (alpha1/N * (1 - x)*dE + mu) + dQ**2/Q * kQ + dJ**2/J * kJ + dI**2/I * kI + dT**2/IT * kT
      + dR/R * mu + dE/E * kE)
difference = (M1 - M2).subs(sums).subs(ours).subs(probe).subs(values)
claim("eq-9", "corrected", "The derivative is M₁ − M₂ (eqs. 7–10).",
      breaks(true_slope < 0 < difference, "At the same state M₁ − M₂ has the wrong sign."),
      rounds_to(difference, "9.09", "It is {}."),
      printed="$V' = M_1 - M_2$", right="Eq. 5",
      consequence="The proof's condition is not about the derivative of its function.")

# %% [markdown]
r"""
Even with the right derivative, "$V' < 0$ if $M_1 < M_2$" says only that $V' < 0$ if $V' < 0$. The work of a Lyapunov proof is to show that inequality at every state. Here it is false. Such states are rare, so we let a seeded search look for one.
"""

# %%
rises_at = find_increase(model, volterra.subs(ours), rest)
slope = eq_5.subs(ours).subs({**values, **rises_at})
table([*model.states, "$V'$"], [[*rises_at.values(), slope]], digits=4)

# %% [markdown]
r"""
## Local stability, for all values

Only the incidence is non-linear. With $b_X$ for its derivative by the state $X$, the Jacobian at any state is this.
"""

# %%
slopes = dict(zip(model.states, sp.symbols("b_S b_E b_Q b_J b_I b_T b_R"), strict=True))
outflows = -model.jacobian().subs(x, 1)  # x = 1 switches the incidence off
jacobian = S_to_E * sp.Matrix([[*slopes.values()]]) - outflows.subs(names)
identity(jacobian.subs(sums).subs({b: incidence.diff(state) for state, b in slopes.items()}),
         model.jacobian(), "the Jacobian")
jacobian

# %% [markdown]
r"""
Its Hurwitz determinants are out of reach. It is better to follow a small wave through the model. Let the incidence be disturbed by $e^{st}$. Then each state $X$ is disturbed by $T_X(s)\,e^{st}$, where $T_X(s)$ is its time $T$ with $s$ added to every exit rate, and $T_S(s) = -1/(s + \mu)$. At an eigenvalue $s$ these disturbances give back the one we began with. So the characteristic polynomial is

$$
(s + \mu)^2 \prod_k (s + k)\,\Bigl(1 - \sum_X b_X\,T_X(s)\Bigr),
$$

with the product over the five exit rates.
"""

# %%
s, force = sp.symbols("s varphi")
wave = {state: time.subs({k: k + s for k in exits}) for state, time in T.items()}
wave |= {S: -1/(s + mu), R: (lam*wave[I] + rho*wave[J] + omega*wave[IT]) / (s + mu)}
loop = 1 - sum(b * wave[state] for state, b in slopes.items())
identity(jacobian.charpoly(s).as_expr(), (s + mu)**2 * sp.prod(s + k for k in exits) * loop,
         "The characteristic polynomial is the one shown.")

# %% [markdown]
r"""
Only the last factor can have a root with $\operatorname{Re} s \ge 0$. At the disease-free state it vanishes where $s + k_E = k_E R_0\,h(s)$, and at the endemic state where

$$
(s + \mu)\bigl(s + k_E - k_E\,h(s)\bigr) + \varphi^*\Bigl(s + k_E - \frac{k_E\,g(s)}{R_0}\Bigr) = 0 .
$$

Here $\varphi^* = B/S^*$, and $h$ and $g$ describe what follows the exposed stage: $h(s)$ is the infections, scaled so that $h(0) = 1$, and $g(s)$ the deaths from the disease, so that $g(0) < 1$:

$$
\begin{aligned}
h(s) &= \frac{s + k_E}{k_E}\,\frac{1 - x}{R_0}\,\bigl(\alpha_1 T_E(s) + \dots + \alpha_5 T_{I_T}(s)\bigr), \\
g(s) &= \frac{s + k_E}{k_E}\,\sigma\,\bigl(T_J(s) + T_I(s) + T_{I_T}(s)\bigr).
\end{aligned}
$$

Each is a positive combination of products of terms $1/(s + k)$, so $|h| \le 1$ and $|g| < 1$ when $\operatorname{Re} s \ge 0$.
"""

# %%
h = (s + kE)/kE * (alpha*N*(1 - x)).subs(wave, simultaneous=True) / r0
g = (s + kE)/kE * sigma*(wave[J] + wave[I] + wave[IT])
identity(h.subs(s, 0).subs(sums).subs(r0, R0), 1, "h(0) = 1")
positive(1 - g.subs(s, 0).subs(sums), "g(0) < 1")

# The gradient of the incidence, from S/N (1/R0 at the endemic state) and the force φ = (1 − x)α.
gradient = {state: (alpha*N*(1 - x)).diff(state)/r0 + force*int(state == S) - force/r0
            for state in model.states}
identity([each.subs({r0: N/S, force: (1 - x)*alpha}) for each in gradient.values()],
         [incidence.diff(state) for state in gradient], "the gradient")

without_disease = loop.subs({b: incidence.diff(state).subs(disease_free) for state, b in slopes.items()})
identity(without_disease*(s + kE), s + kE - kE*r0*h, "the equation at the disease-free state")
with_disease = loop.subs({b: gradient[state] for state, b in slopes.items()})
wave_solves = identity((with_disease*(s + mu)*(s + kE)).subs(sums),
                       ((s + mu)*(s + kE - kE*h) + force*(s + kE - kE*g/r0)).subs(sums),
                       "The characteristic equation at the endemic state is the one shown.")

# %% [markdown]
r"""
**The disease-free state.** If $R_0 < 1$ and $\operatorname{Re} s \ge 0$, then $|k_E R_0\,h| < k_E \le |s + k_E|$, so there is no root and the state is stable. If $R_0 > 1$, the left side is the smaller at $s = 0$ and the larger for large real $s$, so there is a positive root and the state is unstable.

**The endemic state.** Let $R_0 > 1$, so that $\varphi^* > 0$ and $|g/R_0| < 1$, and suppose that a root had $\operatorname{Re} s \ge 0$. Roots come in conjugate pairs, so take $\operatorname{Im} s \ge 0$. We check below that then $\operatorname{Im} g(s) \le 0$. So the second bracket lies in the first quadrant with a positive real part, as does $s + \mu$, and their ratio has a positive real part. The equation makes the first bracket $-\varphi^*$ times that ratio. But the first bracket has real part at least $k_E(1 - |h|) \ge 0$. So there is no such root. ∎

The sign of $\operatorname{Im} g$ is checked for each of the two paths, with $s = a + ib$. It holds because $k_J \ge \gamma$ and $k_I \ge \phi_z$.
"""

# %%
a, b, spare_J, spare_I = sp.symbols("a b m_J m_I")
after_J = (1 + gamma/(s + kT)) / (s + kJ)
by_path = [after_J / (s + kQ), (1 + phi_z*after_J) / (s + kI)]
identity(g, sigma/kE * (theta_y*eta*by_path[0] + beta*by_path[1]),
         "g is a positive combination of the two paths")


def minus_imaginary_part(ratio: sp.Expr) -> sp.Expr:
    """−Im(top · conjugate of bottom) at s = a + ib, which has the sign of −Im(top / bottom)."""
    top, bottom = sp.fraction(sp.together(ratio.subs({kJ: gamma + spare_J, kI: phi_z + spare_I})))
    return -sp.expand(top.subs(s, a + sp.I*b) * bottom.subs(s, a - sp.I*b)).coeff(sp.I)


lags = positive([minus_imaginary_part(path) for path in by_path],
                "Im g ≤ 0 in the first quadrant, so the endemic state is locally stable for every σ.")

# %% [markdown]
r"""
## Global stability when the disease does not kill

The printed function gives every stage the weight 1. Give each instead the infections that it will still cause, from the first row of $FV^{-1}$ scaled by $S^*/N^*$, and leave out $R$:

$$
L = \Phi(S) + \Phi(E) + w_Q\Phi(Q) + w_J\Phi(J) + w_I\Phi(I) + w_T\Phi(I_T),
$$

where $\Phi(X) = X - X^* - X^*\ln(X/X^*)$.

To keep the algebra light we treat the starred values and $n = N/N^*$ as free positive symbols, and let the equilibrium equations define $\Lambda$ and the exit rates.
"""

# %%
n, N_star = sp.symbols("n N_star")
contact = (1 - x)*alpha*N / (n*N_star)
short = (dict(zip(infected, sp.Matrix([contact*S, 0, 0, 0, 0]) - V*infected, strict=True))
         | {S: Lambda - contact*S - mu*S})
identity([rate.subs(sums).subs(n, N/N_star) for rate in short.values()], [rates[state] for state in short],
         "these are the model's equations")
balance = sp.solve([rate.subs(stars).subs(n, 1) for rate in short.values()], [Lambda, *exits])

weights = dict(zip(infected, (F * V.inv()).row(0) * stars[S]/N_star, strict=True)) | {S: 1, E: 1}
L = sum(weight * volterra_term(state, stars[state]) for state, weight in weights.items())

# %% [markdown]
r"""
There are seven paths from $E$ to a stage that infects. Each gives one AM–GM bracket, weighted by the infections that take that path at equilibrium. For the path $E \to Q \to J$, with lower-case letters for ratios such as $q = Q/Q^*$, the bracket is

$$
5 - \frac{S^*}{S} - \frac eq - \frac qj - \frac{S}{S^*}\frac{j}{ne} - n .
$$

The last term is there to make the product 1. Paying for it leaves the remainder $(n - 1)(B^* - (1-x)\alpha S^*)$.
"""

# %%
ratio = {state: state/star for state, star in stars.items()}
brackets = []
for path in ([E], [E, Q], [E, I], [E, Q, J], [E, I, J], [E, Q, J, IT], [E, I, J, IT]):
    steps = [(list(infected).index(after), list(infected).index(before))
             for before, after in zip(path, path[1:], strict=False)]
    # those in the last stage who came by this path
    held = stars[E] * sp.prod(-V[i, j]/V[i, i] for i, j in steps)
    terms = [1/ratio[S], *(ratio[infected[j]]/ratio[infected[i]] for i, j in steps),
             ratio[S]*ratio[path[-1]]/(n*ratio[E]), n]
    brackets.append((contact.diff(path[-1]).subs(n, 1) * stars[S] * held, terms))

remainder = (n - 1) * (contact.subs(stars).subs(n, 1) - contact) * stars[S]
L_falls = decomposes(along(L, short), "The weighted function has derivative −μ(S − S*)²/S, "
                                      "plus seven AM–GM brackets, plus a remainder proportional to N − N*.",
                     squares=[(mu/S, S - stars[S])], brackets=brackets, remainder=remainder, given=share,
                     where=balance)

# %% [markdown]
r"""
**Proof for $\sigma = 0$.** Now $N' = \Lambda - \mu N$, so $n - 1$ decays like $e^{-\mu t}$. The force $\alpha$ is at most the largest $\alpha_i$, so the remainder has a finite integral. Take any start with some infection; every stage is then positive for $t > 0$.

1. $L$ plus the integral of the remainder from $t$ to $\infty$ never increases. So $L$ is bounded and converges, and the orbit stays in a compact set away from the faces.
2. Its limit set is invariant, lies in the plane $n = 1$, and has $L$ constant on it. So the square and all seven brackets vanish there.
3. That needs $S = S^*$ and one common ratio for all five stages. Then $S' = 0$ makes the ratio 1, and $N = N^*$ gives $R = R^*$.

So the orbit tends to the endemic state, which we have shown to be locally stable. This is LaSalle's argument, carried out on the limit set. ∎

For $\sigma > 0$ the identity still holds, but $N$ now responds to the epidemic, and we cannot bound the remainder.
"""

# %%
harmless = model.scenario("no_deaths")
calm = {state: value.subs(harmless.values) for state, value in endemic.items()}
numbers = {stars[state]: value for state, value in calm.items()} | sums | {N_star: N.subs(calm)}
start = calm | {E: calm[E] + 300, R: calm[R] - 300}
run = simulate(harmless, np.linspace(0, 20, 241), initial=start)
curves = {"printed, with the logarithm mended": run[volterra.subs(numbers)], "weighted": run[L.subs(numbers)]}
assert ((np.diff(curves["weighted"]) < 0).all()
        and np.diff(curves["printed, with the logarithm mended"]).max() > 0)

figure, axes = plots.panels(2)
for ax, (name, curve) in zip(axes, curves.items(), strict=True):
    plots.lines(ax, run.times, {name: curve}, ylabel="value of the function", title=name)
plots.publish(figure, "**Two candidates along one orbit**, with $\\sigma = 0$ and $N = N^*$. "
                      "Only the weighted one never rises.",
              "Left: the unweighted function has a stretch on which it rises. "
              "Right: the weighted function falls throughout.")

# %% [markdown]
r"""
## Searching where the proof stops

A counterexample for $\sigma > 0$ would have to be an attractor away from the endemic state, since that state is always locally stable. We look for one in two ways: from a thousand starts at our values, and in a thousand random models.
"""

# %%
random = np.random.default_rng(5)
many = sweep(model, np.linspace(0, 1600, 161),
             initial={state: 10**random.uniform(-1, 5, 1000) for state in model.states}, progress=False)
figure, ax = plots.panels()
distance = plots.convergence(ax, many, rest)
plots.publish(figure, "**A thousand starts** over six orders of magnitude, with $\\sigma = 0.02$. "
                      "The band holds all the orbits, and 25 are drawn. This is evidence, not proof.",
              "Distance to the endemic state falls for all starts, on a log axis.")

# %%
drawn = {p: float(value) * 10**random.uniform(-1.5, 1.5, 1000)
         for p, value in values.items() if p not in (Lambda, mu)}
drawn |= {p: random.uniform(0, 1, 1000) for p in (x, y, z)}
wanted = 10**random.uniform(0.05, 1.5, 1000) / model.over(R0, drawn)
drawn |= {p: drawn[p] * wanted for p in (alpha1, alpha2, alpha3, alpha4, alpha5)}
ends = sweep(model, [0, 1e5], drawn, {state: 10**random.uniform(-1, 5, 1000) for state in model.states},
             rtol=1e-5, progress=False).states[:, :, -1]
settled = np.allclose(ends, [model.over(endemic[state], drawn) for state in model.states], rtol=1e-3)
claim("theorem-2", "open", "The endemic state is globally stable if R₀ > 1.",
      breaks(slope > 0,
             "The printed function, with its logarithm mended, increases at the state in the table above. "
             "The condition M₁ < M₂ assumes that it cannot."),
      wave_solves, lags, L_falls,
      argued("For σ = 0 the remainder is integrable, and LaSalle's argument proves the theorem."),
      searched(distance[:, -1].max() < 1e-4 and settled,
               "For σ > 0, all 1,000 starts at our values and all 1,000 random models, "
               "with R₀ from 1.1 to 32, reached the endemic state."),
      printed="Globally stable if $M_1 < M_2$",
      right="Locally stable always; globally for $\\sigma = 0$; open for $\\sigma > 0$",
      consequence="We believe the theorem, but neither the paper nor we have proved it in full.")

# %% [markdown]
r"""
## The controls

The paper prints no figure, so these are ours. Its conclusion (§4) says that stability of the endemic state means that the disease is "wiped out". It means the opposite, as the abstract and §3 rightly say. To end the epidemic, the controls must bring $R_0$ below 1.
"""

# %%
runs = [simulate(each, np.linspace(0, 1500, 1501)) for each in (model, controlled)]
assert np.allclose(runs[0].states[:, -1], np.array(list(rest.values()), float), rtol=1e-3)
assert runs[1][E + I][-1] < 1e-3

figure, axes = plots.panels(2)
for ax, run, label in zip(axes, runs, ["no controls", "$x$ = 0.6, $y = z$ = 1"], strict=True):
    plots.states(ax, run, yscale="log", ylim=(0.1, 20_000), xlim=(0, 400), legend=run is runs[0],
                 title=f"{label}: $R_0$ = {number(R0.subs(run.model.values), 3)}")
plots.publish(figure, "**Either side of the threshold**, from one start.",
              "Left: an outbreak settles at an endemic state. Right: all infected stages decay.")
claim("section-4", "refuted", "Global stability of the endemic state implies that the disease is wiped out.",
      breaks(rest[I] > 0 and R0.subs(values) > 1,
             "A solution that starts at the endemic state stays there, with people infected for ever."),
      printed='"will be wiped out"', right="Will persist",
      consequence="A slip of wording, but it reverses the paper's message.")

# %%
level = np.linspace(0, 1, 101)
curves = ({f"${control}$ alone": model.over(R0, {control: level}) for control in (x, y, z)}
          | {"all three": model.over(R0, {x: level, y: level, z: level})})
(critical_x,) = sp.solve(R0.subs({**values, x: x}) - 1, x)
rounds_to([critical_x, curves["$y$ alone"][-1], curves["$z$ alone"][-1]], "0.664, 2.38, 2.36",
          "the threshold in x, and R₀ at full y and at full z")

figure, ax = plots.panels()
plots.lines(ax, level, curves, level=1, xlabel="strength of the control", ylabel="$R_0$")
plots.publish(figure, "**Only $x$ can do it alone**, at $x = 0.664$. "
                      "The controls $y$ and $z$ can at most double a rate, and leave $R_0$ above 2.",
              "R0 against each control. It falls linearly to zero with x, and only a little with y or z.")

# %%
distancing, tracing = np.meshgrid(np.linspace(0, 1, 41), np.linspace(0, 1, 41))
grid = {x: distancing, y: tracing, z: tracing}
ill = sweep(model, [0, 10_000], {p: axis.ravel() for p, axis in grid.items()}, rtol=1e-4,
            progress=False)[I][:, -1].reshape(41, 41)
threshold = model.over(R0, grid)
assert (ill[threshold < 0.98] < 1e-3).all() and (ill[threshold > 1.02] > 1).all()

figure, ax = plots.panels(height=3.7)
plots.outcome_map(ax, distancing, tracing, ill, "$I$ in the long run", {"$R_0 = 1$": threshold},
                  xlabel="distancing and hygiene $x$", ylabel="quarantine and isolation $y = z$")
plots.publish(figure, "**The controls together.** Each cell is one long simulation. "
                      "Quarantine and isolation lower the distancing that is needed.",
              "Map of long-run cases over x and y = z. The curve R0 = 1 leans left as y and z grow.")

# %% [markdown]
r"""
## Explore

With $y = z = 1$, find the least $x$ that ends the epidemic. Then see what a deadlier disease does to $R_0$.
"""

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## Scorecard
"""

# %%
claim.scorecard({
    "R0 at our values": f"{number(R0.subs(values))} without controls, "
                        f"{number(R0.subs(controlled.values), 4)} with them",
    "Distancing that gives R0 = 1": f"x = {number(critical_x, 3)}",
})

# %% [markdown]
r"""
## Exercises

**1. Routine.** At our values, what share of those infected die of the disease?

<details><summary>Solution</summary>

It is $\sigma$ times the time spent in $J$, $I$ and $I_T$, which is $g(0)$.

```python
identity(g.subs(s, 0), sigma*(T[J] + T[I] + T[IT]), "g(0) is that share")
rounds_to(g.subs(s, 0).subs(sums).subs(values), "0.18", "the share")
```

</details>

**2. When quarantine backfires.** Find values at which raising $y$ raises $R_0$.

<details><summary>Solution</summary>

Quarantine helps only if a quarantined person goes on to infect fewer people than an exposed one would. If quarantine leaks badly, say $\alpha_2 = 1$, it does harm.

```python
assert R0.diff(y).subs(values) < 0 < R0.diff(y).subs({**values, alpha2: 1})
```

</details>

**3. Find the flaw.** "For $X' = X - 1$, take $V = (X-1)^2/2$. Then $V' = M_1 - M_2$ with $M_1 = X^2 + 1$ and $M_2 = 2X$. If $M_1 < M_2$ then $V' < 0$, so $X = 1$ is globally stable if $M_1 < M_2$."

<details><summary>Solution</summary>

Every step is true, and the equilibrium is unstable. The condition is on the state, and here no state meets it. The same words would "prove" any equilibrium of any model stable.

```python
X = sp.Symbol("X")
identity(along((X - 1)**2/2, {X: X - 1}), (X - 1)**2, "V′ is never negative")
```

</details>

**4. Hard.** Prove that the disease dies out from every start when $R_0 < 1$, for any $\sigma$.

<details><summary>Solution</summary>

Take the linear function $U$ whose weights are the first row of $FV^{-1}$. Its derivative is $(1-x)\,\alpha N\,(R_0 S/N - 1)$, which is negative while there is infection, since $S \le N$. By LaSalle's principle the infected stages empty, and then $R \to 0$ and $S \to \Lambda/\mu$.

```python
U = (F * V.inv() * infected)[0].subs(sums)
identity(along(U, rates), (1 - x)*alpha*N*(R0*S/N - 1), "the derivative of U")
```

</details>
"""
