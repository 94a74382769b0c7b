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

N. R. Udoenoh, E. E. Joshua and U. M. Udo (2023). *Global stability analysis of transmission dynamics in a compartmental model of coronavirus disease with environmental reservoirs.* [World Journal of Applied Science and Technology](http://wojast.org) 15(1), 55–60. [Search for it by title](https://scholar.google.com/scholar?q=%22Global+stability+analysis+of+transmission+dynamics+in+a+compartmental+model+of+coronavirus+disease+with+environmental+reservoirs%22).

Lyapunov functions seem to fall from the sky. Here you will see where their weights come from, and what goes wrong when one is guessed.

**What we found**

- $R_0$ and its split into three routes are right.
- Two of the five coordinates of the endemic state are misprinted.
- Both global stability results are true, and neither printed proof works. Each function leaves out the virus on surfaces, and gives the infectious the wrong weight.
- With the right weights both proofs are short, and Theorem 1 needs only $R_0 > 1$.
- Disinfection lowers $R_0$, as the paper says, but only as far as the routes between people allow.

**Learning goals.** After this notebook you can split $R_0$ by route, solve for the weights of a Lyapunov function, and carry LaSalle's principle through to the end.

The methods and the verdicts are those of [Start here](guides/start_here.ipynb). The paper has no numbers and no figures, so all values are ours, and are fitted to nothing: change them freely in `data/udoenoh2023.toml`. We read a rough text copy, in which eqs. 4 and 16 survive only in pieces, so a slip of one letter could be the copy's.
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
from epi_models.analysis import linear_candidate, next_generation, volterra_candidate

claim = start_lesson("udoenoh2023")
model = load_model("udoenoh2023")

# %% [markdown]
r"""
## The model (eq. 1, Table 1)

Take the SEIR model of Start here, and make two changes. The exposed $E$ already infect others. And both they and the infectious $I$ contaminate *fomites* $F$, the door knobs and rails from which the virus can be picked up.

Two sums recur, the rates at which people leave $E$ and $I$. We name them:

$$
\begin{aligned}
k_1 &= \mu + \delta + \beta_e, \\
k_2 &= \mu + \delta + \sigma .
\end{aligned}
$$
"""

# %%
S, E, I, F, R = model.states
(Lambda, mu, alpha, beta, gamma, beta_e,
 sigma, delta, varphi_e, varphi_i, eta) = model.parameters

k1, k2 = sp.symbols("k1 k2")
sums = {k1: mu + delta + beta_e, k2: mu + delta + sigma}
rates = {X: rate.subs({total: k for k, total in sums.items()})
         for X, rate in model.equations.items()}
show_rates(rates)

# %% jupyter={"source_hidden": true}
# The symbols, the flows, and the claim on eq. 1
display(symbols_table(model))
plots.publish(
    flow_diagram(model),
    "**The flows**, with their rates per head. "
    "Dashed arrows are shedding, and the dotted one shows fomites driving infection.",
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
We will often need a formula's value, so here is a function for that. It takes another model too, such as `clean`, which has ten times the decontamination.
"""

# %%
def value(formula: sp.Expr, case: Model = model) -> sp.Expr:
    """The formula at the case's parameters, and at its start."""
    return sp.S(formula).subs(sums).subs({**case.values, **case.start()})


clean = model.scenario("clean")
table(["Case", eta], [["`model`", value(eta)], ["`clean`", value(eta, clean)]])

# %% [markdown]
r"""
**Try it.** Nobody is ill in this run, and nothing happens. Now leave a single dose on a door knob: set `F` to 1. Keep the result in mind, since both of the paper's Lyapunov functions are blind to that dose.
"""

# %% tags=["try-it"]
trial = simulate(model, np.linspace(0, 300, 601), initial={"E": 0, "I": 0, "F": 0})
sketch(trial)

# %% [markdown]
r"""
## Explore

Raise the decontamination rate $\eta$ until the epidemic ends, and note where that happens. Then double the contact rate $\alpha$ and try again. Is there always enough disinfectant?
"""

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## Positivity and bounds (the region Γ)

The paper calls this step trivial, and it is short. Add up the people, $N = S + E + I + R$. Fomites are not people, and stay out of the sum.
"""

# %%
N = S + E + I + R
show({"N' + μN": sp.expand(along(N, rates).subs(sums) + mu*N)})

# %% [markdown]
r"""
So $N$ cannot stay above $\Lambda/\mu$. That caps the shedding at $(\varphi_e + \varphi_i)\Lambda/\mu$, and so caps $F$ too. The paper calls the region under both caps $\Gamma$.
"""

# %% jupyter={"source_hidden": true}
# Claim: the region
printed_N, printed_F = Lambda/mu, Lambda*(varphi_e + varphi_i) / (eta*mu)  # the two caps
x = sp.Symbol("x")
claim("invariant-region", "confirmed",
      r"Solutions stay non-negative, and are ultimately bounded by $N \le \Lambda/\mu$ and "
      r"$F \le \frac{\Lambda(\varphi_e + \varphi_i)}{\eta\mu}$. The model is well posed on that region, $\Gamma$.",
      inward(model.equations, "No rate is negative when its own state is zero."),
      identity([along(N, model.equations), rates[F].subs({E: printed_N, I: printed_N})],
               [mu*(printed_N - N) - delta*(E + I), eta*(printed_F - F)],
               r"$N'$ is at most $\Lambda - \mu N$. With $E$ and $I$ at $\Lambda/\mu$, $F$ would tend to its cap."),
      positive(eta*(printed_F - F) - rates[F],
               r"With fewer than $\Lambda/\mu$ people in all, $F'$ is smaller than that.", {Lambda: mu*(N + x)}),
      argued("The paper gives no proof. We supply the routine steps: no state can be the first to cross zero, "
             "and the comparison principle gives both bounds, in the limit."))

# %% [markdown]
r"""
**Try it.** Start outside $\Gamma$, with `S` at 5000. The population comes back under its cap of 1000, and ends at the same level as before. Why is that level below the cap?
"""

# %% tags=["try-it"]
trial = simulate(model, [0, 50, 100, 200, 1000], initial={"S": 980})
table(["Day", "$N$"], zip(trial.times, trial[N], strict=True), digits=4)

# %% [markdown]
r"""
## The disease-free state and R₀ (eqs. 2–7)

Without infection the population settles at $S_0 = \Lambda/\mu$. Three states carry the infection, and new infections enter only $E$. As in the paper, the two matrices are $\mathcal F$ and $\mathcal V$, in script, since $F$ is taken.
"""

# %%
(S0,) = sp.solve(rates[S].subs({E: 0, I: 0, F: 0}), S)
disease_free = {S: S0, E: 0, I: 0, F: 0, R: 0}

infected = sp.Matrix([E, I, F])
new_infections = sp.Matrix([(alpha*I + beta*E + gamma*F)*S, 0, 0])
transfers = new_infections - infected.subs(rates, simultaneous=True)
Fcal = new_infections.jacobian(infected).subs(disease_free)
Vcal = transfers.jacobian(infected)
show(Fcal=Fcal, Vcal=Vcal)

# %% jupyter={"source_hidden": true}
# Claim: eqs. 2 and 3
printed_matrices = [Lambda/mu, sp.Matrix([[beta*S, alpha*S, gamma*S], [0, 0, 0], [0, 0, 0]]),
                    sp.Matrix([[k1, 0, 0], [-beta_e, k2, 0], [-varphi_e, -varphi_i, eta]])]
printed_inverse = sp.Matrix([[eta*k2, 0, 0],
                             [eta*beta_e, eta*k1, 0],
                             [varphi_e*k2 + beta_e*varphi_i, varphi_i*k1, k1*k2]]) / (eta*k1*k2)
claim("eq-3", "confirmed",
      r"The disease-free state (eq. 2), and the matrices $\mathcal F$, $\mathcal V$ and $\mathcal V^{-1}$.",
      identity(model.rhs.subs(disease_free), 0, r"Every rate vanishes at $(\Lambda/\mu, 0, 0, 0, 0)$."),
      identity([S0, new_infections.jacobian(infected), Vcal, Vcal.inv()], [*printed_matrices, printed_inverse],
               "The matrices are as printed."))

# %% [markdown]
r"""
Follow one new infection through its life. The first column of $\mathcal V^{-1}$ lists what it amounts to: days exposed, days infectious, and dose-days on fomites. The first row of $\mathcal F$ lists the infections that each of those causes per day. The three products are three *routes*, and their sum is the only non-zero eigenvalue of $K = \mathcal{FV}^{-1}$.
"""

# %%
K = Fcal * Vcal.inv()
R0 = K[0, 0]
life = Vcal.inv()[:, 0]
routes = {X: Fcal[0, j] * life[j] for j, X in enumerate(infected)}
table(["Through", "Cases per case", "Value"],
      [(X, route, value(route)) for X, route in routes.items()], digits=3)

# %% jupyter={"source_hidden": true}
# Claims: eqs. 6 and 7
lam = sp.Symbol("lambda")
printed_6 = Lambda*((beta*eta + gamma*varphi_e)*k2 + (alpha*eta + gamma*varphi_i)*beta_e) / (mu*eta*k1*k2)
printed_7 = [beta*Lambda/(mu*k1), alpha*beta_e*Lambda/(mu*k2*k1),
             gamma*Lambda*(varphi_e*k2 + beta_e*varphi_i)/(mu*eta*k2*k1)]
_ = identity(panel.r0, R0.subs(sums), "The explorer shows this $R_0$.")
display(claim("eq-6", "confirmed", "The formula for $R_0$, from the characteristic equation (eq. 5).",
              identity(K.charpoly(lam).as_expr(), lam**2*(lam - printed_6),
                       "The eigenvalues of $K$ are 0, 0 and the printed $R_0$."),
              rounds_to([value(R0), value(R0, clean)], "2.1304, 0.8913",
                        r"It is {} at our values, and {} with $\eta = 2$.")))
claim("eq-7", "confirmed", "$R_0$ is the sum of the routes through the exposed, the infectious and fomites.",
      identity(list(routes.values()), printed_7, "Each term is as printed."))

# %% [markdown]
r"""
At our values the two routes between people add up to less than 1. It is the fomites that keep this disease going.

**Try it.** Suppose that the infectious are kept away from shared surfaces: set `varphi_i` to 0. The exposed still shed. Is that enough to bring $R_0$ below 1?
"""

# %% tags=["try-it"]
my_case = model.with_values({"varphi_i": 0.4})
table(["Through $F$", "$R_0$"], [[value(routes[F], my_case), value(R0, my_case)]])

# %% [markdown]
r"""
## The endemic state (eq. 8)

At rest, each case must just replace itself. The susceptible are a share $S/S_0$ of what they were, so $R_0\,S^*/S_0 = 1$. Then $S' + E' = 0$ gives $E^*$, and the other equations make $I^*$, $F^*$ and $R^*$ multiples of it.
"""

# %%
r0 = sp.Symbol("R_0")  # R0 as a symbol, to keep the formulas short
linear = [rates[S] + rates[E], rates[I], rates[F], rates[R]]
solved = sp.solve([each.subs(S, S0/r0) for each in linear], [E, I, F, R])
endemic = {S: S0/r0} | {X: sp.factor(solved[X]) for X in (E, I, F, R)}
show(**{f"{X}_star": level for X, level in endemic.items()})

# %% jupyter={"source_hidden": true}
# Claims: eq. 8, and the sentences after it
at_rest = {X: level.subs(r0, R0).subs(sums) for X, level in endemic.items()}
printed_8 = {S: Lambda/(mu*r0), E: Lambda/k1*(1 - 1/r0), I: Lambda*beta_e/(k1*k2)*(1 - 1/r0),
             F: (varphi_e/k2 + varphi_i*beta_e/(k1*k2))/eta*(1 - 1/r0), R: sigma*beta_e/(mu*k2)*(1 - 1/r0)}
as_printed = [printed_8.get(X, 0) for X in model.states]
display(claim(
    "eq-8", "corrected", "The five coordinates of the endemic equilibrium.",
    identity(model.rhs.subs(at_rest), 0, "The derived state makes every rate vanish."),
    identity(as_printed[:3], [endemic[X] for X in (S, E, I)], "$S^*$, $E^*$ and $I^*$ are as printed."),
    mismatch(as_printed[3:], [endemic[F], endemic[R]], "$F^*$ and $R^*$ are not."),
    identity([Lambda*as_printed[3] + varphi_e/eta*(1 - k1/k2)*endemic[E], Lambda/k1*as_printed[4]],
             [endemic[F], endemic[R]],
             r"Both lack the factor $\Lambda$. $F^*$ also has $k_2$ for $k_1$ under $\varphi_e$, "
             "and $R^*$ lacks $1/k_1$."),
    rounds_to([value((endemic[X]/printed_8[X]).subs(r0, R0)) for X in (F, R)], "18, 87",
              "At our values the true $F^*$ is {} times the printed one, and the true $R^*$ {} times."),
    rounds_to([value(at_rest[X]) for X in model.states], "469.4, 46.14, 61.52, 146.1, 369.1",
              "There $S^*$ = {}, $E^*$ = {}, $I^*$ = {}, $F^*$ = {} and $R^*$ = {}."),
    printed=r"$R^* = \frac{\sigma\beta_e}{\mu(\mu+\delta+\sigma)}(1 - 1/R_0)$, and "
            r"an $F^*$ without the factor $\Lambda$ and with $\mu+\delta+\sigma$ under $\varphi_e$",
    right=r"At the endemic state $R^* = \sigma I^*/\mu$ and $F^* = (\varphi_e E^* + \varphi_i I^*)/\eta$, "
          "with $E^*$ and $I^*$ as the paper gives them.",
    consequence="None for the proofs, which do not use the two formulas."))
claim("eq-8-threshold", "confirmed",
      "The endemic state is epidemiologically relevant if $R_0 > 1$, "
      "and collapses to the disease-free state at $R_0 = 1$.",
      positive(list(endemic.values()), "All five coordinates are positive.", {r0: 1 + x}),
      identity(sp.Matrix([*endemic.values(), *as_printed]).subs(r0, 1), [*disease_free.values()] * 2,
               "At $R_0 = 1$ both the derived state and the printed one are the disease-free state."))

# %% [markdown]
r"""
**Try it.** A long simulation is a cheap referee for any formula of an equilibrium. Double the inflow `Lambda`, and see which $F^*$ keeps up with it.
"""

# %% tags=["try-it"]
my_case = model.with_values({"Lambda": 20})
my_levels = [value(each[F].subs(r0, R0), my_case) for each in (endemic, printed_8)]
table(["Day 2000", "Derived", "Printed"],
      [[simulate(my_case, [0, 2000])[F][-1], *my_levels]], digits=4)

# %% [markdown]
r"""
## Local stability

The paper goes straight to global stability. But LaSalle's principle only tells us where solutions end, so it is worth a minute to see that small outbreaks stay small. At the disease-free state, $S$ and $R$ each give the eigenvalue $-\mu$. The other three are those of $\mathcal F - \mathcal V$, the roots of $\lambda^3 + a_1\lambda^2 + a_2\lambda + a_3$.
"""

# %%
cubic = (Fcal - Vcal).charpoly().all_coeffs()
show({"a_3 / (1 - R_0)": sp.factor(cubic[3] / (1 - R0))})

# %% [markdown]
r"""
So $a_3 < 0$ when $R_0 > 1$, and there is a positive root. For the other side, choose the inflow so that $R_0 = 1/(1 + x)$ with $x > 0$, and ask for a sign certificate.
"""

# %%
below_1 = {Lambda: sp.cancel(Lambda/R0) / (1 + x)}
determinants = [each.subs(below_1) for each in hurwitz(cubic)]
positive(determinants, "For $R_0 < 1$ every Hurwitz determinant is positive.")

# %% jupyter={"source_hidden": true}
# Check that the cubic is the Jacobian's
_ = identity(model.jacobian().subs(disease_free).charpoly(lam).as_expr(),
             ((lam + mu)**2 * sp.Poly(cubic, lam).as_expr()).subs(sums),
             r"The Jacobian's eigenvalues are $-\mu$ twice and the roots of the cubic.")

# %% [markdown]
r"""
**Try it.** Raise `eta` to 1.1, and then to 1.2. Close to the threshold the growth rate is tiny, on either side. How many days does an outbreak then need to double, or to halve?
"""

# %% tags=["try-it"]
my_case = model.with_values({"eta": 0.2})
my_growth = np.roots([float(value(each, my_case)) for each in cubic]).real.max()
table(["$R_0$", "Growth per day"], [[value(R0, my_case), my_growth]], digits=4)

# %% [markdown]
r"""
## Global stability without disease (Proposition 1)

### What the printed function misses

Write $H(X)$ for the Volterra term of a state $X$, which is zero at the equilibrium under study and positive elsewhere. The paper's function (eq. 9) is

$$
V = \frac{H(S) + E}{k_1} + \frac{I}{\beta_e} .
$$

It leaves $F$ out, on the ground that $F \to 0$ once $E$ and $I$ do. That is a fair way to drop $R$, on which nothing depends. But $F$ feeds back into $E$. Here is what each infected state adds to the slope.
"""

# %%
printed_V = (volterra_term(S, S0) + E)/k1 + I/beta_e
V_slope = sp.expand(along(printed_V, rates))
table(["State", "Its coefficient in $V'$"], [(X, V_slope.coeff(X)) for X in infected])

# %% [markdown]
r"""
For $V$ to fall, all three would have to be negative or zero. Two are positive however small $R_0$ is, and for different reasons.

- Virus on fomites makes new cases, and $V$ gets nothing back as that virus decays.
- The weight $1/\beta_e$ on $I$ is so large that it cancels *all* of the outflow from $E$. Nothing is left to pay for the infections that the exposed cause. This fault would remain if there were no fomites at all.

### Solve for the weights

Leave the weights unknown, in $H(S) + E + w_I I + w_F F$. Ask that $I$ and $F$ drop out of the slope. That is two linear equations.
"""

# %%
wI, wF = sp.symbols("w_I w_F")
unknown = volterra_term(S, S0) + E + wI*I + wF*F
slope = sp.expand(along(unknown, rates))
weights = sp.solve([slope.coeff(I), slope.coeff(F)], [wI, wF])
L0 = unknown.subs(weights)
show(weights)

# %% [markdown]
r"""
These have a meaning. A dose lasts $1/\eta$ days and infects $\gamma S_0$ people a day, so $w_F$ is the number of cases that it will cause. Likewise $w_I$ counts the cases that one infectious person will cause, directly and by shedding. **Weigh each state by the infections still to come from it.** With that rule, the coefficient of $E$ can only be the balance of one whole generation. Call the function $L_0$:

$$
\begin{aligned}
L_0' = {}& -\mu\frac{(S - S_0)^2}{S} \\
& + k_1(R_0 - 1)\,E .
\end{aligned}
$$

**LaSalle's step.** For $R_0 < 1$ this is zero only where $S = S_0$ and $E = 0$. Can a solution stay there? Only if $E' = (\alpha I + \gamma F)S_0$ is zero too, so $I = F = 0$. Solutions are bounded, so all of them approach that set, and $R$ then decays by its own equation. With the last section, the disease-free state is globally stable. ∎
"""

# %% jupyter={"source_hidden": true}
# Claim: Proposition 1
after = model.scenario("clean_after_outbreak")
no_fomites = model.with_values({gamma: 0}, {S: 990, E: 10, I: 0, F: 0, R: 0})
claim(
    "proposition-1", "repaired", "If $R_0 < 1$, the disease-free state is globally asymptotically stable.",
    breaks(value(R0, after) < 1 and value(V_slope, after) > 0,
           r"With $\eta = 2$, so that $R_0 < 1$, the printed $V$ rises at $S = S_0$, $E = I = 0$, $F = 100$."),
    breaks(value(R0, no_fomites) < 1 and value(V_slope, no_fomites) > 0 and value(rates[F], no_fomites) > 0,
           r"With $\gamma = 0$ it rises at $S = 990$, $E = 10$, $I = F = 0$. "
           "$F$ rises there too, so adding a positive multiple of it would not help."),
    rounds_to([value(R0, no_fomites), value(V_slope, no_fomites)], "0.754, 1.73", "There $R_0$ is {} and $V'$ is {}."),
    decomposes(along(L0, rates), "The slope of $L_0$ is $k_1(R_0 - 1)E$ less a square.",
               squares=[(mu/S, S - S0)], remainder=k1*(R0 - 1)*E),
    identity([weights[wI], weights[wF]], [K[0, 1], K[0, 2]], "Its weights are entries of the first row of $K$."),
    argued("LaSalle's principle finishes the proof."),
    printed="The Lyapunov function of eq. 9 falls whenever $R_0 < 1$",
    right="The disease-free state is globally stable if $R_0 < 1$. The function that proves it includes $F$, "
          "and weighs $I$ and $F$ by the infections that each will cause.",
    consequence="The proposition stands. The printed function can rise: "
                "it omits $F$, and its weight on $I$ is too large.")

# %% [markdown]
r"""
The state with $F = 100$ and nobody ill is the morning after an outbreak. Follow both functions from there.
"""

# %% jupyter={"source_hidden": true}
# Draw both functions along one solution
run = simulate(after, np.linspace(0, 30, 301))
as_given, mended = run[printed_V.subs(sums)], run[L0.subs(sums)]
figure, (left, right) = plots.panels(2)
plots.lines(left, run.times, {"V": as_given}, ylabel="$V$ (eq. 9)", title="printed")
plots.lines(right, run.times, {"L": mended}, ylabel="$L_0$", title="mended")
plots.publish(figure, "**Nobody is ill, but the surfaces are dirty** ($R_0 = 0.89$). "
                      "The printed function starts at zero, blind to the danger, and rises. "
                      "The mended one counts the virus from the start, and falls.",
              "First: V jumps from zero to a peak in the first days. Second: L falls throughout.")
_ = holds(as_given.max() > 10 and as_given[0] < 1e-9 and (np.diff(mended) < 0).all(),
          "From dirty surfaces, $V$ rises from 0 to over 10, and $L_0$ only falls.")

# %% [markdown]
r"""
**Try it.** Undervalue the virus: multiply its weight by 0.9 in place of 1. Even that lets the function rise in the run above: its largest slope turns positive.
"""

# %% tags=["try-it"]
my_weights = {**weights, wF: 1 * weights[wF]}
my_slopes = run[along(unknown.subs(my_weights), rates).subs(sums)]
table(["Largest slope"], [[round(my_slopes.max(), 9) + 0]], digits=3)

# %% [markdown]
r"""
## Global stability with disease (Theorem 1)

The formulas for the endemic state are long, and a trick spares us them. Treat $S^*, E^*, I^*, F^*$ as free positive symbols, and solve the four equilibrium equations for four *parameters*. Every model with $R_0 > 1$ arises in this way.
"""

# %%
Ss, Es, Is, Fs = sp.symbols("S_star E_star I_star F_star")
starred = {S: Ss, E: Es, I: Is, F: Fs}
balance = sp.solve([rates[X].subs(starred) for X in starred], [Lambda, k1, k2, eta])
balance = {name: sp.factor(formula) for name, formula in balance.items()}
show(balance)

# %% [markdown]
r"""
### Where the printed proof stops

Now centre each $H$ on the endemic state. The paper's function (eq. 14) is

$$
L = H(S) + H(E) + \frac{k_1}{\beta_e}H(I),
$$

again without $F$, and with the same heavy weight on $I$.
"""

# %% jupyter={"source_hidden": true}
# Claim: eq. 19
printed_L = volterra_term(S, Ss) + volterra_term(E, Es) + k1/beta_e*volterra_term(I, Is)
per_I = 1 + (beta*E + gamma*F)/(alpha*I)
per_Is = per_I.subs(starred)
printed_19 = (-mu*(S - Ss)**2/S
              + alpha*Is*Ss*(3*per_Is - Ss/S*per_Is - Es*I*S/(E*Is*Ss)*per_I - E*Is/(I*Es)*per_Is)
              + (alpha*Ss*per_I - k1*k2/beta_e)*I)
claim("eq-19", "confirmed", "The slope of the function of eq. 14, with its terms collected.",
      identity(along(printed_L, rates).subs(balance), printed_19.subs(balance),
               "It is exact, with the paper's weights."))

# %% [markdown]
r"""
So the slope of $L$ is worked out correctly. Two steps after that do not hold.

1. One term is simplified by letting $E$, $I$ and $F$ tend to their endemic values. That assumes the convergence which is to be proved.
2. Another is made negative by a condition, which becomes the theorem's hypothesis. But the condition holds $E$, $I$ and $F$. It is about the state, not about the model, and a solution need not keep to it.

Here is a state that lies in $\Gamma$ and meets the condition. The printed function rises there all the same.
"""

# %%
stars = {star: at_rest[X] for X, star in starred.items()}
witness = model.scenario("within_theorem_1")
L_slope = along(printed_L, rates).subs(stars)  # printed_L is the function above
table([*starred, "$L'$"], [[value(each, witness) for each in (*starred, L_slope)]], 3)

# %% [markdown]
r"""
### The same weights again

Use the rule of the last section. The infections still to come now fall on $S^*$ susceptible people, not $S_0$, so scale both weights by $S^*/S_0$. Call the result $L_1$.
"""

# %%
endemic_weights = {S: 1, E: 1, I: weights[wI] * Ss/S0, F: weights[wF] * Ss/S0}
L1 = sum(endemic_weights[X] * volterra_term(X, starred[X]) for X in starred)

# %% [markdown]
r"""
Its slope looks like a thicket, but the flow diagram sorts it. There are four paths by which one exposed person makes another. Write $s = S/S^*$, and $e$, $i$, $f$ likewise. Walk round a path, and for each arrow write down what drives it over what it feeds: $si/e$ for infection by $I$, $e/i$ for falling ill, and $1/s$ for the inflow that replaces the infected person. Since the path is a loop, its ratios multiply to 1.
"""

# %%
s, e, i, f = (X/star for X, star in starred.items())
paths = {  # the infections a day that take each path at rest, and its ratios
    "E":         (beta*Ss*Es,                 [1/s, s]),
    "E → I":     (alpha*Ss*Is,                [1/s, e/i, s*i/e]),
    "E → F":     (gamma*Ss*varphi_e*Es/eta,   [1/s, e/f, s*f/e]),
    "E → I → F": (gamma*Ss*varphi_i*Is/eta,   [1/s, e/i, i/f, s*f/e]),
}

# %% [markdown]
r"""
By AM–GM, $n$ positive numbers with product 1 add up to at least $n$. So each path gives a *bracket* that is at most zero. The slope $L_1'$ is $-\mu(S - S^*)^2/S$, plus each bracket times the infections that take its path.
"""

# %% jupyter={"source_hidden": true}
# Check that identity, and show the brackets
L1_falls = decomposes(along(L1, rates), "The slope of $L_1$ is a negative square plus four AM–GM brackets.",
                      squares=[(mu/S, S - Ss)], brackets=list(paths.values()), where=balance)
letters = {X: star * sp.Symbol(str(X).lower()) for X, star in starred.items()}
table(["Path", "Bracket"], [(name, len(ratios) - sum(ratios).subs(letters)) for name, (_, ratios) in paths.items()])

# %% [markdown]
r"""
**LaSalle's step.** A bracket is zero only when all its ratios are 1. So $L_1' = 0$ on the whole ray $s = 1$, $e = i = f$, and Lyapunov's theorem alone would give no convergence. But to stay on the ray a solution needs $S' = 0$, and there $S' = k_1E^*(1 - e)$. Only the endemic state is left.

A start with any infection has $S, E, I, F > 0$ at all later times, and $L_1$ keeps it away from zero and infinity. So these four tend to their endemic values, and $R$ follows $I$ by its stable linear equation. Since $L_1$ is least at the endemic state, that state is stable too. ∎
"""

# %% jupyter={"source_hidden": true}
# Claim: Theorem 1
printed_kappa = beta*Lambda/k1 + gamma*Lambda*(varphi_e*k2 + beta_e*varphi_i) / (mu*eta*k2*k1)
printed_share = alpha*Lambda*I / (Ss*(alpha*I + beta*E + gamma*F)*mu)
kappa = R0 - routes[I]
room = [printed_share + printed_kappa - R0, printed_share + kappa - R0, R0 - 1, S0 - N, printed_F - F]
claim(
    "theorem-1", "repaired",
    "The endemic state is globally asymptotically stable provided "
    r"$\frac{\alpha\Lambda I}{\xi\mu} + \kappa > R_0 > 1$. "
    r"Here $\xi$ is $S^*$ times $\alpha I + \beta E + \gamma F$, and $\kappa$ is $R_0$ less its route through $I$.",
    identity((printed_share + kappa).subs(starred).subs(balance), R0.subs(balance),
             "The first inequality is an equality at the endemic state, so it holds in no neighbourhood of it."),
    breaks(value(L_slope, witness) > 0 and all(value(each.subs(stars), witness) > 0 for each in room),
           r"The printed function rises at $(516, 10, 22, 15, 0)$. That state is in $\Gamma$, and meets the "
           r"condition both with this $\kappa$ and with the misprinted one of eq. 11."),
    L1_falls,
    identity(rates[S].subs({S: Ss, E: x*Es, I: x*Is, F: x*Fs}).subs(balance), (k1*Es*(1 - x)).subs(balance),
             "On the ray where that slope is zero, $S' = 0$ only at the endemic state."),
    argued("AM–GM and LaSalle's principle finish the proof."),
    printed="A condition that depends on the state, and a function without $F$",
    right="If $R_0 > 1$, the endemic state is stable and attracts every solution that starts with some infection. "
          "No other condition is needed.",
    consequence="The theorem holds in a stronger form, the one that the paper's conclusion states.")

# %% [markdown]
r"""
So however an outbreak begins, it ends at the same level. Here are the two functions on the way, from the state at which the printed one rose.
"""

# %% jupyter={"source_hidden": true}
# Draw both functions along one solution
persists = bool(value(R0) > 1)
rest = {X: value((at_rest if persists else disease_free)[X]) for X in model.states}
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

# %% [markdown]
r"""
**Try it.** Walk along the ray: make the infection 2 times its endemic level in place of 1. The function stands still for an instant. What pushes the solution off the ray?
"""

# %% tags=["try-it"]
my_times = 1
my_state = {S: Ss, E: my_times*Es, I: my_times*Is, F: my_times*Fs}
my_slopes = [along(each, rates).subs(my_state).subs(stars) for each in (L1, S)]
table(["$L_1'$", "$S'$"], [[value(each) for each in my_slopes]], digits=3)

# %% [markdown]
r"""
## What disinfection can do (the conclusion)

Between them the two theorems leave only two fates, and $R_0$ chooses. The paper prints no figure, so these are ours.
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
The paper ends by recommending disinfection, which shrinks the third route of $R_0$. But it cannot touch the other two. They are a floor.
"""

# %%
floor = sp.limit(R0, eta, sp.oo)
(critical_eta,) = sp.solve(R0 - 1, eta)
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
    identity(floor, routes[E] + routes[I], "In the limit only the two routes between people are left."),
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
So which of the two cases are we in? That depends on contact. Each cell of this map is one long simulation, and the curve is the theory.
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
**Try it.** Here surfaces are wiped a hundred times a day, and the outbreak fades. Double `alpha` to 0.0002.
"""

# %% tags=["try-it"]
trial = simulate(model, days, parameters={"eta": 100, "alpha": 0.0001})
sketch(trial, [E, I])

# %% [markdown]
r"""
## Exercises

Replace each `...` and run its cell. `value` turns a formula into a number.
"""

# %% jupyter={"source_hidden": true} tags=["key"]
# The exercises' key (it gives the answers away)
key_index = value(eta * R0.diff(eta) / R0)
exercise_1 = Exercise(
    key_index, r"The index is $(\eta/R_0)\,\partial R_0/\partial\eta$.",
    [(-key_index, "Does more cleaning raise $R_0$ or lower it?"),
     (value(R0.diff(eta)), r"That is the derivative. Scale it by $\eta/R_0$."),
     (-1, r"That is the index of the fomites' route alone. The other two do not depend on $\eta$.")])

exercise_2 = Exercise(
    rates[S].subs(S, S0), "Put $S = S_0$ into the equation of $S$. Inflow and natural deaths then cancel.",
    [(rates[S].subs({S: S0, E: 0}), "You have set $E = 0$. At $R_0 = 1$ the slope no longer tells you that."),
     (0, "That is what a solution needs in order to stay. Give the rate at any state with $S = S_0$.")],
    where=sums | {r0: R0})

exercise_3 = Exercise(
    "d", "Give one of the four letters. Look for a start from which the conclusion is false.",
    [("a", "That is the identity that we checked."),
     ("b", "That is LaSalle's step above."),
     ("c", "This follows from the first two steps, by LaSalle's principle.")])

exercise_4 = Exercise(
    weights[wF] * varphi_e/mu, "How long does a person stay in $R$, how much do they shed, and what is a dose worth?",
    [(weights[wF] * varphi_e, "That counts one day of shedding. How long does a person stay in $R$?"),
     (varphi_e/mu, "That counts doses. Each must be turned into infections."),
     (0, "That was so while nothing depended on $R$.")], where=sums | {r0: R0})

key_flows = [value(flow.subs(stars)) for flow, _ in paths.values()]
exercise_5 = Exercise(
    value(gamma*S0*varphi_i*life[1]/eta / R0), "Divide the last path's weight in `paths` by the sum of all four.",
    [(value(routes[F]/R0), "That is all infection through fomites. Some of it was shed by the exposed."),
     (key_flows[-1], "That is the number of infections a day. Give it as a share of all.")])

# %% [markdown]
r"""
**1. What is cleaning worth?** Find the sensitivity index of $R_0$ to $\eta$ at our values. Can you read it off the table of routes?
"""

# %% tags=["answer"]
answer = ...  # a number
exercise_1.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

The fomites' route is proportional to $1/\eta$, and the others do not depend on it. So the index is minus that route's share of $R_0$, which is −0.646. It shrinks as cleaning grows: each further per cent buys less.

```python
identity(eta*R0.diff(eta), -routes[F], "The index is minus the fomites' share.")
answer = value(-routes[F] / R0)
```

</details>
"""

# %% [markdown]
r"""
**2. On the threshold.** At $R_0 = 1$ the Jacobian has a zero eigenvalue, and decides nothing. Show that $L_0$ still proves global stability. Its slope is now zero on the whole plane $S = S_0$, so the decisive formula is $S'$ on that plane. Give it.
"""

# %% tags=["answer"]
answer = ...  # a formula in E, I, F and the parameters
exercise_2.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

There $S' = -S_0(\alpha I + \beta E + \gamma F)$. A solution can stay on the plane only if that is zero, which forces $E = I = F = 0$. LaSalle's principle gives convergence, and stability comes from $L_0$ itself, which is least at the disease-free state.

```python
answer = sp.factor(rates[S].subs(S, S0))
```

</details>
"""

# %% [markdown]
r"""
**3. Find the flaw.** Let $R_0 > 1$. Which step is the first that does not follow?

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

Step (d). Solutions depend continuously on their starts over any *finite* time, and their limits need not. A start with no infection never gets any. Starts close to it do reach the endemic state, but the closer they are, the longer they take. That is why "globally stable" must leave out the starts without infection.

```python
my_run = simulate(model, [0, 2000], initial={"E": 0, "I": 0, "F": 0})
holds(my_run[I][-1] == 0, "Without infection at the start there is none later.")
answer = "d"
```

</details>
"""

# %% [markdown]
r"""
**4. One more weight.** Suppose that the recovered go on shedding for life, at the same rate as the exposed, so that $F'$ gains the term $\varphi_e R$. Then $L_0$ needs a term $w_R R$. Guess $w_R$ from the rule for weights, and then check your guess by solving for all three.
"""

# %% tags=["answer"]
answer = ...  # a formula in the parameters
exercise_4.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

A recovered person lives $1/\mu$ days and sheds $\varphi_e$ doses a day, each worth $w_F$ cases. So $w_R = w_F\,\varphi_e/\mu$. The weight $w_I$ grows too, by $w_R$ times the chance $\sigma/k_2$ of recovering.

```python
my_w = sp.Symbol("w_R")
my_rates = {**rates, F: rates[F] + varphi_e*R}
my_slope = sp.expand(along(unknown + my_w*R, my_rates))
answer = sp.solve([my_slope.coeff(X) for X in (I, F, R)], [wI, wF, my_w])[my_w]
```

</details>
"""

# %% [markdown]
r"""
**5. Hard.** Show that the weights of the four brackets add up to all the infections a day at the endemic state, and that each path's share of them is its share of $R_0$. What share takes the path E → I → F, at our values?
"""

# %% tags=["answer"]
answer = ...  # a number between 0 and 1
exercise_5.check(answer)

# %% [markdown] tags=["solution"]
r"""
<details><summary>Solution</summary>

Since $\eta F^* = \varphi_e E^* + \varphi_i I^*$, the two paths through $F$ add up to $\gamma S^* F^*$. So all four add up to the incidence, which is $k_1E^*$. Now $E^*$, $I^*$ and $F^*$ are that incidence times the first column of $\mathcal V^{-1}$, and $S^* = S_0/R_0$. So a path's share is its term of $R_0$, over $R_0$. For the last path that is 0.544.

```python
my_flows = [flow for flow, _ in paths.values()]
identity(sum(my_flows).subs(balance), (k1*Es).subs(balance), "They add up.")
answer = value((my_flows[-1] / sum(my_flows)).subs(stars))
```

</details>
"""

# %% [markdown]
r"""
## Going further

### The rule for any model

Our weights were the first row of $K$. In general they come from the left eigenvector of $K$ that belongs to $R_0$. The package builds both standard candidates from it, and does so for [your own model](guides/your_own_model.ipynb) too. Here its linear one has our $w_I$ and $w_F$, and its Volterra one is our $L_1$.
"""

# %%
generations = next_generation(model)
built = [linear_candidate(generations),
         volterra_candidate(generations, starred | {S: S0/R0.subs(sums)})]
ours = [(R0*E + wI*I + wF*F).subs(weights), L1.subs(Ss, S0/R0)]
identity(built, [each.subs(sums) for each in ours], "They are the same functions.")

# %% [markdown]
r"""
Theorem 1 promises one destination for every start with some infection. A thousand starts cannot prove that, but they could have disproved it.
"""

# %% jupyter={"source_hidden": true}
# Draw a thousand orbits' distance from the stable state
random = np.random.default_rng(3)
many = sweep(model, np.linspace(0, 900, 181),
             initial={X: 10**random.uniform(-2, 4, 1000) for X in model.states}, progress=False)
figure, ax = plots.panels()
distance = plots.convergence(ax, many, rest)
plots.publish(figure, "**A thousand starts** over six orders of magnitude. "
                      "The band holds all the orbits, and 25 are drawn.",
              "Distance to the endemic state falls for all starts, on a log axis.")
_ = rounds_to(distance[:, -1].max(), "0.0000", "On day 900 the largest relative distance is {}.")

# %% [markdown]
r"""
### The last step of Theorem 1

The printed proof ends by saying that the slope of its $L$ is zero only at the endemic state. We have seen a state at which that slope is positive. Keep its $E$, $I$ and $F$, and let $S$ vary.
"""

# %%
along_S = L_slope.subs({X: witness.start()[X] for X in (E, I, F)})
along_S = sp.cancel(along_S.subs(sums).subs(model.values))
zeros = sp.real_roots(sp.numer(along_S))
table(["$S$ at which $L' = 0$"], [[zero] for zero in zeros], digits=6)

# %% jupyter={"source_hidden": true}
# Claim: the last step of Theorem 1
on_ray = {S: Ss, E: x*Es, I: x*Is, F: x*Fs}
claim("theorem-1-last-step", "corrected",
      "The slope of the Lyapunov function $L$ of eq. 14 is at most zero, and is zero only at the endemic state.",
      breaks(along_S.subs(S, 776) > 0 > along_S.subs(S, 777),
             "At our values, with $E = 10$, $I = 22$ and $F = 15$, "
             "it is positive at $S = 776$ and negative at $S = 777$. "
             "The theorem's condition holds at both, since $S$ is not in it."),
      rounds_to(max(zeros, default=sp.nan), "776.535", "It is zero at $S$ = {}."),
      identity(along(printed_L, rates).subs(on_ray).subs(balance), 0,
               "At any values it is also zero wherever $S = S^*$ "
               "and $E$, $I$ and $F$ are the same multiple of their endemic values."),
      L1_falls,
      printed=r"$L' \le 0$, and $L' = 0$ at one point",
      right="The slope of the paper's function for the endemic state takes both signs, and is zero at many "
            "other states. LaSalle's principle applies to another function, with a term in $F$ and another weight "
            "on $I$.",
      consequence="None beyond the gap in Theorem 1, which holds by another function.")

# %% [markdown]
r"""
### The printed algebra, line by line

Most of the paper's algebra is right, and the slips below change no result. Some may be our copy's. First come two words of Table 1, and one entry of the next-generation matrix.
"""

# %% jupyter={"source_hidden": true}
# Claims: Table 1 and eq. 4
printed_meanings = [Lambda*N, sigma]  # the inflow if Lambda is per head, and the share who recover
inflow, recovering = rates[S].subs(dict.fromkeys(model.states, 0)), rates[R].diff(I) / -rates[I].diff(I)
display(claim(
    "table-1", "corrected",
    r"$\Lambda$ is the inflow per head, and $\sigma$ the fraction of the infectious who recover.",
    mismatch(printed_meanings, [inflow, recovering], "In eq. 1 neither has that meaning."),
    identity(printed_meanings, [inflow*N, recovering*k2],
             r"The inflow is $\Lambda$, not $\Lambda N$. The fraction who recover is $\sigma/k_2$."),
    printed=r"“Per Capita” for $\Lambda$, and “Fraction” for $\sigma$",
    right=r"$\Lambda$ is the whole inflow, in people a day. $\sigma$ is a rate, and the fraction of the infectious "
          r"who recover is $\sigma/(\mu + \delta + \sigma)$.",
    consequence="None for the analysis. It matters to anyone who takes values from data."))
printed_entries = [(alpha*eta*k1 + gamma*varphi_i*k2)*S0, gamma*k1*k2*S0]
entries = list(K[0, 1:] * eta*k1*k2)
claim("eq-4", "corrected", "The entries of the next-generation matrix, over their common denominator.",
      mismatch(printed_entries[0], entries[0], r"The printed $\vartheta$ is not the second entry."),
      identity(printed_entries, [entries[0] + gamma*varphi_i*(k2 - k1)*S0, entries[1]],
               "It has $k_2$ for $k_1$ in one term. The third entry is as printed."),
      printed=r"$\gamma\varphi_i(\mu+\delta+\sigma)$ in the second entry, $\vartheta$",
      right="In the next-generation matrix, the numerator of the second entry is "
            r"$\alpha\eta + \gamma\varphi_i$ times $(\mu+\delta+\beta_e)\Lambda/\mu$.",
      consequence="None: $R_0$ is the first entry. Our copy of this display is broken, so the slip may be its own.")

# %% [markdown]
r"""
In the proof of Proposition 1 the paper writes $m$ for $1/k_1$. It sorts the slope of $V$ into a term in $S$, with a factor $\Psi$, and a term in $I$, with a factor $\Phi$.
"""

# %% jupyter={"source_hidden": true}
# Claims: eqs. 10 to 13
m = 1/k1
printed_10 = 2*m*Lambda - m*mu*S - m*Lambda**2/(mu*S) + m*(alpha*I + beta*E + gamma*F)*Lambda/mu - k2*I/beta_e
printed_Psi = Lambda/(mu*S) + mu*S/Lambda - 2
printed_11 = [1 + beta*E/I + gamma*F/I, -Lambda/m]  # the bracket in Phi, and the factor of Psi
display(claim("eq-10", "confirmed", "The slope of the function $V$ of eq. 9.",
              identity(V_slope, printed_10, "It is as printed, with the paper's choice of $m$.")))
display(claim(
    "eq-11", "corrected", "The slope of the function of eq. 9, rearranged (eqs. 11 and 12).",
    mismatch([*printed_11, printed_kappa], [per_I, -m*Lambda, kappa], "Three parts differ from the derived ones."),
    identity([*printed_11, printed_kappa], [1 + alpha*(per_I - 1), -m*Lambda*k1**2, mu*routes[E] + routes[F]],
             r"An $\alpha$ and a $\mu$ are missing, and $m$ is upside down."),
    identity(-m*Lambda*printed_Psi + ((R0 - kappa)*per_I - 1)*k2*I/beta_e, V_slope,
             "With those put right it is exact."),
    printed=r"$1 + \frac{\beta E}{I} + \frac{\gamma F}{I}$; the term $\frac{\beta\Lambda}{\mu+\delta+\beta_e}$; "
            r"the factor $-\Lambda/m$, where $m = \frac{1}{\mu+\delta+\beta_e}$",
    right=r"In eq. 11 the bracket is $1 + \frac{\beta E}{\alpha I} + \frac{\gamma F}{\alpha I}$, and the route through "
          r"the exposed is $\frac{\beta\Lambda}{\mu(\mu+\delta+\beta_e)}$. "
          r"The first factor in eq. 12 is $-\frac{\Lambda}{\mu+\delta+\beta_e}$.",
    consequence="In either form, $R_0 < 1$ does not make the slope negative."))
claim("eq-13", "confirmed",
      r"$\Psi = \frac{\Lambda}{\mu S} + \frac{\mu S}{\Lambda} - 2$ is positive unless $S = \Lambda/\mu$.",
      identity(printed_Psi, (S0/S - 1)**2 / (S0/S), "It is a square over a positive number."))

# %% [markdown]
r"""
The proof of Theorem 1 starts from a lemma, and from a function with three unknown weights $m_1$, $m_2$ and $m_3$.
"""

# %% jupyter={"source_hidden": true}
# Claims: Lemma 1, and eqs. 14 and 16
y, z, m1, m2, m3 = sp.symbols("y z m1 m2 m3")
gap = (x**3 + y**3 + z**3)/3 - x*y*z
display(claim(
    "lemma-1", "corrected", "The arithmetic mean of positive numbers is greater than their geometric mean.",
    breaks(gap.subs({y: x, z: x}) == 0, "For equal numbers the two means are equal."),
    identity(gap, (x + y + z)*((x - y)**2 + (y - z)**2 + (z - x)**2)/6,
             "For three numbers, the paper's case, the difference is a positive multiple of a sum of squares."),
    argued("The general case is the classical AM–GM inequality."),
    printed="“greater than”", right="The arithmetic mean of positive numbers is at least their geometric mean.",
    consequence=r"None: the proof uses it with $\ge$."))
printed_14 = [(E - Es - Es*sp.log(E/Es))*E, (I - Is - Is*sp.log(I/Is))*I]
display(claim(
    "eq-14", "corrected", "The Lyapunov function $L$ for the endemic state, whose values are marked with a star.",
    identity(printed_14, [volterra_term(E, Es)*E, volterra_term(I, Is)*I], "Two Volterra terms have an extra factor."),
    mismatch(printed_14[0].diff(E).subs(Es, 2*E), -1, "With it, $L$ does not have the slope of eq. 15."),
    identity(volterra_term(E, Es).diff(E), 1 - Es/E, "Without it, it does."),
    printed=r"$(E - E^* - E^*\ln\frac{E}{E^*})\,E$, and likewise for $I$",
    right=r"The function's term in $E$ is a multiple of $E - E^* - E^*\ln\frac{E}{E^*}$, and likewise for $I$.",
    consequence="None: eq. 15 uses the right form. The slip could be our copy's."))
printed_16 = (m1*(1 - Ss/S)*((alpha*Is + beta*Es + gamma*Fs)*Ss + mu*Ss - (alpha*I + beta*E + gamma*F)*S - mu*S)
              + m2*(1 - Es/E)*((alpha*I + beta*E + gamma*F)*S - k1*E) + m3*(1 - Is/I)*(beta_e*E - k2*I))
general_L = m1*volterra_term(S, Ss) + m2*volterra_term(E, Es) + m3*volterra_term(I, Is)
claim("eq-16", "confirmed", r"The slope of $L$, with $\Lambda$ replaced by its value at the endemic state.",
      identity(along(general_L, rates).subs(Lambda, balance[Lambda]), printed_16,
               "It is exact, for any three weights."),
      argued(r"In our copy its first line breaks off after $\gamma F$, and the end of that line turns up after eq. 18. "
             "We take this for a fault of the copy, and join the two."))

# %% [markdown]
r"""
It then multiplies out, chooses $m_1 = m_2 = 1$ and $m_3 = k_1/\beta_e$, and collects terms. The slips on the way have all gone by eq. 19.
"""

# %% jupyter={"source_hidden": true}
# Claims: eqs. 17 and 18
printed_17 = beta*E*S - beta*Es
in_beta = beta * along(volterra_term(E, Es), rates).diff(beta)
display(claim(
    "eq-17", "corrected", "The slope of the function of eq. 14, multiplied out (eqs. 17 and 18).",
    mismatch(printed_17, in_beta, r"One term in $\beta$ is wrong."),
    identity(printed_17, in_beta + beta*Es*(S - 1), "It has lost a factor $S$."),
    printed=r"$-m_2\beta E^*$, where $m_2$ is the weight on $E$",
    right=r"In eqs. 17 and 18, the term in $\beta E^*$ alone should be $-\beta S E^*$, times the weight on $E$.",
    consequence="None: eq. 19 has it right."))
printed_lines = [m2*k1*Is, alpha*Lambda*I/(mu*(R0 - kappa)), 3 - Ss/S + Es*I*S/(E*Is*Ss) + E*Is/(I*Es)]
right_lines = [k2*Is, k1*k2/beta_e, 3 - sum(paths["E → I"][1])]
claim(
    "eq-18", "corrected", "Three unnumbered lines in the proof of Theorem 1, after eq. 18.",
    mismatch(printed_lines, right_lines, "Each has a slip."),
    identity([*printed_lines, right_lines[0].subs(balance)],
             [m2*k1/k2*right_lines[0], I*right_lines[1], right_lines[2] + 2*(s*i/e + e/i), beta_e*Es],
             "The first has the wrong rate, the second an extra $I$, and the third two wrong signs."),
    printed=r"$\beta_e E^*$ as a multiple of $(\mu+\delta+\beta_e)I^*$; a factor $I$ in an equation between "
            "parameters; two plus signs in the last bracket",
    right=r"At the endemic state $\beta_e E^* = (\mu+\delta+\sigma)I^*$. The equation between parameters has no $I$. "
          "In the last bracket all three ratios are subtracted from 3.",
    consequence="None: the lines around them use the right forms. "
                "Our copy is rough here, so the slips may be its own.")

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
