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
# Ega and Ngeleja 2022: one wrong letter, and a theorem that cycles

T. T. Ega and R. C. Ngeleja (2022).
[*Mathematical model formulation and analysis for COVID-19 transmission with virus transfer media and quarantine on arrival*](https://scholar.google.com/scholar?q=%22Mathematical+model+formulation+and+analysis+for+COVID-19+transmission+with+virus+transfer+media+and+quarantine+on+arrival%22).
Research article, published 26 September 2022.

**What we found**

- While travellers arrive into quarantine, as they do at the paper's values (Table 3), there is no disease-free equilibrium.
  $R_0$ has meaning only without arrivals.
- The printed $R_0$ has one wrong letter in four terms.
  At Table 3 it gives 7.07, where the model gives 91.21.
  With it, Theorems 3 and 4, that the disease dies out when $R_0 < 1$, are false.
- With the derived $R_0$ and no arrivals, both theorems are true at all values, though both need a new proof.
- Table 2 gives disinfection the sensitivity index +0.70, where the model gives −0.073.
  With the wrong letter and two guesses of ours, we recover the whole table.
- Theorem 5, that the endemic state is globally stable, is false: for some extreme values the epidemic comes in waves for ever.
  At Table 3 that state is locally stable.

**Learning goals.**
After this notebook you can find $R_0$ for five infected states by following one case through them, trace a wrong sensitivity index to its cause, reduce seven equilibrium equations to one, factor a 7×7 characteristic polynomial, and refute a stability theorem in exact arithmetic.

Each boxed *claim* compares a printed statement with our derivation.
[Start here](guides/start_here.ipynb) explains the methods and the verdicts, and has a [glossary](guides/start_here.ipynb#Glossary).
We read a text copy of the paper without its pictures, so we claim no visual match with any figure.
"""

# %% jupyter={"source_hidden": true}
# Imports
import numpy as np
import sympy as sp

from epi_companion import Exercise, Panel, start_lesson
from epi_helpers import load_model, plots, simulate, sweep
from epi_helpers.display import number, show, show_rates, symbols_table, table
from epi_helpers.plots import flow_diagram, sketch
from epi_helpers.proofs import (
    agrees,
    along,
    argued,
    breaks,
    holds,
    hurwitz,
    identity,
    inward,
    mismatch,
    net_change,
    positive,
    rounds_to,
)
from epi_helpers.working import steps, written
from epi_models.analysis import branches
from epi_models.solving import elasticities, prcc, sobol

claim = start_lesson("ega2022")

# %% [markdown]
r"""
## The model (§2, eqs. 1a–1g, Figure 1)

The exposed ($E$) may be quarantined ($Q$), and so is everyone who arrives from abroad.
Quarantine ends in release or in a positive test.
Cases are symptomatic ($I_s$) or not ($I_a$), and immunity wanes.
The *media* $M$ are contaminated surfaces.

Some abbreviations keep the equations short.
$N$ is the number of people.
The *force of infection* $f$ is the rate at which one susceptible person is infected.
And $a_1, \dots, a_4$ are the paper's names for the rates of leaving $E$, $Q$, $I_s$ and $I_a$ (eq. 64).
"""

# %%
model = load_model("ega2022")
S, E, Q, Is, Ia, R, M = model.states
(vartheta, lambda1, lambda2, lambda3, k, mu, sigma, xi, eta, rho1, rho2,
 psi, pi1, pi2, omega, q1, q2, Phi, nu) = model.parameters
rates, values = model.equations, model.values

# %%
N = S + E + Q + Is + Ia + R
f = lambda1*Is + lambda2*Ia + lambda3*M
a1, a2, a3, a4 = sp.symbols("a1:5")
sums = {a1: rho1 + rho2 + eta + mu, a2: k + psi + mu,
        a3: pi1 + mu + sigma, a4: pi2 + mu + sigma}
names = {total: name for name, total in sums.items()}
short_rates = {x: rate.subs(names) for x, rate in rates.items()}
show({"N": N, "f": f} | sums)

# %% jupyter={"source_hidden": true}
# The equations in those terms, and the values
letters = {N: sp.Symbol("N"), f: sp.Symbol("f")}
display(show_rates({x: rate.subs(letters) for x, rate in short_rates.items()}))
symbols_table(model)

# %% [markdown]
r"""
The paper gives no unit for these values: days, people and doses are ours.

Two features shape all that follows.
Arrivals $\xi$ flow straight into an infected state.
And surfaces are fed by the *share* of people who are infectious, so $N$ stands in a denominator.
We take $\Phi < 1$ and every parameter to be positive, as in Table 3, except where we say that one is zero.
"""

# %% jupyter={"source_hidden": true}
# Draw Figure 1, and compare the equations with the flows that §2.1 describes
plots.publish(
    flow_diagram(model),
    "**Figure 1.** The flows, with rates per head. "
    "Note the arrow $\\xi$ from outside into $Q$, and that $Q$ leads on to $I_s$ and $I_a$.",
    "Flow diagram. S becomes E. E passes to Q, Is or Ia. Q receives arrivals and passes to S, Is or Ia. "
    "Is and Ia recover to R and shed into M. R returns to S.")
described = [
    (None, S, vartheta), (None, Q, xi), (S, E, f*S),
    (E, Q, eta*E), (E, Is, rho1*E), (E, Ia, rho2*E),
    (Q, S, k*Q), (Q, Is, Phi*psi*Q), (Q, Ia, (1 - Phi)*psi*Q),
    (Is, R, pi1*Is), (Ia, R, pi2*Ia), (R, S, omega*R),
    (Is, None, sigma*Is), (Ia, None, sigma*Ia), *((x, None, mu*x) for x in (S, E, Q, Is, Ia, R)),
    (None, M, q1*Is/N), (None, M, q2*Ia/N), (M, None, nu*M)]
claim("figure-1", "redrawn", "People move between the states as the flow chart shows.",
      identity(net_change(described, model.states), model.rhs,
               "The flows that §2.1 describes, with the deaths of the abstract, add up to eqs. 1a–1g. "
               "The text does not give the form of the shedding, which we take from eq. 1g."))

# %% [markdown]
r"""
**Try it.** Does a deadlier disease give more cases at its peak, or fewer?
Decide, and then raise the death rate $\sigma$ from 0.089 to 0.3.
"""

# %% tags=["try-it"]
trial = simulate(model, np.linspace(0, 100, 201), parameters={sigma: 0.089})
sketch(trial, [Is, Ia])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Fewer: the peak of $I_a$ falls from 115 people to 34.
Recovery has the rate 0.003, so in this model it is death that ends nearly every case, and a deadlier disease is a shorter one.

</details>
"""

# %% [markdown]
r"""
## Explore

The panel shows $R_0$, the number of people whom one case infects, as the paper prints it in eq. 63 and as we derive it below.
Both leave out the arrivals.
Lower both contact rates and raise disinfection $\nu$ until the derived one is below 1.
Do the cases end?
Then stop the arrivals too, with $\xi = 0$.
"""

# %%
printed_terms = [
    Phi*eta*psi*nu*lambda1/(mu*a2*a1*a3), nu*lambda1*rho1/(mu*a1*a3),
    eta*psi*nu*(1 - Phi)*lambda2/(mu*a2*a1*a4), nu*lambda2*rho2/(mu*a1*a4),
    Phi*eta*psi*q1*lambda3/(a2*a1*a3*nu), eta*psi*q2*(1 - Phi)*lambda3/(a2*a1*a4*nu),
    q2*lambda3*rho2/(a1*a4*nu), q1*lambda3*rho1/(a1*a3*nu)]
printed_R0 = sum(printed_terms).subs(sums)
panel = Panel(model, printed_r0=printed_R0)
panel

# %% [markdown]
r"""
## Positivity and bounds (§3, Theorems 1 and 2)

Each equation has the form $x' = g - ax$, with an inflow $g$ and a rate of leaving $a$.
While no state is negative, neither is $g$.
So $x' \ge -ax$, and $x(t) \ge x(0)\,e^{-\int_0^t a}$ cannot turn negative.

For bounds, count the people.
"""

# %% jupyter={"source_hidden": true}
# The working: bounds on N′ and M′
N_rate = along(N, rates)
N_at_most = steps(
    "N'", N_rate,
    ("Add the six equations for people. Every move between states cancels, which leaves births, arrivals and deaths:",
     "vartheta + xi - mu*N - sigma*(Is + Ia)"),
    ("Drop the deaths from the disease:", "<= vartheta + xi - mu*N"),
    defined={"N": N}, text=r"$N'$ is at most $\vartheta + \xi - \mu N$.")
N_at_least = steps(
    "N'", N_rate,
    ("Or let everyone be a case, since $I_s + I_a \\le N$:", ">= vartheta + xi - (mu + sigma)*N"),
    defined={"N": N}, text=r"$N'$ is at least $\vartheta + \xi - (\mu + \sigma)N$.")
M_at_most = steps(
    "M'", rates[M],
    ("On surfaces, neither $I_s/N$ nor $I_a/N$ exceeds 1:", "<= q1 + q2 - nu*M"),
    text=r"$M'$ is at most $q_1 + q_2 - \nu M$.")
display(N_at_most, N_at_least, M_at_most)

# %% [markdown]
r"""
If $x' \le g - ax$ with constants $g$ and $a$, then $(xe^{at})' \le ge^{at}$.
Integrate, and divide by $e^{at}$:

$$
x(t) \le \frac ga + \Bigl(x(0) - \frac ga\Bigr)e^{-at} .
$$

The same holds with $\ge$.
So in the long run $M$ is at most $(q_1 + q_2)/\nu$, and $N$ lies between a floor and a ceiling.
"""

# %%
floor, ceiling = (vartheta + xi)/(mu + sigma), (vartheta + xi)/mu
table(["Bound", "Formula", "People"],
      [("floor", floor, floor.subs(values)),
       ("ceiling", ceiling, ceiling.subs(values))], digits=4)

# %% jupyter={"source_hidden": true}
# Claims: Theorems 1 and 2
share = [Phi < 1]
printed_N_rate = vartheta + xi - mu*N - sigma*Ia - sigma*Is
printed_bounds = [(vartheta + xi)/mu, (q1 + q2)/nu]
display(claim(
    "theorem-1", "confirmed",
    r"Solutions stay in the region where $N$ and $M$ are at most the larger of their starting value and "
    r"$(\vartheta + \xi)/\mu$ or $(q_1 + q_2)/\nu$ (eqs. 2–26).",
    identity([printed_N_rate, *printed_bounds], [N_rate, ceiling, rates[M].subs(M, 0).subs({Is/N: 1, Ia/N: 1})/nu],
             r"Eq. 5 for $N'$ holds (we read its $\mu_1$ as $\mu$), and the two bounds follow from the rates."),
    N_at_most, M_at_most,
    argued("An integrating factor turns each inequality into its bound, as in the paper.")))
claim("theorem-2", "confirmed",
      r"From a start with $S > 0$ and no negative state, all states stay positive (eqs. 27–53). "
      "(As §3.2 uses the word, it allows zero.)",
      inward(rates, "Where a state is zero and no other is negative, its rate is not negative.", share),
      argued("So no state can be the first to cross zero. The paper leaves this routine step out."))

# %% [markdown]
r"""
The floor also answers a warning in §7, that infection from surfaces could wipe the population out.
"""

# %% jupyter={"source_hidden": true}
# Claim: extinction through surfaces
survivors_at_last = simulate(model.scenario("surfaces_only"), [0, 5000])[N][-1]
claim("section-7-extinction", "corrected",
      "Where the virus survives on surfaces and infects from them, the spread would be so extreme "
      "that it may lead to the extinction of the whole population.",
      N_at_least,
      breaks(floor.subs(values) > 0, "So the population has a positive floor, in which no rate of infection appears."),
      rounds_to([floor.subs(values), ceiling.subs(values)], "21.2, 9019",
                "At Table 3 the floor is {} people, and the ceiling {}."),
      rounds_to(survivors_at_last, "49", "With infection from surfaces alone, {} people are left on day 5000."),
      printed="Surfaces may lead to extinction",
      right=r"Infection from surfaces can make the population collapse, but not vanish. "
            r"In the long run it is at least $(\vartheta + \xi)/(\mu + \sigma)$.",
      consequence="The alarm is fair, and only the word is too strong: "
                  "at Table 3, surfaces alone leave 49 people of a possible 9,019.")

# %% [markdown]
r"""
**Try it.** Of 540 people at the start, 48 are left on day 1000.
How many would be left if surfaces were a thousand times as infectious?
Guess, and then raise $\lambda_3$ from 0.0045 to 4.5.
"""

# %% tags=["try-it"]
trial = simulate(model, [0, 10, 100, 1000], parameters={lambda3: 0.0045})
table(["Day", "N"], zip(trial.times, trial[N], strict=True), digits=4)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Still 42, twice the floor.
Nearly every newborn was infected already, and stronger infection only shortens the few days for which they wait.

</details>
"""

# %% [markdown]
r"""
## Is there a disease-free state? (§4.1, eq. 54)

The paper sets every state but $S$ to zero.
Then $S' = \vartheta - \mu S$, which vanishes at $S_0 = \vartheta/\mu$.
Call that point $X_0$.
At an equilibrium *every* rate is zero, so substitute it back:
"""

# %%
S0 = sp.Symbol("S_0")
in_full = sums | {S0: vartheta/mu}
X0 = dict.fromkeys(model.states, sp.S.Zero) | {S: S0}
residual = model.rhs.subs(X0).subs(in_full)
show({"(S, E, Q, I_s, I_a, R, M)'": list(residual)})

# %% [markdown]
r"""
Quarantine fills at the rate $\xi$.
Some of those who arrive then test positive, so infection is imported for ever, however small the contact rates are.
"""

# %%
controlled = model.scenario("controlled")
start = dict.fromkeys(model.states, 0) | {S: (vartheta/mu).subs(values)}
days = np.linspace(0, 200, 401)
imported = simulate(controlled, days, start)[Is + Ia]
shut = simulate(controlled, days, start, {xi: 0})[Is + Ia]

# %% jupyter={"source_hidden": true}
# Draw both runs, and judge eq. 54
figure, ax = plots.panels()
plots.lines(ax, days, {f"$\\xi$ = {number(values[xi])}": imported, "no arrivals": shut}, ylabel="$I_s + I_a$ (people)")
plots.publish(
    figure,
    "**Started exactly at the printed equilibrium**, with contact cut 250-fold and strong disinfection. "
    "With the arrivals of Table 3 the state leaves at once.",
    "With arrivals, cases rise from zero to above two. Without arrivals they stay at zero.")
printed_X0 = [vartheta/mu, 0, 0, 0, 0, 0, 0]
claim("eq-54", "refuted",
      r"The state with $S = \vartheta/\mu$ and all else zero is a disease-free equilibrium (also eq. 65).",
      identity(model.rhs.subs(dict(zip(model.states, printed_X0, strict=True))), [0, 0, xi, 0, 0, 0, 0],
               r"There $Q' = \xi$, and every other rate is zero."),
      breaks(residual[2].subs(values) > 0 and imported[-1] > 1 and not shut.any(),
             r"Table 3 has $\xi > 0$, and a solution that starts there leaves."),
      printed=r"A disease-free equilibrium, whatever the arrivals $\xi$",
      right=r"There is a disease-free equilibrium only without arrivals, $\xi = 0$.",
      consequence=r"$R_0$ and Theorems 3 and 4 describe the model without arrivals, not the one that is simulated. "
                  r"We take $\xi = 0$ for them.")

# %% [markdown]
r"""
**Try it.** A border that stops 99% of arrivals: does the disease now die out?
Decide, and then cut $\xi$ from 0.904 to 0.00904 in the run above.
"""

# %% tags=["try-it"]
trial = simulate(controlled, days, start, {xi: 0.904})
sketch(trial, [Is, Ia])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

No.
The cases on day 200 fall from 2.37 to 0.023, in proportion to the arrivals, since the model is nearly linear while cases are few.
Only a closed border gives zero.

</details>
"""

# %% [markdown]
r"""
## The reproduction number (§4.2, eqs. 55–64)

Take $\xi = 0$, and list the infected states as $x = (E, Q, I_s, I_a, M)$.
The only new infections are the $fS$ that enter $E$, and every other term is a transfer.
Differentiate both parts at $X_0$, where $S = N = S_0$, to get $x' \approx (F - V)\,x$.
"""

# %%
no_arrivals = {x: rate.subs(xi, 0) for x, rate in short_rates.items()}
infected = sp.Matrix([E, Q, Is, Ia, M])
new_infections = sp.Matrix([f*S, 0, 0, 0, 0])
transfers = new_infections - sp.Matrix([no_arrivals[x] for x in infected])
F = new_infections.jacobian(infected).subs(X0)
V = transfers.jacobian(infected).subs(X0)
show(F=F, V=V)

# %% [markdown]
r"""
The paper leaves the next step to Maple, but it needs only a pencil.
The first column of $V^{-1}$ is the vector $T$ that solves $VT = (1, 0, 0, 0, 0)$.
It lists the days that one new infection will spend in each state, and last the dose-days that it will leave on surfaces.
$V$ is triangular, so each row gives one entry from those before it: what flows in, over the rate of leaving.
"""

# %%
V_inverse = V.lower_triangular_solve(sp.eye(5))
K = F * V_inverse

# %% jupyter={"source_hidden": true}
# The working: the times, and V⁻¹
times = {"T_E": "1/a1",
         "T_Q": "eta*T_E/a2",
         "T_s": "(rho1*T_E + Phi*psi*T_Q)/a3",
         "T_a": "(rho2*T_E + (1 - Phi)*psi*T_Q)/a4",
         "T_M": "(q1*T_s + q2*T_a)/(nu*S_0)"}
display(show(**{name: written(text) for name, text in times.items()}))
steps(
    "V^{-1}", V_inverse,
    ("The other columns follow in the same way, for one unit placed in $Q$, $I_s$, $I_a$ or $M$:",
     "[[T_E, 0, 0, 0, 0],"
     " [T_Q, 1/a2, 0, 0, 0],"
     " [T_s, Phi*psi/(a2*a3), 1/a3, 0, 0],"
     " [T_a, (1 - Phi)*psi/(a2*a4), 0, 1/a4, 0],"
     " [T_M, psi/(nu*S_0*a2)*(Phi*q1/a3 + (1 - Phi)*q2/a4), q1/(nu*S_0*a3), q2/(nu*S_0*a4), 1/nu]]"),
    defined=times, text="The inverse of $V$.")

# %% [markdown]
r"""
Multiply the one non-zero row of $F$ by each column, starting from the last.
Each product is the number of people whom one unit in that state will go on to infect.
"""

# %% jupyter={"source_hidden": true}
# The working: FV⁻¹
worths = {"K_M": "lambda3*S_0/nu",
          "K_a": "(lambda2*S_0 + lambda3*q2/nu)/a4",
          "K_s": "(lambda1*S_0 + lambda3*q1/nu)/a3",
          "K_Q": "(Phi*psi*K_s + (1 - Phi)*psi*K_a)/a2",
          "K_E": "S_0*(lambda1*T_s + lambda2*T_a + lambda3*T_M)"}
display(show(**{name: written(text) for name, text in worths.items()}))
steps(
    "FV^{-1}", K,
    ("So the next-generation matrix is",
     "[[K_E, K_Q, K_s, K_a, K_M], [0, 0, 0, 0, 0], [0, 0, 0, 0, 0], [0, 0, 0, 0, 0], [0, 0, 0, 0, 0]]"),
    defined=times | worths, text="The next-generation matrix.")

# %% [markdown]
r"""
That matrix is triangular, so its eigenvalues are $K_E$ and four zeros.
Hence $R_0 = K_E$.
It has a direct part $R_d$, and a part $R_m$ that goes through the media.
"""

# %%
R0 = K[0, 0].subs(in_full)
Rd = R0.subs(lambda3, 0)
Rm = R0.subs({lambda1: 0, lambda2: 0})

# %% jupyter={"source_hidden": true}
# The working: R₀ as eight routes
parts = {"R_d": "S_0*(lambda1*T_s + lambda2*T_a)", "R_m": "lambda3*(q1*T_s + q2*T_a)/nu"}
direct = steps(
    "R_d", Rd,
    ("Direct infection is days spent as a case, times infections a day:", parts["R_d"]),
    (r"Put in the times, and $S_0 = \vartheta/\mu$:",
     "Phi*eta*psi*vartheta*lambda1/(mu*a1*a2*a3) + vartheta*lambda1*rho1/(mu*a1*a3)"
     " + (1 - Phi)*eta*psi*vartheta*lambda2/(mu*a1*a2*a4) + vartheta*lambda2*rho2/(mu*a1*a4)"),
    defined=times | in_full, text="The four direct routes.")
through_media = steps(
    "R_m", Rm,
    ("In $S_0\\lambda_3 T_M$ the population cancels:", parts["R_m"]),
    ("Put in the times:",
     "Phi*eta*psi*q1*lambda3/(nu*a1*a2*a3) + (1 - Phi)*eta*psi*q2*lambda3/(nu*a1*a2*a4)"
     " + q2*lambda3*rho2/(nu*a1*a4) + q1*lambda3*rho1/(nu*a1*a3)"),
    defined=times | in_full, text="The four routes through surfaces.")
display(direct, through_media)

# %% [markdown]
r"""
Each term is one route through Figure 1: by quarantine or not, with symptoms or not, by surfaces or not.
Eq. 63 has the same eight, in this order.
But its four direct terms have the disinfection rate $\nu$ where the recruitment rate $\vartheta$ belongs.
"""

# %% jupyter={"source_hidden": true}
# Claim: eq. 63
claim("eq-63", "corrected",
      r"$R_0$ is the sum of eight terms, of which the four direct ones are proportional to $\nu$ (also eq. 69).",
      mismatch(printed_R0, R0, "The printed sum is not the spectral radius of the next-generation matrix."),
      identity([sum(printed_terms[:4]).subs(sums), sum(printed_terms[4:]).subs(sums), Rd + Rm],
               [Rd*nu/vartheta, Rm, R0],
               r"Its surface terms are right. Its direct terms are the right ones times $\nu/\vartheta$."),
      rounds_to([r.xreplace(values) for r in (printed_R0, R0, Rd, Rm)], "7.0685, 91.2121, 84.55, 6.66",
                r"At Table 3 the printed $R_0$ is {} and the derived one {}: {} direct, and {} through surfaces."),
      printed=r"The disinfection rate $\nu$ in the first four numerators",
      right=r"The four direct terms of $R_0$ have the recruitment rate $\vartheta$ in their numerators.",
      consequence=r"At Table 3, $R_0$ is thirteen times what the formula gives, "
                  "and people, not surfaces, supply 93% of it.")

# %% [markdown]
r"""
The derived $R_0$ is so large because the disease-free population, $S_0 = 4714$, multiplies a contact rate per person.

The abstract makes two claims.
Cases without symptoms outnumber the others.
And two measures together can do much to bring $R_0$ below 1, so that the disease dies out.
We judge the measures and that conclusion apart.
"""

# %% jupyter={"source_hidden": true}
# Claim: the abstract on asymptomatic cases
lead_of_Ia = (rates[Ia] - rates[Is]).subs({Is: 0, Ia: 0})
claim("abstract-asymptomatic", "confirmed", "At Table 3 there are more new asymptomatic cases than symptomatic ones.",
      identity(lead_of_Ia, (rho2 - rho1)*E + (1 - 2*Phi)*psi*Q,
               r"The inflows differ by $(\rho_2 - \rho_1)E$ plus $(1 - 2\Phi)\psi Q$."),
      positive(lead_of_Ia.subs(values), "At Table 3 that is positive at every state."))

# %% jupyter={"source_hidden": true}
# Claim: the abstract on the two measures
claim("abstract", "confirmed",
      r"More disinfection and less infection by asymptomatic cases can together do much to bring $R_0$ below 1. "
      "(The sentence goes on to conclude that the disease dies out, which is the next claim.)",
      positive([-K[0, 0].diff(nu), K[0, 0].diff(lambda2)], r"Both lower $R_0$, at all values.", share),
      rounds_to(Rd.xreplace(values | {lambda2: 0}), "33.79",
                r"At Table 3 they need a cut in $\lambda_1$ too, whose route alone gives {}."))

# %% jupyter={"source_hidden": true}
# Claim: the abstract on dying out
claim("abstract-dies-out", "refuted",
      r"More disinfection and less infection by asymptomatic cases can do much to bring $R_0$ below 1, "
      "which causes COVID-19 to die out.",
      rounds_to([r.xreplace(controlled.values) for r in (R0, printed_R0)], "0.658, 0.354",
                r"With $\lambda_1 = \lambda_2 = 10^{-5}$ and $\nu = 0.1$, "
                "the derived $R_0$ is {} and the printed one {}."),
      breaks(imported[-1] > 1, "Yet with the arrivals of Table 3, cases rise from zero to above one in 200 days."),
      argued(r"At any values $Q' \ge \xi - a_2Q$. So $Q$ stays away from zero, and it feeds the cases."),
      printed=r"With $R_0 < 1$ the disease dies out",
      right=r"While there are arrivals, $\xi > 0$, the disease never dies out, however small $R_0$ is.",
      consequence="The measures keep cases few. To end them, the import of cases must stop too.")

# %% [markdown]
r"""
**Try it.** Clean surfaces a hundred times as often.
Which way will the derived $R_0$ move, and which way the printed one?
Read it off the terms, and then raise $\nu$ from 0.0048 to 0.5.
"""

# %% tags=["try-it"] explore={"nu": 0.5}
trial = values | {nu: 0.0048}
table(["Derived", "Printed"], [[R0.subs(trial), printed_R0.subs(trial)]], digits=3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

The derived $R_0$ falls from 91.2 to 84.6, since only $R_m$ holds $\nu$.
The printed one *rises* from 7.07 to 42.8, as if cleaning spread the disease.

</details>
"""

# %% [markdown]
r"""
## Sensitivity (§6, Table 2)

Since $\nu$ and $\vartheta$ look alike, the wrong letter could be a fault of our copy.
Table 2 shows that it is the paper's own.
Its *index* $\Gamma_p$ is the percentage change in $R_0$ for one per cent more of the parameter $p$ (eq. 85):

$$
\Gamma_p = \frac{p}{R_0}\,\frac{\partial R_0}{\partial p} .
$$

A term that is proportional to $p^n$ adds $n$ times its share of $R_0$ to the index.
$R_m$ is proportional to $\nu^{-1}$, and $R_d$ is free of $\nu$.
So $\Gamma_\nu = -R_m/R_0$, which is negative at all values.
"""

# %%
def index(formula: sp.Expr, p: sp.Symbol) -> sp.Expr:
    return p * formula.diff(p) / formula


table_2 = {sigma: "-0.9652", nu: "0.7004", mu: "-0.8544", lambda2: "0.5636",
           lambda1: "0.2866", psi: "0.1755", k: "-0.1747"}
derived = {p: index(R0, p).xreplace(values) for p in (*table_2, vartheta, eta)}
from_63 = {p: index(printed_R0, p).xreplace(values) for p in derived}

# %% jupyter={"source_hidden": true}
# Table 2 beside both sets of indices
def four_places(value: sp.Expr | str) -> str:
    return f"{float(value):.4f}".replace("-", "−")


table(["Parameter", "Table 2", "Derived", "From eq. 63"],
      [(p, four_places(table_2[p]) if p in table_2 else "not listed", four_places(derived[p]), four_places(from_63[p]))
       for p in derived])

# %% [markdown]
r"""
At Table 3 only the index of $\sigma$ agrees, by either formula.
Even the misprinted one gives disinfection a negative index, so the wrong letter is not the whole story.
To find the rest, look for relations between indices that hold at *any* values.

**First clue.**
Let the direct terms be a share $\alpha$ of $R_0$.
Each is proportional to $\lambda_1$ or to $\lambda_2$, so $\Gamma_{\lambda_1} + \Gamma_{\lambda_2} = \alpha$.
In the misprinted formula the direct terms are proportional to $\nu$ and the others to $1/\nu$, so $\Gamma_\nu = \alpha - (1 - \alpha)$.
Table 2 has $\alpha = 0.8502$, and $2\alpha - 1$ is exactly its 0.7004.
So it was computed with the wrong letter.
But at Table 3 the misprinted formula has $\alpha = 0.06$: its surface terms are far too large for Table 2.

**Second clue.**
In either formula $\psi$ and $k$ appear only in the factor $\psi/a_2$ of the routes through quarantine.
That factor has the index $(k + \mu)/a_2$ to $\psi$, and $-k/a_2$ to $k$.
Both are multiplied by the same share of $R_0$, so

$$
\frac{\Gamma_\psi + \Gamma_k}{-\Gamma_k} = \frac{\mu}{k} .
$$

Table 2 makes the left side 0.0046, and Table 3 makes the right side 0.00048.
So perhaps $k$ was ten times smaller.
Try that in the misprinted formula.
And since its surface terms are too large, keep only the first of those four, which is the smallest:
"""

# %%
five_terms = sum(printed_terms[:5]).subs(sums)
guess = values | {k: values[k] / 10}
recovered = {p: index(five_terms, p).xreplace(guess) for p in table_2}
table(["Parameter", "Index"], recovered.items(), digits=4)

# %% [markdown]
r"""
At the paper's other values this is Table 2, all seven indices to every digit.
We cannot know what the authors ran, but such a match is hardly chance.
"""

# %% jupyter={"source_hidden": true}
# Claim: Table 2
claim("table-2", "corrected", r"The sensitivity indices of $R_0$ are those of Table 2.",
      breaks([p for p in table_2 if agrees(derived[p], table_2[p])] == [sigma],
             r"Of the seven, only that of $\sigma$ follows from Table 3."),
      rounds_to([*derived.values(), from_63[nu]],
                "-0.9652, -0.0730, -0.9304, 0.5565, 0.3705, 0.0425, -0.0425, 0.9270, -0.3217, -0.884",
                r"The derived indices are {} for $\sigma$, {} for $\nu$, {} for $\mu$, {} for $\lambda_2$, "
                r"{} for $\lambda_1$, {} for $\psi$, {} for $k$, {} for $\vartheta$ and {} for $\eta$. "
                r"The misprinted eq. 63 gives {} for $\nu$."),
      identity([nu*R0.diff(nu), nu*printed_R0.diff(nu),
                *(psi*r.diff(psi) + (k + mu)*r.diff(k) for r in (R0, printed_R0))],
               [-Rm, 2*(lambda1*printed_R0.diff(lambda1) + lambda2*printed_R0.diff(lambda2)) - printed_R0, 0, 0],
               r"At all values the derived $\Gamma_\nu$ is $-R_m/R_0$, and the relations of both clues hold."),
      rounds_to(list(recovered.values()), ", ".join(table_2.values()),
                r"The first five terms of the misprinted eq. 63, with $k = 0.044$ for 0.44, "
                "give all seven printed indices."),
      printed=r"$+0.7004$ for $\nu$, and five other indices that do not follow from Table 3",
      right=r"At Table 3 the sensitivity index of $R_0$ to disinfection $\nu$ is $-0.0730$, "
            "and it is negative at all values.",
      consequence="The wrong letter in eq. 63 is the paper's own. Table 2 is what it gives "
                  r"if three surface terms are left out and $k$ is ten times smaller.")

# %% [markdown]
r"""
Two pieces of the paper's advice rest on that table.
"""

# %% jupyter={"source_hidden": true}
# Claim: what §6 reads from Table 2
ranking = sorted(derived, key=lambda p: -abs(derived[p]))
claim("section-6", "refuted",
      r"A higher death rate $\sigma$ lowers $R_0$, and so does less disinfection $\nu$ (§6). "
      "Disinfection is among the most sensitive parameters (abstract, §6), or the most sensitive (§8).",
      positive([-R0.diff(sigma), -R0.diff(nu)],
               r"A higher $\sigma$ does lower $R_0$. But so does *more* disinfection, at all values.", share),
      breaks(derived[nu] < 0 and ranking.index(nu) == 6,
             "At Table 3 its index is negative, and at least six others are larger."),
      rounds_to(Rd.xreplace(values), "84.55", r"Perfect disinfection leaves an $R_0$ of {}."),
      printed=r"$R_0$ falls as $\nu$ falls, and is most sensitive to it",
      right=r"$R_0$ falls as disinfection $\nu$ rises, and from Table 3 by about 7% at most.",
      consequence="Disinfection is needed, since surfaces alone give 6.66, but direct contact is the larger problem.")

# %% jupyter={"source_hidden": true}
# Claim: what §8 reads from Table 2
claim("section-8-testing", "corrected",
      "By the sensitivity results, the rate of finding out whether an immigrant is infected "
      "has a very large effect on transmission.",
      rounds_to([derived[psi], derived[k]], "0.0425, -0.0425",
                r"We read that rate as $\psi$ (a positive test) or $k$ (release). Their indices are {} and {}."),
      breaks(set(ranking[-2:]) == set(sorted(table_2, key=lambda p: abs(float(table_2[p])))[:2]) == {psi, k}
             and not R0.has(xi),
             r"These are the smallest of the seven in Table 2, as printed and as derived. "
             "Arrivals do not enter $R_0$."),
      printed="Testing arrivals affects transmission very strongly",
      right=r"At Table 3, the rates at which quarantine ends have a small effect on $R_0$. "
            r"One per cent more of the rate $\psi$ of positive tests raises it by 0.04%.",
      consequence=r"Arrivals do matter, since they keep the disease alive. No index of $R_0$ can show that.")

# %% [markdown]
r"""
**Try it.** Suppose that direct contact is nearly stopped.
What does $\Gamma_\nu = -R_m/R_0$ then come to?
Predict it, and then lower both contact rates from 0.0025 to 0.00001.
"""

# %% tags=["try-it"]
my_contact = 0.0025
index(R0, nu).subs(values | {lambda1: my_contact, lambda2: my_contact}).n(3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

It goes from −0.073 to −0.952, since surfaces are then nearly all that is left of $R_0$.
An index belongs to the values at which it is taken.

</details>
"""

# %% [markdown]
r"""
## The endemic state (§5.3)

Seven nonlinear equations are too many to solve at once, but one unknown is enough.
Let $B = fS$ be the *incidence*, the new infections per day, and suppose that we knew it.
Then each equilibrium equation would be linear in its own state, and we could solve them in turn.
That gives the times again, plus what arrivals add, for here $\xi$ need not be zero.
In place of the equation of $S$ we may use $N' = 0$.
"""

# %%
B = sp.Symbol("B")
balances = {x: rates[x].subs(f*S, B) for x in (E, Q, Is, Ia, R)}
balances |= {S: sp.expand(rates[S] + f*S) - B, M: rates[M]}
state = {}
for x, balance in balances.items():
    state[x] = (-balance.subs(x, 0) / balance.diff(x)).xreplace(state)
gain = (f*S / B).xreplace(state)

# %% jupyter={"source_hidden": true}
# The working: each state in terms of B, and the gain
given_B = {"E": "T_E*B",
           "Q": "T_Q*B + xi/a2",
           "Is": "T_s*B + Phi*psi*xi/(a2*a3)",
           "Ia": "T_a*B + (1 - Phi)*psi*xi/(a2*a4)",
           "R": "(pi1*Is + pi2*Ia)/(omega + mu)",
           "N": "(vartheta + xi - sigma*(Is + Ia))/mu",
           "S": "N - (E + Q + Is + Ia + R)",
           "M": "(q1*Is + q2*Ia)/(nu*N)"}
display(show(**{name: written(text) for name, text in given_B.items()}))
in_turn = steps(
    "(S, E, Q, I_s, I_a, R, M)'", sp.Matrix([[balances[x] for x in model.states]]),
    ("With $B$ in place of $fS$, these solve all seven equations:", "[[0, 0, 0, 0, 0, 0, 0]]"),
    defined=given_B | times | sums, text="Given the incidence $B$, our states solve the seven equations.")
steps("G(B)", f*S/B,
      ("It remains that $fS$ be the $B$ that we supposed. So the *gain* $G = fS/B$ must be 1. Put in $M$:",
       "S*(lambda1*Is/B + lambda2*Ia/B) + lambda3/nu*(S/N)*(q1*Is/B + q2*Ia/B)"),
      defined={"M": given_B["M"]}, text="The gain.")

# %% [markdown]
r"""
Now let $B$ grow from 0, where $\mu S = \vartheta + kQ + \omega R$ is positive.
The five states from $E$ to $R$ rise and $N$ falls, so $S$ and $S/N$ fall.
The ratios $I_s/B$ and $I_a/B$ are a constant plus a multiple of $\xi/B$, so they do not rise.
Thus the gain falls strictly, and reaches 0 when $S$ does.

It starts from $\infty$ if $\xi > 0$.
If $\xi = 0$, it starts with $S = N = S_0$ and the ratios $T_s$ and $T_a$, which gives $R_0$.
Hence it passes through 1 exactly once if $\xi > 0$ or $R_0 > 1$, and never otherwise.
At Table 3 that root gives:
"""

# %%
def resting_state(numbers: dict) -> dict:
    """The endemic state at these values, or X0 if there is none."""
    equation = sp.numer(sp.cancel(gain.xreplace(numbers) - 1))
    for root in sp.Poly(equation, B).real_roots():
        point = {x: state[x].xreplace(numbers | {B: root.n(30)}) for x in model.states}
        if root > 0 and point[S] > 0:
            return point
    return {x: value.subs(in_full).subs(numbers) for x, value in X0.items()}

# %%
endemic, without_arrivals = resting_state(values), resting_state(values | {xi: 0})
table(["State", "With arrivals", "Without"],
      [(x, endemic[x], without_arrivals[x]) for x in model.states], digits=4)

# %% jupyter={"source_hidden": true}
# Claim: §5.3
printed_79 = vartheta + xi - (mu*N + sigma*(Is + Ia))
slopes = [-N.xreplace(state).diff(B), (N - S).xreplace(state).diff(B), state[S].subs(B, 0),
          *(-(state[x]/B).diff(B) for x in (Is, Ia))]
claim("section-5.3", "repaired", r"An endemic equilibrium exists for $R_0 > 1$.",
      identity(printed_79, N_rate, r"Eq. 79 is right: it says that $N' = 0$."),
      breaks(printed_79.subs(X0 | {S: ceiling}) == 0,
             "The paper infers from it that every state is positive. But it assumes an equilibrium, "
             "and it also holds where all are susceptible."),
      in_turn,
      positive(slopes, r"As $B$ grows, $N$ falls, $N - S$ rises, and $I_s/B$ and $I_a/B$ fall. At $B = 0$, $S > 0$.",
               share),
      argued("The intermediate value theorem then gives exactly one $B$ that equals $fS$."),
      rounds_to(list(endemic.values()), "6.14707, 14.91327, 4.05641, 8.17456, 12.99287, 1.80353, 90.7879",
                "At Table 3 it has $S$ = {}, $E$ = {}, $Q$ = {}, $I_s$ = {}, $I_a$ = {}, $R$ = {} and $M$ = {}."),
      rounds_to(list(without_arrivals.values()), "3.48974, 8.10862, 1.18199, 4.42246, 6.64265, 0.94278, 92.06701",
                "Without arrivals it is the last column of the table."),
      printed="Existence is inferred from the balance of births and deaths, eq. 79",
      right=r"With arrivals there is exactly one endemic state, whatever $R_0$ is. "
            r"Without them there is one exactly when the derived $R_0$ exceeds 1.",
      consequence="At Table 3 the disease leaves 48 people of a possible 9,019.")

# %% [markdown]
r"""
**Try it.** The endemic state has 48 people, of whom 21 are cases.
Would a far milder disease leave fewer cases, or more?
Decide, and then lower $\sigma$ from 0.089 to 0.001.
"""

# %% tags=["try-it"]
trial = resting_state(values | {sigma: 0.089})
table(["People", "Cases"], [[N.subs(trial), (Is + Ia).subs(trial)]], digits=4)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Far more: 1,532 cases among 1,724 people.
Deaths must still balance births and arrivals, $\mu N + \sigma(I_s + I_a) = \vartheta + \xi$, and at a lower $\sigma$ that takes more cases.

</details>
"""

# %% [markdown]
r"""
## Local stability without disease (§5.1, Theorem 3)

Take $\xi = 0$ again, and put $S$ and $R$ before the infected states.
Near $X_0$ the infected states do not feel small changes in those two, so the Jacobian there is block triangular:

$$
J = \begin{pmatrix} A_1 & A_2 \\ 0 & F - V \end{pmatrix} .
$$
"""

# %%
order = [S, R, *infected]
J = sp.Matrix([no_arrivals[x] for x in order]).jacobian(order).subs(X0)
show(A_1=J[:2, :2], A_2=J[:2, 2:])

# %% [markdown]
r"""
The paper asks $J$ for a negative trace and a positive determinant.
That test decides a 2×2 matrix only.
The determinant is the product of the eigenvalues, so for seven stable ones it is *negative*.

We need the characteristic polynomial $\det(s - J)$, with $s$ for the eigenvalue, since $\lambda$ is taken.
Its infected block is $s + V - F$, and $s + V$ is just $V$ with $s$ added to each rate of leaving, $a_1$ to $a_4$ and $\nu$.
So make that change in the times $T$ and in $R_0$, and call the results $T(s)$ and $D(s)$.
$D$ is a *discounted* $R_0$, in which an infection $t$ days from now counts for $e^{-st}$.
"""

# %%
s = sp.Symbol("s")
leaving = [a1, a2, a3, a4, nu]
D = K[0, 0].xreplace({a: s + a for a in leaving})

# %% jupyter={"source_hidden": true}
# The working: the characteristic polynomial
discounted = steps(
    "D(s)", D,
    ("Written out, it has one term for each kind of case:",
     "(lambda1*S_0 + lambda3*q1/(s + nu))*(rho1 + Phi*psi*eta/(s + a2))/((s + a1)*(s + a3))"
     " + (lambda2*S_0 + lambda3*q2/(s + nu))*(rho2 + (1 - Phi)*psi*eta/(s + a2))/((s + a1)*(s + a4))"),
    text="$D(s)$ is a sum of positive multiples of products of terms $1/(s + a)$.")
block = steps(
    "P", (F - V).charpoly(s).as_expr(),
    ("Call the determinant of the infected block $P$:",
     "det([[s + a1, 0, -lambda1*S_0, -lambda2*S_0, -lambda3*S_0],"
     " [-eta, s + a2, 0, 0, 0], [-rho1, -Phi*psi, s + a3, 0, 0], [-rho2, -(1 - Phi)*psi, 0, s + a4, 0],"
     " [0, 0, -q1/S_0, -q2/S_0, s + nu]])"),
    ("Here $s + V$ takes $T(s)$ to $(1, 0, 0, 0, 0)$, and $F$ takes it to $(D, 0, 0, 0, 0)$. "
     "So add the other columns to the first, in the proportions of $(s + a_1)T(s)$, "
     "whose first entry is 1:",
     "det([[(s + a1)*(1 - D), 0, -lambda1*S_0, -lambda2*S_0, -lambda3*S_0],"
     " [0, s + a2, 0, 0, 0], [0, -Phi*psi, s + a3, 0, 0], [0, -(1 - Phi)*psi, 0, s + a4, 0],"
     " [0, 0, -q1/S_0, -q2/S_0, s + nu]])"),
    ("Expand along the first column. What is left is triangular:",
     "(s + a1)*(s + a2)*(s + a3)*(s + a4)*(s + nu)*(1 - D)"),
    defined={"D": D}, text="The infected block gives $1 - D(s)$, times five factors with negative roots.")
whole = steps(
    r"\det(s - J)", J.charpoly(s).as_expr(),
    ("The block $A_1$ is triangular too, and adds two plain factors:", "(s + mu)*(s + omega + mu)*P"),
    defined={"P": (F - V).charpoly(s).as_expr()}, text="The other block gives two more such factors.")
display(discounted, block, whole)

# %% [markdown]
r"""
So an eigenvalue with $\operatorname{Re} s \ge 0$ must solve $D(s) = 1$.
For such an $s$ and any $a > 0$ we have $|s + a| \ge a$.
Term by term, then, $|D(s)| \le D(0) = R_0$, and if $R_0 < 1$ there is no such eigenvalue.
If $R_0 > 1$, $D$ falls from $R_0$ to 0 along the positive axis, and where it passes 1 there is a positive eigenvalue.
This is the next-generation theorem of van den Driessche and Watmough, for this model, and it needs no Hurwitz determinant.

The paper defines $R_0$ rightly in eq. 57, as a spectral radius, and then states Theorems 3 and 4 after the misprinted formula.
So we judge each theorem under both readings.
"""

# %% jupyter={"source_hidden": true}
# Claim: Theorem 3, with the derived R₀
determinant = -J.charpoly(s).as_expr().subs(s, 0).xreplace(in_full)
claim("theorem-3", "repaired",
      r"The disease-free equilibrium is locally asymptotically stable if $R_0 < 1$, and unstable if $R_0 > 1$. "
      r"(Here we read it with the $R_0$ that eq. 57 defines, and without arrivals.)",
      identity(determinant, (mu*(omega + mu)*a1*a2*a3*a4*nu).subs(sums) * (R0 - 1),
               r"The determinant of $J$ is $\mu(\omega + \mu)a_1a_2a_3a_4\nu\,(R_0 - 1)$."),
      breaks(R0.xreplace(controlled.values) < 1 and determinant.xreplace(controlled.values) < 0,
             r"So where $R_0 < 1$ it is negative, and the paper's test asks for a positive one."),
      discounted, block, whole,
      argued(r"So $|D(s)| \le R_0$ for $\operatorname{Re} s \ge 0$, and $D$ falls to 0 along the positive axis. "
             "That proves both halves."),
      printed="Stable by a negative trace and a positive determinant",
      right=r"Without arrivals, the disease-free state is locally stable if the derived $R_0$ is below 1, "
            "and unstable if it is above.",
      consequence="The theorem stands, with another proof: a stable 7×7 matrix has a negative determinant.")

# %% [markdown]
r"""
The map shows where the disease persists, and where each formula says that it should.
"""

# %% jupyter={"source_hidden": true}
# Draw the map of long-run cases
contact, cleaning = np.meshgrid(np.geomspace(1e-6, 1e-2, 33), np.geomspace(1e-3, 1, 33))
grid = {lambda1: contact, lambda2: contact, nu: cleaning}
ill = sweep(model, [0, 1e6], {p: axis.ravel() for p, axis in grid.items()} | {xi: 0}, rtol=1e-3,
            progress=False)[Is + Ia][:, -1].reshape(contact.shape)
threshold = model.over(R0, grid)
figure, ax = plots.panels(height=3.7)
plots.outcome_map(ax, contact, cleaning, ill, "$I_s + I_a$ in the long run",
                  {"derived $R_0 = 1$": threshold, "printed $R_0 = 1$": model.over(printed_R0, grid)},
                  xscale="log", yscale="log", xlabel=r"contact $\lambda_1 = \lambda_2$ (1/person/day)",
                  ylabel=r"disinfection $\nu$ (1/day)")
ax.plot(float(values[lambda1]), float(values[nu]), "k*", markersize=11)
plots.publish(figure, "**Both measures are needed** (with $\\xi = 0$). The disease dies out only at the upper left, "
                      "far from Table 3 (the star). Where the dashed curve bulges to the right of the solid one, "
                      "the printed $R_0$ is below 1 and the disease persists: each such point is a counterexample.",
              "Map of long-run cases over contact and disinfection. "
              "The derived threshold encloses the upper left corner; the printed one bulges to its right.")
_ = holds((ill[threshold < 0.98] < 1e-3).all() and (ill[threshold > 1.02] > 0.1).all(),
          "On the map, the disease persists where the derived $R_0$ exceeds 1, and only there.")

# %% jupyter={"source_hidden": true}
# Claim: Theorem 3, with the printed R₀
comfort = model.scenario("false_comfort").values
misleads = rounds_to([r.xreplace(comfort) for r in (printed_R0, R0)], "0.661, 3.70",
                     r"Take Table 3 with $\xi = 0$, $\nu = 0.1$ and $\lambda_1 = \lambda_2 = 10^{-4}$. "
                     r"The printed $R_0$ is {}, and the derived one {}.")
invades = breaks(printed_R0.xreplace(comfort) < 1 and determinant.xreplace(comfort) > 0,
                 "There the 7×7 Jacobian has a positive determinant, and so a positive eigenvalue.")
claim("theorem-3-printed-r0", "refuted",
      r"The disease-free equilibrium is locally asymptotically stable if $R_0 < 1$, and unstable if $R_0 > 1$, "
      r"with the $R_0$ of eq. 63.",
      misleads, invades,
      printed=r"Locally stable when the $R_0$ of eq. 63 is below 1",
      right=r"The disease-free state can be unstable when the printed $R_0$ is below 1. "
            r"With the derived $R_0$ and no arrivals, Theorem 3 holds.",
      consequence=r"The printed $R_0$ can promise safety where the disease invades.")

# %% [markdown]
r"""
**Try it.** With $\nu = 0.1$ and both contact rates at 0.00005, $R_d$ is 1.69 and $R_m$ is 0.32.
How many times must contact be halved before a small outbreak fades?
Work it out, and then watch the sign of the growth rate, the largest real part of an eigenvalue.
"""

# %% tags=["try-it"]
my_contact = 0.00005
trial = values | {lambda1: my_contact, lambda2: my_contact, nu: 0.1}
my_growth = np.linalg.eigvals(np.array(J.subs(in_full).subs(trial), float)).real.max()
table(["Derived R₀", "Growth rate"], [[R0.subs(trial), my_growth]], digits=3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Twice, since only $R_d$ is halved.
$R_0$ goes from 2.01 to 1.17 and 0.74, and the growth rate from 0.048 to 0.0084 and −0.00021 a day.
The last is the eigenvalue $-\mu$: the population returns to $S_0$ more slowly than the outbreak fades.

</details>
"""

# %% [markdown]
r"""
## Global stability without disease (§5.2, Theorem 4)

The paper writes the infected equations as $x' = A_3x$, where $A_3$ is $F - V$.
It notes that $A_3$ has no negative entry off its diagonal (it is a *Metzler* matrix), and concludes that it is stable.
But $A_3$ is Metzler at all values, those of Table 3 included, so the argument never uses $R_0 < 1$.
Nor is the model linear: $A_3$ has $S_0$ where the equations have $S$ and $N$.

The usual repair weighs each infected state by the infections that it will go on to cause, which are the entries of $FV^{-1}$.
To keep the lines short, write $d$ for the direct force of infection, $m$ for that from surfaces, and $h$ for the shedding times $\lambda_3/\nu$.
Then $f = d + m$, and the equation of $M$ reads $m' = \nu\,(h/N - m)$.
"""

# %% jupyter={"source_hidden": true}
# The working: the linear Lyapunov function
forces = {"d": "lambda1*Is + lambda2*Ia", "m": "lambda3*M", "h": "lambda3*(q1*Is + q2*Ia)/nu"}
L = written("K_E*E + K_Q*Q + K_s*Is + K_a*Ia + K_M*M")
display(show(**{name: written(text) for name, text in forces.items()}, L=L))
linear = steps(
    "L'", along(L.value, no_arrivals),
    ("Put in the rates, and collect the terms of each state:",
     "K_E*f*S + (eta*K_Q + rho1*K_s + rho2*K_a - a1*K_E)*E - a3*K_s*Is - a4*K_a*Ia"
     " + (Phi*psi*K_s + (1 - Phi)*psi*K_a - a2*K_Q)*Q + K_M*M'"),
    ("The weights are a row of $FV^{-1}$, so times $V$ they give that row of $F$. "
     "It starts with two zeros, and so both brackets vanish. Put in the other weights:",
     "R_0*f*S - (S_0*d + h) + S_0*(h/N - m)"),
    ("Collect $f = d + m$:", "(R_0*S - S_0)*f + h*(S_0/N - 1)"),
    rates=no_arrivals, defined=times | worths | forces | {"f": f, "N": N, "R_0": "K_E"},
    text="The slope of the linear function $L$.")
linear

# %% [markdown]
r"""
With $R_0 < 1$ the first term is at most zero once $S \le S_0/R_0$, which the ceiling on $N$ ensures in the long run.
But the second term is *positive* when $N < S_0$.
Deaths shrink the population, and each case then contaminates surfaces more than in the linear model.
So the usual repair fails.

With the derived $R_0$ the theorem is true all the same: a small population also has few people to infect.
Turning that into a proof takes more, and we do it under [Going further](#Going-further).
With the printed $R_0$ the theorem is false, since Theorem 3 is.
"""

# %% jupyter={"source_hidden": true}
# Claim: Theorem 4, with the printed R₀
claim("theorem-4-printed-r0", "refuted",
      r"The disease-free equilibrium is globally asymptotically stable if $R_0 < 1$, and unstable if $R_0 > 1$, "
      r"with the $R_0$ of eq. 63.",
      misleads, invades,
      printed=r"Globally stable when the $R_0$ of eq. 63 is below 1",
      right=r"The disease-free state can be unstable when the printed $R_0$ is below 1. "
            r"With the derived $R_0$ and no arrivals, Theorem 4 holds.",
      consequence=r"The printed $R_0$ can promise an end to a disease that persists.")

# %% [markdown]
r"""
**Try it.** Take $R_0 = 0.66$, no arrivals, and 40 infected people among 4714 susceptible.
Would the same 40 make surfaces dirtier or cleaner among only 20?
Decide from the equation of $M$, and then change the start of $S$.
"""

# %% tags=["try-it"]
trial = simulate(controlled, np.linspace(0, 150, 301), {S: 4714}, {xi: 0})
sketch(trial, [M])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Dirtier: the peak of $M$ rises from 0.021 doses to 1.4, since the cases are a far larger share of the people.
The infection still dies out, because few are left to catch it.

</details>
"""

# %% [markdown]
r"""
## Is the endemic state stable? (§5.4, Theorem 5)

The paper's Lyapunov function, which we call $\mathcal V$, has a Volterra term (less its constants) for each state $x$, with a weight $W_x$.
A star marks the endemic state.

$$
\mathcal V = \sum_x W_x\,(x - x^* \ln x) .
$$

Each equation is $x' = g - ax$ with a constant $a$, if we count the loss $fS$ in the $g$ of $S$.
So one calculation serves for all seven terms.
"""

# %% jupyter={"source_hidden": true}
# The working: the slope of one Volterra term
one_state = {sp.Symbol("x"): written("g - a*x").value}
steps(r"(x - x^* \ln x)'", along(written("x - x_star*log(x)").value, one_state),
      ("By the chain rule (eqs. 82 and 83),", "(1 - x_star/x)*(g - a*x)"),
      ("Subtract $g^* - ax^*$, which is zero:", "(1 - x_star/x)*(g - g_star - a*(x - x_star))"),
      ("Multiply out:", "-a*x*(1 - x_star/x)**2 + (1 - x_star/x)*(g - g_star)"),
      where={"g_star": "a*x_star"}, text="The slope of one term.")

# %% jupyter={"source_hidden": true}
# Claim: eq. 83
printed_brackets = [
    vartheta + k*Q + omega*R - (lambda1*Is + lambda2*Ia + lambda3*M + mu)*S,
    (lambda1*Is + lambda2*Ia + lambda3*M)*S - (rho1 + rho2 + eta + mu)*E,
    xi + eta*E - (k + psi + mu)*Q,
    rho1*E + Phi*psi*Q - (pi1 + mu + sigma)*Is,
    rho2*E + (1 - Phi)*psi*Q - (pi2 + mu + sigma)*Ia,
    pi1*Is + pi2*Ia - (omega + mu)*R,
    q1*Is/N + q2*Ia/N - nu*M]
terms = list(zip(sp.symbols("W1:8"), model.states, sp.symbols("star1:8"), strict=True))
volterra = sum(W*(x - star*sp.log(x)) for W, x, star in terms)
eq_83 = sum(W*(1 - star/x)*bracket for (W, x, star), bracket in zip(terms, printed_brackets, strict=True))
claim("eq-83", "confirmed", "The weighted sum of Volterra terms has the derivative of eq. 83.",
      identity(along(volterra, rates), eq_83, "The seven terms, typed as printed, add up to it."))

# %% [markdown]
r"""
Eq. 84 keeps squares like these, and says that the remainder is never positive.
It gives neither the remainder nor the weights.
But $(1 - x^*/x)(g - g^*)$ is positive whenever a state and its inflow are both high, and only well-chosen weights can make up for that.

Equal weights do not.
At Table 3, raise $E$ from 15 to 30 and $M$ from 91 to 450, and leave the rest at the endemic state.
Five terms vanish, and the other two add up to a positive slope:
"""

# %%
raised = values | endemic | {E: 30, M: 450}
rises = {x: ((1 - endemic[x]/x) * rates[x]).xreplace(raised) for x in (E, M)}
table(["Term", "Slope"], [*rises.items(), ("sum", sum(rises.values()))], digits=3)

# %% [markdown]
r"""
That rules out one choice of weights, and says nothing against the theorem.
So turn to the Jacobian at the endemic state, with the states in the order $S, E, Q, I_s, I_a, R, M$.
"""

# %% jupyter={"source_hidden": true}
# The working: the Jacobian at any state
steps("J", sp.Matrix(list(short_rates.values())).jacobian(model.states),
      ("One more person dilutes the shedding, by an amount $w$ that fills the last row:",
       "[[-f - mu, 0, k, -lambda1*S, -lambda2*S, omega, -lambda3*S],"
       " [f, -a1, 0, lambda1*S, lambda2*S, 0, lambda3*S],"
       " [0, eta, -a2, 0, 0, 0, 0],"
       " [0, rho1, Phi*psi, -a3, 0, 0, 0],"
       " [0, rho2, (1 - Phi)*psi, 0, -a4, 0, 0],"
       " [0, 0, 0, pi1, pi2, -omega - mu, 0],"
       " [-w, -w, -w, q1/N - w, q2/N - w, -w, -nu]]"),
      where={"w": "(q1*Is + q2*Ia)/N**2"}, defined={"f": f, "N": N}, text="The Jacobian.")

# %% [markdown]
r"""
It no longer splits into blocks, so we put in numbers.
At Table 3 every eigenvalue has a negative real part, and every start that we try converges.
"""

# %%
def growth_rate(numbers: dict) -> float:
    """The largest real part of an eigenvalue at the resting state."""
    jacobian = model.jacobian().xreplace(numbers | resting_state(numbers))
    return float(np.linalg.eigvals(np.array(jacobian, float)).real.max())


table(["Largest real part (per day)"], [[growth_rate(values)]], digits=3)

# %% jupyter={"source_hidden": true}
# Draw a thousand starts
random = np.random.default_rng(4)
many = sweep(model, np.linspace(0, 3200, 161), initial={x: 10**random.uniform(-2, 3, 1000) for x in model.states},
             rtol=1e-5, progress=False)
figure, ax = plots.panels()
distance = plots.convergence(ax, many, endemic)
plots.publish(figure, "**A thousand starts** at Table 3, over five orders of magnitude. The band holds all the "
                      "orbits, and 25 are drawn. This is evidence, not proof.",
              "Distance to the endemic state falls for all starts, on a log axis.")
_ = holds(distance[:, -1].max() < 1e-4, "Every start comes within 0.01% of the endemic state.")
_ = holds(sum(rises.values()) > 0, "With equal weights, the paper's function rises at the state above.")

# %% [markdown]
r"""
### A counterexample

But the theorem speaks of all values.
A loop of three slow stages can make an epidemic cycle (exercise 5 shows why), and this model contains one: $Q \to I_a \to R$, and back to $S$.
To bring it out, let a brief symptomatic stage do nearly all the infecting, and send nearly everyone else through the three slow stages.
The values are ours, and extreme.
They have $\vartheta = \nu$, so the printed and the derived $R_0$ agree.
"""

# %%
waves = model.scenario("waves")

# %% jupyter={"source_hidden": true}
# The values of the scenario "waves"
table(["Parameters", "Value"],
      [(", ".join(f"${sp.latex(p)}$" for p, value in waves.values.items() if value == level), level)
       for level in sorted(set(waves.values.values()), reverse=True)])

# %% [markdown]
r"""
A floating-point eigenvalue is not a proof, and the root $B$ of $G(B) = 1$ need not be a fraction.
But $G$ is linear in $\lambda_1$.
So we round $B$ to three digits and solve for $\lambda_1$ instead, which moves it in its fifth digit.
Every state is then an exact fraction, shown here rounded.
"""

# %%
def in_fractions(numbers: dict) -> dict:
    """Values close to these, and their endemic state, all as exact fractions."""
    incidence = (f*S).xreplace(numbers | resting_state(numbers))
    numbers = numbers | {B: sp.Rational(f"{float(incidence):.3g}"), lambda1: lambda1}
    (numbers[lambda1],) = sp.solve(gain.xreplace(numbers) - 1, lambda1)
    return numbers | {x: state[x].xreplace(numbers) for x in model.states}


witness = in_fractions(waves.values)
table(["Symbol", "Value"], [(x, witness[x]) for x in (B, lambda1, *model.states)])

# %% [markdown]
r"""
So the characteristic polynomial $s^7 + c_1s^6 + \dots + c_7$ of $J$ is exact too, as are its Hurwitz determinants $\Delta_1, \dots, \Delta_7$.
As for a cubic, $\Delta_i$ is the determinant of the upper left $i \times i$ corner of a matrix with the rows $(c_1, c_3, c_5, \dots)$, $(1, c_2, c_4, \dots)$, and then that pair again and again, each time one place further right.
For a stable state all seven must be positive.
"""

# %%
def coefficients(point: dict) -> list:
    return model.jacobian().xreplace(point).charpoly().all_coeffs()


c = coefficients(witness)
table([sp.Symbol("i"), sp.Symbol("c_i"), sp.Symbol("Delta_i")],
      zip(range(1, 8), c[1:], hurwitz(c), strict=True), digits=4)

# %% [markdown]
r"""
Every coefficient is positive, so no real eigenvalue is to blame.
But $\Delta_5$ is negative: a complex pair has crossed into the right half-plane.
"""

# %% jupyter={"source_hidden": true}
# Claim: Theorem 5
witnesses = [witness, in_fractions(waves.values | {xi: 0})]
at_rest = identity([model.rhs.xreplace(point) for point in witnesses], 0,
                   "At the values of the counterexample, with its few arrivals or none, "
                   "we have an equilibrium in exact fractions.")
unstable = breaks(all(min(point[x] for x in model.states) > 0 > hurwitz(coefficients(point))[4] for point in witnesses),
                  r"It is positive, and $\Delta_5$ is negative. So an eigenvalue has a positive real part.")
claim("theorem-5", "refuted",
      r"If $R_0 > 1$ there is a unique endemic equilibrium, and it is globally asymptotically stable.",
      at_rest, unstable,
      rounds_to([each.xreplace(witness) for each in (R0, printed_R0, lambda1)], "1.0295, 1.0295, 0.00052002",
                r"The derived $R_0$ is {}, the printed one {}, and $\lambda_1$ is {}."),
      rounds_to(growth_rate(values), "-0.00426", "At Table 3, by contrast, the largest real part is {}."),
      printed=r"Globally stable whenever $R_0 > 1$",
      right=r"The endemic state is unique, but for some values with $R_0 > 1$ it is unstable.",
      consequence="The model can sustain waves. At Table 3 the state is locally stable, "
                  "and we have evidence but no proof that it attracts every start.")

# %% jupyter={"source_hidden": true}
# Claim: eq. 84
claim("eq-84", "refuted",
      "For suitable weights, the derivative of the Lyapunov function of eq. 81 is a sum of negative squares "
      "and a remainder that is never positive.",
      at_rest, unstable, argued("A function with such a derivative would make that equilibrium stable."),
      printed="That function never rises",
      right="For some values of the parameters, no weights keep the Lyapunov function of eq. 81 from rising.",
      consequence="The proof of Theorem 5 cannot be completed.")

# %% [markdown]
r"""
So at these values the Ψ table of Start here could find no weights either.
Disturb the equilibrium, and the swings grow into lasting waves.
"""

# %% jupyter={"source_hidden": true}
# Draw the waves
def disturbed(point: dict, moved: int, last_day: int) -> np.ndarray:
    """Iₐ on every tenth day, after some people are moved from S to Q at an equilibrium."""
    first = {x: point[x] for x in model.states} | {S: point[S] - moved, Q: point[Q] + moved}
    return simulate(waves, np.arange(0, last_day, 10), first, {lambda1: point[lambda1]})[Ia]


cases = disturbed(witness, 100, 120_000)
thousands, late = np.arange(len(cases)) / 100, slice(-300, None)
figure, (left, right) = plots.panels(2)
axis_names = {"xlabel": "time (thousands of days)", "ylabel": "$I_a$ (people)"}
plots.lines(left, thousands, {"": cases}, **axis_names)
left.lines[0].set_linewidth(0.4)
plots.lines(right, thousands[late], {"": cases[late]}, level=float(witness[Ia]), **axis_names)
plots.publish(
    figure,
    "**A counterexample to Theorem 5.** A hundred people are moved into quarantine at the endemic state. "
    "The swings grow (left) into waves about three years apart (right, with the equilibrium as a line).",
    "First: an oscillation that widens steadily. Second: large regular waves around the equilibrium.")
swing = np.ptp(cases.reshape(12, -1), axis=1)
crests = thousands[late][1:-1][np.diff(np.sign(np.diff(cases[late]))) < 0]
_ = holds((np.diff(swing) > 0).all() and swing[-1] > 20*swing[0], "The swings grow more than twentyfold.")
_ = rounds_to(np.diff(crests).mean(), "1.1", "The waves are {} thousand days apart.")

# %% [markdown]
r"""
### Where the waves begin

Follow the endemic state as the contact rate $\lambda_1$ moves.
It changes stability at a *Hopf point*, where a pair of complex eigenvalues crosses the imaginary axis.
A numerical search finds two, and the exact test on either side of each bears it out.
"""

# %%
curves = branches(waves, "lambda1", (0.00049, 0.00059))
sides = [in_fractions(waves.values | {lambda1: sp.Rational(millionths, 10**6)})
         for millionths in (511, 513, 560, 563)]
stable = [min(hurwitz(coefficients(point))) > 0 for point in sides]
table([lambda1, "R₀", "All seven determinants positive?"],
      [(point[lambda1], R0.xreplace(point), "yes" if passes else "no")
       for point, passes in zip(sides, stable, strict=True)], digits=4)

# %% jupyter={"source_hidden": true}
# Draw the branch of endemic states
figure, ax = plots.panels()
plots.bifurcation_diagram(ax, curves, [Is, Ia], xlabel=r"contact $\lambda_1$ (1/person/day)",
                          ylabel="$I_s + I_a$ at equilibrium (people)")
plots.publish(figure, "**Where the endemic state is unstable.** It is stable just above the threshold, "
                      "unstable between two Hopf points, at $R_0$ = 1.014 and 1.111, and then locally stable again.",
              "Cases at equilibrium rise with contact. The curve is dashed between two marked Hopf points.")
points = [point for curve in curves for point in curve.special]
_ = holds([point.kind for point in points] == ["hopf", "hopf"], "The branch has two Hopf points, and no fold.")
_ = holds(stable == [True, False, False, True]
          and list(np.searchsorted([float(side[lambda1]) for side in sides], [p.value for p in points])) == [1, 3],
          "Each lies between a stable and an unstable state of the table.")
_ = rounds_to([R0.xreplace(waves.values | {lambda1: point.value}) for point in points], "1.014, 1.111",
              "The Hopf points lie where $R_0$ is {} and {}.")

# %% [markdown]
r"""
The waves do not end at the upper Hopf point.
Take the last row of the table, where the endemic state is stable again, and move more and more people into quarantine.
The *swing* is the height of a wave in $I_a$, in people from trough to crest.
"""

# %% jupyter={"source_hidden": true}
# Three disturbances beyond the upper Hopf point
swings = {moved: np.ptp(disturbed(sides[-1], moved, 40_000).reshape(8, -1), axis=1)[2:]
          for moved in (4000, 9000, 18000)}
display(table(["People moved", "Swing after 10,000 days", "Swing after 35,000 days"],
              [(moved, round(each[0], -1), round(each[-1], -1)) for moved, each in swings.items()]))
_ = holds([set(np.sign(np.diff(each))) for each in swings.values()] == [{-1}, {1}, {-1}],
          "The smallest swing shrinks, the middle one grows, and the largest shrinks.")

# %% [markdown]
r"""
The smallest swing shrinks, but the middle one *grows*, and the largest shrinks again.
So these runs, which are numerical, point to a lasting wave between the last two, beside the stable equilibrium.
Local stability is not global stability.

**Try it.** The counterexample has three slow stages, each about a year long.
Will the endemic state stay unstable if immunity lasts only three days?
Decide, and then raise $\omega$ from 0.003 to 0.3.
"""

# %% tags=["try-it"]
trial = waves.values | {omega: 0.003}
table(["Growth rate (per day)"], [[growth_rate(trial)]], digits=3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

No: the growth rate turns from $5.0 \times 10^{-5}$ to $-1.5 \times 10^{-6}$ a day.
Only two slow stages are left, and in the simpler model of exercise 5 two are never enough for waves.

</details>
"""

# %% [markdown]
r"""
## The simulations (§7, Figures 2–5)

The paper gives no starting state, no time span, and no values for the reduced rates in Figure 3.
These are ours, and everything else is Table 3.

For Figure 2, the text has the cases rise to a level while $S$, $E$ and $Q$ fall.
For Figure 4 it has the virus on surfaces decay.
A small population on dirty surfaces does both, so we start from:
"""

# %%
small = model.scenario("small_start")
early = simulate(small, np.linspace(0, 100, 1001))
long_run = simulate(small, np.linspace(0, 1500, 751))
table(small.start(), [small.start().values()])

# %% jupyter={"source_hidden": true}
# Draw Figure 2
figure, (left, right) = plots.panels(2)
plots.states(left, early, [S, E, Q, R])
plots.states(right, early, [Is, Ia])
plots.publish(figure, "**Figure 2.** The susceptibles are soon infected. Cases rise for three weeks, and level off.",
              "S and Q fall. E rises briefly and falls. Is and Ia rise from 1 and settle near 8 and 13.")
claim("figure-2", "redrawn",
      "Both kinds of case rise in the early weeks to a level, while the susceptible, exposed and quarantined fall. "
      "(The start and time span are ours.)",
      rounds_to([early[Is].max(), early[Ia].max(), early[Is][-1], early[Ia][-1], early[S][-1], early[Q][-1]],
                "9.7, 15.2, 8.1, 12.9, 3.7, 4.0",
                "$I_s$ and $I_a$ rise from 1 to {} and {}, and settle at {} and {}. $S$ falls to {}, and $Q$ to {}."),
      rounds_to([early[E].max(), early[E][-1]], "28, 15",
                "Unlike the text, our cases overshoot a little, and $E$ first rises to {} before it falls to {}."),
      holds(np.allclose(simulate(small, [0, 5000]).states[:, -1], np.array(list(endemic.values()), float), rtol=1e-4),
            "By day 5000 the run is at the endemic state."))

# %% jupyter={"source_hidden": true}
# Draw Figure 4
figure, ax = plots.panels()
plots.states(ax, long_run, [M])
plots.publish(figure, "**Figure 4.** In the same run, the virus on surfaces decays to its endemic level.",
              "M falls from 200 and levels off at 91.")
claim("figure-4", "redrawn",
      "The virus on surfaces falls exponentially to a level. (The start and time span are ours.)",
      holds((np.diff(long_run[M]) < 0).all(), "$M$ falls throughout."),
      rounds_to([long_run[M][-1], simulate(model, [0, 1500])[M][-1]], "91, 91",
                "On day 1500 it is {}. From clean surfaces it rises instead, and is then at {} too."))

# %% [markdown]
r"""
Figures 3 and 5 compare routes of infection, and surfaces so dirty would hide the difference.
So they use our first start, with 500 susceptibles and clean surfaces.
"""

# %% jupyter={"source_hidden": true}
# Draw Figure 3
cuts = {name: simulate(model, np.linspace(0, 200, 1001), parameters={p: values[p]/by for p in (lambda1, lambda2)})
        for name, by in {"full contact": 1, "half": 2, "a tenth": 10}.items()}
figure, (left, right) = plots.panels(2)
plots.compare(left, cuts, Is)
plots.compare(right, cuts, Ia)
plots.publish(figure,
              "**Figure 3.** Cutting both contact rates $\\lambda_1$ and $\\lambda_2$ lowers and delays the peak.",
              "Is and Ia against time for three contact levels. Lower contact gives a lower, later peak.")
claim("figure-3", "redrawn",
      "Lower contact rates reduce both kinds of case. (The reduced rates, start and time span are ours.)",
      rounds_to([each[Is + Ia].max() for each in cuts.values()], "191, 159, 79",
                "Cases peak at {} with full contact, at {} with half, and at {} with a tenth."))

# %% jupyter={"source_hidden": true}
# Draw Figure 5
alone = simulate(model.scenario("surfaces_only"), np.linspace(0, 600, 601))
figure, (left, right) = plots.panels(2)
plots.states(left, alone, [S])
plots.states(right, alone, [E, Is, Ia])
plots.publish(figure, "**Figure 5.** With $\\lambda_1 = \\lambda_2 = 0$, surfaces alone drive a slower epidemic.",
              "S falls over some months while E, Is and Ia rise and fall.")
claim("figure-5", "redrawn",
      "Surfaces alone give less transmission, but still a significant amount. (The start and time span are ours.)",
      rounds_to([alone[Is + Ia].max(), R0.xreplace(alone.model.values)], "67.6, 6.66",
                "Without direct contact, cases peak at {}, and $R_0$ is {}."))

# %% [markdown]
r"""
**Try it.** Would Figure 2 still fit the paper's text in a larger population?
Sketch what you expect, and then start $S$ at 500 in place of 20.
"""

# %% tags=["try-it"]
trial = simulate(small, np.linspace(0, 100, 201), initial={S: 20})
sketch(trial, [Is, Ia])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

No: $I_a$ now peaks at 126 people in place of 15, and then crashes to about 13, as before.
A figure's shape can owe as much to its start as to the model.

</details>
"""

# %% [markdown]
r"""
## Exercises

Exercise 6 takes you through the whole method on a smaller model, and is a good place to begin.
"""

# %% jupyter={"source_hidden": true} tags=["key"] transient={"remove_source": true}
# The key to exercises 1 to 5 (it gives the answers away)
key_clean = values | {nu: sp.Rational(1, 10)}
exercise_1 = Exercise(
    (Rd/(1 - Rm)).subs(key_clean), hint="Only the direct part shrinks with the contact rates. Set the sum to 1.",
    mistakes=[(R0.subs(key_clean), "That would do if all of $R_0$ shrank with contact. The surface part does not."),
              ((Rd*nu/vartheta/(1 - Rm)).subs(key_clean), "That uses the printed $R_0$. Use the derived one."),
              (((1 - Rm)/Rd).subs(key_clean), "That is the share of contact that is left. Give the divisor.")])
key_quarantined = K[0, 1].subs(in_full)
exercise_2 = Exercise(
    key_quarantined.subs(values), hint=r"Every new infection now starts in $Q$. Which entry of $FV^{-1}$ is that?",
    mistakes=[(0, "Quarantine does not hold everyone for good. Follow the arrows out of $Q$."),
              (key_quarantined.subs(values | {lambda3: 0}), "That is the direct part. Add the surfaces.")])
exercise_3 = Exercise(
    (state[Is] + state[Ia]).subs(B, 0).subs(values),
    hint="With no incidence, $E = 0$. Solve for $Q$, then for the cases.",
    mistakes=[(state[Q].subs(B, 0).subs(values), "That is the number in quarantine. How many cases do they feed?"),
              (state[Ia].subs(B, 0).subs(values), "That leaves out the symptomatic.")])
key_growth = max(map(sp.re, sp.Matrix([[-1, 0, -27], [1, -1, 0], [0, 1, -1]]).eigenvals()))
exercise_4 = Exercise(
    ["D", key_growth], hint="Which step turns an implication round? Then find the three eigenvalues.",
    mistakes=[(["B", key_growth], "Step B is right. A complex pair has a positive product, so count the real ones.")])
key_y = sp.Symbol("y")
key_quartic = sp.Poly(sp.cancel((s**2*(1 + s)**3 + key_y*((1 + s)**3 - 1)) / s), s)
exercise_5 = Exercise(
    max(sp.solve(hurwitz(key_quartic.all_coeffs())[2], key_y)),
    hint="Clear the fraction, divide by $s$, and see which Hurwitz determinant can change sign.",
    mistakes=[(0, "The last determinant does vanish there, but that is the threshold of the disease. Try the third.")])

# %% [markdown]
r"""
**1. Routine.**
Start from Table 3, without arrivals, and raise disinfection to $\nu = 0.1$.
By what number must $\lambda_1$ and $\lambda_2$ both be divided to bring $R_0$ to 1?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_1.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

$R_m$ is proportional to $1/\nu$, so it falls to $6.66 \times 0.0048/0.1 = 0.320$.
The division touches only $R_d$, which must come down from 84.55 to $1 - R_m$.
The divisor is $84.55/0.680 = 124$.

```python
answer = (Rd / (1 - Rm)).subs(values | {nu: 0.1})
```

</details>
"""

# %% [markdown]
r"""
**2. Can quarantine do it alone?**
At Table 3, let the exposed be quarantined at once, $\eta \to \infty$.
What number does $R_0$ tend to?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_2.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

In the limit $T_E \to 0$ and $T_Q \to 1/a_2$: every infection starts in $Q$, so $R_0$ tends to $K_Q$.
At Table 3 both kinds of case infect $K_s = K_a = 137.9$ people, and the share $\psi/a_2 = 0.0833$ of the quarantined become cases.
So $R_0$ tends to $0.0833 \times 137.9 = 11.5$.
Those who test positive infect as freely as any other case.

```python
answer = sp.limit(R0.subs(values | {eta: eta}), eta, sp.oo)
```

</details>
"""

# %% [markdown]
r"""
**3. Imported cases.**
Take Table 3 with no transmission at all.
How many cases, $I_s + I_a$, are there in the long run?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_3.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Put $B = 0$ in the formulas for the endemic state.
Then $Q = \xi/a_2 = 1.88$, and since $a_3 = a_4$ here, $I_s + I_a = \psi Q/a_3 = 0.817$.
No measure against transmission can do better.

```python
answer = (state[Is] + state[Ia]).subs(B, 0).subs(values)
```

</details>
"""

# %% [markdown]
r"""
**4. Find the flaw.**
A student mends the paper's test, and applies it to

$$
\begin{pmatrix} -1 & 0 & -27 \\ 1 & -1 & 0 \\ 0 & 1 & -1 \end{pmatrix} .
$$

- **A.** A stable matrix has a negative trace.
- **B.** A stable 3×3 matrix has a negative determinant.
- **C.** This one has trace −3 and determinant −28.
- **D.** So it is stable.

Give the letter of the wrong step, and the largest real part of an eigenvalue.
"""

# %% tags=["answer"]
answer = ...  # a list: a letter, in quotes, and a number
exercise_4.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The wrong step is D: A and B are necessary conditions, and it uses them as sufficient.
The eigenvalues solve $(s + 1)^3 = -27$, so they are $-4$ and $(1 \pm 3\sqrt3\,i)/2$, and the largest real part is $1/2$.
A complex pair can cross the axis with no change of sign in the trace or the determinant.
That is what happens at a Hopf point.

```python
example = sp.Matrix([[-1, 0, -27], [1, -1, 0], [0, 1, -1]])
answer = ["D", max(sp.re(value) for value in example.eigenvals())]
```

</details>
"""

# %% [markdown]
r"""
**5. Hard.**
Why does the counterexample need three slow stages?
Model it as $I' = (\beta S - \gamma)I$, followed by $n$ stages of mean length 1, with $S$ the rest of a fixed population.
Let $\gamma \to \infty$ while $y = \beta B$ stays fixed, where $B$ is the incidence at equilibrium.
Show that the eigenvalues are the non-zero roots of

$$
s^2 = y\,\bigl((1 + s)^{-n} - 1\bigr),
$$

and that $n = 2$ is stable for every $y > 0$.
For $n = 3$, above what number $y$ is the state unstable?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_5.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Let the flow $\gamma I$ into the stages change by $e^{st}$.
Stage $j$ then changes by $(1 + s)^{-j}e^{st}$, and $I$ itself by a negligible $e^{st}/\gamma$.
Summing over the stages, $S$ changes by $((1 + s)^{-n} - 1)\,e^{st}/s$.
By the equation of $I$, the flow's rate of change $se^{st}$ is $y$ times that, which gives the equation.

Clear the fraction, and divide by $s$.
For $n = 2$ that leaves $s^3 + 2s^2 + (1 + y)s + 2y$, whose $\Delta_2 = 2(1 + y) - 2y$ is always positive.
For $n = 3$ it leaves

$$
s^4 + 3s^3 + (3 + y)s^2 + (1 + 3y)s + 3y .
$$

Here $\Delta_2 = 8$, and $\Delta_3 = 8(1 + 3y) - 27y = 8 - 3y$, which is negative once $y > 8/3$.

```python
y = sp.Symbol("y")
cleared = [sp.cancel((s**2*(1 + s)**n + y*((1 + s)**n - 1)) / s) for n in (2, 3)]
two, three = (hurwitz(sp.Poly(each, s).all_coeffs()) for each in cleared)
positive(two, "Two stages never cycle.")
answer = max(sp.solve(three[2], y))
```

</details>
"""

# %% [markdown]
r"""
**6. Guided: a disease with carriers.**
A share $\Phi$ of new infections become acute cases $I$, and the rest become silent carriers $C$.
The rates of leaving those two states are $b_1$ and $b_2$, deaths included, and nobody returns to $S$:

$$
\begin{aligned}
S' &= \vartheta - (\beta_1 I + \beta_2 C)\,S - \mu S, \\
I' &= \Phi\,(\beta_1 I + \beta_2 C)\,S - b_1 I, \\
C' &= (1 - \Phi)(\beta_1 I + \beta_2 C)\,S - b_2 C .
\end{aligned}
$$

You may write $S_0$ for $\vartheta/\mu$.
After step (a) you may use its times $T_I$ and $T_C$, and after step (b) this model's reproduction number, which we call $R_c$.
"""

# %%
beta1, beta2, b1, b2 = sp.symbols("beta1 beta2 b1 b2")
T_I, T_C, R_c = sp.symbols("T_I T_C R_c")

# %% jupyter={"source_hidden": true} tags=["key"] transient={"remove_source": true}
# The key to exercise 6 (it gives the answers away)
key_shares, key_infections = sp.Matrix([Phi, 1 - Phi]), sp.Matrix([[beta1*S0, beta2*S0]])
key_F, key_V = key_shares * key_infections, sp.diag(b1, b2)
key_T, key_R = key_V.inv() * key_shares, (key_F * key_V.inv()).trace()
key_after_a = {S0: vartheta/mu, T_I: key_T[0], T_C: key_T[1]}
key_after_b = key_after_a | {R_c: key_R.subs(S0, vartheta/mu)}
key_gain = (beta1*key_T[0] + beta2*key_T[1]) * (vartheta - B)/mu
exercise_6a = Exercise(
    list(key_T), hint="Each time is the share that flows in, over the rate of leaving.",
    mistakes=[([1/b1, 1/b2], "Those are the lengths of a stay. Only a share of infections enters each state.")])
exercise_6b = Exercise(
    key_R, hint="Multiply each time by the infections a day in that state, and add.",
    mistakes=[(Phi*beta1*S0/b1, "That leaves out the carriers."),
              (key_R / S0, "A contact rate is per susceptible person. How many are there?")], where=key_after_a)
exercise_6c = Exercise(
    index(key_R, b2), hint="Which term of $R_c$ holds $b_2$, to what power, and what share of $R_c$ is it?",
    mistakes=[(-index(key_R, b2), "Check the sign: carriers who leave sooner infect fewer."),
              (key_R.diff(b2), "That is the derivative. Multiply it by $b_2/R_c$.")], where=key_after_b)
exercise_6d = Exercise(
    sp.solve(key_gain - 1, B)[0], hint="Write $I$, $C$ and $S$ in terms of $B$, and set the gain to 1.",
    mistakes=[(S0/R_c, "That is $S$ at the endemic state. What is the incidence there?")], where=key_after_b)
exercise_6e = Exercise(
    (key_F - key_V).charpoly(s).all_coeffs()[1:], hint="Multiply out $(s + b_1)(s + b_2)(1 - D(s))$.",
    mistakes=[([b1 + b2, b1*b2*(1 - R_c)], "Both states infect at once, so $D(s)$ adds to the term in $s$ too.")],
    where=key_after_b)
exercise_6f = Exercise(
    list(key_infections * key_V.inv()), hint="Multiply the infections a day by the length of a stay.",
    mistakes=[([beta1*S0*T_I, beta2*S0*T_C], "This person is already in the state, so no share comes into it.")],
    where=key_after_b)

# %% [markdown]
r"""
**(a)** How many days, $T_I$ and $T_C$, does one new infection spend in each state, on average?
"""

# %% tags=["answer"]
answer = ...  # a list of two formulas
exercise_6a.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Each time is what flows in, over the rate of leaving: $V$ is diagonal, and $VT = (\Phi, 1 - \Phi)$.
So $T_I = \Phi/b_1$ and $T_C = (1 - \Phi)/b_2$.

```python
answer = [Phi/b1, (1 - Phi)/b2]
```

</details>
"""

# %% [markdown]
r"""
**(b)** Find the reproduction number $R_c$.
"""

# %% tags=["answer"]
answer = ...  # a formula
exercise_6b.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

A case infects $\beta_1S_0$ people a day, and a carrier $\beta_2S_0$.
Multiply by the times:

$$
R_c = S_0\,(\beta_1T_I + \beta_2T_C) = \frac{\Phi\beta_1S_0}{b_1} + \frac{(1 - \Phi)\beta_2S_0}{b_2} .
$$

That is the trace of $FV^{-1}$, whose rows are proportional, so that its other eigenvalue is zero.

```python
answer = S0*(beta1*T_I + beta2*T_C)
```

</details>
"""

# %% [markdown]
r"""
**(c)** Treating carriers raises $b_2$.
Find the sensitivity index of $R_c$ to it.
"""

# %% tags=["answer"]
answer = ...  # a formula
exercise_6c.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Only the carriers' term holds $b_2$, to the power $-1$.
So the index is minus that term's share:

$$
\Gamma_{b_2} = -\frac{\beta_2S_0T_C}{R_c} = -\frac{\beta_2T_C}{\beta_1T_I + \beta_2T_C} .
$$

```python
answer = -beta2*S0*T_C/R_c
```

</details>
"""

# %% [markdown]
r"""
**(d)** Reduce the equilibrium equations to one, and find the incidence $B$ at the endemic state.
"""

# %% tags=["answer"]
answer = ...  # a formula
exercise_6d.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Given $B$, the states are $I = T_IB$, $C = T_CB$ and $S = (\vartheta - B)/\mu$.
So the gain is $(\beta_1T_I + \beta_2T_C)\,S = R_c\,(1 - B/\vartheta)$.
It is 1 at $B = \vartheta\,(1 - 1/R_c)$, which is positive exactly when $R_c > 1$.

```python
answer = vartheta*(1 - 1/R_c)
```

</details>
"""

# %% [markdown]
r"""
**(e)** At the disease-free state the characteristic polynomial is $(s + \mu)(s^2 + c_1s + c_2)$.
Find $c_1$ and $c_2$ from the discounted number $D(s)$, and see why both are positive when $R_c < 1$.
"""

# %% tags=["answer"]
answer = ...  # a list of two formulas
exercise_6e.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Add $s$ to $b_1$ and $b_2$ in $R_c$ to get $D(s)$.
The quadratic is $(s + b_1)(s + b_2)(1 - D)$, which is

$$
(s + b_1)(s + b_2) - \Phi\beta_1S_0\,(s + b_2) - (1 - \Phi)\beta_2S_0\,(s + b_1) .
$$

So $c_1 = b_1 + b_2 - \Phi\beta_1S_0 - (1 - \Phi)\beta_2S_0$ and $c_2 = b_1b_2\,(1 - R_c)$.
If $R_c$ is below 1, so is each of its terms, and then $\Phi\beta_1S_0 < b_1$ and $(1 - \Phi)\beta_2S_0 < b_2$.
Both coefficients are positive, which is the Hurwitz condition for a quadratic.

```python
answer = [b1 + b2 - Phi*beta1*S0 - (1 - Phi)*beta2*S0, b1*b2*(1 - R_c)]
```

</details>
"""

# %% [markdown]
r"""
**(f)** Find the weights of $L = K_I I + K_C C$, each the number of people whom one person in that state will infect.
Does this $L$ prove global stability for $R_c < 1$?
"""

# %% tags=["answer"]
answer = ...  # a list of two formulas
exercise_6f.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

An acute case infects $K_I = \beta_1S_0/b_1$ people, and a carrier $K_C = \beta_2S_0/b_2$.
With the force $f = \beta_1I + \beta_2C$,

$$
\begin{aligned}
L' &= \bigl(\Phi K_I + (1 - \Phi)K_C\bigr)fS - b_1K_I I - b_2K_C C \\
&= (R_cS - S_0)\,f .
\end{aligned}
$$

No $N$ stands in a denominator here, so there is no second term.
Since $S' \le \vartheta - \mu S$, in time $S$ stays below $S_0/R_c$ by a margin, and from then on $L$ falls unless $I = C = 0$.
By LaSalle's principle the disease dies out.

```python
answer = [beta1*S0/b1, beta2*S0/b2]
```

</details>
"""

# %% [markdown]
r"""
## Going further

### Theorem 4 with the derived $R_0$

This proof is model-written, and not peer reviewed.
Each chain of formulas is checked, and each step that rests on prose is marked *Argued*.

**Theorem.**
Let $\xi = 0$ and $R_0 < 1$.
Then every solution with $N(0) > 0$ and no negative state tends to $X_0$.

We use $B = fS$, $f = d + m$ and $m' = \nu\,(h/N - m)$, as above.
The difficulty is the $N$ in that denominator, so step 1 ties the size of the population to the infections that it has suffered.
Steps 2 and 3 then show that the infection ends, one for virus that dies faster than people do, and one for virus that outlives them.

**Step 1: those who will survive.**
Ignore natural death, and let $\delta$, $p_Q$, $p_s$ and $p_a$ be the chances that a person in $E$, $Q$, $I_s$ or $I_a$ dies of their present infection.
Take the doomed away from $N$, and call the rest $Y$.
"""

# %% jupyter={"source_hidden": true}
# The working: the survivors
chances = {"p_s": "sigma/(sigma + pi1)",
           "p_a": "sigma/(sigma + pi2)",
           "p_Q": "psi*(Phi*p_s + (1 - Phi)*p_a)/(k + psi)",
           "delta": "(rho1*p_s + rho2*p_a + eta*p_Q)/(rho1 + rho2 + eta)"}
surviving = written("N - delta*E - p_Q*Q - p_s*Is - p_a*Ia")
display(show(**{name: written(text) for name, text in chances.items()}, Y=surviving))
survivors = steps(
    "Y'", along(surviving.value.subs(letters[N], N), no_arrivals),
    ("Put in the rates. Natural deaths add up to $\\mu Y$, and the rest is collected by state:",
     "vartheta - mu*Y - delta*B + (delta*(rho1 + rho2 + eta) - rho1*p_s - rho2*p_a - eta*p_Q)*E"
     " + (p_Q*(k + psi) - psi*(Phi*p_s + (1 - Phi)*p_a))*Q"
     " + (p_s*(sigma + pi1) - sigma)*Is + (p_a*(sigma + pi2) - sigma)*Ia"),
    ("The chances make every bracket vanish, so each death is booked at the moment of infection:",
     "vartheta - mu*Y - delta*B"),
    defined=chances | sums | {"Y": surviving, "N": N, "B": f*S},
    text=r"Step 1: the survivors obey $Y' = \vartheta - \mu Y - \delta B$.")
survivors

# %% [markdown]
r"""
*Argued.*
Each chance lies strictly between 0 and 1, since $p_s$ and $p_a$ do and the others are means of those and 0.
So $Y > 0$ and $S \le Y \le N$, and therefore $B \le fY$.

**Step 2: short-lived virus, $\nu \ge \mu$.**
This is the case of Table 3.
We show that the number of people ever infected, $\int_0^\infty B\,dt$, is finite.

Imagine a population $Z$ that fares worse than $Y$, because all of it is exposed to the force $f$.
It starts at the smaller of $Y(0)$ and $S_0$, and obeys

$$
Z' = \vartheta - \mu Z - \delta fZ .
$$

*Argued.*
$Z'$ is positive at $Z = 0$, and not positive at $Z = S_0$.
And $Y$ obeys the same equation with $\ge$ for $=$.
By comparison, $0 < Z \le S_0$ and $Z \le Y \le N$ for all time.

The function $L$ failed because it weighs $m$ by $S_0/\nu$, which turns $h/N$ into $hS_0/N$.
Weigh $m$ by $Z/\nu$ instead, and add two terms that pay for the motion of $Z$.
None of the three is negative, since $\Psi(z) = z - 1 - \ln z$ is not.
Write $u$ for the force that would hold $Z$ still, so that $Z' = \delta Z\,(u - f)$.
"""

# %% jupyter={"source_hidden": true}
# The working: the function H
H = written("m*Z/nu + (Y - Z)/delta + vartheta/(delta*nu)*Psi(Z/S_0)")
still = written("mu*(S_0 - Z)/(delta*Z)")
display(show(H=H, u=still))
d, m, h, Y, Z, delta = sp.symbols("d m h Y Z delta")
reduced = {m: nu*(h/letters[N] - m), Y: vartheta - mu*Y - delta*B, Z: vartheta - mu*Z - delta*(d + m)*Z}
short_lived = steps(
    "H'", along(H.value, reduced),
    ("By the chain rule, in which the last term of $H$ gives $-uZ'/\\nu$,",
     "Z*m'/nu + (Y' - Z')/delta + (m - u)*Z'/nu"),
    ("Put in the three rates:",
     "Z*(h/N - m) + (d + m)*Z - B - mu*(Y - Z)/delta + delta*Z*(m - u)*(u - m - d)/nu"),
    ("The terms $mZ$ cancel. Multiply out the last product, with $\\delta Zu = \\mu(S_0 - Z)$:",
     "h*Z/N + Z*d + mu/nu*(S_0 - Z)*d - B - mu*(Y - Z)/delta - delta*Z*((m - u)**2 + m*d)/nu"),
    ("Drop the last two terms, which are not positive:", "<= h*Z/N + Z*d + mu/nu*(S_0 - Z)*d - B"),
    ("Use $Z \\le N$, and write $Z$ as $S_0 - (S_0 - Z)$:", "<= h + S_0*d - B - (1 - mu/nu)*(S_0 - Z)*d"),
    rates=reduced, defined={"u": still, "vartheta": "mu*S_0"},
    given=[letters[N] >= Z, Y >= Z, S0 >= Z],
    text=r"Step 2: $H' \le h + S_0d - B - (1 - \mu/\nu)(S_0 - Z)\,d$.")
people = steps(
    "(L - K_MM)'", along(written("K_E*E + K_Q*Q + K_s*Is + K_a*Ia").value, no_arrivals),
    ("What is left of $L$ has the slope that we found before:", "R_0*B - (S_0*d + h)"),
    defined=times | worths | forces | {"B": f*S, "R_0": "K_E"},
    text=r"Step 2: $(L - K_MM)' = R_0B - S_0d - h$.")
display(short_lived, people)

# %% [markdown]
r"""
*Argued.*
Since $\nu \ge \mu$ and $Z \le S_0$, the last term of the bound on $H'$ can be dropped too.
So the sum $H + L - K_MM$ is never negative, and its slope is at most $-(1 - R_0)B$.
It cannot fall by more than its starting value, so $\int B$ is finite.
And $E' = B - a_1E$ with a finite total inflow gives $E \to 0$.

**Step 3: long-lived virus, $\nu \le \mu$.**
Write $\bar x$ for the upper limit of a quantity $x(t)$ as $t \to \infty$.
Solutions are bounded, so $\bar f$ is finite.
We show that $\bar f \le R_0\bar f$, which forces $\bar f = 0$.

*Argued.*
Our bound on $x(t)$ under "Positivity and bounds", started at a late time, gives a *rule for limits*:

$$
x' \le g(t) - ax \quad\Longrightarrow\quad \bar x \le \bar g/a .
$$

With $\ge$ it holds for lower limits.
Applied to $E$, $Q$, $I_s$ and $I_a$ in turn, it repeats the substitution that gave the times.
So $\bar I_s \le T_s\bar B$ and $\bar I_a \le T_a\bar B$.
The ceiling on $N$ gives $\bar B \le S_0\bar f$, so the direct force has

$$
\bar d \le R_d\,\bar f .
$$

Next, $Y' \ge \vartheta - (\mu + \delta f)Y$, where at late times $f$ may be replaced by any constant above $\bar f$.
By the same rule, the lower limit of $Y$, and so of $N$, is at least

$$
y = \frac{\vartheta}{\mu + \delta\bar f} .
$$

If $\bar B$ were at most $y\bar f$, we would have $\bar h \le R_m y\bar f$, and $y$ would cancel against the $N$ in $h/N$.
In a burst the incidence can exceed $y\bar f$, by using up people who are replaced only at the rate $\mu$.
But slow surfaces feel only an average.
So let $\tilde x$ be the *running average* of $x$, which starts at $x(0)$ and obeys $\tilde x' = \nu\,(x - \tilde x)$.
Averaging is linear, and leaves a constant as it is.
It also keeps an equation $x' = g - ax$, up to an error $r$:
"""

# %% jupyter={"source_hidden": true}
# The working: the average of a linear equation
error = written("nu*(x - xtilde) - (gtilde - a*xtilde)")
display(show(r=error))
x_mean, g_mean, h_mean, Y_mean, ell = sp.symbols("xtilde gtilde htilde Ytilde ell")
averaging = one_state | {x_mean: written("nu*(x - xtilde)").value, g_mean: written("nu*(g - gtilde)").value}
fades = steps(
    "r'", along(error.value, averaging),
    ("Differentiate, and put in the three rates:", "nu*(g - a*x) - nu*(g - gtilde) + (a - nu)*nu*(x - xtilde)"),
    ("The terms in $g$ and $ax$ cancel, and so $r$ fades like $e^{-\\nu t}$:", "-nu*r"),
    defined={"r": error}, text="Step 3: averages obey the same linear equations, up to an error that fades.")
averaged = steps(
    r"\delta\tilde B", "delta*Btilde",
    ("For $Y$, with $g = \\vartheta - \\delta B$ and $a = \\mu$, this says", "vartheta - nu*Y - (mu - nu)*Ytilde + r"),
    ("By the rule for limits, $\\tilde Y$ has a lower limit of at least $y$ too. "
     "So for any $\\ell$ below $y$, both $Y$ and $\\tilde Y$ exceed $\\ell$ at late times. Since $\\nu \\le \\mu$,",
     "<= vartheta - mu*ell + r"),
    where={"r": "nu*(Y - Ytilde) - (vartheta - delta*Btilde - mu*Ytilde)"},
    given=[sp.Ge(Y, ell), Y_mean >= ell, mu >= nu],
    text="Step 3: the bound on the average incidence.")
display(fades, averaged)

# %% [markdown]
r"""
*Argued.*
Let $\ell$ rise to $y$, where $\vartheta - \mu y = \delta y\bar f$.
So the *average* incidence $\tilde B$ does have an upper limit of at most $y\bar f$.
The averages of $E$, $Q$, $I_s$ and $I_a$ obey the same equations as those states, with $\tilde B$ for $B$ and errors that fade.
By the rule again, the average shedding $\tilde h$ has an upper limit of at most $R_m y\bar f$.
It remains to compare $m$ with $\tilde h/\ell$, for a positive $\ell$ below $y$.
"""

# %% jupyter={"source_hidden": true}
# The working: surfaces follow the average shedding
long_lived = steps(
    r"(m - \tilde h/\ell)'", along(m - h_mean/ell, reduced | {h_mean: nu*(h - h_mean)}),
    ("Put in both rates:", "nu*(h/N - m) - nu*(h - htilde)/ell"),
    ("At late times $N \\ge \\ell$, so the terms in $h$ add up to at most zero:", "<= -nu*(m - htilde/ell)"),
    given=[letters[N] >= ell], text="Step 3: the force from surfaces is bounded by the average shedding.")
long_lived

# %% [markdown]
r"""
*Argued.*
So that difference has an upper limit of at most 0, and $\bar m \le R_m y\bar f/\ell$.
Let $\ell$ rise to $y$ once more, and add the direct force:

$$
\bar f \le \bar d + \bar m \le (R_d + R_m)\,\bar f = R_0\bar f .
$$

Hence $f \to 0$, and with it $B$ and $E$.

**Step 4: the rest follows.**
*Argued.*
In both cases $E \to 0$, and so in turn do $Q$, $I_s$, $I_a$ and $R$.
So does $M$, because $N$ has a floor.
Then $N' = \vartheta - \mu N - \sigma(I_s + I_a)$ gives $N \to S_0$, and so $S \to S_0$.
Theorem 3 adds that $X_0$ is stable, and that it is unstable for $R_0 > 1$. ∎
"""

# %% jupyter={"source_hidden": true}
# Claim: Theorem 4, with the derived R₀
printed_A3 = sp.Matrix([[-a1, 0, lambda1*vartheta/mu, lambda2*vartheta/mu, lambda3*vartheta/mu],
                        [0, -a2, 0, 0, 0],
                        [rho1, Phi*psi, -a3, 0, 0],
                        [rho2, (1 - Phi)*psi, 0, -a4, 0],
                        [0, 0, q1*mu/vartheta, q2*mu/vartheta, -nu]])
meanings = {sp.Symbol(name): written(text).value for name, text in forces.items()} | {letters[N]: N}
claim("theorem-4", "repaired",
      r"The disease-free equilibrium is globally asymptotically stable if $R_0 < 1$, and unstable if $R_0 > 1$. "
      r"(Here we read it with the $R_0$ that eq. 57 defines, and without arrivals.)",
      breaks(printed_A3.subs(sums).subs(values).det() > 0,
             "A Metzler matrix need not be stable: at Table 3 the printed 5×5 one has a positive determinant."),
      identity([(d + m).xreplace(meanings), reduced[m].xreplace(meanings)], [f, along(meanings[m], rates)],
               r"The model has $f = d + m$ and $m' = \nu\,(h/N - m)$."),
      survivors, short_lived, people, fades, averaged, long_lived,
      argued("Comparison and limits, as marked above, join these into a proof for all values. "
             "Local stability and the unstable half are Theorem 3."),
      printed="The matrix of the infected states is Metzler, and so stable",
      right=r"Without arrivals, the disease-free state is globally stable whenever the derived $R_0$ is below 1.",
      consequence="The theorem stands, with a new proof that allows for the shrinking of the population.")

# %% [markdown]
r"""
### Local and global sensitivity

An index in Table 2 is an elasticity, and is *local*: one parameter moves, by very little.
The two *global* measures of [Start here](guides/start_here.ipynb#Glossary), the PRCC and the Sobol index, move all at once, here by ±20%.
"""

# %% jupyter={"source_hidden": true}
# Draw three measures of sensitivity, for R₀ and for the peak
centre = {p: values[p] for p in (sigma, mu, vartheta, lambda2, lambda1, eta, rho1, rho2, nu, lambda3) if values[p]}
box = {p: (0.8*float(value), 1.2*float(value)) for p, value in centre.items()}
outcomes = {"$R_0$": lambda drawn: model.over(R0, drawn),
            "peak of the cases": lambda drawn: sweep(model, np.linspace(0, 30, 121), drawn, rtol=1e-5,
                                                     progress=False)[Is + Ia].max(axis=1)}
measures = [{"elasticity": elasticities(outcome, centre), "PRCC": prcc(outcome, box),
             "Sobol, total": sobol(outcome, box)[1]}
            for outcome in outcomes.values()]
figure, axes = plots.panels(2, height=5)
for ax, name, groups in zip(axes, outcomes, measures, strict=True):
    plots.bars(ax, groups, title=name, xlabel="index", xlim=(-1.05, 1.05))
plots.publish(figure,
              "**Local and global sensitivity.** Births and natural deaths ($\\vartheta$, $\\mu$) "
              "rule $R_0$ through the disease-free population, but hardly touch the peak from our start. "
              "Disinfection $\\nu$ matters little to either, by any measure.",
              "Bars of elasticity, PRCC and Sobol index for ten parameters, for R0 and for the peak.")
of_R0, of_peak = measures
_ = rounds_to([of_R0["Sobol, total"][p] for p in (sigma, nu)], "0.29, 0.00",
              r"For $R_0$, the Sobol index of $\sigma$ is {}, and that of $\nu$ is {}.")
_ = rounds_to([of_peak["elasticity"][mu], of_peak["PRCC"][sigma], of_peak["PRCC"][eta], of_peak["Sobol, total"][nu]],
              "0.00, -0.99, -0.67, 0.00",
              r"For the peak, $\mu$ has the elasticity {}, $\sigma$ and $\eta$ the PRCCs {} and {}, "
              r"and $\nu$ the Sobol index {}.")

# %% [markdown]
r"""
### Small misprints

None of these changes a result.
The right matrices stand in the sections above.
"""

# %% jupyter={"source_hidden": true}
# Claim: the matrix V
printed_V = sp.Matrix([[rho1 + rho2 + eta + mu, 0, 0, 0, 0],
                       [-eta, k + psi + mu, 0, 0, 0],
                       [-rho1, -Phi*psi, pi1 + mu + sigma, 0, 0],
                       [-rho2, -(1 - Phi)*psi, 0, pi2 + mu + sigma, 0],
                       [0, 0, q1*mu/vartheta, q2*mu/vartheta, nu]])
_ = claim("eq-62", "corrected", "The matrix $V$ of transfers is that of eq. 62.",
          mismatch(printed_V, V.subs(in_full), "It is not the derived one."),
          identity((printed_V - V).subs(in_full),
                   sp.SparseMatrix(5, 5, {(4, 2): 2*q1*mu/vartheta, (4, 3): 2*q2*mu/vartheta}),
                   "They differ in the signs of two entries, and nowhere else."),
          printed=r"$+q_1\mu/\vartheta$ and $+q_2\mu/\vartheta$",
          right=r"The last row of the matrix of transfers has $-q_1\mu/\vartheta$ and $-q_2\mu/\vartheta$.",
          consequence="None: eq. 63 has the right signs.")

# %% jupyter={"source_hidden": true}
# Claims: the Jacobian and its infected block
printed_J = sp.Matrix([[-mu, 0, k, -lambda1*S0, -lambda2*S0, omega, lambda3*S0],
                       [0, -a1, 0, lambda1*S0, lambda2*S0, 0, lambda3*S0],
                       [0, eta, -a2, 0, 0, 0, 0],
                       [0, rho1, Phi*psi, -a3, 0, 0, 0],
                       [0, rho1, (1 - Phi)*psi, 0, -a4, 0, 0],
                       [0, 0, 0, pi1, pi2, -(omega + mu), 0],
                       [0, 0, 0, q1/S0, q2/S0, 0, -nu]])
places = [order.index(x) for x in model.states]  # back to the paper's order
_ = claim("eq-66", "corrected", "The Jacobian at the disease-free state is that of eq. 66.",
          mismatch(printed_J, J.extract(places, places), "It is not the derived one."),
          identity(printed_J - J.extract(places, places),
                   sp.SparseMatrix(7, 7, {(0, 6): 2*lambda3*S0, (4, 1): rho1 - rho2}),
                   "They differ in one sign and one subscript, and nowhere else."),
          printed=r"$+\lambda_3\vartheta/\mu$ in row 1, and $\rho_1$ in row 5",
          right=r"The Jacobian has $-\lambda_3\vartheta/\mu$ in row 1, and $\rho_2$ in row 5.", consequence="None.")
_ = claim("eq-75", "corrected", "The block $A_3$ of the linearised model, for the infected states, is that of eq. 75.",
          mismatch(printed_A3, J[2:, 2:].subs(S0, vartheta/mu), "It is not the derived one."),
          identity(J[2:, 2:].subs(S0, vartheta/mu) - printed_A3, sp.SparseMatrix(5, 5, {(1, 0): eta}),
                   "It lacks one entry."),
          printed="0 in row 2, column 1",
          right=r"Row 2, column 1 of the infected block is $\eta$, the rate of quarantine.",
          consequence="None: it is Metzler either way.")

# %% jupyter={"source_hidden": true}
# Claims: a sum and two slips of wording
printed_78 = vartheta + xi - mu*(S + E + Is + Ia + R) - sigma*(Is + Ia) + q1*Is/N + q2*Ia/N - nu*M
printed_rates_from_E = [rho2, rho1]  # to Is and to Ia, by Table 1
limits = [N.subs(endemic), printed_bounds[0].subs(values), endemic[M], printed_bounds[1].subs(values)]
_ = claim("eq-78", "corrected", "The seven equilibrium equations add up to eq. 78.",
          mismatch(printed_78, sum(rates.values()), "It is not their sum."),
          identity(printed_78 - sum(rates.values()), mu*Q, r"It lacks the term $-\mu Q$."),
          printed=r"$\mu(S + E + I_s + I_a + R)$",
          right="In the sum of the equations, natural deaths include those in quarantine, $Q$.",
          consequence="None: eq. 79 is right.")
_ = claim("table-1", "corrected", "The parameters have the meanings of Table 1.",
          mismatch(printed_rates_from_E, [rates[Is].diff(E), rates[Ia].diff(E)],
                   "Two are not those of eqs. 1d and 1e."),
          identity(printed_rates_from_E, [rates[Ia].diff(E), rates[Is].diff(E)],
                   "They are swapped, as §2.1 also shows."),
          printed=r"$\rho_1$ leads to $I_a$, and $\rho_2$ to $I_s$",
          right=r"The rate $\rho_1$ leads from $E$ to $I_s$, and $\rho_2$ to $I_a$.",
          consequence=r"None: we follow the equations, as we do for $\sigma$, which the table gives to the symptomatic "
                      "only.")
_ = claim("section-3.1", "corrected", "$N$ and $M$ tend to their upper bounds (the remarks after eqs. 13 and 25).",
          breaks(limits[0] < limits[1] and limits[2] < limits[3], "At the endemic state they rest below them."),
          rounds_to(limits, "48, 9019, 91, 412.5",
                    "There $N$ is {} with the bound {}, and $M$ is {} with the bound {}."),
          printed=r"$N \to (\vartheta + \xi)/\mu$ and $M \to (q_1 + q_2)/\nu$",
          right=r"$(\vartheta + \xi)/\mu$ and $(q_1 + q_2)/\nu$ are bounds on $N$ and $M$ in the long run, "
                "not their limits.",
          consequence="None.")

# %% jupyter={"source_hidden": true}
# Those claims, one to a line
claim.in_brief("table-1", "section-3.1", "eq-62", "eq-66", "eq-75", "eq-78")

# %% [markdown]
r"""
The paper's other matrices are right.
"""

# %% jupyter={"source_hidden": true}
# Claims: eqs. 61, 67, 73 and 74
printed_F_row = [0, 0, lambda1*vartheta/mu, lambda2*vartheta/mu, lambda3*vartheta/mu]
printed_trace = -mu - a1 - a2 - a3 - a4 - (omega + mu) - nu
printed_A1 = sp.Matrix([[-mu, omega], [0, -(omega + mu)]])
printed_A2 = sp.Matrix([[0, k, -lambda1*S0, -lambda2*S0, -lambda3*S0], [0, 0, pi1, pi2, 0]])
display(claim("eq-61", "confirmed",
              "The matrix $F$ is that of eq. 61. (Our copy shows three rows of zeros, not four.)",
              identity(F.subs(in_full), sp.Matrix([printed_F_row, *[[0]*5]*4]), "Its one non-zero row is as printed.")))
display(claim("eq-67", "confirmed",
              r"The trace of the Jacobian is $-\mu - a_1 - a_2 - a_3 - a_4 - (\omega + \mu) - \nu$.",
              identity(J.trace(), printed_trace, "It is as printed.")))
claim("eq-73", "confirmed", r"The blocks $A_1$ and $A_2$ of the linearised model are those of eqs. 73 and 74. "
                            r"(We read $\mu_1$ as $\mu$, and restore $Q$ to the vector in eq. 72.)",
      identity([J[:2, :2], J[:2, 2:]], [printed_A1, printed_A2], "They are as printed."))

# %% [markdown]
r"""
## Scorecard
"""

# %% jupyter={"source_hidden": true}
# Every claim, with its verdict
claim.scorecard({
    "R0 at Table 3, without arrivals": f"{number(R0.subs(values), 4)} (the printed formula "
                                       f"gives {number(printed_R0.subs(values), 3)})",
    "Sensitivity to disinfection": f"{number(derived[nu], 3)} (printed: +{table_2[nu]})",
    "Endemic state at Table 3": f"({', '.join(number(value, 4) for value in endemic.values())})",
})
