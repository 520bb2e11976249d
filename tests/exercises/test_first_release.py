"""An exercise that has changed since the first release has a copy of that release's file, for its assignments.

The copy must be the same exercise: with the same parts, the same numbers and the same right answers.
"""

import pytest

import reldsl
from reldsl import shipped
from reldsl.coursework.checkers.problem import numbers_in
from reldsl.coursework.readers.choice_reader import LETTERS

COPIES = sorted((shipped.EXERCISES / "first-release").glob("*.toml"))
each_copy = pytest.mark.parametrize("path", COPIES, ids=lambda path: path.stem)


def key_of(exercise, part):
    if part.kind == "choice":
        return [exercise.check(part.id, letter, earlier={}).correct for letter in LETTERS[: len(part.choices)]]
    key = exercise.checker(part.id).key
    return key if part.kind == "importance" else numbers_in(key)


def test_there_are_copies():
    assert COPIES


@each_copy
def test_a_copy_has_the_same_parts_points_and_variants(path):
    first, today = reldsl.exercise(path), reldsl.exercise(path.stem)
    assert first.id == today.id
    assert first.path.read_bytes() != today.path.read_bytes()
    assert [(p.id, p.points, p.choices) for p in first.parts] == [(p.id, p.points, p.choices) for p in today.parts]
    assert list(first.definition.file.vary.items()) == list(today.definition.file.vary.items())
    assert first.variants(8) == today.variants(8)


@each_copy
def test_a_copy_has_the_same_numbers_and_keys(path):
    own = reldsl.exercise(path), reldsl.exercise(path.stem)
    for variant in [{}, *own[1].variants(5)]:
        first, today = (exercise.with_values(variant) for exercise in own)
        assert first.placeholders() == today.placeholders()
        for part in first.parts:
            if part.kind in ("number", "list", "importance", "choice"):
                expected = pytest.approx(key_of(first, part), rel=1e-7)
                assert key_of(today, today.part(part.id)) == expected, (part.id, variant)
