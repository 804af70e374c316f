import json
import subprocess
import sys
from pathlib import Path

import pytest

from course import materials
from course.practising.progress import NAME, Progress, Record, default_path

FORMAT_1 = '{"format": 1, "skills": {"a": {"tried": 5, "streak": 1}}}'


@pytest.fixture
def path(tmp_path):
    return tmp_path / NAME


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_of_format_1_is_read_and_keeps_skills_that_are_not_practised(path, encoding):
    path.write_text(FORMAT_1, encoding=encoding)
    Progress(path).add("b", right=True)
    assert json.loads(path.read_bytes()) == {
        "format": 1,
        "skills": {"a": {"tried": 5, "streak": 1}, "b": {"tried": 1, "streak": 1}},
    }
    assert list(path.parent.iterdir()) == [path]


def test_two_notebooks_add_to_one_file(path):
    first, second = Progress(path), Progress(path)
    first.add("a", right=True)
    second.add("a", right=True)
    assert Progress(path)["a"].state == "mastered"


def test_processes_that_save_at_once_lose_no_count(path):
    program = (
        "import pathlib, sys\nfrom course.practising.progress import Progress\n"
        "progress = Progress(pathlib.Path(sys.argv[1]))\nprint(flush=True)\ninput()\n"
        "for _ in range(100): progress.add('a', right=True)"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    savers = [subprocess.Popen([sys.executable, "-c", program, path], **pipes) for _ in range(3)]
    for saver in savers:
        saver.stdout.readline()
    for saver in savers:
        saver.stdin.write(b"go\n")
    for saver in savers:
        saver.communicate()
    assert Progress(path)["a"] == Record(300, 300)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\xff\x00\x01",
        b"[]",
        b'{"format": 1}',
        FORMAT_1.encode()[:-5],
        FORMAT_1.replace("5", '"5"').encode(),
        FORMAT_1.replace("5", "-5").encode(),
        FORMAT_1.replace("tried", "tries").encode(),
    ],
)
def test_a_damaged_file_is_set_aside_with_a_message_and_never_overwritten(path, content):
    for k in 1, 2:
        path.write_bytes(content)
        progress = Progress(path)
        progress.add("a", right=True)
        assert f"kept as practice-progress.damaged-{k}.json" in progress.notice
        assert Progress(path)["a"] == Record(1, 1)
    assert [p.read_bytes() for p in path.parent.glob("*damaged*")] == [content] * 2


def test_a_file_of_a_later_release_is_left_alone(path):
    path.write_bytes(b'{"format": 2}')
    progress = Progress(path)
    progress.add("a", right=True)
    assert "Upgrade arma-course" in progress.notice
    assert (progress["a"], path.read_bytes()) == (Record(1, 1), b'{"format": 2}')


def test_while_the_disk_is_full_the_old_file_stays_whole_and_nothing_is_lost(path, monkeypatch):
    def cut_short(self, content):
        self.write_text("{", encoding="utf-8")
        raise OSError(28, "No space left on device")

    path.write_text(FORMAT_1, encoding="utf-8")
    progress = Progress(path)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", cut_short)
        progress.add("a", right=True)
    assert "No space left" in progress.notice
    assert path.read_text(encoding="utf-8") == FORMAT_1
    progress.add("a", right=True)
    assert (progress.notice, Progress(path)["a"]) == ("", Record(7, 3))


def test_the_whole_working_copy_shares_one_file(path, monkeypatch):
    (path.parent / materials.FIRST_CHAPTER).touch()
    (path.parent / "homework").mkdir()
    monkeypatch.chdir(path.parent / "homework")
    assert default_path() == path
