import pytest

from reldsl.explain.numbers import latex, plain


@pytest.mark.parametrize(
    ("number", "text", "typeset"),
    [
        (0.9140979, "0.9141", "0.9141"),
        (0.9999845951, "0.999985", "0.999985"),
        (1 - 1e-12, "0.999999999999", "0.999999999999"),
        (100.0, "100", "100"),
        (144.2695, "144.3", "144.3"),
        (2.5e-18, "2.5e-18", r"2.5 \times 10^{-18}"),
        (1e12, "1e12", "10^{12}"),
        (82_000_000, "82,000,000", "82{,}000{,}000"),
        (float("inf"), "inf", r"\infty"),
        (-0.0, "0", "0"),
    ],
)
def test_a_number_has_few_digits_but_enough(number, text, typeset):
    assert (plain(number), latex(number)) == (text, typeset)
