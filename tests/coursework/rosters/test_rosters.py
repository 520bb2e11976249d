"""Rosters as people save them, the names of downloads, and the files that go back to Canvas and Moodle."""

import csv
import io
import random

import pytest

from reldsl.coursework.rosters.file_names import owner_of
from reldsl.coursework.rosters.reading import read_roster
from reldsl.coursework.rosters.roster import Roster, Student
from reldsl.coursework.rosters.sheet import Totals
from reldsl.errors import SpecError
from tests.coursework.classroom import Classroom

PLAIN = "id,name\n007,Sample Öne\n0042,Sample Two\n"
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (11),Homework 1 (12),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,8.00,(read only)
"One, Sample",71,007,sone,A,4.00,,80
"Two, Sample",72,0042,stwo,A,,,
"Three, Sample",73,0043,sthree,A,,EX,
"Four, Sample",74,,,A,,,
"Student, Test",99,,ab12,A,,,
"""
MOODLE = """\
Identifier,Full name,ID number,Email address,Status,Grade,Maximum Grade,Grade can be changed,Last modified (grade)
Participant 501,Sample One,007,one@example.org,Submitted for grading,,100.00,Yes,-
Participant 502,Sample Two,,two@example.org,No submission,,100.00,Yes,-
"""
GERMAN_MOODLE = """\
ID;Vollständiger Name;Matrikelnummer;E-Mail-Adresse;Status;Bewertung;Bestwertung;Zuletzt geändert (Bewertung)
Teilnehmer/in501;Sample One;007;one@example.org;Zur Bewertung abgegeben;;10,00;-
Teilnehmer/in502;Sample Two;;two@example.org;Keine Abgabe;;10,00;-
"""


@pytest.fixture
def read(tmp_path):
    def read(contents):
        path = tmp_path / "roster.csv"
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode("utf-8"))
        return read_roster(path)

    return read


@pytest.mark.parametrize(
    "contents",
    [
        PLAIN,
        *(PLAIN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        *(PLAIN.replace(",", separator) for separator in (";", "\t", "|", " , ")),
        *(PLAIN.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n", ",,\n,,,\n")),
        "Reliability, spring term\n\n" + PLAIN,
        PLAIN.replace("id,name", " Student ID ,FULL NAME"),
        PLAIN.removeprefix("id,name\n"),
        PLAIN + PLAIN,
        PLAIN.replace("0042", "0042.0"),
        PLAIN + "-----,-----\n",
        "Surname,First name,Student No.,Email\nÖne,Sample,007,one@example.org\nTwo,Sample,0042,\n",
        'name,id\nSample Öne,="007"\nSample Two,\'0042\n',
    ],
)
def test_a_plain_roster_however_it_was_saved(read, contents):
    assert [student[:2] for student in read(contents)[0].students] == [("007", "Sample Öne"), ("0042", "Sample Two")]


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("", "lists no students"),
        ("id,name\n", "lists no students"),
        ("who,group\nSample One,A\n", "has no column of ids"),
        ("id,name\n,Sample One\n", "line 2 has no id"),
        ("id,name\n1,Sample One\n1,Sample Two\n", "line 3: `1` is the id of both Sample One and Sample Two"),
        ("id,name\n1.23457E+11,Sample One\n", "a spreadsheet has rounded an id"),
        (b"PK\x03\x04", "save it as CSV"),
    ],
)
def test_a_roster_that_would_lose_a_student_is_refused(read, contents, message):
    with pytest.raises(SpecError, match=message):
        read(contents)


@pytest.mark.parametrize(
    ("path", "owner"),
    [
        ("007.ipynb", "007"),
        ("all/007/hw1/hw1.ipynb", "007"),
        ("HW1_007_final (2).ipynb", "007"),
        ("ab.cd-hw1.ipynb", "ab.cd"),
        ("ab.ipynb", "ab"),
        ("007/ab-copy.ipynb", "007"),
        ("007/ab.ipynb", "007"),
        ("1/ab.ipynb", "ab"),
        ("1/hw1.ipynb", "1"),
        ("Sample One - hw1.ipynb", "007"),
        ("onesample_LATE_9_1234_ab.ipynb", "007"),
        ("someone_007_1_ab.ipynb", "007"),
        ("Sample One_12_assignsubmission_file/ab.ipynb", "007"),
        ("Renamed_501_assignsubmission_file_/hw1.ipynb", "ab"),
        ("Renamed_501_assignsubmission_file_hw1.ipynb", "ab"),
        ("Nobody_1_assignsubmission_file/hw1.ipynb", None),
        ("1.ipynb", "1"),
        ("hw1 (1).ipynb", None),
        ("week_1.ipynb", None),
        ("90071.ipynb", None),
        ("007_and_ab.ipynb", None),
        ("Sample Twin.ipynb", None),
    ],
)
def test_whom_a_files_name_points_to(path, owner):
    students = [Student("007", "Sample Öne"), Student("ab", "Sample Twin", (), "501"), Student("ab.cd", "Sample Twin")]
    found = owner_of(path, "hw1", Roster([*students, Student("1")]))
    assert (found and found.id) == owner


def test_canvas_from_download_to_upload(tmp_path):
    room = Classroom(tmp_path)
    room.hand_in("onesample_71_9001_hw.ipynb", room.notebook("007"))
    room.hand_in("twosample_LATE_72_9002_hw-1.ipynb", room.notebook("STWO", {"pumps.b": 0.1}))
    rows = room.grade("--roster", room.write("gradebook.csv", CANVAS.encode("utf-8-sig")))
    assert [(row["id"], row["name"], row["total"], row["flags"]) for row in rows.values()] == [
        ("71", "One, Sample", "4", ""),
        ("72", "Two, Sample", "3", ""),
        ("73", "Three, Sample", "0", "missing: no submission"),
        ("74", "Four, Sample", "0", "missing: no submission"),
    ]
    filled = CANVAS.replace("4.00,,80", "4.00,8,80").replace("stwo,A,,", "stwo,A,,6").replace("74,,,A,,", "74,,,A,,0")
    assert (room.results / "canvas-upload.csv").read_bytes() == filled.encode("utf-8-sig")
    assert "scaled to its maximum of 8" in room.printed


def test_a_student_with_several_ids_is_marked_on_the_right_one_of_their_own(tmp_path):
    room = Classroom(tmp_path)
    assert abs(room.p_for("72") - room.p_for("stwo")) > 0.03 < abs(room.p_for("71") - room.p_for("sone"))
    room.hand_in("onesample_71_9001_hw.ipynb", room.notebook("", numbers_of="sone"))
    room.hand_in("twosample_72_9002_hw.ipynb", room.notebook("sone", numbers_of="stwo"))
    rows = room.grade("--roster", room.write("gradebook.csv", CANVAS))
    assert (rows["71"]["total"], rows["72"]["total"]) == ("4", "4")
    assert "blank" in rows["71"]["flags"] and "classmate, 71" in rows["72"]["flags"]


@pytest.mark.parametrize(("separator", "step"), [(";", 1), ("\t", 1), (",", -1)])
def test_a_gradebook_with_another_separator_or_order_of_columns(read, separator, step):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(row[::step] for row in csv.reader(io.StringIO(CANVAS)))
    roster, sheet = read(text.getvalue())
    assert roster.students == read(CANVAS)[0].students
    assert sheet.filled_in(Totals("Homework 1", 4, {})).out_of == 8


def test_canvas_gets_a_column_if_the_assignment_has_none(read):
    upload = read(CANVAS)[1].filled_in(Totals("Homework 2", 4, {"71": 3.5}))
    rows = list(csv.reader(io.StringIO(upload.contents.decode())))
    assert [row.pop(7) for row in rows] == ["Homework 2", "", "4", "3.5", "0", "0", "0", ""]
    assert rows == list(csv.reader(io.StringIO(CANVAS)))


@pytest.mark.parametrize(
    ("worksheet", "encoding", "cells"),
    [
        (MOODLE, "utf-8-sig", [("grading,,", "grading,75,"), ("submission,,", "submission,0,")]),
        (GERMAN_MOODLE, "cp1252", [("abgegeben;;", "abgegeben;7,5;"), ("Abgabe;;", "Abgabe;0;")]),
    ],
)
def test_moodle_from_download_to_upload(tmp_path, worksheet, encoding, cells):
    room = Classroom(tmp_path)
    room.hand_in("S. One_501_assignsubmission_file/hw.ipynb", room.notebook("one@example.org", {"pumps.b": 0.1}))
    rows = room.grade("--roster", room.write("worksheet.csv", worksheet.encode(encoding)))
    assert [(row["id"], row["total"], row["flags"]) for row in rows.values()] == [
        ("007", "3", ""),
        ("two@example.org", "0", "missing: no submission"),
    ]
    assert ("read as Windows-1252" in room.printed) == (encoding == "cp1252")
    filled = worksheet.replace(*cells[0]).replace(*cells[1])
    assert (room.results / "moodle-upload.csv").read_bytes() == filled.encode(encoding)


def test_marks_are_not_uploaded_against_a_maximum_that_cannot_be_read(read):
    with pytest.raises(SpecError, match="gives `n/a` as the maximum mark"):
        read(MOODLE.replace("100.00", "n/a"))[1].filled_in(Totals("Homework 1", 4, {}))


def test_rosters_damaged_at_random_are_read_or_refused(read):
    chance = random.Random(3)
    pieces = [*',;"\n\t @\0é', "", "id", "Grade", "Identifier", "Participant 9", "100.00", "Homework 1"]
    outcomes = set()
    for _ in range(600):
        text = chance.choice([PLAIN, CANVAS, MOODLE, GERMAN_MOODLE])
        for _ in range(chance.randrange(1, 6)):
            start = chance.randrange(len(text) + 1)
            text = text[:start] + chance.choice(pieces) + text[start + chance.choice([0, 1, 5, 40]) :]
        try:
            roster, sheet = read(text)
            upload = sheet.filled_in(Totals("Homework 1", 4, {roster.students[0].id: 3}))
        except SpecError:
            outcomes.add("refused")
            continue
        assert all(roster.with_id(student.id) == student for student in roster.students)
        outcomes.add(upload.name if upload else "plain")
    assert outcomes == {"refused", "plain", "canvas-upload.csv", "moodle-upload.csv"}
