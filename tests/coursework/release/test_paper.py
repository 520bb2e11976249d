"""Printed versions and their key."""

import re

import pytest

from reldsl import SpecError
from tests.coursework.classroom import Classroom, reldsl, reliability, snapshot


@pytest.fixture
def room(tmp_path):
    return Classroom(tmp_path, ("pumps", "essay"), title="Quiz <b>1</b>")


def printed(room, *options):
    room.printed = reldsl("assign", room.assignment, "--out", room.folder / "paper", "--format", "paper", *options)
    return {name: page.decode() for name, page in snapshot(room.folder / "paper").items()}


def test_the_key_of_each_version_is_for_the_numbers_on_its_paper(room):
    pages = printed(room)
    assert sorted(pages) == ["key.html", *(f"version-{letter}.html" for letter in "ABCD")]
    chances = [float(re.search(r"probability (0\.\d+)", pages[f"version-{x}.html"])[1]) for x in "ABCD"]
    assert len(set(chances)) == 4
    for p, key in zip(chances, pages["key.html"].split("<h2>Version ")[1:], strict=True):
        [number] = re.findall(r"<mn>(0\.\d+)</mn>", key)
        assert float(number) == pytest.approx(reliability(p), rel=1e-5)
        assert "(c) A cold spare" in key
    assert "`essay` has 1 variant for 4 versions" in room.printed
    assert printed(room) == pages


def test_a_paper_holds_no_spec_hint_or_solution_and_its_text_stays_text(room):
    room.write("essay.toml", (room.folder / "essay.toml").read_text().replace("Think", "<script>x</script> Think"))
    pages = printed(room, "--versions", 1)
    assert not re.search("parallel|Reduce the pumps|Square the chance", pages["version-A.html"])
    assert all("<script" not in page and "<b>1</b>" not in page for page in pages.values())


def test_versions_that_the_new_key_lacks_go_unless_they_were_edited(room):
    room.write("paper/version-D.html", printed(room)["version-D.html"] + "My note")
    assert sorted(printed(room, "--versions", 2)) == ["key.html", "version-A.html", "version-B.html", "version-D.html"]
    assert "version-D.html has your edits" in room.printed


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--format", "paper", "--versions", 0], "from 1 to 26"),
        (["--format", "paper", "--versions", 27], "from 1 to 26"),
        (["--versions", 2], "Add `--format paper`"),
    ],
)
def test_a_count_of_versions_that_cannot_be_met_is_refused(room, options, message):
    with pytest.raises(SpecError, match=message):
        reldsl("assign", room.assignment, "--out", room.folder / "paper", *options)
