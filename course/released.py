"""The import paths of earlier releases. Programs and pickles that use them keep working.

Nothing else in the course imports by these paths.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "course.arguments": [],
    "course.arguments.dates": ["course.base.calendar"],
    "course.arguments.design": ["course.base.design"],
    "course.arguments.methods": ["course.fitting.evaluation"],
    "course.arguments.nesting": ["course.fitting.nesting"],
    "course.arguments.request": ["course.fitting.request"],
    "course.checks": ["course.base.checks"],
    "course.display.progress": ["course.base.progress"],
    "course.files": ["course.base.files"],
    "course.inference.automatic": ["course.fitting.automatic"],
    "course.inference.diagnostics": ["course.fitting.diagnostics", "course.fitting.nesting"],
    "course.inference.estimation": ["course.fitting.estimation"],
    "course.inference.evaluation": ["course.fitting.evaluation", "course.inference.naive"],
    "course.inference.fitted": ["course.fitting.fitted"],
    "course.inference.preparation": ["course.fitting.preparation"],
    "course.inference.replicates": ["course.fitting.replicates"],
    "course.inference.resampling": ["course.fitting.resampling"],
    "course.inference.selection": ["course.fitting.selection"],
    "course.theory.equation": ["course.theory.model"],
    "course.times": ["course.base.calendar"],
}
"""Each module that is gone, with the modules that now hold its names."""

RENAMED = {"course.theory.equation": {"Equation": "ARMA"}}
"""In some of those modules, each name that is gone, with the name that it has now."""


class _Finder:
    """Makes a module of `MOVED` when it is first imported, so that an unused one costs nothing."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        is_package = any(old.startswith(f"{name}.") for old in MOVED)
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's own empty module will do."""

    def exec_module(self, module: ModuleType) -> None:
        for home in MOVED[module.__name__]:
            for name, value in vars(import_module(home)).items():
                if not name.startswith("__"):
                    setattr(module, name, value)
        for old, new in RENAMED.get(module.__name__, {}).items():
            setattr(module, old, getattr(module, new))


def install() -> None:
    """Let `import` find the old paths."""
    sys.meta_path.append(_Finder())
