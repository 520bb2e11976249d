"""Diagrams and images travel inside what is handed out, and the spec does not."""

import ast
import base64
import json
import re
import shutil

import pytest

import reldsl
from reldsl import SpecError
from reldsl.coursework.assignments.handout import Handout
from reldsl.coursework.exercises.checking import check_exercise
from reldsl.coursework.practice.statement import statement
from reldsl.display.markup import html_of
from tests.coursework import classroom
from tests.coursework.classroom import cell_with, filled_in, load, source_of
from tests.coursework.writing import write

SVG = b'<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>'
INSIDE = base64.b64encode(SVG).decode()
PUMPS = '''
title = "Pumps"
text = "{{n}} pumps: {{diagram}} ![The house](art/house.svg)"
spec = """
n = 2
pump = 0.6125
parallel(n of pump)
"""

[vary]
n = [2, 3]

[[part]]
id = "a"
text = "And this? {{diagram}}"
spec = "A, B = 0.9\\nseries(A, B)"
ask = "reliability"
'''


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "hw" / "art").mkdir(parents=True)
    (tmp_path / "hw" / "art" / "house.svg").write_bytes(SVG)
    (tmp_path / "hw" / "hw.toml").write_text('title = "Homework"\nexercises = ["pumps.toml"]')
    write(tmp_path / "hw", PUMPS)
    return tmp_path / "hw"


def diagrams_in(text):
    return [base64.b64decode(data) for data in re.findall(r"image/png;base64,([\w+/=]+)", text)]


def expected(n):
    systems = [f"pump = 0.1\nparallel({n} of pump)", "series(A, B)"]
    return [reldsl.model(system).diagram(values=False).png for system in systems]


def test_each_student_sees_their_own_system_in_the_notebook_and_the_feedback(folder):
    classroom.reldsl("assign", folder / "hw.toml", "--out", folder / "release")
    released = folder / "release" / "hw.ipynb"
    assert not re.search(r"0\.6125|parallel|series", released.read_text())
    source = source_of(cell_with(load(released), "reldsl.problem("))
    handout = Handout.from_data(ast.literal_eval(source.partition("reldsl.problem")[2]))
    assert len(handout.pictures) == 4
    assert "depends on your numbers" in handout.illustrated("")
    sizes = {id: re.search(r"(\d) pumps", handout.markdown(id))[1] for id in ("s1", "s2", "s3", "s4", "s5")}
    assert set(sizes.values()) == {"2", "3"}
    for id, n in sizes.items():
        assert (diagrams_in(handout.illustrated(id)), INSIDE in handout.illustrated(id)) == (expected(n), True)
    notebook = classroom.run(filled_in(load(released), "s1", {"pumps.a": "0.81"}), folder.parent)
    assert diagrams_in(classroom.shown(cell_with(notebook, "reldsl.problem("))) == expected(sizes["s1"])
    (folder / "s1.ipynb").write_text(json.dumps(notebook))
    shutil.rmtree(folder / "release")

    assert "1 marked, 0 to review" in classroom.reldsl("grade", folder / "hw.toml", folder, "--out", folder / "results")
    page = (folder / "results" / "feedback" / "s1.html").read_text(encoding="utf-8")
    assert (diagrams_in(page), INSIDE in page, "<script" in page) == (expected(sizes["s1"]), True, False)

    (folder / "art" / "house.svg").unlink()
    assert "Mean 1.00" in classroom.reldsl("grade", folder / "hw.toml", "--out", folder / "results")
    assert "A picture is not shown" in (folder / "results" / "feedback" / "s1.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "image",
    [
        "![x](<art/a b (1).svg>)",
        '![x](art/a%20b%20(1).svg "A title")',
        "![x](./art/../art/house.svg)",
        "![x][house]\n\n[house]: art/house.svg",
    ],
)
def test_an_image_may_be_written_in_any_way_that_markdown_has(folder, image):
    (folder / "art" / "a b (1).svg").write_bytes(SVG)
    exercise = reldsl.exercise(folder / "pumps.toml")
    assert f'<img src="data:image/svg+xml;base64,{INSIDE}"' in html_of(exercise.illustrated(image))


@pytest.mark.parametrize("text", ["![x](https://example.org/a.png)", "`![x](nowhere.png)`", "[a link](art/house.svg)"])
def test_what_is_no_image_file_stays_as_it_is(folder, text):
    assert reldsl.exercise(folder / "pumps.toml").illustrated(text) == text


def test_an_svg_is_never_a_link():
    assert "href" not in html_of(f"[open](data:image/svg+xml;base64,{INSIDE})")


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("../secret.svg", "outside the exercise's folder"),
        ("art/%2e%2e/%2e%2e/secret.svg", "outside the exercise's folder"),
        ("ABSOLUTE", "outside the exercise's folder"),
        ("C:/secret.svg", "outside the exercise's folder"),
        ("link.svg", "outside the exercise's folder"),
        ("house.svg", "there is no image `house.svg`"),
        ("a%00b" + "c" * 300, "there is no image"),
        ("art", "there is no image `art`"),
        ("pumps.toml", "is not a PNG, JPEG, GIF, WebP or SVG image"),
    ],
)
def test_an_image_that_cannot_travel_stops_the_release(folder, address, message):
    secret = folder.parent / "secret.svg"
    secret.write_bytes(SVG)
    if address == "link.svg":
        try:
            (folder / address).symlink_to(secret)
        except OSError:
            pytest.skip("this system makes no symbolic links")
    path = write(folder, PUMPS.replace("art/house.svg", address.replace("ABSOLUTE", secret.as_posix())))
    with pytest.raises(SpecError, match=f"pumps.toml, `text`: .*{message}"):
        check_exercise(path)
    with pytest.raises(SpecError, match=message):
        classroom.reldsl("assign", folder / "hw.toml", "--out", folder / "release")
    assert not (folder / "release").exists()
    shown = statement(reldsl.exercise(path))
    assert (INSIDE in shown, "A picture is not shown" in shown) == (False, True)


def test_a_number_called_diagram_is_still_a_number(folder):
    exercise = reldsl.exercise(write(folder, PUMPS.replace("n = 2\n", "n = 2\ndiagram = 7\n")))
    assert exercise.illustrated("Figure {{diagram}}") == "Figure 7"


def test_a_diagram_needs_a_system(tmp_path):
    with pytest.raises(SpecError, match="needs a `spec` that has one system"):
        reldsl.exercise(write(tmp_path, 'title = "T"\ntext = "{{diagram}}"\n[[part]]\nid = "a"'))
