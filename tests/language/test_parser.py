import random
import re
from pathlib import Path

import pytest

import reldsl
from reldsl.language import tree

SPEC = "Pumpe_ä = 0.9  # Größe\nseries(Pumpe_ä,\n       0.5)\n"


def test_the_tree_is_immutable_and_knows_its_places():
    _, system = reldsl.parse(SPEC).statements
    assert isinstance(system, tree.Call)
    assert [(part.span.line, part.span.column, part.span.text) for part in system.arguments] == [
        (2, 8, "Pumpe_ä"),
        (3, 8, "0.5"),
    ]
    with pytest.raises(AttributeError):
        system.word = "parallel"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    path = tmp_path / "pump.rel"
    path.write_bytes(SPEC.replace("\n", line_end).encode(encoding))
    model = reldsl.load(path)
    assert (model.components[0], model.reliability()) == ("Pumpe_ä", pytest.approx(0.45))


def test_a_file_that_is_missing_or_not_text_is_refused(tmp_path):
    with pytest.raises(reldsl.SpecError, match="There is no file"):
        reldsl.load(tmp_path / "none.rel")
    (tmp_path / "picture.rel").write_bytes(b"\x89PNG\r\n\x1a\n\0" + b"x" * 100)
    with pytest.raises(reldsl.SpecError, match="not a text file"):
        reldsl.load(tmp_path / "picture.rel")


def test_one_stray_byte_does_not_garble_a_whole_file(tmp_path):
    (tmp_path / "mixed.rel").write_bytes(SPEC.encode("utf-8") + "# Größe".encode("cp1252"))
    with pytest.raises(reldsl.SpecError, match="another encoding, on line 4"):
        reldsl.load(tmp_path / "mixed.rel")


def damaged_specs(seed, count):
    """Sound specs with a few tokens dropped, doubled or replaced."""
    draw = random.Random(seed)
    texts = [path.read_text(encoding="utf-8") for path in sorted(Path(__file__).parents[1].glob("specs/*/*.rel"))]
    specs = [re.findall(r"[\w.]+|\s+|.", re.sub("#.*", "", text)) for text in texts]
    pool = [token for spec in specs for token in spec] + ["0", "-1", "1e300", "1e-300", "[]", "{}", " of ", "t"] * 200
    for _ in range(count):
        tokens = list(draw.choice(specs))
        for _ in range(draw.randint(1, 2)):
            at = draw.randrange(len(tokens))
            alike = [token for token in draw.sample(pool, 30) if token[0].isalnum() == tokens[at][0].isalnum()]
            tokens[at : at + 1] = draw.choice([[], [tokens[at]] * 2, alike[:1], alike[:1], alike[:1]])
        yield "".join(tokens)


@pytest.mark.parametrize(("spec", "sign"), [("A -> B", "->"), ("A == 0.9", "=="), ("x = 2² ** 3", "**")])
def test_a_long_sign_out_of_place_is_not_read_as_two_short_ones(spec, sign):
    with pytest.raises(reldsl.SpecError) as caught:
        reldsl.parse(spec)
    assert caught.value.span.text == sign


def test_a_damaged_spec_gets_an_answer_or_a_spec_error():
    answered = 0
    for spec in damaged_specs(seed=1, count=1500):
        try:
            model = reldsl.model(spec)
            answers = [model.ask(question) for question in model.evaluation.questions_to_answer()]
        except reldsl.SpecError as error:
            assert str(error)
        else:
            assert "nan" not in repr(answers), spec
            answered += 1
    assert answered > 50
