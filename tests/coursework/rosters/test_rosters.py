"""Rosters as people save them, the names of downloads, and the files that go back to Canvas and Moodle."""

import csv
import io
import random

import openpyxl
import pytest

from reldsl.coursework.rosters.file_names import group_of, owner_of
from reldsl.coursework.rosters.reading import read_roster
from reldsl.coursework.rosters.roster import Roster, Student
from reldsl.coursework.rosters.sheet import Totals
from reldsl.coursework.rosters.tables import open_table
from reldsl.errors import SpecError
from tests.coursework.classroom import Classroom, read_csv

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
    def read(contents, *options):
        path = tmp_path / "roster.csv"
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode("utf-8"))
        return read_roster(open_table(path, None)[0], *options)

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
        "No.,Student,Reg No\n1,Sample Öne,007\n2,Sample Two,0042\n",
        "OrgDefinedId,Username,Last Name,First Name,End-of-Line Indicator\n#007,#a,Öne,Sample,#\n#0042,#b,Two,Sample,#",
        *(
            PLAIN.replace("id,name", header)
            for header in ("Номер,ФИО", "学号,姓名", "学籍番号,氏名", "학번,이름", "Matrícula,Nome")
        ),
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
        ("No.,Who,Code\n1,Sample One,007\n2,Sample Two,0042\n", "`--id-column`"),
        ("1,Sample One,007\n2,Sample Two,0042\n", "`--id-column`"),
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
        ("72", "Two, Sample", "3", "late"),
        ("73", "Three, Sample", "0", "missing: no submission"),
        ("74", "Four, Sample", "0", "missing: no submission"),
    ]
    assert (room.results / "canvas-upload.csv").read_bytes() == (
        "Student,ID,SIS User ID,SIS Login ID,Section,Homework 1 (12)\n    Points Possible,,,,,8.00\n"
        '"One, Sample",71,007,sone,A,8\n"Two, Sample",72,0042,stwo,A,6\n'
        '"Three, Sample",73,0043,sthree,A,EX\n"Four, Sample",74,,,A,0\n'
    ).encode("utf-8-sig")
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


def uploaded(upload):
    return list(csv.reader(io.StringIO(upload.contents.decode())))


def test_canvas_gets_a_column_if_the_assignment_has_none(read):
    custom = "Student,ID,Section,Notes,Cohort,Quiz (11),Current Score\nPoints Possible,,,,(read only),5,(read only)\n"
    upload = read(custom + "Sample One,71,A,Call,x,4,80\n")[1].filled_in(Totals("Homework 2", 4, {"71": 3.5}))
    assert uploaded(upload) == [
        ["Student", "ID", "Section", "Cohort", "Homework 2"],
        ["    Points Possible", "", "", "(read only)", "4"],
        ["Sample One", "71", "A", "x", "3.5"],
    ]
    assert "one was added" in upload.notes[0]


def test_a_gradebook_with_split_names(read):
    split = CANVAS.replace("Student,ID", "LastName,FirstName,ID").replace("Possible,", "Possible,,").replace('"', "")
    roster, sheet = read(split)
    assert roster.students == read(CANVAS)[0].students
    assert uploaded(sheet.filled_in(Totals("Homework 1", 4, {"71": 2})))[2] == [
        "One",
        "Sample",
        "71",
        "007",
        "sone",
        "A",
        "4",
    ]


def test_what_the_instructor_put_in_the_gradebook_is_kept_or_flagged(tmp_path):
    room = Classroom(tmp_path)
    marked = (
        CANVAS.replace("4.00,,80", "4.00,5.5,80").replace("stwo,A,,", "stwo,A,,8.00").replace("74,,,A,,", "74,,,A,,3")
    )
    files = {
        f"{name}sample_{id}_9001_hw.ipynb": room.notebook(id)
        for name, id in [("one", "71"), ("two", "72"), ("three", "73")]
    }
    rows = room.grade_batch(files, "--roster", room.write("gradebook.csv", marked))
    assert [rows[id]["flags"] for id in ("71", "72", "73")] == [
        "the upload replaces 5.5 in the gradebook with 8",
        "",
        "excused in the gradebook, and left so",
    ]
    cells = {row["ID"]: row["Homework 1 (12)"] for row in read_csv(room.results / "canvas-upload.csv")}
    assert cells == {"": "8.00", "71": "8", "72": "8", "73": "EX"}


def test_two_columns_of_one_title_are_not_chosen_between(read):
    with pytest.raises(SpecError, match="several columns called `Homework 1`"):
        read(CANVAS.replace("Quiz", "Homework 1"))[1].filled_in(Totals("Homework 1", 4, {}))


def test_anonymous_downloads_and_groups_on_canvas(tmp_path):
    room = Classroom(tmp_path)
    files = {"LATE_anon_72_9001_hw.ipynb": room.notebook("sone"), "team_b2_72_9002_hw.ipynb": room.notebook("74")}
    rows = room.grade_batch(files, "--roster", room.write("gradebook.csv", CANVAS))
    assert [(rows[id]["total"], rows[id]["flags"]) for id in ("71", "72")] == [
        ("4", "late"),
        ("4", "a group's work: team_b2"),
    ]
    assert "74" not in [row["ID"] for row in read_csv(room.results / "canvas-upload.csv")]


@pytest.mark.parametrize(
    ("name", "prefix"), [("Größer, Søren", "grosersoren"), ("示例, 学生", ""), ("O'Sample, A-B", "osampleab")]
)
def test_a_name_that_canvas_respells_is_no_group(read, name, prefix):
    roster, _ = read(CANVAS.replace("One, Sample", name))
    path = f"{prefix}_71_9001_hw.ipynb"
    assert (group_of(path, roster), owner_of(path, "hw", roster).id) == (None, "71")


GROUPS = """\
{}
{p}11,Sample One,one@example.org,Submitted for grading - 2 hours late,Team A,,100,Yes,-,-
{p}12,Sample Two,two@example.org,Submitted for grading - 2 hours late,Team A,,100,Yes,-,-
{p}13,Sample Three,three@example.org,No submission,Team B,,100,Yes,-,-
{p}14,Sample Four,four@example.org,Submitted for grading,Default group,,100,Yes,-,-
"""
GROUP_HEADERS = {
    "Participant ": "Identifier,Full name,Email address,Status,Group,Grade,Maximum grade,Can change,Submitted,Graded",
    "Teilnehmer/in": "ID,Vollständiger Name,E-Mail-Adresse,Status,Gruppe,Bewertung,Bestwertung,Änderbar,Abgabe,Note",
}


@pytest.mark.parametrize("folder", ["Team A_13", "Team A-Sample Two_12"])
@pytest.mark.parametrize("participant", GROUP_HEADERS)
def test_each_member_of_a_moodle_group_has_its_mark(tmp_path, participant, folder):
    room = Classroom(tmp_path)
    files = {
        f"{folder}_assignsubmission_file/hw.ipynb": room.notebook("two"),
        "Default group_assignsubmission_file/hw.ipynb": room.notebook("four", {"pumps.b": 0.1}),
        "Team C_13_assignsubmission_file/hw.ipynb": room.notebook("visitor"),
    }
    worksheet = room.write("worksheet.csv", GROUPS.format(GROUP_HEADERS[participant], p=participant))
    rows = room.grade_batch(files, "--roster", worksheet)
    assert [(row["total"], row["flags"]) for row in rows.values()] == [
        *[("4", "late | a group's work: Team A")] * 2,
        ("0", "missing: no submission"),
        ("3", "a group's work: Default group"),
        ("4", "not on the roster"),
    ]


@pytest.mark.parametrize(
    "worksheet",
    [
        "Identifier,Status,Grade,Maximum grade\nParticipant 11,Submitted,,8.00\nParticipant 12,Submitted,,8.00\n",
        'ID,Status,Bewertung,Bestwertung,Änderbar\nTeilnehmer/in11,Abgegeben,,"8,0",Ja\nTeilnehmer/in12,Leer,,"8,0",Ja\n',
    ],
)
def test_blind_marking_on_moodle_and_the_names_afterwards(tmp_path, worksheet):
    room = Classroom(tmp_path)
    files = {"Participant_11_assignsubmission_file/hw.ipynb": room.notebook("one")}
    rows = room.grade_batch(files, "--roster", room.write("worksheet.csv", worksheet))
    assert [rows["11"][key] for key in ("name", "total", "flags")] == ["", "4", ""]
    assert list(read_csv(room.results / "moodle-upload.csv")[0].values())[2] == "8"
    named = room.write("named.csv", GROUPS.format(GROUP_HEADERS["Participant "], p="Participant "))
    assert room.grade_batch({}, "--roster", named)["one@example.org"]["total"] == "4"


@pytest.mark.parametrize(
    "worksheet",
    [
        MOODLE.replace("Maximum Grade", "Scale").replace("100.00", '"Fail\nPass"'),
        GERMAN_MOODLE.replace("10,00;-", '"Fail\nPass";Ja;-').replace("Bestwertung", "Skala;Änderbar"),
    ],
)
def test_a_scale_gets_no_upload_of_numbers(tmp_path, worksheet):
    room = Classroom(tmp_path)
    files = {"Sample One_501_assignsubmission_file/hw.ipynb": room.notebook("007")}
    assert room.grade_batch(files, "--roster", room.write("worksheet.csv", worksheet))["007"]["total"] == "4"
    assert "grades on a scale (Fail, Pass)" in room.printed
    assert not (room.results / "moodle-upload.csv").exists()


@pytest.mark.parametrize("column", ["Code", "code", "3"])
def test_the_column_of_ids_can_be_named(read, column):
    roster, _ = read("Spring\nNo.,Who,Code\n1,Sample One,007\n2,Sample Two,0042\n", column)
    assert [student[:3] for student in roster.students] == [("007", "Sample One", ()), ("0042", "Sample Two", ())]
    assert read(CANVAS, "SIS Login ID")[0].students[0].ids == ("sone", "71", "007")
    with pytest.raises(SpecError, match="no column `Key`"):
        read(PLAIN, "Key")


@pytest.mark.parametrize(
    ("name", "encoding", "called"),
    [
        ("Образец Примеров", "cp1251", "Windows-1251"),
        ("示例学生", "gbk", "GBK"),
        ("見本 太郎", "shift_jis", "Shift JIS"),
        ("Sample Ñáñez", "cp1252", "Windows-1252"),
    ],
)
def test_a_code_page_is_told_or_named(tmp_path, name, encoding, called):
    path = tmp_path / "class.csv"
    path.write_bytes(f"id,name\n1001,{name}\n".encode(encoding))
    (guessed, [warning]), (named, warnings) = open_table(path, None), open_table(path, encoding)
    assert guessed.rows[1].written == named.rows[1].written == ("1001", name)
    assert (f"read as {called}" in warning, "`--encoding`" in warning, warnings) == (True, True, [])
    with pytest.raises(SpecError, match="There is no encoding `nonesuch`"):
        open_table(path, "nonesuch")


def test_a_workbook(read):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in [
        ["Spring"],
        [],
        ["Student ID", "Name"],
        [7, "Sample Öne"],
        ["0042", "Sample Two"],
        [1001.0, "Sample Three"],
    ]:
        book.active.append(row)
    book.active["A4"].number_format = "000"
    book.save(saved)
    assert [student.id for student in read(saved.getvalue())[0].students] == ["007", "0042", "1001"]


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
    pieces = [
        *',;"\n\t @\0é',
        "",
        "id",
        "Grade",
        "Identifier",
        "Participant 9",
        "100.00",
        "Homework 1",
        "Group",
        "Section",
    ]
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
