"""With scipy, pandas, matplotlib and sympy all absent, the core gives what it gives with them."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import course
from course.engine.kernels import SWITCH
from course.homework.library import BUNDLED

PARTS = "models estimators hypotheses fits choices forecasts bootstraps other_models series widgets"


def tour(*arguments):
    environment = {name: value for name, value in os.environ.items() if name != SWITCH}
    command = [sys.executable, Path(__file__).with_name("tour.py"), *arguments]
    return json.loads(subprocess.check_output(command, env=environment))


def differences(a, b, place):
    """Numbers may differ as two searches' last digits do, and text not at all."""
    if isinstance(a, dict) and isinstance(b, dict) and a.keys() == b.keys():
        for key in a:
            yield from differences(a[key], b[key], f"{place}/{key}")
    elif isinstance(a, list) and isinstance(b, list) and len(a) == len(b):
        for key, pair in enumerate(zip(a, b, strict=True)):
            yield from differences(*pair, f"{place}/{key}")
    elif a != (pytest.approx(b, rel=1e-5, abs=1e-7, nan_ok=True) if type(b) is float else b):
        yield f"{place}: {a!r} against {b!r}"


@pytest.mark.slow
def test_the_whole_tour_and_every_students_numbers_are_the_same():
    (first, alone), (second, with_all) = tour("alone"), tour()
    assert (first, second) == ("numpy", "scipy")
    assert list(alone) == [*PARTS.split(), *BUNDLED]
    errors = [part["error"] for part in (*alone.values(), *with_all.values()) if "error" in part]
    assert not errors, "\n".join(errors)
    found = list(differences(alone, with_all, ""))
    assert not found, "\n".join(found)


def test_the_kernels_are_the_only_door_to_scipy():
    root = Path(course.__file__).parent
    core = "base engine theory inference fitting display data widgets homework practising"
    files = [path for part in core.split() for path in (root / part).rglob("*.py")]
    imports = re.compile(r"""(?m)^\s*(from|import) scipy|import_module\(f?["']scipy""")
    assert [p.name for p in files if imports.search(p.read_text("utf-8"))] == ["kernels.py"]
