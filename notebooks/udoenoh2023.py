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
# Udoenoh et al. 2023: the missing term of a Lyapunov function

N. R. Udoenoh, E. E. Joshua and U. M. Udo (2023). *Global stability analysis of transmission dynamics in a compartmental model of coronavirus disease with environmental reservoirs.* [World Journal of Applied Science and Technology](http://wojast.org) 15(1), 55–60.
[Search for it by title](https://scholar.google.com/scholar?q=%22Global+stability+analysis+of+transmission+dynamics+in+a+compartmental+model+of+coronavirus+disease+with+environmental+reservoirs%22).

Lyapunov functions seem to fall from the sky.
Here you will see where their weights come from, and what goes wrong when one is guessed.

**What we found**

- $R_0$ and its split into three routes are right.
- Two of the five coordinates of the endemic state are misprinted.
- Both global stability results are true, and neither printed proof works. Each function leaves out the virus on surfaces, and gives the infectious the wrong weight.
- With the right weights both proofs are short, and Theorem 1 needs only $R_0 > 1$.
- Disinfection lowers $R_0$, as the paper says, but only as far as the routes between people allow.

**Learning goals.** After this notebook you can split $R_0$ by route, find the weights of a Lyapunov function from its Ψ table, and carry LaSalle's principle through to the end.

The methods and the verdicts are those of [Start here](guides/start_here.ipynb), which has a [glossary](guides/start_here.ipynb#Glossary).
Each line of working is checked against the line before.
The paper has no numbers, units or figures, so all of those are ours, and are fitted to nothing: change them freely in `data/udoenoh2023.toml`.
We read a rough text copy, in which eqs. 4 and 16 survive only in pieces, so a slip of one letter could be the copy's.
"""

# %% jupyter={"source_hidden": true}
# Imports, and the model from its file
import numpy as np
import sympy as sp

from epi_companion import Exercise, Panel, start_lesson
from epi_helpers import Model, load_model, plots, simulate, sweep
from epi_helpers.display import number, show, show_rates, symbols_table, table, tex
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
from epi_helpers.working import psi_table, steps, written

claim = start_lesson("udoenoh2023")
model = load_model("udoenoh2023")

# %% [markdown]
r"""
## The model (eq. 1, Table 1)

Take the SEIR model of Start here, and make three changes.
The exposed $E$ already infect others.
Both they and the infectious $I$ contaminate *fomites* $F$, the door knobs and rails from which the virus can be picked up.
And the disease kills, at the rate $\delta$.
The letters are the paper's: $\beta_e$ is now the rate of becoming infectious, and $\sigma$ that of recovery.

We name the rates at which people leave $E$ and $I$, and the population without disease:

$$
\begin{aligned}
k_1 &= \mu + \delta + \beta_e, \\
k_2 &= \mu + \delta + \sigma, \\
S_0 &= \Lambda/\mu .
\end{aligned}
$$

Then the model is:
"""

# %%
S, E, I, F, R = model.states
(Lambda, mu, alpha, beta, gamma, beta_e,
 sigma, delta, varphi_e, varphi_i, eta) = model.parameters

k1, k2, S0 = sp.symbols("k1 k2 S_0")
sums = {k1: mu + delta + beta_e, k2: mu + delta + sigma, S0: Lambda/mu}
rates = {X: rate.subs({sums[k1]: k1, sums[k2]: k2})
         for X, rate in model.equations.items()}
show_rates(rates)

# %%
def value(formula: sp.Expr, case: Model = model) -> sp.Expr:
    """The formula at the case's parameters, and at its start."""
    return sp.S(formula).subs(sums).subs({**case.values, **case.start()})


clean = model.scenario("clean")  # ten times the decontamination
symbols_table(model)

# %% jupyter={"source_hidden": true}
# The flows, and the claim on eq. 1
plots.publish(
    flow_diagram(model),
    "**The flows**, with their rates per head. Dashed arrows are shedding. "
    "The thick arrow is all infection: by contact with $E$ and $I$, and from fomites (dotted).",
    "Flow diagram. S becomes E, then I, then R. E and I shed virus into F, which infects S.")
described = [(None, S, Lambda), (S, E, alpha*I*S), (S, E, beta*E*S), (S, E, gamma*F*S),
             (E, I, beta_e*E), (I, R, sigma*I),
             *[(X, None, mu*X) for X in (S, E, I, R)], (E, None, delta*E), (I, None, delta*I),
             (None, F, varphi_e*E), (None, F, varphi_i*I), (F, None, eta*F)]
claim("eq-1", "confirmed", "System 1 describes an outbreak with the rates of Table 1.",
      identity(net_change(described, model.states), model.rhs,
               "The flows that Table 1 names add up to it, with deaths from the disease in both $E$ and $I$."))

# %% [markdown]
r"""
**Try it.** Nobody is ill on day 0, but there are 100 doses on the door knobs.
With decontamination at $\eta = 0.2$ they start an epidemic.
Predict: does anyone fall ill with ten times the cleaning?
Then set $\eta$ to 2.
"""

# %% tags=["try-it"] explore={"preset": "Dirty surfaces, no cases", "days": 100}
trial = simulate(model, np.linspace(0, 150, 601), parameters={"eta": 0.2},
                 initial={"S": 1000, "E": 0, "I": 0, "F": 100})
sketch(trial, [I])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Yes.
The doses infect about five people before they are wiped away, so $I$ peaks at 2.7 in place of 116, and then fades.
Virus on surfaces is future cases, however clean the town.
Both of the paper's Lyapunov functions are blind to it.

</details>
"""

# %% [markdown]
r"""
## Explore

Raise the decontamination rate $\eta$ until the epidemic ends, and note where that happens.
Then double the contact rate $\alpha$ and try again.
Is there always enough disinfectant?
"""

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## Positivity and bounds (the region Γ)

The paper calls this step trivial, and it is short.
Each state loses only in proportion to itself, so none can turn negative.
Add up the people, $N = S + E + I + R$.
Fomites are not people, and stay out of the sum.
"""

# %% jupyter={"source_hidden": true}
# Working: the two caps
N, x = S + E + I + R, sp.Symbol("x")
people_capped = steps(
    "N'", along(N, rates),
    ("Whatever passes from one state to another cancels:", "Lambda - mu*(S + E + I + R) - delta*(E + I)"),
    ("Leave out the deaths from the disease:", "<= mu*(S_0 - N)"),
    defined=sums | {"N": N}, text=r"$N'$ is at most $\Lambda - \mu N$.")
display(people_capped)
virus_capped = steps(
    "F'", rates[F],
    ("So $N$ falls whenever it is above $S_0$, and once below it stays below. "
     "There $E$ and $I$ are each less than $S_0$, and",
     "<= (varphi_e + varphi_i)*S_0 - eta*F"),
    given=[S0 >= N], text=r"With fewer than $\Lambda/\mu$ people in all, $F$ falls whenever it is above its cap.")
virus_capped

# %% [markdown]
r"""
That caps $F$ at $(\varphi_e + \varphi_i)S_0/\eta$.
The paper calls the region under both caps $\Gamma$.
"""

# %% jupyter={"source_hidden": true}
# Claim: the region
printed_N, printed_F = Lambda/mu, Lambda*(varphi_e + varphi_i) / (eta*mu)  # the two caps
claim("invariant-region", "confirmed",
      r"Solutions stay non-negative, and are ultimately bounded by $N \le \Lambda/\mu$ and "
      r"$F \le \frac{\Lambda(\varphi_e + \varphi_i)}{\eta\mu}$. The model is well posed on that region, $\Gamma$.",
      inward(model.equations, "No rate is negative when its own state is zero."), people_capped, virus_capped,
      identity([printed_N, rates[F].subs({E: printed_N, I: printed_N, F: printed_F})], [sums[S0], 0],
               "Both caps are as printed."),
      argued("The paper gives no proof. We supply the routine steps: no state can be the first to cross zero, "
             "and the comparison principle gives both bounds, in the limit."))

# %% [markdown]
r"""
**Try it.** The cap on people is 1000, and from a start at $S = 980$ the population settles at 946.
Predict where it settles from $S = 5000$, far outside $\Gamma$.
Then try it.
"""

# %% tags=["try-it"]
trial = simulate(model, [0, 50, 100, 200, 1000], initial={"S": 980})
table(["Day", "$N$"], zip(trial.times, trial[S + E + I + R], strict=True), digits=4)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

At 946 again, back inside $\Gamma$.
That level is below the cap because of the term that we left out: the disease kills about one person a day.

</details>
"""

# %% [markdown]
r"""
## The disease-free state and R₀ (eqs. 2–7)

Without infection $S' = \Lambda - \mu S$, and the population settles at $S_0$.
Three states carry the infection: $E$, $I$ and $F$.
New infections enter only $E$, at the rate $(\beta E + \alpha I + \gamma F)S$, and every other term is a transfer.
As in the paper, the Jacobians of the two parts are $\mathcal F$ and $\mathcal V$, in script, since $F$ is taken.
"""

# %%
disease_free = {S: S0, E: 0, I: 0, F: 0, R: 0}
infected = sp.Matrix([E, I, F])
new_infections = sp.Matrix([(alpha*I + beta*E + gamma*F)*S, 0, 0])
transfers = new_infections - infected.subs(rates, simultaneous=True)
Fcal = new_infections.jacobian(infected).subs(disease_free)
Vcal = transfers.jacobian(infected)
K = Fcal * Vcal.inv()
show(Fcal=Fcal, Vcal=Vcal)

# %% [markdown]
r"""
$\mathcal V$ is triangular, so each column of its inverse can be solved from the top down.
The first follows one new infection through its life.
It spends $1/k_1$ days in $E$, and a share $\beta_e/k_1$ goes on to spend $1/k_2$ days in $I$.
Both stages shed doses, and each dose lasts $1/\eta$ days.
"""

# %% jupyter={"source_hidden": true}
# Working: the inverse, and the next-generation matrix
display(steps(
    r"\mathcal V^{-1}", Vcal.inv(),
    ("The other two columns start from $I$ and from $F$:",
     "[[1/k1, 0, 0], [beta_e/(k1*k2), 1/k2, 0],"
     " [varphi_e/(k1*eta) + beta_e*varphi_i/(k1*k2*eta), varphi_i/(k2*eta), 1/eta]]")))
steps(r"K = \mathcal{FV}^{-1}", K,
      (r"The one row of $\mathcal F$ turns each column into the infections that it causes:",
       "S_0*[[beta/k1 + alpha*beta_e/(k1*k2) + gamma*varphi_e/(k1*eta) + gamma*beta_e*varphi_i/(k1*k2*eta),"
       " alpha/k2 + gamma*varphi_i/(k2*eta), gamma/eta], [0, 0, 0], [0, 0, 0]]"))

# %% [markdown]
r"""
$K$ is triangular, so its eigenvalues are 0, 0 and its first entry, which is $R_0$.
That has one term for each *path* by which one exposed person makes another.
The paper joins the last two, and speaks of three *routes*: through the exposed, the infectious and fomites.
"""

# %%
R0 = K[0, 0]
R1, R2, R3, R4 = sp.symbols("R_1:5")
terms = {R1: beta*S0/k1, R2: alpha*beta_e*S0/(k1*k2),
         R3: gamma*varphi_e*S0/(k1*eta), R4: gamma*beta_e*varphi_i*S0/(k1*k2*eta)}
routes = {E: terms[R1], I: terms[R2], F: terms[R3] + terms[R4]}
paths = ["E", "E → I", "E → F", "E → I → F"]
table(["Path", "Name", "Cases per case", "Value"],
      zip(paths, terms, terms.values(), map(value, terms.values()), strict=True), 3)

# %% jupyter={"source_hidden": true}
# Claims: eqs. 2, 3, 5 and 6
lam = sp.Symbol("lambda")
printed_matrices = [sp.Matrix([[beta*S, alpha*S, gamma*S], [0, 0, 0], [0, 0, 0]]),
                    sp.Matrix([[k1, 0, 0], [-beta_e, k2, 0], [-varphi_e, -varphi_i, eta]])]
printed_inverse = sp.Matrix([[eta*k2, 0, 0], [eta*beta_e, eta*k1, 0],
                             [varphi_e*k2 + beta_e*varphi_i, varphi_i*k1, k1*k2]]) / (eta*k1*k2)
printed_6 = Lambda*((beta*eta + gamma*varphi_e)*k2 + (alpha*eta + gamma*varphi_i)*beta_e) / (mu*eta*k1*k2)
inflow_as = {Lambda: mu*S0}
display(claim("eq-3", "confirmed",
              r"The disease-free state is $(\Lambda/\mu, 0, 0, 0, 0)$, and $\mathcal F$, $\mathcal V$ and "
              r"$\mathcal V^{-1}$ are as in eq. 3.",
              identity(model.rhs.subs(disease_free).subs(sums), 0, "Every rate vanishes there."),
              identity([new_infections.jacobian(infected), Vcal, Vcal.inv()], [*printed_matrices, printed_inverse],
                       "The matrices are as printed.")))
claim("eq-6", "confirmed", "$R_0$ is as in eq. 6, by the characteristic equation (eq. 5).",
      identity(K.charpoly(lam).as_expr(), lam**2*(lam - printed_6.subs(inflow_as)),
               "The eigenvalues of $K$ are 0, 0 and the printed $R_0$."),
      rounds_to([value(R0), value(R0, clean)], "2.1304, 0.8913", r"It is {} at our values, and {} with $\eta = 2$."))

# %% jupyter={"source_hidden": true}
# Claim: eq. 7
printed_7 = [beta*Lambda/(mu*k1), alpha*beta_e*Lambda/(mu*k2*k1),
             gamma*Lambda*(varphi_e*k2 + beta_e*varphi_i)/(mu*eta*k2*k1)]
claim("eq-7", "confirmed", "$R_0$ is the sum of the routes through the exposed, the infectious and fomites.",
      identity([*routes.values(), sum(routes.values())], [*(each.subs(inflow_as) for each in printed_7), R0],
               "Each term is as printed."))

# %% jupyter={"source_hidden": true}
# Check the explorer against it
_ = identity(panel.r0, R0.subs(sums), "The explorer shows this $R_0$.")

# %% [markdown]
r"""
At our values the two routes between people add up to less than 1.
It is the fomites that keep this disease going.

**Try it.** Suppose that the infectious are kept away from shared surfaces, while the exposed still shed.
Predict from the table whether that brings $R_0$ below 1.
Then change $\varphi_i$ from 0.4 to 0.
"""

# %% tags=["try-it"]
my_case = model.with_values({"varphi_i": 0.4})
table(["Through $F$", "$R_0$"], [[value(routes[F], my_case), value(R0, my_case)]])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Just: $R_0$ falls from 2.13 to 0.971.
Only the last path is cut, but it is the largest.

</details>
"""

# %% [markdown]
r"""
## The endemic state (eq. 8)

Set the rates to zero, and take the linear equations first.
They make $I$, $F$ and $R$ multiples of $E$.
"""

# %%
chain = sp.solve([rates[I], rates[F], rates[R]], [I, F, R])
show({X: sp.factor(level) for X, level in chain.items()})

# %% jupyter={"source_hidden": true}
# Working: the two equations that are left
display(steps("E'", rates[E].subs(chain),
              ("Put those into the rate of $E$:",
               "(beta + alpha*beta_e/k2 + gamma*varphi_e/eta + gamma*beta_e*varphi_i/(k2*eta))*S*E - k1*E"),
              ("The bracket is $k_1R_0/S_0$:", "k1*(R_0*S/S_0 - 1)*E"),
              defined={"R_0": R0}))
steps("S' + E'", (rates[S] + rates[E]).subs(S, S0/sp.Symbol("R_0")),
      ("So $S^* = S_0/R_0$: at rest each case just replaces itself. "
       "Now add the first two equations, and the infections cancel:", "Lambda - mu*S_0/R_0 - k1*E"),
      (r"Since $\mu S_0 = \Lambda$,", "Lambda*(1 - 1/R_0) - k1*E"),
      defined={S0: sums[S0]})

# %% [markdown]
r"""
So $E^* = \frac{\Lambda}{k_1}\left(1 - \frac{1}{R_0}\right)$, and the other three follow from it.
All are positive exactly when $R_0 > 1$.
Eq. 8 agrees, but for misprints in $F^*$ and $R^*$.
"""

# %%
r0 = sp.Symbol("R_0")  # R0 as a symbol, to keep the formulas short
endemic = {S: S0/r0, E: Lambda/k1 * (1 - 1/r0)}
endemic |= {X: chain[X].subs(E, endemic[E]) for X in (I, F, R)}
at_rest = {X: level.subs(r0, R0).subs(sums) for X, level in endemic.items()}
table(["State", *at_rest], [["At our values", *map(value, at_rest.values())]], 4)

# %% jupyter={"source_hidden": true}
# Claim: the sentences after eq. 8
printed_8 = [Lambda/(mu*r0), Lambda/k1*(1 - 1/r0), Lambda*beta_e/(k1*k2)*(1 - 1/r0),
             (varphi_e/k2 + varphi_i*beta_e/(k1*k2))/eta*(1 - 1/r0), sigma*beta_e/(mu*k2)*(1 - 1/r0)]
derived_8 = [level.subs(S0, sums[S0]) for level in endemic.values()]
claim(
    "eq-8-threshold", "confirmed",
    "The endemic state is epidemiologically relevant if $R_0 > 1$, "
    "and collapses to the disease-free state at $R_0 = 1$.",
    positive(derived_8, "All five coordinates are positive.", [r0 > 1]),
    identity(sp.Matrix([*derived_8, *printed_8]).subs(r0, 1), [Lambda/mu, 0, 0, 0, 0] * 2,
             "At $R_0 = 1$ both the derived state and the printed one are the disease-free state."))

# %% [markdown]
r"""
**Try it.** A long simulation is a cheap referee for any formula of an equilibrium.
At $\Lambda = 20$ the simulation and our formula both give $F^* = 146.1$.
Predict: does twice the inflow give less or more than twice the virus?
Then set $\Lambda$ to 40.
"""

# %% tags=["try-it"]
my_case = model.with_values({"Lambda": 20})
table(["$F$ on day 2000", "Our formula"],
      [[simulate(my_case, [0, 2000])[F][-1], value(at_rest[F], my_case)]], digits=4)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Both give 421.5, nearly three times as much.
$R_0$ doubles with $\Lambda$, so both factors of $\Lambda(1 - 1/R_0)$ grow.
The printed formula lacks the first of them, and stays below 12.

</details>
"""

# %% [markdown]
r"""
## Local stability

The paper goes straight to global stability.
The Jacobian is worth a look first, since it tells how fast a small outbreak grows.
Write $\Theta = \beta E + \alpha I + \gamma F$ for the force of infection, and order the states $S, E, I, F, R$.
"""

# %%
Theta = sp.Symbol("Theta")
J = sp.Matrix(list(rates.values())).jacobian(model.states)
J = J.subs(alpha*I + beta*E + gamma*F, Theta)
show(J=J)

# %% [markdown]
r"""
The last column holds only $-\mu$, so that is an eigenvalue at any state.
At the endemic state $\Theta = \mu(R_0 - 1)$, and a quartic is left.
We will not need it, since a Lyapunov function will prove more.

At the disease-free state $S = S_0$ and $\Theta = 0$, so the first column too holds only $-\mu$.
Strike out both rows and columns, and the block that is left is $\mathcal F - \mathcal V$.
"""

# %%
block = J.subs({S: S0, Theta: 0})[1:4, 1:4]
_, a1, a2, a3 = cubic = block.charpoly().all_coeffs()
show({written("Fcal - Vcal"): block})

# %% jupyter={"source_hidden": true}
# Working: the cubic
steps(
    r"p(\lambda)", (lam*sp.eye(3) - Fcal + Vcal).det(),
    (r"Its polynomial is $p = \det(\lambda - \mathcal F + \mathcal V)$. Expand along the first row:",
     "(lambda + k1 - beta*S_0)*(lambda + k2)*(lambda + eta) - alpha*S_0*beta_e*(lambda + eta)"
     " - gamma*S_0*(varphi_e*(lambda + k2) + beta_e*varphi_i)"),
    ("Each product of rates is one of the four paths:",
     "(lambda + k1*(1 - R_1))*(lambda + k2)*(lambda + eta) - k1*k2*R_2*(lambda + eta) - k1*eta*R_3*(lambda + k2)"
     " - k1*k2*eta*R_4"),
    defined=terms)

# %% [markdown]
r"""
Collect the powers of $\lambda$, as $\lambda^3 + a_1\lambda^2 + a_2\lambda + a_3$.
"""

# %% jupyter={"source_hidden": true}
# Its coefficients
in_paths = {"a_1": written("k1*(1 - R_1) + k2 + eta"),
            "a_2": written("k1*k2*(1 - R_1 - R_2) + k1*eta*(1 - R_1 - R_3) + k2*eta"),
            "a_3": written("k1*k2*eta*(1 - R_1 - R_2 - R_3 - R_4)")}
display(show(**in_paths))
_ = identity([each.value.subs(terms) for each in in_paths.values()], [a1, a2, a3], "These are the coefficients.")

# %% [markdown]
r"""
So $a_3 = k_1k_2\eta(1 - R_0)$.
If $R_0 > 1$ it is negative, and the cubic has a positive root.
If $R_0 < 1$ every bracket is positive, so the coefficients are, and one Hurwitz condition is left.
"""

# %% jupyter={"source_hidden": true}
# Working: the Hurwitz condition, and its certificate
display(steps(
    "a_1a_2 - a_3", "a_1*a_2 - a_3",
    (r"Split $k_1(1 - R_1)$ off $a_1$, and $k_2\eta$ off the $a_2$ that it multiplies:",
     "(k2 + eta)*a_2 + k1*(1 - R_1)*(a_2 - k2*eta) + k1*k2*eta*(1 - R_1) - a_3"),
    ("Their product absorbs $a_3$:",
     "(k2 + eta)*a_2 + k1**2*(1 - R_1)*(k2*(1 - R_1 - R_2) + eta*(1 - R_1 - R_3)) + k1*k2*eta*(R_2 + R_3 + R_4)"),
    ("Each term is positive:", "> 0"),
    defined=in_paths, given={R1: 1 - R2 - R3 - R4 - x}))
_ = identity(block, Fcal - Vcal, "The block is that of the next-generation method.")
positive([each.subs(S0, sp.cancel(S0/R0) / (1 + x)) for each in hurwitz(cubic)],
         "A sign certificate agrees: for $R_0 < 1$ every Hurwitz determinant is positive.")

# %% [markdown]
r"""
**Try it.** At $\eta = 0.2$, where $R_0 = 2.13$, a small outbreak doubles in 9.8 days.
Predict the doubling time at $\eta = 1.1$, where $R_0 = 1.004$: weeks, months or years?
Then try it.
"""

# %% tags=["try-it"] explore={"eta": 1.1}
my_case = model.with_values({"eta": 0.2})
my_growth = np.roots([float(value(each, my_case)) for each in cubic]).real.max()
table(["$R_0$", "Growth per day", "Days to double"],
      [[value(R0, my_case), my_growth, np.log(2)/my_growth]], digits=4)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Years: 1,724 days.
The small root is close to $-a_3/a_2$, and so is nearly proportional to $R_0 - 1$.
Near the threshold a short simulation cannot tell growth from decay.

</details>
"""

# %% [markdown]
r"""
## Global stability without disease (Proposition 1)

### Leave the weights unknown

Write $\Psi(y) = y - 1 - \ln y$, so that $S_0\Psi(S/S_0)$ is the Volterra term of $S$.
The infected states are zero at rest, so each is its own Volterra term.
Give $E$ the same weight as $S$, so that the infections which leave one and enter the other cancel.
Leave the other two weights open.
"""

# %%
wI, wF = sp.symbols("w_I w_F")
unknown = volterra_term(S, S0) + E + wI*I + wF*F
derivative = sp.expand(along(unknown, rates).subs(Lambda, mu*S0))

# %% jupyter={"source_hidden": true}
# Working: the derivative, with any weights
display(show(L_0=written("S_0*Psi(S/S_0) + E + w_I*I + w_F*F")))
steps(
    "L_0'", derivative,
    (r"By the chain rule, since $\Psi'(y) = 1 - 1/y$,", "(1 - S_0/S)*S' + E' + w_I*I' + w_F*F'"),
    (r"Put in the rates, with $\Lambda = \mu S_0$:",
     "(1 - S_0/S)*(mu*(S_0 - S) - Theta*S) + (Theta*S - k1*E) + w_I*(beta_e*E - k2*I)"
     " + w_F*(varphi_e*E + varphi_i*I - eta*F)"),
    (r"The terms $\Theta S$ cancel, and $\Theta S_0$ is left. Write it out, and collect each state's terms:",
     "-mu*(S - S_0)**2/S + (beta*S_0 + beta_e*w_I + varphi_e*w_F - k1)*E + (alpha*S_0 + varphi_i*w_F - k2*w_I)*I"
     " + (gamma*S_0 - eta*w_F)*F"),
    rates=rates, defined=inflow_as | {Theta: alpha*I + beta*E + gamma*F})

# %% [markdown]
r"""
For $L_0$ to fall everywhere, none of the three brackets may be positive.

### What the printed function misses

The paper's $V$ (eq. 9) is $L_0/k_1$ with the weights $w_I = k_1/\beta_e$ and $w_F = 0$.
"""

# %% jupyter={"source_hidden": true}
# Working: the derivative of the printed function
printed_V = (volterra_term(S, S0) + E)/k1 + I/beta_e
V_slope = along(printed_V, rates).subs(inflow_as)
V_rises = steps(
    "k_1V'", k1*V_slope,
    ("Put them in, which gives eq. 10:",
     "-mu*(S - S_0)**2/S + beta*S_0*E + (alpha*S_0 - k1*k2/beta_e)*I + gamma*S_0*F"),
    text="In the derivative of the printed $V$, the terms in $E$ and $F$ are positive at all values.")
V_rises

# %% [markdown]
r"""
Two terms are positive however small $R_0$ is, and for different reasons.

- Virus on fomites makes new cases, and $V$ gets nothing back as that virus decays. The paper leaves $F$ out on the ground that $F \to 0$ once $E$ and $I$ do. That is a fair way to drop $R$, on which nothing depends. But $F$ feeds back into $E$.
- The weight on $I$ is so large that it cancels *all* of the outflow from $E$. Nothing is left to pay for the infections that the exposed cause. This fault would remain with no fomites at all.

Eq. 11 folds both terms into a multiple of $I$, with $E/I$ and $F/I$ in its coefficient, and takes that to be negative.
But those ratios can be as large as we like.

### Solve for the weights

Each weight adds to the brackets before its own, so take the least that will do.
Work from the last bracket back, and make those of $F$ and $I$ zero.
"""

# %%
weights = sp.solve([derivative.coeff(I), derivative.coeff(F)], [wI, wF])
L0 = unknown.subs(weights)

# %% jupyter={"source_hidden": true}
# Working: the weights, and the bracket that is left
least = {"w_F": written("gamma*S_0/eta"), "w_I": written("(alpha*S_0 + varphi_i*w_F)/k2")}
display(show(**least))
L0_falls = steps(
    "L_0'", along(L0, rates).subs(inflow_as),
    ("Only the bracket of $E$ is left:", "-mu*(S - S_0)**2/S + (beta*S_0 + beta_e*w_I + varphi_e*w_F - k1)*E"),
    ("Its first three terms are $k_1$ times $R_1$, $R_2 + R_4$ and $R_3$:", "-mu*(S - S_0)**2/S - k1*(1 - R_0)*E"),
    defined={name: each.value for name, each in least.items()} | {r0: R0},
    text="The derivative of the mended function $L_0$ is $k_1(R_0 - 1)E$ less a square.")
L0_falls

# %% [markdown]
r"""
These weights have a meaning, and we have met them in the first row of $K$.
A dose lasts $1/\eta$ days and infects $\gamma S_0$ people a day, so $w_F$ is the number of cases that it will cause.
Likewise $w_I$ counts the cases that one infectious person will cause, directly and by shedding.
**Weigh each later state by the infections still to come from it.**

**LaSalle's step.**
For $R_0 < 1$ the derivative is zero only where $S = S_0$ and $E = 0$.
Can a solution stay there?
Only if $E' = (\alpha I + \gamma F)S_0$ is zero too, so $I = F = 0$.
Solutions are bounded, so all of them approach that set, and $R$ then decays by its own equation.
The disease-free state is also locally stable, and so it is globally stable. ∎
"""

# %%
after = model.scenario("clean_after_outbreak")  # nobody is ill, and F = 100
run = simulate(after, np.linspace(0, 30, 301))

# %% jupyter={"source_hidden": true}
# Draw both functions along that solution, and claim: Proposition 1
as_given, mended = run[printed_V.subs(sums)], run[L0.subs(sums)]
figure, (left, right) = plots.panels(2)
plots.lines(left, run.times, {"V": as_given}, ylabel="$V$ (eq. 9)", title="printed")
plots.lines(right, run.times, {"L": mended}, ylabel="$L_0$", title="mended")
plots.publish(figure, r"**Nobody is ill, but the surfaces are dirty** ($\eta = 2$, $R_0 = 0.89$). "
                      "The printed function starts at zero, blind to the danger, and rises. "
                      "The mended one counts the virus from the start, and falls.",
              "First: V jumps from zero to a peak in the first days. Second: L falls throughout.")
no_fomites = model.with_values({gamma: 0}, {S: 990, E: 10, I: 0, F: 0, R: 0})
claim(
    "proposition-1", "repaired", "If $R_0 < 1$, the disease-free state is globally asymptotically stable.", V_rises,
    breaks(value(R0, after) < 1 and value(V_slope, after) > 0,
           r"With $\eta = 2$, so that $R_0 < 1$, the printed $V$ rises at $S = S_0$, $E = I = 0$, $F = 100$."),
    breaks(value(R0, no_fomites) < 1 and value(V_slope, no_fomites) > 0 and value(rates[F], no_fomites) > 0,
           r"With $\gamma = 0$, so that $R_0 < 1$, it rises at $S = 990$, $E = 10$, $I = F = 0$. "
           "$F$ rises there too, so adding a positive multiple of it would not help."),
    L0_falls, identity([weights[wI], weights[wF]], K[0, 1:], "Its weights are entries of the first row of $K$."),
    holds(as_given.max() > 10 and as_given[0] < 1e-9 and (np.diff(mended) < 0).all(),
          "From dirty surfaces, $V$ rises from 0 to over 10, and $L_0$ only falls."),
    argued("LaSalle's principle finishes the proof."),
    printed="The Lyapunov function of eq. 9 falls whenever $R_0 < 1$",
    right="The disease-free state is globally stable if $R_0 < 1$. The function that proves it includes $F$, "
          "and weighs $I$ and $F$ by the infections that each will cause.",
    consequence="The proposition stands. The printed function can rise: "
                "it omits $F$, and its weight on $I$ is too large.")

# %% [markdown]
r"""
**Try it.** With $\eta = 2$, $S = S_0$, nobody ill and $F = 100$, the derivative of $L_0$ is zero.
Predict from the brackets what it is if $w_F$ is a tenth too small.
Then change its factor from 1 to 0.9.
"""

# %% tags=["try-it"]
my_weights = {**weights, wF: 1 * weights[wF]}
table(["$L_0'$"], [[value(derivative.subs(my_weights), after)]], digits=3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

It is 1, so the function rises.
The bracket of $F$ is now $0.1\,\gamma S_0$: the doses make ten cases a day, and their decay pays for only nine.

</details>
"""

# %% [markdown]
r"""
## Global stability with disease (Theorem 1)

Now centre every term on the endemic state.
Write $s = S/S^*$, and $e$, $i$ and $f$ likewise, and leave three weights open:

$$
L_1 = S^*\Psi(s) + v_EE^*\Psi(e) + v_II^*\Psi(i) + v_FF^*\Psi(f).
$$

We will not need the formulas for the endemic state, only that each state's flows balance there.
"""

# %%
s, e, i, f, vE, vI, vF = sp.symbols("s e i f v_E v_I v_F")
Ss, Es, Is, Fs = sp.symbols("S_star E_star I_star F_star")
starred = {S: Ss, E: Es, I: Is, F: Fs}
balance = sp.solve([rates[X].subs(starred) for X in starred], [Lambda, k1, k2, eta])
show({name*by: sp.expand(balance[name]*by)
      for name, by in [(Lambda, 1), (k1, Es), (k2, Is), (eta, Fs)]})

# %% [markdown]
r"""
### The Ψ table

Recall the rule from Start here.
Take a state with the ratio $y$, and one term of its rate, with its sign.
Write that term as $T^*r$: its value at rest, times a product of ratios.
**It adds $T^*$ to the row of $\Psi(r)$, and takes $T^*$ from the row of $\Psi(r/y)$.**

The term $\alpha SI$ of $E'$, for instance, has $r = si$.
So it puts $\alpha S^*I^*$ in the row of $\Psi(si)$, and $-\alpha S^*I^*$ in that of $\Psi(si/e)$.
Do that for every term, with a column for each state, and leave out $\Psi(1) = 0$.
"""

# %%
ratios = {S: s, E: e, I: i, F: f}
psi_table(rates, ratios=ratios, defined=balance)

# %% [markdown]
r"""
$L_1'$ is the sum of each row's $\Psi$ times its total, with the columns weighted by 1, $v_E$, $v_I$ and $v_F$.
No $\Psi$ is negative, so we want weights that leave no row's total positive.
The rows with no positive entry look after themselves.
Here are the other six.
"""

# %% jupyter={"source_hidden": true}
# The rows that could be positive
totals = psi_table(rates, ratios, balance, weights={S: 1, E: vE, I: vI, F: vF}).totals
conditions = {written(row): written(total) for row, total in [
    ("s*e", "(v_E - 1)*beta*S_star*E_star"), ("s*i", "(v_E - 1)*alpha*S_star*I_star"),
    ("s*f", "(v_E - 1)*gamma*S_star*F_star"), ("f", "(gamma*S_star - eta*v_F)*F_star"),
    ("i", "(alpha*S_star + varphi_i*v_F - k2*v_I)*I_star"),
    ("e", "(beta*S_star + beta_e*v_I + varphi_e*v_F - k1*v_E)*E_star")]}
display(table(["Row", "Its total, which must not be positive"],
              [(rf"$\Psi({tex(row)})$", total) for row, total in conditions.items()]))
_ = identity([total.value.subs(balance) for total in conditions.values()],
             [totals[row.value].subs(balance) for row in conditions], "These are the table's totals.")

# %% [markdown]
r"""
The first three say that $v_E \le 1$.
The next two hold the brackets of $L_0$, with $S^*$ for $S_0$.
So the least weights that will do are $v_F = w_FS^*/S_0$ and $v_I = w_IS^*/S_0$.
Is there room for them in the last row?
"""

# %%
found = {vE: 1, vI: weights[wI]*Ss/S0, vF: weights[wF]*Ss/S0}
endemic_weights = {S: 1, E: found[vE], I: found[vI], F: found[vF]}
L1 = sum(endemic_weights[X] * volterra_term(X, starred[X]) for X in starred)

# %% jupyter={"source_hidden": true}
# Working: the last row
steps(r"\beta S^* + \beta_e v_I + \varphi_e v_F", (beta*Ss + beta_e*vI + varphi_e*vF).subs(found),
      ("Take out the factor $S^*/S_0$:", "S_star/S_0*(beta*S_0 + beta_e*w_I + varphi_e*w_F)"),
      ("We have met this bracket:", "S_star/S_0*k1*R_0"),
      ("And $S^* = S_0/R_0$:", "k1"),
      defined=weights | {Ss: S0/r0, r0: R0})

# %% [markdown]
r"""
There is just room, with $v_E = 1$, and with no larger $v_I$ or $v_F$.
So the table has left us no choice:
"""

# %% jupyter={"source_hidden": true}
# The function
L1_written = written("S_star*Psi(s) + E_star*Psi(e) + S_star/k2*(alpha + gamma*varphi_i/eta)*I_star*Psi(i)"
                     " + gamma*S_star/eta*F_star*Psi(f)")
in_ratios = {X: ratios[X]*starred[X] for X in starred}
display(show(L_1=L1_written))
_ = identity(L1_written.value, L1.subs(in_ratios), "That is the function with these weights.")

# %% [markdown]
r"""
### From the table to the brackets

Every row that is left belongs to one arrow of the next figure, but for $\Psi(1/s)$, the inflow that replaces each infected person.
(The row $\Psi(s)$ also holds the deaths $\mu S^*$.)
The arrows form four loops, which are the four paths of $R_0$.
Name the infections a day that take each path at rest.
Each is the path's share of $R_0$, times all the infections $k_1E^*$.
"""

# %%
q1, q2, q3, q4 = sp.symbols("q1:5")
flows = {q1: beta*Ss*Es, q2: alpha*Ss*Is,
         q3: gamma*Ss*varphi_e*Es/eta, q4: gamma*Ss*varphi_i*Is/eta}
table(["Path", "Name", "Infections a day"],
      zip(paths, flows, flows.values(), strict=True))

# %% jupyter={"source_hidden": true}
# Draw the four loops
places = {E: (0, 0), I: (2, 0), F: (1, -1.3)}
arrows = [(E, I, "e/i", 0, (1, 0.14)), (E, F, "e/f", 0, (0.68, -0.55)), (I, F, "i/f", 0, (1.7, -0.75)),
          (I, E, "si/e", 0.5, (1, 0.66)), (F, E, "sf/e", -0.5, (-0.08, -1.02))]
figure, ax = plots.panels(height=2.9)
for source, target, label, bend, spot in arrows:
    look = {"color": plots.colours(model)["I"], "linewidth": 2.4} if target == E else {"linewidth": 1.2}
    ax.annotate("", places[target], places[source], arrowprops={
        "arrowstyle": "-|>", "connectionstyle": f"arc3,rad={bend}", "shrinkA": 17, "shrinkB": 17, **look})
    ax.annotate(f"${label}$", spot, ha="center", va="center", size=13)
ax.annotate("", (-0.17, 0.17), (-0.17, -0.17), arrowprops={
    "arrowstyle": "-|>", "connectionstyle": "arc3,rad=-1.8", "color": plots.colours(model)["I"], "linewidth": 2.4})
ax.annotate("$s$", (-0.66, 0), ha="center", va="center", size=13)
for X, place in places.items():
    colour = plots.colours(model)[X.name]
    ax.annotate(f"${X}$", place, ha="center", va="center", size=15,
                bbox={"boxstyle": "circle", "facecolor": colour + "33", "edgecolor": colour, "linewidth": 2.2})
ax.set(xlim=(-0.9, 2.4), ylim=(-1.6, 0.85), aspect="equal")
ax.axis("off")
plots.publish(figure, "**Who feeds whom.** Thick arrows are infections. Every arrow bears its row of the table: "
                      "the ratios that drive it, over the ratio of the state that it feeds. "
                      "There are four ways round from $E$ to $E$.",
              "E feeds I and F, and I feeds F. Each of E, I and F has an arrow of infection back to E.")

# %% [markdown]
r"""
For each loop, add up $\Psi(1/s)$ and the $\Psi$ of its arrows.
Those ratios multiply to 1, so their logarithms cancel, and an AM–GM bracket is left.
That is the form which papers print, and we did not have to guess it.
"""

# %% jupyter={"source_hidden": true}
# The four brackets
loops = [["1/s", "s"], ["1/s", "e/i", "s*i/e"], ["1/s", "e/f", "s*f/e"], ["1/s", "e/i", "i/f", "s*f/e"]]
sums_of_psi = {f"G_{n}": written(" + ".join(f"Psi({ratio})" for ratio in loop)) for n, loop in enumerate(loops, 1)}
without_logs = [written(f"{' + '.join(loop)} - {len(loop)}") for loop in loops]
display(show({f"{name} = {tex(each)}": bracket
              for (name, each), bracket in zip(sums_of_psi.items(), without_logs, strict=True)}))
_ = identity(list(sums_of_psi.values()), without_logs, "The logarithms cancel.")

# %% jupyter={"source_hidden": true}
# Working: the derivative of L1
L1_falls = steps(
    "L_1'", along(L1, rates).subs(S0, sums[S0]),
    ("Now add up the rows of the table that are left:",
     "-Lambda*Psi(1/s) - (mu*S_star + q1)*Psi(s) - q2*Psi(s*i/e) - gamma*S_star*F_star*Psi(s*f/e)"
     " - v_I*beta_e*E_star*Psi(e/i) - q3*Psi(e/f) - q4*Psi(i/f)"),
    (r"By the balances, $\Lambda = \mu S^* + q_1 + q_2 + q_3 + q_4$, $\gamma S^*F^* = q_3 + q_4$ and "
     r"$v_I\beta_eE^* = v_Ik_2I^* = q_2 + q_4$. So each bracket is weighed by the infections that take its loop:",
     "-mu*S_star*G_1 - q1*G_1 - q2*G_2 - q3*G_3 - q4*G_4"),
    defined=balance | in_ratios | flows | found | sums_of_psi,
    text="The derivative of $L_1$ is minus a weighted sum of four AM–GM brackets.")
L1_falls

# %% [markdown]
r"""
No $\Psi$ is negative, so $L_1' \le 0$.

**LaSalle's step.**
A $\Psi$ is zero only when its ratio is 1.
So $L_1' = 0$ on the whole ray $s = 1$, $e = i = f$, and Lyapunov's theorem alone would give no convergence.
But to stay on the ray a solution needs $S' = 0$, and there the balances give $S' = k_1E^*(1 - e)$.
Only the endemic state is left.

A start with any infection has $S, E, I, F > 0$ at all later times, and $L_1$ keeps it away from zero and infinity.
So these four tend to their endemic values, and $R$ follows $I$ by its stable linear equation.
Since $L_1$ is least at the endemic state, that state is stable too. ∎

### Where the printed proof stops

The paper's function $L$ (eq. 14) has the weights $v_E = 1$, $v_I = k_1/\beta_e$ and $v_F = 0$.
The table shows the trouble at once.
The row $\Psi(f)$ is left with $\gamma S^*F^*$, and the row $\Psi(e)$ with $\beta S^*E^*$, and both are positive.
The paper multiplies out instead (eqs. 15 to 19).
"""

# %% jupyter={"source_hidden": true}
# Working: the derivative of the printed function
printed_L = volterra_term(S, Ss) + volterra_term(E, Es) + k1/beta_e*volterra_term(I, Is)
force = alpha*I + beta*E + gamma*F
steps(
    "L'", along(printed_L, rates),
    ("By the chain rule,", "(1 - 1/s)*S' + (1 - 1/e)*E' + k1/beta_e*(1 - 1/i)*I'"),
    (r"Write $\Theta^*$ for the force of infection at rest, so that $k_1E^* = \Theta^*S^*$, and put in the rates:",
     "(1 - 1/s)*(mu*S_star*(1 - s) + S_star*(Theta_star - Theta*s)) + (1 - 1/e)*S_star*(Theta*s - Theta_star*e)"
     " + (1 - 1/i)*Theta_star*S_star*(e - i)"),
    ("Multiply out, which gives eq. 19 in our notation:",
     "-mu*S_star*(s - 1)**2/s + Theta_star*S_star*(3 - 1/s - Theta*s/(Theta_star*e) - e/i)"
     " + S_star*(Theta - Theta_star*i)"),
    rates=rates, defined=balance | in_ratios | {Theta: force, "Theta_star": force.subs(starred)})

# %% [markdown]
r"""
So far it is right.
But the bracket's ratios multiply to $\Theta/(\Theta^* i)$, not to 1, and the last term can have either sign.
The two steps that deal with this do not hold.

1. The bracket is simplified by letting $E$, $I$ and $F$ tend to their endemic values. That assumes the convergence which is to be proved.
2. The last term is made negative by a condition, which becomes the theorem's hypothesis. With the misprint of eq. 11 mended, it comes to $\Theta < \Theta^* i$. That is about the state, not about the model, and a solution need not keep to it.

Here is a state that lies in $\Gamma$ and meets the condition.
The printed function rises there all the same.
"""

# %%
L = sum(weight * volterra_term(X, starred[X])
        for X, weight in {S: 1, E: 1, I: k1/beta_e}.items())
stars = [(star, at_rest[X]) for X, star in starred.items()]
witness = model.scenario("within_theorem_1")
L_slope = along(L, rates).subs(stars)
table([*starred, "$L'$"], [[value(each, witness) for each in (*starred, L_slope)]], 3)

# %% jupyter={"source_hidden": true}
# Draw both functions along the solution from that state
rest = {X: value((at_rest if value(R0) > 1 else disease_free)[X]) for X in model.states}
centred = {X: volterra_term(X, rest[X]) for X in starred}  # on whichever state is stable
orbit = simulate(witness, np.linspace(0, 30, 301))
heights = {"printed": orbit[centred[S] + centred[E] + value(k1/beta_e)*centred[I]],
           "mended": orbit[sum(value(sp.S(endemic_weights[X]).subs(Ss, rest[S]))*centred[X] for X in starred)]}
figure, axes = plots.panels(2)
for ax, label, (name, height) in zip(axes, ["$L$ (eq. 14)", "$L_1$"], heights.items(), strict=True):
    plots.lines(ax, orbit.times, {name: height}, ylabel=label, title=name)
plots.publish(figure, "**From a state that meets the theorem's condition.** "
                      "The printed function rises at first. The mended one never does.",
              "First: the printed function rises for a week and then falls. "
              "Second: the mended function falls throughout.")
_ = holds((np.diff(heights["mended"]) < 0).all() and heights["printed"].max() > heights["printed"][0] + 0.5,
          "From that state the printed function rises by over 0.5, and the mended one only falls.")

# %% jupyter={"source_hidden": true}
# Claim: eq. 19
per_I = force/(alpha*I)
per_Is = per_I.subs(starred)
printed_19 = (-mu*(S - Ss)**2/S
              + alpha*Is*Ss*(3*per_Is - Ss/S*per_Is - Es*I*S/(E*Is*Ss)*per_I - E*Is/(I*Es)*per_Is)
              + (alpha*Ss*per_I - k1*k2/beta_e)*I)
claim("eq-19", "confirmed", "Eq. 19 is the derivative of the function of eq. 14, with its terms collected.",
      identity([printed_L, along(L, rates).subs(balance)], [L, printed_19.subs(balance)],
               "It is exact, with the paper's weights."))

# %% jupyter={"source_hidden": true}
# Claim: Theorem 1
printed_kappa = beta*Lambda/k1 + gamma*Lambda*(varphi_e*k2 + beta_e*varphi_i) / (mu*eta*k2*k1)
printed_share = alpha*Lambda*I / (Ss*(alpha*I + beta*E + gamma*F)*mu)
kappa, on_ray = R0 - routes[I], {S: Ss, E: x*Es, I: x*Is, F: x*Fs}
room = [printed_share + printed_kappa - R0, printed_share + kappa - R0, R0 - 1, S0 - N, printed_F - F]
in_states = {ratios[X]: X/starred[X] for X in starred}
brackets = [(flow, [written(ratio).value.subs(in_states) for ratio in loop])
            for flow, loop in zip(flows.values(), loops, strict=True)]
claim(
    "theorem-1", "repaired",
    "The endemic state is globally asymptotically stable provided "
    r"$\frac{\alpha\Lambda I}{\xi\mu} + \kappa > R_0 > 1$. "
    r"Here $\xi$ is $S^*$ times $\alpha I + \beta E + \gamma F$, and $\kappa$ is $R_0$ less its route through $I$.",
    identity((printed_share + kappa - R0).subs(S0, sums[S0]).subs(balance),
             (routes[I]*(I/Is*force.subs(starred)/force - 1)).subs(S0, sums[S0]).subs(balance),
             r"The first inequality says that $\Theta < \Theta^* i$, so it fails at the endemic state itself."),
    breaks(value(L_slope, witness) > 0 and all(value(each.subs(stars), witness) > 0 for each in room),
           r"The printed function rises at $(516, 10, 22, 15, 0)$. That state is in $\Gamma$, and meets the "
           r"condition both with this $\kappa$ and with the misprinted one of eq. 11."),
    decomposes(along(L1, rates), "The derivative of $L_1$ is a negative square plus four AM–GM brackets.",
               squares=[(mu/S, S - Ss)], brackets=brackets, where=balance),
    identity(rates[S].subs(on_ray).subs(balance), (k1*Es*(1 - x)).subs(balance),
             "On the ray where that derivative is zero, $S' = 0$ only at the endemic state."),
    argued("AM–GM and LaSalle's principle finish the proof."),
    printed="A condition that depends on the state, and a function without $F$",
    right="If $R_0 > 1$, the endemic state is stable and attracts every solution that starts with some infection. "
          "No other condition is needed.",
    consequence="The theorem holds in a stronger form, the one that the paper's conclusion states.")

# %% [markdown]
r"""
**Try it.** Weigh the virus at twice what the table gave, and keep the other weights.
Predict from the table which rows turn positive, and which turns negative.
Then change the factor of $v_F$ from 1 to 2.
"""

# %% tags=["try-it"]
my_weights = {**endemic_weights, F: 1 * endemic_weights[F]}
my_L = sum(my_weights[X] * volterra_term(X, starred[X]) for X in starred)
my_slope = along(my_L, rates).subs({S: Ss, E: 2*Es, I: 2*Is, F: 1.5*Fs})
table(["Derivative"], [[value(my_slope.subs(stars))]], digits=3)

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

The row $\Psi(f)$ turns negative, but the rows $\Psi(e)$ and $\Psi(i)$ turn positive, since shedding now counts double.
At the state $s = 1$, $e = i = 2$, $f = 1.5$ the derivative goes from −0.57 to +0.57.
Too much weight is as bad as too little.

</details>
"""

# %% [markdown]
r"""
## What disinfection can do (the conclusion)

Between them the two theorems leave only two fates, and $R_0$ chooses.
The paper prints no figure, so these are ours.
"""

# %%
days = np.linspace(0, 600, 601)
runs = [simulate(case, days) for case in (model, clean)]

# %% jupyter={"source_hidden": true}
# Draw the two runs
figure, axes = plots.panels(2)
for ax, each in zip(axes, runs, strict=True):
    plots.states(ax, each, yscale="log", ylim=(0.1, 2*each.states.max()), legend=each is runs[0], xlim=(0, 400),
                 title=rf"$\eta$ = {number(value(eta, each.model))}, $R_0$ = {number(value(R0, each.model), 3)}")
plots.publish(figure, "**Either side of the threshold**, from one start. Only the decontamination rate differs.",
              "First: an outbreak settles, after a damped swing, at an endemic state. "
              "Second: E, I, F and R decay and S returns to 1000.")
_ = holds(np.allclose(runs[0].states[:, -1], np.array(list(rest.values()), float), rtol=1e-3, atol=0.01),
          "By day 600 the first run is within 0.1% of its stable state.")
_ = holds(np.allclose(runs[1].states[:, -1], [float(value(level)) for level in disease_free.values()], atol=0.5),
          "By day 600 the run with more cleaning is disease-free.")

# %% [markdown]
r"""
The paper ends by recommending disinfection, which shrinks the third route of $R_0$.
But it cannot touch the other two.
They are a floor, $R_1 + R_2$.
The third is proportional to $1/\eta$, so if the floor is below 1, $R_0$ reaches 1 when $\eta$ is $(R_3 + R_4)/(1 - R_1 - R_2)$ times its present value.
"""

# %%
floor = terms[R1] + terms[R2]
critical_eta = eta * routes[F] / (1 - floor)
table(["Floor of $R_0$", "Decontamination at which $R_0 = 1$"],
      [[value(floor), value(critical_eta) if value(floor) < 1 else "none"]], digits=4)

# %% jupyter={"source_hidden": true}
# Claims: the conclusion, with the floor drawn
cleaning = np.geomspace(0.1, 10, 200)
figure, ax = plots.panels()
plots.lines(ax, cleaning, {"$R_0$": model.over(R0.subs(sums), {eta: cleaning}),
                           "routes between people": np.full(len(cleaning), float(value(floor)))},
            level=1, xscale="log", xlabel=r"decontamination $\eta$ (1/day)", ylabel="cases per case")
plots.publish(figure, r"**Cleaning has a floor.** $R_0$ falls through 1 at $\eta = 1.12$, and never below 0.754.",
              "R0 falls with decontamination, crosses 1, and levels off at the 0.754 of the routes between people.")
display(claim(
    "conclusion", "confirmed",
    "Frequent disinfection reduces the fomites' term of $R_0$ until it vanishes, and so slows the spread.",
    positive([-R0.diff(eta), endemic[I].diff(r0)],
             r"$R_0$ falls as $\eta$ grows, and the endemic $I^*$ falls with $R_0$."),
    identity([R0.subs(eta, 1/x).subs(x, 0), R0.subs(eta, critical_eta)], [floor, 1],
             "In the limit only the two routes between people are left."),
    rounds_to([value(floor), value(critical_eta)], "0.754, 1.118",
              r"At our values they add up to {}, and $R_0 = 1$ at $\eta$ = {}.")))
crowded = model.with_values({alpha: 2*value(alpha)})
claim("conclusion-threshold", "corrected",
      "Disinfection ultimately moves $R_0$ further left of the threshold, "
      "and the population from an endemic towards a disease-free state.",
      breaks(value(floor, crowded) > 1, r"With twice our $\alpha$, $R_0$ stays above 1 for every $\eta$."),
      rounds_to(value(floor, crowded), "1.333", "Its floor is then {}."),
      identity(R0 - floor, routes[F], "Only the fomites' term can be removed."),
      printed="$R_0$ ends up left of the threshold, with no condition",
      right="Disinfection lowers $R_0$. It can bring it below 1 exactly when "
            "the two routes between people add up to less than 1.",
      consequence="Where people alone sustain the disease, cleaning lowers the endemic level and cannot end it.")

# %% [markdown]
r"""
So which of the two cases are we in?
That depends on contact.
This map is made of 1,681 long simulations, and the curve is the theory.
"""

# %% jupyter={"source_hidden": true}
# Draw the outcome over cleaning and contact
eta_grid, alpha_grid = np.meshgrid(np.geomspace(0.1, 10, 41), np.linspace(0, 2*float(value(alpha)), 41))
ill = sweep(model, [0, 50_000], {eta: eta_grid.ravel(), alpha: alpha_grid.ravel()},
            progress=False)[I][:, -1].reshape(41, 41)
threshold = model.over(R0.subs(sums), {eta: eta_grid, alpha: alpha_grid})
figure, ax = plots.panels(height=3.7)
plots.outcome_map(ax, eta_grid, alpha_grid * 1e4, ill, "$I$ in the long run", {"$R_0 = 1$": threshold}, xscale="log",
                  xlabel=r"decontamination $\eta$ (1/day)", ylabel=r"contact $\alpha$ ($10^{-4}$/person/day)")
plots.publish(figure, "**Cleaning against contact.** The disease dies out only at the lower right. "
                      r"Above $\alpha = 0.000143$ the curve has no point at all.",
              "Map of long-run cases over eta and alpha. "
              "The curve R0 = 1 rises and flattens; the disease persists above and left of it.")
_ = holds((ill[threshold < 0.98] < 1e-3).all() and (ill[threshold > 1.02] > 1).all(),
          "On the map, the disease persists where $R_0 > 1$ and nowhere else.")
_ = rounds_to(value(sp.solve(floor - 1, alpha)[0]), "0.000143", r"Cleaning cannot win once $\alpha$ exceeds {}.")

# %% [markdown]
r"""
**Try it.** Wipe the surfaces a hundred times a day, and with $\alpha = 0.0001$ the outbreak fades.
With twice that contact it persists.
Predict with how many infectious, against the 62 at our own values: a few, or dozens?
Then set $\alpha$ to 0.0002.
"""

# %% tags=["try-it"] explore={"eta": 100, "alpha": 0.0002}
trial = simulate(model, days, parameters={"eta": 100, "alpha": 0.0001})
sketch(trial, [I])

# %% [markdown] tags=["outcome"]
r"""
<details><summary>What happens</summary>

Dozens: $I$ settles near 29.
The routes between people now add up to 1.33, and no cleaning can touch them.

</details>
"""

# %% [markdown]
r"""
## Exercises

In a notebook, put your answer in place of the `...`.
There `value` turns a formula into a number, `wF` is $w_F$, and `Ss` is $S^*$.
"""

# %% jupyter={"source_hidden": true} tags=["key"] transient={"remove_source": true}
# The key to exercises 1 to 5 (it gives the answers away)
key_index = value(eta * R0.diff(eta) / R0)
key_names = sums | {r0: R0.subs(sums)} | {name: each.subs(sums) for name, each in (terms | weights).items()}
exercise_1 = Exercise(
    key_index, r"The index is $(\eta/R_0)\,\partial R_0/\partial\eta$. Which paths hold $\eta$?",
    [(-key_index, "Does more cleaning raise $R_0$ or lower it?"),
     (value(R0.diff(eta)), r"That is the derivative. Scale it by $\eta/R_0$."),
     (-1, r"That is the index of the fomites' route alone. The other two do not depend on $\eta$.")],
    where={name: value(key_names[name]) for name in (k1, k2, S0, r0, *terms)})
exercise_2 = Exercise(
    rates[S].subs(S, S0), "Put $S = S_0$ into the equation of $S$. Inflow and natural deaths then cancel.",
    [(rates[S].subs({S: S0, E: 0}), "You have set $E = 0$. At $R_0 = 1$ the derivative no longer tells you that."),
     (0, "That is what a solution needs in order to stay. Give the rate at any state with $S = S_0$.")],
    where={S0: sums[S0], Theta: force})
exercise_3 = Exercise(
    "d", "Give one of the four letters. Look for a start from which the conclusion is false.",
    [("a", "That is the identity that we checked."), ("b", "That is LaSalle's step above."),
     ("c", "This follows from the first two steps, by LaSalle's principle.")])
exercise_4 = Exercise(
    weights[wF] * varphi_e/mu, "How long does a person stay in $R$, how much do they shed, and what is a dose worth?",
    [(weights[wF] * varphi_e, "That counts one day of shedding. How long does a person stay in $R$?"),
     (varphi_e/mu, "That counts doses. Each must be turned into infections."),
     (0, "That was so while nothing depended on $R$.")], where={S0: sums[S0], wF: key_names[wF]})
exercise_5 = Exercise(
    value((flows[q4] / sum(flows.values())).subs(stars)), "Write $E^*$ and $I^*$ in $q_4$ as multiples of $k_1E^*$.",
    [(value(routes[F]/R0), "That is all infection through fomites. Some of it was shed by the exposed."),
     (value(flows[q4].subs(stars)), "That is the number of infections a day. Give it as a share of all.")],
    where={name: value(key_names[name]) for name in (r0, *terms)})

# %% [markdown]
r"""
**1. What is cleaning worth?** Find the sensitivity index of $R_0$ to $\eta$ at our values.
Can you read it off the table of paths?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_1.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

$R_3$ and $R_4$ are proportional to $1/\eta$, and the other two do not depend on it.
So

$$
\frac{\eta}{R_0}\,\frac{\partial R_0}{\partial\eta} = -\frac{R_3 + R_4}{R_0} = -\frac{1.377}{2.130} = -0.646 .
$$

That share shrinks as cleaning grows: each further per cent buys less.

```python
answer = value(-routes[F] / R0)
```

</details>
"""

# %% [markdown]
r"""
**2. On the threshold.** At $R_0 = 1$ the Jacobian has a zero eigenvalue, and decides nothing.
Show that $L_0$ still proves global stability.
Its derivative is now zero on the whole plane $S = S_0$, so the decisive formula is $S'$ on that plane.
Give it.
"""

# %% tags=["answer"]
answer = ...  # a formula in E, I, F and the parameters
exercise_2.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

There $\Lambda - \mu S_0 = 0$, so $S' = -S_0(\alpha I + \beta E + \gamma F)$.
A solution can stay on the plane only if that is zero, which forces $E = I = F = 0$.
LaSalle's principle gives convergence, and stability comes from $L_0$ itself, which is least at the disease-free state.

```python
answer = -S0*(alpha*I + beta*E + gamma*F)
```

</details>
"""

# %% [markdown]
r"""
**3. Find the flaw.** Let $R_0 > 1$.
Which step is the first that does not follow?

- (a) $L_1' \le 0$ wherever $S$, $E$, $I$ and $F$ are positive.
- (b) The only solution that stays where $L_1' = 0$ has these four at their endemic values.
- (c) So every solution with a positive start tends to the endemic state.
- (d) Any other start in $\Gamma$ is a limit of positive ones, and solutions depend continuously on their starts. So every solution in $\Gamma$ tends to the endemic state.
"""

# %% tags=["answer"]
answer = ...  # a letter, in quotes
exercise_3.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Step (d).
Solutions depend continuously on their starts over any *finite* time, and their limits need not.
At $E = I = F = 0$ all three of their rates are zero, so a start with no infection never gets any.
Starts close to it do reach the endemic state, but the closer they are, the longer they take.
That is why "globally stable" must leave out the starts without infection.

```python
answer = "d"
```

</details>
"""

# %% [markdown]
r"""
**4. One more weight.** Suppose that the recovered go on shedding for life, at the same rate as the exposed, so that $F'$ gains the term $\varphi_e R$.
Then $L_0$ needs a term $w_R R$.
Find $w_R$ by the rule for weights, and check it against the bracket of $R$ in the derivative.
"""

# %% tags=["answer"]
answer = ...  # a formula in the parameters, and in the weight of F if you like
exercise_4.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

A recovered person lives $1/\mu$ days and sheds $\varphi_e$ doses a day, each worth $w_F$ cases.
The derivative agrees, since it gains the terms

$$
(\varphi_e w_F - \mu w_R)\,R + \sigma w_R I .
$$

So $w_R = w_F\varphi_e/\mu$, with $w_F = \gamma S_0/\eta$ as before.
The weight $w_I$ grows too, by $w_R$ times the chance $\sigma/k_2$ of recovering.

```python
answer = wF*varphi_e/mu
```

</details>
"""

# %% [markdown]
r"""
**5. Hard.** Show that $q_1$ to $q_4$ add up to all the infections a day at the endemic state, and that each path's share of them is its share of $R_0$.
What share takes the path E → I → F, at our values?
"""

# %% tags=["answer"]
answer = ...  # a number between 0 and 1
exercise_5.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Since $\eta F^* = \varphi_e E^* + \varphi_i I^*$, we have $q_3 + q_4 = \gamma S^* F^*$.
So all four add up to the incidence, which is $k_1E^*$.
Now put in $I^* = \beta_eE^*/k_2$ and $S^* = S_0/R_0$:

$$
\frac{q_4}{k_1E^*} = \frac{\gamma\beta_e\varphi_iS_0}{k_1k_2\eta\,R_0} = \frac{R_4}{R_0} = 0.544 ,
$$

and likewise for the other three.

```python
answer = value(terms[R4] / R0)
```

</details>
"""

# %% [markdown]
r"""
### A guided problem: a hospital that leaks

**6.** Find the Lyapunov weights of a new model, with a pencil.
The infectious $I$ go to hospital, $H$, at the rate $\sigma$.
Patients still infect, and they walk out uncured at the rate $\rho$.
The exit rates from $I$ and $H$ are $k_3$ and $k_4$, with $k_3 > \sigma$ and $k_4 > \rho$.
"""

# %%
H, h, Hs, rho, k3, k4, D = sp.symbols("H h H_star rho k3 k4 D")
hospital = {S: Lambda - (alpha*I + beta*H)*S - mu*S,
            I: (alpha*I + beta*H)*S - k3*I + rho*H, H: sigma*I - k4*H}
show_rates(hospital)

# %% jupyter={"source_hidden": true} tags=["key"] transient={"remove_source": true}
# The key to exercise 6 (it gives the answers away)
key_life = (-sp.Matrix([hospital[I], hospital[H]]).subs(S, 0).jacobian([I, H])).inv()[:, 0]
key_rest = sp.solve([rate.subs({S: Ss, I: Is, H: Hs}) for rate in hospital.values()], [Lambda, k3, k4])
key_weight = sp.solve(along(volterra_term(S, S0) + I + x*H, hospital).diff(H), x)[0]
key_columns = sp.symbols("key:3")
key_row = psi_table(hospital, {S: s, I: i, H: h}, key_rest, dict(zip(hospital, key_columns, strict=True))).totals[h]
key_entries = [key_row.diff(column) for column in key_columns]
key_inflow, key_exits = {S0: sums[S0]}, {k3: key_rest[k3], k4: key_rest[k4]}
exercise_6a = Exercise(
    [alpha*S0*key_life[0], beta*S0*key_life[1]], r"$\mathcal V$ is not triangular. Invert it by its determinant.",
    [([alpha*S0/k3, beta*sigma*S0/(k3*k4)], "That leaves out those who walk out, and go round again.")],
    where=key_inflow | {D: k3*k4 - rho*sigma})
exercise_6b = Exercise(
    key_weight, "Collect the terms in $H$ in the derivative, and set them to zero.",
    [(key_weight.subs(rho, 0), "A patient who walks out is worth a case too.")], where=key_inflow)
exercise_6c = Exercise(
    key_entries, r"Each term reaches the rows of $\Psi(r)$ and $\Psi(r/y)$. Look for $r = h$, and for $r/y = h$.",
    [([0, *key_entries[1:]], r"The outflow $\beta SH$ from $S$ has $r/s = h$.")], where=key_exits)
exercise_6d = Exercise(
    sp.cancel(-sum(key_entries[:2]) / key_entries[2]), r"Set the total of the row $\Psi(h)$ to zero.",
    [(k3/sigma, r"That is the paper's guess. It leaves the row $\Psi(i)$ positive.")], where=key_exits)
exercise_6e = Exercise(
    hospital[S].subs({S: Ss, I: i*Is, H: i*Hs, Lambda: key_rest[Lambda]}),
    r"Put $S = S^*$, $I = iI^*$ and $H = iH^*$ into $S'$, and use its balance for $\Lambda$.",
    [(0, "That is what a solution needs in order to stay. Give the rate anywhere on the ray.")],
    where={Lambda: key_rest[Lambda], k3: key_rest[k3]})

# %% [markdown]
r"""
**6a. The routes.** Write $\mathcal F$ and $\mathcal V$ for $I$ and $H$, with walking out as a transfer.
Give this model's route through $I$, and then that through $H$.
You may write $D$ for the determinant of $\mathcal V$.
"""

# %% tags=["answer"]
answer = ...  # a list of two formulas
exercise_6a.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

$$
\mathcal F = \begin{pmatrix} \alpha S_0 & \beta S_0 \\ 0 & 0 \end{pmatrix}, \quad
\mathcal V = \begin{pmatrix} k_3 & -\rho \\ -\sigma & k_4 \end{pmatrix}.
$$

With $D = k_3k_4 - \rho\sigma$, the first column of $\mathcal V^{-1}$ holds $k_4/D$ and $\sigma/D$.
So the routes are $\alpha S_0k_4/D$ and $\beta S_0\sigma/D$, and their sum is this model's $R_0$.

```python
answer = [alpha*S0*k4/D, beta*S0*sigma/D]
```

</details>
"""

# %% [markdown]
r"""
**6b. The weight without disease.** Find the least $w$ for which the derivative of $S_0\Psi(S/S_0) + I + wH$ has no positive term in $H$.
"""

# %% tags=["answer"]
answer = ...  # a formula in the parameters
exercise_6b.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The derivative is

$$
-\mu\frac{(S - S_0)^2}{S} + (\alpha S_0 + \sigma w - k_3)\,I + (\beta S_0 + \rho - k_4w)\,H .
$$

So $w = (\beta S_0 + \rho)/k_4$: the cases that one patient will put into $I$, by infection or by walking out.
The bracket of $I$ is then $(R_0 - 1)D/k_4$, and the function falls when $R_0 < 1$.

```python
answer = (beta*S0 + rho)/k4
```

</details>
"""

# %% [markdown]
r"""
**6c. The table.** Now let $R_0 > 1$, with $s = S/S^*$, $i = I/I^*$ and $h = H/H^*$.
Fill in the Ψ table.
Give the row $\Psi(h)$: its entries in the columns of $S$, $I$ and $H$.
"""

# %% tags=["answer"]
answer = ...  # a list of three formulas in the starred states and the parameters
exercise_6c.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Three terms reach this row.
The outflow $\beta SH$ from $S$ has $r = sh$ and $r/s = h$, and its two minus signs make a plus.
The inflow $\rho H$ to $I$ and the outflow $k_4H$ from $H$ both have $r = h$.
The whole table is:

| Row | $S$ | $I$ | $H$ |
|---|---|---|---|
| $\Psi(h)$ | $\beta S^*H^*$ | $\rho H^*$ | $-k_4H^*$ |
| $\Psi(i)$ | $\alpha S^*I^*$ | $-k_3I^*$ | $\sigma I^*$ |
| $\Psi(si)$ | $-\alpha S^*I^*$ | $\alpha S^*I^*$ | |
| $\Psi(sh)$ | $-\beta S^*H^*$ | $\beta S^*H^*$ | |
| $\Psi(1/s)$ | $-\Lambda$ | | |
| $\Psi(s)$ | $-\mu S^*$ | $-\alpha S^*I^*$ | |
| $\Psi(sh/i)$ | | $-\beta S^*H^*$ | |
| $\Psi(h/i)$ | | $-\rho H^*$ | |
| $\Psi(i/h)$ | | | $-\sigma I^*$ |

```python
answer = [beta*Ss*Hs, rho*Hs, -k4*Hs]
```

</details>
"""

# %% [markdown]
r"""
**6d. The weight with disease.** Give $S$ and $I$ the weight 1.
Find the only weight $v$ on $H$ that leaves no row positive.
"""

# %% tags=["answer"]
answer = ...  # a formula in the starred states and the parameters
exercise_6d.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The row $\Psi(h)$ needs $k_4v \ge \beta S^* + \rho$, and the row $\Psi(i)$ needs $\sigma v \le k_3 - \alpha S^*$.
By the balances of $I$ and $H$, the two rows' totals add up to zero whatever $v$ is, so both must be zero: $v = (\beta S^* + \rho)/k_4$.
That is $w$ with $S^*$ for $S_0$.
It is not $w$ times $S^*/S_0$, since walking out does not depend on $S$.

```python
answer = (beta*Ss + rho)/k4
```

</details>
"""

# %% [markdown]
r"""
**6e. LaSalle's step.** The rows that are left vanish together only on the ray $s = 1$, $h = i$.
Give $S'$ on that ray, and finish the proof.
"""

# %% tags=["answer"]
answer = ...  # a formula in i, the starred states and the parameters
exercise_6e.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

By the balance of $S$, $\Lambda - \mu S^* = (\alpha I^* + \beta H^*)S^*$.
So on the ray

$$
S' = (\alpha I^* + \beta H^*)\,S^*(1 - i).
$$

A solution can stay there only at $i = 1$, so the endemic state attracts every start with some infection.

```python
answer = (alpha*Is + beta*Hs)*Ss*(1 - i)
```

</details>
"""

# %% [markdown]
r"""
## Going further

### The rule for any model

The totals of a Ψ table are linear in the weights.
So for any model, finding weights that leave no row positive is a linear program, which a machine can solve.
[The template for your own model](guides/your_own_model.ipynb) runs that search, checks the proof that it finds, and ends on a scorecard.
For this model, the command is `epi-companion analyze udoenoh2023 --global`.
The search can fail, and then nothing follows either way.

### The printed algebra, line by line

Most of the paper's algebra is right, and these three displays hold as they stand.
In eq. 13 its $\Psi$ is not ours.
"""

# %% jupyter={"source_hidden": true}
# Claims: eqs. 10, 13 and 16
m, m1, m2, m3 = 1/k1, *sp.symbols("m1 m2 m3")
printed_10 = 2*m*Lambda - m*mu*S - m*Lambda**2/(mu*S) + m*(alpha*I + beta*E + gamma*F)*Lambda/mu - k2*I/beta_e
printed_Psi = Lambda/(mu*S) + mu*S/Lambda - 2
printed_16 = (m1*(1 - Ss/S)*((alpha*Is + beta*Es + gamma*Fs)*Ss + mu*Ss - (alpha*I + beta*E + gamma*F)*S - mu*S)
              + m2*(1 - Es/E)*((alpha*I + beta*E + gamma*F)*S - k1*E) + m3*(1 - Is/I)*(beta_e*E - k2*I))
general_L = m1*volterra_term(S, Ss) + m2*volterra_term(E, Es) + m3*volterra_term(I, Is)
display(claim("eq-10", "confirmed", "Eq. 10 is the derivative of the function $V$ of eq. 9.",
              identity(V_slope, printed_10.subs(inflow_as), "It is as printed, with the paper's $m = 1/k_1$.")))
display(claim("eq-13", "confirmed",
              r"$\Psi = \frac{\Lambda}{\mu S} + \frac{\mu S}{\Lambda} - 2$ is positive unless $S = \Lambda/\mu$.",
              identity(printed_Psi.subs(inflow_as), (S0/S - 1)**2 / (S0/S), "It is a square over a positive number.")))
claim("eq-16", "confirmed",
      r"Eq. 16 is the derivative of $L$, with $\Lambda$ replaced by its value at the endemic state.",
      identity(along(general_L, rates).subs(Lambda, balance[Lambda]), printed_16,
               "It is exact, for any three weights."),
      argued(r"In our copy its first line breaks off after $\gamma F$, and the end of that line turns up after eq. 18. "
             "We take this for a fault of the copy, and join the two."))

# %% [markdown]
r"""
### Slips that change no result

Some of these may be our copy's.
"""

# %% jupyter={"source_hidden": true}
# Record: Table 1 and eq. 4
printed_meanings = [Lambda*N, sigma]  # the inflow if Lambda is per head, and the share who recover
printed_entries = [(alpha*eta*k1 + gamma*varphi_i*k2)*S0, gamma*k1*k2*S0]
inflow, recovering = rates[S].subs(dict.fromkeys(model.states, 0)), rates[R].diff(I) / -rates[I].diff(I)
entries = list(K[0, 1:] * eta*k1*k2)
_ = claim(
    "table-1", "corrected",
    r"$\Lambda$ is the inflow per head, and $\sigma$ the fraction of the infectious who recover.",
    mismatch(printed_meanings, [inflow, recovering], "In eq. 1 neither has that meaning."),
    identity(printed_meanings, [inflow*N, recovering*k2],
             r"The inflow is $\Lambda$, not $\Lambda N$. The fraction who recover is $\sigma/k_2$."),
    printed=r"“Per Capita” for $\Lambda$, and “Fraction” for $\sigma$",
    right=r"$\Lambda$ is the whole inflow. $\sigma$ is a rate, and the fraction of the infectious "
          r"who recover is $\sigma/(\mu + \delta + \sigma)$.",
    consequence="None for the analysis. It matters to anyone who takes values from data.")
_ = claim(
    "eq-4", "corrected", "Eq. 4 gives the entries of the next-generation matrix, over their common denominator.",
    mismatch(printed_entries[0], entries[0], r"The printed $\vartheta$ is not the second entry."),
    identity(printed_entries, [entries[0] + gamma*varphi_i*(k2 - k1)*S0, entries[1]],
             "It has $k_2$ for $k_1$ in one term. The third entry is as printed."),
    printed=r"$\gamma\varphi_i(\mu+\delta+\sigma)$ in the second entry, $\vartheta$",
    right="In the next-generation matrix, the numerator of the second entry is "
          r"$\alpha\eta + \gamma\varphi_i$ times $(\mu+\delta+\beta_e)\Lambda/\mu$.",
    consequence="None: $R_0$ is the first entry. Our copy of this display is broken, so the slip may be its own.")

# %% jupyter={"source_hidden": true}
# Record: eq. 8
_ = claim(
    "eq-8", "corrected", "Eq. 8 gives the five coordinates of the endemic equilibrium.",
    identity(model.rhs.subs(at_rest), 0, "The derived state makes every rate vanish."),
    identity(printed_8[:3], derived_8[:3], "$S^*$, $E^*$ and $I^*$ are as printed."),
    mismatch(printed_8[3:], derived_8[3:], "$F^*$ and $R^*$ are not."),
    identity([Lambda*printed_8[3] + varphi_e/eta*(1 - k1/k2)*endemic[E], Lambda/k1*printed_8[4]], derived_8[3:],
             r"Both lack the factor $\Lambda$. $F^*$ also has $k_2$ for $k_1$ under $\varphi_e$, "
             "and $R^*$ lacks $1/k_1$."),
    rounds_to([value((derived_8[j]/printed_8[j]).subs(r0, R0)) for j in (3, 4)], "18, 87",
              "At our values the true $F^*$ is {} times the printed one, and the true $R^*$ {} times."),
    printed=r"$R^* = \frac{\sigma\beta_e}{\mu(\mu+\delta+\sigma)}(1 - 1/R_0)$, and "
            r"an $F^*$ without the factor $\Lambda$ and with $\mu+\delta+\sigma$ under $\varphi_e$",
    right=r"At the endemic state $R^* = \sigma I^*/\mu$ and $F^* = (\varphi_e E^* + \varphi_i I^*)/\eta$, "
          "with $E^*$ and $I^*$ as the paper gives them.",
    consequence="None for the proofs, which do not use the two formulas.")

# %% jupyter={"source_hidden": true}
# Record: eq. 11
printed_11 = [1 + beta*E/I + gamma*F/I, -Lambda/m]  # the bracket in Phi, and the factor of Psi
parts_11 = [each.subs(inflow_as) for each in (*printed_11, printed_kappa)]
_ = claim(
    "eq-11", "corrected", "Eqs. 11 and 12 are the derivative of the function of eq. 9, rearranged.",
    mismatch(parts_11, [per_I, -m*mu*S0, kappa], "Three parts differ from the derived ones."),
    identity(parts_11, [1 + alpha*(per_I - 1), -m*mu*S0*k1**2, mu*routes[E] + routes[F]],
             r"An $\alpha$ and a $\mu$ are missing, and $m$ is upside down."),
    identity((-m*Lambda*printed_Psi + ((R0 - kappa)*per_I - 1)*k2*I/beta_e).subs(inflow_as), V_slope,
             "With those put right it is exact."),
    printed=r"$1 + \frac{\beta E}{I} + \frac{\gamma F}{I}$; the term $\frac{\beta\Lambda}{\mu+\delta+\beta_e}$; "
            r"the factor $-\Lambda/m$, where $m = \frac{1}{\mu+\delta+\beta_e}$",
    right=r"In eq. 11 the bracket is $1 + \frac{\beta E}{\alpha I} + \frac{\gamma F}{\alpha I}$, and the route through "
          r"the exposed is $\frac{\beta\Lambda}{\mu(\mu+\delta+\beta_e)}$. "
          r"The first factor in eq. 12 is $-\frac{\Lambda}{\mu+\delta+\beta_e}$.",
    consequence="None beyond the gap in Proposition 1: in neither form does $R_0 < 1$ settle the sign.")

# %% jupyter={"source_hidden": true}
# Record: Lemma 1 and eq. 14
y, z = sp.symbols("y z")
gap = (x**3 + y**3 + z**3)/3 - x*y*z
printed_14 = [(E - Es - Es*sp.log(E/Es))*E, (I - Is - Is*sp.log(I/Is))*I]
_ = claim(
    "lemma-1", "corrected", "The arithmetic mean of positive numbers is greater than their geometric mean.",
    breaks(gap.subs({y: x, z: x}) == 0, "For equal numbers the two means are equal."),
    identity(gap, (x + y + z)*((x - y)**2 + (y - z)**2 + (z - x)**2)/6,
             "For three numbers, the paper's case, the difference is a positive multiple of a sum of squares."),
    argued("The general case is the classical AM–GM inequality."),
    printed="“greater than”", right="The arithmetic mean of positive numbers is at least their geometric mean.",
    consequence=r"None: the proof uses it with $\ge$.")
_ = claim(
    "eq-14", "corrected", "Eq. 14 gives the Lyapunov function $L$ for the endemic state, which is marked with a star.",
    identity(printed_14, [volterra_term(E, Es)*E, volterra_term(I, Is)*I], "Two Volterra terms have an extra factor."),
    mismatch(printed_14[0].diff(E).subs(Es, 2*E), -1, "With it, $L$ does not have the derivative of eq. 15."),
    identity(volterra_term(E, Es).diff(E), 1 - Es/E, "Without it, it does."),
    printed=r"$(E - E^* - E^*\ln\frac{E}{E^*})\,E$, and likewise for $I$",
    right=r"The function's term in $E$ is a multiple of $E - E^* - E^*\ln\frac{E}{E^*}$, and likewise for $I$.",
    consequence="None: eq. 15 uses the right form. The slip could be our copy's.")

# %% jupyter={"source_hidden": true}
# Record: eq. 17, and the unnumbered lines
printed_17 = beta*E*S - beta*Es
in_beta = beta * along(volterra_term(E, Es), rates).diff(beta)
printed_lines = [m2*k1*Is, alpha*Lambda*I/(mu*(R0 - kappa)), m1*alpha*Ss, 3 - Ss/S + Es*I*S/(E*Is*Ss) + E*Is/(I*Es)]
lines = [each.subs(inflow_as) for each in printed_lines]
right_lines = [k2*Is, k1*k2/beta_e, m1*flows[q2], 3 - sum(brackets[1][1])]
_ = claim(
    "eq-17", "corrected", "Eqs. 17 and 18 are the derivative of the function of eq. 14, multiplied out.",
    mismatch(printed_17, in_beta, r"One term in $\beta$ is wrong."),
    identity(printed_17, in_beta + beta*Es*(S - 1), "It has lost a factor $S$."),
    printed=r"$-m_2\beta E^*$, where $m_2$ is the weight on $E$",
    right=r"In eqs. 17 and 18, the term in $\beta E^*$ alone should be $-\beta S E^*$, times the weight on $E$.",
    consequence="None: eq. 19 has it right.")
_ = claim(
    "eq-18", "corrected",
    "Four unnumbered lines in the proof of Theorem 1: one that leads from eq. 18 to eq. 19, and three after eq. 19.",
    mismatch(lines, right_lines, "Each has a slip."),
    identity([*lines, right_lines[0].subs(balance)],
             [m2*k1/k2*right_lines[0], I*right_lines[1], right_lines[2]/Is,
              right_lines[3] + 2*sum(brackets[1][1][1:]), beta_e*Es],
             "The first has the wrong rate, the second an extra $I$, the third no $I^*$, the fourth two wrong signs."),
    printed=r"Before eq. 19, $\beta_e E^*$ as a multiple of $(\mu+\delta+\beta_e)I^*$. After it: a factor $I$ in an "
            r"equation between parameters; $m_1\alpha S^*$ before the last bracket; and two plus signs in it",
    right=r"At the endemic state $\beta_e E^* = (\mu+\delta+\sigma)I^*$. The equation between parameters has no $I$. "
          r"The last bracket has the factor $m_1\alpha I^*S^*$, as in eq. 19, and subtracts all three ratios.",
    consequence="None: the lines around them use the right forms. Our copy is rough here, so the slips may be its own.")

# %% jupyter={"source_hidden": true}
# Record the last step of Theorem 1, and list all nine
along_S = L_slope.subs({X: witness.start()[X] for X in (E, I, F)}).subs(sums).subs(model.values)
_ = claim(
    "theorem-1-last-step", "corrected",
    "The derivative of the Lyapunov function $L$ of eq. 14 is at most zero, and is zero only at the endemic state.",
    breaks(along_S.subs(S, 776) > 0 > along_S.subs(S, 777),
           "At our values, with $E = 10$, $I = 22$ and $F = 15$, it is positive at $S = 776$ and negative at "
           "$S = 777$. The theorem's condition holds at both, since $S$ is not in it."),
    identity(along(printed_L, rates).subs(on_ray).subs(balance), 0,
             "At any values it is also zero wherever $S = S^*$ "
             "and $E$, $I$ and $F$ are the same multiple of their endemic values."),
    L1_falls,
    printed=r"$L' \le 0$, and $L' = 0$ at one point",
    right="The derivative of the paper's function for the endemic state takes both signs, and is zero at many "
          "other states. LaSalle's principle applies to a function with a term in $F$ and another weight on $I$.",
    consequence="None beyond the gap in Theorem 1, which holds by another function.")
claim.in_brief("table-1", "eq-4", "eq-8", "eq-11", "lemma-1", "eq-14", "eq-17", "eq-18", "theorem-1-last-step")

# %% [markdown]
r"""
## Scorecard
"""

# %% jupyter={"source_hidden": true}
# Every claim and its verdict
claim.scorecard({
    "R0 at our values": f"{number(value(R0))}, of which {number(value(routes[F]))} is through fomites",
    "Decontamination that gives R0 = 1": f"eta = {number(value(critical_eta))}",
})
