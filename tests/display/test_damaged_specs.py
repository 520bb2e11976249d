"""Whatever can be read as a spec gets a picture, a solution and a widget, or else a `SpecError`."""

from contextlib import suppress
from itertools import islice

import pytest

import reldsl
from tests.language.test_parser import damaged_specs


def readable_models():
    for spec in damaged_specs(seed=2, count=1000):
        with suppress(reldsl.SpecError):
            yield reldsl.model(spec)


@pytest.mark.parametrize(("view", "count"), [("diagram", 40), ("explain", 25), ("plot", 8), ("explore", 5)])
def test_a_damaged_spec_is_shown_or_refused(view, count):
    shown = []
    for model in islice(readable_models(), count):
        with suppress(reldsl.SpecError):
            shown.append(getattr(model, view)()._repr_mimebundle_())
    assert shown
    assert all(shown)
