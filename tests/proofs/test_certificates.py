"""The checker accepts the search's certificates, and refuses each one that has been tampered with."""

import functools
from dataclasses import replace

import pytest
import sympy as sp
from stability_models import LOW, kind, model_of

from epi_companion import global_stability
from epi_helpers.proofs.global_stability import check_disease_free, check_endemic
from epi_models import CheckFailed
from epi_models.model.certificates import Bound, Column, DiseaseFreeCertificate, EndemicCertificate, Row, Split, System

S, I, R, V, W, L, T, b, g, h, m, n = sp.symbols("S I R V W L T b g h m n")
LOOP, SQUARES, TOTAL, BENT = "stages in a loop", "SIRS with deaths", "SIS with a reservoir", "saturating terms"
VACCINE, GROUPS, COUNTER = "a waning vaccine", "two groups", "SIR with a counter"


@functools.cache
def accepted(name, low=False):
    model = kind(name).with_values(LOW if low else {})
    found = global_stability(model)
    return model, found._proof.certificate, {sp.Symbol(x): value for x, value in found.state.items()}


def system(certificate, **fields):
    return replace(certificate, system=replace(certificate.system, **fields))


def column(certificate, index, **fields):
    columns = list(certificate.columns)
    columns[index] = replace(columns[index], **fields)
    return replace(certificate, columns=tuple(columns))


def row(certificate, monomial, total, balances=()):
    return replace(certificate, rows={**certificate.rows, monomial: Row(sp.S(total), dict(balances))})


def last_name(certificate, change):
    *_, (name, formula) = certificate.system.names.items()
    return system(certificate, names={**certificate.system.names, name: change(formula)})


def rate(certificate, state, extra):
    return system(certificate, rates={**certificate.system.rates, state: certificate.system.rates[state] + extra})


def total(certificate, **fields):
    return system(certificate, totals=(replace(certificate.system.totals[0], **fields),))


def with_idle_balance(certificate):
    """A multiple of 0 where that is defined, which it is not at b = m."""
    monomial, old = next(iter(certificate.rows.items()))
    return row(certificate, monomial, old.total, {**old.balances, T: ((b + 1) ** 2 - b**2 - 2 * b - 1) / (b - m)})


ENDEMIC = {
    "a weight doubled": (LOOP, lambda c: column(c, 1, weight=sp.S(2)), "row of .* does not add up"),
    "a named weight doubled": (LOOP, lambda c: last_name(c, lambda f: 2 * f), "row of .* does not add up"),
    "a negative name": (LOOP, lambda c: last_name(c, lambda f: -f), "not positive at these values"),
    "a name that holds a state": (LOOP, lambda c: last_name(c, lambda f: f * S), "not defined by"),
    "a negative weight": (LOOP, lambda c: column(c, 0, weight=-sp.S.One), "weight of S is not positive"),
    "a weight of 0": (LOOP, lambda c: column(c, 0, weight=sp.S.Zero), "weight of S is not positive"),
    "an entry dropped": (LOOP, lambda c: column(c, 0, entries={S: c.columns[0].entries[S]}), "column of S"),
    "a row dropped": (LOOP, lambda c: replace(c, rows=dict(list(c.rows.items())[1:])), "row is missing"),
    "a total invented": (LOOP, lambda c: row(c, S * I, -b), "does not add up"),
    "another model's rate": (LOOP, lambda c: rate(c, S, T), "not the model's"),
    "a state with feedback set aside": (LOOP, lambda c: system(c, followers=(T,)), "star is amiss"),
    "one star for two states": (LOOP, lambda c: replace(c, rest={**c.rest, T: c.rest[I]}), "star is amiss"),
    "a parameter as a star": (LOOP, lambda c: replace(c, rest={**c.rest, T: b}), "name is reused"),
    "a false value": (LOOP, lambda c: system(c, fixed={h: sp.S.Zero}), "value is not the model's"),
    "a false rewriting": (LOOP, lambda c: system(c, rewriting={h: h / 2}), "is not h"),
    "no function at all": (LOOP, lambda c: replace(c, columns=(), rows={}), "does not bound every state"),
    "a square for a remainder": (SQUARES, lambda c: column(c, -1, kind="square"), "does not add up"),
    "a remainder that may be negative": (SQUARES, lambda c: column(c, -1, factor=S), "may not be positive"),
    "no total": (TOTAL, lambda c: system(c, totals=()), "not the model's"),
    "a false level": (TOTAL, lambda c: total(c, level=2 * n / m), "does not keep its level"),
    "a false sum": (TOTAL, lambda c: total(c, members=S + I + W), "does not keep its level"),
    "a weight that holds a state": (LOOP, lambda c: column(c, 0, weight=S), "column of S is not constant"),
    "a root among the rows": (LOOP, lambda c: column(c, 0, entries={sp.sqrt(S): b}), "is no monomial"),
    "a parameter among the rows": (LOOP, lambda c: column(c, 0, entries={b * S: b}), "is no monomial"),
    "a Volterra term of a parameter": (LOOP, lambda c: column(c, 0, subject=b), "is not a state"),
    "a state called concave": (LOOP, lambda c: column(c, 0, kind="concave"), "not a saturating term"),
    "a square of no sum": (SQUARES, lambda c: column(c, -1, subject=S - I), "not a sum of states"),
    "a remainder with a negative factor": (SQUARES, lambda c: column(c, -1, factor=-I), "is no monomial"),
    "a balance that may divide by 0": (LOOP, lambda c: with_idle_balance(c), "row of .* does not add up"),
    "a convex term": (BENT, lambda c: system(c, saturating=dict.fromkeys(c.system.saturating, I**2)), "concave"),
}


@pytest.mark.parametrize("change", ENDEMIC)
def test_a_tampered_endemic_certificate_is_refused(change):
    name, tampered, reason = ENDEMIC[change]
    model, certificate, state = accepted(name)
    with pytest.raises(CheckFailed, match=reason):
        check_endemic(model, tampered(certificate), state)


def test_an_honest_table_with_a_positive_row_is_refused():
    model, certificate, state = accepted(COUNTER)
    doubled = column(certificate, 1, weight=sp.S(2))
    sums = {k: sum(c.weight * c.entries.get(k, 0) for c in doubled.columns) for k in certificate.rows}
    with pytest.raises(CheckFailed, match="may be positive"):
        check_endemic(model, replace(doubled, rows={k: Row(value, {}) for k, value in sums.items()}), state)


def test_a_function_that_is_only_constant_fails_lasalles_step():
    """Predator and prey: the Volterra function is right in every row, and the orbits are closed."""
    _, certificate, _ = accepted(COUNTER)
    model = model_of("I", "S = m*S - b*S*I; I = b*S*I - g*I", "")
    Ss, Is = certificate.rest[S], certificate.rest[I]
    flow = b * Ss * Is
    columns = (
        Column("volterra", S, {S: m * Ss, S * I: -flow, I: flow}),
        Column("volterra", I, {I: -g * Is, S * I: flow, S: -flow}),
    )
    rows = {S: Row(sp.S.Zero, {S: sp.S.One}), I: Row(sp.S.Zero, {I: sp.S.One}), S * I: Row(sp.S.Zero, {})}
    cycles = system(replace(certificate, columns=columns, rows=rows), rates=model.equations, followers=(), names={})
    with pytest.raises(CheckFailed, match="LaSalle"):
        check_endemic(model, cycles, {S: 100.0, I: 10.0})


def test_a_state_that_the_function_does_not_pin_down_is_refused():
    """S settles, and W rests wherever it starts."""
    model = model_of("W", "S = n - m*S; W = 0", "")
    rest = {S: sp.Symbol("S_star"), W: sp.Symbol("W_star")}
    whole, state = System({}, {}, {}, (), {}, dict(model.equations), ()), {S: 1000.0, W: 1.0}
    entries = {S: -m * rest[S], 1 / S: -n}
    rows = {monomial: Row(entry, {}) for monomial, entry in entries.items()}
    with pytest.raises(CheckFailed, match="LaSalle"):
        columns = Column("volterra", S, entries), Column("volterra", W, {})
        check_endemic(model, EndemicCertificate(whole, rest, columns, rows), state)
    with pytest.raises(CheckFailed, match="does not bound every state"):
        check_endemic(model, EndemicCertificate(whole, rest, (Column("square", W, {}),), {}), state)


def test_the_state_must_be_a_positive_equilibrium():
    model, certificate, state = accepted(COUNTER)
    for other in ({**state, I: 2 * state[I]}, {S: 1000.0, I: 0.0, R: 0.0}):
        with pytest.raises(CheckFailed, match="no positive equilibrium"):
            check_endemic(model, certificate, other)


def test_the_state_must_have_the_total_of_the_proof():
    model, certificate, state = accepted("closed SIRS")
    with pytest.raises(CheckFailed, match="another total"):
        check_endemic(model, certificate, {x: 2 * value for x, value in state.items()})


def test_a_follower_that_grows_is_refused():
    model, certificate, state = accepted(COUNTER)
    growing = replace(model, equations={**model.equations, R: g * I + m * R})
    with pytest.raises(CheckFailed, match="may not settle"):
        check_endemic(growing, rate(certificate, R, 2 * m * R), {S: state[S], I: state[I]})


def bound(certificate, index, **fields):
    bounds = list(certificate.bounds)
    bounds[index] = replace(bounds[index], **fields)
    return replace(certificate, bounds=tuple(bounds))


def split(certificate, **fields):
    return replace(certificate, split=replace(certificate.split, **fields))


DISEASE_FREE = {
    "no region": (LOOP, lambda c: replace(c, bounds=()), "below its linear part"),
    "a region that is too large": (LOOP, lambda c: bound(c, 0, level=2 * c.bounds[0].level), "below its linear part"),
    "a region that is too small": (LOOP, lambda c: bound(c, 0, level=c.bounds[0].level / 2), "to end below"),
    "a region that repels": (LOOP, lambda c: bound(c, 0, pull={S: m}), "not shown to attract"),
    "a pull that holds a state": (VACCINE, lambda c: bound(c, 0, pull={S: -m, V: I}), "not shown to attract"),
    "a bound that needs another": (VACCINE, lambda c: replace(c, bounds=c.bounds[:1]), "to end below"),
    "a weight doubled": (LOOP, lambda c: replace(c, weights={**c.weights, T: 2 * c.weights[T]}), "w V = b"),
    "an infected state left out": (LOOP, lambda c: replace(c, weights={L: c.weights[L]}, split=None), "linear part"),
    "less infection": (LOOP, lambda c: split(c, shares=c.split.shares / 2), "Jacobian"),
    "a state with no value": (LOOP, lambda c: replace(c, rest={x: c.rest[x] for x in c.weights}), "value is amiss"),
    "a value that holds a state": (LOOP, lambda c: replace(c, rest={**c.rest, S: c.rest[S] + I}), "value is amiss"),
    "some infection": (LOOP, lambda c: replace(c, rest={**c.rest, T: n}), "has infection"),
    "no infected state": (LOOP, lambda c: replace(c, weights={}), "has infection"),
    "a weight that holds a state": (LOOP, lambda c: replace(c, weights={**c.weights, T: S}), "weight is not constant"),
    "a pull that is not Metzler": (VACCINE, lambda c: bound(c, 0, pull={S: -m, V: -m}), "not shown to attract"),
    "a bound on no sum": (LOOP, lambda c: bound(c, 0, members=S - I, pull={S - I: -m}), "bound is amiss"),
    "a level that holds a state": (LOOP, lambda c: bound(c, 0, level=c.bounds[0].level + I), "bound is amiss"),
    "a negative level": (LOOP, lambda c: bound(c, 0, level=-n), "bound is amiss"),
    "bounds that overlap": (
        COUNTER,
        lambda c: replace(c, bounds=(*c.bounds, Bound(S + I, n / m, {S + I: -m}, True))),
        "overlap",
    ),
    "a split that holds a state": (LOOP, lambda c: split(c, shares=c.split.shares * S), "split is not constant"),
    "a negative share": (LOOP, lambda c: split(c, shares=-c.split.shares), "is negative"),
    "no equilibrium": (LOOP, lambda c: replace(c, rest={**c.rest, S: n}), "no equilibrium"),
    "lopsided numbers": (
        GROUPS,
        lambda c: replace(c, weights=dict(zip(c.weights, (sp.S.One, sp.S(10**6)), strict=True))),
        "L fall",
    ),
}


@pytest.mark.parametrize("change", DISEASE_FREE)
def test_a_tampered_disease_free_certificate_is_refused(change):
    name, tampered, reason = DISEASE_FREE[change]
    model, certificate, _ = accepted(name, low=True)
    with pytest.raises(CheckFailed, match=reason):
        check_disease_free(model, tampered(certificate))


@pytest.mark.parametrize(("value", "name"), [("0.001", LOOP), ("0.00011", COUNTER), ("0.001", GROUPS)])
def test_a_disease_free_certificate_is_refused_once_r0_reaches_one(value, name):
    model, certificate, _ = accepted(name, low=True)
    with pytest.raises(CheckFailed, match="R0 is not below 1|L fall"):
        check_disease_free(model.with_values({"b": value}), certificate)


def test_a_model_that_leaves_the_orthant_is_refused():
    model, certificate, _ = accepted(COUNTER, low=True)
    draining = replace(model, equations={**model.equations, S: model.equations[S] - I})
    with pytest.raises(CheckFailed, match="S may become negative"):
        check_disease_free(draining, rate(certificate, S, -I))


def check_by_hand(equations, weights, parts=None):
    """A certificate with no region, for a model in which S rests at n/m."""
    model = model_of(" ".join(map(str, weights)), equations, "")
    rest = {state: n / m if state == S else sp.S.Zero for state in model.states}
    whole = System({}, {}, {}, (), {}, dict(model.equations), ())
    return check_disease_free(model, DiseaseFreeCertificate(whole, rest, (), weights, parts))


def test_a_certificate_written_by_hand_is_accepted():
    assert check_by_hand("S = n - m*S + I*S/(1 + S); I = -g*I", {I: sp.S.One}).function == I


@pytest.mark.parametrize(
    ("equations", "reason"),
    [
        ("S = (n - m*S)*S; I = -g*I", "not shown to settle"),
        ("S = n - m*S + I*S^2; I = -g*I", "may grow faster"),
        ("S = n - m*S + I*exp(S); I = -g*I", "not rational"),
    ],
)
def test_uninfected_states_that_may_not_settle_are_refused(equations, reason):
    with pytest.raises(CheckFailed, match=reason):
        check_by_hand(equations, {I: sp.S.One})


def test_a_rate_with_no_derivative_at_zero_is_refused():
    with pytest.raises(CheckFailed, match="no finite derivative"):
        check_by_hand("I = -g*I + b*sqrt(I)", {I: sp.S.One})


def test_a_split_whose_v_is_singular_is_refused():
    """I' = 0 passes every other test, with w = b = 0."""
    nothing = sp.zeros(1, 1)
    with pytest.raises(CheckFailed, match="M-matrix"):
        check_by_hand("S = n - m*S; I = -b*I^2", {I: sp.S.Zero}, Split(nothing, nothing, nothing))


def test_a_split_that_takes_too_much_for_new_infections_is_refused():
    """V is stable, but has a positive entry off its diagonal."""
    V = sp.Matrix([[g, b], [0, g]])
    parts = Split(sp.Matrix([1, 0]), sp.Matrix([[0, b]]), V)
    with pytest.raises(CheckFailed, match="M-matrix"):
        check_by_hand("I = -g*I; W = -g*W", {I: sp.S.Zero, W: b / g}, parts)
