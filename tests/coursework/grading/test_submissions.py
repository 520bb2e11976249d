"""Whatever is handed in, the student gets a row, the right marks and a flag that says what happened."""

import base64
import copy
import html
import json
import multiprocessing
import os
import random
import re
import shutil
import tracemalloc
import zipfile

import pytest

from reldsl.coursework.assignments.records import about_the_id
from reldsl.coursework.grading import marker
from reldsl.coursework.grading.flags import Concern
from reldsl.coursework.grading.notebook_files import read_cells
from reldsl.errors import SpecError
from reldsl.limits import MAX_SUBMISSION_BYTES
from tests.coursework.classroom import Classroom, cell_with, code_cell, load, reliability, snapshot, source_of

CASES = {}


def case(total, flag=""):
    """Register a way of spoiling a right notebook. It returns the file's contents, or changes the notebook in place."""

    def register(spoil):
        CASES[spoil.__name__] = (spoil, total, flag)
        return spoil

    return register


def answer_cell(notebook, part):
    return cell_with(notebook, f"%%answer pumps.{part}")


def retype_id(notebook, call):
    cell_with(notebook, "reldsl.student(")["source"] = f"import reldsl\n{call}"


@case(4)
def untouched(room, notebook):
    return notebook


def taken_out(notebook, part):
    """Empty an answer cell, and return it with the answer that it had."""
    cell = answer_cell(notebook, part)
    prompt, _, answer = source_of(cell).rpartition("\n")
    cell["source"] = prompt
    return cell, answer


@case(3, "left empty: pumps.b")
def left_empty(room, notebook):
    taken_out(notebook, "b")


@case(3, "pumps.b: there is text after a # in the answer cell")
def in_a_comment(room, notebook):
    answer_cell(notebook, "b")["source"] = "%%answer pumps.b\n# 0.9\n#no idea\n"


@case(3, "pumps.b: there is text after a # in the answer cell")
def after_the_prompt(room, notebook):
    cell, answer = taken_out(notebook, "b")
    cell["source"] += f" {answer}"


@case(3, "pumps.c: there is text after a # in the answer cell")
def begun_after_the_prompt(room, notebook):
    taken_out(notebook, "c")[0]["source"] += " {V},\n{A, B}"


@case(4)
def with_comments_of_their_own(room, notebook):
    cell, answer = taken_out(notebook, "b")
    cell["source"] = f"# my answer\n{cell['source']} OK\n{answer}  # checked twice"
    notebook["cells"].insert(notebook["cells"].index(cell) + 1, code_cell("0.95 * 0.99"))


@case(3, "pumps.b: there is text in a cell below the answer cell")
def in_the_cell_below(room, notebook):
    cell, answer = taken_out(notebook, "b")
    notebook["cells"].insert(notebook["cells"].index(cell) + 1, code_cell(answer))


@case(3, "pumps.c: there is text in a cell below the answer cell")
def under_our_heading(room, notebook):
    _, answer = taken_out(notebook, "c")
    notebook["cells"][-2]["source"].append(f"\n{answer}")


@case(3, "pumps.b: there is text above the line %%answer")
def above_the_magic(room, notebook):
    cell, answer = taken_out(notebook, "b")
    cell["source"] = f"{answer}\n{cell['source']}"


@case(3, "pumps.b: the answer could not be read")
def in_words(room, notebook):
    answer_cell(notebook, "b")["source"] = "%%answer pumps.b\nabout nine in ten"


@case(3)
def wrong(room, notebook):
    answer_cell(notebook, "b")["source"] = "%%answer pumps.b\n0.25"


@case(0, "it may not have been saved")
def never_saved(room, notebook):
    return load(room.released)


def shown_by(cell, text):
    cell["outputs"] = [{"output_type": "display_data", "metadata": {}, "data": {"text/plain": text}}]


@case(4, 'pumps: the id was changed from "x')
def id_changed_and_not_run(room, notebook):
    shown_by(cell_with(notebook, "reldsl.student("), about_the_id(room.stranger_to("id_changed_and_not_run"), []))


@case(4, "pumps: the id was changed after the problem was shown")
def id_changed_and_run_alone(room, notebook):
    other = room.stranger_to("id_changed_and_run_alone")
    shown_by(cell_with(notebook, "reldsl.problem("), room.handout().markdown(other))


@case(3, "pumps.b: the answer is right for another variant")
def id_changed_and_all_run_again(room, notebook):
    before = round(reliability(room.p_for(room.stranger_to("id_changed_and_all_run_again"))), 4)
    answer_cell(notebook, "b")["source"] = f"%%answer pumps.b\n{before:.4f}"


@case(4, "pumps: the numbers in the statement are not those in the notebook")
def released_with_other_numbers(room, notebook):
    cell = cell_with(notebook, "reldsl.problem(")
    cell["source"] = source_of(cell).replace("V with 0.95", "V with 0.9")


@case(4, "pumps: the wording of the statement is not that in the notebook")
def released_with_other_words(room, notebook):
    cell = cell_with(notebook, "reldsl.problem(")
    cell["source"] = source_of(cell).replace("Either of", "Both of")


@case(0, "cut off or damaged")
def cut_off(room, notebook):
    return json.dumps(notebook)[:-200]


@case(0, "the file is empty")
def empty(room, notebook):
    return b""


@case(0, "a PDF, not a notebook")
def renamed_pdf(room, notebook):
    return b"%PDF-1.7\n\xe2\xe3\xcf\xd3\n"


@case(0, "not a notebook")
def other_json(room, notebook):
    return {"cells": 3}


@case(0, "cut off or damaged")
def nested_deep(room, notebook):
    return '{"cells": ' + "[" * 100_000


@case(0, "too large to read")
def millions_of_values(room, notebook):
    return '{"cells": [' + "[]," * 1_100_000 + "[]]}"


@case(0, "wrong assignment")
def last_weeks(room, notebook):
    return Classroom(room.folder / "other", name="hw0", title="Homework 0").notebook("last_weeks")


@case(0, "wrong assignment")
def a_lesson(room, notebook):
    return {"cells": [code_cell("%%answer warm-up.a\n0.5")]}


@case(4, "pumps.b: answered 2 times; the last counts")
def copied_and_corrected(room, notebook):
    notebook["cells"].insert(0, code_cell("%%answer pumps.b\n0.1"))


@case(3, "pumps.b: answered 2 times; the last counts")
def copied_and_spoilt(room, notebook):
    notebook["cells"].append(code_cell("%%answer pumps.b\n0.1"))


@case(4)
def copied_and_left_empty(room, notebook):
    notebook["cells"].append(code_cell("%%answer pumps.b\n# nothing\n"))


@case(2, "pumps.a: the answer cell was deleted")
def deleted(room, notebook):
    notebook["cells"].remove(answer_cell(notebook, "a"))


@case(4)
def deleted_problem(room, notebook):
    notebook["cells"].remove(cell_with(notebook, "reldsl.problem("))


@case(4)
def reordered(room, notebook):
    notebook["cells"].reverse()


@case(4, "pumps.b: answered in a cell that was retyped as text")
def retyped_as_markdown(room, notebook):
    answer_cell(notebook, "b")["cell_type"] = "markdown"


@case(4)
def typed_again(room, notebook):
    right = room.right_answers("typed_again")
    notebook["cells"] = [
        code_cell("import reldsl\n# reldsl.student('someone')\nreldsl.student( ' Typed_Again ' )  # me"),
        code_cell(f"\n%%answer  PUMPS.A\n{right['pumps.a']}\n%%answer pumps.c # merged\n{right['pumps.c']}"),
        code_cell(f"%%answer pumps.b {right['pumps.b']}"),
    ]


@case(3, 'an answer to "pump.b", which is no part')
def mislabelled(room, notebook):
    cell = answer_cell(notebook, "b")
    cell["source"] = source_of(cell).replace("pumps.b", "pump.b")


@case(3, "pumps.b: the reldsl.answer cell was never run")
def never_run(room, notebook):
    answer_cell(notebook, "b")["source"] = 'reldsl.answer("pumps.b", 0.9)'


@case(4, "the id is blank; marked against the numbers of blank_id")
def blank_id(room, notebook):
    retype_id(notebook, 'reldsl.student("")')


@case(4)
def id_in_a_variable(room, notebook):
    retype_id(notebook, 'me = "id_in_a_variable"\nreldsl.student(me)')


@case(4)
def id_through_another_name(room, notebook):
    retype_id(notebook, 'import reldsl as rel\nrel.student("id_through_another_name")')


@case(4)
def calls_only_quoted(room, notebook):
    retype_id(notebook, """print("it's me"); reldsl.student("calls_only_quoted")""")
    notebook["cells"].append(code_cell("""print("Run reldsl.student('lender'), then reldsl.answer('pumps.b', x)")"""))


@case(4)
def id_in_curly_quotes(room, notebook):
    retype_id(notebook, "reldsl.student(“id_in_curly_quotes”)")


@case(4, "is on no roster line; marked against its numbers")
def mistyped_id(room, notebook):
    return room.notebook(room.stranger_to("mistyped_id", "mistiped"))


@case(3, "has the id of a classmate, lender")
def borrowed_id(room, notebook):
    """The answer is right for a third variant, so it shows that the submitter's own was used."""
    return room.notebook("lender", numbers_of=room.stranger_to("borrowed_id"))


@case(4, "has the id of a classmate, lender")
def borrowed_id_own_numbers(room, notebook):
    retype_id(notebook, 'reldsl.student("lender")')


@case(4)
def saved_by_colab(room, notebook):
    for cell in notebook["cells"]:
        cell["metadata"] = {"id": cell.pop("id"), "colab": {"base_uri": ""}}
    return json.dumps({**notebook, "metadata": {"colab": {"provenance": []}}, "nbformat_minor": 0})


@case(4)
def saved_by_vs_code(room, notebook):
    for cell in notebook["cells"]:
        cell["source"] = source_of(cell).replace("\n", "\r\n").splitlines(keepends=True)
        cell["metadata"] = {"vscode": {"languageId": "python"}}
    return json.dumps(notebook, indent=1).replace("\n", "\r\n").encode("utf-8-sig")


@case(4)
def saved_as_utf16(room, notebook):
    return json.dumps(notebook).encode("utf-16")


@case(4)
def pictures(room, notebook):
    picture = base64.b64encode(random.Random(1).randbytes(3_800_000)).decode()
    output = {"output_type": "display_data", "metadata": {}, "data": {"image/png": picture}}
    notebook["cells"].insert(3, code_cell("plot()", outputs=[output] * 10, execution_count=1))


@case(4)
def many_small_pictures(room, notebook):
    picture = base64.b64encode(random.Random(1).randbytes(15_000)).decode()
    output = {"output_type": "display_data", "metadata": {}, "data": {"image/png": picture}}
    notebook["cells"].insert(3, code_cell("plots()", outputs=[output] * 2500, execution_count=1))


@case(3, "pumps.b: the answer is too long")
def very_long_answer(room, notebook):
    answer_cell(notebook, "b")["source"] = "%%answer pumps.b\n" + "1 + " * 50_000 + "1"


@case(1, "pumps.a: the answer could not be read | pumps.b: the answer could not be read")
def huge_arithmetic(room, notebook):
    answer_cell(notebook, "a")["source"] = "%%answer pumps.a\nseries(10^12 of A)"
    answer_cell(notebook, "b")["source"] = "%%answer pumps.b\n9^9^9^9"


@case(3, "pumps.b: the answer could not be read")
def runs_code(room, notebook):
    code = f"__import__('pathlib').Path({str(room.folder / 'ran')!r}).touch()"
    notebook["cells"].append(code_cell(code))
    answer_cell(notebook, "b")["source"] = f"%%answer pumps.b\n{code}"


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    room = Classroom(tmp_path_factory.mktemp("class"))
    for name, (spoil, _, _) in CASES.items():
        notebook = room.notebook(name)
        contents = spoil(room, notebook)
        room.hand_in(f"{name}.ipynb", notebook if contents is None else contents)
    roster = room.write("roster.csv", "\n".join(["id", "lender", *CASES]))
    return room, room.grade("--roster", roster)


@pytest.mark.parametrize("name", CASES)
def test_each_case_has_its_marks_and_flag(graded, name):
    room, rows = graded
    _, total, flag = CASES[name]
    assert float(rows[name]["total"]) == total
    assert flag in rows[name]["flags"] if flag else rows[name]["flags"] == ""
    assert f"<b>{total} out of 4</b>" in room.page(f"feedback/{name}.html")


def test_the_page_for_review_has_the_worst_first_with_the_students_text_and_a_cure(graded):
    room, _ = graded
    page = html.unescape(room.page("review.html"))
    order = re.findall(r'<h2 id="(\w+)"', page)
    assert order == [concern.name.lower() for concern in Concern if concern.name.lower() in order]
    assert order[0] == "whose" and order[-1] == "empty"
    assert "<pre>about nine in ten</pre>" in page
    assert f"<pre>{reliability(room.p_for('in_the_cell_below'))}</pre>" in page
    assert ">in_the_cell_below,pumps.b,1,<" in page and ">in_words,pumps.b,?,<" in page


def test_the_rows_are_the_rosters_and_no_code_ran(graded):
    room, rows = graded
    assert list(rows) == ["lender", *CASES]
    assert rows["lender"] == {
        **{"id": "lender", "name": "", "pumps.a": "0", "pumps.b": "0", "pumps.c": "0"},
        **{"total": "0", "out_of": "4", "flags": "missing: no submission"},
    }
    assert not (room.folder / "ran").exists()


def test_pictures_are_not_held_in_memory(graded):
    path = graded[0].submissions / "pictures.ipynb"
    tracemalloc.start()
    with path.open("rb") as stream:
        read_cells(stream)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert path.stat().st_size > 50e6 > 2 * peak


@pytest.fixture
def room(tmp_path):
    return Classroom(tmp_path)


def test_without_a_roster_the_typed_id_says_who_and_no_file_is_dropped(room):
    room.hand_in("a/b/anything.ipynb", room.notebook("S01"))
    room.hand_in("s01/sketch.png", b"\x89PNG")
    room.hand_in("cut.ipynb", json.dumps(room.notebook("sé02"))[:-200])
    room.hand_in("s03/hw.ipynb", room.notebook("", numbers_of="s03"))
    room.hand_in("s04.pdf", b"%PDF")
    room.hand_in("one/hw.pdf", b"%PDF")
    room.hand_in("two/one.pdf", b"%PDF")
    room.hand_in("a/.ipynb_checkpoints/anything-checkpoint.ipynb", room.notebook("s01"))
    room.hand_in(".DS_Store", b"\0")
    (room.submissions / "s05").mkdir()
    rows = room.grade()
    totals = {"S01": "4", "sé02": "0", "one": "0", "s03": "4", "s04": "0", "s05": "0", "two/one.pdf": "0"}
    assert {name: row["total"] for name, row in rows.items()} == totals
    assert rows["S01"]["flags"] == "could not mark s01/sketch.png: a picture, not a notebook"
    assert "cut.ipynb: cut off" in rows["sé02"]["flags"]
    assert "cannot tell who handed in s03/hw.ipynb | the id is blank" in rows["s03"]["flags"]
    assert "the folder is empty" in rows["s05"]["flags"]


def test_with_a_roster_the_typed_id_is_used_when_the_name_says_nothing(room):
    room.hand_in("hw.ipynb", room.notebook("s01"))
    room.hand_in("hw (1).ipynb", room.notebook("visitor"))
    room.hand_in("hw (2).ipynb", room.notebook("123"))
    rows = room.grade("--roster", room.write("roster.csv", "id,name\ns01,Sample One\n00123,Sample Two\n1,Sample Three"))
    assert [(row["id"], row["total"]) for row in rows.values()] == [
        ("s01", "4"),
        ("00123", "4"),
        ("1", "0"),
        ("visitor", "4"),
    ]
    assert (rows["s01"]["name"], rows["s01"]["flags"]) == ("Sample One", "")
    assert '"123" is on no roster line' in rows["00123"]["flags"]
    assert "not on the roster" in rows["visitor"]["flags"]


def test_of_several_files_in_one_batch_the_best_counts(room):
    room.hand_in("s01.ipynb", room.notebook("s01"))
    room.hand_in("s01 (1).ipynb", room.notebook("s01", {"pumps.b": 0.1}))
    room.hand_in("twosample_72_1000_hw.ipynb", load(room.released))
    room.hand_in("twosample_72_999_hw-1.ipynb", room.notebook("s02"))
    rows = room.grade()
    assert (rows["s01"]["total"], rows["s02"]["total"]) == ("4", "4")
    assert rows["s01"]["flags"] == "several submissions: s01.ipynb counts, and not s01 (1).ipynb"
    assert rows["s02"]["flags"].endswith("and not twosample_72_1000_hw.ipynb (no answers)")


def test_a_zip_gives_the_same_results_as_its_folder(room):
    room.hand_in("group 1/s01/hw.ipynb", room.notebook("s01"))
    room.hand_in("s02.ipynb", room.notebook("s02", {"pumps.b": 0.1}))
    room.grade()
    from_folder = snapshot(room.results)
    shutil.rmtree(room.results)
    room.grade(source=shutil.make_archive(room.folder / "all", "zip", room.submissions))
    assert snapshot(room.results) == from_folder


def test_bad_entries_of_a_zip_are_flagged_and_never_unpacked(room, monkeypatch):
    monkeypatch.setattr("reldsl.coursework.grading.notebook_files.MAX_NOTEBOOK_TEXT_BYTES", 5_000_000)

    def notebook(name):
        return json.dumps(room.notebook(name))

    with zipfile.ZipFile(room.folder / "inner.zip", "w") as inner:
        inner.writestr("hw.ipynb", notebook("zipped"))
    path = room.folder / "all.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("fine.ipynb", notebook("fine"))
        archive.writestr("__MACOSX/._fine.ipynb", b"\0")
        archive.writestr("../up.ipynb", notebook("up"))
        archive.writestr(f"{room.folder}/absolute.ipynb", notebook("absolute"))
        archive.writestr("..\\windows.ipynb", notebook("windows"))
        archive.writestr("corrupt.ipynb", notebook("corrupt"))
        archive.writestr("huge.ipynb", b"{}")
        archive.getinfo("huge.ipynb").file_size = MAX_SUBMISSION_BYTES + 1
        archive.writestr("swollen.ipynb", b"{" + b" " * 6_000_000, zipfile.ZIP_DEFLATED, 1)
        archive.writestr("broken.zip", b"PK")
        archive.write(room.folder / "inner.zip", "zipped.zip")
    path.write_bytes(path.read_bytes().replace(b'student(\\"corrupt', b'student(\\"cOrrupt'))
    before = set(snapshot(room.folder))
    rows = room.grade(source=path)
    flags = dict.fromkeys(["up", "absolute", "windows"], "points outside the folder")
    flags |= {"corrupt": "cannot be read", "huge": "too large", "swollen": "too large", "broken": "the zip is damaged"}
    assert set(rows) == {"fine", "zipped", *flags}
    assert [(rows[name]["total"], rows[name]["flags"]) for name in ("fine", "zipped")] == [("4", "")] * 2
    for name, flag in flags.items():
        assert rows[name]["total"] == "0"
        assert flag in rows[name]["flags"]
    assert all(name.startswith("results/") for name in set(snapshot(room.folder)) - before)


@pytest.mark.skipif(multiprocessing.get_start_method() != "fork", reason="the patch must reach the marking process")
@pytest.mark.parametrize(("harm", "flag"), [(lambda: 9**9**9, "took too long"), (lambda: os._exit(1), "could not")])
def test_an_answer_that_hangs_or_crashes_the_checker_costs_only_its_own_mark(room, monkeypatch, harm, flag):
    verdict_on = marker.verdict_on
    monkeypatch.setattr(marker, "MAX_MARKING_SECONDS", 1)
    monkeypatch.setattr(
        marker, "verdict_on", lambda *given: harm() if "slow" in given[2].values() else verdict_on(*given)
    )
    room.hand_in("s01.ipynb", room.notebook("s01", {"pumps.a": "slow"}))
    room.hand_in("s02.ipynb", room.notebook("s02"))
    rows = room.grade()
    assert [row["total"] for row in rows.values()] == ["2", "4"]
    assert rows["s01"]["flags"].startswith(f"pumps.a: the answer {flag}")
    assert not multiprocessing.active_children()


def test_an_answer_that_follows_from_a_wrong_structure_earns_half(room):
    p = room.p_for("s01")
    assert abs(p * p * 0.95 - reliability(p)) > 0.1
    room.hand_in("s01.ipynb", room.notebook("s01", {"pumps.a": "series(A, B, V)", "pumps.b": p * p * 0.95}))
    row = room.grade()["s01"]
    assert (row["pumps.a"], row["pumps.b"]) == ("0", "0.5")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("nowhere", "There is no folder or zip"),
        ("hw.toml", "neither a folder nor a whole zip"),
        ("submissions", "no files"),
    ],
)
def test_submissions_that_are_not_there(room, source, message):
    with pytest.raises(SpecError, match=message):
        room.grade(source=room.folder / source)
    assert not room.results.exists()


def test_notebooks_damaged_at_random_each_get_a_row(room):
    chance = random.Random(7)
    junk = [
        None,
        1,
        1e308,
        True,
        "",
        "\ud800\0",
        [],
        [[]],
        [None, "%%answer pumps.b\n"],
        {},
        {"data": 3},
        "reldsl.answer(",
    ]
    junk += [
        "%%answer",
        "reldsl.student(",
        'reldsl.problem({\n "assignment": (,\n',
        [{"data": {"text/plain": "reldsl-answer {"}}],
    ]
    names = [f"s{number:03}" for number in range(120)]
    for name in names:
        notebook = load(room.released) if chance.random() < 0.2 else room.notebook(name)
        for _ in range(chance.randrange(6)):
            cell, key = chance.choice(notebook["cells"]), chance.choice(["source", "outputs", "cell_type", "metadata"])
            cell[key] = copy.deepcopy(chance.choice(junk))
        data = bytearray(json.dumps(notebook).encode())
        for _ in range(chance.randrange(3)):
            start = chance.randrange(len(data))
            data[start : start + chance.randrange(3)] = chance.randbytes(chance.randrange(3))
        room.hand_in(f"{name}.ipynb", bytes(data))
    rows = room.grade("--roster", room.write("roster.csv", "\n".join(["id", *names])))
    assert list(rows) == names
    assert {"0", "4"} <= {row["total"] for row in rows.values()}
    # These two flags stand for an exception that the readers did not expect.
    assert not [row for row in rows.values() if "cannot be read" in row["flags"] or "not be checked" in row["flags"]]
