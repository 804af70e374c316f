"""Turn the pinned packages into the few files that `static/site/worker.js` starts Python from."""

import gzip
import json
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import BadZipFile, ZipFile, ZipInfo

from platformdirs import user_cache_path

from course.publish.runtime import fetch
from course.publish.runtime.fetch import LICENCE_TEXTS, PYODIDE, Unavailable

HERE = Path(__file__).parent
PYODIDE_FILES = ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json"]
STDLIB = "python_stdlib.zip"
UNUSED = re.compile(
    r"(^|/)(tests|f2py|testing|include|_examples|_pyinstaller|labextension|nbextension)/"
    r"|\.data/|_tests\.cpython|\.(pyi|pxd|a|h|c)$|\.dist-info/(?!METADATA)"
)
UNUSED_STDLIB = re.compile(
    r"(_pyrepl|dbm|multiprocessing|unittest|wsgiref|xmlrpc)/"
    r"|(_pydatetime|_pydecimal|_pyio|doctest|imaplib|mailbox|pdb|pickletools|smtplib)\.py"
)
"""Terminals, processes, mail, and slow twins of what is compiled in: no page has use for them."""
LICENCE = re.compile(r"\.dist-info/(licenses/.*[^/]|LICEN[CS]E.*)$")
NOTICE = f"""Pyodide {PYODIDE.version}, by the Pyodide contributors and Mozilla, is under the
Mozilla Public License 2.0. Its source is at https://github.com/pyodide/pyodide.

It holds CPython, copyright (c) 2001 Python Software Foundation, whose standard library is here
compiled to bytecode, with some modules left out; and the runtime of Emscripten, copyright (c) the
Emscripten authors, under the MIT licence. The three licences follow.
"""


@dataclass(frozen=True)
class Runtime:
    """`parts` are compressed, and go by the names that the worker knows. `licences` are texts."""

    parts: dict[str, bytes]
    licences: dict[str, bytes]


def cache_folder() -> Path:
    """Where the runtime is kept between exports."""
    return Path(os.environ.get("ARMA_COURSE_CACHE") or user_cache_path("arma-course"))


def load_runtime(announce: Callable[[str], object] = lambda _: None) -> Runtime:
    """The runtime, from the cache if it is there and whole. Raises `Unavailable`."""
    recipe = b"".join(path.read_bytes() for path in sorted(HERE.glob("*.*")) if path.is_file())
    path = cache_folder() / f"runtime-{sha256(recipe).hexdigest()[:16]}.zip"
    try:
        files = unzipped(path.read_bytes())
    except (OSError, BadZipFile):  # a zip file has a checksum for each member
        announce("Fetching Python for the browser. This is needed once, and takes a minute.")
        with TemporaryDirectory() as scratch:
            files = _build(Path(scratch))
        try:
            _keep(path, zipped(files))
        except OSError as error:
            announce(f"Warning: it could not be kept for the next export: {error}")
    return Runtime(_within(files, "parts/"), _within(files, "licences/"))


def zipped(files: Mapping[str, bytes]) -> bytes:
    """A zip file with no dates, so that the same files give the same bytes, and no compression."""
    with ZipFile(buffer := BytesIO(), "w") as archive:
        for name in sorted(files):
            archive.writestr(ZipInfo(name), files[name])
    return buffer.getvalue()


def unzipped(content: bytes) -> dict[str, bytes]:
    """The files in a zip file, by name."""
    with ZipFile(BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name[-1] != "/"}


def compressed(content: bytes) -> bytes:
    """The worker undoes this itself, so the download is small whatever the host does."""
    return gzip.compress(content, compresslevel=6, mtime=0)


def _build(scratch: Path) -> dict[str, bytes]:
    packages, licences = _read_wheels(fetch.wheels(scratch / "wheels"))
    node = fetch.find_node(scratch / "node")
    pyodide = fetch.unpack(PYODIDE, node, scratch, [*PYODIDE_FILES, STDLIB])
    names = [f"licenses/{name}.json" for name in ("MPL-2.0", "Python-2.0.1", "MIT")]
    texts = fetch.unpack(LICENCE_TEXTS, node, scratch, names).values()
    notice = [NOTICE, *(json.loads(text)["licenseText"] for text in texts)]
    licences[f"pyodide-{PYODIDE.version}"] = "\n\n".join(notice).encode()

    stdlib = {
        n: data for n, data in unzipped(pyodide[STDLIB]).items() if not UNUSED_STDLIB.match(n)
    }
    sources = {"stdlib.zip": zipped(stdlib), "packages.zip": zipped(packages)}
    for name, content in (pyodide | sources).items():
        (scratch / name).write_bytes(content)
    fetch.run("Node.js", [*node.node, str(HERE / "compile.mjs"), str(scratch), *sources], scratch)
    parts = {name: (scratch / name).read_bytes() for name in [*PYODIDE_FILES, *sources]}
    files = {f"parts/{name}": compressed(content) for name, content in parts.items()}
    return files | {f"licences/{name}": text for name, text in licences.items()}


def _read_wheels(wheels: list[Path]) -> tuple[dict[str, bytes], dict[str, bytes]]:
    """The files of the wheels that are needed to run, and each wheel's licences as one text."""
    packages: dict[str, bytes] = {}
    licences = {}
    for wheel in wheels:
        files = unzipped(wheel.read_bytes())
        packages |= {name: files[name] for name in files if not UNUSED.search(name)}
        texts = [name.encode() + b"\n\n" + files[name] for name in files if LICENCE.search(name)]
        if not texts:
            raise Unavailable(f"{wheel.name} holds no licence to pass on.")
        licences["-".join(wheel.name.split("-")[:2])] = b"\n\n".join(texts)
    return packages, licences


def _keep(path: Path, content: bytes) -> None:
    """Whole or not at all, though another export may be doing the same."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=path.parent) as folder:
        (partial := Path(folder, path.name)).write_bytes(content)
        partial.replace(path)


def _within(files: Mapping[str, bytes], folder: str) -> dict[str, bytes]:
    return {name.removeprefix(folder): files[name] for name in files if name.startswith(folder)}
