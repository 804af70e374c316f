"""Markdown and TeX as HTML."""

import pytest
from bs4 import BeautifulSoup
from hypothesis import given, settings
from hypothesis import strategies as st

from course.homework.typeset import markdown, words

PIECES = ["$", "$$", "{", "}", r"\text{", r"\href{", r"\style{", "<b>", "&lt;b&gt;", '"', "x", " "]


def test_code_and_escaped_dollars_are_no_formulas():
    assert markdown(r"`$a$` costs \$1 or \$2", inline=True) == "<code>$a$</code> costs $1 or $2"


@pytest.mark.parametrize(
    ("typed", "read"),
    [(r"$\theta$ is *big*", "θ is *big*"), ("$5 or $6", "$5 or $6"), (r"$\text{<b>}$", "<b>")],
)
def test_a_students_words_keep_all_but_their_formulas(typed, read):
    assert BeautifulSoup(words(typed), "html.parser").get_text() == read


@settings(derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*PIECES, "\ue0000\ue001"]), max_size=12))
def test_a_students_words_make_no_tag_but_mathematics(pieces):
    for tag in BeautifulSoup(words(f"${''.join(pieces)}$"), "html.parser").find_all():
        assert tag.name == "code" or tag.name.startswith("m")
        assert not {"href", "style"} & tag.attrs.keys()
