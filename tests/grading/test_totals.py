"""Properties of the term's total, and its drops against a search of every choice."""

from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from course.grading.totals import Group, best_total

seeded = settings(derandomize=True, deadline=None, max_examples=150)


@st.composite
def terms(draw):
    """One student's scores, and the groups. They are excused from a column that has no score."""
    maxima = draw(st.lists(st.sampled_from([1, 4, 15, 20, 100]), min_size=1, max_size=7))
    names = [f"c{k}" for k in range(len(maxima))]
    scores = {
        n: (draw(st.integers(0, 2 * top)) / 2, top) for n, top in zip(names, maxima, strict=True)
    }
    for name in draw(st.sets(st.sampled_from(names), max_size=len(names) - 1)):
        del scores[name]
    exams = frozenset(draw(st.sets(st.sampled_from(names), max_size=2)))
    if draw(st.booleans()):
        return scores, [Group(names, 1, by_points=True, kept=exams)]
    labels = [draw(st.integers(0, 2)) for _ in names]
    members = [[n for n, own in zip(names, labels, strict=True) if own == k] for k in range(3)]
    return scores, [Group(own, draw(st.integers(1, 60)), kept=exams) for own in members if own]


def percent(scores, groups, dropped):
    shares = []
    for group in groups:
        kept = [scores[name] for name in group.names if name in scores and name not in dropped]
        if kept and group.by_points:
            shares.append((group.weight, sum(p for p, _ in kept) / sum(top for _, top in kept)))
        elif kept:
            shares.append((group.weight, sum(p / top for p, top in kept) / len(kept)))
    return 100 * sum(w * share for w, share in shares) / sum(w for w, _ in shares)


def is_allowed(scores, groups, dropped):
    for group in groups:
        sheets = set(group.names) & scores.keys() - group.kept
        if set(dropped) & group.kept or (sheets and sheets <= set(dropped)):
            return False
    return True


@seeded
@given(terms(), st.integers(0, 3))
def test_the_drops_are_the_best_that_are_allowed(term, drops):
    total, dropped = best_total(*term, drops)
    choices = [choice for n in range(drops + 1) for choice in combinations(term[0], n)]
    best = max(percent(*term, choice) for choice in choices if is_allowed(*term, choice))
    assert len(dropped) <= drops
    assert is_allowed(*term, dropped)
    assert total == pytest.approx(best) == percent(*term, dropped)


@seeded
@given(terms(), st.integers(0, 3))
def test_a_drop_never_lowers_a_total(term, drops):
    assert best_total(*term, drops + 1)[0] >= best_total(*term, drops)[0]


@seeded
@given(terms(), st.integers(0, 3), st.data())
def test_more_points_never_lower_a_total(term, drops, data):
    scores, groups = term
    name = data.draw(st.sampled_from(sorted(scores)))
    points, top = scores[name]
    more = scores | {name: (min(points + data.draw(st.integers(1, 50)) / 2, top), top)}
    assert best_total(more, groups, drops)[0] >= best_total(scores, groups, drops)[0]
