"""The checker accepts the search's certificates, and refuses each one that has been tampered with."""

import functools
from dataclasses import replace

import pytest
import sympy as sp
from stability_models import LOW, kind, model_of

from epi_companion import global_stability
from epi_helpers.proofs.global_stability import check_disease_free, check_endemic
from epi_models import CheckFailed
from epi_models.model.certificates import Column, Row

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


def test_the_state_must_be_a_positive_equilibrium():
    model, certificate, state = accepted(COUNTER)
    for other in ({**state, I: 2 * state[I]}, {S: 1000.0, I: 0.0, R: 0.0}):
        with pytest.raises(CheckFailed, match="no positive equilibrium"):
            check_endemic(model, certificate, other)


def test_a_follower_that_grows_is_refused():
    model, certificate, state = accepted(COUNTER)
    growing = replace(model, equations={**model.equations, R: g * I + m * R})
    with pytest.raises(CheckFailed, match="may not settle"):
        check_endemic(growing, rate(certificate, R, 2 * m * R), {S: state[S], I: state[I]})


def bound(certificate, index, **fields):
    bounds = list(certificate.bounds)
    bounds[index] = replace(bounds[index], **fields)
    return replace(certificate, bounds=tuple(bounds))


DISEASE_FREE = {
    "no region": (LOOP, lambda c: replace(c, bounds=()), "below its linear part"),
    "a region that is too large": (LOOP, lambda c: bound(c, 0, level=2 * c.bounds[0].level), "below its linear part"),
    "a region that is too small": (LOOP, lambda c: bound(c, 0, level=c.bounds[0].level / 2), "to end below"),
    "a region that repels": (LOOP, lambda c: bound(c, 0, pull={S: m}), "not shown to attract"),
    "a pull that holds a state": (VACCINE, lambda c: bound(c, 0, pull={S: -m, V: I}), "not shown to attract"),
    "a bound that needs another": (VACCINE, lambda c: replace(c, bounds=c.bounds[:1]), "to end below"),
    "a weight doubled": (LOOP, lambda c: replace(c, weights={**c.weights, T: 2 * c.weights[T]}), "w V = b"),
    "an infected state left out": (LOOP, lambda c: replace(c, weights={L: c.weights[L]}, split=None), "linear part"),
    "less infection": (LOOP, lambda c: replace(c, split=replace(c.split, shares=c.split.shares / 2)), "Jacobian"),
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


def test_a_model_that_leaves_the_orthant_or_never_settles_is_refused():
    model, certificate, _ = accepted(COUNTER, low=True)
    draining = replace(model, equations={**model.equations, S: model.equations[S] - I})
    with pytest.raises(CheckFailed, match="S may become negative"):
        check_disease_free(draining, rate(certificate, S, -I))
    logistic = (n - m * S) * (m * S / n) ** 2
    curved = replace(model, equations={**model.equations, S: model.equations[S] + logistic})
    with pytest.raises(CheckFailed):
        check_disease_free(curved, rate(certificate, S, logistic))
