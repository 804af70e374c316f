"""Export names from a package without importing their modules until they are used."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def lazy_exports(
    package: str, exports: Mapping[str, str]
) -> tuple[Callable[[str], Any], Callable[[], list[str]], list[str]]:
    """A package's `__getattr__`, `__dir__` and `__all__`.

    `exports` maps each name to the module, relative to the package, that defines it. An empty
    string says that the name is itself a subpackage, and "..name" that it is a sibling package.
    """

    def get(name: str) -> Any:
        if name not in exports:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        place = exports[name] or f".{name}"
        if place.startswith("."):
            value = import_module(place, package)
        else:
            value = getattr(import_module(f"{package}.{place}"), name)
        setattr(sys.modules[package], name, value)
        return value

    return get, lambda: sorted(exports), sorted(exports)
