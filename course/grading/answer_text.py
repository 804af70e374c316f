"""What a student answered, as plain text for the pages."""

import ast
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from course.grading.sandbox.journal import printable
from course.homework.collect import MAX_WORDS

_MOST_SHOWN = 200
_TEXT = (
    r"""(?P<prefix>[rRfFuU]{0,2})(?P<quote>"{3}|'{3}|"|')(?:\\.|(?!(?P=quote))[^\\])*+(?P=quote)"""
)
# The escapes that a student may mean: \\ \" \' \u03b8, and \n unless it starts a word like \nu.
_ESCAPE = re.compile(r"""\\(?:(?P<meant>[\\'"\r\n]|u[0-9a-fA-F]{4}|n(?![a-z]))|.)""")


def lines(text: str, length: int = MAX_WORDS) -> str:
    """Text from outside with its line breaks and indents, but no other control character."""
    kept = (c if c.isprintable() or c == "\n" else " " for c in text[:length].expandtabs(4))
    return "".join(kept).strip() + "…" * (len(text) > length)


def value_text(value: Any, digits: int = 10) -> str:
    """What `collect.encode` made of an answer, whatever JSON it may be, as Python would write it.

    >>> value_text([1234.5678, {"complex": [1.0, -2.0]}, "causal", None])
    '[1234.5678, 1-2j, "causal", ...]'
    """

    def written(item: Any, depth: int) -> str:
        match item:
            case None:
                return "..."
            case bool() | int():
                return str(item)[:40]
            case float():
                return f"{item:z.{digits}g}"
            case str():
                return f'"{printable(item, 500)}"'
            case list() if depth < 4:
                shown = [written(inner, depth + 1) for inner in item[:_MOST_SHOWN]]
                return f"[{', '.join(shown)}{', …' * (len(item) > _MOST_SHOWN)}]"
            case {"complex": [float(real), float(imag)]}:
                return f"{real:z.{digits}g}{imag:+.{digits}g}j"
            case {"model": [_, _, _, _] as parts} if not depth:
                pairs = zip(("phi", "theta", "sigma2", "mean"), parts, strict=True)
                return f"ARMA({', '.join(f'{k}={written(v, 1)}' for k, v in pairs if v)})"
            case {"other": str(kind)}:
                return printable(kind, 60)
        return "something unreadable"

    return "" if value is None else printable(written(value, 0), 5000)


def statements(cells: Iterable[str]) -> Iterator[tuple[str, ast.stmt]]:
    """Each top-level statement of the cells that can be parsed, with its cell's source."""
    for source in (source for source in cells if len(source) < 100_000):
        source = re.sub(r"(?m)^([ \t]*)[%!]", r"\1#", source)
        body = []
        with (
            suppress(SyntaxError, ValueError, RecursionError, MemoryError),
            warnings.catch_warnings(action="ignore"),
        ):
            body = ast.parse(source).body
        yield from ((source, node) for node in body)


def function_text(name: str, cells: Iterable[str]) -> str:
    """The last definition of a function in these cells, or "" if none can be made out."""
    found = ""
    for source, node in statements(source for source in cells if name in source):
        targets = [getattr(target, "id", "") for target in getattr(node, "targets", [])]
        if name in (getattr(node, "name", ""), *targets):
            found = ast.get_source_segment(source, node) or found
    return lines(found, 5000)


def as_typed(source: str, names: Iterable[str]) -> str:
    r"""A cell in which the text that is assigned to these names keeps its backslashes.

    Without an `r` before the quotes, Python reads `\theta` as a tab and "heta", and refuses `\xi`.

    >>> print(as_typed(r'why = "$\theta$ is big.\nSo is $\xi$."', ["why"]))
    why = "$\\theta$ is big.\nSo is $\\xi$."
    """

    def escape(found: re.Match[str]) -> str:
        return found[0] if found["meant"] else f"\\{found[0]}"

    def literal(found: re.Match[str]) -> str:
        return found[0] if "r" in found["prefix"].lower() else _ESCAPE.sub(escape, found[0])

    for name in names:
        assignment = rf"(?ms)^[ \t]*{name}[ \t]*\+?=(?:[\s(+]*{_TEXT})+"
        source = re.sub(assignment, lambda found: re.sub(f"(?s){_TEXT}", literal, found[0]), source)
    return source
