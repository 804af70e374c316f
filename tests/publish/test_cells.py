"""A reader's cell gets the names that the chapter's earlier cells would have given it."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from course.publish.kernel.cells import CellError, run_cell

STATEMENTS = [
    "a = [1]",
    "b = [2, 3]",
    "a = [sum(a) + sum(b)]",
    "b = a",
    "a, b = [len(b)], [len(a)]",
    "a.append(len(b))",
    "b[0] += 1",
    "a += [5]",
    "a = [b for b in b]",
    "for k in range(2):\n    b = [k + b[0]]",
    "if len(a) > 1:\n    b = [7]",
    "def f(k=len(a)):\n    return sum(b) + k",
    "def f():\n    a.append(0)\n    return 1",
    "f = lambda: a[0]",
    "a = [f()]",
    "f()",
    "rng = np.random.default_rng(len(a))",
    "b = [int(rng.integers(99))]",
    "np.random.seed(len(b))",
    "a = [int(np.random.randint(99))]",
]
START = (
    "import numpy as np\na, b, f = [0], [0], int\nrng = np.random.default_rng(0)\nnp.random.seed(0)"
)


@example(["b = a", "a.append(len(b))"], "b")
@example(["def f():\n    a.append(0)\n    return 1", "f()"], "a")
@settings(max_examples=300)
@given(
    st.lists(st.sampled_from(STATEMENTS), max_size=7),
    st.sampled_from(["a", "b", "f()", "rng.random()", "np.random.rand()"]),
)
def test_the_value_is_that_of_running_everything(statements, cell):
    names = {}
    exec("\n".join([START, *statements]), names)
    expected = eval(cell, names)
    np.random.seed(1)
    assert run_cell(cell, [START, *statements]) == expected


def test_what_a_cell_does_not_need_is_not_run(tmp_path):
    earlier = [
        "%matplotlib inline\nimport absent, math\nfrom pathlib import Path",
        f"x = 2\nPath({str(tmp_path / 'ran')!r}).touch()\nabsent.plot(x)",
        "this is no Python",
        "y = absent.fit(x)\ny = 3\nprint(y)",
    ]
    assert run_cell("math.pow(x, y)", earlier) == 8
    assert not (tmp_path / "ran").exists()


def message(code, *earlier):
    with pytest.raises(CellError) as caught:
        run_cell(code, earlier)
    return str(caught.value)


def test_a_name_that_cannot_be_made_is_not_given_its_older_value():
    earlier = "import absent", "x = [1]", "x[0] = absent.f()", "y = x"
    assert message("y", *earlier).splitlines() == [
        "Line 1: y",
        "y comes from an earlier cell, which cannot run here.",
        "This page has numpy and the course's library, but no absent.",
        "Download the notebook to run this in JupyterLab.",
    ]


def test_an_error_names_the_readers_line():
    assert message("def f():\n    return 1 / 0\nf()") == (
        "Line 2: return 1 / 0\nZeroDivisionError: division by zero"
    )
    assert message("x = 1\ny = (").startswith("Line 2: y = (\nSyntaxError")
    assert message("raise SystemExit(3)").endswith("SystemExit: 3")
    assert message("import json\njson.loads('\\n?')").startswith("Line 2: json.loads")


def test_runs_do_not_affect_each_other():
    with suppress(CellError):
        run_cell("x.append(2)\n1 / 0", ["x = [1]"])
    assert run_cell("x", ["x = [1]"]) == [1]
    assert run_cell("") is None and run_cell("1;") is None
