"""The printed notes of a small book, read back from the PDF. A real browser prints them."""

import re
import shutil
import sys
from base64 import b64encode
from io import BytesIO

import nbformat
import pytest
from bs4 import BeautifulSoup
from click.testing import CliRunner
from matplotlib.image import imsave
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from pypdf import PdfReader

from course import materials
from course.cli import main
from course.publish import browser
from course.publish.book import Book, Entry, book_in
from course.publish.paper import manuscript
from course.publish.pdf import write_pdf

TITLE = 'Séries <b>"temporelles"</b> & co'
FILLER = "\n\n".join(["A paragraph that only takes up room on the page. " * 8] * 20)
FIRST = [
    "# 1. Roots\n\nSee [the summary of 2](02_weights.ipynb#Summary), [ours](#Summary), "
    "[practice](practice.ipynb), [a file](data.csv) and [a book](https://otexts.com/fpp3/).",
    r"The root of $1 - \phi z$ matters." + "\n\n$$" + " + ".join(["x_t^2"] * 60) + "$$",
    "<details><summary>Proof</summary>\n\nMultiply out the brackets.\n\n</details>",
    FILLER,
    "## Summary\n\nRoots decide.",
]
SECOND = [
    '# 2. Weights "</style>"\n\n![A far picture](https://example.invalid/far.png)',
    FILLER,
    r"## The $\psi$ weights",
    "|" + "|".join(f"heading{k}" for k in range(20)) + "|\n" + "|---" * 20 + "|",
    FILLER,
    "## Summary\n\nWeights fade.",
]


def save(path, *cells):
    cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    path.parent.mkdir(exist_ok=True)
    nbformat.write(new_notebook(cells=cells), path)


def outputs():
    imsave(png := BytesIO(), [[0, 1], [1, 0]])
    picture = {"image/png": b64encode(png.getvalue()).decode(), "text/plain": "a widget"}
    script = {"text/html": "<script>document.body.innerHTML = ''</script>", "text/plain": ""}
    return [
        new_output("display_data", picture, metadata={"arma-course": {}}),
        new_output("display_data", script),
        new_output("stream", text="word " * 80 + "LASTWORD"),
    ]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mes cours é #1")
    hidden = new_code_cell("explore()", outputs=outputs(), metadata={"tags": ["hide-output"]})
    only_there = new_markdown_cell("Choose Run All.", metadata={"tags": ["jupyter-only"]})
    save(folder / "01_roots.ipynb", *FIRST, hidden, only_there)
    save(folder / "02_weights.ipynb", *SECOND)
    save(folder / "practice.ipynb", "# Practice")
    save(folder / "homework/sheet_01.ipynb", "# Sheet 1", "## Exercise 1")
    return folder


@pytest.fixture(scope="module", autouse=True)
def a_browser():
    """The system's, or else the one that Playwright installed."""
    with pytest.MonkeyPatch.context() as patch:
        try:
            browser.find_browser()
        except ValueError:
            from playwright.sync_api import sync_playwright

            with sync_playwright() as playwright:
                patch.setenv(browser.SETTING, playwright.chromium.executable_path)
        yield


@pytest.fixture(scope="module")
def printed(folder):
    """It replaces an earlier PDF."""
    (folder / "notes.pdf").write_bytes(b"%PDF-1.4 earlier")
    return write_pdf(Book(book_in(folder).parts, TITLE), folder / "notes.pdf")


@pytest.fixture(scope="module")
def notes(folder, printed):
    return PdfReader(folder / "notes.pdf")


@pytest.fixture(scope="module")
def texts(notes):
    return [" ".join(page.extract_text().split()) for page in notes.pages]


def page_with(texts, words):
    """The position of the one page, after the title and the contents, that has the words."""
    [found] = [k for k, text in enumerate(texts) if k >= 2 and words in text]
    return found


def links_on(notes, position):
    """The page or the address that each link leads to."""
    for link in (link.get_object() for link in notes.pages[position].annotations):
        if "/Dest" in link:
            yield notes.get_destination_page_number(notes.named_destinations[link["/Dest"]])
        else:
            yield link["/A"]["/URI"]


def test_a_title_stays_text(notes, texts):
    assert notes.metadata.title == TITLE
    assert texts[0].startswith(TITLE)
    assert '2. Weights "' in texts[page_with(texts, "Weights fade")]  # the running head


def test_the_contents_give_the_numbers_that_the_pages_bear(notes, texts, printed):
    summaries = [page_with(texts, "Roots decide"), page_with(texts, "Weights fade")]
    listed = re.findall(r"Summary (\d+)", texts[1])
    assert listed == [notes.page_labels[k] for k in summaries]
    assert 1 < int(listed[0]) < int(listed[1])
    for position, number in zip(summaries, listed, strict=True):
        assert number in texts[position].split()
    assert notes.page_labels[:3] == ["i", "ii", "1"]
    assert printed.pages == len(texts)
    assert "Sheet 1" in texts[1]
    assert "Practice" not in texts[1] and "Exercise" not in texts[1]


def test_links_lead_to_the_right_one_of_two_summaries(notes, texts):
    first, second = page_with(texts, "Roots decide"), page_with(texts, "Weights fade")
    assert list(links_on(notes, 2))[:2] == [second, first]
    assert set(list(links_on(notes, 2))[2:]) == {"https://otexts.com/fpp3/"}
    assert {2, first, second, len(texts) - 1} <= set(links_on(notes, 1))


def test_bookmarks(notes, texts):
    chapters, (first, [summary], _, sections), homework, _ = notes.outline
    assert [chapters.title, first.title, homework.title] == ["Chapters", "1. Roots", "Homework"]
    assert [section.title for section in sections] == ["The ψ weights", "Summary"]
    assert notes.get_destination_page_number(summary) == page_with(texts, "Roots decide")


def test_folds_are_open_and_mathematics_is_typeset(notes, texts):
    assert "Proof Multiply out the brackets." in texts[2]
    assert len(notes.pages[page_with(texts, "A widget, as it opens")].images) == 1
    for clutter in "$", "\\", "Show the result", "Run All", "innerHTML":
        assert clutter not in " ".join(texts)


def test_what_is_too_wide_is_all_there(texts):
    assert page_with(texts, "LASTWORD")
    assert page_with(texts, "heading19")


def test_a_picture_on_the_web_is_named_and_not_fetched(printed, texts):
    assert printed.missing == ["https://example.invalid/far.png in 02_weights"]
    assert page_with(texts, "[Picture: A far picture]")


def test_no_working_file_is_left(folder, printed):
    left = {path.name for path in folder.iterdir() if path.suffix != ".ipynb"}
    assert left == {"homework", "notes.pdf"}


def test_a_link_to_a_missing_section_leads_to_its_chapter(tmp_path):
    save(tmp_path / "01_a.ipynb", "# A\n\n[there](02_b.ipynb#Gone) [λ](02_b.ipynb#On-λ)")
    save(tmp_path / "02_b.ipynb", "# B", "## On λ")
    a, b = manuscript(book_in(tmp_path)).parts["Chapters"]
    targets = [link["href"] for link in BeautifulSoup(a.html, "html.parser").select("a")]
    assert targets == [f"#{b.heading.anchor}", f"#{b.sections[0].anchor}"]


def test_the_command_prints_an_edition(tmp_path):
    edition, file = tmp_path / "edition", tmp_path / "new" / "notes.pdf"
    save(edition / "01_mine.ipynb", "# 1. My chapter", "<div hidden><h2>A draft</h2></div>")
    save(edition / "02_empty.ipynb")
    settings = 'title = "Series 101"\nkey = "k"\nchapters = ["01_mine", "02_empty"]\nsheets = []\n'
    (edition / "course.toml").write_text(settings, encoding="utf-8")
    options = ["--from", str(edition), "--paper", "Letter"]
    result = CliRunner().invoke(main, ["export", "pdf", str(file), *options])
    assert result.exit_code == 0, result.output
    notes = PdfReader(file)
    assert f"Wrote {len(notes.pages)} pages, without solutions" in result.output
    assert notes.pages[0].extract_text().startswith("Series 101")
    assert "A draft" not in notes.pages[1].extract_text()
    assert "My chapter" in notes.pages[2].extract_text()
    assert {(page.mediabox.width, page.mediabox.height) for page in notes.pages} == {(612, 792)}


def test_a_sheet_is_its_questions_and_hints():
    sheet = Entry(materials.NOTEBOOKS / "homework/sheet_09.ipynb", "homework/sheet_09")
    [chapter] = manuscript(Book({"Homework": [sheet]})).parts["Homework"]
    words = BeautifulSoup(chapter.html, "html.parser").get_text()
    assert words.count("Your answers") == 7
    assert "Hint 2 of 2" in words
    for clutter in "STUDENT_ID", "sheet.question", "sheet.check", "Not answered", "Your score":
        assert clutter not in words


def test_a_book_of_nothing_is_refused(folder):
    with pytest.raises(ValueError, match="no notebook to print"):
        manuscript(Book({"Reference": [Entry(folder / "practice.ipynb", "practice")]}))


@pytest.mark.parametrize("content", [b"", b"my thesis"])
def test_only_a_pdf_is_replaced(folder, tmp_path, content):
    (tmp_path / "notes.pdf").write_bytes(content)
    with pytest.raises(ValueError, match="is not a PDF"):
        write_pdf(book_in(folder), tmp_path / "notes.pdf")
    assert (tmp_path / "notes.pdf").read_bytes() == content


def test_without_a_browser_the_message_says_what_to_do(monkeypatch):
    monkeypatch.delenv(browser.SETTING, raising=False)
    monkeypatch.setattr(shutil, "which", lambda name: None)
    with pytest.raises(ValueError, match="Install one, or set ARMA_COURSE_BROWSER"):
        browser.find_browser()
    monkeypatch.setenv(browser.SETTING, "netscape")
    with pytest.raises(ValueError, match="netscape, which is not a program"):
        browser.find_browser()


def test_edge_is_found_where_windows_puts_it(monkeypatch, tmp_path):
    edge = tmp_path / "Microsoft/Edge/Application/msedge.exe"
    monkeypatch.delenv(browser.SETTING, raising=False)
    monkeypatch.setenv("PROGRAMFILES(X86)", str(tmp_path))
    monkeypatch.setattr(shutil, "which", lambda name: name if name == str(edge) else None)
    assert browser.find_browser() == str(edge)


def test_a_browser_that_fails_leaves_the_earlier_notes(folder, tmp_path, monkeypatch):
    (tmp_path / "notes.pdf").write_bytes(b"%PDF-1.4 earlier")
    monkeypatch.setenv(browser.SETTING, sys.executable)
    with pytest.raises(ValueError, match="wrote no PDF"):
        write_pdf(book_in(folder), tmp_path / "notes.pdf")
    assert [path.name for path in tmp_path.iterdir()] == ["notes.pdf"]
    assert (tmp_path / "notes.pdf").read_bytes() == b"%PDF-1.4 earlier"
