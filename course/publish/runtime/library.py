"""The course's own package, as the browser gets it."""

import json
from pathlib import Path

from course import materials

PACKAGE = Path(materials.__file__).parent
LEFT_OUT = ("cli/", "grading/", "publish/", "notebooks/", "solutions/")
KEPT = ("publish/__init__.py", "publish/kernel/")


def library() -> dict[str, bytes]:
    """The package's files, laid out as a wheel installs them."""
    files = {"course/notebooks/README": b"The chapters are the pages of this site.\n"}
    for path in PACKAGE.rglob("*"):
        name = path.relative_to(PACKAGE).as_posix()
        wanted = name.startswith(KEPT) or not name.startswith(LEFT_OUT)
        if wanted and path.is_file() and "__pycache__" not in name and "/." not in f"/{name}":
            files[f"course/{name}"] = path.read_bytes()
    # Practice works its problems with the cells of the worked sheets.
    for path in materials.SOLUTIONS.glob("sheet_*.ipynb"):
        files[f"course/solutions/{path.name}"] = _without_outputs(path)
    return files


def _without_outputs(path: Path) -> bytes:
    notebook = json.loads(path.read_bytes())
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell["outputs"] = []
    return json.dumps(notebook).encode()
