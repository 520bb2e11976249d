"""Whatever can be read as a spec gets a picture, a solution and a widget, or else a `SpecError`."""

import re
from contextlib import suppress
from itertools import islice

import pytest

import reldsl
from tests.language.test_parser import damaged_specs


def readable_models():
    for spec in damaged_specs(seed=2, count=1000):
        with suppress(reldsl.SpecError):
            yield reldsl.model(spec)


def is_sound(model):
    try:
        return bool(model.components and [model.ask(each) for each in model.evaluation.questions_to_answer()])
    except reldsl.SpecError:
        return False


@pytest.mark.parametrize(("view", "count"), [("diagram", 40), ("explain", 25), ("plot", 8), ("explore", 5)])
def test_a_damaged_spec_is_shown_if_it_has_answers_and_otherwise_may_be_refused(view, count):
    shown = 0
    for model in islice(readable_models(), count):
        with suppress(*[] if is_sound(model) else [reldsl.SpecError]):
            bundle = getattr(model, view)()._repr_mimebundle_()
            forms = bundle[0] if isinstance(bundle, tuple) else bundle
            assert forms["text/markdown" if view == "explain" else "image/png"], model.text
            assert not re.search(r"\bnan\b", forms["text/plain"]), model.text
            shown += 1
    assert shown > count / 2
