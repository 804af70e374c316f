"""Which statements of a chapter's earlier cells a later cell depends on.

The browser cannot run a chapter from the top: it has no matplotlib, and the reader would wait.
"""

import ast
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

SCOPES = ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda
COMPREHENSIONS = ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp
BRANCHES = ast.If, ast.Try, ast.While
GENERATORS = {"default_rng", "RandomState", "Generator"}
ALTERING = {"add", "append", "clear", "extend", "fill", "insert", "pop", "remove", "reverse"}
ALTERING |= {"setdefault", "sort", "update", "drag", "preset", "set_controls"}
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
        self.generators: set[str] = set()
        self.sharing: dict[str, set[str]] = {}  # the names that may stand for the same object
        self.functions: dict[str, ast.stmt] = {}

    def add(self, statement: ast.stmt) -> Step:
        bound, code = set(_bound(statement)), self._with_functions(statement)
        reads = {name for part in code for name in _reads(part)}
        if isinstance(statement, BRANCHES):
            reads |= bound  # the earlier value may survive
        changed = set()
        if not isinstance(statement, ast.FunctionDef):
            changed = {name for part in code for name in _changed(part)}
            changed |= reads & self.generators  # a draw moves a generator on
        changed = changed.union(*(self.sharing.get(name, ()) for name in changed))
        needs = [self.last[name] for name in reads | changed | {"*"} if name in self.last]
        step = Step(statement, bound | changed, needs)
        self.last |= dict.fromkeys(step.writes, step)
        self._rebind(bound - changed, statement)
        return step

    def _with_functions(self, statement: ast.stmt) -> list[ast.stmt]:
        """The statement, and the functions that it may call: they look names up only then."""
        code = [statement]
        for part in code:
            named = {self.functions[name] for name in _reads(part) if name in self.functions}
            code += named - set(code)
        return code

    def _rebind(self, names: set[str], statement: ast.stmt) -> None:
        if not isinstance(statement, BRANCHES):
            self.generators -= names
            for name in names:
                self.functions.pop(name, None)
                self.sharing.pop(name, set()).discard(name)
        if any(isinstance(node, SCOPES) for node in ast.walk(statement)):
            self.functions |= dict.fromkeys(names, statement)
        if not isinstance(statement, ast.Assign):
            return
        if isinstance(statement.value, ast.Call) and _called(statement.value) in GENERATORS:
            self.generators |= names
        for other in _root(statement.value):  # as in y = x, or the view y = x[1:]
            group = self.sharing.setdefault(other, {other})
            group |= names
            self.sharing |= dict.fromkeys(names, group)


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


def _changed(statement: ast.stmt) -> Iterator[str]:
    """The names whose values are altered: by x[0] = …, x.a = …, x += … or x.append(…).

    A function that alters its argument goes unnoticed.
    """
    own = set()
    if isinstance(statement, ast.FunctionDef):
        own = {name for child in ast.iter_child_nodes(statement) for name in _bound(child)}
    for node in ast.walk(statement):
        match node:
            case ast.Subscript(ctx=ast.Store() | ast.Del()) | ast.Attribute(ctx=ast.Store()):
                yield from set(_root(node)) - own
            case ast.AugAssign(target=target):
                yield from set(_root(target)) - own
            case ast.Call(func=function) if ast.unparse(function).startswith("np.random."):
                if _called(node) not in GENERATORS:
                    yield "numpy's global generator"
            case ast.Call(func=ast.Attribute(value=owner, attr=method)) if method in ALTERING:
                yield from set(_root(owner)) - own - {"np"}


def _root(node: ast.AST) -> Iterator[str]:
    while isinstance(node, ast.Subscript | ast.Attribute):
        node = node.value
    if isinstance(node, ast.Name):
        yield node.id


def _called(call: ast.Call) -> str:
    return ast.unparse(call.func).rpartition(".")[2]
