"""Read answers inside the student's process, and turn them into plain JSON.

Nothing here judges. What it returns may have been tampered with, and is treated so.
"""

import cmath
import contextlib
import io
import sys
import warnings
from collections.abc import Iterator, Mapping, ValuesView
from numbers import Number, Real
from types import FrameType
from typing import Any

import numpy as np

MAX_ITEMS = 5_000
MAX_TEXT = 500
MAX_WORDS = 20_000  # characters of an answer in words
MAX_DEPTH = 4

LIBRARIES = (
    "course.theory.",
    "course.inference.",
    "course.fitting.",
    "course.engine.",
    "course.exact.",
    "course.homework.slips",
    "course.homework.sheets.",
    "statsmodels.",
    "statsforecast.",
)


class _TooLarge(Exception):
    pass


def encode(value: Any) -> Any:
    """An answer as JSON of bounded size. None means that there is no answer yet.

    >>> from fractions import Fraction
    >>> encode((Fraction(1, 4), 2j, ...)), encode({"a": 1})
    ([0.25, {'complex': [0.0, 2.0]}, None], {'other': 'a dict'})
    """
    try:
        return _encode(value, 0, [MAX_ITEMS])
    except _TooLarge:
        return {"other": "something far too long"}
    except Exception:
        return _other(value)


def _other(value: Any) -> dict[str, str]:
    name = "function" if callable(value) else type(value).__name__[:40]
    return {"other": f"{'an' if name[:1] in 'aeioAEIO' else 'a'} {name}"}


def _encode(value: Any, depth: int, room: list[int]) -> Any:
    room[0] -= 1 + (min(len(value), MAX_TEXT) // 4 if isinstance(value, str) else 0)
    if room[0] < 0 or depth > MAX_DEPTH:
        raise _TooLarge
    # By module name, so that neither sympy nor pandas is imported for a student who uses neither.
    package = type(value).__module__.partition(".")[0]
    if value is None or value is ...:
        return None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, str):
        if len(value) > MAX_TEXT:
            raise _TooLarge
        return value.encode("utf-8", "replace").decode()
    if package == "sympy" and getattr(value, "is_Matrix", False):
        return _encode(list(value) if 1 in value.shape else value.tolist(), depth, room)
    if package == "sympy" and type(value).__name__ == "And":  # As from solving inequalities.
        return _encode(value.as_set(), depth, room)
    if package == "sympy" and getattr(value, "is_Interval", False):
        return _encode([value.start, value.end], depth, room)
    if package == "sympy" and type(value).__name__ in ("FiniteSet", "Tuple"):
        return _encode(list(value), depth, room)
    if package == "sympy" and not getattr(value, "is_number", False):
        return _encode(str(value), depth, room)
    if isinstance(value, Number) or package == "sympy":
        z = complex(value)  # type: ignore[arg-type]
        if not cmath.isfinite(z):
            return {"other": "a value that is not finite (nan or inf)"}
        return {"complex": [z.real, z.imag]} if z.imag else z.real
    if package == "course" and type(value).__name__ in ("Fit", "Estimate"):
        return _encode(value.model, depth, room)
    if package == "course" and type(value).__name__ == "ARMA":
        parts = [value.phi, value.theta, value.sigma2, value.mean]
        return {"model": _encode(parts, depth + 1, room)}
    if package == "course" and type(value).__name__ == "LagPolynomial":
        return _encode(value.coefficients, depth, room)
    if isinstance(value, np.ndarray) or (package == "pandas" and hasattr(value, "to_numpy")):
        if value.size > MAX_ITEMS:
            raise _TooLarge
        return _encode(np.asarray(value).tolist(), depth, room)
    if isinstance(value, dict) and value and all(getattr(z, "is_number", False) for z in value):
        # What sympy.roots returns: each root, with how often it is one.
        return _encode([z for z in value for _ in range(min(value[z], 9))], depth, room)
    if isinstance(value, set | frozenset) and all(isinstance(item, Real) for item in value):
        value = sorted(value)
    if isinstance(value, list | tuple | set | frozenset | range | ValuesView):
        return [_encode(item, depth + 1, room) for item in value]
    return _other(value)


def pack(argument: Any) -> Any:
    """An argument for a student's function as JSON; `unpack` gives a fresh copy back."""
    if isinstance(argument, np.ndarray):
        return {"array": argument.tolist(), "dtype": argument.dtype.name}
    if isinstance(argument, np.generic):
        return argument.item()
    if isinstance(argument, list | tuple):
        return [pack(item) for item in argument]
    if argument is None or isinstance(argument, int | float | str):
        return argument
    raise ValueError(
        "A student's function can be given numbers, text, lists and real arrays, "
        f"not {_other(argument)['other']}."
    )


def unpack(packed: Any) -> Any:
    """The argument that `pack` wrote."""
    if isinstance(packed, dict):
        return np.array(packed["array"], dtype=packed["dtype"])
    return [unpack(item) for item in packed] if isinstance(packed, list) else packed


@contextlib.contextmanager
def _library_calls() -> Iterator[set[str]]:
    """The names of the library functions that are called from outside the library."""
    names: set[str] = set()
    inside: list[FrameType] = []

    def watch(frame: FrameType, event: str, _: Any) -> None:
        if event == "call" and not inside:
            if str(frame.f_globals.get("__name__")).startswith(LIBRARIES):
                inside.append(frame)
                name = frame.f_code.co_qualname
                if frame.f_code.co_varnames[:1] == ("self",):  # By the class that the student used.
                    name = f"{type(frame.f_locals['self']).__name__}.{frame.f_code.co_name}"
                names.add(name.removesuffix(".__init__"))
        elif event == "return" and inside and frame is inside[0]:
            inside.clear()

    before = sys.getprofile()
    sys.setprofile(watch)
    try:
        yield names
    finally:
        sys.setprofile(before)


class _Discard(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


def _describe(error: BaseException, function: Any) -> str:
    try:
        text = f"{type(error).__name__}: {error}"[:200].removesuffix(": ").rstrip(".")
    except Exception:
        text = "an exception"
    line, trace, code = "", error.__traceback__, getattr(function, "__code__", None)
    while trace and code:
        if trace.tb_frame.f_code is code:
            line = f" in line {trace.tb_lineno - code.co_firstlineno + 1} of the function"
        trace = trace.tb_next
    return f"it raised {text}{line}".encode("utf-8", "replace").decode()


def _call(function: Any, arguments: list[Any]) -> Any:
    if not callable(function):
        return {"not_callable": True}
    sink: Any = _Discard()
    try:
        with (
            contextlib.redirect_stdout(sink),
            contextlib.redirect_stderr(sink),
            warnings.catch_warnings(action="ignore"),
            _library_calls() as names,
        ):
            value = function(*arguments)
    except NotImplementedError:
        return None
    except (Exception, SystemExit) as error:
        return {"error": _describe(error, function)}
    if value is ...:
        return None
    library = sorted(name[:60] for name in names if not name.startswith(("<", "__")))
    return {"value": encode(value), "library": library[:20]}


def collect(request: Mapping[str, Any], namespace: Mapping[str, Any]) -> Any:
    """The value of a student's variable, or the outcome of one call of their function.

    >>> collect({"name": "f", "args": [3]}, {"f": lambda n: n / 2})
    {'value': 1.5, 'library': []}
    """
    value = namespace.get(request["name"])
    if value is None or value is ...:
        return None
    if request.get("words") and isinstance(value, str):
        cut = value[: MAX_WORDS + 1]  # one more, so that the page shows that it was cut
        return cut.encode("utf-8", "replace").decode()
    return _call(value, unpack(request["args"])) if "args" in request else encode(value)
