"""What a student answered, as plain text for the pages."""

import ast
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from course.grading.sandbox.journal import printable
from course.homework.collect import MAX_WORDS

_MOST_SHOWN = 200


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


def function_text(name: str, cells: Iterable[str]) -> str:
    """The last definition of a function in these cells, or "" if none can be made out."""
    found = ""
    for source in (source for source in cells if name in source and len(source) < 100_000):
        source = re.sub(r"(?m)^([ \t]*)[%!]", r"\1#", source)
        with suppress(SyntaxError, ValueError, RecursionError, MemoryError):
            for node in ast.parse(source).body:
                targets = [getattr(t, "id", "") for t in getattr(node, "targets", [])]
                if name in (getattr(node, "name", ""), *targets):
                    found = ast.get_source_segment(source, node) or found
    return lines(found, 5000)
