"""`export html --serve`."""

import re
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection

import pytest
from nbformat import write
from nbformat.v4 import new_markdown_cell, new_notebook

from course.publish.serve import preview


def test_the_preview_serves_the_site_and_nothing_beside_it(tmp_path):
    write(new_notebook(cells=[new_markdown_cell("# One")]), tmp_path / "01_one.ipynb")
    options = [f"--from={tmp_path}", "--no-live", "--serve", "--port=0"]
    command = [sys.executable, "-m", "course", "export", "html", tmp_path / "site", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            line = next(line for line in process.stdout if "Ctrl+C" in line)
            port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", line)[1])

            def get(path):
                with closing(HTTPConnection("127.0.0.1", port)) as connection:
                    connection.request("GET", path)
                    answer = connection.getresponse()
                    return answer.status, answer.getheader("Content-Type")

            assert get("/") == (200, "text/html")
            assert get("/assets/book.js") == (200, "text/javascript")
            assert get("/assets/")[0] == get("/../site/01_one.html")[0] == 404
        finally:
            process.kill()


def test_a_port_that_is_taken(tmp_path):
    with preview(tmp_path) as first, pytest.raises(ValueError, match="cannot be used"):
        assert first.server_address[0] == "127.0.0.1"
        preview(tmp_path, first.server_port)
