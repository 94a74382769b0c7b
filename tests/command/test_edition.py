"""A stored notebook is stale after any change to its cells, or to any table of its model file."""

import pytest
from small_course import MODEL, NOTEBOOK, read, rewrite
from small_course import source as source

from epi_companion.command import edition


@pytest.mark.parametrize(
    ("old", "new", "is_same"),
    [
        ("[explore]", "# A comment.\r\n[explore]", True),
        ("\ndays = ", "\ndays = 1", False),
        ("q = 0.095", "q = 0.0951", False),
        ("[explore]", "[explore", False),
    ],
)
def test_every_table_of_the_model_file_counts_and_no_comment_does(old, new, is_same, source):
    rewrite(source / MODEL, old, new)
    assert edition.ran_with(read(source / NOTEBOOK), (source / MODEL).read_bytes()) == is_same


def test_a_changed_word_counts(source):
    assert edition.has_its_cells(read(source / NOTEBOOK))
    rewrite(source / NOTEBOOK, "per thousand", "per cent")
    assert not edition.has_its_cells(read(source / NOTEBOOK))
