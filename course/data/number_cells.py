"""Numbers as people write them: decimal commas, thousands separators, currency and per cent."""

import re
from collections.abc import Iterable

import numpy as np

from course.checks import Array
from course.data.column import Column

_MISSING = {"", "na", "n/a", "n.a.", "nan", "<na>", "null", "none", "nil", "missing", "#n/a", "#nv"}
_MISSING |= {".", "..", "...", "…", "-", "--", "–", "—", "?", ":", "*"}
_SAME = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_TYPED = str.maketrans("．，－＋", ".,-+", "\u200b\u200e\u200f\ufeff")
_UNIT = re.compile(r" ?(?:[A-Z]{0,2}\$|[€£¥₹₩₽%]|USD|EUR|GBP|CHF|JPY) ?")


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{separator} ']\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:[{separator}]\d\d)+[{separator}]\d{{3}}"
    return re.compile(
        rf"[-+]?(?:(?:\d+|{grouped}|{lakhs})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
    )


_STYLES = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or one of the usual ways to say that there is no value."""
    return cell.casefold() in _MISSING


def _bare(cell: str) -> str:
    """The cell without its unit, and with an accountant's minus written the ordinary way."""
    if cell[-1:].isdigit() and cell[0] in "-0123456789" and cell.isascii() and "$" not in cell:
        return cell
    text = _UNIT.sub("", cell.translate(_SAME).translate(_TYPED), count=1).strip().lstrip("'")
    negative = re.fullmatch(r"\((\d.*)\)|(\d.*)-", text)
    return f"-{negative[1] or negative[2]}" if negative else text


def decimal_marks(cell: str) -> set[str]:
    """The decimal marks with which the cell is a number.

    >>> decimal_marks("1.234,5"), sorted(decimal_marks("1,234")), decimal_marks("abc")
    ({','}, [',', '.'], set())
    """
    text = _bare(cell)
    return {mark for mark, pattern in _STYLES.items() if pattern.fullmatch(text)}


def _value(text: str, mark: str) -> float:
    plain = text.replace("," if mark == "." else ".", "").replace(" ", "").replace("'", "")
    return float(plain.replace(",", "."))


def _settle_mark(column: Column, texts: dict[int, str], others: Iterable[str], local: bool) -> str:
    """The decimal mark of a column in which every cell can be read with either."""
    marked = [k for k, text in texts.items() if "." in text or "," in text]
    if not marked:
        return "."
    evidence = {marks.pop() for cell in others if len(marks := decimal_marks(cell)) == 1}
    if len(evidence) == 1:
        return evidence.pop()
    # 1.234 is what it seems, unless the file looks continental or 987 stands beside it.
    hundreds = any(text.lstrip("+-").isdigit() and len(text) >= 3 for text in texts.values())
    if not (local or hundreds or any("," in text for text in texts.values())):
        return "."
    point, comma = (f"{_value(texts[marked[0]], mark):g}" for mark in ".,")
    raise ValueError(
        f"{column.quote(marked[0])}, which could be {point} or {comma}. "
        f'Pass decimal="." for {point}, or decimal="," for {comma}.'
    )


def read_numbers(
    column: Column, decimal: str | None, others: Iterable[str] = (), local: bool = False
) -> Array:
    """The column as floats, with NaN where a value is missing.

    If the column does not show its decimal mark, the cells `others` may. `local` says that the
    file has the habits of a country with a decimal comma.
    """
    texts = {k: _bare(cell) for k, cell in enumerate(column.cells) if not is_missing(cell)}
    misfit = {
        mark: next((k for k, text in texts.items() if not _STYLES[mark].fullmatch(text)), None)
        for mark in decimal or _STYLES
    }
    fitting = [mark for mark, k in misfit.items() if k is None]
    if not fitting:
        raise ValueError(_complaint(column, texts, [k for k in misfit.values() if k is not None]))
    units = {m[0].strip(): k for k in reversed(texts) if (m := _UNIT.search(column.cells[k]))}
    if len(units) > 1:
        first, second = sorted(units.values())[:2]
        raise ValueError(f"{column.quote(first)}, but {column.quote(second)}: the units differ.")
    mark = fitting[0] if len(fitting) == 1 else _settle_mark(column, texts, others, local)
    values = np.full(len(column.cells), np.nan)
    values[list(texts)] = [_value(text, mark) for text in texts.values()]
    if np.isinf(values).any():
        raise ValueError(f"{column.quote(int(np.isinf(values).argmax()))}, which is too large.")
    return values


def _complaint(column: Column, texts: dict[int, str], misfits: list[int]) -> str:
    wrong = next((k for k, text in texts.items() if not decimal_marks(text)), None)
    if wrong is not None:
        return (
            f"{column.quote(wrong)}, which is not a number. Correct the cell, pass "
            f"missing={column.cells[wrong][:20]!r} if it stands for a missing value, or leave "
            "the row out with rows=(first, last)."
        )
    if len(misfits) == 1:
        return f"{column.quote(misfits[0])}, which does not go with the decimal= that you passed."
    first, second = sorted(misfits)
    return (
        f"{column.quote(first)}, but {column.quote(second)}: the column mixes decimal points and "
        "decimal commas. Write them all one way."
    )
