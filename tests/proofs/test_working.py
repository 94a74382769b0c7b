"""A chain shows what it checks, and checks what it shows."""

import re

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from epi_helpers import CheckFailed
from epi_helpers.claims import Claims
from epi_helpers.display import show, tex
from epi_helpers.proofs import along, identity, volterra_term
from epi_helpers.proofs.signs import visible_sign
from epi_helpers.working import Psi, psi_table, steps, written

x, y, S, E, I, s, e, i = sp.symbols("x y S E I s e i")
Lambda, beta, mu, sigma, k, m = sp.symbols("Lambda beta mu sigma k m")
SEI = {S: Lambda - beta * S * I - mu * S, E: beta * S * I - k * E, I: sigma * E - m * I}
BALANCES = {Lambda: "beta*S_star*I_star + mu*S_star", k: "beta*S_star*I_star/E_star", m: "sigma*E_star/I_star"}
RATIOS = {S: s, E: e, I: i}


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("y + x - x", "y + x - x"),
        ("(x + y) + 2*(x - y)", "(x + y) + 2 (x - y)"),
        ("x - (y - 1)", "x - (y - 1)"),
        ("-x*(y - 1)**2/y", r"-\frac{x (y - 1)^{2}}{y}"),
        ("(-x + y)/y", r"\frac{-x + y}{y}"),
        ("(x/y)*(y/2)", r"\frac{x}{y} \cdot \frac{y}{2}"),
        ("x*-y - -2*3", r"x (-y) - (-2 \cdot 3)"),
        ("(-x)**2 - x**2", "(-x)^{2} - x^{2}"),
        ("(1 - S_star/S)*S'", r"(1 - \frac{{S}^*}{S}) S'"),
        ("(x + y + 1)*2 + (x + y) - 1", r"(x + y + 1) \cdot 2 + (x + y) - 1"),
        ("S_star**2 + S'**2", "({S}^*)^{2} + (S')^{2}"),
        ("2*(x/y) + x*(1/y)", r"2 \cdot \frac{x}{y} + x \frac{1}{y}"),
        ("(1/x)*y*(1/y)", r"\frac{1}{x} y \cdot \frac{1}{y}"),
        ("det(2*[[x]])", r"\det{(2 \begin{pmatrix} x \end{pmatrix})}"),
        ("det([[x, 1], [0, 0.5]])", r"\begin{vmatrix} x & 1 \\ 0 & 0.5 \end{vmatrix}"),
    ],
)
def test_a_formula_is_typeset_as_typed(text, latex):
    assert re.sub(r"\\(left|right)", "", tex(written(text))) == latex


FORMULAS = st.recursive(
    st.sampled_from(["x", "y", "2", "3"]),
    lambda inner: st.one_of(
        st.builds("{} {} {}".format, inner, st.sampled_from("+-*/"), inner),
        st.builds(str.format, st.sampled_from(["({})", "-{}", "({})**2"]), inner),
    ),
    max_leaves=8,
)


def read_as_a_person_would(latex):
    text = latex.replace(r"\left(", "(").replace(r"\right)", ")").replace(r"\cdot", "*")
    while "{" in text:  # innermost braces first
        text = re.sub(r"\{([^{}]*)\}", r"<\1>", text)
    text = text.replace("><", ">/<").replace("^", "**").replace("<", "(").replace(">", ")").replace(r"\frac", "")
    return sp.sympify(re.sub(r"(?<=[\w)]) (?=[\w(])", "*", text))


@given(FORMULAS)
def test_what_is_shown_has_the_value_that_is_checked(text):
    line = written(text)
    assert line.value == sp.sympify(text) or sp.simplify(line.value - sp.sympify(text)) == 0
    if not line.value.has(sp.zoo, sp.nan):
        assert sp.simplify(read_as_a_person_would(tex(line)) - line.value) == 0


@pytest.mark.parametrize("text", ["__import__('os')", "x.real", "x^2", "2x", "x(y + 1)", "x if y else 1", "", "True"])
def test_text_that_is_no_formula_is_refused(text):
    with pytest.raises(CheckFailed, match="cannot read"):
        written(text)


def test_a_written_formula_serves_the_checks_and_show():
    assert identity(written("(x + 1)**2"), x**2 + 2 * x + 1, "").kind == "exact"
    assert identity(written("[[x, 1]]*[[1], [y]]"), sp.Matrix([x + y]), "").kind == "exact"
    assert identity(written("lambda*lambda_1"), sp.Symbol("lambda") * sp.Symbol("lambda_1"), "").kind == "exact"
    assert "L = y + x" in show(L=written("y + x")).data


def sis_chain(last="-mu*(S - S_0)**2/S - k*(1 - R_0)*I", sign="<= 0", below=True):
    rates = {S: Lambda - beta * S * I - mu * S, I: (beta * S - k) * I}
    return steps(
        "L'",
        along(volterra_term(S, sp.Symbol("S_0")) + I, rates),
        ("By the chain rule,", "(1 - S_0/S)*S' + I'"),
        ("The infections cancel:", last),
        ("Neither term is positive:", sign),
        rates=rates,
        where={Lambda: "mu*S_0", "unused": 1},
        defined={"R_0": "beta*S_0/k"},
        given=[sp.Symbol("R_0") < 1] if below else None,
    )


def test_a_chain_shows_its_lines_and_all_that_it_assumes():
    chain = sis_chain()
    shown = chain._repr_markdown_()
    assert shown.index("chain rule") < shown.index("S' + I'") < shown.index("cancel") < shown.index(r"L' \le 0")
    assert r"\Lambda = \mu S_{0}" in shown and "R_{0} < 1" in shown
    assert "unused" not in shown
    box = Claims("paper")("theorem-1", "confirmed", "It is stable.", chain)._repr_markdown_()
    assert "R_{0} < 1" in box and r"\Lambda = " in box and "$R_{0}$ as above" in box


FALSE = {
    "a wrong line": lambda: sis_chain(last="-mu*(S - S_0)**2/S - k*(1 + R_0)*I"),
    "a missing condition": lambda: sis_chain(below=False),
    "the wrong direction": lambda: sis_chain(sign=">= 0"),
    "a square called positive": lambda: steps("f", "(x - 1)**2", ("", "> 0")),
    "a bracket called negative": lambda: steps("f", "2 - x - 1/x", ("", "< 0")),
    "a bracket whose product is not 1": lambda: steps("f", "2 - x - y/x", ("", "<= 0")),
    "a bracket with the wrong count": lambda: steps("f", "3 - x - 1/x", ("", "<= 0")),
    "a bracket of negative terms": lambda: steps("f", "2 - x - 1/x", ("", "<= 0"), where={x: -y}),
    "Ψ of what may be negative": lambda: steps("f", "Psi(x - y)", ("", ">= 0")),
    "a name for what may be negative": lambda: steps("f", "k*x", ("", ">= 0"), defined={k: x - y}),
    "an imaginary square": lambda: steps("f", "(k - 1)**2", ("", ">= 0"), where={k: "sqrt(x - y)"}),
    "up and down": lambda: steps("f", x, ("", "<= x + 1"), ("", ">= 1")),
    "a relation that refers to itself": lambda: steps("f", x, ("", "x + 0"), where={x: x + 1}),
    "a lower bound that is too high": lambda: steps("f", x + 1, ("", ">= x + 2")),
    "a root of what is negative, called positive": lambda: steps("f", "sqrt(-x - 1)", ("", "> 0")),
    "a root of what is negative": lambda: steps("f", "sqrt(-x - 1)", ("", "< 0")),
    "the exponential of what may not be real": lambda: steps("f", "exp(sqrt(x - y))", ("", "> 0")),
    "a bracket with two negative terms": lambda: steps(
        "f", "3 - x*y - k - m", ("", "<= 0"), where={k: -1 / x, m: -1 / y}
    ),
    "Ψ with the wrong logarithm": lambda: steps("f", "Psi(x)", ("", "x - 1 + log(x)")),
    "no lines": lambda: steps("f", x),
    "a wrong entry": lambda: steps("V", sp.Matrix([[x, 0], [1, y]]).inv(), ("", "[[1/x, 0], [1/(x*y), 1/y]]")),
    "a wrong sum of Ψ's": lambda: steps("f", "Psi(x*y)", ("", "Psi(x) + Psi(y)")),
    "a table off the equilibrium": lambda: psi_table(SEI, RATIOS, {**BALANCES, m: "2*sigma*E_star/I_star"}),
}


@pytest.mark.parametrize("attempt", FALSE.values(), ids=FALSE)
def test_a_step_that_does_not_follow_is_refused(attempt):
    with pytest.raises(CheckFailed):
        attempt()


TRUE = {
    "Ψ written out": ("Psi(x)", "x - 1 - log(x)"),
    "a lower bound": ("x + (y - 1)**2", ">= x"),
    "a strict bound beside a square": ("x + Psi(y) + exp(x - y)", "> 0"),
    "a strict upper bound": ("x/(1 + x)", "< 1"),
    "the square of a quotient of unknown sign": ("(x*y/(x - y) + log(x))**2", ">= 0"),
}


@pytest.mark.parametrize("name", TRUE)
def test_a_step_that_follows_is_accepted(name):
    subject, line = TRUE[name]
    assert steps("f", subject, ("", line), text="Our sentence.").text == "Our sentence."


def test_a_failed_step_is_named_by_its_phrase():
    with pytest.raises(CheckFailed, match="Expand"):
        steps("f", "(x + 1)**2", ("Expand:", "x**2 + 1"))


def test_a_long_line_is_broken_between_its_terms():
    long = " + ".join(f"k_{n}*x*y" for n in range(20))
    shown = steps("f", long, ("", long))._repr_markdown_()
    assert shown.count("\\\\\n& + k") >= 1 and shown.count("k_") == 20


def test_the_psi_table_finds_the_weights():
    unknown = psi_table(SEI, RATIOS, BALANCES, weights={S: 1, E: "a", I: "b"})
    found = sp.solve([unknown.totals[s * i], unknown.totals[e]], sp.symbols("a b"))
    weights = dict(zip(RATIOS, [1, *found.values()], strict=True))
    table = psi_table(SEI, RATIOS, BALANCES, weights)
    assert {row for row, total in table.totals.items() if total != 0} == {s, 1 / s, s * i / e, e / i}
    assert all(rf"$\Psi({row})$" in table.markdown for row in ("1/s", "s i", "s i/e"))
    L = sum(weights[X] * volterra_term(X, sp.Symbol(f"{X}_star")) for X in SEI)
    where = BALANCES | {ratio: f"{X}/{X}_star" for X, ratio in RATIOS.items()}
    assert steps("L'", along(L, SEI), ("", table.derivative), ("", "<= 0"), where=where).kind == "exact"


SIGNED = st.recursive(
    st.sampled_from([x, y, x - y, 1 - x, sp.Integer(2), 2 - x / y - y / x, 3 - x - y - 1 / (x * y), Psi(x / y)]),
    lambda inner: st.one_of(
        st.builds(sp.Add, inner, inner), st.builds(sp.Mul, inner, inner), st.builds(sp.Pow, inner, st.integers(2, 3)),
        inner.map(lambda formula: -formula),
    ),
    max_leaves=5,
)  # fmt: skip


@given(SIGNED)
def test_a_visible_sign_holds_at_every_point_tried(formula):
    if sign := visible_sign(formula, {}):
        plain = formula.replace(Psi, lambda z: z - 1 - sp.log(z))
        for point in [(1, 1), (2, 2), (sp.Rational(1, 3), 5), (7, sp.Rational(1, 2))]:
            value = sign.direction * plain.subs(dict(zip((x, y), point, strict=True)))
            assert value > 0 if sign.strict else value >= 0
