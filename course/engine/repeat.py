"""Repeat an estimate many times, in blocks, and keep what there is if the run is interrupted."""

from collections.abc import Callable, Iterator

import numpy as np

from course.base.checks import Array

BLOCK = 50_000
"""Series are made in blocks of about this many values, whatever the number of replicates."""


def _estimates(
    draw: Callable[[int], Array],
    length: int,
    count: int,
    alone: Callable[[Array], Array],
    together: Callable[[Array], Array] | None,
) -> Iterator[Array]:
    rows = max(1, BLOCK // length)
    for done in range(0, count, rows):
        block = draw(min(rows, count - done))
        if together is None:
            yield from (alone(x)[None] for x in block)
            continue
        with np.errstate(all="ignore"):
            found = together(block)
        for k in np.flatnonzero(np.isnan(found).any(axis=1)):
            found[k] = alone(block[k])
        yield found


def repeat(
    draw: Callable[[int], Array],
    length: int,
    shape: tuple[int, int],
    estimate: Callable[[Array], Array],
    together: Callable[[Array], Array] | None,
    report: Callable[[int], None],
) -> tuple[Array, int]:
    """The estimates, a row for each series that has one, and how many series were tried.

    `draw(k)` makes k series at a cost of `length` values each. `estimate` takes one of them, and
    `together`, if there is one, a whole block. `shape` is that of a complete table.
    """

    def alone(x: Array) -> Array:
        try:
            return estimate(x)
        except ValueError:
            return np.full(shape[1], np.nan)

    table, done = np.empty(shape), 0
    try:
        for rows in _estimates(draw, length, shape[0], alone, together):
            table[done : done + len(rows)] = rows
            done += len(rows)
            report(done)
    except KeyboardInterrupt:
        if done < 2:
            raise
    return table[:done][np.isfinite(table[:done]).all(axis=1)], done
