"""An exam as Chromium prints it."""

import re

from click.testing import CliRunner

from course.cli import main


def test_each_student_starts_on_a_new_leaf(browser, tmp_path):
    def pages(path):
        page.goto(path.as_uri())
        return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4")))

    (tmp_path / "roster.csv").write_text("a\nb\n")
    page, lengths = browser.new_page(), set()
    for last in (1, 3, 5):
        out = tmp_path / f"exam{last}"
        options = ["--roster", tmp_path / "roster.csv", "--key", "k", "--out", out]
        CliRunner().invoke(main, ["exam", f"sheet_01:1-{last}", *map(str, options)])
        first, second = (pages(out / f"papers/{student}_{out.name}.html") for student in "ab")
        assert pages(out / "all-papers.html") == first + first % 2 + second
        lengths.add(first % 2)
    page.close()
    assert lengths == {0, 1}
