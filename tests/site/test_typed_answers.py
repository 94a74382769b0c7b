"""How a page reads and judges what a student types. No site is built for this."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from judging import judge_in

from epi_companion import Exercise
from epi_companion.exercises.page_key import PAGE_KEY

beta, mu, Lambda, lam, theta, vartheta = sp.symbols("beta mu Lambda lamda theta vartheta")
S, I, S_star, I_star, S_0, k_1, a, b, ab, ba = sp.symbols("S I S_star I_star S_0 k_1 a b ab ba")

R0 = Exercise(beta * Lambda / (mu * k_1**2) - 1, "", [(beta, "$x$")], where={S_0: Lambda / mu, k_1: mu + a})
STARS = Exercise(beta * S_star * I_star - S * I, "", [(beta * S * I_star - S * I, "A star is missing.")])
ROOT = Exercise(sp.sqrt(theta - vartheta) * sp.log(lam), "")
SHARE, LARGE, ZERO = Exercise(0.67, "", [(67, "Not in per cent.")]), Exercise(12345, ""), Exercise(0, "")
LETTER, PAIR, NUMBERS = Exercise("c", ""), Exercise(["D", 0.5], ""), Exercise([1, 2.5], "")

CASES = {
    (R0, "right"): [
        "beta*Lambda/(mu*k_1**2) - 1",
        "β·Λ/(μ·k₁²) − 1",
        "βS₀/k1^2 - 1",
        "betaS0 (µ + a)⁻² – 1",
        r"\beta S_{0} \cdot k_1^{-2} - 1",
        "R0 = [β×S0 − (a+μ)(a+μ)] ÷ k1^2",
        "-1 + 0,5·2βS0/k1/k1",
    ],
    (R0, "wrong"): ["beta", "βS0/k1 - 1", "β/(μ - μ)", "β^9^9^9"],
    (R0, "unreadable"): [
        *("", "  ", "3.03", "β +", "(β", "β)", "β, μ", "β < 1", "betta", "βΛ/μ k1^2 - 1", "βΛ/μ(k1^2)", "β 2", "ln β"),
        *("alert(1)", "constructor", "__proto__", "toString(β)", "<img src=x onerror=alert(1)>", "β;", "(" * 399, "β'"),
    ],
    (STARS, "right"): ["βS*I* - SI", "β S* I* − S I", "beta*S^* * I^* - S*I", "βS_star I_star - IS", "β·S*·I* - S·I"],
    (STARS, "wrong"): ["beta*S*I_star - S*I", "S**2"],
    (ROOT, "right"): ["√(θ - ϑ) ln(λ)", "sqrt(theta - vartheta)*log(lambda)", "(θ-ϑ)^0.5 ln(lamda)"],
    (ROOT, "wrong"): ["√(ϑ - θ) ln(λ)", "max(√(θ - ϑ), 0)"],
    (Exercise(a * ba + ab, ""), "unreadable"): ["aba + ab"],
    (SHARE, "right"): ["0.67", "0,67", ".674", "67 %", "1 − 1/3,03", "v = 2/3", "6.7e-1", "6,7·10^-1", "ln(e^0.67)"],
    (SHARE, "wrong"): ["67", "0.68", "-0.67", "1/0"],
    (SHARE, "unreadable"): ["1 - 1/R0", "0.67 people", "0.6.7", "0, 67", "NaN", "Infinity"],
    (LARGE, "right"): ["12,345", "12345,0", "12345%"],
    (ZERO, "right"): ["0", "0.1 + 0.2 - 0.3"],
    (LETTER, "right"): ["c", " (C) ", '"c"', "Step c.", "c)"],
    (LETTER, "wrong"): ["d", "no idea"],
    (LETTER, "unreadable"): ["3", "<b>c</b>", "?"],
    (PAIR, "right"): ["D, 0.5", "d; 0,5", '["D", 1/2]', "(D),1/2"],
    (PAIR, "wrong"): ["B, 0.5"],
    (PAIR, "unreadable"): ["D", "0.5, D"],
    (NUMBERS, "right"): ["1,2.5", "1, 2,5", "(1; 2,5)", "[[1], [2.5]]"],
}


@pytest.fixture(scope="module")
def say(browser):
    judge = judge_in(browser)
    return lambda exercise, *texts: judge(exercise.check(...)._repr_mimebundle_()[1], list(texts))


@pytest.mark.parametrize(("exercise", "outcome"), CASES)
def test_typed_mathematics_is_judged_by_its_value(say, exercise, outcome):
    texts = CASES[exercise, outcome]
    found = {text: verdict["outcome"] for text, verdict in zip(texts, say(exercise, *texts), strict=True)}
    assert found == dict.fromkeys(texts, outcome)


def test_the_reading_shows_the_order_of_operations(say):
    (verdict,) = say(R0, "-β^2/(μ+1)")
    assert verdict["reading"] == r"\frac{-{{\beta}}^{2}}{{\mu} + 1}"


@pytest.mark.parametrize(
    ("exercise", "text", "advice"),
    [
        (R0, "betta", "“betta” is not a symbol"),
        (R0, "β*/μ", "“β*” is not a symbol"),
        (R0, "β/μ a", "where the denominator ends"),
        (R0, "330", "Give a formula"),
        (SHARE, "1 - 1/R0", "no symbols or units"),
    ],
)
def test_what_cannot_be_judged_gets_advice(say, exercise, text, advice):
    assert advice in say(exercise, text)[0]["text"]


def test_a_long_list_of_abbreviations_is_accepted_and_not_offered(say):
    rates = sp.symbols("x:20")
    exercise = Exercise(1 / k_1, "", where={k_1: sum(rates)})
    assert exercise.check(...).for_the_site[PAGE_KEY]["offered"] == "k_1"
    right, wrong = say(exercise, f"1/({sum(rates)})", "1/x3")
    assert (right["outcome"], wrong["outcome"]) == ("right", "wrong") and "x3" in wrong["text"]


def joined(parts):
    return st.builds(
        lambda join, x, y: join(x, y), st.sampled_from([sp.Add, sp.Mul, lambda x, y: x / (1 + y**2)]), parts, parts
    )


FORMULAS = st.recursive(
    st.sampled_from([beta, -mu, S_star, k_1, sp.sqrt(a - b), sp.exp(a), sp.S(2) / 3]), joined, max_leaves=6
)


@settings(max_examples=25)
@given(FORMULAS, FORMULAS)
def test_page_and_notebook_agree_on_random_formulas(say, right, other):
    exercise = Exercise(S * right + I, "", [(beta + mu + S_star + k_1 + a + b, "")])
    answers = [sp.expand(S * right + I), S * other + I]
    on_the_page = say(exercise, *(str(answer).replace("**", "^") for answer in answers))
    assert [verdict["outcome"] for verdict in on_the_page] == [exercise.check(answer).outcome for answer in answers]
