"""Make the browser's packages importable straight from their zip file, and without IPython."""

import sys
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from types import ModuleType
from zipfile import ZipFile


class Extensions:
    """Finds the compiled modules in a zip file, which must be unpacked to be loaded."""

    def __init__(self, path: str) -> None:
        self._archive = ZipFile(path)
        members = [name for name in self._archive.namelist() if name.endswith(".so")]
        self._members = {name.partition(".")[0].replace("/", "."): name for name in members}

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in self._members:
            return None
        return spec_from_file_location(name, self._archive.extract(self._members[name], "/lib"))


def install(packages: str) -> None:
    """Put the zip file `packages` on the path."""
    sys.path.append(packages)
    sys.meta_path.insert(0, Extensions(packages))
    # ipywidgets imports these names, and works without a shell as it does in a plain script.
    ipython = ModuleType("IPython")
    vars(ipython).update(
        get_ipython=lambda: None, display=print, clear_output=_nothing, InteractiveShell=object
    )
    for name in "IPython", "IPython.display", "IPython.core", "IPython.core.interactiveshell":
        sys.modules[name] = ipython


def _nothing(**options: object) -> None:
    pass
