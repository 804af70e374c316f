import subprocess
import sys

import nbformat
from nbformat.v4 import new_code_cell, new_notebook, new_output

from course.publish.tidy import WIDGET_VIEW


def test_a_saved_widget_is_left_as_its_picture(tmp_path):
    output = new_output("display_data", {WIDGET_VIEW: {"model_id": "1"}, "image/png": "AAAA"})
    cell, path = new_code_cell("w", outputs=[output]), tmp_path / "a.ipynb"
    nbformat.write(new_notebook(cells=[cell], metadata={"widgets": {}}), path)
    subprocess.run([sys.executable, "-m", "course.publish.tidy", path], check=True)
    stored = nbformat.read(path, 4)
    assert (stored.metadata, stored.cells[0].outputs[0].data) == ({}, {"image/png": "AAAA"})
