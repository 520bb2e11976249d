"""The files that grading writes, and what regrading does to them."""

import html
import re
import tracemalloc
from pathlib import Path

import pytest

from reldsl.coursework.grading import batch
from reldsl.coursework.grading.pages import feedback_name
from reldsl.coursework.grading.spreadsheets import as_text
from reldsl.errors import SpecError
from tests.coursework.classroom import PUMPS, Classroom, read_csv, reliability, snapshot

NO_ESSAY = "left empty: essay.a, essay.b"


@pytest.fixture
def room(tmp_path):
    room = Classroom(tmp_path, ("pumps", "essay"))
    room.hand_in(
        "007.ipynb", room.notebook("007", {"essay.a": "#1 is a shared cause.\n<i>Also</i> wear.", "essay.b": "c"})
    )
    for name in ("s02", "s03"):
        room.hand_in(f"{name}.ipynb", room.notebook(name, {"pumps.b": 1 - reliability(room.p_for(name))}))
    return room


def test_the_columns_and_the_pages(room):
    rows = room.grade()
    assert room.page("grades.csv").startswith("id,name,pumps.a,pumps.b,pumps.c,essay.a,essay.b,total,out_of,flags\n")
    assert list(rows["007"].values()) == ["007", "", "2", "1", "1", "0", "1", "5", "8", "essay.a: waits for your mark"]
    assert "Reading" in room.printed and "100%" in room.printed
    feedback = room.page("feedback/s02.html")
    assert f"probability {room.p_for('s02'):g}" in feedback
    assert f"<pre>{1 - reliability(room.p_for('s02'))}</pre>" in feedback
    assert re.search(r'class="message">[^<]*(unreliab|fail)', feedback)
    assert "<math" in feedback
    assert not re.search(r"<script|<link|src=|Solution|Square the chance", feedback)
    summary = room.page("summary.html")
    assert "0.33 / 1" in summary
    assert "need a look</a>: 1." in summary and "wait for your mark: 1." in summary
    assert re.search(r'>2</td><td class="label">pumps.b</td><td>[^<]*(unreliab|fail|F for R)', summary)


def test_empty_answers_are_counted_beside_the_scores_and_not_among_the_mistakes(room):
    room.grade()
    summary = room.page("summary.html")
    row = summary.partition('"label">essay.b<')[2].partition("</tr>")[0]
    assert re.findall(r'"number">(\d+)<', row) == ["1", "0", "2", "2", "0"]  # full, some, none, empty, to mark
    assert "no answer" not in summary


def test_a_written_answer_keeps_its_headings_and_loses_only_our_comment(room):
    room.hand_in("s04.ipynb", room.notebook("s04", {"essay.a": "# Wear\nIt ages.\n\n# of switches: one"}))
    room.grade()
    assert '"># Wear\nIt ages.\n\n# of switches: one</pre>' in room.page("free-text.html")


def test_names_in_a_diagnosis_are_shown_as_code(room):
    room.hand_in("s04.ipynb", room.notebook("s04", {"pumps.a": "series(A, B, V)"}))
    room.grade()
    assert "<code>V</code>" in room.page("feedback/s04.html")


def test_worked_solutions_use_the_students_numbers(room):
    room.grade("--solutions")
    feedback = room.page("feedback/s02.html")
    assert "Square the chance that a pump fails." in feedback
    assert f"{reliability(room.p_for('s02')):.4f}"[:5] in feedback.partition("<summary>Solution")[2]
    assert all(source.startswith("data:") for source in re.findall(r'src="([^"]*)', feedback))


def test_the_instructors_marks_are_read_and_kept(room):
    room.grade()
    assert "#1 is a shared cause.\n&lt;i&gt;Also&lt;/i&gt; wear." in room.page("free-text.html")
    assert room.page("marks.csv") == "id,part,mark,comment\n007,essay.a,,\n"
    # As a spreadsheet saves it: semicolons, a decimal comma, and the zeros gone from an id.
    marks = "ID;Part;Mark;Comment\r\n7;essay.a;2,5;Très bien\r\nS02;pumps.b;1;\r\ns03;total;2;Late\r\n".encode("cp1252")
    room.write("results/marks.csv", marks)
    for _ in range(2):
        rows = room.grade()
        assert [(row["total"], row["flags"]) for row in rows.values()] == [
            ("7.5", ""),
            ("4", f"{NO_ESSAY} | pumps.b: mark overridden"),
            ("2", f"{NO_ESSAY} | total: mark overridden"),
        ]
        assert (room.results / "marks.csv").read_bytes() == marks
    assert "Très bien" in room.page("feedback/007.html")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("s09,essay.a,1", "line 2: no student has the id `s09`"),
        ("s02,esay.a,1", "no part `esay.a`. Did you mean `essay.a`"),
        ("s02,essay.a,4", "Write a number from 0 to 3"),
        ("s02,essay.a,nan", "`nan` is not a mark"),
        ("s02,essay.a,2,5", "`2,5` may be one mark with a decimal comma. Write `2.5`"),
        ("s02,essay.a,2,5,Good", "`2,5` may be one mark"),
        ("s02,total,-12,5%", "Write `-12.5%`"),
        ("s02,essay.a,,2", "one cell to the right"),
        ("s02,essay.a,2,Good", "more cells than the first line"),
        ("s02,total,-0.25", "or a penalty such as `-25%`"),
        ("s02,total,-125%", "is not a mark"),
        ("s02,total,-5%\ns02,total,-5%", "already has a penalty"),
        ("s02,essay.a,1\ns02,essay.a,2", "line 3: `s02` already has a mark"),
    ],
)
def test_a_mark_that_cannot_be_applied_stops_the_run(room, line, message):
    room.write("results/marks.csv", f"id,part,mark\n{line}")
    with pytest.raises(SpecError, match=message):
        room.grade()
    assert list(snapshot(room.results)) == ["marks.csv"]


def test_a_penalty_is_a_share_of_the_mark_earned(room):
    lines = [
        "007,essay.a,3,Clear, and short",
        "007,total,−25%,Late",
        "s02,total,2,",
        's02,total,"-12,5 %",',
        "s03,pumps.a,-50%,",
    ]
    room.write("results/marks.csv", "\n".join(["id,part,mark,comment", *lines]))
    rows = room.grade()
    assert [row["total"] for row in rows.values()] == ["6", "1.75", "2"]
    assert rows["007"]["flags"] == "total: penalty of 25%"
    assert "Clear, and short" in room.page("feedback/007.html")
    assert "A penalty of 25% was taken" in room.page("feedback/007.html")


def test_marks_in_a_code_page_are_read_with_a_warning_or_as_told(room):
    room.write("results/marks.csv", "id,part,mark,comment\n007,essay.a,1,Пример".encode("cp1251"))
    room.grade()
    assert "Пример" in room.page("feedback/007.html") and "--encoding" in room.printed
    room.write("results/marks.csv", "id,part,mark,comment\n007,essay.a,1,Δείγμα".encode("cp1253"))
    room.grade("--encoding", "cp1253")
    assert "Δείγμα" in room.page("feedback/007.html") and "--encoding" not in room.printed


def test_a_corrected_spec_is_regraded_against_the_same_variants(room):
    table = (room.folder / "hw.variants.json").read_bytes()
    room.hand_in("s04.ipynb", room.notebook("s04", {"pumps.b": reliability(room.p_for("s04")) * 0.9 / 0.95}))
    room.write("pumps.toml", PUMPS.replace("V = 0.95", "V = 0.9").replace("from = 0.60", "from = 0.70"))
    rows = room.grade()
    assert (rows["007"]["pumps.b"], rows["s04"]["pumps.b"], rows["s04"]["flags"]) == ("0", "1", NO_ESSAY)
    assert "The `[vary]` of `pumps` has changed" in room.printed
    assert (room.folder / "hw.variants.json").read_bytes() == table


def test_a_lost_table_is_drawn_again_and_other_numbers_are_flagged(room):
    (room.folder / "hw.variants.json").unlink()
    assert room.grade()["007"]["pumps.b"] == "1"
    assert "There are no saved variants" in room.printed
    room.write("pumps.toml", PUMPS.replace("from = 0.60", "from = 0.70"))
    assert room.grade()["s02"]["flags"].startswith("pumps: the notebook shows numbers from another table of variants")


def test_regrading_replaces_its_own_files_and_keeps_the_instructors(room):
    room.grade()
    first = snapshot(room.results)
    room.grade()
    assert snapshot(room.results) == first
    mine = {"notes.txt": b"mine", "feedback/letter.html": b"mine", "feedback/s03.html": b"annotated"}
    for name, contents in {**mine, "grades.csv": b"edited"}.items():
        room.write(f"results/{name}", contents)
    for name in ("s02", "s03"):
        (room.submissions / f"{name}.ipynb").unlink()
    assert list(room.grade("--fresh")) == ["007"]
    assert "Your own grades.csv was in the way" in room.printed
    after = snapshot(room.results)
    assert after.items() >= {**mine, "grades (yours 1).csv": b"edited"}.items()
    assert "feedback/s02.html" not in after


def test_results_inside_the_submissions_are_not_taken_for_one(room):
    room.results = room.submissions / "results"
    assert room.grade() == room.grade()


def test_a_run_that_is_interrupted_or_cannot_finish_changes_nothing(room, monkeypatch):
    room.grade()
    before = snapshot(room.results)
    room.hand_in("s04.ipynb", room.notebook("s04"))
    replace = Path.replace

    def locked(source, target):
        if source.parent.name == "new" and source.name == "grades.csv":
            raise PermissionError(13, "Permission denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(SpecError, match=r"Nothing was written .*Permission denied"):
        room.grade()
    assert snapshot(room.results) == before
    monkeypatch.setattr(batch._Writer, "finish", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        room.grade()
    assert snapshot(room.results) == before


def test_students_text_stays_text(room):
    script = "<script>alert(1)</script>"
    ids = ["=1+1", "@SUM(A1)", "x;-2+3", "../../up", script, '=T("a\\b")']
    for number, typed in enumerate(ids):
        room.hand_in(f"+{number}.ipynb", room.notebook(typed, dict.fromkeys(["pumps.a", "pumps.b", "essay.a"], script)))
    rows = room.grade()
    assert {"'=1+1", "'@SUM(A1)", "x;'-2+3", "../../up", script, "'" + ids[-1]} <= set(rows)
    for name in ("grades.csv", "marks.csv"):
        assert not [
            cell for row in read_csv(room.results / name) for cell in row.values() if cell.startswith(tuple("=+-@"))
        ]
    pages = {name: text.decode() for name, text in snapshot(room.results).items() if name.endswith(".html")}
    assert len(list((room.results / "feedback").iterdir())) == len(rows)
    assert not [name for name, text in pages.items() if "<script" in text]
    assert html.escape(script) in pages[feedback_name("=1+1")]


def test_a_formula_cannot_hide_behind_spaces_or_quotes():
    assert [as_text(cell) for cell in ("\t=1", "\r\n-1", 'a;"=1', "a-b", "Sample, One")] == [
        *("'=1", "'-1", "a;'\"=1", "a-b", "Sample, One")
    ]


def test_file_names_are_safe_and_never_clash():
    ids = ["a/b", "a\\b", "a_b", "a b", "..", ".hidden", "con", "NUL.x", "x" * 300, "x" * 301, "é", "s@example.org"]
    names = [feedback_name(each).removeprefix("feedback/") for each in ids]
    assert len({name.casefold() for name in names}) == len(ids)
    assert all(re.fullmatch(r"\w[\w.@~-]{0,70}\.html", name) for name in names)
    assert not {"con", "nul"} & {name.partition(".")[0].lower() for name in names}
    assert names[-1] == "s@example.org.html"


def test_memory_does_not_grow_with_what_the_class_wrote(room):
    essay = "Because of wear. " * 1000

    def peak_with(students):
        for number in range(students):
            room.hand_in(f"m{number}.ipynb", room.notebook(f"m{number}", {"essay.a": f"{number} {essay}"}))
        tracemalloc.start()
        room.grade()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    room.grade()
    assert -peak_with(5) + peak_with(35) < 30 * len(essay) / 3
