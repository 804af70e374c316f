// node compile.mjs PYODIDE ZIP...: replace the Python sources in each zip file by bytecode.
// Pyodide itself does it, since bytecode suits only the version of Python that made it.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [home, ...archives] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(join(home, "pyodide.mjs")));
const pyodide = await loadPyodide();

const compile = pyodide.runPython(`
import marshal
from importlib.util import MAGIC_NUMBER
from zipfile import ZipFile, ZipInfo

HEADER = MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)  # never checked against a source

def compile_archive():
    with ZipFile("in.zip") as sources, ZipFile("out.zip", "w") as result:
        for name in sources.namelist():
            content = sources.read(name)
            if name.endswith(".py"):
                code = compile(content, name, "exec", dont_inherit=True)
                name, content = name + "c", HEADER + marshal.dumps(code)
            result.writestr(ZipInfo(name), content)

compile_archive`);

for (const path of archives) {
  pyodide.FS.writeFile("in.zip", readFileSync(path));
  compile();
  writeFileSync(path, pyodide.FS.readFile("out.zip"));
}
