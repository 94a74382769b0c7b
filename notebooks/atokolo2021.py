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
# Atokolo et al. 2021: a proof that assumes its result

W. Atokolo, A. O. Joseph, R. V. Paul, A. Sunday and T. U. Onoja (2021). *On the global stability analysis of corona virus disease (COVID-19) mathematical model.* [doi:10.9734/ARJOM/2021/v17i630312](https://doi.org/10.9734/ARJOM/2021/v17i630312).

**What we found**

- The paper's one theorem says that the endemic state is globally stable when $R_0 > 1$. It gives no formula for $R_0$, and its endemic state is not an equilibrium. We derive both.
- The proof ends "if $M_1 < M_2$", which is the thing to be proved. At one state that condition holds, and the paper's function (with a misprint mended) still rises.
- The paper never defines the $N$ in its equations. If $N$ is a constant, we prove the theorem in full.
- If $N$ is the living population, we prove local stability for all values, and global stability when the disease does not kill or one of two criteria holds. Our values meet both. The rest is open.
- The paper has no numbers and no figures. All values here are ours, and are fitted to nothing.

**Learning goals.** After this notebook you can write $R_0$ and an endemic state from the times that a case spends in each stage, recognise a circular Lyapunov argument, and state exactly which part of a conjecture is proved.

Each boxed *claim* compares a printed statement with our derivation. [Start here](guides/start_here.ipynb) explains the methods and the verdicts. We read a text copy of the paper, and not the earlier paper from which it takes its model.
"""

# %% jupyter={"source_hidden": true}
# Imports, and the model from its file
import warnings
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, pairwise

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.optimize import OptimizeResult, differential_evolution

from epi_companion import Exercise, Panel, start_lesson
from epi_helpers import Model, load_model, plots, simulate, sweep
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
    searched,
    volterra_term,
)

claim = start_lesson("atokolo2021")
model = load_model("atokolo2021")

# %% [markdown]
r"""
## The model (§2.1, eq. 1)

An exposed person ($E$) is either quarantined ($Q$) or falls ill at large ($I$). Both paths lead to isolation ($J$) and then to treatment ($I_T$). All five stages infect, through the force of infection $\alpha$. Three controls between 0 and 1 cut contact ($x$), speed up quarantine ($y$) and speed up isolation ($z$).
"""

# %%
S, E, Q, J, I, IT, R = model.states
(Lambda, mu, alpha1, alpha2, alpha3, alpha4, alpha5, theta, eta, beta,
 phi, gamma, rho, lam, omega, sigma, x, y, z) = model.parameters
rates, values = model.equations, model.values
N, alpha = model.definitions.values()
incidence = (1 - x)*alpha*S  # new infections a day

# %% jupyter={"source_hidden": true}
# The equations, the symbols and the flow diagram
brief = {state: rate.subs(alpha, sp.Symbol("alpha")) for state, rate in rates.items()}
display(show_rates(brief), show(alpha=alpha.subs(N, sp.Symbol("N")), N=N))
display(symbols_table(model))
plots.publish(
    flow_diagram(model),
    "**The flows**, with rates per head. There is no reservoir: this is the only one "
    "of the five models in which all infection passes between people.",
    "Flow diagram. S becomes E, which passes to Q or I. "
    "Both lead to J, then to I T. I, J and I T recover to R.",
)

# %% [markdown]
r"""
To get these equations from the printed ones we made two decisions.

1. **We changed a letter.** As printed, $J$ loses people at a rate $r$ and $I_T$ gains them at the rate $\gamma$. People are conserved only if the two are equal. The paper's Table 2 lists $\gamma$ and no $r$, and its eqs. 2 and 10 use $\gamma$ in this place.
2. **We defined $N$.** The paper divides by $N$ and never says what it is. We take the usual meaning, the sum of the seven states, which changes as people die. It could also be read as a constant. That reading makes the theorem easier, and we prove it under "Global stability".
"""

# %% jupyter={"source_hidden": true}
# Claim: eq. 1, against the flows that §2 and Table 2 describe
r = sp.Symbol("r")
printed_J = eta*Q + phi*(1 + z)*I - (mu + sigma + r + rho)*J
printed_alpha = (alpha1*E + alpha2*Q + alpha3*J + alpha4*I + alpha5*IT) / N
described = [
    (None, S, Lambda), (S, E, (1 - x)*printed_alpha*S), (E, Q, theta*(1 + y)*E),
    (E, I, beta*E), (Q, J, eta*Q), (I, J, phi*(1 + z)*I), (J, IT, gamma*J),
    (I, R, lam*I), (J, R, rho*J), (IT, R, omega*IT),
    *((state, None, mu*state) for state in model.states),
    *((state, None, sigma*state) for state in (J, I, IT)),
]
claim("eq-1", "corrected", "The model's seven equations (repeated as eq. 4).",
      mismatch(printed_J, rates[J], "As printed, $J$ does not lose what $I_T$ gains."),
      identity(printed_J, rates[J] - (r - gamma)*J,
               r"Each day $(r - \gamma)J$ people vanish."),
      identity([*net_change(described, model.states), sum(model.states)],
               [*model.rhs, N],
               r"With $r = \gamma$ they are the flows that §2 and Table 2 describe."),
      printed="The isolated leave for treatment at a rate $r$, which is not defined",
      right=r"The isolated, $J$, leave for treatment at the treatment rate $\gamma$.",
      consequence=r"We read $r$ as $\gamma$ throughout. The paper does not define $N$ "
                  "either, and we read it as the sum of the seven states.")

# %% [markdown]
r"""
**Try it.** Make the disease deadlier: change $\sigma$ from 0.02 to 0.1. The wave in $I$ is lower, because the ill have less time to infect, and far fewer end up in $R$.
"""

# %% tags=["try-it"]
trial = model.with_values({sigma: 0.02})
sketch(simulate(trial, np.linspace(0, 300, 301)), [S, I, R])

# %% [markdown]
r"""
## Explore

Raise $y$ and $z$ to 1: the epidemic shrinks, and goes on. Then find the least $x$ that ends it, and see what a deadlier disease does to $R_0$.
"""

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## Positivity and bounds

Every loss is proportional to the state that suffers it, so an empty state can only fill, and none turns negative. When we add the equations, every flow between states cancels.
"""

# %%
total = sp.expand(sum(rates.values())).subs(S, sp.Symbol("N") - (N - S))
show({"N'": sp.expand(total)})

# %% [markdown]
r"""
Call the sick, who can die of the disease, $D = J + I + I_T$. Since $0 \le D \le N$, the population is drawn into the interval from $\Lambda/(\mu + \sigma)$ to $\Lambda/\mu$. The paper speaks of a region $\Omega$ without defining it. We take the non-negative states with $N \le \Lambda/\mu$, which no solution leaves.
"""

# %% jupyter={"source_hidden": true}
# Check the signs and the sum
slack = sp.Symbol("slack")
some_contact = {x: 1 - slack}  # x < 1, in a form whose sign the machine can read
display(inward(rates, "No rate is negative where its state is zero.", some_contact))
identity(along(N, rates), Lambda - mu*N - sigma*(J + I + IT),
         r"$N' = \Lambda - \mu N - \sigma D$.")

# %% [markdown]
r"""
**Try it.** Start with 50,000 susceptible people, far above $\Lambda/\mu$. The population on day 2,000 is the same: births and deaths set it, and the start is forgotten.
"""

# %% tags=["try-it"]
trial = simulate(model, [0, 2000], initial={S: 9950, E: 30, I: 20})
show(N=round(trial[N][-1]))

# %% [markdown]
r"""
## The disease-free state and $R_0$

Without infection $S = N = \Lambda/\mu$. The paper uses $R_0$ without giving it, so we build the next-generation matrix. New infections enter only through $E$. Every other movement of the infected is a transfer, and we call the matrix of transfers $K$. (Its usual letter, $V$, is this paper's Lyapunov function.)
"""

# %%
disease_free = dict.fromkeys(model.states, 0) | {S: Lambda/mu}
infected = sp.Matrix([E, Q, J, I, IT])
into_E = sp.Matrix([1, 0, 0, 0, 0])
transfers = incidence*into_E - sp.Matrix([rates[stage] for stage in infected])

F = (incidence*into_E).jacobian(infected).subs(disease_free)
K = transfers.jacobian(infected)

# %% [markdown]
r"""
The diagonal of $K$ holds the rate at which each stage is left. We name those rates, and the two that the controls speed up.
"""

# %%
kE, kQ, kJ, kI, kT = exits = sp.symbols("k_E k_Q k_J k_I k_T")
theta_y, phi_z = sp.symbols("theta_y phi_z")
sums = dict(zip(exits, K.diagonal(), strict=True))
sums |= {theta_y: theta*(1 + y), phi_z: phi*(1 + z)}
names = [(total, name) for name, total in sums.items()]
K = K.subs(names)
show(sums, K=K)

# %% [markdown]
r"""
The first column of $K^{-1}$ holds the time $\tau_X$ that one new infection can expect to spend in each stage $X$. Only the first row of $F$ is not zero, and it holds each stage's infectiousness, $(1 - x)\alpha_i$. So $R_0$ is the first entry of $FK^{-1}$: infectiousness times time, summed over the stages.
"""

# %%
tau = dict(zip(infected, K.inv().col(0).applyfunc(sp.factor), strict=True))
infectiousness = dict(zip(infected, F.row(0), strict=True))
part = {stage: infectiousness[stage] * tau[stage] for stage in infected}
R0 = sum(part.values()).subs(sums)
show(R_0=float(R0.subs(values)))

# %% jupyter={"source_hidden": true}
# Each stage's time, and its part of R0
controlled = model.scenario("controlled")
display(table(
    ["Stage", r"Time $\tau$", "Days", "Part of $R_0$"],
    [(X, tau[X], *(each.subs(sums).subs(values) for each in (tau[X], part[X])))
     for X in infected], digits=3))
_ = identity(model.rhs.subs(disease_free), 0, "The disease-free state is at rest.")
_ = identity([(F * K.inv()).trace().subs(sums), panel.r0], [R0, R0],
             "The sum is the trace of $FK^{-1}$, and the explorer's $R_0$.")
_ = rounds_to([R0.subs(values), R0.subs(controlled.values)], "2.9784, 0.7631",
              "$R_0$ is {} without controls, and {} with them.")

# %% [markdown]
r"""
At our values the ill at large cause two thirds of all infections. Neither $\Lambda$ nor $N$ appears in $R_0$: a case meets as many people in a village as in a city.

**Try it.** Suppose that the ill at large infected nobody: set $\alpha_4$ to 0. Is that enough? $R_0$ stays just above 1, mostly through the exposed.
"""

# %% tags=["try-it"]
trial = model.with_values({alpha4: 0.6})
show(R_0=float(R0.subs(trial.values)))

# %% [markdown]
r"""
## The endemic state (§2.3, eq. 2)

Write $B = (1 - x)\alpha S$ for the incidence, and a star for a value at the endemic state. At rest, each stage holds (incidence) × (time spent there), so $X^* = B^*\tau_X$. That goes for $R$ too. Let $\ell$ be the sum of all six times, the life that remains to a newly infected person. Then

$$
S^* = \frac{\Lambda - B^*}{\mu}, \quad N^* = S^* + B^*\ell .
$$

Each case must just replace itself, so $R_0 S^*/N^* = 1$. That is one linear equation for $B^*$.
"""

# %%
B_star, ell, r0 = sp.symbols("B_star ell R_0")
S_at_rest = (Lambda - B_star)/mu
(steady_incidence,) = sp.solve(r0*S_at_rest - (S_at_rest + B_star*ell), B_star)
show(B_star=sp.factor(steady_incidence))

# %% [markdown]
r"""
So there is one endemic state when $R_0 > 1$, and none otherwise. (For $R_0 < 1$ the formula makes $B^*$ or $S^*$ negative.) Here it is in numbers.
"""

# %%
times = tau | {R: (lam*tau[I] + rho*tau[J] + omega*tau[IT]) / mu}
by_incidence = {S: S_at_rest} | {X: B_star*times[X].subs(sums) for X in times}
solved = steady_incidence.subs({r0: R0, ell: sum(times.values()).subs(sums)})
endemic = {X: size.subs(B_star, solved) for X, size in by_incidence.items()}
rest = {X: size.xreplace(values) for X, size in endemic.items()}
table(["State", "People"], rest.items(), digits=4)

# %% [markdown]
r"""
Eq. 2 instead gives each coordinate in terms of the others. We test its seven relations at the true equilibrium.
"""

# %% jupyter={"source_hidden": true}
# Claim: eq. 2
printed_2 = [  # S, E, Q, J, I, I_T, R
    alpha*(1 - x) / (kE*E), beta / kI, theta_y*E / kQ, kT*IT / gamma,
    (kQ*kJ*kT*IT - gamma*eta*theta_y*E) / (phi_z*gamma*kQ),
    (lam + mu*gamma*lam)*I / (omega*gamma*mu + rho*mu*omega*kT),
    (gamma*lam*I + (rho*kT + gamma*omega)*IT) / (gamma*mu),
]
eq_2 = dict(zip(model.states, printed_2, strict=True))
entry = {X: formula.subs(sums).subs(by_incidence) for X, formula in eq_2.items()}
S_to_E = sp.Matrix([-1, 1, 0, 0, 0, 0, 0])
residuals = [  # all rates vanish if the incidence is B*, and it is
    *(model.rhs - (incidence - B_star)*S_to_E).subs(by_incidence),
    ((1 - x)*alpha*N - R0*B_star).subs(by_incidence),
    (r0*S_at_rest - S_at_rest - B_star*ell).subs(B_star, steady_incidence),
]
wrong = {X: eq_2[X].subs(sums).xreplace(rest).xreplace(values) for X in (S, E, IT)}
claim("eq-2", "corrected", "The endemic equilibrium, as seven formulas.",
      breaks(all(wrong[X] != rest[X] for X in wrong),
             "The entries for $S^*$, $E^*$ and $I_T^*$ fail at the equilibrium."),
      identity([eq_2[S].subs(kE, incidence/E), entry[E]],
               [1/S, (I/E).subs(by_incidence)],
               "The first is $1/S^*$, and the second is $I^*/E^*$."),
      rounds_to([wrong[IT], rest[IT]], "77402, 243",
                "At our values the third gives {}, where $I_T^*$ is {}."),
      identity([entry[X] - by_incidence[X] for X in (Q, J, I, R)], 0,
               "The other four are true relations between coordinates."),
      identity(residuals, 0, "The state that we derive solves every equation."),
      printed=r"$S^* = \frac{\alpha(1-x)}{[\theta(1+y) + \beta + \mu]E^*}$, "
              r"$E^* = \frac{\beta}{\phi(1+z) + \lambda + \sigma + \mu}$, "
              "and an $I_T^*$ that does not follow from the model",
      right=r"At the endemic state the incidence is "
            r"$B^* = \frac{\Lambda(R_0 - 1)}{R_0 - 1 + \mu\ell}$, where $\ell$ is the "
            r"mean life left to a new case. Then $S^* = (\Lambda - B^*)/\mu$, and each "
            "other state is $B^*$ times the mean time that a case spends in it.",
      consequence="The printed point is not an equilibrium. "
                  "The true one exists exactly when $R_0 > 1$.")

# %% [markdown]
r"""
**Try it.** Double the recruitment $\Lambda$. The town doubles, and the share of it that is susceptible stays at $1/R_0$.
"""

# %% tags=["try-it"]
trial = model.with_values({Lambda: 100})
my_state = {X: float(size.xreplace(trial.values)) for X, size in endemic.items()}
show({"N^*": sum(my_state.values()), "S^*/N^*": my_state[S] / sum(my_state.values())})

# %% [markdown]
r"""
## Local stability

The paper skips this step. The Hurwitz determinants of a 7 × 7 Jacobian are out of reach, so we follow a small wave through the model instead.

Let the incidence be disturbed by $e^{st}$. A stage that is left at the rate $k$ turns an inflow $e^{st}$ into a content $e^{st}/(s + k)$. So stage $X$ is disturbed by $\tau_X(s)\,e^{st}$, where $\tau_X(s)$ is its time $\tau_X$ with $s$ added to every exit rate. Two sums of these matter.

- $H(s)$ is the **infections** that the wave causes: infectiousness times $\tau_X(s)$, summed over the stages and divided by $R_0$. So $H(0) = 1$.
- $G(s)$ is the **deaths** that it causes: $\sigma$ times $\tau_X(s)$, summed over the three sick stages. $G(0) < 1$, since not every case dies of the disease.
"""

# %%
s = sp.Symbol("s")
wave = {X: time.subs({k: s + k for k in exits}) for X, time in tau.items()}
H = sum(infectiousness[X] * wave[X] for X in infected) / r0
G = sigma * (wave[J] + wave[I] + wave[IT])
wave[Q]  # for example

# %% [markdown]
r"""
Each is a sum of products of factors $1/(s + k)$, with positive weights. When $\operatorname{Re} s \ge 0$ no factor is larger in modulus than at $s = 0$, so $|H| \le 1$ and $|G| < 1$.

The number $s$ is an eigenvalue when the wave gives back the disturbance that began it.

**At the disease-free state** that means $R_0 H(s) = 1$. If $R_0 < 1$, no $s$ with $\operatorname{Re} s \ge 0$ can do it, and the state is stable. If $R_0 > 1$, some real $s > 0$ does, since $H$ falls from 1 to 0, and the state is unstable.

**At the endemic state** the wave also changes $S$, by $-1/(s + \mu)$, and $N$, by $-G/(s + \mu)$. The incidence is a product, (infectiousness of all cases) × $S$ × $1/N$, so the relative changes add up:

$$
\frac{1}{B^*} = \frac{H}{B^*} - \frac{1/S^* - G/N^*}{s + \mu}.
$$

Write $f = B^*/S^*$ for the daily risk to a susceptible person. With $N^* = R_0 S^*$ this is the *characteristic equation*

$$
(s + \mu)(1 - H) + f\Bigl(1 - \frac{G}{R_0}\Bigr) = 0 .
$$

The machine confirms both equations against the Jacobian's determinant. Any other eigenvalue is $-\mu$ or minus an exit rate.
"""

# %% jupyter={"source_hidden": true}
# Check the two equations against the Jacobian
f = sp.Symbol("f")
slopes = dict(zip(model.states, sp.symbols("slope:7"), strict=True))  # of the incidence
movement = model.jacobian().subs(x, 1)  # x = 1 switches the incidence off
jacobian = S_to_E * sp.Matrix([[*slopes.values()]]) + movement.subs(names)
recovering = lam*wave[I] + rho*wave[J] + omega*wave[IT]
response = wave | {S: -1/(s + mu), R: recovering/(s + mu)}
loop = 1 - sum(slopes[X] * response[X] for X in model.states)
actual = {slopes[X]: incidence.diff(X) for X in model.states}
at_endemic = {slopes[X]: (infectiousness.get(X, 0) - f)/r0 + f*int(X == S)
              for X in model.states}
at_free = {slope: size.subs(disease_free) for slope, size in actual.items()}
pairs = [
    (jacobian.subs(sums).xreplace(actual), model.jacobian()),
    (jacobian.charpoly(s).as_expr(), (s + mu)**2 * sp.prod(s + k for k in exits)*loop),
    ([size.subs({r0: N/S, f: incidence/S}) for size in at_endemic.values()],
     [*actual.values()]),
    (loop.xreplace(at_free), 1 - r0*H),
    (((s + mu)*loop.xreplace(at_endemic)).subs(sums),
     ((s + mu)*(1 - H) + f*(1 - G/r0)).subs(sums)),
]
_ = identity(H.subs(s, 0).subs(sums).subs(r0, R0), 1, "$H(0) = 1$.")
_ = positive(1 - G.subs(s, 0).subs(sums), "$G(0) < 1$.")
wave_solves = identity(*zip(*pairs, strict=True),
                       "The characteristic equations are the Jacobian's.")
wave_solves

# %% [markdown]
r"""
"Going further" shows that for $R_0 > 1$ the characteristic equation has no root with $\operatorname{Re} s \ge 0$. So the endemic state is locally stable whenever it exists: a small outbreak on top of it always fades.

**Try it.** Raise $\alpha_4$ to 3, or to 30, and look at the largest real part of an eigenvalue at the endemic state. It stays at $-\mu$, the slow pace at which the population is renewed. Then try 0.01, where $R_0$ is close to 1: it moves towards 0, and is still negative.
"""

# %% tags=["try-it"]
trial = model.with_values({alpha4: 0.6})
my_state = {X: size.xreplace(trial.values) for X, size in endemic.items()}
my_matrix = np.array(trial.jacobian().xreplace(my_state | trial.values), float)
round(float(np.linalg.eigvals(my_matrix).real.max()), 5)

# %% [markdown]
r"""
## The printed proof (§3, Theorem 2)

The paper's Lyapunov function $V$ gives each of the seven states a term

$$
X - X^* - X^*\ln\frac{X}{X^*},
$$

which is positive except at $X = X^*$. Its derivative, eq. 5, is right. (Eq. 3 prints the logarithms upside down. That slip, and those of eqs. 6–10, are under "Going further".)
"""

# %%
stars = {X: sp.Symbol(f"{X}_star") for X in model.states}
V = sum(volterra_term(X, stars[X]) for X in model.states)
V_slope = along(V, rates)

# %% [markdown]
r"""
The paper then sorts the terms of $V'$ by their written sign, as $M_1 - M_2$, and concludes that the endemic state is globally stable "if $M_1 < M_2$". But that is a condition on the state, and says only that $V' < 0$ wherever $V' < 0$. The work of a Lyapunov proof is to show the inequality at *every* state.

For this $V$ it cannot be shown, because it is false. States at which $V$ rises are rare; this one came from the seeded optimiser `find_increase`.
"""

# %%
people = ["2479", "494.7", "225.6", "213.8", "525.2", "254.7", "3995"]  # S to R
witness = dict(zip(model.states, map(sp.Rational, people), strict=True))
ours = values | {stars[X]: rest[X] for X in model.states}
show({"V'": float(V_slope.xreplace(ours | witness))})

# %% [markdown]
r"""
Slips on the way to eqs. 9 and 10 make it worse. The printed $M_1 - M_2$ is not $V'$, and at this state it is negative. So even where the printed condition holds, $V$ need not fall.
"""

# %% jupyter={"source_hidden": true}
# Claim: the last step of the proof
gap = {X: X - stars[X] for X in model.states}
dS, dE, dQ, dJ, dI, dT, dR = gap.values()
printed_later = (1 - x) * (alpha2*dQ + alpha3*dJ + alpha4*dI + alpha5*dT) / N
printed_M1 = (dS**2/S * printed_later + dE**2/E * alpha1/N * (1 - x)*dS
              + dS/S * Lambda*(1 - x) + dE/E * printed_later*dS + dQ/Q * theta_y*dE
              + dJ/J * (eta*dQ + phi_z*dI) + dI/I * beta*dE + dT/IT * gamma*dJ
              + dR/R * (gamma*dI + rho*dJ + omega*dT))
printed_M2 = (dS/S * (alpha1/N * (1 - x)*dE + mu) + dQ**2/Q * kQ + dJ**2/J * kJ
              + dI**2/I * kI + dT**2/IT * kT + dR/R * mu + dE/E * kE)
difference = (printed_M1 - printed_M2).xreplace(sums)
rise, promised = (each.xreplace(ours | witness) for each in (V_slope, difference))
claim("theorem-2-last-step", "corrected",
      "The Lyapunov function $V$ falls along solutions if $M_1 < M_2$, where $M_1$ and "
      "$M_2$ are the sums of eqs. 9 and 10.",
      breaks(promised < 0 < rise and N.subs(witness) < (Lambda/mu).subs(values),
             r"At a state in $\Omega$, at our values, $M_1 < M_2$ and $V$ rises."),
      rounds_to([promised, rise, N.subs(witness)], "-28.3, 6.72, 8188",
                "There $M_1 - M_2$ is {}, $V'$ is {}, and $N$ is {}."),
      printed="$M_1 < M_2$ makes $V'$ negative definite",
      right="The paper's function $V$, with its logarithms mended, falls where the "
            "slope of eq. 5 is negative. That is not so at every state, nor at every "
            "state that meets the printed condition.",
      consequence="$V$ is not a Lyapunov function, so Theorem 2 needs another proof. "
                  "This does not show that the theorem is false.")

# %% [markdown]
r"""
**Try it.** Change $S$ in that state to 1,500, and then to 3,500. $V'$ is negative at both. A few spot checks would have missed the fault.
"""

# %% tags=["try-it"]
my_state = witness | {S: 2479}
show({"V'": float(V_slope.xreplace(ours | my_state))})

# %% [markdown]
r"""
## Global stability

We take every rate to be positive (but for $\sigma$, which may be 0) and $x < 1$. "Globally" means from every start with some infection, since a town without cases never gets any.

The printed function gives every stage the weight 1, though a person in treatment matters far less to the epidemic than one at large. Give each stage instead the infections that it will still cause. Those are the first row of $FK^{-1}$, scaled by the susceptible share $S^*/N^*$. Leave out $R$, which causes none.

Write $\hat X = X/X^*$ for a state relative to its endemic value, and $\Psi(v) = v - 1 - \ln v$, so that the paper's term for $X$ is $X^*\Psi(\hat X)$. With the weights $w_X$,

$$
\begin{aligned}
L_0 &= \sum_{\text{stages}} w_X X^*\,\Psi(\hat X), \\
L &= S^*\Psi(\hat S) + L_0 .
\end{aligned}
$$
"""

# %%
N_star = sp.Symbol("N_star")
w = dict(zip(infected, (F * K.inv()).row(0) * stars[S]/N_star, strict=True))
L0 = sum(w[X] * volterra_term(X, stars[X]) for X in infected)
L = volterra_term(S, stars[S]) + L0

# %% [markdown]
r"""
To keep the algebra light we treat the starred values and $n = N/N^*$ as free positive symbols. The equilibrium equations then fix $\Lambda$, $N^*$ and the exit rates in terms of them.
"""

# %%
B, n = sp.symbols("B n")
pressure = (F * infected)[0]  # the incidence B is pressure*S/N
short = dict(zip(infected, B*into_E - K*infected, strict=True))
short[S] = Lambda - B - mu*S

at_rest = [rate.subs(stars).subs(B, B_star) for rate in short.values()]
balance = sp.solve(at_rest, [Lambda, *exits])
balance[N_star] = (1 - x) * (alpha*N).subs(stars) * stars[S] / B_star
L_slope = along(L, short).subs(B, pressure*S / (n*N_star))

# %% [markdown]
r"""
Seven paths lead from $E$ to a stage that infects. At the endemic state, each carries a share of the incidence. Along a path we list the ratio of each stage to the next, in hats.
"""

# %%
hat = {X: X/stars[X] for X in model.states}
paths = [(E,), (E, Q), (E, I), (E, Q, J), (E, I, J), (E, Q, J, IT), (E, I, J, IT)]
exit_rate = dict(zip(infected, exits, strict=True))
share, steps = {}, {}
for path in paths:
    onward = sp.prod(short[to].diff(at) / exit_rate[to] for at, to in pairwise(path))
    share[path] = infectiousness[path[-1]] * onward/kE * stars[S]/N_star
    steps[path] = [hat[at]/hat[to] for at, to in pairwise(path)]

# %% [markdown]
r"""
Each path gives one bracket in $L'$. That for $E \to Q \to J$ is

$$
5 - \frac{1}{\hat S} - \frac{\hat E}{\hat Q} - \frac{\hat Q}{\hat J} - \frac{\hat S\hat J}{n\hat E} - n .
$$

Its five terms multiply to 1, so by AM–GM it is at most 0. We put in the last term to make that so, and paying for it leaves a remainder. The folded cell below checks the result exactly:

$$
\begin{aligned}
L' = {}& -\mu\frac{(S - S^*)^2}{S} + \text{brackets} \\
& + (n - 1)\Bigl(B^* - \frac{B}{\hat S}\Bigr).
\end{aligned}
$$
"""

# %%
brackets = [
    (B_star*share[path], [1/hat[S], *steps[path], hat[S]*hat[path[-1]]/(n*hat[E]), n])
    for path in paths
]
remainder = (n - 1) * (B_star - pressure*stars[S] / (n*N_star))

# %% jupyter={"source_hidden": true}
# Check the identity for L′
_ = identity([rate.subs(sums).subs(B, pressure*S/N) for rate in short.values()],
             [rates[X] for X in short], "The short equations are the model's.")
L_falls = decomposes(
    L_slope, "The weighted function's derivative is a negative square, seven AM–GM "
    "brackets, and a remainder with the factor $N/N^* - 1$.",
    squares=[(mu/S, S - stars[S])], brackets=brackets, remainder=remainder,
    given=some_contact, where=balance)

# %% [markdown]
r"""
**If $N$ is a constant, the theorem holds for every $\sigma$.** The model's reproduction number is then $R_0\Lambda/(\mu N)$, which is our $R_0$ for the natural choice $N = \Lambda/\mu$. When it exceeds 1 there is one endemic state, with $S^* = N/R_0$. The identity never used that $N$ is a sum, so it holds with $n = 1$. The remainder is gone, and $L' \le 0$.

Where $L' = 0$, the square gives $S = S^*$, and the brackets give all five stages one common ratio. To stay there needs $S' = 0$, which makes that ratio 1. By LaSalle's principle $S$ and the stages tend to their endemic values, and $R$ follows by its own linear equation. ∎

**If $N$ is the living population and $\sigma = 0$, it holds too.** Now $N' = \Lambda - \mu N$, so $n - 1$ decays like $e^{-\mu t}$. The risk $B/S$ is at most the largest $\alpha_i$, so the remainder has a finite integral.

1. $L$ plus the integral of the remainder from $t$ to $\infty$ never rises. So $L$ is bounded and converges, and the orbit keeps away from the faces.
2. Its limit set is invariant, has $n = 1$, and has $L$ constant on it. So the square and all the brackets vanish there.
3. As before, that leaves the endemic state alone, and we know it to be locally stable. ∎
"""

# %% jupyter={"source_hidden": true}
# Draw V and L along one orbit
def destination(case: Model) -> dict[sp.Symbol, sp.Expr]:
    """The endemic state if there is one, and otherwise the disease-free state."""
    state = endemic if R0.xreplace(case.values) > 1 else disease_free
    return {X: sp.S(size).xreplace(case.values) for X, size in state.items()}


harmless = model.scenario("no_deaths")
calm = destination(harmless)
donor = R if calm[R] > 0 else S
start = calm | {E: calm[E] + calm[donor]/16, donor: calm[donor]*15/16}
orbit = simulate(harmless, np.linspace(0, 20, 241), initial=start)
terms = {X: volterra_term(X, calm[X]) for X in model.states}
known = sums | {stars[S]: calm[S], N_star: N.subs(calm)}
V_curve = orbit[sum(terms.values())]
L_curve = orbit[terms[S] + sum(w[X].xreplace(known) * terms[X] for X in infected)]

figure, axes = plots.panels(2)
plots.lines(axes[0], orbit.times, {"V": V_curve}, ylabel="$V$", title="equal weights")
plots.lines(axes[1], orbit.times, {"L": L_curve}, ylabel="$L$", title="weighted")
plots.publish(figure, r"**Two candidates along one orbit**, with $\sigma = 0$ and "
              "$N = N^*$. Only the weighted one never rises.",
              "First: V has a stretch on which it rises. Second: L falls throughout.")
_ = holds(np.diff(L_curve).max() < 0 < np.diff(V_curve).max(),
          "$V$ rises on a stretch of the orbit, and $L$ falls throughout.")

# %% [markdown]
r"""
When the disease kills, the living population responds to the epidemic, and the remainder can have either sign for ever. "Going further" gets past that under two criteria, which our values meet, and gives the verdict on Theorem 2. Here is what the result looks like.
"""

# %% jupyter={"source_hidden": true}
# Draw many starts
random = np.random.default_rng(5)
starts = {X: 10**random.uniform(-1, 5, 200) for X in model.states}
many = sweep(model, np.linspace(0, 1600, 161), initial=starts, progress=False)
figure, ax = plots.panels()
distance = plots.convergence(ax, many, destination(model))
plots.publish(figure, "**Two hundred starts** over six orders of magnitude, with "
              rf"$\sigma = {number(values[sigma])}$. The band holds all the orbits, "
              "and 25 are drawn. A picture like this illustrates, and proves nothing.",
              "Distance to the endemic state falls for all starts, on a log axis.")
_ = holds(distance[:, -1].max() < 1e-4, "Every start has settled by day 1,600.")

# %% [markdown]
r"""
**Try it.** In a town without deaths, change the first 20 cases to 0.001. The wave comes later, and ends at the same level. Then try exactly 0, the one kind of start that the theorem must leave out.
"""

# %% tags=["try-it"]
my_start = dict.fromkeys(model.states, 0) | {S: 10_000, I: 20}
sketch(simulate(harmless, np.linspace(0, 500, 501), initial=my_start), [I])

# %% [markdown]
r"""
## Figures: the controls (§4)

The paper prints no figure, so these are ours. A stable endemic state is bad news: every outbreak ends with the disease still there. The abstract and §3 say so, and the conclusion says the opposite by a slip.
"""

# %% jupyter={"source_hidden": true}
# Claim: §4
claim("section-4", "corrected",
      "The endemic state is globally stable, which implies that the disease will be "
      "wiped out, whatever the initial population.",
      breaks(rest[I] > 0 and R0.subs(values) > 1,
             "A solution that starts at the endemic state has cases for ever."),
      positive([steady_incidence, *(time.subs(sums) for time in times.values())],
               "Every infected stage is occupied at the endemic state.",
               {r0: 1 + slack}),
      printed='"will be wiped out"',
      right="If the endemic state is globally stable, the disease persists from every "
            "start that has some infection, as the paper's abstract and §3 say.",
      consequence="A slip of wording, though it reverses the message. "
                  "The stability itself is judged under Theorem 2.")

# %% [markdown]
r"""
To end the epidemic, the controls must bring $R_0$ below 1.
"""

# %% jupyter={"source_hidden": true}
# Draw a run on each side of the threshold
runs, days = {}, np.linspace(0, 300, 601)
for case in (model, controlled):
    setting = ", ".join(number(case.values[control]) for control in (x, y, z))
    label = f"$x, y, z$ = {setting}: $R_0$ = {number(R0.subs(case.values), 3)}"
    runs[label] = simulate(case, days)

figure, axes = plots.panels(6, height=2.1)
for ax, X in zip(axes, [S, *infected], strict=True):
    plots.compare(ax, runs, X, yscale="linear" if X == S else "log")
    ax.set_ylim(bottom=0 if X == S else 0.1)
    ax.legend().remove()
figure.legend(handles=ax.lines, loc="outside upper center", frameon=False)
plots.publish(figure, "**Either side of the threshold**, from one start. The five "
              "stages settle at similar sizes, so each has a panel, on a log axis.",
              "S and each infected stage against time. Without controls each stage "
              "peaks and levels off. With controls each decays.")
ends = [simulate(case, [0, 1500]).states[:, -1] for case in (model, controlled)]
aims = [[*map(float, destination(case).values())] for case in (model, controlled)]
_ = holds(np.allclose(ends, aims, rtol=1e-3, atol=1e-3),
          "By day 1,500 each run has reached the state that its $R_0$ predicts.")

# %% [markdown]
r"""
Which control does the work? $R_0$ is proportional to $1 - x$, so enough distancing always succeeds. The other two can at most double a rate.
"""

# %%
(critical_x,) = sp.solve(R0.subs(values | {x: x}) - 1, x)
show(x=float(critical_x))

# %% jupyter={"source_hidden": true}
# Draw R0 against each control
level = np.linspace(0, 1, 101)
alone = {control: model.over(R0, {control: level}) for control in (x, y, z)}
curves = {f"${control}$ alone": curve for control, curve in alone.items()}
curves["all three"] = model.over(R0, {x: level, y: level, z: level})
figure, ax = plots.panels()
plots.lines(ax, level, curves, level=1, xlabel="strength of control", ylabel="$R_0$")
plots.publish(figure, f"**Only $x$ can do it alone**, at $x = {number(critical_x, 3)}$."
              " The curves for $y$ and $z$ nearly coincide, and stay above 2.",
              "R0 against each control. It falls linearly to zero with x, "
              "and only a little with y or z.")
_ = rounds_to([critical_x, alone[y][-1], alone[z][-1]], "0.664, 2.38, 2.36",
              "The threshold in $x$ is {}. $R_0$ is {} at full $y$ and {} at full $z$.")

# %% [markdown]
r"""
Quarantine and isolation still earn their place, since they lower the distancing that is needed.
"""

# %% jupyter={"source_hidden": true}
# Draw the long-run cases over the controls
distancing, tracing = np.meshgrid(np.linspace(0, 1, 31), np.linspace(0, 1, 31))
grid = {x: distancing, y: tracing, z: tracing}
flat = {control: axis.ravel() for control, axis in grid.items()}
ill = sweep(model, [0, 10_000], flat, rtol=1e-4, progress=False)[I][:, -1]
ill, threshold = ill.reshape(distancing.shape), model.over(R0, grid)

figure, ax = plots.panels(height=3.7)
plots.outcome_map(ax, distancing, tracing, ill, "$I$ in the long run",
                  {"$R_0 = 1$": threshold}, xlabel="distancing and hygiene $x$",
                  ylabel="quarantine and isolation $y = z$")
plots.publish(figure, "**The controls together.** Each cell is one long simulation. "
              "The cases end where the formula for $R_0$ says that they should.",
              "Map of long-run cases over x and y = z. "
              "The curve R0 = 1 leans left as y and z grow.")
_ = holds((ill[threshold < 0.98] < 1e-3).all() and (ill[threshold > 1.02] > 1).all(),
          "Cases remain where $R_0 > 1$, and nowhere else.")

# %% [markdown]
r"""
**Try it.** Change $x$ from 0.6 to 0.7, across the threshold. A slow wave turns into a decay.
"""

# %% tags=["try-it"]
trial = model.with_values({x: 0.6})
sketch(simulate(trial, np.linspace(0, 1000, 501)), [I])

# %% [markdown]
r"""
## Exercises
"""

# %% jupyter={"source_hidden": true} tags=["key"]
# The exercises' key (it gives the answers away)
key_days = {X: tau[X].subs(sums).subs(values) for X in infected}
key_sick = key_days[J] + key_days[I] + key_days[IT]
exercise_1 = Exercise(
    values[sigma] * key_sick, "A rate of dying, times the days spent at that risk.",
    [(values[sigma] * key_days[I], "People die in isolation and in treatment too."),
     (values[sigma] * sum(key_days.values()), "Nobody dies of it in $E$ or $Q$.")])

key_R0 = R0.subs(values | {alpha2: alpha2, y: y})
exercise_2 = Exercise(
    sp.solve(key_R0.diff(y).subs(y, 0), alpha2)[0],
    r"Keep $\alpha_2$ and $y$ as symbols, and ask where $R_0$ stops depending on $y$.",
    [(values[alpha4], "Infectiousness is half the story: the stays differ in length.")])

exercise_3 = Exercise(
    "d", "Ask of each step: is it about one state, or about all of them?",
    [("b", "Multiply the square out: the split is right."),
     ("c", "That step is true, if empty. Which step uses it for more than it says?")])

exercise_4 = Exercise(
    r0*S/N - 1, "Write the stages' equations with $F$ and $K$, and let $K$ cancel.",
    [(r0 - 1, "That is its value when all are susceptible. Keep $S/N$."),
     (r0*S*mu/Lambda - 1, r"The incidence divides by $N$, not by $\Lambda/\mu$.")],
    where=sums | {r0: R0})

# %% [markdown]
r"""
**1. Routine.** At our values, what share of those infected die of the disease? Give a number between 0 and 1. The table of times has all that you need.
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_1.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

It is $\sigma$ times the time spent in $J$, $I$ and $I_T$, which is $G(0)$: about 18%.

```python
answer = (sigma * (tau[J] + tau[I] + tau[IT])).subs(sums).subs(values)
```

</details>
"""

# %% [markdown]
r"""
**2. When quarantine backfires.** If quarantine leaks badly, raising $y$ raises $R_0$. Above which value of $\alpha_2$ does that happen, with our other values?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_2.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Quarantine helps only if a person who enters it goes on to infect fewer people than one who stays exposed. The derivative of $R_0$ by $y$ is linear in $\alpha_2$, so it changes sign once.

```python
leaky = R0.subs(values | {alpha2: alpha2, y: y})
(answer,) = sp.solve(leaky.diff(y).subs(y, 0), alpha2)
```

</details>
"""

# %% [markdown]
r"""
**3. Find the flaw.** Here is a proof that $X = 1$ is globally stable for $X' = X - 1$. Which step is the first that does not follow?

- (a) $V = (X - 1)^2/2$ is positive except at $X = 1$.
- (b) $V' = M_1 - M_2$, with $M_1 = X^2 + 1$ and $M_2 = 2X$.
- (c) At a state where $M_1 < M_2$, we have $V' < 0$.
- (d) So $V$ falls along every solution but $X = 1$.
- (e) So every solution tends to $X = 1$.
"""

# %% tags=["answer"]
answer = ...  # a letter, in quotes
exercise_3.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Steps (a) to (c) are true, and (e) would follow from (d). But (d) needs $M_1 < M_2$ at every state, and no state has it: $V' = (X - 1)^2$. The equilibrium is unstable. The same words would "prove" any equilibrium of any model stable.

```python
answer = "d"
```

</details>
"""

# %% [markdown]
r"""
**4. Hard.** Prove that the disease dies out from every start when $R_0 < 1$, for any $\sigma$. Take the linear function $U$ of the five stages whose weights are the first row of $FK^{-1}$. Its derivative is `pressure` times one factor, whose sign decides the proof. Give that factor. You may write `r0` for $R_0$.
"""

# %% tags=["answer"]
answer = ...  # a formula
exercise_4.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The inflow $B$ adds $R_0 B$ to $U'$, and the transfers take away `pressure`, which is $BN/S$. So the factor is $R_0 S/N - 1$. It is negative, since $S \le N$. By LaSalle's principle the infected stages empty, and then $R \to 0$ and $S \to \Lambda/\mu$.

```python
U = (F * K.inv() * infected)[0].subs(sums)
identity(along(U, rates), pressure * (R0*S/N - 1), "the derivative of U")
answer = r0*S/N - 1
```

</details>
"""

# %% [markdown]
r"""
## Going further

### The printed proof, line by line (eqs. 3–10)

Eq. 3 has terms $S - S^* - S^*\ln(S^*/S)$, with the logarithm upside down. Eq. 5 is the derivative of the function with it the right way up, so this is a misprint.
"""

# %% jupyter={"source_hidden": true}
# Claims: eqs. 3 and 5
printed_3 = sum(X - stars[X] - stars[X]*sp.log(stars[X]/X) for X in model.states)
printed_rates = [
    Lambda - printed_alpha*(1 - x)*S - mu*S,
    printed_alpha*(1 - x)*S - (theta*(1 + y) + beta + mu)*E,
    theta*(1 + y)*E - (eta + mu)*Q, printed_J.subs(r, gamma),
    beta*E - (phi*(1 + z) + lam + sigma + mu)*I, gamma*J - (omega + mu + sigma)*IT,
    lam*I + rho*J + omega*IT - mu*R,
]
factors = sp.Matrix([gap[X]/X for X in model.states])
turned = {sp.log(stars[X]/X): sp.log(X/stars[X]) for X in model.states}
display(claim(
    "eq-3", "corrected", "The Lyapunov function $V$, a sum over the seven states.",
    breaks(printed_3.xreplace(ours | rest | {S: rest[S]/2}) < 0,
           "It is negative with $S$ at half of $S^*$ and the others at rest."),
    identity(printed_3.xreplace(turned), V,
             "With each logarithm inverted, it is the function that eq. 5 uses."),
    printed=r"$S - S^* - S^*\log(S^*/S)$, and so for each state",
    right=r"The term of $V$ for $S$ is $S - S^* - S^*\log(S/S^*)$, and so for each "
          "state. A star marks the endemic value.",
    consequence="None once it is mended."))
claim("eq-5", "confirmed", "The derivative of $V$ along the model's solutions.",
      identity(factors.dot(printed_rates), V_slope,
               r"It holds for the mended $V$, with $r$ read as $\gamma$."))

# %% [markdown]
r"""
Write $\Delta X = X - X^*$ for a distance from the endemic state. Eq. 6 replaces every state inside the rates by its distance. That is exact for a linear equation with no constant term. It is not exact for $S$ and $E$, whose equations hold $\Lambda$ and a product. The bracket for $J$ has a slip of its own.
"""

# %% jupyter={"source_hidden": true}
# Claims: eq. 6
printed_moved = (1 - x)*(alpha1*dE + alpha2*dQ + alpha3*dJ + alpha4*dI + alpha5*dT)*dS/N
printed_6 = [Lambda - printed_moved - mu*dS, printed_moved - kE*dE, theta_y*dE - kQ*dQ,
             eta*dQ + phi_z*dJ - kJ*dJ, beta*dE - kI*dI, gamma*dJ - kT*dT,
             lam*dI + rho*dJ + omega*dT - mu*dR]
linear = movement.subs(names) * sp.Matrix([*gap.values()])
moved = pressure.xreplace(gap) * dS/N
slip_in_J = sp.Matrix([0, 0, 0, phi_z*(dJ - dI), 0, 0, 0])
probe = ours | rest | {S: rest[S] * sp.Rational(11, 10)}
slope_5 = V_slope.xreplace(probe)
slope_6 = factors.dot(printed_6).xreplace(sums).xreplace(probe)
display(claim(
    "eq-6", "corrected",
    "The derivative of the Lyapunov function $V$, in distances from the endemic state.",
    breaks(slope_5 < 0 < slope_6, "With $S$ a tenth above $S^*$ and the other states "
           "at rest, eqs. 5 and 6 have opposite signs."),
    rounds_to([slope_5, slope_6], "-0.7, 8.8", "Eq. 5 gives {}, and eq. 6 gives {}."),
    identity(printed_6[:2], [Lambda - moved + linear[0], moved + linear[1]],
             r"Eq. 6 keeps $\Lambda$, and takes the incidence of the distances."),
    identity(model.rhs - model.rhs.xreplace(stars),
             linear.subs(sums) + (incidence - incidence.xreplace(stars))*S_to_E,
             "Subtracting the equilibrium equations gives the right form."),
    printed=r"$S'$ keeps $\Lambda$, and the incidence is formed from the distances "
            "$S - S^*$, $E - E^*$ and so on",
    right=r"With $B = (1 - x)\alpha S$ the incidence, $S' = B^* - B - \mu(S - S^*)$, "
          "and the gain in $E'$ is $B - B^*$. A star marks the endemic value.",
    consequence="What follows eq. 6 is not the derivative of $V$."))
claim("eq-6-isolation", "corrected", "The bracket for $J'$ in eq. 6.",
      mismatch(printed_6[3].diff(I), linear[3].diff(I), "It does not depend on $I$."),
      identity(printed_6[2:], (linear + slip_in_J)[2:], "One letter is wrong. The "
               "brackets for $Q$, $I$, $I_T$ and $R$ are right."),
      printed=r"$\phi(1 + z)(J - J^*)$",
      right=r"In distances from the endemic state, the flow from $I$ into isolation "
            r"is $\phi(1 + z)(I - I^*)$.",
      consequence="None: eq. 7 has the right letter.")

# %% [markdown]
r"""
Eqs. 7–10 multiply eq. 6 out and sort its terms into $M_1 - M_2$. More slips enter on the way, some perhaps our copy's. We account for every one that reaches the end result.
"""

# %% jupyter={"source_hidden": true}
# Claim: eqs. 9 and 10
first = (1 - x)*alpha1*dE/N
slips = [
    2*(moved - first*dS) * dS/S,  # four terms change sign
    -x*Lambda * dS/S,
    (gamma - lam) * dI*dR/R,
    (first + mu)*(dS**2 - dS)/S + kE*(dE**2 - dE)/E + mu*(dR**2 - dR)/R,  # lost squares
]
mended_6 = factors.dot(sp.Matrix(printed_6) - slip_in_J)
claim("eq-9", "corrected",
      "The derivative of the Lyapunov function $V$ is $M_1 - M_2$, where $M_1$ and "
      "$M_2$ are the sums of eqs. 9 and 10.",
      breaks(slope_5 < 0 < difference.xreplace(probe), "With $S$ a tenth above $S^*$ "
             "and the other states at rest, $M_1 - M_2$ has the wrong sign."),
      rounds_to([difference.xreplace(probe), slope_5], "9.09, -0.7",
                "There $M_1 - M_2$ is {}, and $V'$ is {}."),
      identity(printed_M1 - printed_M2, mended_6 + sum(slips),
               r"It is eq. 6, with $I$ restored, but for these: four terms change "
               r"sign, $\Lambda$ gains a factor $1 - x$, a $\gamma$ stands for "
               r"$\lambda$, and three squares are lost."),
      identity(V_slope, factors.dot(model.rhs), "The chain rule gives the right form."),
      printed="$V' = M_1 - M_2$",
      right="The derivative of the Lyapunov function $V$ is the sum of "
            "$(1 - X^*/X)\\,X'$ over the seven states $X$, as in the paper's eq. 5.",
      consequence="The proof's condition $M_1 < M_2$ is not about the slope of $V$.")

# %% [markdown]
r"""
### The endemic state is locally stable, for all values

Every case begins in $E$, so $H$ and $G$ share the factor $1/(s + k_E)$. Take it out, and call what is left $h(s) = (s + k_E)H$ and $g(s) = (s + k_E)G$. They are still positive sums of products of factors $1/(s + k)$, so $|h| \le k_E$ and $|g| < k_E$ when $\operatorname{Re} s \ge 0$. The characteristic equation becomes

$$
s + k_E - h = -f\,\frac{s + k_E - g/R_0}{s + \mu}.
$$

Suppose that $R_0 > 1$, so that $f > 0$, and that a root $s = a + ib$ had $a \ge 0$. Roots come in conjugate pairs, so take $b \ge 0$.

1. *Exact.* There $\operatorname{Im} g \le 0$. We check this for each way out of $E$. It holds because $k_J \ge \gamma$ and $k_I \ge \phi_z$.
2. *Argued.* So the top of the fraction lies in the first quadrant, with a positive real part. So does the bottom. Their ratio has a positive real part, and the right side a negative one.
3. *Argued.* The left side has real part at least $k_E - |h| \ge 0$. So there is no such root. ∎
"""

# %%
a, b = sp.symbols("a b")
after_J = (1 + gamma/(s + kT)) / (s + kJ)
by_Q, by_I = after_J / (s + kQ), (1 + phi_z*after_J) / (s + kI)


def times_conjugate(ratio: sp.Expr, real: sp.Expr) -> sp.Expr:
    """The ratio at s = real + ib, times the squared modulus of its denominator."""
    top, bottom = sp.fraction(sp.together(ratio))
    return sp.expand(top.subs(s, real + sp.I*b) * bottom.subs(s, real - sp.I*b))

# %% jupyter={"source_hidden": true}
# Check step 1
_ = identity((s + kE)*G, sigma*(theta_y*eta*by_Q + beta*by_I),
             "$g$ is a positive combination of the two ways.")
spare_J, spare_I = sp.symbols("spare_J spare_I")
lags = positive([-times_conjugate(way, a).coeff(sp.I) for way in (by_Q, by_I)],
                "The deaths after the exposed stage, $g(s)$, have a negative imaginary "
                "part in the first quadrant.",
                {kJ: gamma + spare_J, kI: phi_z + spare_I})
lags

# %% [markdown]
r"""
### Global stability when the disease kills

Let $R_0 > 1$ and $\sigma > 0$, with $N$ the living population. Deaths feed back on the incidence through $N$, with a delay. We cannot make that feedback harmless at every instant, so we show that it is harmless *on average*. For a number $\kappa \ge 1/R_0$ with $\kappa G(0) < 1$, put

$$
Z(s) = \frac{(s + \mu)\,G(s)}{1 - \kappa G(s)}, \quad m = \frac{\mu}{2 + \kappa}.
$$

**Theorem.** The endemic state attracts every start with some infection if either criterion holds.

- **The phase criterion.** For some such $\kappa$, $Z$ has no pole in the half-plane $\operatorname{Re} s \ge -(\mu + \sigma)/2$, and $\operatorname{Re} Z \ge -m$ on its edge.
- **The size criterion.** For $\kappa = 1/R_0$, the largest $|Z|$ on the imaginary axis, $Z_{\max}$, has

$$
Z_{\max}\sqrt{1 + \tfrac12\ln R_0} < \mu R_0 .
$$

The proof is model-written and not peer reviewed, and we claim no novelty for it. [Start here](guides/start_here.ipynb) ends with the theorems that it names. Each step says what the machine checks (*Exact*) and what rests on the prose (*Argued*). It uses two measures of the distance from rest:

$$
u = \frac{R_0 S}{N}, \quad \xi = \kappa\,\Delta N - \Delta S .
$$

The first is the number of cases that one case causes at present. It is 1 at rest, and at most $R_0$. After the start all stages are positive, every state is bounded, and $N$ is bounded away from 0.

**Step 1: the infected stages.** *Exact.* Put $\hat B = B/B^*$, and begin each path's list of ratios with $\hat B/\hat E$. Then

$$
L_0' = B - \frac{B}{u} - B^*\,\Bigl\langle \sum (\text{ratio} - 1) \Bigr\rangle,
$$

where $\langle\;\rangle$ is the mean over the seven paths, by their shares. A path's ratios multiply to $\hat B/\hat X$, for its last stage $X$, and $\langle \hat X\rangle = \hat B/u$.

*Argued.* Each ratio less 1 is at least its logarithm, and $\langle\ln \hat X\rangle \le \ln\langle\hat X\rangle$ by Jensen's inequality. So

$$
L_0' \le B - \frac Bu - B^*\ln u .
$$
"""

# %% jupyter={"source_hidden": true}
# Check step 1
ratios = {path: [B/B_star/hat[E], *steps[path]] for path in paths}
excess = sum(share[path] * sum(each - 1 for each in ratios[path]) for path in paths)
mean_end = sum(share[path] * hat[path[-1]] for path in paths)
B_over_u = pressure * stars[S]/N_star
residuals = [along(L0, short) - (B - B_over_u - B_star*excess),
             sum(share.values()) - 1, mean_end - B_over_u/B_star,
             *(sp.prod(ratios[path]) - B/B_star/hat[path[-1]] for path in paths)]
stages_fall = identity([each.xreplace(balance) for each in residuals], 0,
                       "Step 1: the slope of $L_0$, as a mean over the seven paths.")
stages_fall

# %% [markdown]
r"""
**Step 2: cancel the incidence.** In place of the term for $S$ in $L$, take one for $u$ and one for $N$. With $c = \kappa - 1/R_0 \ge 0$,

$$
L_\kappa = L_0 + \frac{N}{R_0}\Psi(u) + cN^*\Psi(n) \ge 0 .
$$

*Exact.* When we add their slopes to the bound of step 1, $B$ drops out:

$$
\begin{aligned}
L_\kappa' \le {}& -\Lambda\Psi(1/u) - c\mu\frac{(\Delta N)^2}{N} \\
& - (\mu N + \sigma\Delta D)\frac{\Psi(u)}{R_0} \\
& - \sigma\Delta D\,\frac{\xi}{N}.
\end{aligned}
$$

The last term is the feedback. Since $B$, $D$ and $N$ enter only through $S'$ and $N'$, the check can treat them as free symbols.
"""

# %%
def Psi(v: sp.Expr) -> sp.Expr:
    return v - 1 - sp.log(v)


u, c = sp.Symbol("u", positive=True), sp.Symbol("c")
living, D = sp.symbols("N D")
totals = {S: Lambda - B - mu*S, living: Lambda - mu*living - sigma*D}
dN, dD = living - N_star, D - (Lambda - mu*N_star)/sigma
kappa = 1/r0 + c
xi = kappa*dN - (S - N_star/r0)
added = living/r0 * Psi(r0*S/living) + c*N_star*Psi(living/N_star)

# %% jupyter={"source_hidden": true}
# Check step 2
in_u, B_at_rest = {S: u*living/r0}, Lambda - mu*N_star/r0
bound = (B - B/u - B_at_rest*sp.log(u) + along(added, totals)).subs(in_u)
stated = (-Lambda*Psi(1/u) - c*mu*dN**2/living - (mu*living + sigma*dD)*Psi(u)/r0
          - sigma*dD*xi.subs(in_u)/living)


def without_logs(formula: sp.Expr) -> sp.Expr:
    """The formula with a symbol for ln u, so that the check is one of polynomials."""
    return sp.expand_log(formula).xreplace({sp.log(u): sp.Symbol("log_u")})


cancels = identity(without_logs(bound), without_logs(stated),
                   r"Step 2: the incidence cancels from the bound on $L_\kappa'$.")
cancels

# %% [markdown]
r"""
**Step 3: three inequalities.** For $0 < u \le R_0$,

$$
\begin{aligned}
\Psi(u) &\le R_0\,\Psi(1/u), \\
(u - 1)^2 &\le 2R_0\,\Psi(u), \\
(\ln u)^2 &\le (2 + \ln R_0)\,\Psi(1/u).
\end{aligned}
$$

*Argued.* It is enough to show them with $R_0$ replaced by 1 when $u \le 1$, and by $u$ when $u \ge 1$. *Exact.* In each of the six cases the right side less the left is 0 at $u = 1$, and has the slope in the table. *Argued.* No slope is positive below 1, or negative above it.

| Inequality | $u \le 1$ | $u \ge 1$ |
|---|---|---|
| first | $-(u - 1)^2/u^2$ | $\Psi(1/u)$ |
| second | $-2(u - 1)^2/u$ | $2\Psi(u)$ |
| third | $-2\Psi(1/u)/u$ | $\Psi(u)/u^2$ |
"""

# %% jupyter={"source_hidden": true}
# Check step 3
margins = [r0*Psi(1/u) - Psi(u), 2*r0*Psi(u) - (u - 1)**2,
           (2 + sp.log(r0))*Psi(1/u) - sp.log(u)**2]
cases = [margin.subs(r0, top) for top in (1, u) for margin in margins]
tabled = [-(u - 1)**2/u**2, -2*(u - 1)**2/u, -2*Psi(1/u)/u,
          Psi(1/u), 2*Psi(u), Psi(u)/u**2]
residuals = [without_logs(case.diff(u) - slope)
             for case, slope in zip(cases, tabled, strict=True)]
compares = identity([*residuals, *(case.subs(u, 1) for case in cases)], 0,
                    r"Step 3: the slopes that prove three inequalities for $\Psi$.")
compares

# %% [markdown]
r"""
**Step 4: the deaths are a filtered copy of $\xi$.** *Exact.*

$$
\xi' + \mu\xi = \Delta B - \kappa\sigma\Delta D .
$$

The stages are linear in $B$, so in Laplace transforms $\sigma\Delta D = G\,\Delta B$, for waves of any size. Eliminating $\Delta B$ gives $\sigma\Delta D = Z\xi$.

*Argued.* In time, $\xi$ drives the stages through the matrix $-K$ with $\kappa\sigma$ added where its row for $E$ meets the three sick stages. That matrix is Metzler, and it is stable because $\kappa G(0) < 1$, by the next-generation theorem. So $\sigma\Delta D$ is the causal filter $Z$ applied to $\xi$, plus a term from the start that decays exponentially. And if $\xi \to 0$, every stage tends to its endemic value.
"""

# %% jupyter={"source_hidden": true}
# Check step 4
filters = identity(
    [along(xi, totals) + mu*xi, (s*sp.eye(5) + K) * sp.Matrix([*wave.values()])],
    [B - B_at_rest - kappa*sigma*dD, into_E],
    r"Step 4: the linear equations that lead from $\xi$ to the deaths.")
filters

# %% [markdown]
r"""
**Step 5, by phase.** *Exact.* Since $\Lambda = \mu N^* + \sigma D^*$, the two terms with $\Psi$ in step 2 add up to minus

$$
\begin{aligned}
&\Lambda\bigl(\Psi(1/u) - \Psi(u)/R_0\bigr) \\
&+ (\mu N + \mu N^* + \sigma D)\,\Psi(u)/R_0 .
\end{aligned}
$$

*Argued.* By step 3 that is at least $\mu v^2/(2N)$, where $v = N(u - 1)/R_0$. *Exact.* We have $\xi = c\,\Delta N - v$, and

$$
\frac{v^2}{2} + c\,(\Delta N)^2 \ge \frac{\xi^2}{2 + c}.
$$

*Argued.* As $c < \kappa$, the number $\varepsilon = \mu/(2 + c) - m$ is positive, and

$$
L_\kappa' \le -\varepsilon\frac{\xi^2}{N} - \frac{\xi\,(\sigma\Delta D + m\xi)}{N}.
$$

Put $q = \xi\,(Z\xi + m\xi)$. The phase criterion and Parseval's theorem, applied to $e^{(\mu + \sigma)t/2}\xi$ cut off at any time $T$, give

$$
\int_0^T e^{(\mu + \sigma)t} q\,dt \ge 0 .
$$

We need the weight $1/N$ in place of the exponential. Their ratio $e^{-(\mu + \sigma)t}/N$ is positive and falls, because $N' \ge -(\mu + \sigma)N$. So integration by parts gives $\int_0^T q/N\,dt \ge 0$ too. The decaying term of step 4 adds a bounded amount. Since $L_\kappa \ge 0$, the integral of $\xi^2$ is finite.
"""

# %% jupyter={"source_hidden": true}
# Check step 5 by phase
v = living*(u - 1)/r0
regrouped = (Lambda*(Psi(1/u) - Psi(u)/r0)
             + (mu*living + mu*N_star + sigma*D) * Psi(u)/r0)
residuals = [regrouped - Lambda*Psi(1/u) - (mu*living + sigma*dD)*Psi(u)/r0,
             xi.subs(in_u) - (c*dN - v),
             v**2/2 + c*dN**2 - (c*dN - v)**2/(2 + c) - c*(v + 2*dN)**2/(4 + 2*c)]
regroups = identity([*map(without_logs, residuals)], 0,
                    "Step 5 by phase: the regrouping, and the square that bounds it.")
regroups

# %% [markdown]
r"""
**Step 5, by size.** Now $c = 0$ and $\xi = -v$. *Exact.* With the two losses $P_1 = \Lambda\Psi(1/u)$ and $P_2 = \mu N\Psi(u)/R_0$, step 2 reads

$$
L_\kappa' \le -P_1 - P_2 + \frac{\sigma\Delta D\,\ln u}{R_0}.
$$

*Argued.* Start the clock so late that $N \le \Lambda/\mu$, up to an error that the criterion's strict inequality absorbs. By step 3,

$$
\begin{aligned}
(\ln u)^2 &\le (2 + \ln R_0)\,P_1/\Lambda, \\
\xi^2 &\le 2\Lambda P_2/\mu^2 .
\end{aligned}
$$

Write $\|\cdot\|$ for the root of the integral of a square from 0 to $T$. Parseval's theorem gives $\|Z\xi\| \le Z_{\max}\|\xi\|$. So by Cauchy–Schwarz the feedback adds at most $Z_{\max}\|\xi\|\,\|\ln u\|/R_0$ to $L_\kappa$, and by AM–GM that is at most

$$
\frac{Z_{\max}\sqrt{1 + \frac12\ln R_0}}{\mu R_0}\int_0^T (P_1 + P_2)\,dt .
$$

By the size criterion the factor is below 1: the feedback returns only a part of the losses. The decaying term of step 4 adds at most a constant times $\|\ln u\|$, which grows only as the root of the losses. Since $L_\kappa \ge 0$, the losses have a finite integral, and so has $\xi^2$.

**Step 6.** *Argued.* The slope of $\xi$ is bounded, so $\xi \to 0$ by Barbalat's lemma. By step 4 the stages tend to their endemic values. Then so do $N$ and $R$, by their linear equations, and $S$, since $\xi \to 0$. ∎

**A size criterion that needs no computer.** *Exact.* The product $(s + \mu)G/\sigma$ is the wave's flow into the sick stages, less its flow out by recovery or death from the disease. Both are below 1 at $s = 0$. *Argued.* They are no larger in modulus on the imaginary axis, and nor is $G$. So $Z_{\max} \le 2\sigma R_0/(R_0 - 1)$, and the size criterion holds if

$$
2\sigma\sqrt{1 + \tfrac12\ln R_0} < \mu\,(R_0 - 1).
$$

So the theorem holds for every disease that is mild enough, and for every one that is contagious enough.
"""

# %% jupyter={"source_hidden": true}
# Check step 5 by size, and the two flows
losses = Lambda*Psi(1/u) + mu*living*Psi(u)/r0
flow_in, flow_out = eta*wave[Q] + beta*wave[E], recovering + G
_ = positive([1 - flow.subs(s, 0).subs(sums) for flow in (flow_in, flow_out)],
             "Fewer than all cases fall sick.")
weak = identity([without_logs(stated.subs(c, 0) + losses - sigma*dD*sp.log(u)/r0),
                 ((s + mu)*G/sigma - flow_in + flow_out).subs(sums)], 0,
                "Step 5 by size: the losses, and the flows that bound the feedback.")
weak

# %% [markdown]
r"""
### The criteria at our values

For the phase criterion take $\kappa = 1/G(-\mu)$, which cancels the factor $s + \mu$ in $Z$. Our values are fractions, so nothing is rounded. The poles are tested by Hurwitz determinants. On the edge of the half-plane, $\operatorname{Re} Z + m$ has the sign of a polynomial in $b^2$, and we ask that its coefficients be positive.
"""

# %%
our_G, our_R0 = sp.cancel(G.subs(sums).subs(values)), R0.subs(values)
our_kappa = 1 / our_G.subs(s, -values[mu])
our_Z = sp.cancel((s + values[mu]) * our_G / (1 - our_kappa*our_G))
edge, m = -(values[mu] + values[sigma])/2, values[mu]/(2 + our_kappa)

poles = sp.Poly(sp.denom(our_Z).subs(s, s + edge), s).monic()
real_part = sp.Poly(times_conjugate(our_Z + m, edge).subs(sp.I, 0), b)
signs = [*hurwitz(poles.all_coeffs()), *real_part.all_coeffs()[::2]]

# %% [markdown]
r"""
For the size criterion we use $\ln R_0 \le R_0 - 1$ to stay with fractions. On the imaginary axis $|Z|^2 = Z(s)Z(-s)$, so it follows if one more polynomial in $b$ is positive at 0 and has no real root. Sturm's theorem counts the roots exactly.
"""

# %%
top, bottom = sp.fraction(sp.cancel((s + values[mu]) * our_G / (1 - our_G/our_R0)))
room = ((values[mu]*our_R0)**2 * bottom*bottom.subs(s, -s)
        - (1 + our_R0)/2 * top*top.subs(s, -s))
room = sp.Poly(room.subs(s, sp.I*b), b)

# %% jupyter={"source_hidden": true}
# Check both criteria
allowed = [our_R0 - 1, our_kappa - 1/our_R0, 1 - our_kappa*our_G.subs(s, 0)]
meets_phase = positive([*allowed, *signs], "Our values meet the phase criterion.")
display(meets_phase)
meets_size = holds(our_R0 > 1 and room.eval(0) > 0 and room.count_roots() == 0,
                   "Our values meet the size criterion, by an exact count of roots.")
meets_size

# %% [markdown]
r"""
### Searching where the proofs stop

What is left is a disease that kills quickly against the pace of natural death, which fails the size criterion. If its deaths come mostly after a wait, as in a long quarantine, it can fail the phase criterion too. That shows a limit of our proofs, and no instability. The endemic state is always locally stable, so a counterexample would have to be an orbit that keeps away from it: most simply, a train of large waves that never fades. We let an optimiser look for one.

The units of time and of people can make $\mu = \Lambda = 1$, and the controls only rescale other rates. A *trial* is then a choice of these, each on a log scale:

- the nine rates from $\theta$ to $\sigma$, between $10^{-2}$ and $10^6$;
- the five stages' parts of $R_0$, in ratios up to $10^6$;
- $R_0 - 1$, between $10^{-3}$ and $10^3$;
- the kick that sets the waves off: extra susceptible people, from $10^{-2}$ to $10^3$ times $S^*$, added to the endemic state.
"""

# %% jupyter={"source_hidden": true}
# A trial, from 16 powers of ten
BOX = np.array([(-2, 6)]*9 + [(-6, 0)]*5 + [(-3, 3)] + [(-2, 3)])
links_at = sp.lambdify([theta, eta, beta, phi, gamma, rho, lam, omega, sigma],
                       movement.subs({mu: 1, y: 0, z: 0}))


@dataclass(frozen=True)
class Trial:
    links: np.ndarray  # the matrix of every flow but births and infection
    contact: np.ndarray  # each state's infectiousness
    sigma: float
    r0: float
    rest: np.ndarray
    start: np.ndarray


def trial_at(point: np.ndarray, waning: float = 0) -> Trial:
    """`waning` sends the recovered back to S, which the paper's model does not."""
    speeds, parts, (surplus,), (kick,) = np.split(10**point, [9, 14, 15])
    links = links_at(*speeds).astype(float)
    links[[0, 6], 6] += waning, -waning
    stays = np.linalg.inv(-links[1:, 1:])[:, 0]
    sizes = np.r_[stays.sum()/surplus, stays]  # for an incidence of 1
    state = sizes / (1 - links[0] @ sizes)
    contact = np.r_[0, (1 + surplus) * parts/parts.sum() / stays[:5], 0]
    start = state * np.r_[1 + kick, np.ones(6)]
    return Trial(links, contact, speeds[-1], 1 + surplus, state, start)

# %% [markdown]
r"""
A trial that meets either criterion is thrown away unrun, so all the effort goes into the gap. Here the criteria are tested in floating point, at 121 frequencies and 8 values of $\kappa$.
"""

# %% jupyter={"source_hidden": true}
# Is a trial covered by a criterion?
AXIS, SICK = 1j*np.r_[0, np.geomspace(1e-2, 1e7, 120)], np.array([0, 0, 1, 1, 1])


def covered(case: Trial) -> bool:
    stages, line = case.links[1:6, 1:6], AXIS - (1 + case.sigma)/2

    def deaths(at: np.ndarray) -> np.ndarray:  # G
        waves = np.linalg.inv(np.multiply.outer(at, np.eye(5)) - stages)[..., 0]
        return case.sigma * waves @ SICK

    on_axis, on_line = deaths(AXIS), deaths(line)

    def in_phase(gain: float) -> bool:  # the gain is kappa
        roots = np.linalg.eigvals(stages + gain*case.sigma*np.outer(np.eye(5)[0], SICK))
        roots = roots[abs(roots + 1) > 1e-6]  # a pole at -mu cancels
        lowest = ((line + 1) * on_line / (1 - gain*on_line)).real.min()
        return roots.real.max() < line[0].real and lowest >= -1/(2 + gain)

    largest = abs((AXIS + 1) * on_axis / (1 - on_axis/case.r0)).max()
    return (largest*np.sqrt(1 + np.log(case.r0)/2) < case.r0
            or any(map(in_phase, np.geomspace(1/case.r0, 1/deaths(-1.0), 8))))

# %% [markdown]
r"""
Each other trial is solved in the logarithms of the states, since the cases between two waves can fall below any floating-point number. A wave begins whenever $u$ rises through 1. We stop at the twelfth, or when every state is within 1% of rest.
"""

# %% jupyter={"source_hidden": true}
# Follow a trial's waves
def follow(case: Trial, waves: int = 12) -> OptimizeResult:
    def growth(_: float, logs: np.ndarray) -> np.ndarray:
        if next(effort) > 5000*waves:  # several times what a wave usually takes
            raise TimeoutError
        over = np.exp(np.minimum(logs - logs[:, None], 200))  # X_j/X_i, kept finite
        per_head, n_over_s = (case.links * over).sum(axis=1), over[0].sum()
        per_head[0] += np.exp(min(-logs[0], 200)) - case.contact @ over[0]/n_over_s
        per_head[1] += case.contact @ over[1]/n_over_s
        return per_head

    def wave_begins(_: float, logs: np.ndarray) -> float:
        return case.r0 - np.exp(logs - logs[0]).sum()

    def settles(_: float, logs: np.ndarray) -> float:
        return abs(logs - np.log(case.rest)).max() - 0.01

    wave_begins.direction, wave_begins.terminal, settles.terminal = 1, waves, True
    for method in ("LSODA", "BDF"):  # the second is slower, and copes with more
        effort, run = count(), OptimizeResult(success=False, status=-1)
        with warnings.catch_warnings(action="ignore"), suppress(TimeoutError):
            run = solve_ivp(growth, [0, 1e7], np.log(case.start), method, rtol=1e-12,
                            atol=1e-6, events=[wave_begins, settles], dense_output=True)
        if run.success:
            break
    return run

# %% [markdown]
r"""
The *score* is the share by which the swing of $\ln E$ shrinks between the last two whole waves. Fast waves shrink little merely because they are short. So we divide by the shrinking that a small wave of the plain SIR model, which fades at the rate $(\mu + f)/2$, would show in that time. An ordinary wave then scores about 1, a cycle 0, and a growing wave less. Differential evolution drives the score down.
"""

# %% jupyter={"source_hidden": true}
# Score a trial, and search
SETTLED, UNSOLVED = 1e3, 1e4  # scores for a trial that ends early


def score(case: Trial) -> float:
    run = follow(case)
    if run.status != 1:  # the solver reached neither its last wave nor rest
        return UNSOLVED
    if run.t_events[1].size:  # the more waves before it settled, the more promising
        return SETTLED + 1/(1 + run.t_events[0].size)
    waves = [*pairwise(run.t_events[0][-3:])]
    earlier, later = (np.ptp(run.sol(np.linspace(*span, 400))[1]) for span in waves)
    risk = case.contact @ case.rest / case.rest.sum()  # f
    return (1 - later/earlier) / -np.expm1(-(1 + risk)/2 * np.ptp(waves[1]))


def search(members: int, generations: int) -> dict[tuple, float]:
    """The score of every trial in the gap that the optimiser ran."""
    draw, first, scores = np.random.default_rng(0), [], {}

    def is_open(point: np.ndarray) -> bool:
        return not covered(trial_at(point))

    def objective(point: np.ndarray) -> float:
        if is_open(point):
            scores[tuple(point)] = score(trial_at(point))
        return scores.get(tuple(point), np.inf)

    while len(first) < members:
        first += filter(is_open, [draw.uniform(*BOX.T)])
    differential_evolution(objective, BOX, init=np.array(first), maxiter=generations,
                           tol=0, polish=False, seed=draw)
    return scores


found = search(members=8, generations=3).values()
no_cycle = searched(all(0 < each < UNSOLVED for each in found),
                    "An optimiser, run only where both criteria fail (8 members, "
                    "3 generations), found only waves that fade.")
no_cycle

# %% [markdown]
r"""
That search is small enough to rerun here. In the source folder, `python -m tools.search_atokolo` runs a larger one, with 30 members and 25 generations. Of its 455 trials in the gap, 278 settled early and 167 were fading at the twelfth wave. The other 10 were still growing then, and each settled when it was followed further. (Rounding on another machine can change these counts.)

This is modest evidence. Given a variant in which immunity wanes, the score does notice growing waves. But a cycle can occupy a very small part of 16 dimensions, where a search of this size would miss it.

### The verdict on Theorem 2
"""

# %% jupyter={"source_hidden": true}
# Claim: Theorem 2
claim("theorem-2", "open",
      "If $R_0 > 1$, the endemic state is globally asymptotically stable.",
      breaks(promised < 0 < rise, "The proof assumes $M_1 < M_2$ and never shows it. "
             "Its function rises at a state where that condition holds."),
      wave_solves, lags,
      argued("By the argument under \"Going further\", no root has a real part of 0 or "
             "more: the state is locally stable."),
      L_falls,
      argued(r"For a constant $N$ the remainder is 0, and for $\sigma = 0$ it is "
             "integrable. LaSalle's argument proves the theorem in both cases."),
      stages_fall, cancels, compares, filters, regroups, weak,
      argued("Jensen's inequality, Parseval's theorem and Barbalat's lemma join these "
             "steps into a proof under the phase or the size criterion."),
      meets_phase, meets_size, no_cycle,
      printed="The state is globally stable if $M_1 < M_2$, where $M_1 - M_2$ is meant "
              "to be the slope of a Lyapunov function",
      right="The paper does not define $N$. If it is a constant, the theorem holds for "
            "every start with some infection. If it is the living population, the "
            "endemic state is always locally stable, and it attracts every such start "
            r"if $\sigma = 0$ or one of two criteria on the timing and rate of deaths "
            r"holds. It is enough that $2\sigma\sqrt{1 + \frac12\ln R_0}$ is below "
            r"$\mu(R_0 - 1)$.",
      consequence="We know of no counterexample. But for a living population outside "
                  "both criteria, neither the paper nor we have proved the theorem.")

# %% [markdown]
r"""
## Scorecard
"""

# %% jupyter={"source_hidden": true}
# Every claim, and the headline results
claim.scorecard({
    "R0 at our values": f"{number(R0.subs(values))} without controls, "
                        f"{number(R0.subs(controlled.values), 4)} with them",
    "Distancing that gives R0 = 1": f"x = {number(critical_x, 3)}",
})
