"""Which statements of a chapter's earlier cells a later cell depends on.

The browser cannot run a chapter from the top: it has no matplotlib, and the reader would wait.
"""

import ast
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

SCOPES = ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda
COMPREHENSIONS = ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp
GENERATORS = {"default_rng", "RandomState", "Generator"}
DRAWING = {"plot", "hist"}
MAGIC = re.compile(r"^[%!].*$", re.MULTILINE)


@dataclass(eq=False)
class Step:
    """A statement, the names that it sets or changes, and the steps that must come before it."""

    statement: ast.stmt
    writes: set[str]
    needs: list["Step"] = field(default_factory=list)


def needed(earlier: Sequence[str], cell: ast.Module) -> list[Step]:
    """The steps of the cells `earlier` that give `cell` its names, in their order."""
    flow = _Flow()
    before = [flow.add(statement) for source in earlier for statement in _statements(source)]
    waiting = [flow.add(statement) for statement in cell.body]
    found = set()
    while waiting:
        step = waiting.pop()
        if step not in found:
            found.add(step)
            waiting += step.needs
    return [step for step in before if step in found]


class _Flow:
    """Follows statements in order, and remembers the last one to have touched each name."""

    def __init__(self) -> None:
        self.last: dict[str, Step] = {}
        self.imported: set[str] = set()
        self.generators: set[str] = set()

    def add(self, statement: ast.stmt) -> Step:
        bound, reads = set(_bound(statement)), self._with_globals(set(_reads(statement)))
        if isinstance(statement, ast.Import | ast.ImportFrom):
            self.imported |= bound
        else:
            self.imported -= bound
        changed = set(_changed(statement)) - self.imported
        if not isinstance(statement, SCOPES):
            changed |= reads & self.generators  # a draw moves a generator on
        if isinstance(statement, ast.Assign):
            self.generators -= bound
            if isinstance(statement.value, ast.Call) and _called(statement.value) in GENERATORS:
                self.generators |= bound
        if isinstance(statement, ast.If | ast.Try | ast.While):
            reads |= bound  # the earlier value may survive
        if _is_global_draw(statement):
            changed.add("np.random")
        needs = [self.last[name] for name in reads | changed | {"*"} if name in self.last]
        step = Step(statement, bound | changed, needs)
        self.last |= dict.fromkeys(step.writes, step)
        return step

    def _with_globals(self, names: set[str]) -> set[str]:
        """A function looks its global names up when it is called, not when it is defined."""
        found, waiting = set(), list(names)
        while waiting:
            name = waiting.pop()
            if name not in found and name in self.last and _defines(self.last[name].statement):
                waiting += _reads(self.last[name].statement)
            found.add(name)
        return found


def _statements(source: str) -> Iterator[ast.stmt]:
    """A cell's statements, with each imported name apart, since the browser lacks some."""
    try:
        tree = ast.parse(MAGIC.sub("", source))
    except SyntaxError:
        return
    for statement in tree.body:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            for alias in statement.names:
                single = type(statement)(**{**dict(ast.iter_fields(statement)), "names": [alias]})
                yield ast.copy_location(single, statement)
        else:
            yield statement


def _bound(node: ast.AST) -> Iterator[str]:
    """The names that `node` binds in the scope where it stands."""
    match node:
        case ast.Name(id=name, ctx=ast.Store() | ast.Del()) | ast.arg(arg=name):
            yield name
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            yield name
        case ast.alias(name=name, asname=other):
            yield other or name.partition(".")[0]
    if not isinstance(node, SCOPES + COMPREHENSIONS):
        for child in ast.iter_child_nodes(node):
            yield from _bound(child)


def _reads(node: ast.AST) -> Iterator[str]:
    """The names that `node` looks up in the scope where it stands."""
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
        yield node.id
    elif isinstance(node, SCOPES + COMPREHENSIONS):
        own = {name for child in children for name in _bound(child)}
        yield from (name for child in children for name in _reads(child) if name not in own)
        # These are worked out outside, where a name may mean something else.
        if isinstance(node, COMPREHENSIONS):
            yield from _reads(node.generators[0].iter)
        elif not isinstance(node, ast.ClassDef):
            yield from _reads(node.args)
    elif isinstance(node, ast.For):
        yield from _reads(node.iter)
        own = set(_bound(node.target))
        for statement in node.body + node.orelse:
            yield from (name for name in _reads(statement) if name not in own)
            if isinstance(statement, ast.Assign):
                own |= set(_bound(statement))
    else:
        for child in children:
            yield from _reads(child)


def _changed(node: ast.AST) -> Iterator[str]:
    """The names whose values `node` alters: by x[0] = …, x.a = …, x += … or x.append(…)."""
    match node:
        case ast.Subscript(ctx=ast.Store() | ast.Del()) | ast.Attribute(ctx=ast.Store()):
            yield from _root(node)
        case ast.AugAssign(target=target):
            yield from _root(target)
        case ast.Expr(value=ast.Call(func=ast.Attribute(attr=method) as target)):
            if method not in DRAWING:
                yield from _root(target)
    if not isinstance(node, SCOPES):
        for child in ast.iter_child_nodes(node):
            yield from _changed(child)


def _root(node: ast.AST) -> Iterator[str]:
    while isinstance(node, ast.Subscript | ast.Attribute):
        node = node.value
    if isinstance(node, ast.Name):
        yield node.id


def _called(call: ast.Call) -> str:
    return ast.unparse(call.func).rpartition(".")[2]


def _defines(statement: ast.stmt) -> bool:
    return any(isinstance(node, SCOPES) for node in ast.walk(statement))


def _is_global_draw(statement: ast.stmt) -> bool:
    """Whether it seeds, or draws from, numpy's global generator."""
    calls = [node for node in ast.walk(statement) if isinstance(node, ast.Call)]
    return any(
        ast.unparse(call.func).startswith("np.random.") and _called(call) not in GENERATORS
        for call in calls
    )
