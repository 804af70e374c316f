"""The page for one's own series, without a browser. tests/site has it in one."""

import csv
import json

import numpy as np
import pytest
from bs4 import BeautifulSoup

import course
from course import data
from course.widgets import study
from course.widgets.your_series import EXAMPLES, app

WALK = 50 + np.random.RandomState(1).normal(size=36).cumsum().round(2)


def yearly(values, name="value"):
    return f"year,{name}\n" + "".join(f"{1980 + k},{value}\n" for k, value in enumerate(values))


def given(text, name="mine.csv"):
    widget = app()
    widget.receive({"kind": "file", "name": name}, memoryview(text.encode()))
    return widget


def more(widget, times=1):
    for _ in range(times):
        widget.receive({"kind": "more"})
    return widget


def answer(widget, number, words):
    questions = widget.page["questions"]
    labels = questions[number]["options"]
    option = next((k for k, label in enumerate(labels) if words and words in label), None)
    asked = [question["text"] for question in questions]
    widget.receive({"kind": "answer", "number": number, "option": option, "asked": asked})


def section(widget, name):
    return BeautifulSoup(widget.page[name], "html.parser")


def rows(widget):
    return list(csv.DictReader(widget.page["file"]["text"].splitlines()))


def test_the_file_holds_the_librarys_forecast_and_the_record_is_out_of_sample():
    widget = given(yearly(WALK))
    assert "36 values, from 1980 to 2015" in widget.page["series"]
    assert "forecast" not in widget.page
    more(widget, 7)
    assert "working" not in widget.page

    expected = course.auto_forecast(WALK, 6)
    assert widget.page["file"]["name"] == "mine-forecast.csv"
    assert [row["time"] for row in rows(widget)] == [str(year) for year in range(2016, 2022)]
    for name, values in ("forecast", expected.mean), ("lower 80%", expected.interval(0.8)[0]):
        assert [float(row[name]) for row in rows(widget)] == pytest.approx(values, rel=1e-8)
    for name in "period", "lam", "d", "p", "mean":
        assert expected.arima.choices[name].why in section(widget, "choices").get_text()

    record = widget.study.record
    assert list(record.origins) == [25, 26, 27, 28, 29, 30]
    assert record.errors["naive"][0] == pytest.approx(WALK[25:31] - WALK[24])
    alone = course.auto_forecast(WALK[:25], 6).mean
    assert record.errors[study.OURS][0] == pytest.approx(WALK[25:31] - alone)
    beaten = min(record.mae, key=record.mae.get) != study.OURS
    assert ("no better than" in widget.page["record"]) == beaten

    widget.receive({"kind": "settings", "period": 1, "steps": 1})
    assert "file" not in widget.page  # the old forecast is not offered for the new setting
    assert len(rows(more(widget))) == 1
    assert widget.study.record is record


def test_the_readers_questions_can_be_answered_changed_and_taken_back():
    lines = (f"2021-{month:02},{month},{100 + month}\n" for month in range(1, 13) if month != 5)
    widget = given("month,rain,sun\n" + "".join(lines))
    assert widget.page["open"]
    assert "series" not in widget.page
    answer(widget, 0, "sun")
    answer(widget, 1, widget.page["questions"][1]["options"][0])
    assert not widget.page["open"]
    assert widget.study.line.values[:2].tolist() == [101, 102]
    answer(widget, 0, "rain")
    assert [question["chosen"] for question in widget.page["questions"]] == [0, None]
    assert "series" not in widget.page
    answer(widget, 0, None)
    assert len(widget.page["questions"]) == 1


@pytest.mark.parametrize("text", ["", "\0\1\2", "just words\nand more words\n"])
def test_a_file_without_a_series_says_so_and_leaves_no_earlier_forecast(text):
    widget = more(given(yearly(WALK)))
    widget.receive({"kind": "file", "name": "../b?.csv"}, memoryview(text.encode()))
    assert widget.page["problem"]
    assert not {"series", "forecast", "file", "working"} & widget.page.keys()


@pytest.mark.parametrize(
    ("values", "period", "steps", "words"),
    [
        (WALK[:5], 1, 1, "at least 10"),
        ([7] * 30, 1, 1, "constant"),
        (WALK, 0, 1, "length of the season"),
        (WALK, 1, 1.5, "number of steps"),
        (WALK, 1, 10**6, "number of steps"),
    ],
)
def test_where_there_can_be_no_forecast_the_reason_is_given(values, period, steps, words):
    widget = given(yearly(values))
    widget.receive({"kind": "settings", "period": period, "steps": steps})
    assert words in more(widget).page["failure"]
    assert not {"file", "working"} & widget.page.keys()


def test_a_short_series_has_a_forecast_and_no_record():
    widget = more(given(yearly(WALK[:12])), 2)
    assert len(rows(widget)) == 2
    assert "a test needs" in widget.page["record"]
    assert "working" not in widget.page


def test_a_long_series_is_forecast_from_its_end_and_says_so(monkeypatch):
    monkeypatch.setattr(study, "MAX_VALUES", 24)
    widget = more(given(yearly(WALK)))
    assert "only the last 24 values" in widget.page["series"]
    assert rows(widget)[0]["time"] == "2016"
    assert widget.study.forecast.observed == pytest.approx(WALK[-24:])


def test_a_name_in_the_file_stays_text():
    name = "<img src=x> & =1+1"
    widget = more(given(yearly(WALK, name)))
    for part in "series", "forecast":
        assert section(widget, part).img is None
        scene = json.loads(section(widget, part).div["data-scene"])
        assert scene["panels"][0]["title"] == name
    assert "=" not in widget.page["file"]["text"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_drawn_with_a_few_dates(name):
    widget = app()
    widget.receive({"kind": "example", "name": name})
    [panel] = json.loads(section(widget, "series").div["data-scene"])["panels"]
    assert panel["marks"][0]["y"] == pytest.approx(np.asarray(getattr(data, name)()), rel=1e-4)
    assert panel["xticks"] is None or 3 <= len(panel["xticks"]) <= 6
