"""Whatever is typed gets a mark, and whatever is saved is an exercise or a `SpecError`."""

import random
import re

import reldsl
from reldsl.coursework.exercises.checking import check_exercise
from reldsl.coursework.readers.how_it_reads import how_it_reads
from tests.coursework.writing import PUMPS, asking, write

SPEC = "A, B ~ exponential(mean=5)\nV = 0.95\nseries(standby(A, B), parallel(2 of V))"
ASKS = ["structure_function", "mttf", "bounds(1)", "importance(raw, 1)", "polynomial", "minimal_cuts", "ageing"]
ANSWERS = [
    "n = 2\nu = standby(A, B)\nseries(u, kofn(1, n of V))",
    "max(A, B)*(1 - (1 - V[1])*(1 - V[2]))",
    "network(s -> a: A, s -> a: B, a <-> t: V[1], a: V[2])",
    "A*V[1] + B*V[2] - A*B*V[1]*V[2]",
    "R = 9,97",
    "[0.98, 1 - exp(-4.0)]",
    "_1: 50, V[1]: 3.5, V[2] = inf",
    "q = 1 - p\np*(1 - q^2.00)*gamma(2)",
    "{_1}, {V[1], V[2]}",
    "IFR and IFRA",
]
PIECES = [
    *"()[]{},:;=+-*/^%#?.\"'`\\\n\t\0 0129eABVpt∞²λ\ud800",
    *["1e400", "1e-400", "inf", " of ", "->", "series(", "kofn(", "max(", "standby(", "paths(", "mttf", "none", "pi"],
    *["true", "[[part]]", "{{p}}", "{{A}}", "[vary]", "nan", "1979-05-27", "9" * 30],
]


def mutated(text, draw):
    tokens = re.findall(r"\w+|.", text, re.DOTALL)
    for _ in range(draw.randint(1, 3)):
        at = draw.randrange(len(tokens) + 1)
        tokens[at : at + draw.randint(0, 2)] = draw.choices(
            draw.choice([PIECES, tokens or PIECES]), k=draw.randint(0, 2)
        )
    return "".join(tokens)


def test_answers(tmp_path, rounds=350):
    exercise, draw = reldsl.exercise(write(tmp_path, asking(SPEC, *ASKS))), random.Random(1)
    scores = set()
    for _ in range(rounds):
        answer = mutated(draw.choice(ANSWERS), draw)
        assert how_it_reads(None, answer)
        for part in exercise.parts:
            result = exercise.check(part.id, answer)
            assert result.message
            scores.add(result.score)
    assert {0, 1} <= scores <= {0, 0.5, 1}


def test_files(tmp_path, rounds=200):
    draw, path, refused = random.Random(1), tmp_path / "pumps.toml", 0
    for _ in range(rounds):
        path.write_bytes(mutated(PUMPS.replace("0.01", "0.15"), draw).encode("utf-8", "replace"))
        try:
            check_exercise(path)
        except reldsl.SpecError as error:
            assert "pumps.toml" in str(error)
            refused += 1
    assert 0 < refused < rounds
