"""A paper's printed result is faulted only with a witness."""

import pytest
from stability_models import LOW, model_of

from epi_companion import Chapter

MODEL = model_of("I W", "S = n - b*(I + W)*S - m*S; I = b*(I + W)*S - (g + m)*I; W = x*I - u*W", "x = 0.4; u = 0.2")
PARTS = "(S - S_star*log(S)) + (I - I_star*log(I)) + {}*(W - W_star*log(W))"


@pytest.fixture(scope="module")
def chapter():
    return Chapter(MODEL)


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        ("b*S_0*(u + x)/(u*(g + m))", "confirmed"),
        ("sqrt(b*n*(1 + x/u)/(m*(g + m)))", "confirmed"),
        ("3*b*S/(g + m)", "confirmed"),
        ("(b*S_0/(g + m) + sqrt((b*S_0/(g + m))^2 + 4*b*S_0*x/(u*(g + m))))/2", "open"),  # shedding as infection
        ("b*S_0/(g + m)", "corrected"),
        ("beta/gamma", "not compared"),
        ("b*S_0/I", "not compared"),
        ("__import__('os')", "not compared"),
        (" ", "not compared"),
    ],
)
def test_a_printed_r0(chapter, printed, verdict):
    assert chapter.compare_r0(printed).verdict == verdict


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        (f"3*({PARTS.format('b*S_star/u')})", "confirmed"),
        (PARTS.format(1), "refuted"),
        (f"-({PARTS.format('b*S_star/u')})", "refuted"),
        ("I + b*S_0*W/u", "not compared"),  # a true function for the other state
        ("I_star", "not compared"),
    ],
)
def test_a_printed_function(chapter, printed, verdict):
    assert chapter.compare_function(printed).verdict == verdict


def test_a_true_function_that_is_not_ours_is_left_open():
    low = Chapter(MODEL.with_values(LOW))
    assert low.compare_function("I + b*S_0*W/u").verdict == "open"
    assert low.compare_function(PARTS.format(1)).verdict == "not compared"
