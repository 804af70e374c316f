"""A student's total for the term, with the drops that are best for them.

The arithmetic is in fractions, so that rounding never decides what is dropped.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

Ratio = tuple[Fraction, Fraction]
"""What was earned, and what it is out of."""


@dataclass(frozen=True)
class Group:
    """Columns that share a weight. Within it they count by their points, or else equally.

    A `weight` of None is 1 for each column that the student has. `drops` is the group's own
    number of drops, or None if it takes part in the term's. Those leave `kept` alone.
    """

    names: Sequence[str]
    weight: float | None = None
    by_points: bool = False
    drops: int | None = None
    kept: frozenset[str] = frozenset()


@dataclass(frozen=True)
class _Option:
    """A choice of drops, and what the groups so far then add to the total."""

    value: Fraction
    dropped: tuple[str, ...]

    @property
    def merit(self) -> tuple[Fraction, int]:
        return self.value, len(self.dropped)


def _share(ratios: Mapping[str, Ratio], dropped: Sequence[str]) -> Fraction:
    kept = [ratio for name, ratio in ratios.items() if name not in dropped]
    return Fraction(sum(earned for earned, _ in kept), sum(out_of for _, out_of in kept))


def _best_drops(ratios: Mapping[str, Ratio], droppable: Sequence[str], count: int) -> _Option:
    """The `count` columns without which the share is highest: not always the lowest percentages.

    At a share s, a column adds (earned − s × out of). Dropping those that add least raises s,
    until it is the highest. This is Dinkelbach's method.
    """
    best = _Option(Fraction(-1), ())
    share = Fraction(0)
    while True:
        adds = {name: ratios[name][0] - share * ratios[name][1] for name in droppable}
        dropped = sorted(droppable, key=adds.__getitem__)[:count]
        share = _share(ratios, dropped)
        if share <= best.value:
            return best
        best = _Option(share, tuple(dropped))


def _options(group: Group, scores: Mapping[str, Ratio], most: int) -> list[_Option]:
    """The group's best share with no drop, one drop, and so on. Its last column always stays."""
    ratios = {name: scores[name] for name in group.names if name in scores}
    if not group.by_points:
        ratios = {name: (points / top, Fraction(1)) for name, (points, top) in ratios.items()}
    droppable = [name for name in ratios if name not in group.kept]
    most = min(most, len(droppable) - 1)
    return [_best_drops(ratios, droppable, count) for count in range(max(most, 0) + 1)]


def best_total(
    scores: Mapping[str, tuple[float, float]], groups: Sequence[Group], drops: int
) -> tuple[float, list[str]] | None:
    """The percentage and the dropped columns; None if nothing counts for this student.

    `scores` has the points and the maximum of each column that they are not excused from.

    >>> scores = {"a": (50, 100), "b": (1, 4), "c": (9, 10)}
    >>> best_total(scores, [Group("abc", by_points=True)], drops=1)[1]
    ['a']
    """
    exact = {name: (Fraction(points), Fraction(top)) for name, (points, top) in scores.items()}
    whole = Fraction(0)
    best = {0: _Option(Fraction(0), ())}  # by the number of the term's drops that it uses
    for group in groups:
        members = sum(name in exact for name in group.names)
        weight = Fraction(members if group.weight is None else group.weight)
        if not members or not weight:
            continue
        whole += weight
        options = _options(group, exact, drops if group.drops is None else group.drops)
        so_far, best = best, {}
        for used, earlier in so_far.items():
            for option in options:
                count = used + (len(option.dropped) if group.drops is None else 0)
                both = _Option(
                    earlier.value + weight * option.value, earlier.dropped + option.dropped
                )
                if count <= drops and (count not in best or both.merit > best[count].merit):
                    best[count] = both
    if not whole:
        return None
    chosen = max(best.values(), key=lambda option: option.merit)
    return float(100 * chosen.value / whole), [name for name in scores if name in chosen.dropped]
