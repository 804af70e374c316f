"""Follow every remedy that the reader offers, over the sample files and the ways they get saved.

Each path must end in a sound series, and never in a loop. A refusal may only come at once.
"""

import ast
import csv
import io
import json
import re
import warnings
from pathlib import Path

import pytest

from course import read_series
from course.base.calendar import calendar_period
from course.data import reader
from course.data.questions import MOST_QUESTIONS

FILES = Path(__file__).with_name("files")
EXPECTED = json.loads((FILES / "expected.json").read_text(encoding="utf-8"))
SAMPLES = sorted(p.name for p in FILES.iterdir() if p.suffix in (".csv", ".txt", ".dat"))


def table(name):
    """The cells of a sample, read without the reader."""
    lines = (FILES / name).read_text(encoding="utf-8").splitlines()
    if not name.endswith(".csv"):
        return [line.split() for line in lines]
    return list(csv.reader(lines, delimiter=";" if ";" in lines[0] else ","))


def last_column(name, keep=lambda row: True):
    return [float(row[-1]) for row in table(name)[1:] if keep(row)]


RIGHT = {name: [v for v in e["values"] if v is not None] for name, e in EXPECTED.items()}
RIGHT |= {name: last_column(name) for name in SAMPLES if name not in RIGHT and ".csv" in name}
RIGHT["month_13_totals.csv"] = last_column("month_13_totals.csv", lambda row: row[0][-2:] != "13")
RIGHT["year_by_month_no_heading.txt"] = [
    float(cell) for row in table("year_by_month_no_heading.txt")[1:] for cell in row[1:]
]


def saved(rows, **options):
    csv.writer(text := io.StringIO(), **options).writerows(rows)
    return text.getvalue()


def continental(rows):
    def comma(cell):
        return cell.replace(".", ",") if re.fullmatch(r"-?\d+\.\d+", cell) else cell

    return saved([list(map(comma, row)) for row in rows], delimiter=";")


def newest_first(rows):
    first_full = [len(row) for row in rows].index(len(rows[-1]))
    heading = 0 if rows[0][0].isdigit() else first_full + 1
    return saved(rows[:heading] + rows[heading:][::-1])


VARIANTS = {
    "as it is": saved,
    "semicolons and decimal commas": continental,
    "tabs": lambda rows: saved(rows, delimiter="\t"),
    "quoted": lambda rows: saved(rows, quoting=csv.QUOTE_ALL),
    "a title": lambda rows: f"Our figures\n\n{saved(rows)}",
    "a footnote": lambda rows: f"{saved(rows)}\nSource: our own survey\n",
    "empty rows": lambda rows: saved([*rows[:3], [], *rows[3:], []]),
    "an empty column": lambda rows: saved([[*row, ""] for row in rows]),
    "a total": lambda rows: saved([*rows, ["Total", *[""] * (len(rows[-1]) - 2), "77777"]]),
    "newest first": newest_first,
}


def endings(path, arguments, depth=0):
    """The arguments and the series at the end of every path through the questions."""
    assert depth <= MOST_QUESTIONS + 1, f"a loop, at {arguments}"
    reading = reader.read(path, **arguments)
    options = [option for question in reading.questions for option in question.options]
    if reading.series is not None:
        yield arguments, reading.series
    else:
        assert options or not depth, f"{arguments} was offered, and gives: {reading.problem}"
    # Of a list of like choices, the first and the last will do.
    for advice in dict.fromkeys(option.advice for option in options):
        alike = [option for option in options if option.advice == advice]
        for option in [alike[0], *alike[1:][-1:]]:
            yield from endings(path, arguments | option.arguments, depth + 1)


def observed(series, arguments):
    values = series.dropna().tolist()
    return values if "missing" in arguments else [v for v in values if v != -1]


CASES = [(n, v) for n in SAMPLES for v in (VARIANTS if n.endswith(".csv") else ["as it is"])]


@pytest.mark.parametrize(("name", "variant"), CASES)
def test_every_remedy_ends_in_the_right_series(name, variant, tmp_path):
    path = FILES / name
    if variant != "as it is":
        (path := tmp_path / name).write_text(VARIANTS[variant](table(name)), encoding="utf-8")
    right, found = RIGHT[name], list(endings(path, {}))
    assert any(observed(series, arguments) == right for arguments, series in found)
    for arguments, series in found:
        values = observed(series, arguments)
        assert len(values) > len(series) / 2
        assert 77777 not in values
        if arguments.get("gaps") == "interpolate":
            assert not series.isna().any()
        elif not arguments.keys() & {"column", "where"} and name != "stacked_frequencies.csv":
            assert values == right, arguments  # the others choose another series of the file


@pytest.mark.parametrize("name", SAMPLES)
def test_a_message_offers_only_what_the_questions_do(name):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            read_series(FILES / name)
            message = " ".join(str(warning.message) for warning in caught)
        except ValueError as error:
            message = str(error)
    offers = [option.arguments for q in reader.read(FILES / name).questions for option in q.options]
    typed = re.findall(r"""(\w+)=("[^"]*"|'[^']*'|\(.*?\)|\{.*?\}|-?\w+)""", message)
    assert bool(typed) == bool(offers)
    assert all({key: ast.literal_eval(value)} in offers for key, value in typed)


def dated(heading, labels):
    return f"{heading},x\n" + "".join(f"{label},{k}.5\n" for k, label in enumerate(labels))


YEARS = range(2001, 2009)
SPANS = [f"{year - 1}-{year % 100:02}" for year in YEARS]
FROM_JULY = [7, 8, 9, 10, 11, 12, 1, 2, 3, 4, 5, 6]


def within(spelling, parts, years=YEARS):
    return [spelling.format(year, part) for year in years for part in parts]


@pytest.mark.filterwarnings("ignore:In my.csv")
@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
@pytest.mark.parametrize(
    ("heading", "labels", "first", "period"),
    [
        ("year", SPANS, "2001", 1),
        ("season", [span[2:].replace("-", "/") for span in SPANS], "2001", 1),
        ("when", [f"FY{year}" for year in YEARS], "2001", 1),
        ("year", ["2001 [3]", "2002", "2003*", "2004p", "2005 (est)"], "2001", 1),
        ("year", ["2 BC", "1 BC", "1 AD", "2 AD"], "-1", 1),
        ("yr BP", [60, 40, 20, 0], "-60", 1),
        ("when", within("{}T{}", range(1, 5)), "2001Q1", 4),
        ("when", within("{} Q{}", range(1, 5), SPANS), "2001Q1", 4),
        ("when", within("{} {}", ["I", "II", "III", "IV"]), "2001Q1", 4),
        ("when", within("{}.{}", range(1, 5)), "2001Q1", 4),
        ("when", within("{}{}", range(1, 5)), "2001Q1", 4),
        ("when", within("{}{:02}.0", range(1, 13)), "2001-01", 12),
        ("when", [f'"{int(label):,}"' for label in within("{}{:02}", range(1, 13))], "2001-01", 12),
        ("when", within('"{},{}"', range(1, 13)), "2001-01", 12),
        ("week", range(43471, 43571, 7), "2019-01-06", 52),
        ("when", within("{}-S{}", [1, 2]), "2001-01-01", 2),
        ("when", within("{}.{}", [*range(1, 10), 1, 11, 12]), "2001-01", 12),
        ("when", within("{}{:02}", range(1, 53), [2001, 2002]), "2001-01-01", 52),
        ("year", [round(2001 + k / 52, 3) for k in range(60)], "2001.0", 52),
        ("year,month", within("{},{}", FROM_JULY, SPANS), "2000-07", 12),
        ("season,week", within("{},{}", [*range(40, 53), *range(1, 40)], SPANS[:2]), "2000-10", 52),
    ],
)
def test_years_and_their_parts(read, heading, labels, first, period, order):
    head, *rows = dated(heading, labels).splitlines()
    series = read("\n".join([head, *rows[::order]]))
    assert series.tolist() == [k + 0.5 for k in range(len(labels))]
    assert str(series.index[0]).startswith(first)
    assert calendar_period(series) == period


@pytest.mark.parametrize(
    ("text", "unsound"),
    [
        (dated("date", ["2020-01", "2020-02", "subtotal", "2020-03", "2020-04"]), "dates=False"),
        (dated("date", within("wk {1} of {0}", [2, 1], [2021, 2020])), "dates=False"),
        ("2001 1.5 2.5 3.5\n2002 4.5 5.5 6.5\n2003 7 8 9\n2005 3 2 1\n", "layout="),
        ("2001,2002,2003,land\n1,5,3,Peru\n2,4,6,Chad\n", "repeats="),
        ("made,up\nPeru,PE,1,5\nChad,TD,2,4\nMali,ML,7,3\n", "layout="),
        ("name\nnorth\nsouth\n", "delimiter="),
        ("year,a,b\n2001,,1.5\n2002,4,2.5\n2003,,0.5\n2004,,7\n", "column='a'"),
        ((FILES / "rate_changes.csv").read_text(encoding="utf-8"), 'gaps="keep"'),
    ],
)
def test_a_remedy_that_would_not_work_is_not_offered(read, text, unsound):
    with pytest.raises(ValueError, match="In my") as error:
        read(text)
    assert unsound not in str(error.value)


def test_irregular_dates_do_not_become_a_series_of_gaps():
    with pytest.raises(ValueError, match=r"irregular: on an even grid, 98% would be gaps"):
        read_series(FILES / "rate_changes.csv", gaps="keep")


def test_a_question_lists_every_group_with_the_arguments_that_choose_it():
    [question] = reader.read(FILES / "long_panel.csv").questions
    assert question.topic == "where"
    assert [(option.label, option.arguments) for option in question.options] == [
        (land, {"where": {"GEO": land}}) for land in ("Northland", "Southland")
    ]


def test_a_missing_file_is_a_problem_and_no_exception(tmp_path):
    reading = reader.read(tmp_path / "none.csv")
    assert (reading.series, reading.questions) == (None, ())
    assert "There is no file" in reading.problem
