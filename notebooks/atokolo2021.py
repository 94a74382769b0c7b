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

W. Atokolo, A. O. Joseph, R. V. Paul, A. Sunday and T. U. Onoja (2021).
*On the global stability analysis of corona virus disease (COVID-19) mathematical model.*
[doi:10.9734/ARJOM/2021/v17i630312](https://doi.org/10.9734/ARJOM/2021/v17i630312).

**What we found**

- The paper's one theorem says that the endemic state is globally stable when $R_0 > 1$.
  It gives no formula for $R_0$, and its endemic state is not an equilibrium.
  We derive both.
- The proof ends "if $M_1 < M_2$", that is, if its Lyapunov function falls, which is the thing to be proved.
  At one state that condition holds, and the paper's function (with a misprint mended) still rises.
- The paper never defines the $N$ in its equations.
  If $N$ is a constant, we prove the theorem in full.
- If $N$ is the living population, we prove local stability for all values, and global stability when fewer than one case in five dies of the disease.
  For deadlier diseases the theorem is open.
- The paper has no numbers, units or figures.
  All the values here are ours, and are fitted to nothing.
  So are the units, people and days.

**Learning goals.**
After this notebook you can write $R_0$ and an endemic state from the times that a case spends in each stage, find Lyapunov weights for a chain of stages, and recognise a circular Lyapunov argument.

Each boxed *claim* compares a printed statement with our derivation.
[Start here](guides/start_here.ipynb) explains the methods and the verdicts, and has a [glossary](guides/start_here.ipynb#Glossary).
We read a text copy of the paper, and not the earlier paper from which it takes its model.
"""

# %% jupyter={"source_hidden": true}
# Imports, and the model from its file
import numpy as np
import sympy as sp

from epi_companion import Exercise, Panel, start_lesson
from epi_helpers import Model, load_model, plots, simulate, sweep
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
    searched,
    volterra_term,
)
from epi_helpers.working import Psi, psi_table, steps, written

claim = start_lesson("atokolo2021")
model = load_model("atokolo2021")

# %% [markdown]
r"""
## The model (§2.1, eq. 1)

An exposed person ($E$) is either quarantined ($Q$) or falls ill at large ($I$).
Both paths lead to isolation ($J$) and then to treatment ($I_T$).
All five *stages* infect, through the force of infection $\alpha$.
Three controls between 0 and 1 cut contact ($x$), speed up quarantine ($y$) and speed up isolation ($z$).
"""

# %%
S, E, Q, J, I, IT, R = model.states
(Lambda, mu, alpha1, alpha2, alpha3, alpha4, alpha5, theta, eta, beta,
 phi, gamma, rho, lam, omega, sigma, x, y, z) = model.parameters
rates, values = model.equations, model.values
N, alpha = model.definitions.values()
incidence = (1 - x)*alpha*S  # new infections a day
B, living = sp.symbols("B N")  # letters that stand for the incidence and the sum N

# %% jupyter={"source_hidden": true}
# The equations, the symbols and the flow diagram
brief = {state: rate.subs(alpha, sp.Symbol("alpha")) for state, rate in rates.items()}
display(show_rates(brief), show(alpha=alpha.subs(N, living), N=N))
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

1. **We changed a letter.**
   As printed, $J$ loses people at a rate $r$ and $I_T$ gains them at the rate $\gamma$.
   People are conserved only if the two are equal.
   The paper's Table 2 lists $\gamma$ and no $r$, and its eqs. 2 and 10 use $\gamma$ in this place.
2. **We defined $N$.**
   The paper divides by $N$ and never says what it is.
   We take the usual meaning, the sum of the seven states, which changes as people die.
   It could also be read as a constant.
   That reading makes the theorem easier, and we prove it under "Global stability".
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
claim("eq-1", "corrected",
      "The seven equations of eq. 1, repeated as eq. 4, describe the flows between the states.",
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
**Try it.**
Would a deadlier disease make the wave in $I$ higher or lower?
Predict, and then raise $\sigma$ from 0.02 to 0.1.
"""

# %% tags=["try-it"] explore={"sigma": 0.1}
trial = model.with_values({sigma: 0.02})
sketch(simulate(trial, np.linspace(0, 300, 301)), [I, R])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Lower: the peak of $I$ falls from 1,424 to 991.
The ill leave $I$ sooner, so each has less time to infect.
The recovered on day 300 fall from 4,830 to 2,783.

</details>
"""

# %% [markdown]
r"""
## Explore

Raise $y$ and $z$ to 1.
Does the epidemic end?
Then find the least $x$ that ends it, and see what a deadlier disease does to $R_0$.
"""

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## Positivity and bounds

Every loss is proportional to the state that suffers it, so an empty state can only fill, and none turns negative.
For a bound, add the seven equations.
Write $D = I + J + I_T$ for the *sick*, who can die of the disease.
"""

# %% jupyter={"source_hidden": true}
# Check the signs, and add the equations
some_contact = {x: 1 - sp.Symbol("slack")}  # x < 1, where x may be 0
display(inward(rates, "No rate is negative where its state is zero.", some_contact))
steps("N'", along(N, rates),
      ("Each flow between two states cancels, which leaves births and deaths:",
       "Lambda - mu*N - sigma*D"),
      ("The sick are not negative, so", "<= Lambda - mu*N"),
      defined={"N": N, "D": I + J + IT})

# %% [markdown]
r"""
So $N$ falls whenever it is above $\Lambda/\mu$, and every solution is bounded.
The paper speaks of a region $\Omega$ without defining it.
We take the non-negative states with $N \le \Lambda/\mu$, which no solution leaves.

**Try it.**
Our town starts with 9,950 susceptible people.
If it started with 50,000, would it be any larger on day 2,000?
Predict, and then change the start.
"""

# %% tags=["try-it"]
trial = simulate(model, [0, 2000], initial={S: 9950, E: 30, I: 20})
show(N=round(trial[N][-1]))

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

No: it has 8,744 people either way.
Births and deaths set its size, and after twenty lifetimes of $1/\mu = 100$ days the start is forgotten.

</details>
"""

# %% [markdown]
r"""
## The disease-free state and $R_0$

Without infection $S = N = \Lambda/\mu$.
The paper uses $R_0$ without giving it, so we build the next-generation matrix, with the stages in the order $E$, $Q$, $I$, $J$, $I_T$.
New infections enter only through $E$.
Every other movement is a transfer, and we call the matrix of transfers $K$.
(Its usual letter, $V$, is this paper's Lyapunov function, so here $K$ is not the next-generation matrix.)
"""

# %%
disease_free = dict.fromkeys(model.states, 0) | {S: Lambda/mu}
infected = sp.Matrix([E, Q, I, J, IT])
into_E = sp.Matrix([1, 0, 0, 0, 0])
transfers = incidence*into_E - sp.Matrix([rates[X] for X in infected])

full_F = (incidence*into_E).jacobian(infected).subs(disease_free)
full_K = transfers.jacobian(infected)

# %% [markdown]
r"""
Each stage $X$ infects at some rate $a_X$, and is left at some rate $k_X$.
(For $I_T$ we write $a_T$ and $k_T$.)
"""

# %%
contacts = sp.symbols("a_E a_Q a_I a_J a_T")
kE, kQ, kI, kJ, kT = exits = sp.symbols("k_E k_Q k_I k_J k_T")
theta_y, phi_z = sp.symbols("theta_y phi_z")
sums = dict(zip(exits + contacts, [*full_K.diagonal(), *full_F.row(0)], strict=True))
sums |= {theta_y: theta*(1 + y), phi_z: phi*(1 + z)}
table(["Stage", "Infectiousness $a_X$", "Exit rate $k_X$"],
      zip(infected, full_F.row(0), full_K.diagonal(), strict=True))

# %% [markdown]
r"""
With $\theta_y = \theta(1 + y)$ and $\phi_z = \phi(1 + z)$ for the two rates that the controls speed up,
"""

# %%
names = [(formula, name) for name, formula in sums.items()]
F, K = full_F.subs(names), full_K.subs(names)
show(F=F, K=K)

# %% [markdown]
r"""
Nobody returns to an earlier stage, so $K$ is triangular, and we can invert it from the top row down.
"""

# %%
show({"K^{-1}": K.inv().applyfunc(sp.factor)})

# %% [markdown]
r"""
**Its first column holds times.**
The entry for $X$ is the time $\tau_X$ that one new case can expect to spend there.
For instance, a share $\theta_y/k_E$ of cases are quarantined, and those stay for $1/k_Q$ days.
Each time follows from the earlier ones, as what flows in divided by the exit rate.
"""

# %%
tau = dict(zip(infected, K.inv().col(0).applyfunc(sp.factor), strict=True))
stays = sp.Matrix(sp.symbols("tau_E tau_Q tau_I tau_J tau_T"))
table(["Time", "From the earlier ones", "Days"],
      [(stay, sp.solve(row, stay)[0], tau[X].subs(sums).subs(values))
       for X, stay, row in zip(infected, stays, K*stays - into_E, strict=True)],
      digits=4)

# %% [markdown]
r"""
**The first row of $FK^{-1}$ holds counts**, and its other rows are zero.
The entry $c_X$ is the number of infections that a person in $X$ will still cause, if everyone else is susceptible.
The row solves $cK = (a_E, \dots, a_T)$, so each count follows from the *later* ones.
"""

# %%
c = dict(zip(infected, (F * K.inv()).row(0), strict=True))
counts = sp.Matrix([sp.symbols("c_E c_Q c_I c_J c_T")])
table(["Count", "From the later ones", "Infections"],
      [(count, sp.solve(row, count)[0], c[X].subs(sums).subs(values))
       for X, count, row in zip(infected, counts, counts*K - F.row(0), strict=True)],
      digits=3)

# %% [markdown]
r"""
A matrix with one non-zero row has its trace as its only non-zero eigenvalue.
So $R_0$ is $c_E$, the count of a new case.
"""

# %%
R0 = c[E].subs(sums)
controlled = model.scenario("controlled")

# %% jupyter={"source_hidden": true}
# R0 as a sum over the stages
times = dict(zip(stays, tau.values(), strict=True))
display(steps("R_0", (F * K.inv()).trace(),
              ("The first row of $F$ times the first column of $K^{-1}$ is "
               "infectiousness times time, summed over the stages:",
               "a_E*tau_E + a_Q*tau_Q + a_I*tau_I + a_J*tau_J + a_T*tau_T"), defined=times))
_ = identity([model.rhs.subs(disease_free), F.subs(sums), K.subs(sums)],
             [sp.zeros(7, 1), full_F, full_K], "The disease-free state is at rest.")
rounds_to([R0.subs(values), (contacts[2]*tau[I]).subs(sums).subs(values),
           R0.subs(controlled.values)], "2.9784, 1.94, 0.7631",
          "At our values $R_0$ is {}, of which the ill at large cause {}. "
          "With the controls $x = 0.6$ and $y = z = 1$ it is {}.")

# %% [markdown]
r"""
Neither $\Lambda$ nor $N$ appears in $R_0$: a case meets as many people in a village as in a city.

**Try it.**
Suppose that the ill at large infected nobody.
Would that end the epidemic?
Predict from the numbers above, and then lower $\alpha_4$ from 0.6 to 0.
"""

# %% tags=["try-it"]
trial = model.with_values({alpha4: 0.6})
show(R_0=float(R0.subs(trial.values)))

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Not quite: $R_0$ falls from 2.98 to 1.04.
The exposed alone cause $a_E\tau_E = 0.81$ infections each, before anyone knows that they carry the virus.

</details>
"""

# %% [markdown]
r"""
## The endemic state (§2.3, eq. 2)

Seven equations with a fraction in them are too much to solve at once, so we reduce them first.
Call $P = \sum a_X X$ the *pressure* of infection.
Then the incidence is $B = PS/N$, and all else is linear.
And $R$ matters to the others only as a part of $N$, so $N$ can take its place.
"""

# %%
pressure = (F * infected)[0]
short = {S: Lambda - B - mu*S}
short |= dict(zip(infected, B*into_E - K*infected, strict=True))
short |= {living: Lambda - mu*living - sigma*(I + J + IT)}
show_rates(short)

# %% [markdown]
r"""
Mark the endemic values with a star, and suppose that we knew $B^*$.
At rest, the stages' equations are those of the times, multiplied by $B^*$.
So each stage holds (incidence) × (time spent there), $X^* = B^*\tau_X$, and the pressure is $P^* = R_0B^*$.

The deaths are then $\sigma D^* = pB^*$, where

$$
p = \sigma(\tau_I + \tau_J + \tau_T)
$$

is the chance that a new case dies of the disease.
It is below 1, since there are other ways to leave the stages.
"""

# %%
B_star, r0, p = sp.symbols("B_star R_0 p")
fatality = (sigma * (tau[I] + tau[J] + tau[IT])).subs(sums)  # the formula for p
S_at_rest, N_at_rest = (Lambda - B_star)/mu, (Lambda - p*B_star)/mu
(steady_incidence,) = sp.solve(r0*S_at_rest - N_at_rest, B_star)

# %% jupyter={"source_hidden": true}
# One equation for the incidence
steps(
    "1 - p", 1 - fatality,
    ("A case that does not die of the disease dies naturally, or recovers:",
     "mu*(tau_E + tau_Q + tau_I + tau_J + tau_T) + lambda*tau_I + rho*tau_J + omega*tau_T"),
    ("Each term is positive:", "> 0"),
    defined={stay: time.subs(sums) for stay, time in times.items()})

# %% [markdown]
r"""
The first and last equations now give $S^*$ and $N^*$.
It remains to ask that the incidence really is $B^*$.
Since $P^*S^*/N^* = B^*R_0S^*/N^*$, that means $N^* = R_0S^*$: each case just replaces itself.
"""

# %% jupyter={"source_hidden": true}
# Solve it
display(show(S_star=S_at_rest, N_star=N_at_rest))
display(steps(r"\mu\,(R_0S^* - N^*)", mu*(r0*S_at_rest - N_at_rest),
              ("Put these in:", "R_0*(Lambda - B_star) - (Lambda - p*B_star)"),
              ("This is linear in $B^*$:", "Lambda*(R_0 - 1) - (R_0 - p)*B_star")))
steps("B^*", steady_incidence, ("So it is zero for one incidence only,", "Lambda*(R_0 - 1)/(R_0 - p)"))

# %% [markdown]
r"""
If $R_0 > 1$ this lies between 0 and $\Lambda$, so there is exactly one endemic state.
Otherwise there is none: either $B^*$ is not positive, or it exceeds $\Lambda$ and $S^*$ is negative.
Last, $R^*$ follows from its own equation.
"""

# %%
by_incidence = {S: S_at_rest} | {X: B_star*tau[X].subs(sums) for X in infected}
by_incidence[R] = sp.solve(rates[R], R)[0].subs(by_incidence)
solved = steady_incidence.subs({r0: R0, p: fatality})
endemic = {X: by_incidence[X].subs(B_star, solved) for X in model.states}
rest = {X: size.xreplace(values) for X, size in endemic.items()}
table(["State", "People at rest"], rest.items(), digits=4)

# %% [markdown]
r"""
Eq. 2 instead gives each coordinate in terms of the others.
We test its seven relations at the true equilibrium.
"""

# %% jupyter={"source_hidden": true}
# Eq. 2 as printed, and the equations at our state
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
    N.subs(by_incidence) - N_at_rest.subs(p, fatality),
    (r0*S_at_rest - N_at_rest).subs(B_star, steady_incidence),
]
wrong = {X: eq_2[X].subs(sums).xreplace(rest).xreplace(values) for X in (S, E, IT)}

# %% jupyter={"source_hidden": true}
# Claim: eq. 2
claim("eq-2", "corrected", "The endemic equilibrium is the point whose seven coordinates eq. 2 lists.",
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
            r"$B^* = \frac{\Lambda(R_0 - 1)}{R_0 - p}$, where $p$ is the chance that a "
            r"case dies of the disease. Then $S^* = (\Lambda - B^*)/\mu$, and each "
            "other state is $B^*$ times the mean time that a case spends in it.",
      consequence="The printed point is not an equilibrium. "
                  "The true one exists exactly when $R_0 > 1$.")

# %% [markdown]
r"""
**Try it.**
Double the recruitment $\Lambda$, from 100 to 200.
Predict first: what becomes of the town's size $N^*$, and of the share of it that is susceptible?
"""

# %% tags=["try-it"]
trial = model.with_values({Lambda: 100})
my_state = {X: float(size.xreplace(trial.values)) for X, size in endemic.items()}
show({"N^*": sum(my_state.values()), "S^*/N^*": my_state[S] / sum(my_state.values())})

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

The town doubles, from 8,744 to 17,487, since every state is proportional to $\Lambda$.
The share stays at $1/R_0 = 0.336$.

</details>
"""

# %% [markdown]
r"""
## Local stability

The paper skips this step.
We linearise the reduced equations, in the order $S$, $E$, $Q$, $I$, $J$, $I_T$, $N$.
Only the incidence $B = PS/N$ needs any work.
Write $f = P/N$ for the daily risk to a susceptible person, and $\Delta$ for a distance from rest.
By the product rule, for small distances

$$
\Delta B = f\,\Delta S + \frac SN \sum a_X\,\Delta X - f\,\frac SN\,\Delta N .
$$
"""

# %%
f, zeta = sp.symbols("f zeta")
jacobian = sp.Matrix([*short.values()]).subs(B, pressure*S/living).jacobian([*short])
at_free = jacobian.subs(pressure, 0).subs(S, living)
at_endemic = jacobian.subs(pressure, f*living).subs(S, living/r0)

# %% [markdown]
r"""
At the disease-free state $f = 0$ and $S = N$.
The Jacobian is
"""

# %% jupyter={"source_hidden": true}
# The Jacobian without disease
show({r"\mathcal J_0": at_free})

# %% [markdown]
r"""
Its first and last columns each give the eigenvalue $-\mu$, and the block between them is $F - K$.
So by the next-generation theorem this state is stable for $R_0 < 1$, and unstable for $R_0 > 1$.

At the endemic state $f = B^*/S^*$ and $S/N = 1/R_0$.
"""

# %% jupyter={"source_hidden": true}
# The Jacobian at the endemic state
display(show({r"\mathcal J^*": at_endemic}))
_ = identity([rate.subs(sums).subs({B: pressure.subs(sums)*S/N, living: N})
              for rate in short.values()],
             [along(X.subs(living, N), rates) for X in short],
             "The reduced equations are the model's.")

# %% [markdown]
r"""
No column splits off, and seven Hurwitz determinants are out of reach.
So we follow a small wave once round the model instead.

Let the incidence be disturbed by $\exp(\zeta t)$.
A state that is left at the rate $k$ turns an inflow $\exp(\zeta t)$ into a content $\exp(\zeta t)/(\zeta + k)$.
So stage $X$ is disturbed by $\tau_X(\zeta)\,\exp(\zeta t)$, where $\tau_X(\zeta)$ is its time with $\zeta$ added to every exit rate.
Two sums of these matter, the wave's *infections* and its *deaths*:

$$
\begin{aligned}
H(\zeta) &= \frac{1}{R_0}\sum a_X\,\tau_X(\zeta), \\
G(\zeta) &= \sigma\bigl(\tau_I(\zeta) + \tau_J(\zeta) + \tau_T(\zeta)\bigr).
\end{aligned}
$$

At $\zeta = 0$ they are 1 and $p$.
Here are the first three of the five $\tau_X(\zeta)$.
"""

# %%
wave = {X: time.subs({k: zeta + k for k in exits}) for X, time in tau.items()}
H = pressure.subs(wave) / r0
G = sigma * (wave[I] + wave[J] + wave[IT])
table(["Stage", "Its wave"], [(X, wave[X]) for X in (E, Q, I)])

# %% [markdown]
r"""
The first and last equations then disturb $S$ by $-1/(\zeta + \mu)$ and $N$ by $-G/(\zeta + \mu)$, times the same exponential.
Put all three into $\Delta B$ to see how much of the wave comes back.
The number $\zeta$ is an eigenvalue when all of it does.

The determinant says the same.
Without the incidence the Jacobian would be triangular, with the characteristic polynomial $(\zeta + \mu)^2\,\Pi$, where $\Pi$ is the product of the five factors $\zeta + k_X$.
The incidence adds a matrix of rank one, and that multiplies a determinant by 1 less the part that comes back.
"""

# %% jupyter={"source_hidden": true}
# The characteristic polynomial
wave_solves = steps(
    r"\det(\zeta - \mathcal J^*)", at_endemic.charpoly(zeta).as_expr(),
    ("The three terms of $\\Delta B$ come back through $S$, the stages and $N$:",
     "(zeta + mu)**2*Pi*(1 - (-f/(zeta + mu) + H + f*G/(R_0*(zeta + mu))))"),
    ("Multiply one factor $\\zeta + \\mu$ in:",
     "(zeta + mu)*Pi*((zeta + mu)*(1 - H) + f*(1 - G/R_0))"),
    defined={"H": H, "G": G, "Pi": sp.prod(zeta + k for k in exits)},
    text="The characteristic polynomial at the endemic state, in terms of $H$ and $G$.")
wave_solves

# %% [markdown]
r"""
The plain factors $\zeta + \mu$ and $\zeta + k_X$ vanish only at negative numbers.
So an eigenvalue with $\operatorname{Re}\zeta \ge 0$ would have to solve the *characteristic equation*

$$
(\zeta + \mu)(1 - H) + f\Bigl(1 - \frac{G}{R_0}\Bigr) = 0 .
$$

"Going further" shows in a few lines that none does.
So the endemic state is locally stable whenever it exists: a small outbreak on top of it always fades.

**Try it.**
With $\alpha_4 = 0.6$, the rightmost eigenvalue at the endemic state has the real part $-0.01$.
Which brings it nearer to 0, a far more contagious disease or a barely contagious one?
Predict, and then try $\alpha_4 = 30$ and $\alpha_4 = 0.01$.
"""

# %% tags=["try-it"]
trial = model.with_values({alpha4: 0.6})
my_state = {X: size.xreplace(trial.values) for X, size in endemic.items()}
my_matrix = np.array(trial.jacobian().xreplace(my_state | trial.values), float)
round(float(np.linalg.eigvals(my_matrix).real.max()), 5)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

At 30 it stays at $-0.01$, which is $-\mu$ from the plain factor: the slowest thing is still the renewal of the population.
At 0.01 it is $-0.0057$.
There $R_0 = 1.08$, and at $R_0 = 1$ we would have $f = 0$, so that $\zeta = 0$ solves the characteristic equation.

</details>
"""

# %% [markdown]
r"""
## The printed proof (§3, Theorem 2)

The paper's Lyapunov function gives each of the seven states a Volterra term, all with the weight 1:

$$
V = \sum_X \Bigl(X - X^* - X^*\ln\frac{X}{X^*}\Bigr).
$$

It is positive except at the endemic state.
(Eq. 3 prints the logarithms upside down.
That slip, and those of eqs. 6–10, are under "Going further".)
"""

# %%
stars = {X: sp.Symbol(f"{X}_star") for X in model.states}
V = sum(volterra_term(X, stars[X]) for X in model.states)
V_slope = along(V, rates)

# %% jupyter={"source_hidden": true}
# Claim: eq. 5
printed_rates = [
    Lambda - printed_alpha*(1 - x)*S - mu*S,
    printed_alpha*(1 - x)*S - (theta*(1 + y) + beta + mu)*E,
    theta*(1 + y)*E - (eta + mu)*Q, printed_J.subs(r, gamma),
    beta*E - (phi*(1 + z) + lam + sigma + mu)*I, gamma*J - (omega + mu + sigma)*IT,
    lam*I + rho*J + omega*IT - mu*R,
]
factors = sp.Matrix([(X - stars[X])/X for X in model.states])
display(steps(
    "V'", V_slope,
    ("By the chain rule, each state's rate is multiplied by $1 - X^*/X$:",
     "(1 - S_star/S)*(Lambda - B - mu*S) + (1 - E_star/E)*(B - k_E*E)"
     " + (1 - Q_star/Q)*(theta_y*E - k_Q*Q) + (1 - I_star/I)*(beta*E - k_I*I)"
     " + (1 - J_star/J)*(eta*Q + phi_z*I - k_J*J) + (1 - I_T_star/I_T)*(gamma*J - k_T*I_T)"
     " + (1 - R_star/R)*(lambda*I + rho*J + omega*I_T - mu*R)"),
    defined=sums | {B: incidence}))
claim("eq-5", "confirmed", "The derivative of $V$ is the sum of $(1 - X^*/X)\\,X'$ over the seven states.",
      identity(factors.dot(printed_rates), V_slope,
               r"It holds for the mended $V$, with $r$ read as $\gamma$."))

# %% [markdown]
r"""
The paper then sorts the terms of $V'$ by their written sign, as $M_1 - M_2$, and concludes that the endemic state is globally stable "if $M_1 < M_2$".
But that is a condition on the state, and says only that $V' < 0$ wherever $V' < 0$.
The work of a Lyapunov proof is to show the inequality at *every* state.

For this $V$ it cannot be shown, because it is false.
States at which $V$ rises are rare, and an optimiser found this one.
"""

# %%
people = ["2479", "494.7", "225.6", "213.8", "525.2", "254.7", "3995"]  # S to R
witness = dict(zip(model.states, map(sp.Rational, people), strict=True))
ours = values | {stars[X]: rest[X] for X in model.states}
terms = {X: (V.diff(X) * rates[X]).xreplace(ours | witness) for X in model.states}
table(["State", "People", "Its rate", "Its term of $V'$"],
      [*((X, witness[X], rates[X].xreplace(ours | witness), terms[X]) for X in terms),
       ("Sum", N.subs(witness), "", sum(terms.values()))], digits=4)

# %% [markdown]
r"""
Slips on the way to eqs. 9 and 10 make it worse.
The printed $M_1 - M_2$ is not $V'$, and at this state it is negative.
So even where the printed condition holds, $V$ need not fall.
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
**Try it.**
Would a few spot checks have found the fault?
Keep the other six states, and move $S$ from 2,479 to 1,500, and then to 3,500.
Predict the sign of $V'$ each time.
"""

# %% tags=["try-it"]
my_state = witness | {S: 2479}
show({"V'": float(V_slope.xreplace(ours | my_state))})

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

The slope goes from $+6.7$ to $-18.2$ and to $-3.7$.
Nearly every state that one would think of trying agrees with the paper, which is why spot checks prove nothing.

</details>
"""

# %% [markdown]
r"""
## Global stability

We take every rate to be positive (but for $\sigma$, which may be 0) and $x < 1$.
"Globally" means from every start with some infection, since a town without cases never gets any.

The printed function weighs all states alike, though a person in treatment matters far less to the epidemic than one at large.
So leave out $R$, which infects nobody, and let the Ψ table of [Start here](guides/start_here.ipynb) find the other weights.

### The table

Recall that $\Psi(v) = v - 1 - \ln v$ is positive except at $v = 1$.
A small letter is a ratio to the endemic value: $s = S/S^*$, and likewise $e$, $q$, $i$, $j$, $i_T$, $n$, and $b$ for the incidence.
Our candidate is $L = S^*\Psi(s) + L_0$, where

$$
\begin{aligned}
L_0 = {}& w_EE^*\Psi(e) + w_QQ^*\Psi(q) + w_II^*\Psi(i) \\
& + w_JJ^*\Psi(j) + w_TI_T^*\Psi(i_T).
\end{aligned}
$$

Each state's column holds the slope of its term.
An inflow enters as its endemic size times $\Psi(\text{its ratio}) - \Psi(\text{its ratio}/\text{the state's})$, and an outflow with the other sign.
For example, the inflow $\theta_yE$ gives $Q$ the entries $\theta_yE^*\bigl(\Psi(e) - \Psi(e/q)\bigr)$.
The table uses only that each rate is zero at rest.
"""

# %%
ratios = dict(zip([S, *infected, B], sp.symbols("s e q i j i_T b"), strict=True))
columns = {X: short[X] for X in [S, *infected]}
at_rest = [rate.subs(stars).subs(B, B_star) for rate in columns.values()]
balances = sp.solve(at_rest, [Lambda, *exits])
psi_table(columns, ratios, defined=balances)

# %% [markdown]
r"""
### The weights

We want no row with a positive total.

- The row of $\Psi(b)$ cancels if $E$ weighs as much as $S$: so $w_E = 1$.
- The rows with a quotient of two stages, and those of $\Psi(s)$, $\Psi(1/s)$ and $\Psi(b/e)$, are negative whatever the weights.
- The row of $\Psi(b/s)$ is positive, and no column can cancel it.

But $b/s$ is made of the stages.
Write $m = P/P^*$ for the ratio of the pressure, so that $b = sm/n$.
Then $m$ is the mean of the stages' ratios, each counted by its share $a_XX^*/P^*$.
And $\Psi$ lies above its tangent at $m$.
"""

# %% jupyter={"source_hidden": true}
# Ψ and its tangent
s, e, q, i, j, iT, b = ratios.values()
n, m, v, P_star, Y = sp.symbols("n m v P_star Y")
starred = stars | {B: B_star, living: sp.Symbol("N_star")}
in_ratios = {X: ratio*starred[X] for X, ratio in (ratios | {living: n}).items()}
steps(r"\Psi(v)", Psi(v),
      ("For any ratio $v$, writing out each $\\Psi$ shows that", "Psi(m) + (1 - 1/m)*(v - m) + Psi(v/m)"),
      ("Drop the last term:", ">= Psi(m) + (1 - 1/m)*(v - m)"))

# %% [markdown]
r"""
Put each stage's ratio for $v$, and take the mean by shares.
The mean of $v - m$ is zero, so this gap is never negative:

$$
Z = \sum a_XX^*\,\Psi(X/X^*) - P^*\Psi(m) \ge 0 .
$$

Recall that $P^* = R_0B^*$.
So the stages can pay for $B^*\Psi(m)$, if the row of each has the total $-a_XX^*/R_0$.
Divided by $X^*$, those five conditions are:
"""

# %%
weights = sp.Matrix([sp.symbols("w_E w_Q w_I w_J w_T")])
table(["Row of", "Condition"],
      [(X, sp.Eq(-total, -a/r0))
       for X, total, a in zip(infected, weights*K, contacts, strict=True)])

# %% [markdown]
r"""
That is $wK = (a_E, \dots, a_T)/R_0$, which we have solved before: $w_X = c_X/R_0$.
**A stage weighs as much as the infections that it will still cause**, when a share $1/R_0$ of people are susceptible.
And $w_E = c_E/R_0 = 1$, just as the row of $\Psi(b)$ asked.
"""

# %%
w = {X: c[X]/r0 for X in infected}
table(["Stage", "Weight"],
      [(X, (c[X]/c[E]).xreplace(sums).xreplace(values)) for X in infected], digits=3)

# %% [markdown]
r"""
### The slope

Now add up the table with these weights.
"""

# %% jupyter={"source_hidden": true}
# Add up the table
Z = pressure.xreplace({X: stars[X]*Psi(ratios[X]) for X in infected}) - P_star*Psi(m)
L0 = sum(weight * volterra_term(X, stars[X]) for X, weight in zip(infected, weights, strict=True))
chosen = {a: r0*total for a, total in zip(contacts, weights*K, strict=True)} | {"w_E": 1}
between_stages = ("w_Q*theta_y*E_star*Psi(e/q)", "w_I*beta*E_star*Psi(e/i)", "w_J*eta*Q_star*Psi(q/j)",
                  "w_J*phi_z*I_star*Psi(i/j)", "w_T*gamma*J_star*Psi(j/i_T)")
L0_slope = written("B_star*(Psi(b) - Psi(b/e) - Psi(m)) - Y")
stages_fall = steps(
    "L_0'", along(L0, columns).xreplace(in_ratios),
    ("The five rows that we chose add up to $-(Z + P^*\\Psi(m))/R_0$:",
     f"B_star*(Psi(b) - Psi(b/e) - Psi(m)) - Z/R_0 - {' - '.join(between_stages)}"),
    ("Call the last six losses together $Y$. None of them is negative.", L0_slope),
    defined=balances | chosen | {"Z": Z, P_star: r0*B_star, Y: " + ".join(["Z/R_0", *between_stages])},
    text="Weighted by the infections that they will still cause, the stages' terms have a short slope.")
L_falls = steps(
    "L'", along(volterra_term(S, stars[S]), short).xreplace(in_ratios) + L0_slope.value,
    ("Add the column of $S$, where $b/s = m/n$. The two $\\Psi(b)$ cancel:",
     "-Lambda*Psi(1/s) - mu*S_star*Psi(s) - B_star*Psi(b/e) - Y + B_star*(Psi(m/n) - Psi(m))"),
    ("Only the last bracket can be positive:", "<= B_star*(Psi(m/n) - Psi(m))"),
    defined={Lambda: balances[Lambda], b: s*m/n},
    text="With the term for $S$, the slope is at most a bracket that vanishes if $N = N^*$.")
display(stages_fall, L_falls)

# %% [markdown]
r"""
**If $N$ is a constant, the theorem holds for every $\sigma$.**
The model's reproduction number is then $R_0\Lambda/(\mu N)$, which is our $R_0$ for the natural choice $N = \Lambda/\mu$.
When it exceeds 1 there is one endemic state, with $S^* = N/R_0$.
The working above never used that $N$ is a sum, so it holds with $n = 1$.
The last bracket vanishes, and $L' \le 0$.

Where $L' = 0$ we have $s = 1$, and the other rows give $b$ and all five stages one common ratio.
To stay there needs $S' = 0$, which makes that ratio 1.
By LaSalle's principle $S$ and the stages tend to their endemic values, and $R$ follows by its own linear equation. ∎

A living population is constant too, if nobody dies of the disease and it starts at $\Lambda/\mu$.
There we can watch the two candidates side by side.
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
heights = {X: volterra_term(X, calm[X]) for X in model.states}
known = sums | {r0: R0}
V_curve = orbit[sum(heights.values())]
L_curve = orbit[heights[S] + sum(w[X].xreplace(known) * heights[X] for X in infected)]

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
When the disease kills, the living population responds to the epidemic, and the last bracket can have either sign for ever.
"Going further" gets past that when $p < 1/5$, as it is at our values, and gives the verdict on Theorem 2.
Here is what the result looks like.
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
**Try it.**
A town without deaths starts with 20 cases.
Does it end up any differently if it starts with a thousandth of a case?
And with none?
Predict both, and then change the start.
"""

# %% tags=["try-it"]
my_start = dict.fromkeys(model.states, 0) | {S: 10_000, I: 20}
trial = model.with_values({sigma: 0})
sketch(simulate(trial, np.linspace(0, 500, 501), initial=my_start), [I])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

From 0.001 the wave peaks on day 71 in place of day 30, and $I$ settles at the same 247.
From exactly 0 nothing happens.
That is the one kind of start that the theorem must leave out.

</details>
"""

# %% [markdown]
r"""
## Figures: the controls (§4)

The paper prints no figure, so these are ours.
A stable endemic state is bad news: every outbreak ends with the disease still there.
The abstract and §3 say so, and the conclusion says the opposite by a slip.
"""

# %% jupyter={"source_hidden": true}
# Claim: §4
claim("section-4", "corrected",
      "The endemic state is globally stable, which implies that the disease will be "
      "wiped out, whatever the initial population.",
      breaks(rest[I] > 0 and R0.subs(values) > 1,
             "A solution that starts at the endemic state has cases for ever."),
      positive([steady_incidence, *tau.values()],
               "Every infected stage is occupied at the endemic state.",
               [r0 > 1, p < 1]),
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
Which control does the work?
$R_0$ is proportional to $1 - x$, so enough distancing always succeeds.
The other two can at most double a rate.
Without them, $R_0 = 1$ at this $x$:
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
plots.publish(figure, "**The controls together.** Each point of a grid is one long simulation. "
              "The cases end where the formula for $R_0$ says that they should.",
              "Map of long-run cases over x and y = z. "
              "The curve R0 = 1 leans left as y and z grow.")
_ = holds((ill[threshold < 0.98] < 1e-3).all() and (ill[threshold > 1.02] > 1).all(),
          "Cases remain where $R_0 > 1$, and nowhere else.")

# %% [markdown]
r"""
**Try it.**
Distancing at $x = 0.5$ is not enough, and nor are $y$ and $z$ at their best.
Will the three together end the epidemic?
Predict, and then raise $y$ and $z$ from 0 to 1.
"""

# %% tags=["try-it"] explore={"x": 0.5, "y": 1, "z": 1}
trial = model.with_values({x: 0.5, y: 0, z: 0})
sketch(simulate(trial, np.linspace(0, 1000, 501)), [I])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Only just: $R_0$ falls from 1.49 to 0.95, and the cases slowly die out.
Quarantine and isolation bring it from 2.98 to 1.91, and distancing halves whatever they leave.

</details>
"""

# %% [markdown]
r"""
## Exercises
"""

# %% jupyter={"source_hidden": true} tags=["key"] transient={"remove_source": true}
# The exercises' key (it gives the answers away)
key_days = {X: tau[X].xreplace(sums).xreplace(values) for X in infected}
exercise_1 = Exercise(
    fatality.xreplace(values), "A rate of dying, times the days spent at that risk.",
    [(values[sigma] * key_days[I], "People die in isolation and in treatment too."),
     (values[sigma] * sum(key_days.values()), "Nobody dies of it in $E$ or $Q$.")])

key_R0 = R0.xreplace(values | {alpha2: alpha2, y: y})
exercise_2 = Exercise(
    sp.solve(key_R0.diff(y).xreplace({y: 0}), alpha2)[0],
    "Raising $y$ moves people from $E$ to $Q$. Where are the counts $c_Q$ and $c_E$ equal?",
    [(values[alpha4], "Infectiousness is half the story: the stays differ in length.")])

exercise_3 = Exercise(
    "d", "Ask of each step: is it about one state, or about all of them?",
    [("b", "Multiply the square out: the split is right."),
     ("c", "That step is true, if empty. Which step uses it for more than it says?")])

exercise_4 = Exercise(
    r0*S/N - 1, "Write the stages' equations with $B$ and $K$, and use the equation $cK = a$.",
    [(r0 - 1, "That is its value when all are susceptible. Keep $S/N$."),
     (r0*S*mu/Lambda - 1, r"The incidence divides by $N$, not by $\Lambda/\mu$.")],
    where=sums | {r0: R0, living: N})

# %% [markdown]
r"""
**1. Routine.**
At our values, what share of those infected die of the disease?
Give a number between 0 and 1.
The table of times has all that you need.
"""

# %% tags=["answer"]
answer = ...  # a number between 0 and 1
exercise_1.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

A case dies at the rate $\sigma$ for as long as it is in $I$, $J$ or $I_T$.
So

$$
p = 0.02\,(3.226 + 2.232 + 3.434) = 0.178 .
$$

```python
answer = (sigma * (tau[I] + tau[J] + tau[IT])).subs(sums).subs(values)
```

</details>
"""

# %% [markdown]
r"""
**2. When quarantine backfires.**
If quarantine leaks badly, raising $y$ raises $R_0$.
Above which value of $\alpha_2$ does that happen, with our other values?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_2.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

By the table of counts,

$$
R_0 = \frac{(a_E + \beta c_I) + \theta_y c_Q}{(\beta + \mu) + \theta_y}.
$$

As $\theta_y$ grows, this moves steadily towards $c_Q$, from its value without quarantine, $(a_E + \beta c_I)/(\beta + \mu) = 4.151$.
So quarantine backfires when $c_Q$ is above that.
Since $c_Q = (\alpha_2 + \eta c_J)/k_Q$, the border is

$$
\alpha_2 = 0.16 \times 4.151 - 0.15 \times 0.217 = 0.632 .
$$

```python
my_border = (contacts[0] + beta*c[I]) / (beta + mu)
answer = (kQ*my_border - eta*c[J]).subs(sums).subs(values)
```

</details>
"""

# %% [markdown]
r"""
**3. Find the flaw.**
Here is a proof that $X = 1$ is globally stable for $X' = X - 1$.
Which step is the first that does not follow?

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

Steps (a) to (c) are true, and (e) would follow from (d).
But (d) needs $M_1 < M_2$ at every state, and no state has it: $V' = (X - 1)^2$.
The equilibrium is unstable.
The same words would "prove" any equilibrium of any model stable.

```python
answer = "d"
```

</details>
"""

# %% [markdown]
r"""
**4. Hard.**
Prove that the disease dies out from every start when $R_0 < 1$, for any $\sigma$.
Take $U = \sum c_X X$, the infections that today's cases can still cause.
Its derivative is the pressure $P$ times one factor, whose sign decides the proof.
Give that factor.
"""

# %% tags=["answer"]
answer = ...  # a formula in R_0, S and N
exercise_4.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The inflow $B$ enters $E$, whose count is $R_0$.
The transfers take away $P$, because $cK = (a_E, \dots, a_T)$.
So

$$
U' = R_0B - P = P\,\Bigl(R_0\frac SN - 1\Bigr).
$$

The factor is negative, since $S \le N$.
By LaSalle's principle the stages empty, and then $R \to 0$ and $S \to \Lambda/\mu$.

```python
my_U = sum(c[X]*X for X in infected)
identity(along(my_U, short), c[E]*B - pressure, "The derivative of U.")
answer = r0*S/N - 1
```

</details>
"""

# %% jupyter={"source_hidden": true} tags=["key"] transient={"remove_source": true}
# The key to exercise 5 (it gives the answers away)
key_K = sp.Matrix([[25, 0], [-5, 10]]) / 100
key_a, key_sigma = sp.Matrix([[55, 15]]) / 100, sp.Rational(5, 100)
key_tau, key_c = key_K.inv().col(0), key_a * key_K.inv()
key_r, key_p = key_c[0], key_sigma * key_tau[1]
key_B = steady_incidence.subs({Lambda: 100, r0: key_r, p: key_p})
key_growth = max((sp.Matrix([key_a, [0, 0]]) - key_K).eigenvals())
exercise_5a = Exercise(
    [*key_tau], "Each time is what flows in, divided by the exit rate.",
    [([1/k for k in key_K.diagonal()], "Only some of the cases ever reach $C$.")])
exercise_5b = Exercise(
    key_r, "Infectiousness times time, summed over both stages.",
    [(key_a[0] * key_tau[0], "That is the mild stage alone. The critical infect too.")])
exercise_5c = Exercise(
    key_B, "Find $p$ first. Then write $S^*$ and $N^*$ in terms of $B^*$, and ask that $N^* = R_0S^*$.",
    [(100*(1 - 1/key_r), "That is so if nobody dies of the disease. Deaths lower $N^*$."),
     (key_p, "That is $p$. Go on to the incidence.")])
exercise_5d = Exercise(
    key_growth, r"Add $\zeta$ to both exit rates in your sum for $R_0$, and set it equal to 1.",
    [(key_a[0] - key_K[0, 0], "That leaves out the infections caused in $C$.")])
exercise_5e = Exercise(
    key_c[1] / key_r, "Count the infections that a person in $C$ will still cause.",
    [(key_c[1], "That is the count if all are susceptible. At rest only a share $1/R_0$ are."),
     (key_a[1]*key_tau[1]/key_r, "That is the stage's share of $R_0$. Start from a person who is in $C$ already.")])

# %% [markdown]
r"""
**5. Guided: the whole method, on two stages.**
Another disease begins mildly ($A$), and may turn critical ($C$).
With the incidence $B = (0.55A + 0.15C)\,S/N$,

$$
\begin{aligned}
S' &= 100 - B - 0.02\,S, \\
A' &= B - 0.25\,A, \\
C' &= 0.05\,A - 0.1\,C, \\
N' &= 100 - 0.02\,N - 0.05\,C .
\end{aligned}
$$

**(a)** How many days can a new case expect to spend in $A$, and in $C$?
"""

# %% tags=["answer"]
answer = ...  # a list of two numbers: the days in A and in C
exercise_5a.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Each time is what flows in, divided by the exit rate:

$$
\tau_A = \frac{1}{0.25} = 4, \quad \tau_C = \frac{0.05\,\tau_A}{0.1} = 2 .
$$

A critical case stays for ten days, but only one case in five turns critical.

```python
answer = [1/0.25, 0.05 * 4/0.1]
```

</details>
"""

# %% [markdown]
r"""
**(b)** What is $R_0$?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_5b.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Infectiousness times time, summed: $R_0 = 0.55 \times 4 + 0.15 \times 2 = 2.5$.

```python
answer = 0.55*4 + 0.15*2
```

</details>
"""

# %% [markdown]
r"""
**(c)** What is the incidence $B^*$ at the endemic state?
"""

# %% tags=["answer"]
answer = ...  # a number of new cases a day
exercise_5c.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The deaths are $0.05\,C^* = 0.05\,\tau_C B^*$, so $p = 0.1$.
Then $0.02\,S^* = 100 - B^*$ and $0.02\,N^* = 100 - 0.1B^*$.
Each case replaces itself when $N^* = 2.5\,S^*$, which gives

$$
B^* = \frac{100\,(2.5 - 1)}{2.5 - 0.1} = 62.5 .
$$

```python
answer = 100 * (2.5 - 1)/(2.5 - 0.1)
```

</details>
"""

# %% [markdown]
r"""
**(d)** Follow a wave $\exp(\zeta t)$ round the *disease-free* state, where $\Delta B = 0.55\,\Delta A + 0.15\,\Delta C$.
At what positive rate $\zeta$ does all of it come back?
That is the growth rate of a small outbreak.
"""

# %% tags=["answer"]
answer = ...  # a number, per day
exercise_5d.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Add $\zeta$ to both exit rates in the sum for $R_0$, and set it equal to 1:

$$
\frac{0.55}{\zeta + 0.25} + \frac{0.15 \times 0.05}{(\zeta + 0.25)(\zeta + 0.1)} = 1 .
$$

That is $\zeta^2 - 0.2\,\zeta - 0.0375 = 0$, whose positive root is $\zeta = 0.318$.
Cases double in a little over two days.

```python
answer = max(np.roots([1, -0.2, -0.0375]))
```

</details>
"""

# %% [markdown]
r"""
**(e)** In our candidate $L$ for the endemic state, $S$ and $A$ weigh 1.
What should $C$ weigh?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_5e.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The row of $C$ in the Ψ table has only its outflow, $-0.1\,w_CC^*$, and must pay for $0.15\,C^*/R_0$.
So

$$
w_C = \frac{0.15}{0.1 \times 2.5} = 0.6 .
$$

The row of $A$ confirms it: $0.05\,w_C - 0.25 = -0.55/2.5$.

```python
answer = 0.15 / (0.1 * 2.5)
```

</details>
"""

# %% [markdown]
r"""
## Going further

### The printed proof, line by line (eqs. 3–10)

Eq. 6 replaces every state inside the rates by its distance $\Delta X = X - X^*$.
That is exact for a linear equation with no constant term, since we may subtract its balance at rest.
It is not exact for $S$ and $E$, whose equations hold $\Lambda$ and a product.
For $S$ it should go like this.
"""

# %% jupyter={"source_hidden": true}
# Eq. 6 as printed, and its right form
printed_moved = (1 - x)*(alpha1*dE + alpha2*dQ + alpha3*dJ + alpha4*dI + alpha5*dT)*dS/N
printed_6 = [Lambda - printed_moved - mu*dS, printed_moved - kE*dE, theta_y*dE - kQ*dQ,
             eta*dQ + phi_z*dJ - kJ*dJ, beta*dE - kI*dI, gamma*dJ - kT*dT,
             lam*dI + rho*dJ + omega*dT - mu*dR]
movement = model.jacobian().subs(x, 1)  # x = 1 switches the incidence off
linear = movement.subs(names) * sp.Matrix([*gap.values()])
moved = pressure.subs(sums).xreplace(gap) * dS/N
slip_in_J = sp.Matrix([0, 0, 0, phi_z*(dJ - dI), 0, 0, 0])
probe = ours | rest | {S: rest[S] * sp.Rational(11, 10)}
slope_5 = V_slope.xreplace(probe)
slope_6 = factors.dot(printed_6).xreplace(sums).xreplace(probe)
steps("S'", short[S],
      ("Subtract the balance at rest, which is zero:", "(Lambda - B - mu*S) - (Lambda - B_star - mu*S_star)"),
      ("$\\Lambda$ cancels, and the product stays whole:", "-(B - B_star) - mu*(S - S_star)"),
      where={Lambda: "B_star + mu*S_star"})

# %% jupyter={"source_hidden": true}
# Claim: eq. 6
claim(
    "eq-6", "corrected",
    "In the derivative of the Lyapunov function $V$, each state inside a rate may be "
    "replaced by its distance from the endemic state.",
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
    consequence="What follows eq. 6 is not the derivative of $V$.")

# %% [markdown]
r"""
Eqs. 7–10 multiply eq. 6 out and sort its terms into $M_1 - M_2$.
More slips enter on the way, some perhaps our copy's.
We account for every one that reaches the end result.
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
Two more are misprints with no consequence.
"""

# %% jupyter={"source_hidden": true}
# Claims: eq. 3, and the bracket for J in eq. 6
printed_3 = sum(X - stars[X] - stars[X]*sp.log(stars[X]/X) for X in model.states)
turned = {sp.log(stars[X]/X): sp.log(X/stars[X]) for X in model.states}
_ = claim(
    "eq-3", "corrected", "The sum of eq. 3, over the seven states, is a Lyapunov function $V$.",
    breaks(printed_3.xreplace(ours | rest | {S: rest[S]/2}) < 0,
           "It is negative with $S$ at half of $S^*$ and the others at rest."),
    identity(printed_3.xreplace(turned), V,
             "With each logarithm inverted, it is the function that eq. 5 uses."),
    printed=r"$S - S^* - S^*\log(S^*/S)$, and so for each state",
    right=r"The term of $V$ for $S$ is $S - S^* - S^*\log(S/S^*)$, and so for each "
          "state. A star marks the endemic value.",
    consequence="None once it is mended.")
_ = claim("eq-6-isolation", "corrected", "In eq. 6, the flow from $I$ into $J$ is proportional to $J - J^*$.",
          mismatch(printed_6[3].diff(I), linear[3].diff(I), "It does not depend on $I$."),
          identity(printed_6[2:], (linear + slip_in_J)[2:], "One letter is wrong. The "
                   "brackets for $Q$, $I$, $I_T$ and $R$ are right."),
          printed=r"$\phi(1 + z)(J - J^*)$",
          right=r"In distances from the endemic state, the flow from $I$ into isolation "
                r"is $\phi(1 + z)(I - I^*)$.",
          consequence="None: eq. 7 has the right letter.")
claim.in_brief("eq-3", "eq-6-isolation")

# %% [markdown]
r"""
### The endemic state is locally stable, for all values

From here on, each step says whether the machine checks it (*Exact*) or it rests on the prose (*Argued*).
These proofs are model-written and not peer reviewed, and we claim no novelty for them.

Both need to know how late the deaths come.
A wave $\exp(\zeta t)$ in $E$ gives a wave $g(\zeta)\,\exp(\zeta t)$ in the sick, $D$.
Let $g_J(\zeta)$ be the wave in $J + I_T$ for each unit that flows into $J$.
We need its direction when $\zeta$ lies in the first quadrant, with a real part $\zeta_1 \ge 0$ and an imaginary part $\zeta_2 \ge 0$.
*Exact:*
"""

# %% jupyter={"source_hidden": true}
# The lag of the sick behind the exposed
onward = written("(1 + gamma/(zeta + k_T))/(zeta + k_J)")
top, bottom = sp.fraction(sp.together(onward.value))
along_real, along_imaginary = sp.symbols("zeta_1 zeta_2")
scaled = sp.expand(top.subs(zeta, along_real + sp.I*along_imaginary)
                   * bottom.subs(zeta, along_real - sp.I*along_imaginary))
display(steps("g", (zeta + kE) * G/sigma,
              ("The exposed fall sick by way of $Q$, or at large:",
               "theta_y*eta*g_J/(zeta + k_Q) + beta*(1 + phi_z*g_J)/(zeta + k_I)"), where={"g_J": onward}))
lags = steps(r"C\operatorname{Re} g_J", scaled.subs(sp.I, 0),
             ("Multiply $g_J$ by $C = |\\zeta + k_J|^2\\,|\\zeta + k_T|^2$, which clears its denominators:",
              "(zeta_1 + k_J)*(zeta_1 + k_T)*(zeta_1 + k_T + gamma) + (zeta_1 + k_J - gamma)*zeta_2**2"),
             ("Treatment is only one of the ways out of $J$, so $k_J > \\gamma$:", "> 0"),
             given=[kJ > gamma], text="The wave in $J + I_T$ lags behind its inflow by less than a right angle.")
display(lags, steps(r"C\operatorname{Im} g_J", scaled.coeff(sp.I),
                    ("Likewise,", "-zeta_2*((zeta_1 + k_T)**2 + zeta_2**2 + gamma*(2*zeta_1 + k_J + k_T))")))

# %% [markdown]
r"""
So in the first quadrant, $g_J$ has a positive real part and no positive imaginary part.
We say that it *lags* by less than a right angle.
So does $1 + \phi_zg_J$, and so does each $1/(\zeta + k_X)$.

*Argued.*
Each term of $g$ is a product of two such numbers, so $\operatorname{Im} g \le 0$.
Also, no factor $1/(\zeta + k_X)$ is larger in modulus than at $\zeta = 0$.
So $h = (\zeta + k_E)H$ has $|h| \le k_E$, and $\sigma|g| \le pk_E$.
In these terms the characteristic equation is

$$
\zeta + k_E - h = -f\,\frac{\zeta + k_E - \sigma g/R_0}{\zeta + \mu}.
$$

Suppose that it had a root with $\operatorname{Re}\zeta \ge 0$.
Roots come in conjugate pairs, so take it in the first quadrant.
The top and the bottom of the fraction then both lie in that quadrant, with positive real parts.
So their ratio has a positive real part, and the right side a negative one.
But the left side has a real part of at least $k_E - |h| \ge 0$.
So there is no such root. ∎

### Global stability when fewer than one case in five dies

**Theorem.**
Let $N$ be the living population, $R_0 > 1$ and $p < 1/5$.
Then the endemic state attracts every start with some infection.

Deaths feed back on the incidence through $N$, and they do so late.
We cannot make that harmless at every instant, so we show that it is harmless *on average*: over a long time, the feedback returns only a part of what a function like $L$ loses.
The condition holds for a mild disease however large $R_0$ is, and however long people live.
"""

# %%
cases = {"Ours": model,
         "A human lifespan, σ = 0.002": model.with_values({mu: 1/25_000, sigma: 0.002}),
         "Ours, but σ = 0.1": model.with_values({sigma: 0.1})}
table(["Values", "$R_0$", "$p$"],
      [(name, R0.subs(case.values), fatality.subs(case.values))
       for name, case in cases.items()], digits=3)

# %% [markdown]
r"""
So the theorem covers the first two rows, and not the third.

**The setting.**
Keep the ratios $s$, $e$, $b$ and $n$, and add $d = D/D^*$.
Put $\kappa = p/R_0 < 1/5$ and $\varepsilon = f/k_E$, where the risk $f = B^*/S^*$ is $\mu(R_0 - 1)/(1 - p)$.
The number of cases that one case causes at present is $u = R_0S/N = s/n$, which is at most $R_0$.
After the start every state is positive and bounded, though the stages may come as near to 0 as they like.

*Exact.* In ratios, three of the equations read:
"""

# %% jupyter={"source_hidden": true}
# The equations in ratios
d, u, kappa, epsilon, D_star = sp.symbols("d u kappa epsilon D_star")
typed = {s: written("-mu*(s - 1) - f*(b - 1)"), e: written("k_E*(b - e)"),
         n: written("-mu*(n - 1) - f*kappa*(d - 1)")}
moves = {ratio: line.value for ratio, line in typed.items()}
at_rest_too = {Lambda: B_star + mu*stars[S], B_star: f*stars[S], stars[E]: B_star/kE,
               sigma: p*B_star/D_star, starred[living]: r0*stars[S], p: kappa*r0,
               f: sp.factor((B_star/S_at_rest).subs(B_star, steady_incidence))}
display(show_rates(typed))
for X, ratio in ((S, s), (E, e), (living, n)):
    _ = steps(ratio, short[X].subs(I + J + IT, d*D_star).xreplace(in_ratios) / starred[X], ("", typed[ratio]),
              defined=at_rest_too)
_ = steps(r"\Lambda/\mu", Lambda/mu, ("For step 2,", "N_star*(1 - kappa)/(1 - p)"), defined=at_rest_too)

# %% [markdown]
r"""
Integrals run from a fixed late time to $T$, and $\|v\|^2$ is the integral of $v^2$.
The sign $\lesssim$ means $\le$, up to an added constant that does not depend on $T$.
We measure the distance from rest by three *losses*,

$$
\ell_1 = \int\Psi(1/u), \quad \ell_2 = \int n\Psi(u), \quad \ell_3 = \int\Psi(b/e).
$$

When a stable linear equation leads from a bounded input $v$ to an output, we say that the output *follows* $v$ by that equation's transfer function $\Phi(\zeta)$.
A quotient of two transfer functions is one too, if it is stable and stays bounded for large $\zeta$.
What is left of the start decays exponentially, and so changes only the added constant.
Cut $v$ off at $T$, which cannot alter the output before then.
Parseval's theorem (see [Start here](guides/start_here.ipynb#Heavier-theorems)) gives two rules, with $\zeta$ on the imaginary axis:

- If $|\Phi| \le 1$, then $\|\text{output}\|^2 \lesssim \|v\|^2$, and likewise for other bounds.
- If $\operatorname{Re}\Phi \le 0$, then $\int v \times \text{output} \lesssim 0$.

**Step 1: the losses are at most the feedback.**
In $L$, trade the term for $S$ for one in $u$: take $W = L_0/S^* + n\Psi(u) \ge 0$.
*Exact*, with $m = b/u$:
"""

# %% jupyter={"source_hidden": true}
# Step 1
cancels = steps(
    "W'", (L0_slope.value/stars[S] + along(n*Psi(s/n), moves)).xreplace({m: b/u, B_star: f*stars[S]}),
    ("By the slope of $L_0$ and the chain rule,",
     "f*(Psi(b) - Psi(b/u) - Psi(b/e)) - Y/S_star + (1 - 1/u)*s' - n'*log(u)"),
    ("The first two $\\Psi$'s give $b(1 - 1/u) - \\ln u$. Put in the rates, and that $b$ cancels:",
     "-(f + mu)*Psi(1/u) - mu*n*Psi(u) - f*Psi(b/e) - Y/S_star + f*kappa*(d - 1)*log(u)"),
    rates=moves, where={s: "u*n"}, text="Step 1: the slope of $W$ is three losses, and the feedback of deaths.")
cancels

# %% [markdown]
r"""
*Argued.*
Integrate, and use only that $W \ge 0$ and $Y \ge 0$:

$$
(f + \mu)\ell_1 + \mu\ell_2 + f\ell_3 \lesssim f\kappa\int (d - 1)\ln u .
$$

The right side is the feedback.
(If $\sigma = 0$, there is none.)

**Step 2: the losses measure the distance of $s$ from 1.**
*Argued.*
The incidence moves $S$ by $-1/(\zeta + \mu)$ and $N$ by $-G/(\zeta + \mu)$.
Those equations are linear in $B$, so this holds for waves of any size.
Divide one by the other: since $N^* = R_0S^*$, $n - 1$ follows $s - 1$ by $G/R_0$.
That is a weighted sum of past values, with positive weights that add up to $\kappa$.
Three things come of it:

- $\|n - 1\|^2 \lesssim \kappa^2\|s - 1\|^2$.
- By the triangle inequality, $(1 - \kappa)^2\|s - 1\|^2 \lesssim \|s - n\|^2$.
- Since $s - 1 > -1$, from some time on $n > 4/5$.

From above, $N$ ends up below any level over $\Lambda/\mu$, which is $N^*(1 - \kappa)/(1 - p)$.
As $p/(1 - p) < 1/4$, from some time on

$$
\kappa s \le pn \le (1 - \kappa)/4 .
$$

Start the integrals after both of these times.
Next, for $u \le R_0$,

$$
(u - 1)^2 \le 2R_0\Psi(u), \quad \Psi(u) \le R_0\Psi(1/u).
$$

It is enough to show these with the larger of 1 and $u$ in place of $R_0$.
*Exact.*
Each margin, the right side less the left, is then 0 at $u = 1$, and falls before it and rises after it:
"""

# %% jupyter={"source_hidden": true}
# Step 2
margins = [(r"$u \le 1$", written("2*Psi(u) - (u - 1)**2"), written("-2*(u - 1)**2/u")),
           (r"$u \ge 1$", written("2*u*Psi(u) - (u - 1)**2"), written("2*Psi(u)")),
           (r"$u \le 1$", written("Psi(1/u) - Psi(u)"), written("-(u - 1)**2/u**2")),
           (r"$u \ge 1$", written("u*Psi(1/u) - Psi(u)"), written("Psi(1/u)"))]
display(table(["Where", "Margin", "Its slope"], margins))
compares = identity([each for _, margin, slope in margins
                     for each in (margin.value.subs(u, 1), margin.value.diff(u) - slope.value)], 0,
                    r"Step 2: the slopes that prove two inequalities for $\Psi$.")

# %% [markdown]
r"""
*Argued.*
Now $s - n = n(u - 1)$ and $\kappa R_0 = p$.
So those two inequalities and the bound on $pn$ give

$$
\begin{aligned}
\kappa(s - n)^2 &\le 2pn \cdot n\Psi(u) \le \tfrac12(1 - \kappa)\,n\Psi(u), \\
\kappa^2(s - n)^2 &\le 2(pn)^2\,\Psi(1/u) \le \tfrac18(1 - \kappa)^2\,\Psi(1/u).
\end{aligned}
$$

Integrate, and divide by $(1 - \kappa)^2$, where $1 - \kappa > 4/5$.
That leaves the two estimates that we shall spend:

$$
\begin{aligned}
\|n - 1\|^2 \lesssim \kappa^2\|s - 1\|^2 &\lesssim \tfrac18\ell_1, \\
\kappa\|s - 1\|^2 &\lesssim \tfrac58\ell_2 .
\end{aligned}
$$

**Step 3: make the feedback quadratic.**
*Exact.*
Split the logarithm in three, and bound the middle part.
"""

# %% jupyter={"source_hidden": true}
# Step 3
display(steps(r"\ln u", sp.log(s/n), ("Since $u = s/n$,", "(s - 1) - Psi(s) - log(n)")))
splits = steps(r"\Psi(s)", Psi(s),
               ("For the same reason,", "Psi(u) + (s - 1)*(n - 1)/n - Psi(1/n)"),
               ("Drop the last term:", "<= Psi(u) + (s - 1)*(n - 1)/n"),
               defined={u: s/n}, text=r"Step 3: $\Psi(s)$ is at most $\Psi(u)$ and a product of two distances.")
splits

# %% [markdown]
r"""
*Argued.*
The first part of $\ln u$ gives the quadratic that we want.
Take the other two in turn.

- Since $d \ge 0$, the part $-\Psi(s)$ adds at most $f\kappa\int\Psi(s)$ to the feedback.
  There $\kappa\Psi(u) \le p\,\Psi(1/u)$ and $1/n < 5/4$.
  Also $2\kappa\,|s - 1|\,|n - 1| \le \kappa^2(s - 1)^2 + (n - 1)^2$.
  So by step 2 it adds at most $(\frac15 + \frac54 \cdot \frac18)f\ell_1$.
- By the equation of $n$, the part $-\ln n$ adds $\int (n' + \mu(n - 1))\ln n$.
  The first term is the slope of $n\ln n - n$, which is bounded.
  And $\ln n$ lies between $n - 1$ and $(n - 1)/n$, so the second is at most $\frac54\mu(n - 1)^2$.
  So it adds at most $\frac54 \cdot \frac18\,\mu\ell_1$.

Hence the feedback is

$$
\lesssim \bigl(\tfrac15 + \tfrac{5}{32}\bigr)(f + \mu)\ell_1 + f\kappa\int (d - 1)(s - 1).
$$

**Step 4: the stages after $E$ do no harm.**
Put $\xi = (s - 1) + \varepsilon(e - 1)$, which is the distance of $S + E$ from rest, over $S^*$.
*Exact:*
"""

# %% jupyter={"source_hidden": true}
# Step 4
xi = (s - 1) + epsilon*(e - 1)
is_linear = steps(r"\xi'", along(xi, moves),
                  ("The incidence only moves people from $S$ to $E$, so $b$ cancels:", "-mu*(s - 1) - f*(e - 1)"),
                  ("In terms of $\\xi$,", "-mu*xi - epsilon*(k_E - mu)*(e - 1)"),
                  defined={"xi": xi, epsilon: f/kE}, text="Step 4: $S + E$ obeys a linear equation.")
is_linear

# %% [markdown]
r"""
*Argued.*
So $\xi$ follows $e - 1$ by $-\varepsilon(k_E - \mu)/(\zeta + \mu)$, where $k_E > \mu$.
And $d - 1$ follows $e - 1$ by $g/g(0)$.
Dividing, $d - 1$ follows $\xi$ by a negative multiple of $(\zeta + \mu)g$.
We saw that $g_J$ and $1 + \phi_zg_J$ lag by less than a right angle.
Their partners $(\zeta + \mu)/(\zeta + k_Q)$ and $(\zeta + \mu)/(\zeta + k_I)$ *lead* by less than one, since every exit rate exceeds $\mu$.
So $(\zeta + \mu)g$ has a positive real part on the upper half of the imaginary axis, and by conjugation on the lower.
Hence $\int (d - 1)\xi \lesssim 0$.
That is,

$$
\int (d - 1)(s - 1) \lesssim -\varepsilon\int (d - 1)(e - 1).
$$

**Step 5: the third loss pays for the stage $E$.**
It would be simplest to bound this by $\varepsilon\|e - 1\|^2$, but a large wave makes that too large.
So flatten $e - 1$ where it is large:

$$
\chi(e) = \begin{cases} e - 1 & \text{if } e \le 2, \\ 2 - 1/(e - 1) & \text{if } e > 2. \end{cases}
$$

It has a continuous slope, and the sign of $e - 1$.
Let $\nu$ be $e$ times that slope: it equals $e$ up to $e = 2$, and is positive beyond.
For two values $e_1, e_2 \ge 0$ put

$$
\Upsilon = (e_1 - 1)\chi(e_1) + (e_2 - 1)\chi(e_2) + 2(e_1 - 1)(e_2 - 1).
$$

*Exact.*
These margins show that $\nu \le 2$, that $|\chi| \le |e - 1|$, and that $\Upsilon \ge 0$:
"""

# %% jupyter={"source_hidden": true}
# Step 5: the flattened distance
e1, e2 = sp.symbols("e_1 e_2")
near, far = e - 1, 2 - 1/(e - 1)
paired = [(e1 - 1)*near.subs(e, e1) + (e2 - 1)*chi.subs(e, e2) + 2*(e1 - 1)*(e2 - 1) for chi in (near, far)]
margins = [("$e > 2$", r"$2 - \nu$", 2 - e*far.diff(e), written("(e - 2)*(2*e - 1)/(e - 1)**2")),
           ("$e > 2$", r"$e - 1 - \chi$", e - 1 - far, written("(e - 2)**2/(e - 1)")),
           (r"$e_1, e_2 \le 2$", r"$\Upsilon$", paired[0], written("(e_1 + e_2 - 2)**2")),
           (r"$e_1 \le 2 < e_2$", r"$\Upsilon$", paired[1], written("e_1*(e_1 + 2*(e_2 - 2))"))]
display(table(["Where", "Margin", "Equals"], [(where, name, form) for where, name, _, form in margins]))
_ = identity([*(margin - form.value for *_, margin, form in margins),
              (near - far).subs(e, 2), (near - far).diff(e).subs(e, 2)], 0,
             r"The margins of $\chi$, whose two pieces join smoothly.")

# %% [markdown]
r"""
*Argued.*
(If both $e_1$ and $e_2$ exceed 2, each term of $\Upsilon$ is positive.)
Now $d - 1$ is a weighted mean of past values of $e - 1$.
So in $\Upsilon \ge 0$ take $e_1$ now and $e_2$ in the past (or 1, before the integrals start), average over the past, and integrate.
A delay cannot increase the integral of $(e - 1)\chi$, which is never negative.
So

$$
-\int (d - 1)(e - 1) \lesssim \int (e - 1)\chi .
$$

To bound that, integrate by parts.
Put $\delta = \kappa(s - 1)\nu$.
By step 2, and since $0 \le \nu \le 2$, we have $\delta \le 1/2$.
*Exact:*
"""

# %% jupyter={"source_hidden": true}
# Step 5: integrate by parts
chi, nu, delta = sp.symbols("chi nu delta")
by_parts = steps(
    r"f\kappa\varepsilon(e - 1)\chi", f*kappa*epsilon*(e - 1)*chi,
    ("Take $f(e - 1)$ from the first line of step 4:", "-kappa*epsilon*chi*(s' + epsilon*e' + mu*(s - 1))"),
    ("Add and take away $\\kappa\\varepsilon(s - 1)\\chi'$, where $\\chi' = \\nu e'/e$:",
     "-kappa*epsilon*(s'*chi + (s - 1)*chi') - kappa*epsilon**2*chi*e'"
     " + f*delta*(b/e - 1) - mu*kappa*epsilon*(s - 1)*chi"),
    rates=moves | {chi: nu*moves[e]/e}, defined={epsilon: f/kE, delta: kappa*(s - 1)*nu},
    text="Step 5: the feedback through $E$, integrated by parts.")
display(by_parts,
        steps(r"\delta(b/e - 1)", delta*(b/e - 1),
              ("For the third term, write out three $\\Psi$'s:", "Psi(b/e) + Psi(1 - delta) - Psi((1 - delta)*b/e)")),
        steps(r"\frac{\mathrm d}{\mathrm d\delta}\bigl(\delta^2 - \Psi(1 - \delta)\bigr)",
              (delta**2 - Psi(1 - delta)).diff(delta),
              (r"And compare $\Psi(1 - \delta)$ with $\delta^2$. Both are 0 at $\delta = 0$, and",
               "delta*(1 - 2*delta)/(1 - delta)")))

# %% [markdown]
r"""
*Argued.*
Of the four terms, the first two are slopes of bounded functions, and add a constant.

- *The third term.*
  Drop the last of its three $\Psi$'s, whose argument is positive.
  The slope just above has the sign of $\delta$, since $\delta \le 1/2$.
  So $\Psi(1 - \delta) \le \delta^2 \le 4\kappa^2(s - 1)^2$, and by step 2 the term adds at most $f\ell_3 + \frac12 f\ell_1$.
- *The fourth term.*
  By step 4's equation, $\varepsilon(e - 1)$ follows $s - 1$ by $-(\zeta + \mu)/(\zeta + k_E)$, whose modulus is at most 1.
  Also $2\,|s - 1|\,|\varepsilon\chi| \le (s - 1)^2 + \varepsilon^2(e - 1)^2$.
  So the term adds at most $\mu\kappa\|s - 1\|^2 \lesssim \frac58\mu\ell_2$.

**Step 6: add up.**
*Argued.*
By steps 1, 3, 4 and 5, $\Theta \lesssim 0$, where $\Theta$ is the losses less these bounds on the feedback.
*Exact:*
"""

# %% jupyter={"source_hidden": true}
# Step 6
difference_left = written("(f + mu)*ell_1 + mu*ell_2 + f*ell_3 - (1/5 + 5/32)*(f + mu)*ell_1"
                          " - (f*ell_3 + 1/2*f*ell_1) - 5/8*mu*ell_2")
adds_up = steps(r"\Theta", difference_left, ("", difference_left),
                ("The third loss cancels:", "(23/160*f + 103/160*mu)*ell_1 + 3/8*mu*ell_2"),
                ("So a part of the first is left:", ">= 23/160*(f + mu)*ell_1"),
                text="Step 6: the feedback returns less than the losses.")
adds_up

# %% [markdown]
r"""
*Argued.*
So $\ell_1$ stays bounded as $T$ grows.
Since $n$ is bounded, step 2 makes $(s - n)^2$ at most a constant times $\Psi(1/u)$, so $\|s - 1\|^2$ stays bounded too.
The slope of $s$ is bounded, so $s \to 1$ by Barbalat's lemma.
Then $e \to 1$, because it follows $s$, and the later states follow by their linear equations. ∎

### Searching where the proof stops

For $p \ge 1/5$ our estimates are too coarse, which shows no instability.
The endemic state is always locally stable, so a counterexample would have to be an orbit that keeps away from it, such as a train of large waves that never fades.
We look for one by drawing diseases at random, each with a random start, and keeping those that are deadly and endemic.
"""

# %%
random = np.random.default_rng(0)
speeds = [theta, eta, beta, phi, gamma, rho, lam, omega, sigma]
drawn = {each: 10**random.uniform(-2, 0, 400) for each in speeds}
drawn |= {each: 10**random.uniform(-2, 1, 400)
          for each in (alpha1, alpha2, alpha3, alpha4, alpha5)}
kept = (model.over(fatality, drawn) >= 1/5) & (model.over(R0, drawn) > 1.1)
deadly = {each: draws[kept] for each, draws in drawn.items()}
anywhere = {X: 10**random.uniform(-1, 5, kept.sum()) for X in model.states}
trials = sweep(model, [0, 10_000], deadly, anywhere, progress=False)

# %% jupyter={"source_hidden": true}
# Did they all settle?
misses = [trials[X][:, -1] / model.over(endemic[X], deadly) - 1 for X in model.states]
no_cycle = searched(
    np.abs(misses).max() < 1e-4,
    rf"We drew {kept.sum()} diseases with $p \ge 1/5$ and $R_0 > 1.1$, with nine rates "
    "between 0.01 and 1 a day and five contact rates between 0.01 and 10. "
    "From a random start, each had reached its endemic state by day 10,000.")
no_cycle

# %% [markdown]
r"""
This is weak evidence.
A cycle can occupy a very small part of so many dimensions, and we did not vary the lifetime $1/\mu$.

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
      stages_fall, L_falls,
      argued("For a constant $N$, LaSalle's principle then proves the theorem."),
      cancels, compares, splits, is_linear, by_parts, adds_up,
      argued("Parseval's theorem and Barbalat's lemma join these steps into a proof "
             "for a living population, if the chance $p$ that a case dies is below 1/5."),
      holds(R0.subs(values) > 1 and fatality.subs(values) < sp.Rational(1, 5),
            "Our values have $R_0 > 1$ and $p < 1/5$."),
      no_cycle,
      printed="The state is globally stable if $M_1 < M_2$, where $M_1 - M_2$ is meant "
              "to be the slope of a Lyapunov function",
      right="The paper does not define $N$. If it is a constant, the theorem holds for "
            "every start with some infection. If it is the living population, the "
            "endemic state is always locally stable, and it attracts every such start "
            "if fewer than one case in five dies of the disease.",
      consequence="We know of no counterexample. But for a living population and a "
                  "deadlier disease, neither the paper nor we have proved the theorem.")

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
