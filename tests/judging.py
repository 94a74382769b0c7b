"""The site's judge of typed answers, in an empty page."""

from examples import ROOT

from tools.site import exercises

JUDGE = "([key, texts]) => texts.map((text) => new ExerciseJudge(key).check(text))"


def judge_in(browser):
    """A function from an unanswered check's metadata, and typed answers, to the verdicts on them."""
    page = browser.new_page()
    for script in exercises.SCRIPTS:
        page.add_script_tag(path=ROOT / "docs" / "static" / "exercises" / script)
    return lambda metadata, texts: page.evaluate(JUDGE, [exercises.key(metadata), texts])
