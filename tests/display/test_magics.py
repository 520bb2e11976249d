import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from reldsl.display.markup import escape_markdown, html_of


@pytest.fixture(scope="module")
def shell():
    shell = InteractiveShell.instance()
    shell.run_line_magic("load_ext", "reldsl")
    yield shell
    InteractiveShell.clear_instance()


def shown(shell, spec, line=""):
    with capture_output() as captured:
        shell.run_cell_magic("rel", line, spec)
    assert captured.stderr == ""
    return [output.data for output in captured.outputs]


def test_a_cell_shows_the_diagram_and_enough_digits_and_keeps_the_model(shell):
    picture, answers = shown(shell, "kofn(4, 8, 0.95)", "tires")
    assert "image/png" in picture
    assert "| `reliability` | $0.999985$ |" in answers["text/markdown"]
    assert shell.user_ns["tires"].count_cuts() == 56


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ("reliability([0, 1])", "| $1$ | $0.600424$ |"),
        ("bounds(1)", "from $0.600424$ to $0.600424$"),
        ("minimal_cuts", r"{u\[1\], u\[2\]}"),
        ("polynomial", "2 p - p^{2}"),
        ("ageing", "| IFR | **yes** | by a theorem |"),
        ("importance(fussell_vesely, 1)", "minimal cut holding the part"),
        ("signature", "($0$, $1$)"),
    ],
)
def test_each_kind_of_answer_is_typeset(shell, question, expected):
    assert expected in shown(shell, f"u ~ exponential(rate=1)\nparallel(2 of u)\n? {question}")[-1]["text/markdown"]


def test_an_error_is_ordinary_output_in_which_the_students_text_stays_text(shell):
    (error,) = shown(shell, "series(A <b>B</b>)")
    assert "Error in line 1" in error["text/html"]
    assert "<b>B" not in error["text/html"]


def test_a_bad_question_leaves_the_other_answers_standing(shell):
    warning, _, answers, error = shown(shell, "A = 0.9\nparallel(A, A)\n? mttf\n? reliability")
    assert "2 of A" in warning["text/html"]
    assert "$0.9$" in answers["text/markdown"]
    assert "needs a lifetime" in error["text/html"]


def test_markup_typesets_mathematics_and_lets_no_html_through():
    assert "<mfrac>" in html_of(r"$\frac{1}{2}$")
    page = html_of(r"<script>x</script> $\text{<img src=x>}$ $\href{javascript:x}{y}$")
    assert not any(tag in page for tag in ("<script", "<img", "<mtext href", "<mrow href"))
    assert html_of(escape_markdown("*a* $b$ [c](d) <e>")) == "<p>*a* $b$ [c](d) &lt;e&gt;</p>\n"


@pytest.mark.parametrize(
    "above", ["# my truck\n%%rel", "\n  # one\n\n# two\n  %%rel", "%%Rel", "\u200b％％rel", "＃ 卡车\n%% rel"]
)
def test_a_comment_may_stand_above_the_magic(shell, above):
    with capture_output() as captured:
        assert shell.run_cell(f"{above} truck\nseries(0.9, 0.8)").success
    assert (captured.stderr, shell.user_ns.pop("truck").reliability()) == ("", pytest.approx(0.72))


@pytest.mark.parametrize(
    ("cell", "said"), [("# my answer\n%%answer 00-pumps.b\n0.9405", "Right."), ("%%answer 00-pumps.b 0.9405", "Right.")]
)
def test_the_kernel_accepts_the_answer_cells_that_the_grader_does(shell, cell, said):
    with capture_output() as captured:
        shell.run_cell(cell)
    assert said in captured.outputs[0].data["text/plain"]


def test_other_cells_are_left_alone(shell):
    shell.run_cell('# a note\ntext = """\n%%rel\n"""')
    assert shell.user_ns["text"] == "\n%%rel\n"
