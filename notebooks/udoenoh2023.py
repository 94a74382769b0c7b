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
# Udoenoh et al. 2023: the missing term of a Lyapunov function

N. R. Udoenoh, E. E. Joshua and U. M. Udo (2023). *Global stability analysis of transmission dynamics in a compartmental model of coronavirus disease with environmental reservoirs.* World Journal of Applied Science and Technology 15(1), 55–60.

**What we found**

- $\mathcal R_0$ and its split into three routes are right.
- The endemic values of $F$ and $R$ are wrong. The other three are right.
- Both global stability results are true, and neither printed proof works: each leaves the fomites $F$ out of its Lyapunov function.
- With $F$ put in, both proofs are short, and Theorem 1 needs only $\mathcal R_0 > 1$.
- The paper has no numbers and no figures. All values here are ours, and are fitted to nothing.

**Learning goals.** After this notebook you can split $R_0$ by route, choose the weights of a Lyapunov function rather than guess them, and carry LaSalle's principle through to the end.

Each boxed *claim* compares a printed statement with our derivation, and its cell raises an error if the evidence fails. [Start here](guides/start_here.ipynb) explains the methods and the verdicts. We read a text copy, in which the display of $\mathcal{FV}^{-1}$ (eq. 4) survives only in part.
"""

# %%
import numpy as np
import sympy as sp

from epi_helpers import load_model, plots, simulate, sweep
from epi_helpers.checks import argued, breaks, identity, inward, mismatch, positive, rounds_to
from epi_helpers.claims import Claims
from epi_helpers.diagram import flow_diagram
from epi_helpers.display import number, show, show_rates, symbols_table, table
from epi_helpers.explorer import Panel
from epi_helpers.reproduction import next_generation
from epi_helpers.stability import along, decomposes, hurwitz, linear_candidate, volterra_candidate, volterra_term

model, claim = load_model("udoenoh2023"), Claims("udoenoh2023")

# %% [markdown]
r"""
## The model (eq. 1, Table 1)

This is an SEIR model with two changes. The exposed already infect others. And both the exposed and the infectious contaminate *fomites* $F$, the surfaces and objects from which the virus can be picked up.
"""

# %%
S, E, I, F, R = model.states
Lambda, mu, alpha, beta, gamma, beta_e, sigma, delta, varphi_e, varphi_i, eta = model.parameters
rates, values = model.equations, model.values
clean = model.scenario("clean")  # ten times the decontamination
show_rates(rates)

# %%
symbols_table(model)

# %%
plots.publish(
    flow_diagram(model),
    "**The flows**, with rates per head. "
    "Dashed arrows are shedding, and the dotted one shows fomites driving infection.",
    "Flow diagram. S becomes E, then I, then R. E and I shed virus into F, which infects S.",
)

# %% [markdown]
r"""
## The region $\Gamma$

The paper calls this step trivial, and it is short. No rate is negative where its own state is zero. People cannot exceed $\Lambda/\mu$ for long, so shedding is capped, and so is $F$.
"""

# %%
N = S + E + I + R
cap = Lambda*(varphi_e + varphi_i) / (eta*mu)
claim("invariant-region", "confirmed",
      "The region Γ, with N ≤ Λ/μ and F ≤ Λ(φₑ + φᵢ)/(ημ), is invariant and attracting.",
      inward(rates, "No rate is negative on its own face."),
      identity(along(N, rates), Lambda - mu*N - delta*(E + I), "N′ = Λ − μN − δ(E + I)."),
      positive(eta*(cap - F) - rates[F], "Where N ≤ Λ/μ, F′ is at most η(cap − F).",
               {Lambda: mu*(N + sp.Symbol("room"))}))

# %% [markdown]
r"""
## The disease-free state and $\mathcal R_0$ (eqs. 2–7)

Name the two exit rates $k_1 = \mu + \delta + \beta_e$ and $k_2 = \mu + \delta + \sigma$. New infections enter only $E$. Shedding is a transfer.
"""

# %%
(S0,) = sp.solve(rates[S].subs({E: 0, I: 0, F: 0}), S)
disease_free = dict.fromkeys(model.states, 0) | {S: S0}
k1, k2 = sp.symbols("k1 k2")
sums = {k1: mu + delta + beta_e, k2: mu + delta + sigma}
short = {x: rate.subs({total: name for name, total in sums.items()}) for x, rate in rates.items()}

infected = sp.Matrix([E, I, F])
new_infections = sp.Matrix([(alpha*I + beta*E + gamma*F)*S, 0, 0])
gains = new_infections.jacobian(infected).subs(disease_free)
V = (new_infections - sp.Matrix([short[x] for x in infected])).jacobian(infected)
show({r"\mathcal F": gains, r"\mathcal V": V, r"\mathcal V^{-1}": V.inv()})

# %%
printed_inverse = sp.Matrix([[eta*k2, 0, 0],
                             [eta*beta_e, eta*k1, 0],
                             [varphi_e*k2 + beta_e*varphi_i, varphi_i*k1, k1*k2]]) / (eta*k1*k2)
claim("eq-3", "confirmed", "The disease-free state (eq. 2), and the matrices F, V and V⁻¹.",
      identity([S0, model.rhs.subs(disease_free)], [Lambda/mu, sp.zeros(5, 1)],
               "Every rate vanishes at (Λ/μ, 0, 0, 0, 0)."),
      identity([gains.row(0), V, V.inv()], [beta*S0, alpha*S0, gamma*S0, k1, 0, 0, -beta_e, k2, 0, -varphi_e,
                                            -varphi_i, eta, printed_inverse],
               "The matrices are as printed."))

# %% [markdown]
r"""
The first column of $\mathcal V^{-1}$ lists what one new infection amounts to over its life: days exposed, days infectious, and dose-days on fomites. Multiply each by the infections that it causes per day, and the three products are the three routes. Their sum is the only non-zero eigenvalue of $\mathcal{FV}^{-1}$.
"""

# %%
K = gains * V.inv()
routes = dict(zip(["exposed", "infectious", "fomites"], (gains[0, i] * V.inv()[i, 0] for i in range(3)),
                  strict=True))
R0 = K[0, 0].subs(sums)
table(["Route", "Formula", "Our values", "With $\\eta = 2$"],
      [(name, part, *(part.subs(sums).subs(m.values) for m in (model, clean)))
       for name, part in routes.items()]
      + [("all", r"$\mathcal R_0$", R0.subs(values), R0.subs(clean.values))],
      digits=4)

# %%
lam = sp.Symbol("lambda")
printed_6 = Lambda*((beta*eta + gamma*varphi_e)*k2 + (alpha*eta + gamma*varphi_i)*beta_e) / (mu*eta*k1*k2)
printed_7 = [beta*Lambda/(mu*k1), alpha*beta_e*Lambda/(mu*k2*k1),
             gamma*Lambda*(varphi_e*k2 + beta_e*varphi_i)/(mu*eta*k2*k1)]
claim("eq-6", "confirmed", "R₀, from the characteristic equation (eq. 5).",
      identity(K.charpoly(lam).as_expr(), lam**2*(lam - printed_6),
               "The eigenvalues of FV⁻¹ are 0, 0 and the printed R₀."),
      rounds_to([R0.subs(values), R0.subs(clean.values)], "2.1304, 0.8913",
                "At our two sets of values it is {}."))

# %%
claim("eq-7", "confirmed", "R₀ is the sum of the routes through the exposed, the infectious and fomites.",
      identity(list(routes.values()), printed_7, "Each term is as printed."))

# %% [markdown]
r"""
## The endemic state (eq. 8)

The equations of $I$, $F$ and $R$ make each a multiple of $E$. Then $E' = 0$ gives $S^* = S_0/\mathcal R_0$, and $S' + E' = 0$ gives $E^*$.
"""

# %%
r0, x = sp.symbols(r"\mathcal{R}_0 x")
chain = sp.solve([short[each] for each in (I, F, R)], [I, F, R])
(E_rest,) = sp.solve((short[S] + short[E]).subs(S, S0/r0), E)
endemic = {S: S0/r0, E: E_rest} | {each: sp.factor(chain[each].subs(E, E_rest)) for each in (I, F, R)}
at_rest = {each: value.subs(r0, R0).subs(sums) for each, value in endemic.items()}
show({f"{each}^*": value for each, value in endemic.items()})

# %%
fill = 1 - 1/r0
printed_8 = {S: Lambda/(mu*r0), E: Lambda/k1*fill, I: Lambda*beta_e/(k1*k2)*fill,
             F: (varphi_e/k2 + varphi_i*beta_e/(k1*k2))/eta*fill, R: sigma*beta_e/(mu*k2)*fill}
claim("eq-8", "corrected", "The endemic equilibrium.",
      identity(model.rhs.subs(at_rest), 0, "The derived state makes every rate vanish."),
      identity([printed_8[each] for each in (S, E, I)], [endemic[each] for each in (S, E, I)],
               "S*, E* and I* are as printed."),
      mismatch([printed_8[F], printed_8[R]], [endemic[F], endemic[R]],
               "F* and R* are not: neither grows with the inflow Λ as it must."),
      rounds_to([at_rest[each].subs(values) for each in model.states], "469.4, 46.14, 61.52, 146.1, 369.1",
                "At our values the state is ({})."),
      printed=r"$R^* = \frac{\sigma\beta_e}{\mu(\mu+\delta+\sigma)}(1 - 1/\mathcal R_0)$, and "
              r"an $F^*$ without $\Lambda$ and with $\mu+\delta+\sigma$ under $\varphi_e$",
      right=r"$R^* = \sigma I^*/\mu$, $F^* = (\varphi_e E^* + \varphi_i I^*)/\eta$",
      consequence="The state still exists exactly when R₀ > 1.")

# %% [markdown]
r"""
## Local stability

The paper goes straight to global stability. We look at the Jacobian first, since it tells us what to expect. At the disease-free state $-\mu$ is a double eigenvalue and a cubic holds the rest.
"""

# %%
J = sp.Matrix(list(short.values())).jacobian(model.states)
cubic = sp.Poly(sp.cancel(J.subs(disease_free).charpoly(lam).as_expr() / (lam + mu)**2), lam).all_coeffs()
identity(cubic[3], eta*k1*k2*(1 - K[0, 0]), "the constant term")
show({"J": J.subs(disease_free), "a_1": sp.expand(cubic[1]), "a_2": sp.collect(sp.expand(cubic[2]), S0),
      "a_3": eta*k1*k2*(1 - r0)})

# %% [markdown]
r"""
The constant term $a_3$ changes sign at $\mathcal R_0 = 1$. To cover all values below the threshold, set $\Lambda$ so that $\mathcal R_0 = 1/(1+x)$ with $x > 0$.
"""

# %%
positive(hurwitz(cubic),
         "For R₀ < 1 every Hurwitz determinant is positive, so the disease-free state is locally stable.",
         {Lambda: sp.cancel(Lambda/K[0, 0]) / (1 + x)})

# %% [markdown]
r"""
## Global stability without disease (Proposition 1)

Write $\Phi(S) = S - S_0 - S_0 \ln(S/S_0)$. The paper's function (eq. 9) is $V = (\Phi(S) + E)/k_1 + I/\beta_e$. It argues that $F$ can be left out, since $F \to 0$ once $E$ and $I$ do. But $F$ feeds back into $E$, so $E$ and $I$ cannot be treated first. The derivative shows it:
"""

# %%
printed_V = (volterra_term(S, S0) + E)/k1 + I/beta_e
V_rate = along(printed_V, short)
show({r"V'\,\big|_{S = S_0}": sp.collect(sp.expand(V_rate.subs(S, S0)), [E, I, F])})

# %% [markdown]
r"""
With $I = 0$ and any virus on fomites this is positive, however small $\mathcal R_0$ is.

**Choosing the weights.** Try $L = \Phi(S) + E + w_I I + w_F F$, and ask that $I$ and $F$ drop out of $L'$. That is two linear equations.
"""

# %%
wI, wF = sp.symbols("w_I w_F")
trial = sp.expand(along(volterra_term(S, S0) + E + wI*I + wF*F, short))
weights = sp.solve([trial.coeff(I), trial.coeff(F)], [wI, wF])
L = (volterra_term(S, S0) + E + wI*I + wF*F).subs(weights)
L_falls = decomposes(along(L, short),
                     "The mended function has derivative −μ(S − S₀)²/S + (μ + δ + βₑ)(R₀ − 1)E.",
                     squares=[(mu/S, S - S0)], remainder=k1*(K[0, 0] - 1)*E)
show({**weights, "L'": r"-\mu\frac{(S - S_0)^2}{S} + k_1(\mathcal R_0 - 1)E"})

# %% [markdown]
r"""
Each weight is the number of infections that one unit of its state will go on to cause. They are entries of the first row of $\mathcal{FV}^{-1}$.

**Proof of Proposition 1.** For $\mathcal R_0 < 1$, $L' \le 0$, with equality only where $S = S_0$ and $E = 0$. On an invariant set with $E \equiv 0$, the equation of $E$ reads $(\alpha I + \gamma F)S_0 = 0$, so $I = F = 0$, and then the only solution of $R' = -\mu R$ that is bounded for all past time is 0. Solutions are bounded, so by LaSalle's principle all tend to $e^0$. It is locally stable by the last section. ∎
"""

# %%
after = model.scenario("clean_after_outbreak")
claim("proposition-1", "repaired", "The disease-free state is globally stable if R₀ < 1.",
      breaks(R0.subs(after.values) < 1 and V_rate.subs(sums).subs({**after.values, **after.start()}) > 0,
             "With R₀ = 0.89, the printed V increases at S = Λ/μ, E = I = 0, F = 100."),
      L_falls,
      identity([weights[wI], weights[wF]], [K[0, 1], K[0, 2]], "Its weights are positive entries of FV⁻¹."),
      argued("LaSalle's principle finishes the proof."),
      printed=r"$V' < 0$ whenever $\mathcal R_0 < 1$",
      right="$V' > 0$ at $S = S_0$ where $F/I$ is large; a function that includes $F$ falls",
      consequence="The proposition stands.")

# %%
run = simulate(after, np.linspace(0, 30, 301))
as_printed, mended = run[printed_V.subs(sums)], run[L.subs(sums)]
assert as_printed.max() > 10 and as_printed[0] < 1e-9 and (np.diff(mended) < 0).all()

figure, (left, right) = plots.panels(2)
plots.lines(left, run.times, {"V": as_printed}, ylabel="$V$ (eq. 9)", title="printed")
plots.lines(right, run.times, {"L": mended}, ylabel="$L$", title="mended")
plots.publish(figure, "**Nobody is ill, but the surfaces are dirty** ($\\mathcal R_0 = 0.89$). "
                      "The printed function starts at zero, blind to the danger, and rises. "
                      "The mended one counts the virus from the start, and falls.",
              "Left: V jumps from zero to a peak in the first days. Right: L falls throughout.")

# %% [markdown]
r"""
## Global stability with disease (Theorem 1)

### What the printed proof shows

The algebra below is lighter if we let the equilibrium name the parameters. Treat $S^*, E^*, I^*, F^*$ as free positive symbols, and solve the four equilibrium equations for $\Lambda$, $k_1$, $k_2$ and $\eta$. Every model with $\mathcal R_0 > 1$ arises in this way.
"""

# %%
Ss, Es, Is, Fs = stars = sp.symbols("S_star E_star I_star F_star")
starred = dict(zip((S, E, I, F), stars, strict=True))
balance = sp.solve([short[each].subs(starred) for each in starred], [Lambda, k1, k2, eta])
s, e, i, f = (each/star for each, star in starred.items())
show({name: sp.factor(value) if name != Lambda else sp.collect(value, Ss) for name, value in balance.items()})

# %% [markdown]
r"""
The paper's function (eq. 14, without two stray factors) is $\Phi(S) + \Phi(E) + (k_1/\beta_e)\,\Phi(I)$, each $\Phi$ now centred on the endemic state. Its derivative (eq. 19) is correct. Two steps after it are not.

1. The bracket in eq. 19 is simplified "as $E \to E^*$, $I \to I^*$ and $F \to F^*$", which assumes the convergence that is to be proved.
2. The last term is made negative by the condition $\alpha\Lambda I/(\xi\mu) + \kappa > \mathcal R_0$, where $\xi = S^*(\alpha I + \beta E + \gamma F)$. That is a condition on the state, not on the parameters, and once $\kappa$ has its missing $\mu$ (see eq. 11 below) it is an equality at $e^*$. So it fails at states as close to $e^*$ as we like.
"""

# %%
printed_L = volterra_term(S, Ss) + volterra_term(E, Es) + k1/beta_e*volterra_term(I, Is)
now, then = 1 + (beta*E + gamma*F)/(alpha*I), 1 + (beta*Es + gamma*Fs)/(alpha*Is)
eq_19 = -mu*(S - Ss)**2/S + alpha*Is*Ss*((3 - 1/s - e/i)*then - s*i/e*now) + (alpha*Ss*now - k1*k2/beta_e)*I
kappa = K[0, 0] - routes["infectious"]
margin = alpha*Lambda*I / (Ss*(alpha*I + beta*E + gamma*F)*mu) + kappa - K[0, 0]
claim("eq-19", "confirmed", "The derivative of the paper's function for the endemic state (eqs. 15 and 19).",
      identity(along(printed_L, short).subs(balance), eq_19.subs(balance),
               "It is exact, with m₁ = m₂ = 1 and the paper's m₃."))

# %%
numbers = {star: at_rest[each] for each, star in starred.items()} | sums
witness = model.scenario("within_theorem_1")
printed_kappa = beta*Lambda/k1 + routes["fomites"]
slope, *room = (each.subs(numbers).subs({**values, **witness.start()})
                for each in (along(printed_L, short), margin, margin - kappa + printed_kappa, S0 - N,
                             cap - F))
table([*model.states, "$L'$"], [[*witness.start().values(), slope]], digits=3)

# %% [markdown]
r"""
The first step is not harmless. This state lies in $\Gamma$ and meets the theorem's condition, with either $\kappa$, and the printed function rises there.

### The complete proof

Put $F$ in, with the weights of the last section taken at $S^*$ in place of $S_0$:

$$
L = \Phi(S) + \Phi(E) + w_I\,\Phi(I) + w_F\,\Phi(F).
$$

With $s = S/S^*$ and so on, $L'$ is a square and one bracket for each path by which an exposed person makes another. Each bracket is weighted by the infections that take its path at equilibrium.
"""

# %%
endemic_weights = {name: weight * Ss/S0 for name, weight in weights.items()}
L_endemic = (volterra_term(S, Ss) + volterra_term(E, Es) + wI*volterra_term(I, Is)
             + wF*volterra_term(F, Fs)).subs(endemic_weights)
paths = {"E": (beta*Ss*Es, [1/s, s]),
         "E → I": (alpha*Ss*Is, [1/s, s*i/e, e/i]),
         "E → F": (gamma*Ss*varphi_e*Es/eta, [1/s, s*f/e, e/f]),
         "E → I → F": (gamma*Ss*varphi_i*Is/eta, [1/s, s*f/e, e/i, i/f])}
endemic_falls = decomposes(
    along(L_endemic, short),
    "With F included, the derivative is −μ(S − S*)²/S plus four AM–GM brackets with positive weights.",
    squares=[(mu/S, S - Ss)], brackets=list(paths.values()), where=balance)
letters = {each: star * sp.Symbol(str(each).lower()) for each, star in starred.items()}
table(["Path", "Weight", "Bracket"],
      [(name, weight, len(terms) - sum(terms).subs(letters)) for name, (weight, terms) in paths.items()])

# %% [markdown]
r"""
The terms in each bracket multiply to 1, so by the paper's Lemma 1 (AM–GM) the bracket is at most 0, and is 0 only when every term is 1.

**The LaSalle step.** $L' = 0$ therefore needs $s = 1$ and $e = i = f$. On an invariant set with $S \equiv S^*$, the equation $S' = 0$ forces that common ratio to be 1, and then $R = R^*$. A start with any infection has $S, E, I, F > 0$ at all later times, and the level sets of $L$ are compact in these four states. So it tends to $e^*$. Stability follows because $L$ is positive definite in them, and $R$ obeys a stable linear equation driven by $I$. ∎
"""

# %%
on_ray = short[S].subs({S: Ss, E: x*Es, I: x*Is, F: x*Fs})
claim(
    "theorem-1", "repaired", "The endemic state is globally stable provided αΛI/(ξμ) + κ > R₀ > 1.",
    breaks(slope > 0 and min(room) > 0,
           "The printed function increases at (516, 10, 22, 15, 0), which is in Γ and meets the condition."),
    identity(margin.subs(starred).subs(balance), 0,
             "With κ corrected, the first inequality is an equality at the endemic state, "
             "so it holds in no neighbourhood of it."),
    endemic_falls, identity(on_ray.subs(balance), (k1*Es*(1 - x)).subs(balance),
                            "Where that derivative is 0, S′ = 0 only at the endemic state."),
    argued("AM–GM and LaSalle's principle finish the proof, for every start with some infection."),
    printed="A condition that depends on the state, and a function without $F$",
    right=r"$\mathcal R_0 > 1$ is enough",
    consequence="The theorem holds in a stronger form, the one that the paper's conclusion states.")

# %%
run = simulate(witness, np.linspace(0, 30, 301))
curves = {"printed": run[printed_L.subs(numbers)], "mended": run[L_endemic.subs(numbers)]}
assert (np.diff(curves["mended"]) < 0).all() and curves["printed"].max() > curves["printed"][0] + 0.5

figure, axes = plots.panels(2)
for ax, (name, curve) in zip(axes, curves.items(), strict=True):
    plots.lines(ax, run.times, {name: curve}, ylabel="$L$", title=name)
plots.publish(figure, "**From the state in the table.** "
                      "The printed function rises at first. The mended one never does.",
              "Left: the printed function rises for a week and then falls. "
              "Right: the mended function falls throughout.")

# %% [markdown]
r"""
**The recipe is general.** Both sets of weights come from the left Perron vector of $\mathcal{FV}^{-1}$, here its first row. The helper builds the two standard candidates from it, for your model too. Here the linear one has our $w_I$ and $w_F$, and the Volterra one is our $L$.
"""

# %%
generations = next_generation(model)
linear = (K[0, 0]*E + wI*I + wF*F).subs(weights).subs(sums)
weighted = L_endemic.subs(Ss, S0/R0).subs(sums)
identity([linear_candidate(generations), volterra_candidate(generations, starred | {S: S0/R0})],
         [linear, weighted], "The helper's two candidates are these functions.")

# %% [markdown]
r"""
## What the theorems look like

The paper prints no figure, so these are ours.
"""

# %%
runs = [simulate(m, np.linspace(0, 600, 601)) for m in (clean, model)]
assert np.allclose(runs[0].states[:, -1], [1000, 0, 0, 0, 0], atol=0.5)
assert np.allclose(runs[1].states[:, -1], [float(at_rest[each].subs(values)) for each in model.states],
                   rtol=1e-3)

figure, axes = plots.panels(2)
for ax, run in zip(axes, runs, strict=True):
    plots.states(ax, run, yscale="log", ylim=(0.1, 2000), legend=run is runs[1], xlim=(0, 400),
                 title=f"$\\eta$ = {number(eta.subs(run.model.values))}, "
                       f"$\\mathcal{{R}}_0$ = {number(R0.subs(run.model.values), 3)}")
plots.publish(figure,
              "**Either side of the threshold**, from one start. Only the decontamination rate differs.",
              "Left: E, I, F and R decay and S returns to 1000. "
              "Right: an outbreak settles, after a damped swing, at an endemic state.")

# %% [markdown]
r"""
The paper concludes that disinfection can move a population from the endemic to the disease-free state. That is so when the two human routes add up to less than 1, as they do at our values. Otherwise no amount of cleaning is enough.
"""

# %%
human = (routes["exposed"] + routes["infectious"]).subs(sums)
(critical_eta,) = sp.solve(R0.subs({**values, eta: eta}) - 1, eta)
cleaning = np.geomspace(0.1, 10, 200)
figure, ax = plots.panels()
plots.lines(ax, cleaning, {r"$\mathcal{R}_0$": model.over(R0, {eta: cleaning}),
                           "human routes alone": model.over(human, {eta: cleaning})},
            level=1, xscale="log", xlabel=r"decontamination $\eta$ (1/day)", ylabel="reproduction number")
plots.publish(figure, "**Cleaning has a floor.** "
                      "$\\mathcal R_0$ falls through 1 at $\\eta = 1.12$, and never below 0.754.",
              "R0 falls with decontamination, crosses 1, and levels off at the human routes' 0.754.")
claim("conclusion", "confirmed", "Disinfection shrinks the fomite term of R₀ towards zero.",
      positive(-R0.diff(eta), "R₀ falls as η grows."),
      identity(sp.limit(R0, eta, sp.oo), human, "Its limit is the sum of the two human routes."),
      rounds_to([critical_eta, human.subs(values)], "1.118, 0.754",
                "At our values the critical η and that limit are {}."))

# %% [markdown]
r"""
## Many runs at once

Theorem 1 promises one destination for every start. A thousand starts cannot prove that, but they could have disproved it. The map then shows where cleaning suffices: above $\alpha = 0.000143$ the curve $\mathcal R_0 = 1$ has no point at all.
"""

# %%
random = np.random.default_rng(3)
many = sweep(model, np.linspace(0, 900, 181),
             initial={each: 10**random.uniform(-2, 4, 1000) for each in model.states}, progress=False)
figure, ax = plots.panels()
distance = plots.convergence(ax, many, {each: value.subs(values) for each, value in at_rest.items()})
assert distance[:, -1].max() < 1e-4
plots.publish(figure, "**A thousand starts** over six orders of magnitude. "
                      "The band holds all the orbits, and 25 are drawn.",
              "Distance to the endemic state falls for all starts, on a log axis.")

# %%
grid = dict(zip((eta, alpha), np.meshgrid(np.geomspace(0.1, 10, 41), np.linspace(0, 0.0002, 41)),
                strict=True))
ill = sweep(model, [0, 50_000], {name: axis.ravel() for name, axis in grid.items()},
            progress=False)[I][:, -1].reshape(41, 41)
threshold = model.over(R0, grid)
assert (ill[threshold < 0.98] < 1e-3).all() and (ill[threshold > 1.02] > 1).all()
rounds_to(sp.solve(human - 1, alpha)[0].subs(values), "0.000143",
          "the contact rate past which cleaning cannot win")

figure, ax = plots.panels(height=3.7)
plots.outcome_map(
    ax, grid[eta], grid[alpha] * 1e4, ill, "$I$ in the long run", {r"$\mathcal{R}_0 = 1$": threshold},
    xscale="log", xlabel=r"decontamination $\eta$ (1/day)", ylabel=r"contact $\alpha$ ($10^{-4}$/person/day)")
plots.publish(figure, "**Cleaning against contact.** Each cell is one long simulation. "
                      "The disease dies out only at the lower right.",
              "Map of long-run cases over eta and alpha. "
              "The curve R0 = 1 rises and flattens; the disease persists above and left of it.")

# %% [markdown]
r"""
## Explore

Find the decontamination rate that ends the epidemic. Then double $\alpha$ and try again.
"""

# %%
panel = Panel(model)
panel

# %% [markdown]
r"""
## Small misprints

In eqs. 11 and 12 the paper's $\Psi$ and $\Phi$ (not our $\Phi$) are the factors of the two terms of $V'$. Eqs. 10 and 13 and Lemma 1 hold, and appear in the scorecard.
"""

# %%
m, Psi = 1/k1, Lambda/(mu*S) + mu*S/Lambda - 2
force = alpha*I + beta*E + gamma*F
claim("eq-4", "corrected", "The entries of FV⁻¹.",
      mismatch((alpha*eta*k1 + gamma*varphi_i*k2)*S0, K[0, 1]*eta*k1*k2,
               "The printed ϑ is not the second entry, over the common denominator."),
      identity(K[0, 1:]*eta*k1*k2, [(alpha*eta + gamma*varphi_i)*k1*S0, gamma*k1*k2*S0],
               "The third entry is as printed."),
      printed=r"$\gamma\varphi_i(\mu+\delta+\sigma)$ in $\vartheta$",
      right=r"$\gamma\varphi_i(\mu+\delta+\beta_e)$", consequence="None: R₀ is the first entry.")
claim("eq-10", "confirmed", "The derivative of the function V of eq. 9.",
      identity(V_rate, 2*m*Lambda - m*mu*S - m*Lambda**2/(mu*S) + m*force*Lambda/mu - k2*I/beta_e,
               "It is as printed, with m = 1/(μ + δ + βₑ)."))
eq_11 = -m*Lambda*Psi + (routes["infectious"]*(1 + (beta*E + gamma*F)/I) - 1)*k2*I/beta_e
claim("eq-11", "corrected", "The same derivative, rearranged with κ, Ψ and Φ (eqs. 11 and 12).",
      mismatch([eq_11, printed_kappa, -Lambda/m], [V_rate, kappa, -m*Lambda],
               "The factor in Φ, the first term of κ and the factor of Ψ all differ."),
      identity(-m*Lambda*Psi + ((K[0, 0] - kappa)*now - 1)*k2*I/beta_e, V_rate,
               "With the three corrections it is exact."),
      printed=r"$1 + \frac{\beta E}{I} + \frac{\gamma F}{I}$; "
              r"$\frac{\beta\Lambda}{\mu+\delta+\beta_e}$ in $\kappa$; $-\frac{\Lambda}{m}\Psi$",
      right=r"$1 + \frac{\beta E}{\alpha I} + \frac{\gamma F}{\alpha I}$; "
            r"$\frac{\beta\Lambda}{\mu(\mu+\delta+\beta_e)}$; $-m\Lambda\Psi$",
      consequence="In either form, Φ < 0 does not follow from R₀ < 1.")
_ = claim("eq-13", "confirmed", "Ψ is positive except at S = Λ/μ.",
          identity(Psi, (S0/S - 1)**2 / (S0/S), "It is a square over a positive number."))

# %%
a, b, c = sp.symbols("a b c")
claim("lemma-1", "confirmed",
      "An arithmetic mean is at least the geometric mean (we read \"greater\" as allowing equality).",
      identity(a**3 + b**3 + c**3 - 3*a*b*c, (a + b + c)*((a - b)**2 + (b - c)**2 + (c - a)**2)/2,
               "For three numbers, the case that the paper uses, the gap is a sum of squares."),
      argued("The general case is the classical AM–GM inequality."))
claim("eq-14", "corrected", "The function L for the endemic state.",
      mismatch((volterra_term(E, Es)*E).diff(E).subs(Es, 2*E), (1 - Es/E).subs(Es, 2*E),
               "With its extra factors it does not have the derivative of eq. 15."),
      identity(volterra_term(E, Es).diff(E), 1 - Es/E, "Without them it does."),
      printed=r"$m_2(E - E^* - E^*\ln\frac{E}{E^*})E$, and likewise for $I$", right="No trailing $E$ or $I$",
      consequence="None: eq. 15 uses the right form.")
product = beta * along(volterra_term(E, Es), short).diff(beta)  # the terms in beta
_ = claim("eq-17", "corrected", "The derivative multiplied out (eqs. 17 and 18).",
          mismatch(beta*E*S - beta*Es, product, "One term has lost a factor S."),
          identity(beta*E*S - beta*S*Es, product, "With it the product is right."),
          printed=r"$-m_2\beta E^*$", right=r"$-m_2\beta S E^*$", consequence="None: eq. 19 has it right.")

# %%
# The bracket of the derivative, when only I transmits.
only_I = along(printed_L, short).subs(balance).subs({beta: 0, gamma: 0})
bracket = (only_I + mu*(S - Ss)**2/S) / (alpha*Is*Ss)
a1, a2, a3 = 1/s, s*i/e, e/i
claim("eq-18", "corrected", "Three unnumbered lines in the proof of Theorem 1, after eq. 18.",
      mismatch([(beta_e*Es).subs(balance), k1*k2/beta_e, bracket],
               [(k1*Is).subs(balance), alpha*Lambda*I/(mu*routes["infectious"]), 3 - a1 + a2 + a3],
               "Each has a slip."),
      identity([(k2*Is).subs(balance), alpha*Lambda/(mu*routes["infectious"]), 3 - a1 - a2 - a3],
               [beta_e*Es, k1*k2/beta_e, bracket], "Corrected, they hold."),
      printed=r"$\beta_e E^* = m_2 k_1 I^*$; a factor $I$ in $k_1k_2/\beta_e$; $3 - a_1 + a_2 + a_3$",
      right=r"$\beta_e E^* = k_2 I^*$; no $I$; $3 - a_1 - a_2 - a_3$",
      consequence="None: the next lines use the right forms.")
on_line = along(printed_L, short).subs({S: Ss, E: 2*Es, I: 2*Is, F: 2*Fs}).subs(balance)
claim("theorem-1-last-step", "corrected", "The derivative vanishes only at the endemic state.",
      breaks(sp.cancel(on_line) == 0, "It also vanishes at (S*, 2E*, 2I*, 2F*)."),
      identity(on_ray.subs(x, 2).subs(balance), (-k1*Es).subs(balance), "There S′ is not zero."),
      printed="$L' = 0$ at one point", right="On a ray, whose only invariant point is $e^*$",
      consequence="None: this is what LaSalle's principle is for.")
claim.errata("eq-4", "eq-11", "eq-14", "eq-17", "eq-18", "theorem-1-last-step")

# %% [markdown]
r"""
## Scorecard
"""

# %%
claim.scorecard({
    "R0 at our values": f"{number(R0.subs(values))}, "
                        f"of which {number(routes['fomites'].subs(sums).subs(values))} is through fomites",
    "Decontamination that gives R0 = 1": f"eta = {number(critical_eta)}",
})

# %% [markdown]
r"""
## Exercises

**1. Routine.** Show that the elasticity $(\eta/\mathcal R_0)\,\partial\mathcal R_0/\partial\eta$ is minus the fomites' share of $\mathcal R_0$.

<details><summary>Solution</summary>

The fomite term is proportional to $1/\eta$, and the others do not depend on it.

```python
identity(eta*R0.diff(eta)/R0, -routes["fomites"].subs(sums)/R0, "the elasticity")
```

</details>

**2. On the threshold.** Does the mended proof of Proposition 1 cover $\mathcal R_0 = 1$?

<details><summary>Solution</summary>

Yes. Now $L' = 0$ says only that $S = S_0$. But on an invariant set $S' = 0$ too, and that equation forces $E = I = F = 0$. Stability comes from $L$ itself, since the Jacobian has a zero eigenvalue.

```python
identity(rates[S].subs(S, S0), -S0*(alpha*I + beta*E + gamma*F), "S′ on the plane S = S₀")
```

</details>

**3. Find the flaw.** "Drop $F$. If the remaining SEI model has a reproduction number below 1, then $E$ and $I$ tend to 0. Then $F \to 0$ by its own equation, so the full model is disease-free too."

<details><summary>Solution</summary>

A state can be dropped only if the others do not depend on it. That is true of $R$ and false of $F$. Our values are a counterexample: the human routes add up to 0.754, and the disease persists.

```python
assert human.subs(values) < 1 and simulate(model, [0, 2000])[I][-1] > 60
```

</details>

**4. Hard.** The paper claims that $L' = 0$ only at the endemic state. Find all states at which our $L'$ is zero, and explain why the proof cannot do without LaSalle's principle.

<details><summary>Solution</summary>

$L'$ vanishes on the whole ray $S = S^*$, $(E, I, F) = x\,(E^*, I^*, F^*)$. So $L$ is not strictly decreasing, and Lyapunov's theorem alone gives stability but not convergence. LaSalle's principle adds that orbits cannot linger on the ray, because $S' \ne 0$ there unless $x = 1$.

```python
identity(along(L_endemic, short).subs({S: Ss, E: x*Es, I: x*Is, F: x*Fs}).subs(balance), 0, "L′ on the ray")
```

</details>
"""
