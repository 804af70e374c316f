"""The data files that a teacher's sheet or notebook names, and that must go wherever it goes."""

import ast
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from os.path import normpath
from pathlib import Path

_SOLUTION = re.compile(r"(?s)### BEGIN SOLUTION.*?### END SOLUTION")
_QUOTED = re.compile(r"""["'`]([^"'`\n]{1,200})["'`]""")
_BARE = re.compile(r"[\w./-]*\w\.\w+")


def files_named(names: Iterable[str], folder: Path, root: Path) -> list[Path]:
    """The files inside `root` that these names reach from `folder`, hidden ones aside.

    A name may also be joined to another that is a folder, as in Path("data") / "sales.csv".
    """
    root = root.resolve()
    names = {name for name in names if name.strip("./") and not Path(name).is_absolute()}
    folders = [folder, *(folder / name for name in names if _kind(folder / name) == "folder")]
    paths = {Path(normpath(above.resolve() / name)) for above in folders for name in names}
    return sorted(
        path
        for path in paths
        if _kind(path) == "file"
        and path.is_relative_to(root)
        and not any(part.startswith(".") for part in path.relative_to(root).parts)
    )


def _kind(path: Path) -> str:
    with suppress(OSError, ValueError):  # most text is no name that a file could have
        return "file" if path.is_file() else "folder" if path.is_dir() else ""
    return ""


def quoted_in(code: str) -> list[str]:
    """What stands between quotes in a cell, outside its solutions and its lines of comment."""
    return _QUOTED.findall(re.sub(r"(?m)^\s*#.*", "", _SOLUTION.sub("", code)))


def data_files(exercises: Path) -> dict[str, Path]:
    """The files beside or below an exercise file that it names, or that its notebook's code does.

    Each is under its path from that folder. Comments and docstrings name nothing.
    """
    names = []
    with suppress(SyntaxError, ValueError):
        nodes = list(ast.walk(ast.parse(exercises.read_bytes())))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                text = "" if node in docstrings else node.value
                names += [text, *_QUOTED.findall(text), *_BARE.findall(text)]
    with suppress(OSError, ValueError, KeyError, TypeError):
        for cell in json.loads(exercises.with_suffix(".ipynb").read_bytes())["cells"]:
            if cell["cell_type"] == "code":
                names += quoted_in("".join(cell["source"]))
    folder = exercises.resolve().parent
    found = (p for p in files_named(names, folder, folder) if p.suffix not in (".py", ".ipynb"))
    return {path.relative_to(folder).as_posix(): path for path in found}
