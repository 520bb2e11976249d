"""Text from a PDF, a phone or an East Asian keyboard, wherever text is read."""

import pytest

import reldsl
from reldsl.cleaning import cleaned
from reldsl.coursework.assignments.handout import variant_number
from tests.coursework.classroom import Classroom, cell_with, reliability, source_of
from tests.coursework.writing import PUMPS, write


def full_width(text):
    return "".join(chr(ord(c) + 0xFEE0) if "!" <= c <= "~" else c.replace(" ", "\u3000") for c in text)


def with_marks(mark):
    return lambda text: mark + "".join(character + mark for character in text)


every_way = pytest.mark.parametrize(
    "pasted", [full_width, *map(with_marks, "\u202c\u200e\u200b\u00ad\ufeff\u2066\ufe0f")]
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("10² + x₁ + ½", "10² + x₁ + ½"),
        ("０。９５、【１】", "0.95,[1]"),
        ("𝜆𝑡 ﬁt", "λt fit"),
        ("٠٫٩٥ مضخة١", "0.95 مضخة١"),
        ("1ーp モーター", "1-p モーター"),
        ("2\u20623", "2*3"),
        ("a\u2028b\u00a0c", "a\nb c"),
    ],
)
def test_each_character_becomes_what_it_looks_like(text, expected):
    assert cleaned(text) == expected == cleaned(expected)


@every_way
def test_a_spec(pasted):
    model = reldsl.model(pasted("pump = 95%  # note\nseries(2 of pump, 10²/200)\n? reliability"))
    assert model.ask(pasted("reliability")) == pytest.approx(0.95**2 / 2)
    assert model.given(**{pasted("pump"): 1}).reliability() == pytest.approx(0.5)


def test_a_comment_keeps_its_own_punctuation():
    assert reldsl.model("A ＝ 0.9  # 泵，阀。").text == "A = 0.9  # 泵，阀。"


@every_way
def test_answers_of_each_kind(tmp_path, pasted):
    pumps = reldsl.exercise(write(tmp_path, PUMPS))
    answers = [("a", "series(V, parallel(A, B))"), ("b", "0.9405 # done"), ("c", "{A, B}, {V}"), ("d", "The valve")]
    assert [pumps.check(pasted(part), pasted(answer)).score for part, answer in answers] == [1] * 4
    assert not pumps.check("b", "0.9²").correct


@every_way
def test_life_data(tmp_path, pasted):
    rows = [["hours", "status"], ["120.5", "F"], ["2000", "S"]]
    path = tmp_path / "lives.csv"
    for text in ("\n".join(",".join(map(pasted, row)) for row in rows), "\n".join(pasted(",".join(r)) for r in rows)):
        path.write_text(text, encoding="utf-8")
        assert reldsl.read_life_data(path) == reldsl.LifeData([120.5], [2000])


def test_a_power_in_a_table_is_not_read_as_digits(tmp_path):
    (tmp_path / "lives.csv").write_text("hours\n5\n10²\n7\n", encoding="utf-8")
    with pytest.raises(reldsl.SpecError, match="`10²` is not a time"):
        reldsl.read_life_data(tmp_path / "lives.csv")


@pytest.mark.parametrize("pasted", [full_width, with_marks("\u202c")])
def test_an_id_a_label_and_a_roster(tmp_path, pasted):
    room = Classroom(tmp_path)
    notebook = room.notebook(pasted("s01"), numbers_of="s01")
    cell = cell_with(notebook, "%%answer pumps.b")
    cell["source"] = source_of(cell).replace("%%answer pumps.b", pasted("%%answer pumps.b"))
    room.hand_in("first.ipynb", notebook)
    room.hand_in("second.ipynb", room.notebook("s02"))
    roster = room.write("class.csv", f"id,name\ns01,Sample\u200cOne\n{pasted('s02')},Sample Two\n")
    rows = room.grade("--roster", roster)
    assert [(row["id"], row["name"], row["total"], row["flags"]) for row in rows.values()] == [
        ("s01", "Sample\u200cOne", "4", ""),
        ("s02", "Sample Two", "4", ""),
    ]


def test_numbers_that_the_first_release_picked_by_an_uncleaned_id_still_count(tmp_path):
    room = Classroom(tmp_path)
    typed = next(id for n in range(99) if abs(room.p_for(id := f"s{n}\u200e") - room.p_for(f"s{n}")) > 0.05)
    room.hand_in("work.ipynb", room.notebook(typed, {"pumps.b": reliability(room.p_for(typed))}))
    assert room.grade()[cleaned(typed)]["total"] == "4"
    assert variant_number("s01\u200e", "pumps", 10**6) != variant_number("s01", "pumps", 10**6)
