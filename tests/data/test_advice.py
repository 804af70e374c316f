"""Whatever a message of the reader advises must, when followed, give the right series."""

import ast
import inspect
import io
import re
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pytest
from openpyxl import Workbook

from course import data, read_series

ARGUMENTS = "|".join(inspect.signature(read_series).parameters)
NAN = np.nan


def workbook(**sheets):
    book, saved = Workbook(), io.BytesIO()
    for title, cells in sheets.items():
        page = book.create_sheet(title)
        for address, value in cells.items():
            page[address] = value
    book.save(saved)
    return saved.getvalue()


def zipped(text):
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("table.csv", text)
    return saved.getvalue()


PLAIN = "x\n1\n5\n"
GAP = "year,x\n2000,1\n2001,2\n2003,6\n2004,7\n"
TWICE = "year,x\n2000,1\n2001,2\n2001,4\n2002,7\n"
DAYS = "date,x\n02/01/2024,5\n01/02/2024,3\n"
GRID = "1.5 2.5 3.5\n7.5 4.5 0.5\n"
HALVES = "10,38\n11,86\n10,97\n"
STACKED = "when,x\n2000,9\n2001,8\n2001 Q1,7\n2001 Q2,6\n2001 JAN,1\n2001 FEB,2\n2001 MAR,3\n"
TWO_TABLES = "year,a,b\n2000,1,2\n2001,3,4\n2002,8,0\n\nyear,b,a\n2003,5,6\n2004,7,9\n"
AGAIN = "year,x\n2000,1\n2001,5\n2002,3\n\nyear,x\n2000,10\n2001,50\n2002,30\n"
PANEL = "year,land,sex,x\n" + "".join(
    f"{2000 + k},{land},{sex},{k + 10 * i + 100 * j}.5\n"
    for k in range(3)
    for i, land in enumerate(["Côte d'Ivoire", "Peru"])
    for j, sex in enumerate("FM")
)
SEASONS = "season,year,x\n" + "".join(
    f"{season},{2000 + k // 4},{k}.5\n" for k, season in enumerate(["DJF", "MAM", "JJA", "SON"] * 2)
)
TWELVES = "".join(f"{2000 + k} " + " ".join(f"{k}.{j}" for j in range(12)) + "\n" for k in range(3))
THIRTEENS = "period,x\n" + "".join(
    f"{2000 + k // 13}{k % 13 + 1:02},{k % 13}.5\n" for k in range(26)
)

# A file, the arguments so far, the words of the message that are typed in, and the right series.
PASSED = [
    ("a,b\n1.5,2\n4,3\n2,8\n", {}, "column='a'", [1.5, 4, 2]),
    ("1.5,2\n4,3.5\n2,8.5\n", {}, "column=1", [1.5, 4, 2]),
    ("x,x\n1.5,2\n4,3\n", {"column": "x"}, "column=2", [2, 3]),
    ("year\n1990\n1870\n", {}, "column='year'", [1990, 1870]),
    (GRID + "6.5 9.5 8.5\n5.5\n", {}, "column=1", [1.5, 7.5, 6.5, 5.5]),
    (TWELVES, {}, "column=2", [0, 1, 2]),
    ("a,b\n10,38\n15,86\n10,97\n", {}, 'decimal=","', [10.38, 15.86, 10.97]),
    (HALVES, {}, 'delimiter="\\t"', [10.38, 11.86, 10.97]),
    ("1990,38\n1995,86\n2000,97\n", {}, 'delimiter=","', [38, 86, 97]),
    ("north:1.5\nsouth:2.5\n", {}, 'delimiter=":"', [1.5, 2.5]),
    ('x\n"1,234"\n"2,500"\n', {}, 'decimal="."', [1234, 2500]),
    ("t;x\n1;1.234\n2;2.500\n", {}, 'decimal=","', [1234, 2500]),
    (GRID, {}, 'layout="wrapped"', [1.5, 2.5, 3.5, 7.5, 4.5, 0.5]),
    (
        "1.5 2.5\n3.5 7.5 4.5\n0.5 6.5\n",
        {},
        'layout="wrapped"',
        [1.5, 2.5, 3.5, 7.5, 4.5, 0.5, 6.5],
    ),
    (
        "2000 1.5 2.5 3.5 4.5\n2001 5.5 6.5 7.5 8.5\n2002 9.5 10.5 11.5 12.5\n",
        {},
        'layout="wrapped"',
        np.arange(1.5, 13),
    ),
    ("year,Nov,Dec,Jan,sum\n2000,1,2,3,6\n2001,4,5,6,15\n", {}, 'layout="wrapped"', range(1, 7)),
    (PANEL, {}, """where={'land': "Côte d'Ivoire", 'sex': 'F'}""", [0.5, 1.5, 2.5]),
    (
        PANEL,
        {"where": {"sex": "m"}},
        """where={'sex': 'm', 'land': "Côte d'Ivoire"}""",
        [100.5, 101.5, 102.5],
    ),
    ("land,2000,2001,2002\nPeru,1,5,3\nChad,2,4,6\n", {}, "where={'land': 'Peru'}", [1, 5, 3]),
    (DAYS, {}, "dayfirst=True", [5, 3]),
    (DAYS.replace("02/01", "01/01").replace("01/02", "02/01"), {}, "dayfirst=False", [5, 3]),
    ("date,x\n13 01 x 2024,5\n14 01 x 2024,3\n", {}, "dates=False", [5, 3]),
    ("month,x\nJan,5\nFeb,4\n", {}, "dates=False", [5, 4]),
    (TWICE, {}, "dates=False", [1, 2, 4, 7]),
    (TWICE, {}, 'repeats="mean"', [1, 3, 7]),
    (GAP, {}, 'gaps="keep"', [1, 2, NAN, 6, 7]),
    (GAP, {}, 'gaps="interpolate"', [1, 2, 4, 6, 7]),
    (GAP, {}, 'gaps="skip"', [1, 2, 6, 7]),
    ("x\n1\nNA\n5\n", {}, 'gaps="keep"', [1, NAN, 5]),
    ("date,x\n2024-01-09,3\n2024-01-04,5\n2024-01-01,1\n", {}, 'gaps="skip"', [1, 5, 3]),
    ("x\n1\nabc\n5\n", {"gaps": "keep"}, "missing='abc'", [1, NAN, 5]),
    ("x\n1\nx\n2\nz\n5\n", {"gaps": "skip", "missing": "x"}, "missing=['x', 'z']", [1, 2, 5]),
    ("x\n1.5\n-99.99\n2\n", {"gaps": "keep"}, "missing=-99.99", [1.5, NAN, 2]),
    ("x\n0\n-1\n2\n7\n4\n", {"gaps": "keep"}, "missing=-1", [0, NAN, 2, 7, 4]),
    ("k,x\na,1\nb,5\nTotal,6\n", {}, "rows=(2, 3)", [1, 5]),
    (
        "year,x\n2000,1\n2001,5\n2002,3\n2000-02,9\n".replace("2000-02", "all"),
        {},
        "rows=(2, 4)",
        [1, 5, 3],
    ),
    ("x\n12.3x\n4.5\n6.5\n", {}, "rows=(3, 4)", [4.5, 6.5]),
    ("t0\n1871.0\ndt\n0.25\ndata\n" + "1.5\n" * 40, {}, "rows=(6, 45)", [1.5] * 40),
    (THIRTEENS, {}, "dates=False", [k % 13 + 0.5 for k in range(26)]),
    (SEASONS, {}, "dates=False", np.arange(8) + 0.5),
    (STACKED, {}, "rows=(2, 3)", [9, 8]),
    (STACKED, {}, "rows=(4, 5)", [7, 6]),
    (TWO_TABLES, {"column": "a"}, "rows=(2, 4)", [1, 3, 8]),
    (TWO_TABLES, {"column": "a"}, "rows=(7, 8)", [6, 9]),
    (AGAIN, {}, "rows=(2, 4)", [1, 5, 3]),
    (AGAIN, {}, "rows=(7, 9)", [10, 50, 30]),
    (workbook(notes={"A1": "Read me"}, data={"A1": 1, "A2": 5}), {}, "sheet='data'", [1, 5]),
]
# Here the user has to supply something: the words of the message, and what they lead to.
WORKED_OUT = [
    ("date,x\nd2024.032,5\nd2024.031,1\n", {}, "date_format=", {"date_format": "d%Y.%j"}, [1, 5]),
    ("k,x\nd032,5\nd031,1\n", {"date_format": "d%j"}, "Pass dates=", {"dates": "k"}, [1, 5]),
    (
        "a,x\n20,5\n10,1\n",
        {"dates": True, "column": "x"},
        "choose from 'a'",
        {"dates": "a"},
        [1, 5],
    ),
    (
        "a,sales\n9,1\n4,5\n",
        {"column": "sails"},
        "Did you mean 'sales'",
        {"column": "sales"},
        [1, 5],
    ),
    (
        "k,x\nPeru,1\nChad,2\nPeru,5\n",
        {"where": {"k": "Pero"}},
        "Did you mean 'Peru'",
        {"where": {"k": "Peru"}},
        [1, 5],
    ),
    ("x\n1,5\n5,5\n", {"decimal": "."}, "decimal= that you passed", {"decimal": ","}, [1.5, 5.5]),
    (
        "date,x\n2024031,1\n2024032,5\n",
        {"date_format": "%Y-%j"},
        "does not fit",
        {"date_format": "%Y%j"},
        [1, 5],
    ),
    (PLAIN, {"encoding": "ansi-ish"}, "try 'cp1252'", {"encoding": "cp1252"}, [1, 5]),
    (PLAIN, {"rows": 2}, "as in (2, 100)", {"rows": (2, 100)}, [1, 5]),
    ("x\n1\nl.5\n5\n", {}, "Correct the cell", "x\n1\n1.5\n5\n", [1, 1.5, 5]),
    (
        "t,x\n2020-01,1\n2020-o2,5\n2020-03,2\n",
        {},
        "Correct the",
        "t,x\n2020-01,1\n2020-02,5\n2020-03,2\n",
        [1, 5, 2],
    ),
    (
        "t,x\n2020-01,987\n2020-02,1,234.5\n",
        {},
        "in quotes",
        't,x\n2020-01,987\n2020-02,"1,234.5"\n',
        [987, 1234.5],
    ),
    (
        "t,x\n2020-01,987\n2020-02,1,25\n",
        {},
        "with semicolons",
        "t;x\n2020-01;987\n2020-02;1,25\n",
        [987, 1.25],
    ),
    ("t;x\n1;1.5\n2;2,5\n", {}, "Write them all one way", "t;x\n1;1,5\n2;2,5\n", [1.5, 2.5]),
    ("x\n1\n\n5\n2\n", {"gaps": "keep"}, "write NA", "x\n1\nNA\n5\n2\n", [1, NAN, 5, 2]),
    (
        "t,x\nDec-18,1\nJan-19,5\n",
        {},
        "write the years in full",
        "t,x\nDec-1918,1\nJan-1919,5\n",
        [1, 5],
    ),
    (
        "t,x\n1,1\n2,5\n3000003,2\n",
        {"gaps": "keep"},
        "Look for a mistyped",
        "t,x\n1,1\n2,5\n3,2\n",
        [1, 5, 2],
    ),
    (b"\xef\xbb\xbfx\xe9\n1\n5\n", {}, "Save it again as UTF-8", "xé\n1\n5\n", [1, 5]),
    (b"%PDF-1.7", {}, "Save the table as", workbook(a={"A1": 1, "A2": 5}), [1, 5]),
    (zipped(PLAIN), {}, "unpack it", PLAIN, [1, 5]),
    (
        workbook(a={"A1": 1, "A2": 5, "XFD9999": 0}),
        {},
        "Delete the stray",
        workbook(a={"A1": 1, "A2": 5}),
        [1, 5],
    ),
    (bytes(20 * 2**20 + 1), {}, "Save only the columns", PLAIN, [1, 5]),
]


def typed(words):
    keyword = ast.parse(f"f({words})", mode="eval").body.keywords[0]
    return {keyword.arg: ast.literal_eval(keyword.value)}


CASES = [(*case[:3], typed(case[2]), case[3]) for case in PASSED] + WORKED_OUT


def said(read, text, options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            read(text, **options)
        except ValueError as error:
            return str(error)
    return " ".join(str(warning.message) for warning in caught)


@pytest.mark.filterwarnings("ignore:In my.csv")
@pytest.mark.parametrize(
    ("text", "options", "words", "change", "expected"), CASES, ids=[case[2] for case in CASES]
)
def test_following_the_advice_gives_the_right_series(read, text, options, words, change, expected):
    assert words in said(read, text, options)
    series = read(text, **options | change) if isinstance(change, dict) else read(change, **options)
    np.testing.assert_array_equal(series, list(expected))


def test_a_file_is_found_where_the_message_says_to_put_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ValueError, match="drag your file") as error:
        read_series("my.csv")
    folder = re.search("looked for in (.*): drag", str(error.value))[1]
    Path(folder, "my.csv").write_text(PLAIN, encoding="utf-8")
    assert read_series("my.csv").tolist() == [1, 5]


def advice_in_the_source():
    """The fixed words round each argument or imperative in the reader's messages."""
    advice = re.compile(
        rf"(\b({ARGUMENTS})=|(?:ass|in) \{{\}}|^\{{\}} [a-z]|"
        r"\b(Correct|[Ww]rite|[Ss]ave|Delete|put that|Look|unpack|try) )"
    )
    for file in Path(data.__file__).parent.glob("*.py"):
        tree = ast.parse(file.read_text(encoding="utf-8"))
        documentation = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in ast.walk(tree):
            text = getattr(node, "value", None)
            if isinstance(text, str) and id(node) not in documentation:
                words = max(text.split("{}"), key=len)
                yield from ((words, found[2]) for found in advice.finditer(text))


def test_every_piece_of_advice_is_followed_above(read):
    followed = [(said(read, text, options), change) for text, options, _, change, _ in CASES]
    pieces = set(advice_in_the_source())
    assert len(pieces) > 30
    untried = [
        (text, argument)
        for text, argument in pieces
        if not any(
            text in message and (not argument or (isinstance(change, dict) and argument in change))
            for message, change in followed
        )
    ]
    assert not untried
