import json
import subprocess
import sys

import pytest

HEADLINE = "A, D, E = 0.92\ntire = 0.95\nseries(A, parallel(D,E), kofn(4,8,tire))\n"
TREE = """<opsa-mef><define-fault-tree name="T">
<define-gate name="top"><and><basic-event name="a"/><basic-event name="b"/></and></define-gate>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.2"/></define-basic-event>
</define-fault-tree></opsa-mef>"""


@pytest.fixture
def reldsl(tmp_path):
    (tmp_path / "truck.rel").write_text(HEADLINE, encoding="utf-8")

    def run(*arguments, stdin=""):
        command = [sys.executable, "-m", "reldsl", *arguments]
        return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", cwd=tmp_path, check=False)

    return run


@pytest.mark.parametrize("command", [[], ["eval"], ["grade"]], ids=str)
def test_help_is_shown(reldsl, command):
    done = reldsl(*command, "--help")
    assert (done.returncode, done.stderr) == (0, "")
    assert "Usage" in done.stdout


@pytest.mark.parametrize("source", [["truck.rel"], ["-"], ["-e", HEADLINE]], ids=["file", "input", "text"])
def test_eval_reads_a_file_its_input_or_a_text(reldsl, source):
    done = reldsl("eval", *source, stdin=HEADLINE)
    assert (done.returncode, done.stdout, done.stderr) == (0, "reliability = 0.914097918\n", "")


def test_eval_gives_strict_json_for_every_kind_of_answer(reldsl):
    expected = {
        "reliability([0])": [1.0],
        "mttf": "inf",
        "minimal_paths": [["A"], ["B"]],
        "count_cuts": 1,
        "bounds(0)": [1.0, 1.0],
        "formula(unreliability)": "1/2 - exp(-t)/2",
        "importance(structural)": {"A": 0.5, "B": 0.5},
    }
    asks = [word for question in expected for word in ("--ask", question)]
    done = reldsl("eval", "-e", "A = 0.5\nB ~ exponential(rate=1)\nparallel(A, B)", "--json", *asks)
    assert json.loads(done.stdout) == [{"ask": ask, "answer": answer} for ask, answer in expected.items()]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["eval", "-e", "paralel(A, B)"], "line 1, column 1: `paralel` is not a word"),
        (["eval", "truck.rel", "--ask", "mttf"], "needs a lifetime"),
        (["eval", "absent.rel"], "There is no file absent.rel"),
        (["eval"], "Give one spec"),
        (["draw", "truck.rel", "--out", "truck.bmp"], ".svg"),
    ],
)
def test_a_mistake_is_a_message_and_status_1(reldsl, arguments, message):
    done = reldsl(*arguments)
    assert (done.returncode, done.stdout) == (1, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_check_goes_on_past_a_bad_file(reldsl, tmp_path):
    (tmp_path / "bad.rel").write_text("series(92, 0.9)", encoding="utf-8")
    (tmp_path / "odd.rel").write_text("parallel(pump, pump)", encoding="utf-8")
    done = reldsl("check", "bad.rel", "odd.rel", "truck.rel")
    assert done.returncode == 1
    assert "bad.rel: error: line 1, column 8" in done.stderr
    assert "odd.rel: warning" in done.stdout
    assert "truck.rel: ok" in done.stdout


@pytest.mark.parametrize(("suffix", "mark"), [("svg", b"<svg"), ("png", b"PNG"), ("pdf", b"%PDF")])
def test_draw_writes_each_format(reldsl, tmp_path, suffix, mark):
    assert reldsl("draw", "truck.rel", "--out", f"truck.{suffix}").returncode == 0
    assert mark in (tmp_path / f"truck.{suffix}").read_bytes()[:400]


def test_a_converted_tree_is_a_spec_with_the_same_answer(reldsl, tmp_path):
    (tmp_path / "tree.xml").write_text(TREE, encoding="utf-8")
    spec = reldsl("convert", "tree.xml").stdout
    assert reldsl("eval", "-", "--ask", "unreliability", stdin=spec).stdout == "unreliability = 0.02\n"


def test_fit_reads_a_spreadsheet(reldsl, tmp_path):
    (tmp_path / "lives.csv").write_text("Hours;Status\n30,5;failed\n69,5;failed\n100;censored\n", encoding="utf-16")
    assert "0.01" in reldsl("fit", "lives.csv", "--family", "exponential").stdout


def test_words_lists_the_language(reldsl):
    assert all(text in reldsl("words").stdout for text in ("weibull(shape=2, scale=100)", "reliable_life(0.9)"))
