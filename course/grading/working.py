"""The code that gave an answer, in a form that is the same for students whose numbers differ."""

import ast
import copy
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from course.grading.answer_text import lines, statements

_LONGEST = 1500  # characters
_MOST_NODES = 2000


def _root(node: ast.AST) -> str:
    """The variable at the start of `x`, `x[k]` or `x.append`; or ""."""
    while isinstance(node, ast.Subscript | ast.Attribute):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""


def _reads(node: ast.AST) -> set[str]:
    names = [n for n in ast.walk(node) if isinstance(n, ast.Name)]
    own = {n.arg for n in ast.walk(node) if isinstance(n, ast.arg)}
    if isinstance(node, ast.FunctionDef):
        own |= {n.id for n in names if isinstance(n.ctx, ast.Store)}
    return {n.id for n in names if isinstance(n.ctx, ast.Load)} - own


def _writes(node: ast.AST) -> set[str]:
    """The variables that a statement sets or changes."""
    if isinstance(node, ast.FunctionDef):
        return {node.name}
    if isinstance(node, ast.ListComp | ast.GeneratorExp | ast.SetComp | ast.DictComp):
        return set()
    found = {name for child in ast.iter_child_nodes(node) for name in _writes(child)}
    if isinstance(getattr(node, "ctx", None), ast.Store):
        found.add(_root(node))
    if isinstance(node, ast.Attribute) and node.attr in ("append", "extend", "insert"):
        found.add(_root(node))
    return found - {""}


def _one_at_a_time(node: ast.stmt) -> list[ast.stmt]:
    """`a, b = x, y` as two statements."""
    match node:
        case ast.Assign(targets=[ast.Tuple(elts=names)], value=ast.Tuple(elts=values)):
            if len(names) == len(values) and not _writes(node) & _reads(node):
                pairs = zip(names, values, strict=True)
                return [ast.Assign([name], value, lineno=0) for name, value in pairs]
    return [node]


def _behind(name: str, cells: Iterable[str]) -> list[ast.stmt]:
    """The statements on which the last value of a variable depends."""
    every = [each for _, node in statements(cells) for each in _one_at_a_time(node)]
    needed, kept = {name}, []
    for node in reversed(every):
        text = ast.unparse(node) if _writes(node) & needed else ""
        # The question's own numbers are no working, and `...` takes no answer back.
        if not text or ".question(" in text or "Given(" in text or text.endswith(" = ..."):
            continue
        kept.append(node)
        if isinstance(node, ast.Assign | ast.FunctionDef):
            needed -= _writes(node)
        needed |= _reads(node)
    return kept[::-1]


class _Rewriter(ast.NodeTransformer):
    """Puts expressions in place of variables, and the question's names in place of numbers."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.expressions: dict[str, ast.expr] = {}
        self.given: dict[float, list[str]] = {}
        for name, value in given.items():
            with suppress(ValueError, TypeError):
                numbers = np.asarray(value)
                if numbers.dtype.kind not in "iuf" or numbers.size > 12:
                    continue
                for index, number in np.ndenumerate(numbers):
                    text = name + "".join(f"[{k}]" for k in index)
                    self.given.setdefault(abs(number), []).append(
                        f"-{text}" if number < 0 else text
                    )

    def visit_Name(self, node: ast.Name) -> ast.expr:
        known = isinstance(node.ctx, ast.Load) and node.id in self.expressions
        return copy.deepcopy(self.expressions[node.id]) if known else node

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        node.value = self.visit(node.value)  # an index is nobody's given number
        return node

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        if not isinstance(node.value, int | float) or node.value in (0, 1, 2):
            return node
        names = self.given.get(node.value, [])
        if len(names) == 1:
            return ast.parse(names[0], mode="eval").body
        return ast.Constant(...) if isinstance(node.value, float) or names else node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        match self.generic_visit(node):
            case ast.UnaryOp(ast.USub(), ast.UnaryOp(ast.USub(), inner)):
                return inner
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        match self.generic_visit(node):
            case ast.BinOp(left, ast.Add(), ast.UnaryOp(ast.USub(), right)):
                return ast.BinOp(left, ast.Sub(), right)
            case ast.BinOp(left, ast.Sub(), ast.UnaryOp(ast.USub(), right)):
                return ast.BinOp(left, ast.Add(), right)
        return node


def _is_typed_in(node: ast.AST) -> bool:
    plain = ast.Constant | ast.List | ast.Tuple | ast.UnaryOp | ast.unaryop | ast.expr_context
    return isinstance(node, ast.Assign) and all(isinstance(n, plain) for n in ast.walk(node.value))


def working(name: str, cells: Iterable[str], given: Mapping[str, Any]) -> str:
    """How a notebook computes a variable, or "" if its value was only typed in.

    A variable that is set once gives way to its expression. A number that the question gave
    becomes its name in `given`, and any other decimal becomes `...`.

    >>> working("mean", ["c = 2.5", "mean = c/(1 - 0.3)  # sure"], {"q.c": 2.5, "q.phi": -0.3})
    'mean = q.c / (1 + q.phi)'
    """
    with suppress(RecursionError, ValueError):
        kept = _behind(name, cells)
        if len(kept) == 1 and _is_typed_in(kept[0]):
            return ""
        times_set = Counter(variable for node in kept for variable in _writes(node))
        rewriter, shown = _Rewriter(given), []
        for node in map(rewriter.visit, kept):
            if sum(1 for _ in ast.walk(node)) > _MOST_NODES:
                return lines(ast.unparse(kept[-1]), _LONGEST)
            match node:
                case ast.Assign(targets=[ast.Name(id=variable)], value=value) if (
                    variable != name and all(times_set[v] <= 1 for v in {variable, *_reads(value)})
                ):
                    rewriter.expressions[variable] = value
                case _:
                    shown.append(ast.unparse(node))
        return lines("\n".join(shown), _LONGEST)
    return ""


def shape(code: str) -> str:
    """The same for two workings that differ only in the names of their variables.

    >>> shape("def f(x): return 2*x") == shape("def f(y):\\n    return 2 * y")
    True
    """
    with suppress(SyntaxError, ValueError, RecursionError):
        tree = ast.parse(code)
        nodes = [node for node in ast.walk(tree) if isinstance(node, ast.Name | ast.arg)]
        own = [n.arg for n in nodes if isinstance(n, ast.arg)]
        own += [n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
        renamed = {name: f"_{k}" for k, name in enumerate(dict.fromkeys(own))}
        for node in nodes:
            if isinstance(node, ast.arg):
                node.arg = renamed[node.arg]
            else:
                node.id = renamed.get(node.id, node.id)
        return ast.unparse(tree)
    return code
