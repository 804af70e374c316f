"""Numbers as people write them: decimal commas, thousands separators, units, flags and codes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from course.base.checks import Array
from course.data.column import Column, listed
from course.data.questions import Doubt, Notes, Option, Question

_MISSING = {"", "na", "n/a", "n.a.", "nan", "<na>", "null", "none", "nil", "missing", "#n/a", "#nv"}
_BLANK = re.compile(r"[-–—.…*]+|\?|:( [a-z]{1,3})?")
_CODE = re.compile(r"-9{2,}(\.9+)?|-9\.99+|9{3,}\.9+|9{4,}")
# Marks for "estimated", "provisional", "revised" and the like. No k, m or bn: those multiply.
_FLAG = re.compile(r"(?<=\d)(?: ?[*#†‡]+| ?[(\[][A-Za-z]{1,2}[)\]]| [bcdefprsu]{1,3}| ?[eprEPR])$")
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
    return not cell[-1:].isdigit() and (cell.casefold() in _MISSING or bool(_BLANK.fullmatch(cell)))


def _bare(cell: str) -> str:
    """The cell without its unit or flag, and with an accountant's minus written as usual."""
    if cell[-1:].isdigit() and cell[0] in "-0123456789" and cell.isascii() and "$" not in cell:
        return cell
    text = _FLAG.sub("", cell.translate(_SAME).translate(_TYPED))
    text = _UNIT.sub("", text, count=1).strip().lstrip("'")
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
    raise Doubt(
        "decimal",
        f"{column.quote(marked[0])}, which could be {point} or {comma}.",
        [
            Option(value, {"decimal": mark}, f"Pass {{}} for {value}.")
            for value, mark in [(point, "."), (comma, ",")]
        ],
    )


def read_numbers(
    column: Column,
    decimal: str | None,
    missing: Sequence[str | float],
    others: Iterable[str],
    local: bool,
    notes: Notes,
) -> Array:
    """The column as floats, with NaN where a value is missing or is one of the codes `missing`.

    If the column does not show its decimal mark, the cells `others` may. `local` says that the
    file has the habits of a country with a decimal comma.
    """
    column = replace(column, cells=["" if cell in missing else cell for cell in column.cells])
    texts = {k: _bare(cell) for k, cell in enumerate(column.cells) if not is_missing(cell)}
    misfit = {
        mark: next((k for k, text in texts.items() if not _STYLES[mark].fullmatch(text)), None)
        for mark in decimal or _STYLES
    }
    fitting = [mark for mark, k in misfit.items() if k is None]
    if not fitting:
        misfits = [k for k in misfit.values() if k is not None]
        raise _complaint(column, texts, misfits, missing)
    units = {m[0].strip(): k for k in reversed(texts) if (m := _UNIT.search(column.cells[k]))}
    if len(units) > 1:
        first, second = sorted(units.values())[:2]
        raise ValueError(f"{column.quote(first)}, but {column.quote(second)}: the units differ.")
    mark = fitting[0] if len(fitting) == 1 else _settle_mark(column, texts, others, local)
    values = np.full(len(column.cells), np.nan)
    values[list(texts)] = [_value(text, mark) for text in texts.values()]
    if np.isinf(values).any():
        raise ValueError(f"{column.quote(int(np.isinf(values).argmax()))}, which is too large.")
    values[np.isin(values, [code for code in missing if not isinstance(code, str)])] = np.nan
    if flagged := [
        k for k in texts if not column.cells[k][-1].isdigit() and _FLAG.search(column.cells[k])
    ]:
        notes.append(
            f"{column.quote(flagged[0])}, whose flag was ignored ({len(flagged):,} in all)."
        )
    if (k := _suspect(values)) is not None:
        code = int(values[k]) if values[k].is_integer() else float(values[k])
        option = _also(missing, [code], "If it is a code for no value, pass {}.")
        notes.append(
            Question("missing", f"{column.quote(k)}, which was read as a value.", (option,))
        )
    return values


def _suspect(values: Array) -> int | None:
    """The position of a value that looks like a code: nines far from the rest, or a lone −1."""
    distinct = np.unique(values[~np.isnan(values)])
    for code, rest in (
        [(distinct[0], distinct[1:]), (distinct[-1], distinct[:-1])] if len(distinct) > 1 else []
    ):
        nines = _CODE.fullmatch(f"{code:.12g}")
        lone = code < 0 <= rest[0] and len(rest) > 3 and (nines or code in (-1, -9))
        if lone or (nines and np.abs(rest - code).min() > np.ptp(rest) / 2):
            return int(np.argmax(values == code))
    return None


def _also(missing: Sequence[str | float], codes: Sequence[str | float], advice: str) -> Option:
    """The offer to add codes to those that the user has given."""
    each = [*missing, *codes]
    label = f"{listed(map(str, codes))} means no value"
    return Option(label, {"missing": each if len(each) > 1 else each[0]}, advice)


def _complaint(
    column: Column, texts: dict[int, str], misfits: list[int], missing: Sequence[str | float]
) -> ValueError:
    if wrong := [k for k, text in texts.items() if not decimal_marks(text)]:
        codes = list(dict.fromkeys(column.cells[k] for k in wrong))
        options = [_also(missing, codes, "Pass {} if that stands for a missing value.")]
        return Doubt(
            "missing",
            f"{column.quote(wrong[0])}, which is not a number. Correct the cell.",
            (options if len(repr(codes)) < 100 else []) + column.way_round(wrong),
        )
    if len(misfits) == 1:
        return ValueError(
            f"{column.quote(misfits[0])}, which does not go with the decimal= that you passed."
        )
    first, second = sorted(misfits)
    return ValueError(
        f"{column.quote(first)}, but {column.quote(second)}: the column mixes decimal points and "
        "decimal commas. Write them all one way."
    )
