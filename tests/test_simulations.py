"""The kept simulations still run, and give the same table each time."""

import inspect
import runpy

import pytest

from course import materials

FILES = sorted((materials.ROOT / "simulations").glob("chapter_*.py"))
STUDIES = [study for path in FILES for study in runpy.run_path(str(path)).get("STUDIES", [])]


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.__name__)
def test_a_study_is_seeded(study):
    few = {"runs": 2} if "runs" in inspect.signature(study).parameters else {}
    table = repr(study(**few))
    assert table == repr(study(**few))
    assert "nan" not in table


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_chapter_names_each_file(path):
    chapters = "".join(chapter.read_text(encoding="utf-8") for chapter in materials.chapters())
    assert f"simulations/{path.name}" in chapters
