"""Two people change one notebook. What should come out is worked out from what each did."""

import copy
import json
import zipfile
from pathlib import Path

import nbformat
from hypothesis import given, settings
from hypothesis import strategies as st

from course import materials
from course.edition.cells import parse, prints_of, text_of, with_text, written
from course.edition.copies import Record, update
from course.edition.merge import NOTE, merge


def notebook(*cells):
    """Each cell is "id: text"."""
    made = [
        nbformat.v4.new_code_cell(text, id=name) for name, text in (c.split(": ") for c in cells)
    ]
    return json.loads(nbformat.writes(nbformat.v4.new_notebook(cells=made)))


def merged(base, mine, theirs):
    result = merge(list(map(prints_of, base["cells"])), mine, theirs, "the course")
    nbformat.validate(nbformat.reads(written(result.notebook).decode(), 4))
    return result


def code(result):
    return [text_of(c) for c in result.notebook["cells"] if c["cell_type"] == "code"]


def notes(result):
    return [text_of(c) for c in result.notebook["cells"] if NOTE in c["metadata"].get("tags", [])]


ACTIONS = st.sampled_from(["keep", "keep", "edit", "delete", "add after"])


def acted(actions, who):
    cells = []
    for k, action in enumerate(actions):
        if action != "delete":
            cells.append(f"c{k}: {who if action == 'edit' else 'old'} {k};")
        if action == "add after":
            cells.append(f"{who}{k}: added by {who} {k};")
    return notebook(*cells)


@settings(max_examples=150)
@given(st.lists(st.tuples(ACTIONS, ACTIONS), min_size=1, max_size=6), st.booleans())
def test_every_change_of_either_side_is_kept_and_only_a_clash_is_named(pairs, lose_ids):
    my_actions, their_actions = zip(*pairs, strict=True)
    base = acted(["keep"] * len(pairs), "")
    mine, theirs = acted(my_actions, "me"), acted(their_actions, "them")
    if lose_ids:  # as an editor does that saves an older format
        mine["cells"] = [{k: v for k, v in c.items() if k != "id"} for c in mine["cells"]]
    result = merged(base, mine, theirs)

    running, named = [], 0
    for k, (me, them) in enumerate(pairs):
        if me == "edit":
            running.append(f"me {k};")
        elif "delete" not in (me, them):
            running.append(f"{'them' if them == 'edit' else 'old'} {k};")
        if them == "edit" and me in ("edit", "delete"):
            assert sum(f"them {k};" in note for note in notes(result)) == 1
            named += 1
        named += (me, them) == ("edit", "delete") and not lose_ids
    added = {text_of(c) for c in mine["cells"] + theirs["cells"] if "added" in text_of(c)}
    assert sorted(code(result)) == sorted([*running, *added])
    assert lose_ids or [text for text in code(result) if text not in added] == running
    assert len(result.clashes) == len(notes(result)) == named
    # An interrupted update is run again, with the old record.
    assert merged(base, result.notebook, theirs).notebook == result.notebook


def test_a_users_order_and_slide_types_outlive_a_correction():
    base = notebook("a: 1", "b: 2", "c: 3")
    mine = notebook("c: 3", "a: 1", "b: 2")
    mine["cells"][1]["metadata"]["slideshow"] = {"slide_type": "skip"}
    result = merged(base, mine, notebook("a: one", "n: new", "b: 2", "c: 3"))
    assert code(result) == ["3", "one", "new", "2"]
    assert result.notebook["cells"][1]["metadata"]["slideshow"] == {"slide_type": "skip"}


def test_a_new_key_reaches_a_sheet_whose_id_is_typed_and_no_blank_undoes_an_answer():
    base = notebook('s: STUDENT_ID = ""\nkey = "a"', "q: q1 = ...")
    mine = notebook('s: STUDENT_ID = "s001"\nkey = "a"', "q: q1 = 5")
    result = merged(
        base, mine, notebook('s: STUDENT_ID = ""\nkey = "b"', "q: q1 = ...  # a number")
    )
    assert code(result) == ['STUDENT_ID = "s001"\nkey = "b"', "q1 = 5"]
    assert "q1 = ...  # a number" in notes(result)[0]


def give(folder, **files):
    contents = {name.replace("_", "."): content for name, content in files.items()}
    return update(folder, contents, Record.of(folder), "the course")


def test_opening_and_running_is_no_edit(tmp_path):
    first, second = notebook("a: 1", "b: 2"), notebook("a: 1", "b: two")
    give(tmp_path, x_ipynb=written(first))
    opened = copy.deepcopy(first)
    opened["metadata"]["language_info"] = {"version": "3.14"}
    opened["cells"][1] |= {"execution_count": 7, "outputs": [{"output_type": "stream"}]}
    opened["cells"][0]["metadata"] = {"trusted": True, "jupyter": {"source_hidden": True}}
    opened["cells"].append(notebook("z: ")["cells"][0])
    (tmp_path / "x.ipynb").write_text(json.dumps(opened))
    assert give(tmp_path, x_ipynb=written(first)).notes == []
    assert give(tmp_path, x_ipynb=written(second)).notes == []
    assert (tmp_path / "x.ipynb").read_bytes() == written(second)


def test_a_withdrawn_file_goes_only_if_untouched_and_other_files_keep_both_versions(tmp_path):
    give(tmp_path, a_csv=b"1", b_csv=b"1", c_csv=b"1")
    (tmp_path / "b.csv").write_bytes(b"mine")
    (tmp_path / "c.csv").write_bytes(b"mine")
    give(tmp_path, c_csv=b"2")
    found = {path.name: path.read_bytes() for path in tmp_path.glob("[!.]*")}
    assert found == {"b.csv": b"mine", "c.csv": b"mine", "c.csv.new": b"2"}


def test_a_chapter_edited_in_a_released_working_copy_takes_our_corrections(tmp_path):
    with zipfile.ZipFile(
        Path(__file__).parents[1] / "release/stored_d3ebe3a/working_copy.zip"
    ) as z:
        z.extractall(tmp_path, [".arma-course.json", "glossary.ipynb"])
    old = parse((tmp_path / "glossary.ipynb").read_bytes())
    old["cells"].append(with_text({"cell_type": "markdown", "metadata": {}, "id": "m"}, "My note"))
    (tmp_path / "glossary.ipynb").write_bytes(written(old))
    ours = (materials.NOTEBOOKS / "glossary.ipynb").read_bytes()
    give(tmp_path, glossary_ipynb=ours)
    texts = list(map(text_of, parse((tmp_path / "glossary.ipynb").read_bytes())["cells"]))
    texts.remove("My note")
    assert texts == list(map(text_of, parse(ours)["cells"]))
