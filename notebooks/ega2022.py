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

T. T. Ega and R. C. Ngeleja (2022). [*Mathematical model formulation and analysis for COVID-19 transmission with virus transfer media and quarantine on arrival*](https://scholar.google.com/scholar?q=%22Mathematical+model+formulation+and+analysis+for+COVID-19+transmission+with+virus+transfer+media+and+quarantine+on+arrival%22). Research article, published 26 September 2022.

**What we found**

- While travellers arrive into quarantine, as in Table 3, there is no disease-free equilibrium. $R_0$ has meaning only without arrivals.
- The printed $R_0$ has one wrong letter in four terms. At Table 3 it gives 7.07, where the model gives 91.21. With it, Theorems 3 and 4 are false.
- Table 2 gives disinfection the index +0.70, where the model gives −0.073. With that letter and two guesses of ours, we recover the whole table.
- With the right $R_0$, Theorem 3 holds. We prove Theorem 4 at Table 3's rates of disinfection and death, and far beyond. A band of values below $R_0 = 1$ stays open.
- Theorem 5 is false in general: for some extreme values the epidemic comes in waves for ever. At Table 3 the endemic state is locally stable.

**Learning goals.** After this notebook you can find $R_0$ for five infected states without inverting a matrix, trace a wrong sensitivity index to its cause, refute a stability theorem in exact arithmetic, and find where waves begin.

Each boxed *claim* compares a printed statement with our derivation. [Start here](guides/start_here.ipynb) explains the methods and the verdicts. We read a text copy of the paper without its pictures, so we claim no visual match with any figure.
"""

# %% jupyter={"source_hidden": true}
# Imports, and the model from its file
import numpy as np
import sympy as sp
from scipy.optimize import differential_evolution

from epi_companion import Exercise, Panel, start_lesson
from epi_helpers import load_model, plots, simulate, sweep
from epi_helpers.display import number, show, show_rates, symbols_table, table
from epi_helpers.plots import flow_diagram, sketch
from epi_helpers.proofs import (
    Evidence,
    agrees,
    along,
    argued,
    breaks,
    find_increase,
    holds,
    hurwitz,
    identity,
    inward,
    mismatch,
    net_change,
    positive,
    rounds_to,
    searched,
)
from epi_models.analysis import branches
from epi_models.solving import elasticities, prcc, sobol

claim = start_lesson("ega2022")
model = load_model("ega2022")

# %% [markdown]
r"""
## The model (§2, eqs. 1a–1g, Figure 1)

The exposed ($E$) may be quarantined ($Q$), and so is everyone who arrives from abroad. Quarantine ends in release or in a positive test. Cases are symptomatic ($I_s$) or not ($I_a$), and immunity wanes. The *media* $M$ are contaminated surfaces.

Three abbreviations keep the equations short. $N$ is the number of people. The *force of infection* $f$ is the rate at which one susceptible person is infected. And $a_1, \dots, a_4$ are the paper's names for the rates of leaving $E$, $Q$, $I_s$ and $I_a$.
"""

# %%
S, E, Q, Is, Ia, R, M = model.states
(vartheta, lambda1, lambda2, lambda3, k, mu, sigma, xi, eta, rho1, rho2,
 psi, pi1, pi2, omega, q1, q2, Phi, nu) = model.parameters
rates, values = model.equations, model.values

N = S + E + Q + Is + Ia + R
f = lambda1*Is + lambda2*Ia + lambda3*M
a1, a2, a3, a4 = sp.symbols("a1:5")
sums = {a1: rho1 + rho2 + eta + mu, a2: k + psi + mu,
        a3: pi1 + mu + sigma, a4: pi2 + mu + sigma}
show(sums, f=f)

# %% jupyter={"source_hidden": true}
# The equations in those terms, and the values
names = {total: name for name, total in sums.items()}
letters = {N: sp.Symbol("N"), f: sp.Symbol("f")}
display(show_rates({x: rate.subs(names).subs(letters) for x, rate in rates.items()}))
symbols_table(model)

# %% [markdown]
r"""
Two features shape all that follows. Arrivals $\xi$ flow straight into an infected state. And surfaces are fed by the *share* of people who are infectious, so $N$ stands in a denominator. We take every parameter to be positive, as in Table 3, except where we say that one is zero.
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
claim("figure-1", "redrawn", "The flow chart of the model.",
      identity(net_change(described, model.states), model.rhs,
               "The flows that §2.1 describes, with the deaths of the abstract, add up to eqs. 1a–1g. "
               "The text does not give the form of the shedding, which we take from eq. 1g."))

# %% [markdown]
r"""
**Try it.** Raise the death rate `sigma` from 0.089 to 0.3. The peaks fall to under half: in this model death, not recovery, ends most infections.
"""

# %% tags=["try-it"]
trial = simulate(model, np.linspace(0, 100, 201), parameters={sigma: 0.089})
sketch(trial, [Is, Ia])

# %% [markdown]
r"""
## Explore

The panel shows $R_0$, the number of people whom one case infects, as the paper prints it and as we derive it below. Both leave out the arrivals. Lower both contact rates and raise disinfection $\nu$ until the derived one is below 1. The stable state still has cases, until you also set $\xi$ to 0.
"""

# %% jupyter={"source_hidden": true}
# The sliders, with the eight terms of the paper's eq. 63 as the printed R₀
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

Add the six equations for people. Every move from one state to another cancels, which leaves births, arrivals and deaths.
"""

# %%
N_rate = along(N, rates)
show({"N'": sp.expand(N_rate + mu*N) - mu*sp.Symbol("N")})

# %% [markdown]
r"""
The cases number between 0 and $N$. So in the long run $N$ lies between a floor, at which everyone is a case, and a ceiling, at which nobody is.
"""

# %%
floor, ceiling = (vartheta + xi)/(mu + sigma), (vartheta + xi)/mu
table(["", "Formula", "People"], [("floor", floor, floor.subs(values)),
                                  ("ceiling", ceiling, ceiling.subs(values))], digits=4)

# %% jupyter={"source_hidden": true}
# Claims: Theorems 1 and 2
odds = sp.Symbol("odds")
share = {Phi: odds / (1 + odds)}  # how a check is told that 0 < Φ < 1
printed_N_rate = vartheta + xi - mu*N - sigma*Ia - sigma*Is
printed_bounds = [(vartheta + xi)/mu, (q1 + q2)/nu]
display(claim(
    "theorem-1", "confirmed",
    r"Solutions stay in the region where $N$ and $M$ are at most the larger of their starting value and "
    r"$(\vartheta + \xi)/\mu$ or $(q_1 + q_2)/\nu$ (eqs. 2–26).",
    identity([printed_N_rate, *printed_bounds], [N_rate, ceiling, rates[M].subs(M, 0).subs({Is/N: 1, Ia/N: 1})/nu],
             r"Eq. 5 for $N'$ holds (we read its $\mu_1$ as $\mu$), and the two bounds follow from the rates."),
    positive([mu*(printed_bounds[0] - N) - N_rate, nu*(printed_bounds[1] - M) - rates[M]],
             r"$N'$ is at most $\vartheta + \xi - \mu N$, and $M'$ at most $q_1 + q_2 - \nu M$."),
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
      positive(N_rate - (mu + sigma)*(floor - N), r"$N'$ is at least $\vartheta + \xi - (\mu + \sigma)N$."),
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
**Try it.** Make surfaces a thousand times as infectious, with `lambda3` at 4.5. The population falls sooner, but it still levels off above the floor.
"""

# %% tags=["try-it"]
trial = simulate(model, [0, 10, 100, 1000], parameters={lambda3: 0.0045})
table(["Day", "N"], zip(trial.times, trial[N], strict=True), digits=4)

# %% [markdown]
r"""
## Is there a disease-free state? (§4.1, eq. 54)

The paper sets every infected state to zero, and finds the state $X_0$, at which $S$ is $S_0 = \vartheta/\mu$. At an equilibrium every rate is zero, so substitute it back:
"""

# %%
S0 = vartheta / mu
X0 = dict.fromkeys(model.states, sp.S.Zero) | {S: S0}
residual = model.rhs.subs(X0)
residual.T

# %% [markdown]
r"""
Quarantine fills at the rate $\xi$. Some of those who arrive then test positive, so infection is imported for ever, however small the contact rates are.
"""

# %% jupyter={"source_hidden": true}
# Start at X₀ with and without arrivals, and judge eq. 54
controlled = model.scenario("controlled")
start, days = {x: value.subs(values) for x, value in X0.items()}, np.linspace(0, 200, 401)
imported, shut = (simulate(controlled, days, start, {xi: rate})[Is + Ia] for rate in (values[xi], 0))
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
**Try it.** Cut the arrivals `xi` to 0.00904. The curve keeps its shape, and is about a hundredth as high. Only a closed border gives zero.
"""

# %% tags=["try-it"]
trial = simulate(controlled, np.linspace(0, 200, 201), start, {xi: 0.904})
sketch(trial, [Is, Ia])

# %% [markdown]
r"""
## The reproduction number (§4.2, eqs. 55–64)

Take $\xi = 0$, and split the rates of the five infected states into new infections and transfers. Their Jacobians at $X_0$ are $F$ and $V$. New infections enter only through $E$, so $F$ has one non-zero row, $F_1$.
"""

# %%
no_arrivals = {x: rate.subs(names).subs(xi, 0) for x, rate in rates.items()}
infected = sp.Matrix([E, Q, Is, Ia, M])
new_infections = sp.Matrix([f*S, 0, 0, 0, 0])
transfers = new_infections - sp.Matrix([no_arrivals[x] for x in infected])
F = new_infections.jacobian(infected).subs(X0)
V = transfers.jacobian(infected).subs(X0)
show(F_1=F.row(0), V=V)

# %% [markdown]
r"""
So we need only the first column of $V^{-1}$. It lists the time that one new infection will spend in each state, and last the dose-days that it will leave on surfaces. $V$ is triangular, so each entry follows from those before it.
"""

# %%
T_E = 1 / a1
T_Q = eta*T_E / a2
T_s = (rho1*T_E + Phi*psi*T_Q) / a3
T_a = (rho2*T_E + (1 - Phi)*psi*T_Q) / a4
T_M = (q1*T_s + q2*T_a) / (nu*S0)
sp.simplify(V * sp.Matrix([T_E, T_Q, T_s, T_a, T_M])).T

# %% [markdown]
r"""
That is the first column of the identity matrix, as it should be. Now multiply each time by the rate at which it infects. This gives a direct part $R_d$ and a part $R_m$ that goes through the media:

$$
\begin{aligned}
R_d &= S_0\,(\lambda_1 T_s + \lambda_2 T_a), \\
R_m &= \lambda_3\,(q_1 T_s + q_2 T_a)/\nu, \\
R_0 &= R_d + R_m .
\end{aligned}
$$
"""

# %%
Rd = (S0*(lambda1*T_s + lambda2*T_a)).subs(sums)
Rm = (S0*lambda3*T_M).subs(sums)
R0 = Rd + Rm
show(R_d=float(Rd.subs(values)), R_m=float(Rm.subs(values)), R_0=float(R0.subs(values)))

# %% [markdown]
r"""
At Table 3 the value is so large because the disease-free population, $S_0 = 4714$, multiplies a contact rate per person. Multiplied out, our formula has the eight terms of eq. 63. But the four direct ones are printed with the disinfection rate $\nu$ where the recruitment rate $\vartheta$ belongs.
"""

# %% jupyter={"source_hidden": true}
# Claim: eq. 63
spectral_radius = (F*V.inv(method="LU")).trace().subs(sums)  # the matrix has rank one
claim("eq-63", "corrected", r"$R_0$ is the sum of eight terms, four direct and four through surfaces (also eq. 69).",
      mismatch(printed_R0, R0, "The printed sum is not the spectral radius of the next-generation matrix."),
      identity([sum(printed_terms[:4]).subs(sums), sum(printed_terms[4:]).subs(sums), spectral_radius, panel.r0],
               [Rd*nu/vartheta, Rm, R0, R0],
               r"Its surface terms are right. Its direct terms are the right ones times $\nu/\vartheta$."),
      rounds_to([r.subs(values) for r in (printed_R0, R0, Rd, Rm)], "7.0685, 91.2121, 84.55, 6.66",
                r"At Table 3 the printed $R_0$ is {} and the derived one {}: {} direct, and {} through surfaces."),
      printed=r"The disinfection rate $\nu$ in the first four numerators",
      right=r"The four direct terms of $R_0$ have the recruitment rate $\vartheta$ in their numerators.",
      consequence=r"At Table 3, $R_0$ is thirteen times what the formula gives, "
                  "and people, not surfaces, supply 93% of it.")

# %% [markdown]
r"""
The abstract makes two claims. Cases without symptoms outnumber the others. And two measures together can bring $R_0$ below 1, so that the disease dies out. We judge the measures and that conclusion apart.
"""

# %% jupyter={"source_hidden": true}
# Claims: the abstract
lead_of_Ia = (rates[Ia] - rates[Is]).subs({Is: 0, Ia: 0})
display(claim(
    "abstract-asymptomatic", "confirmed", "At Table 3 there are more new asymptomatic cases than symptomatic ones.",
    identity(lead_of_Ia, (rho2 - rho1)*E + (1 - 2*Phi)*psi*Q,
             r"The inflows differ by $(\rho_2 - \rho_1)E$ plus $(1 - 2\Phi)\psi Q$."),
    positive(lead_of_Ia.subs(values), "At Table 3 that is positive at every state.")))
display(claim(
    "abstract", "confirmed",
    r"More disinfection and less infection by asymptomatic cases can together do much to bring $R_0$ below 1. "
    "(The sentence goes on to conclude that the disease dies out, which is the next claim.)",
    positive([-R0.diff(nu), R0.diff(lambda2)], r"Both lower $R_0$, at all values.", share),
    rounds_to(Rd.subs(lambda2, 0).subs(values), "33.79",
              r"At Table 3 they need a cut in $\lambda_1$ too, whose route alone gives {}.")))
claim("abstract-dies-out", "refuted",
      r"More disinfection and less infection by asymptomatic cases can do much to bring $R_0$ below 1, "
      "which causes COVID-19 to die out.",
      rounds_to([r.subs(controlled.values) for r in (R0, printed_R0)], "0.658, 0.354",
                r"With $\lambda_1 = \lambda_2 = 10^{-5}$ and $\nu = 0.1$, "
                "the derived $R_0$ is {} and the printed one {}."),
      breaks(imported[-1] > 1, "Yet with the arrivals of Table 3, cases rise from zero to above one in 200 days."),
      argued(r"At any values $Q' \ge \xi - (k + \psi + \mu)Q$. So $Q$ stays away from zero, and it feeds the cases."),
      printed=r"With $R_0 < 1$ the disease dies out",
      right=r"While there are arrivals, $\xi > 0$, the disease never dies out, however small $R_0$ is.",
      consequence="The measures keep cases few. To end them, the import of cases must stop too.")

# %% [markdown]
r"""
**Try it.** Raise disinfection `nu` from 0.0048 to 0.5. The derived $R_0$ falls a little. The printed one *rises* sixfold, as if cleaning spread the disease.
"""

# %% tags=["try-it"]
trial = values | {nu: 0.0048}
table(["Derived", "Printed"], [[R0.subs(trial), printed_R0.subs(trial)]], digits=3)

# %% [markdown]
r"""
## Sensitivity (§6, Table 2)

Two letters that look alike could be a fault of our copy. Table 2 shows that they are not. Its *index* $\Gamma_p$ is the percentage change in $R_0$ for one per cent more of the parameter $p$ (eq. 85):

$$
\Gamma_p = \frac{p}{R_0}\,\frac{\partial R_0}{\partial p} .
$$
"""

# %%
def index(formula: sp.Expr, p: sp.Symbol) -> sp.Expr:
    return p * formula.diff(p) / formula


table_2 = {sigma: "-0.9652", nu: "0.7004", mu: "-0.8544", lambda2: "0.5636",
           lambda1: "0.2866", psi: "0.1755", k: "-0.1747"}
derived = {p: index(R0, p).subs(values) for p in (*table_2, vartheta, eta)}
from_63 = {p: index(printed_R0, p).subs(values) for p in derived}

# %% jupyter={"source_hidden": true}
# Table 2 beside both sets of indices
def four_places(value: sp.Expr | str) -> str:
    return f"{float(value):.4f}".replace("-", "−")


table(["Parameter", "Table 2", "Derived", "From eq. 63"],
      [(p, four_places(table_2[p]) if p in table_2 else "not listed", four_places(derived[p]), four_places(from_63[p]))
       for p in derived])

# %% [markdown]
r"""
At Table 3 only the index of $\sigma$ agrees, by either formula. Even the misprinted one gives disinfection a negative index, so the wrong letter is not the whole story. To find the rest, look for relations between indices that hold at *any* values.

**First clue.** Let the direct terms be a share $\alpha$ of $R_0$. Then $\Gamma_{\lambda_1} + \Gamma_{\lambda_2} = \alpha$. The misprint puts $\nu$ above the line in the direct terms and below it in the others, so $\Gamma_\nu = \alpha - (1 - \alpha)$. Table 2 has $\alpha = 0.8502$, and $2\alpha - 1$ is exactly its 0.7004. So it was computed with the wrong letter. But at Table 3 the misprinted formula has $\alpha = 0.06$: its surface terms are far too large for Table 2.

**Second clue.** In either formula $\psi$ and $k$ appear only in $\psi/a_2$, which forces

$$
\frac{\Gamma_\psi + \Gamma_k}{-\Gamma_k} = \frac{\mu}{k} .
$$

Table 2 makes the left side 0.0046, and Table 3 makes the right side 0.00048. So perhaps $k$ was ten times smaller. Try that, and keep only the first five of the eight terms:
"""

# %%
five_terms = sum(printed_terms[:5]).subs(sums)
guess = values | {k: values[k] / 10}
recovered = {p: index(five_terms, p).subs(guess) for p in table_2}
table(["Parameter", "Index"], recovered.items(), digits=4)

# %% [markdown]
r"""
At the paper's values this is Table 2, all seven indices to every digit. We cannot know what the authors ran, but such a match is hardly chance.
"""

# %% jupyter={"source_hidden": true}
# Claim: Table 2
claim("table-2", "corrected", r"The sensitivity indices of $R_0$ are those of Table 2.",
      breaks([p for p in table_2 if agrees(derived[p], table_2[p])] == [sigma],
             r"Of the seven, only that of $\sigma$ follows from Table 3."),
      rounds_to(list(derived.values()), "-0.9652, -0.0730, -0.9304, 0.5565, 0.3705, 0.0425, -0.0425, 0.9270, -0.3217",
                r"The derived indices are {} for $\sigma$, {} for $\nu$, {} for $\mu$, {} for $\lambda_2$, "
                r"{} for $\lambda_1$, {} for $\psi$, {} for $k$, {} for $\vartheta$ and {} for $\eta$."),
      positive(-R0.diff(nu), r"The derived index of $\nu$ is negative at all values.", share),
      rounds_to(from_63[nu], "-0.884", r"At Table 3 the misprinted eq. 63 gives {} for $\nu$."),
      identity([index(printed_R0, nu), *(k*index(r, psi) + (k + mu)*index(r, k) for r in (R0, printed_R0))],
               [2*(index(printed_R0, lambda1) + index(printed_R0, lambda2)) - 1, 0, 0],
               "The relations of both clues hold at all values."),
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
# Claims: what §6 and §8 read from Table 2
ranking = sorted(derived, key=lambda p: -abs(derived[p]))
display(claim(
    "section-6", "refuted",
    r"A higher death rate $\sigma$ lowers $R_0$, and so does less disinfection $\nu$ (§6). "
    "Disinfection is among the most sensitive parameters (abstract, §6), or the most sensitive (§8).",
    positive([-R0.diff(sigma), -R0.diff(nu)],
             r"A higher $\sigma$ does lower $R_0$. But so does *more* disinfection, at all values.", share),
    breaks(derived[nu] < 0 and ranking.index(nu) == 6,
           "At Table 3 its index is negative, and at least six others are larger."),
    rounds_to(Rd.subs(values), "84.55", r"Perfect disinfection leaves an $R_0$ of {}."),
    printed=r"$R_0$ falls as $\nu$ falls, and is most sensitive to it",
    right=r"$R_0$ falls as disinfection $\nu$ rises, and from Table 3 by about 7% at most.",
    consequence="Disinfection is needed, since surfaces alone give 6.66, but direct contact is the larger problem."))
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
**Try it.** An index belongs to the values at which it is taken. Set `my_contact` to 0.00001. Disinfection's index goes to nearly −1: once direct contact is under control, surfaces are what is left.
"""

# %% tags=["try-it"]
my_contact = 0.0025
index(R0, nu).subs(values | {lambda1: my_contact, lambda2: my_contact}).n(3)

# %% [markdown]
r"""
## The endemic state (§5.3)

There is no useful closed form, but one unknown is enough. Let $B = fS$ be the *incidence*, the new infections per day. Given $B$, each equilibrium equation is linear in its own state, and we can solve them in turn.
"""

# %%
B = sp.Symbol("B")
balances = {x: rates[x].subs(f*S, B) for x in (E, Q, Is, Ia, R)}
balances |= {S: sp.expand(rates[S] + f*S) - B, M: rates[M]}
state = {}
for x, balance in balances.items():
    state[x] = (-balance.subs(x, 0) / balance.diff(x)).subs(state)
gain = (f*S / B).subs(state)

# %% [markdown]
r"""
What remains is that the incidence be what we assumed: the `gain` $fS/B$ must be 1. It is

$$
\begin{aligned}
\frac{fS}{B} = {}& S\,\frac{\lambda_1 I_s + \lambda_2 I_a}{B} \\
&+ \frac{\lambda_3}{\nu}\,\frac{S}{N}\,\frac{q_1 I_s + q_2 I_a}{B} .
\end{aligned}
$$

As $B$ grows, $N$ falls and $N - S$ rises, so $S$ and $S/N$ fall. The ratios $I_s/B$ and $I_a/B$ do not rise. So the gain falls strictly, and reaches 0 when $S$ does. It starts from $\infty$ if $\xi > 0$, and from $R_0$ if $\xi = 0$. Hence there is exactly one endemic state if $\xi > 0$ or $R_0 > 1$, and none otherwise.
"""

# %%
def resting_state(numbers: dict) -> dict:
    """The endemic state at these values, or X0 if there is none."""
    roots = sp.Poly(sp.numer(sp.cancel(gain.subs(numbers) - 1)), B).real_roots()
    for root in roots:
        point = {x: state[x].subs(numbers).subs(B, root.n(30)) for x in model.states}
        if root > 0 and point[S] > 0:
            return point
    return {x: value.subs(numbers) for x, value in X0.items()}


endemic, without_arrivals = resting_state(values), resting_state(values | {xi: 0})
table(["State", "With arrivals", "Without"],
      [(x, endemic[x], without_arrivals[x]) for x in model.states], digits=4)

# %% jupyter={"source_hidden": true}
# Claim: §5.3
printed_79 = vartheta + xi - (mu*N + sigma*(Is + Ia))
slopes = [-N.subs(state).diff(B), (N - S).subs(state).diff(B), state[S].subs(B, 0),
          *(-(state[x]/B).diff(B) for x in (Is, Ia))]
claim("section-5.3", "repaired", r"An endemic equilibrium exists for $R_0 > 1$.",
      identity(printed_79, N_rate, r"Eq. 79 is right: it says that $N' = 0$."),
      breaks(printed_79.subs(X0 | {S: ceiling}) == 0,
             "The paper infers from it that every state is positive. But it assumes an equilibrium, "
             "and it also holds where all are susceptible."),
      identity(sp.Matrix(list(balances.values())).subs(state), 0,
               "Given the incidence $B$, our states solve the seven equations."),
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
**Try it.** Lower `sigma` to 0.001. A milder disease leaves far more people alive, and far more of them ill.
"""

# %% tags=["try-it"]
trial = resting_state(values | {sigma: 0.089})
table(["People", "Cases"], [[N.subs(trial), (Is + Ia).subs(trial)]], digits=4)

# %% [markdown]
r"""
## Local stability without disease (§5.1, Theorem 3)

The paper asks the Jacobian $J$ at $X_0$ for a negative trace and a positive determinant. That test decides a 2×2 matrix only. The determinant is the product of the eigenvalues, so for seven stable ones it is *negative*.

The structure of $J$ gives a proof instead. The infected states do not feel small changes in $S$ and $R$, so $J$ is block triangular. One block gives the eigenvalues $-\mu$ and $-(\omega + \mu)$, and the other is $F - V$. To see whether infection can grow like $e^{st}$, add $s$ to each rate of leaving in $R_0$, and call the result $K(s)$.
"""

# %%
J = sp.Matrix(list(no_arrivals.values())).jacobian(model.states).subs(X0)
s = sp.Symbol("s")
leaving = [a1, a2, a3, a4, nu]
K = (F.row(0) * sp.Matrix([T_E, T_Q, T_s, T_a, T_M]))[0]
K = K.subs({a: a + s for a in leaving}, simultaneous=True)
characteristic = sp.prod(s + a for a in [mu, omega + mu, *leaving]) * (1 - K)
identity(J.charpoly(s).as_expr(), characteristic, "This is det(s − J).")

# %% [markdown]
r"""
So an eigenvalue with $\operatorname{Re} s \ge 0$ must solve $K(s) = 1$. But $K$ is a sum of positive multiples of products of terms $1/(s + a)$, with $a > 0$. There, then, $|K(s)| \le K(0) = R_0$, and if $R_0 < 1$ there is no such eigenvalue. If $R_0 > 1$, $K$ falls from $R_0$ to 0 along the positive axis, and passes through 1. This is the next-generation theorem of van den Driessche and Watmough, for this model.

The theorem needs the right $R_0$. The map shows where the disease persists, and where each formula says that it should.
"""

# %% jupyter={"source_hidden": true}
# Draw the map of long-run cases, and judge Theorem 3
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
                      "the printed $R_0$ is below 1 and the disease persists.",
              "Map of long-run cases over contact and disinfection. "
              "The derived threshold encloses the upper left corner; the printed one bulges to its right.")
_ = holds((ill[threshold < 0.98] < 1e-3).all() and (ill[threshold > 1.02] > 0.1).all(),
          "On the map, the disease persists where the derived $R_0$ exceeds 1, and only there.")

# %% [markdown]
r"""
Any point in the bulge is a counterexample to the theorem as printed. The model file keeps one as the scenario `false_comfort`.
"""

# %% jupyter={"source_hidden": true}
# Claim: Theorem 3
comfort = model.scenario("false_comfort").values
determinant = -characteristic.subs(s, 0).subs(sums)
misleads = rounds_to([r.subs(comfort) for r in (printed_R0, R0)], "0.661, 3.70",
                     r"Take Table 3 with $\xi = 0$, $\nu = 0.1$ and $\lambda_1 = \lambda_2 = 10^{-4}$. "
                     r"The printed $R_0$ is {}, and the derived one {}.")
invades = breaks(printed_R0.subs(comfort) < 1 and determinant.subs(comfort) > 0,
                 "There the 7×7 Jacobian has a positive determinant, and so a positive eigenvalue.")
claim("theorem-3", "refuted",
      r"The disease-free equilibrium is locally asymptotically stable if $R_0 < 1$, and unstable if $R_0 > 1$, "
      r"with the $R_0$ of eq. 63.",
      misleads, invades,
      identity([J.charpoly(s).as_expr(), K.subs(s, 0).subs(sums)], [characteristic, R0],
               r"The characteristic polynomial is $1 - K(s)$ times seven stable factors, "
               "and $K(0)$ is the derived $R_0$."),
      positive(K, "$K(s)$ is positive for $s > 0$.", share),
      argued(r"Term by term, $|K(s)| \le K(0)$ for $\operatorname{Re} s \ge 0$, and $K$ falls to 0 along the positive "
             r"axis. That proves both halves for the derived $R_0$."),
      printed=r"Stable when the $R_0$ of eq. 63 is below 1, by a negative trace and a positive determinant",
      right=r"Without arrivals, the disease-free state is locally stable if the derived $R_0$ is below 1, "
            "and unstable if it is above.",
      consequence=r"The printed $R_0$ can promise safety where the disease invades. "
                  "The proof needs replacing too: a stable 7×7 matrix has a negative determinant.")

# %% [markdown]
r"""
**Try it.** Halve `my_contact`, then halve it again. The largest real part of an eigenvalue turns negative as the derived $R_0$ passes 1.
"""

# %% tags=["try-it"]
my_contact = 0.00005
trial = values | {lambda1: my_contact, lambda2: my_contact, nu: 0.1}
my_growth = np.linalg.eigvals(np.array(J.subs(sums).subs(trial), float)).real.max()
table(["Derived R₀", "Growth rate"], [[R0.subs(trial), my_growth]], digits=3)

# %% [markdown]
r"""
## Global stability without disease (§5.2, Theorem 4)

The paper writes the infected equations as a matrix $A_3$ times the infected states. It notes that $A_3$ has no negative entry off its diagonal (it is a *Metzler* matrix), and concludes that it is stable. But $A_3$ is Metzler at all values, those of Table 3 included. The argument never uses $R_0 < 1$.

The usual repair is to show that the true rates lie below those of the linear model, $F - V$. Subtract the one from the other:
"""

# %%
excess = sp.Matrix([no_arrivals[x] for x in infected]) - (F - V)*infected
expected = [-f*(S0 - S), 0, 0, 0, (q1*Is + q2*Ia)*(1/N - 1/S0)]
identity(excess, expected, "Only the rates of E and M differ from the linear ones.")

# %% [markdown]
r"""
The first entry is negative, as we want: fewer susceptibles mean fewer infections. The last is *positive* when $N < S_0$. Deaths shrink the population, and then each case contaminates surfaces more than in the linear model. So the usual repair fails.

Two questions remain. With the printed $R_0$ the theorem is false, since Theorem 3 is. With the derived $R_0$ it is a real problem. Under "Going further" we prove it whenever $\nu \ge \mu$, that is, whenever virus on a surface does not outlive people, and in two more cases. A band of values below $R_0 = 1$ stays open.
"""

# %% jupyter={"source_hidden": true}
# Claim: Theorem 4, with the printed R₀
claim("theorem-4-printed-r0", "refuted",
      r"The disease-free equilibrium is globally asymptotically stable if $R_0 < 1$, and unstable if $R_0 > 1$, "
      r"with the $R_0$ of eq. 63.",
      misleads, invades,
      printed=r"Globally stable when the $R_0$ of eq. 63 is below 1",
      right=r"The disease-free state can be unstable when the printed $R_0$ is below 1. With the derived $R_0$ "
            r"and no arrivals, the theorem holds whenever $\nu \ge \mu$, as at Table 3.",
      consequence=r"For the derived $R_0$ at all values the theorem is open, and has a claim of its own.")

# %% [markdown]
r"""
**Try it.** Here $R_0 = 0.66$, there are no arrivals, and the population starts at $S_0$. Start it with `S` at 20 instead. Surfaces get about seventy times as dirty from the same few cases, though the infection still dies out.
"""

# %% tags=["try-it"]
trial = simulate(controlled, np.linspace(0, 150, 301), {S: 4714}, {xi: 0})
sketch(trial, [M])

# %% [markdown]
r"""
## Is the endemic state stable? (§5.4, Theorem 5)

The paper's Lyapunov function, which we call $\mathcal V$, has a Volterra term for each state $x$, with a weight $W_x$:

$$
\mathcal V = \sum_x W_x\,(x - x^* \ln x) .
$$

Eq. 83 differentiates it. Eq. 84 then says that $\mathcal V'$ is a sum of negative squares and a remainder that is never positive. Neither the remainder nor the weights are given. With all weights equal to 1, a seeded search finds a state at which $\mathcal V$ rises.
"""

# %%
unweighted = sum(x - endemic[x]*sp.log(x) for x in model.states)
rises_at = find_increase(model, unweighted, endemic) or endemic
slope = along(unweighted, rates).subs(values).subs(rises_at)
table(["State", "Value"], [*rises_at.items(), ("slope there", slope)], digits=4)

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
parts = list(zip(sp.symbols("W1:8"), model.states, sp.symbols("star1:8"), strict=True))
volterra = sum(W*(x - star*sp.log(x)) for W, x, star in parts)
eq_83 = sum(W*(1 - star/x)*bracket for (W, x, star), bracket in zip(parts, printed_brackets, strict=True))
_ = holds(slope > 0, "With equal weights, the function rises at some state.")
claim("eq-83", "confirmed", "The derivative of the weighted Volterra function along the model (eqs. 80–83).",
      identity(along(volterra, rates), eq_83, "The seven terms, typed as printed, add up to it."))

# %% [markdown]
r"""
That rules out one choice of weights, and says nothing against the theorem. Indeed, at Table 3 every eigenvalue at the endemic state has a negative real part, and every start that we try converges.
"""

# %%
def growth_rate(numbers: dict) -> float:
    """The largest real part of an eigenvalue at the resting state."""
    jacobian = model.jacobian().xreplace(numbers | resting_state(numbers))
    return float(np.linalg.eigvals(np.array(jacobian, float)).real.max())


round(growth_rate(values), 5)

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

# %% [markdown]
r"""
### A counterexample

But the theorem speaks of all values. A loop of three slow stages can make an epidemic cycle, and this model contains one: $Q \to I_a \to R$, and back to $S$. To bring it out, let a brief symptomatic stage do nearly all the infecting, and send nearly everyone else through the three slow stages. The values are extreme. They have $\vartheta = \nu$, so the printed and the derived $R_0$ agree.
"""

# %% jupyter={"source_hidden": true}
# The values of the scenario "waves"
waves = model.scenario("waves")
table(["Parameters", "Value"],
      [(", ".join(f"${sp.latex(p)}$" for p, value in waves.values.items() if value == level), level)
       for level in sorted(set(waves.values.values()), reverse=True)])

# %% [markdown]
r"""
A floating-point eigenvalue is not a proof. So we round the incidence $B$ to three digits and solve for $\lambda_1$ instead, which moves it in its fifth digit. Every number is then an exact fraction, and so are the Hurwitz determinants. For a stable state all seven must be positive.
"""

# %%
def in_fractions(numbers: dict) -> dict:
    """Values close to these, and their endemic state, all as exact fractions."""
    incidence = (f*S).subs(numbers).subs(resting_state(numbers))
    numbers = numbers | {B: sp.Rational(f"{float(incidence):.3g}"), lambda1: lambda1}
    (numbers[lambda1],) = sp.solve(gain.xreplace(numbers) - 1, lambda1)
    return numbers | {x: state[x].xreplace(numbers) for x in model.states}


def hurwitz_signs(point: dict) -> list:
    coefficients = model.jacobian().xreplace(point).charpoly().all_coeffs()
    return [sp.sign(each) for each in hurwitz(coefficients)]


witness = in_fractions(waves.values)
hurwitz_signs(witness)

# %% jupyter={"source_hidden": true}
# Claims: Theorem 5 and eq. 84
witnesses = [witness, in_fractions(waves.values | {xi: 0})]
at_rest = identity([model.rhs.xreplace(point) for point in witnesses], 0,
                   "At the values of `waves`, with its few arrivals or none, "
                   "we have an equilibrium in exact fractions.")
unstable = breaks(all(min(point[x] for x in model.states) > 0 > min(hurwitz_signs(point)) for point in witnesses),
                  "It is positive, and a Hurwitz determinant is negative. So an eigenvalue has a positive real part.")
display(claim(
    "theorem-5", "refuted",
    r"If $R_0 > 1$ there is a unique endemic equilibrium, and it is globally asymptotically stable.",
    at_rest, unstable,
    rounds_to([each.xreplace(witness) for each in (R0, printed_R0, lambda1)], "1.0295, 1.0295, 0.00052002",
              r"The derived $R_0$ is {}, the printed one {}, and $\lambda_1$ is {}."),
    rounds_to(growth_rate(values), "-0.00426", "At Table 3, by contrast, the largest real part is {}."),
    printed=r"Globally stable whenever $R_0 > 1$",
    right=r"The endemic state is unique, but for some values with $R_0 > 1$ it is unstable.",
    consequence="The model can sustain waves. At Table 3 the state is locally stable, "
                "and we have evidence but no proof that it attracts every start."))
claim("eq-84", "refuted",
      "For suitable weights, the derivative of the Lyapunov function of eq. 81 is a sum of negative squares "
      "and a remainder that is never positive.",
      at_rest, unstable, argued("A function with such a derivative would make that equilibrium stable."),
      printed="That function never rises",
      right="For some values of the parameters, no weights keep the Lyapunov function of eq. 81 from rising.",
      consequence="The proof of Theorem 5 cannot be completed.")

# %% [markdown]
r"""
Disturb that equilibrium, and the swings grow into lasting waves.
"""

# %% jupyter={"source_hidden": true}
# Draw the waves
rest = {x: witness[x] for x in model.states}
run = simulate(waves, np.linspace(0, 120_000, 12_001), rest | {Q: rest[Q] + 100, S: rest[S] - 100},
               {lambda1: witness[lambda1]})
late = slice(-300, None)
figure, (left, right) = plots.panels(2)
axis_names = {"xlabel": "time (thousands of days)", "ylabel": "$I_a$ (people)"}
plots.lines(left, run.times / 1000, {"": run[Ia]}, **axis_names)
left.lines[0].set_linewidth(0.4)
plots.lines(right, run.times[late] / 1000, {"": run[Ia][late]}, level=float(rest[Ia]), **axis_names)
plots.publish(
    figure,
    "**A counterexample to Theorem 5.** A hundred people are moved into quarantine at the endemic state. "
    "The swings grow (left) into waves about three years apart (right, with the equilibrium as a line).",
    "First: an oscillation that widens steadily. Second: large regular waves around the equilibrium.")
swing = [np.ptp(part) for part in np.array_split(run[Ia], 12)]
crests = run.times[late][1:-1][np.diff(np.sign(np.diff(run[Ia][late]))) < 0]
_ = holds((np.diff(swing) > 0).all() and swing[-1] > 20*swing[0], "The swings grow more than twentyfold.")
_ = rounds_to(np.diff(crests).mean(), "1.1e3", "The waves are {} days apart.")

# %% [markdown]
r"""
### Where the waves begin

Follow the endemic state as the contact rate $\lambda_1$ moves. It changes stability at a *Hopf point*, where a pair of complex eigenvalues crosses the imaginary axis.
"""

# %%
curves = branches(waves, "lambda1", (0.00049, 0.00059))
points = [point for curve in curves for point in curve.special]
levels = [R0.subs(waves.values | {lambda1: point.value}) for point in points]
table(["Kind", lambda1, "R₀"],
      [(p.kind, p.value, level) for p, level in zip(points, levels, strict=True)])

# %% jupyter={"source_hidden": true}
# Draw the branch of endemic states
figure, ax = plots.panels()
plots.bifurcation_diagram(ax, curves, [Is, Ia], xlabel=r"contact $\lambda_1$ (1/person/day)",
                          ylabel="$I_s + I_a$ at equilibrium (people)")
plots.publish(figure, "**Where the waves begin and end.** The endemic state is stable just above the threshold. "
                      "It is unstable between two Hopf points, at $R_0$ = 1.014 and 1.111, and then stable again.",
              "Cases at equilibrium rise with contact. The curve is dashed between two marked Hopf points.")
_ = holds([point.kind for point in points] == ["hopf", "hopf"], "The branch has two Hopf points, and no fold.")
_ = rounds_to(levels, "1.014, 1.111", "The Hopf points lie where $R_0$ is {} and {}.")

# %% [markdown]
r"""
**Try it.** Shorten one slow stage, by raising the loss of immunity `omega` to 0.3. The growth rate turns negative: two slow stages are not enough for waves.
"""

# %% tags=["try-it"]
trial = waves.values | {omega: 0.003}
table(["Growth rate (per day)"], [[growth_rate(trial)]], digits=3)

# %% [markdown]
r"""
## The simulations (§7, Figures 2–5)

The paper gives no starting state, no time span, and no values for the reduced rates in Figure 3. These are ours, and everything else is Table 3.

For Figure 2, the text has the cases rise to a level while $S$, $E$ and $Q$ fall. For Figure 4 it has the virus on surfaces decay. A small population on dirty surfaces does both.
"""

# %%
small = model.scenario("small_start")
early = simulate(small, np.linspace(0, 100, 1001))
long_run = simulate(small, np.linspace(0, 1500, 751))
table(small.start(), [small.start().values()])

# %% jupyter={"source_hidden": true}
# Draw Figures 2 and 4
figure, (left, right) = plots.panels(2)
plots.states(left, early, [S, E, Q, R])
plots.states(right, early, [Is, Ia])
plots.publish(figure, "**Figure 2.** The susceptibles are soon infected. Cases rise for three weeks, and level off.",
              "S and Q fall. E rises briefly and falls. Is and Ia rise from 1 and settle near 8 and 13.")
display(claim(
    "figure-2", "redrawn",
    "Both kinds of case rise in the early weeks to a level, while the susceptible, exposed and quarantined fall. "
    "The start and time span are ours.",
    rounds_to([early[Is].max(), early[Ia].max(), early[Is][-1], early[Ia][-1], early[S][-1], early[Q][-1]],
              "9.7, 15.2, 8.1, 12.9, 3.7, 4.0",
              "$I_s$ and $I_a$ rise from 1 to {} and {}, and settle at {} and {}. $S$ falls to {}, and $Q$ to {}."),
    rounds_to([early[E].max(), early[E][-1]], "28, 15",
              "Unlike the text, our cases overshoot a little, and $E$ first rises to {} before it falls to {}."),
    holds(np.allclose(simulate(small, [0, 5000]).states[:, -1], np.array(list(endemic.values()), float), rtol=1e-4),
          "By day 5000 the run is at the endemic state.")))
figure, ax = plots.panels()
plots.states(ax, long_run, [M])
plots.publish(figure, "**Figure 4.** In the same run, the virus on surfaces decays to its endemic level.",
              "M falls from 200 and levels off at 91.")
claim("figure-4", "redrawn", "The virus on surfaces falls exponentially to a level. The start and time span are ours.",
      holds((np.diff(long_run[M]) < 0).all(), "$M$ falls throughout."),
      rounds_to([long_run[M][-1], simulate(model, [0, 1500])[M][-1]], "91, 91",
                "On day 1500 it is {}. From clean surfaces it rises instead, and is then at {} too."))

# %% [markdown]
r"""
Figures 3 and 5 compare routes of infection, and surfaces so dirty would hide the difference. So they use the model file's own start, with 500 susceptibles and clean surfaces.
"""

# %% jupyter={"source_hidden": true}
# Draw Figures 3 and 5
cuts = {name: simulate(model, np.linspace(0, 200, 1001), parameters={p: values[p]/by for p in (lambda1, lambda2)})
        for name, by in {"full contact": 1, "half": 2, "a tenth": 10}.items()}
figure, (left, right) = plots.panels(2)
plots.compare(left, cuts, Is)
plots.compare(right, cuts, Ia)
plots.publish(figure,
              "**Figure 3.** Cutting both contact rates $\\lambda_1$ and $\\lambda_2$ lowers and delays the peak.",
              "Is and Ia against time for three contact levels. Lower contact gives a lower, later peak.")
display(claim(
    "figure-3", "redrawn",
    "Lower contact rates reduce both kinds of case. The reduced rates, start and time span are ours.",
    rounds_to([each[Is + Ia].max() for each in cuts.values()], "191, 159, 79",
              "Cases peak at {} with full contact, at {} with half, and at {} with a tenth.")))
alone = simulate(model.scenario("surfaces_only"), np.linspace(0, 600, 601))
figure, (left, right) = plots.panels(2)
plots.states(left, alone, [S])
plots.states(right, alone, [E, Is, Ia])
plots.publish(figure, "**Figure 5.** With $\\lambda_1 = \\lambda_2 = 0$, surfaces alone drive a slower epidemic.",
              "S falls over some months while E, Is and Ia rise and fall.")
claim("figure-5", "redrawn",
      "Surfaces alone give less transmission, but still a significant amount. The start and time span are ours.",
      rounds_to([alone[Is + Ia].max(), R0.subs(alone.model.values)], "67.6, 6.66",
                "Without direct contact, cases peak at {}, and $R_0$ is {}."))

# %% [markdown]
r"""
**Try it.** Start Figure 2 with `S` at 500. The cases now peak and crash before they reach the same level. A figure's shape can owe as much to its start as to the model.
"""

# %% tags=["try-it"]
trial = simulate(small, np.linspace(0, 100, 201), initial={S: 20})
sketch(trial, [Is, Ia])

# %% [markdown]
r"""
## Exercises
"""

# %% jupyter={"source_hidden": true} tags=["key"]
# The exercises' key (it gives the answers away)
key_clean = values | {nu: sp.Rational(1, 10)}
exercise_1 = Exercise(
    (Rd/(1 - Rm)).subs(key_clean), hint="Only the direct part shrinks with the contact rates. Set the sum to 1.",
    mistakes=[(R0.subs(key_clean), "That would do if all of $R_0$ shrank with contact. The surface part does not."),
              ((Rd*nu/vartheta/(1 - Rm)).subs(key_clean), "That uses the printed $R_0$. Use the derived one."),
              (((1 - Rm)/Rd).subs(key_clean), "That is the share of contact that is left. Give the divisor.")])
exercise_2 = Exercise(
    sp.limit(R0.subs(values | {eta: eta}), eta, sp.oo),
    hint=r"Put in every value but that of $\eta$, and take the limit with `sp.limit`.",
    mistakes=[(0, "Quarantine does not hold everyone for good. Follow the arrows out of $Q$."),
              (sp.limit(Rd.subs(values | {eta: eta}), eta, sp.oo), "That is the direct part. Add the surfaces.")])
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
**1. Routine.** Start from Table 3, without arrivals, and raise disinfection to $\nu = 0.1$. By what number must $\lambda_1$ and $\lambda_2$ both be divided to bring $R_0$ to 1?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_1.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The division leaves $R_m = 0.32$ as it is, so $R_d$ must come down from 84.55 to $1 - R_m$. The divisor is 124.

```python
answer = (Rd / (1 - Rm)).subs(values | {nu: 0.1})
```

</details>
"""

# %% [markdown]
r"""
**2. Can quarantine do it alone?** At Table 3, let the exposed be quarantined at once, $\eta \to \infty$. What number does $R_0$ tend to?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_2.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

It tends to 11.5. Everyone passes through $Q$, but the share $\psi/a_2$ who test positive join the infectious, and infect as freely as any other case.

```python
answer = sp.limit(R0.subs(values | {eta: eta}), eta, sp.oo)
```

</details>
"""

# %% [markdown]
r"""
**3. Imported cases.** Take Table 3 with no transmission at all. How many cases, $I_s + I_a$, are there in the long run?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_3.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Put $B = 0$ in the states of §5.3. Then $Q = \xi/a_2$, and arrivals alone keep 0.82 people infectious. No measure against transmission can do better.

```python
answer = (state[Is] + state[Ia]).subs(B, 0).subs(values)
```

</details>
"""

# %% [markdown]
r"""
**4. Find the flaw.** A student mends the paper's test, and applies it to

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
answer = ...  # a list: a letter in quotes, and a number
exercise_4.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

A and B are necessary conditions, and D uses them as sufficient. The eigenvalues solve $(s + 1)^3 = -27$, so two of them have real part $1/2$. A complex pair can cross the axis with no change of sign in the trace or the determinant. That is what happens at a Hopf point.

```python
example = sp.Matrix([[-1, 0, -27], [1, -1, 0], [0, 1, -1]])
answer = ["D", max(sp.re(value) for value in example.eigenvals())]
```

</details>
"""

# %% [markdown]
r"""
**5. Hard.** Why does the counterexample need three slow stages? Model it as $I' = (\beta S - \gamma)I$, followed by $n$ stages of mean length 1, with $S$ the rest of a fixed population. Let $\gamma \to \infty$ while $y = \beta B$ stays fixed, where $B$ is the incidence at equilibrium. Show that the eigenvalues are the non-zero roots of

$$
s^2 = y\,\bigl((1 + s)^{-n} - 1\bigr),
$$

and that $n = 2$ is stable for every $y > 0$. For $n = 3$, above what number $y$ is the state unstable?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_5.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

A change $e^{st}$ in the incidence leaves $(1 - (1+s)^{-n})/s$ times as many more people in the stages, and so that many fewer susceptible. The equation of $I$ makes the rate of change of the incidence $y$ times the change in $S$, which gives the equation. For $n = 2$ the Hurwitz determinants are positive for every $y$. For $n = 3$ the third turns negative once $y > 8/3$.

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
## Going further

### Theorem 4 with the derived $R_0$

These proofs are model-written, and not peer reviewed. The cells check the algebra, and each step that rests on prose is marked *Argued*. Throughout, $\xi = 0$.

Let $R_\nu$ be $R_d$ with $\nu$ taken off each of $a_1, \dots, a_4$. Let $R_q$ be $R_m$ with both shedding rates raised to the larger of them, $q$. **The disease-free state is globally stable if any one of these holds:**

1. $R_m + cR_d < 1$, where $c = \max(1, \mu/\nu)$;
2. $\nu < \mu$ and $R_m + R_\nu < 1$;
3. $R_q + R_d < 1$.

The first is just $R_0 < 1$ when $\nu \ge \mu$, and the third is when $q_1 = q_2$. The second comes close to it whenever an infection is short beside a lifetime.

**The plan.** We show that the number of people ever infected, $\int_0^\infty B\,dt$, is finite.

*Argued.* That is enough. The equations of $E$, $Q$, $I_s$, $I_a$ and $R$ are a stable linear system driven by $B$, so these states tend to 0. So does $M$, because $N$ has a floor, and then $S \to S_0$. Each condition implies $R_0 < 1$, so the state is also locally stable.

Split the force of infection as $f = d + m$, into its direct part and $m = \lambda_3 M$. Then $m' = \nu\,(h/N - m)$, where $h$ measures the shedding:
"""

# %%
d = lambda1*Is + lambda2*Ia
h = lambda3*(q1*Is + q2*Ia) / nu
tied = sp.solve([a - total for a, total in sums.items()], [eta, k, pi1, pi2])


def rates_are(expected: dict, text: str) -> Evidence:
    """Check derivatives along the model, with a1 to a4 tied to their sums."""
    errors = [along(each, no_arrivals) - rate for each, rate in expected.items()]
    return identity([error.subs(tied) for error in errors], 0, text)


surfaces = rates_are({lambda3*M: nu*(h/N - lambda3*M)}, "The equation of $m$.")
surfaces

# %% [markdown]
r"""
**Step 1: what today's infected have yet to do.** For any weights $v_1$ and $v_2$, they will add this much to $\int (v_1 I_s + v_2 I_a)\,dt$:

$$
\begin{aligned}
C(v_1, v_2) = {}& (v_1 T_s + v_2 T_a)\,E \\
&+ \frac{v_1}{a_3}\Bigl(I_s + \frac{\Phi\psi}{a_2}Q\Bigr) \\
&+ \frac{v_2}{a_4}\Bigl(I_a + \frac{(1 - \Phi)\psi}{a_2}Q\Bigr) .
\end{aligned}
$$

Each new infection adds $v_1 T_s + v_2 T_a$ to it, and it is spent at the rate $v_1 I_s + v_2 I_a$. We need three cases: the infectious days $P$, the direct force $D$, and the shedding $G$.

$$
\begin{aligned}
P &= C(1, 1), \\
D &= C(\lambda_1, \lambda_2), \\
G &= \lambda_3\,C(q_1, q_2)/\nu, \\[1ex]
P' &= (T_s + T_a)B - I_s - I_a, \\
D' &= R_d B/S_0 - d, \\
G' &= R_m B - h .
\end{aligned}
$$
"""

# %%
def to_come(v1: sp.Expr, v2: sp.Expr) -> sp.Expr:
    return ((v1*T_s + v2*T_a)*E + v1/a3*(Is + Phi*psi/a2*Q)
            + v2/a4*(Ia + (1 - Phi)*psi/a2*Q))


P, D, G = to_come(1, 1), to_come(lambda1, lambda2), lambda3*to_come(q1, q2)/nu
step_1 = [rates_are({P: (T_s + T_a)*f*S - Is - Ia, D: Rd*f*S/S0 - d, G: Rm*f*S - h},
                    "Step 1: the derivatives of $P$, $D$ and $G$."),
          positive([P, D, G], "Step 1: all three are positive.", share)]
display(*step_1)

# %% [markdown]
r"""
*Argued.* Since $D$ and $G$ are never negative, integrating from 0 to any time gives, up to constants that depend only on the start,

$$
\begin{aligned}
\textstyle S_0\int d &\le R_d \textstyle\int B + \text{const}, \\
\textstyle\int h &\le R_m \textstyle\int B + \text{const} .
\end{aligned}
$$

It remains to bound $\int B$ by $\int h$ and $\int d$. The difficulty is the $N$ in $h/N$, so we build a lower bound for it.

**Step 2: those who will survive.** Let $p_x$ be the chance that a person in state $x$ dies of their present infection, if natural death is ignored, and let $\delta = p_E$. Take the doomed away from $N$, and call the rest $Y$. Deaths from the disease are then booked at the moment of infection:

$$
Y' = \vartheta - \mu Y - \delta B, \quad S \le Y \le N .
$$
"""

# %%
p_s, p_a = sigma/(sigma + pi1), sigma/(sigma + pi2)
p_Q = psi*(Phi*p_s + (1 - Phi)*p_a) / (k + psi)
p_E = (rho1*p_s + rho2*p_a + eta*p_Q) / (rho1 + rho2 + eta)
survivors = N - p_E*E - p_Q*Q - p_s*Is - p_a*Ia
step_2 = [identity(along(survivors, rates).subs(xi, 0),
                   vartheta - mu*survivors - p_E*f*S, "Step 2: the equation of $Y$."),
          positive([p_E, survivors - S, N - survivors],
                   "Step 2: δ is positive, and $Y$ lies between $S$ and $N$.", share)]
display(*step_2)

# %% [markdown]
r"""
**Step 3: a population that fares worse.** Suppose that $f \le bm + u$, for a constant $b > 0$ and a function $u(t) \ge 0$ that we choose later. Let $Z$ start at the smaller of $Y(0)$ and $S_0$, and be wholly exposed to that larger force:

$$
Z' = \vartheta - \mu Z - \delta\,(bm + u)\,Z .
$$

*Argued.* $Z'$ is positive at $Z = 0$, and not positive at $Z = S_0$. And $B = fS \le (bm + u)Y$, so $Y$ obeys the same equation with $\ge$ for $=$. By comparison, $0 < Z \le S_0$ and $Z \le Y \le N$ for all time.

**Step 4: the bound.** With $z = Z/S_0$, take the function

$$
\begin{aligned}
H = {}& \frac{bmZ}{\nu} + \frac{Y - Z}{\delta} \\
&+ \frac{\vartheta}{\delta\nu}\,(z - 1 - \ln z) \ \ge\ 0 .
\end{aligned}
$$

Its first term turns $h/N$ into $hZ/N \le h$. Its second brings in $-B$. Its third completes a square with $g = \mu(S_0 - Z)/(\delta Z)$, the force that would hold $Z$ still. The result is $H' = bh + cS_0u - B$, less five losses.
"""

# %%
m, Y, Z, b, c, u, delta, h_now, N_now = sp.symbols("m Y Z b c u delta h N")
system = {m: nu*(h_now/N_now - m), Y: vartheta - mu*Y - delta*B,
          Z: vartheta - mu*Z - delta*(b*m + u)*Z}
H = b*m*Z/nu + (Y - Z)/delta + vartheta/(delta*nu)*(Z/S0 - 1 - sp.log(Z/S0))
g = mu*(S0 - Z) / (delta*Z)
losses = [b*h_now*(1 - Z/N_now), mu*(Y - Z)/delta,
          delta*Z*((b*m - g)**2 + b*m*u)/nu,
          u*(c - 1)*Z, u*(c - mu/nu)*(S0 - Z)]
step_4 = identity(along(H, system), b*h_now + c*S0*u - B - sum(losses),
                  "Step 4: $H'$ is $bh + cS_0u - B$, less the five losses.")
step_4

# %% [markdown]
r"""
*Argued.* By step 3 and the choice of $c$, no loss is negative. Integrate, and use $H \ge 0$ and step 1:

$$
\textstyle (1 - bR_m)\int B \le cS_0 \int u + \text{const} .
$$

**Condition 1.** Choose $b = 1$ and $u = d$. By step 1 again, $(1 - R_m - cR_d)\int B$ is bounded. ∎

**Condition 2.** When $\nu < \mu$, surfaces change slowly, since $m' \ge -\nu m$. Then direct infection can only amplify what they do, by at most $b = 1/(1 - R_\nu)$. To see this, let $X$ list $E$, $Q$, $I_s$ and $I_a$. Let $\tau$ list their times $T_E, \dots, T_a$ with $\nu$ taken off each $a_i$. These are positive, because $a_i > \mu > \nu$. Put $w = X - bS_0m\,\tau$, and let $A$ be the first four rows and columns of $F - V$. Then

$$
\begin{aligned}
w' = Aw &- (S_0 - S)f\,e_1 \\
&- \nu bS_0\,\frac{h}{N}\,\tau ,
\end{aligned}
$$

where $e_1 = (1, 0, 0, 0)$. Also $f - bm$ is $\lambda_1 w_3 + \lambda_2 w_4$.
"""

# %%
tau = sp.Matrix([T_E, T_Q, T_s, T_a]).subs({a: a - nu for a in sums}, simultaneous=True)
R_nu = S0*(lambda1*tau[2] + lambda2*tau[3])
boost = 1 / (1 - R_nu)
w = sp.Matrix([E, Q, Is, Ia]) - boost*S0*lambda3*M*tau
w_rate = (F - V)[:4, :4]*w - (S0 - S)*f*sp.eye(4)[:, 0] - nu*boost*S0*h/N*tau
second = identity([*(along(each, no_arrivals) for each in w), f - boost*lambda3*M],
                  [*w_rate, lambda1*w[2] + lambda2*w[3]],
                  "Condition 2: the equation of $w$, and $f - bm$ in terms of it.")
second

# %% [markdown]
r"""
*Argued.* $A$ is Metzler, and it is stable by Theorem 3 without surfaces, because $R_d < R_\nu < 1$. The last term of $w'$ is never positive. The middle one is positive only while $S > S_0$, and then is at most a multiple of $e^{-\mu t}$, since $f$ is bounded and $N' \le \vartheta - \mu N$. By comparison, $w$ lies below a function that decays exponentially. So $u = \max(f - bm, 0)$ has a finite integral. Condition 2 says that $bR_m < 1$, and so $\int B$ is finite. ∎

**Condition 3.** This needs another idea. Extra shedding is caused by deaths, and the shedding $h/N$ is at most a multiple of the death rate per head. So a logarithm of the population can pay for it. Let $U = N - \sigma P$, which lies between $S$ and $N$, and take

$$
L = \frac{\lambda_3 q}{\nu\sigma}\ln\frac{N}{U} + \frac{m}{\nu} + D \ \ge\ 0 .
$$

Write $I = I_s + I_a$. By step 1, $U' = \vartheta - \mu N - \sigma(T_s + T_a)B$, and so

$$
\begin{aligned}
\frac{1}{\sigma}\Bigl(\ln\frac NU\Bigr)' = {}& (T_s + T_a)\frac BU - \frac IN \\
&- (\vartheta - \mu N)\frac{P}{NU} .
\end{aligned}
$$

Its term $-I/N$ pays for the $h/N$ in $m'/\nu$, because $h \le \lambda_3 qI/\nu$. Add $D'$, and use $B = fS$:

$$
\begin{aligned}
L' \le {}& \Bigl(R_q\frac SU + R_d\frac{S}{S_0} - 1\Bigr) f \\
&- \frac{\lambda_3 q}{\nu}\,(\vartheta - \mu N)\,\frac{P}{NU} .
\end{aligned}
$$
"""

# %%
q = sp.Symbol("q")
U, R_q = N - sigma*P, lambda3*q*(T_s + T_a)/nu
L = lambda3*q/(nu*sigma)*(sp.log(N) - sp.log(U)) + lambda3*M/nu + D
bound = (R_q*S/U + Rd*S/S0 - 1)*f - lambda3*q/nu*(vartheta - mu*N)*P/(N*U)
spare = lambda3*((q - q1)*Is + (q - q2)*Ia) / (nu*N)
third = [rates_are({L: bound - spare}, "Condition 3: the bound on $L'$."),
         positive((U - S).subs(sums), "Condition 3: $U$ is at least $S$.", share)]
display(*third)

# %% [markdown]
r"""
*Argued.* Where $N \le S_0$ this gives $L' \le (R_q + R_d - 1)f$. Any excess of $N$ over $S_0$ decays like $e^{-\mu t}$, and adds at most a multiple of that, because $f$ and $P/U$ are bounded. So $\int f$ is finite, and with it $\int B$, since $S$ is bounded. ∎

### What is left

The theorem is open only where $R_0 < 1$ and all three conditions fail. That needs unequal shedding rates, virus that outlives people, and $R_0$ within $R_\nu - R_d$ of 1. With the other rates of Table 3, $R_\nu$ exceeds $R_d$ by under 0.4%, so $R_0$ would have to lie between 0.996 and 1.

We sent an optimiser into that gap. It needs a score that says how near a model comes to a counterexample. The usual linear Lyapunov function is $L_0 = m/\nu + D + G/S_0$, and by step 1 its slope is a gain from the shrunken population less a loss:
"""

# %%
extra, loss = h*(1/N - 1/S0), f*(1 - R0*S/S0)
score = (extra/loss - Rm) / (1 - Rm)
rates_are({lambda3*M/nu + D + G/S0: extra - loss}, "The slope is `extra - loss`.")

# %% [markdown]
r"""
(With $\sigma = 0$, $N$ tends to $S_0$ and the gain vanishes, so $L_0$ alone proves the theorem.)

If infection persists, $L_0$ cannot keep falling at a steady pace. Again and again its slope must come close to zero, or turn positive, and the score then comes close to 1, or passes it. (Measuring from $R_m$ keeps the optimiser from a dull way of nearing 1, which is to switch direct infection off.) A model's score is its highest between 40 and 80 lifetimes, when the first wave has passed.

The optimiser, differential evolution, moves every rate and the start. Nine rates range from $10^{-3}\mu$ to $10^4\mu$, $\nu$ goes down to $10^{-3}\mu$, and the ratios $q_1/q_2$ and $\lambda_1/\lambda_2$ span twelve decades. Each candidate is scaled so that it lies in the gap.
"""

# %% jupyter={"source_hidden": true}
# Turn a point of the optimiser's box into a model inside the gap
people, stages = model.states[:6], [k, sigma, eta, rho1, rho2, psi, pi1, pi2, omega]
decades = (dict.fromkeys(stages, (-3, 4)) | dict.fromkeys([lambda1, q1, Phi], (-6, 6)) | dict.fromkeys(people, (-4, 0))
           | {nu: (-3, 3), M: (-3, 3), "direct": (-2, 3), "depth": (-3, 3), "size": (-4, 0)})
formulas = [each.subs(sums) for each in (Rd, Rm, R_nu, R_q/q)]


def parts_of_R0(numbers: dict) -> tuple[np.ndarray, ...]:
    """R_d, R_m, R_ν and R_q, for arrays of values."""
    direct, media, slowed, per_q = (model.over(each, numbers) for each in formulas)
    return direct, media, slowed, per_q * np.maximum(numbers[q1], numbers[q2])


def in_the_gap(exponents: np.ndarray) -> tuple[dict, dict]:
    """Values and starts, in units with μ = S₀ = 1. A quantity between 0 and 1 is drawn by its odds."""
    drawn = dict(zip(decades, 10**exponents, strict=True))
    part = {name: value / (1 + value) for name, value in drawn.items()}
    numbers = {p: drawn[p] for p in (*stages, lambda1, q1)} | {nu: part[nu], Phi: part[Phi], xi: 0}
    numbers |= dict.fromkeys([mu, vartheta, lambda2, lambda3, q2], 1)
    numbers |= {p: numbers[p] * part["direct"] / parts_of_R0(numbers)[0] for p in (lambda1, lambda2)}
    direct, media, slowed, raised = parts_of_R0(numbers)
    proved = np.max([1 - direct/numbers[nu], 1 - slowed, (1 - direct)*media/raised], axis=0)  # R_m below this is proved
    numbers |= {p: numbers[p] * (proved + part["depth"]*(1 - direct - proved)) / media for p in (q1, q2)}
    total = sum(drawn[x] for x in people)
    return numbers, {x: drawn["size"] * drawn[x] / total for x in people} | {M: drawn[M]}

# %% [markdown]
r"""
The search here is small. In the repository, `python -m tools.search_ega` runs it for 150 generations from each of eight seeds. That tried 111,136 models, and the best score was 0.14.
"""

# %% jupyter={"source_hidden": true}
# Run the optimiser
def is_open(numbers: dict) -> np.ndarray:
    """Whether R₀ < 1 and all three conditions fail."""
    direct, media, slowed, raised = parts_of_R0(numbers)
    least = np.min([media + direct/numbers[nu], media + slowed, raised + direct], axis=0)
    return (numbers[nu] < numbers[mu]) & (direct + media < 1) & (least >= 1)


def search(generations: int, seed: int) -> np.ndarray:
    """The score of every model inside the gap that the optimiser tries."""
    found = []

    def objective(exponents: np.ndarray) -> np.ndarray:
        numbers, starts = in_the_gap(exponents)
        runs = sweep(model, [0, *np.linspace(40, 80, 41)], numbers, starts, rtol=1e-4, progress=False)
        highest = runs[score][:, 1:].max(axis=1)
        found.extend(highest[is_open(numbers)])
        return -highest

    differential_evolution(objective, list(decades.values()), maxiter=generations, popsize=4, tol=0, rng=seed,
                           polish=False, vectorized=True, updating="deferred")
    return np.array(found)


scores = search(generations=9, seed=0)

# %% [markdown]
r"""
It finds no counterexample. That proves nothing, so the verdict stays open.
"""

# %% jupyter={"source_hidden": true}
# Claim: Theorem 4, with the derived R₀
printed_A3 = sp.Matrix([[-a1, 0, lambda1*vartheta/mu, lambda2*vartheta/mu, lambda3*vartheta/mu],
                        [0, -a2, 0, 0, 0],
                        [rho1, Phi*psi, -a3, 0, 0],
                        [rho2, (1 - Phi)*psi, 0, -a4, 0],
                        [0, 0, q1*mu/vartheta, q2*mu/vartheta, -nu]])
widening = [(R_nu.subs(sums)/Rd).subs({other: 0, nu: mu}).subs(values) for other in (lambda1, lambda2)]
claim("theorem-4", "open",
      r"The disease-free equilibrium is globally asymptotically stable if $R_0 < 1$, and unstable if $R_0 > 1$. "
      r"(Here we read it with the derived $R_0$, and without arrivals.)",
      breaks(printed_A3.subs(sums).subs(values).det() > 0,
             "At Table 3 the printed 5×5 Metzler matrix has a positive determinant, and so is not stable."),
      surfaces, *step_1, *step_2, step_4, second, *third,
      argued("Comparison and integration, as marked above, then prove global stability under each of the three "
             "conditions. The unstable half is Theorem 3."),
      holds(values[nu] >= values[mu] and max(widening) < 1.004,
            r"Table 3 has $\nu \ge \mu$. With its rates of progression and any $\nu < \mu$, $R_\nu < 1.004\,R_d$."),
      searched(scores.max() < 1, f"An optimiser tried {len(scores)} models inside the gap. "
                                 "In each, $L_0$ was falling at every late time that we sampled."),
      printed="The matrix of the infected states is Metzler, and so stable",
      right=r"Without arrivals, a derived $R_0 < 1$ makes the disease-free state globally stable if $\nu \ge \mu$, "
            r"or if $q_1 = q_2$. Otherwise that is proved except in a band below $R_0 = 1$, which is open.",
      consequence="Read so, the theorem holds for any virus that does not outlive people on a surface.")

# %% [markdown]
r"""
### Local and global sensitivity

An index in Table 2 is *local*: one parameter moves, by very little. It is also called an elasticity. *Global* measures move all at once, here by ±20%. The partial rank correlation (PRCC) says how steadily an outcome follows a parameter, and in which direction. The total Sobol index is the share of the outcome's variance in which the parameter has a hand.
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

None of these changes a result. First come the matrices behind $R_0$ and Theorem 3.
"""

# %% jupyter={"source_hidden": true}
# Claims: eqs. 61, 62, 66 and 67
printed_F_row = [0, 0, lambda1*vartheta/mu, lambda2*vartheta/mu, lambda3*vartheta/mu]
printed_V = sp.Matrix([[rho1 + rho2 + eta + mu, 0, 0, 0, 0],
                       [-eta, k + psi + mu, 0, 0, 0],
                       [-rho1, -Phi*psi, pi1 + mu + sigma, 0, 0],
                       [-rho2, -(1 - Phi)*psi, 0, pi2 + mu + sigma, 0],
                       [0, 0, q1*mu/vartheta, q2*mu/vartheta, nu]])
printed_J = sp.Matrix([[-mu, 0, k, -lambda1*S0, -lambda2*S0, omega, lambda3*S0],
                       [0, -a1, 0, lambda1*S0, lambda2*S0, 0, lambda3*S0],
                       [0, eta, -a2, 0, 0, 0, 0],
                       [0, rho1, Phi*psi, -a3, 0, 0, 0],
                       [0, rho1, (1 - Phi)*psi, 0, -a4, 0, 0],
                       [0, 0, 0, pi1, pi2, -(omega + mu), 0],
                       [0, 0, 0, q1/S0, q2/S0, 0, -nu]])
printed_trace = -mu - a1 - a2 - a3 - a4 - (omega + mu) - nu
display(claim("eq-61", "confirmed", "The matrix $F$ (eqs. 59–61; our copy shows three rows of zeros, not four).",
              identity(F, sp.Matrix([printed_F_row, *[[0]*5]*4]), "Its one non-zero row is as printed.")))
display(claim(
    "eq-62", "corrected", "The matrix $V$ of transfers is that of eq. 62.",
    mismatch(printed_V, V.subs(sums), "It is not the derived one."),
    identity(printed_V - V.subs(sums), sp.SparseMatrix(5, 5, {(4, 2): 2*q1/S0, (4, 3): 2*q2/S0}),
             "They differ in the signs of two entries, and nowhere else."),
    printed=r"$+q_1\mu/\vartheta$ and $+q_2\mu/\vartheta$",
    right=r"The last row of the matrix of transfers has $-q_1\mu/\vartheta$ and $-q_2\mu/\vartheta$.",
    consequence="None: eq. 63 has the right signs."))
display(claim(
    "eq-66", "corrected", "The Jacobian at the disease-free state is that of eq. 66.",
    mismatch(printed_J, J, "It is not the derived one."),
    identity(printed_J - J, sp.SparseMatrix(7, 7, {(0, 6): 2*lambda3*S0, (4, 1): rho1 - rho2}),
             "They differ in one sign and one subscript, and nowhere else."),
    printed=r"$+\lambda_3\vartheta/\mu$ in row 1, and $\rho_1$ in row 5",
    right=r"The Jacobian has $-\lambda_3\vartheta/\mu$ in row 1, and $\rho_2$ in row 5.", consequence="None."))
claim("eq-67", "confirmed", "The trace of the Jacobian.", identity(J.trace(), printed_trace, "It is as printed."))

# %% [markdown]
r"""
For Theorem 4 the paper cuts that Jacobian into blocks: $A_1$ and $A_2$ are the rows of $S$ and $R$, and $A_3$ is $F - V$.
"""

# %% jupyter={"source_hidden": true}
# Claims: eqs. 73 to 75
sick, well = [1, 2, 3, 4, 6], [0, 5]
printed_A1 = sp.Matrix([[-mu, omega], [0, -(omega + mu)]])
printed_A2 = sp.Matrix([[0, k, -lambda1*S0, -lambda2*S0, -lambda3*S0], [0, 0, pi1, pi2, 0]])
display(claim("eq-73", "confirmed", r"The blocks $A_1$ and $A_2$ of the linearised model (eqs. 73 and 74; "
                                    r"we read $\mu_1$ as $\mu$, and restore $Q$ to the vector in eq. 72).",
              identity([J.extract(well, well), J.extract(well, sick)], [printed_A1, printed_A2],
                       "They are as printed.")))
claim("eq-75", "corrected", "The block $A_3$ of the linearised model, for the infected states, is that of eq. 75.",
      mismatch(printed_A3, J.extract(sick, sick), "It is not the derived one."),
      identity(J.extract(sick, sick) - printed_A3, sp.SparseMatrix(5, 5, {(1, 0): eta}), "It lacks one entry."),
      printed="0 in row 2, column 1", right=r"Row 2, column 1 of the infected block is $\eta$, the rate of quarantine.",
      consequence="None: it is Metzler either way.")

# %% [markdown]
r"""
Last come a sum and two slips of wording.
"""

# %% jupyter={"source_hidden": true}
# Claims: eq. 78, Table 1 and §3.1
printed_78 = vartheta + xi - mu*(S + E + Is + Ia + R) - sigma*(Is + Ia) + q1*Is/N + q2*Ia/N - nu*M
printed_rates_from_E = [rho2, rho1]  # to Is and to Ia, by Table 1
display(claim(
    "eq-78", "corrected", "The seven equilibrium equations add up to eq. 78.",
    mismatch(printed_78, sum(rates.values()), "It is not their sum."),
    identity(printed_78 - sum(rates.values()), mu*Q, r"It lacks the term $-\mu Q$."),
    printed=r"$\mu(S + E + I_s + I_a + R)$",
    right="In the sum of the equations, natural deaths include those in quarantine, $Q$.",
    consequence="None: eq. 79 is right."))
display(claim(
    "table-1", "corrected", "The parameters have the meanings of Table 1.",
    mismatch(printed_rates_from_E, [rates[Is].diff(E), rates[Ia].diff(E)], "Two are not those of eqs. 1d and 1e."),
    identity(printed_rates_from_E, [rates[Ia].diff(E), rates[Is].diff(E)], "They are swapped, as §2.1 also shows."),
    printed=r"$\rho_1$ leads to $I_a$, and $\rho_2$ to $I_s$",
    right=r"The rate $\rho_1$ leads from $E$ to $I_s$, and $\rho_2$ to $I_a$.",
    consequence=r"We follow the equations, as we do for $\sigma$, which the table gives to the symptomatic only."))
limits = [N.subs(endemic), printed_bounds[0].subs(values), endemic[M], printed_bounds[1].subs(values)]
claim("section-3.1", "corrected", "$N$ and $M$ tend to their upper bounds (the remarks after eqs. 13 and 25).",
      breaks(limits[0] < limits[1] and limits[2] < limits[3], "At the endemic state they rest below them."),
      rounds_to(limits, "48, 9019, 91, 412.5", "There $N$ is {} with the bound {}, and $M$ is {} with the bound {}."),
      printed=r"$N \to (\vartheta + \xi)/\mu$ and $M \to (q_1 + q_2)/\nu$",
      right=r"$(\vartheta + \xi)/\mu$ and $(q_1 + q_2)/\nu$ are bounds on $N$ and $M$ in the long run, "
            "not their limits.",
      consequence="None.")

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
