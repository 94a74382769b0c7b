"""The site's tools, without a build."""

import io
import subprocess

import numpy as np
import pytest
from examples import ROOT
from PIL import Image

from epi_helpers import plots
from tools.site import download, figures, links
from tools.site.building import lesson_names


def test_a_link_to_a_missing_file_or_anchor_is_found(tmp_path):
    good = ["b.html#there", "#here", "#", "b.html?q=1", "https://example.org/x#y"]
    bad = ["#there", "../outside.html", "b.html#here", "c.html"]
    (tmp_path / "a.html").write_text('<p id="here">' + "".join(f'<a href="{to}">' for to in good + bad))
    (tmp_path / "b.html").write_text('<p id="there"><img src="lost.png">')
    assert links.broken(tmp_path) == [*(f"a.html: {to}" for to in bad), "b.html: lost.png"]


@pytest.mark.parametrize("count", [2, 3, 6])
def test_stacking_loses_no_ink(count):
    def ink(image):
        return (255 - np.asarray(image.convert("L"), float)).sum()

    figure, axes = plots.panels(count)
    for ax in axes:
        plots.lines(ax, [0, 1], {"up": [0, 1000], "down": [1000, 0]}, title="A title", ylabel="people")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center")
    image = Image.open(io.BytesIO(plots.png(figure)))
    column = figures.stacked(image)
    assert column.width < 0.55 * image.width and ink(column) == pytest.approx(ink(image), rel=0.002)


def test_alt_text_stays_text():
    picture = figures.Picture(plots.png(plots.panels()[0]), 'A "b"\n\n<script>', 500)
    html, files = figures.as_html(picture, "x", "../")
    assert 'alt="A &quot;b&quot; &lt;script&gt;"' in html and list(files) == ["x.png"]


@pytest.mark.parametrize("git", [True, False])
def test_the_download_holds_no_stray_file(git, tmp_path):
    own = ["data/paper.toml", "epi_helpers/model.py", "notebooks/paper.py", "run.py"]
    stray = [".env", "data/mine.toml", "notebooks/Untitled.ipynb", "kept/paper-1.ipynb", "epi_helpers/model.py~"]
    stray += ["epi_helpers/.ipynb_checkpoints/model-checkpoint.py", *(["tools/untracked.py"] if git else [])]
    for place in own + stray:
        (tmp_path / place).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / place).write_text(place)
    if git:
        for command in (["init", "-q"], ["add", *own]):
            subprocess.run(["git", *command], cwd=tmp_path, check=True)
    assert list(download.course(tmp_path, ["paper"])) == own


def test_the_patterns_cover_the_whole_project():
    matched = {*download.by_pattern(ROOT), *(place for name in lesson_names() for place in download.lesson_files(name))}
    assert set(download.course(ROOT, lesson_names())) <= matched
