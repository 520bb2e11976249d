"""Flags for marks that differ from those of the last run. Each stays until something else changes that mark."""

from collections.abc import Iterator

from reldsl.coursework.grading.flags import Concern, Flag, quoted
from reldsl.coursework.grading.marks_file import TOTAL
from reldsl.coursework.grading.memory import Record
from reldsl.coursework.grading.scripts import Script
from reldsl.coursework.grading.work import Work
from reldsl.coursework.rosters.sheet import as_mark

_ROUNDING = 1e-3  # grades.csv has four decimals


def changes_since(record: Record, before: Work | None, script: Script) -> list[Flag]:
    """`before` is the notebook that counted last time."""
    is_new = script.work is not None and (before is None or before.digest != script.work.digest)
    about_marks = list(
        _after_a_new_notebook(record, before, script) if is_new else _after_marking_afresh(record, script)
    )
    lasting = [flag for flag in record.changes if _still_holds(flag, record, script, is_new or bool(about_marks))]
    found = [*lasting, *about_marks, *_about_overrides(record, before, script, is_new)]
    return list({str(flag): flag for flag in found}.values())


def _still_holds(flag: Flag, record: Record, script: Script, is_superseded: bool) -> bool:
    if flag.concern is Concern.STALE:
        return script.overrides.get(flag.part) == record.overrides.get(flag.part)
    if flag.concern is Concern.WITHDRAWN:
        return flag.part not in script.overrides
    return not is_superseded


def _after_a_new_notebook(record: Record, before: Work | None, script: Script) -> Iterator[Flag]:
    parts = script.assignment.parts
    # A mark that was kept has the instructor's own marks in it already.
    is_kept = record.kept_total is not None
    was, now = (
        (record.total, script.total) if is_kept else (sum(record.earned.values()), sum(map(script.earned, parts)))
    )
    if now < was - _ROUNDING:
        text = f"the mark fell from {as_mark(was)} to {as_mark(now)} with this notebook"
        yield Flag(Concern.FELL, text, quote=_both_answers(before, script), mark=record.total)
    for label, part in parts.items():
        if before and part.kind == "text" and label in before.answers and not script.answer(label):
            yield Flag(Concern.FELL, "only the earlier notebook has an answer", label, quoted(before.answers[label]))


def _both_answers(before: Work | None, script: Script) -> str:
    earlier = before.answers if before else {}
    changed = [label for label in script.assignment.parts if earlier.get(label, "") != script.answer(label)]
    was = {label: f" (before: {earlier.get(label) or 'empty'})" * (before is not None) for label in changed}
    return quoted("\n".join(f"{label}: {script.answer(label) or 'empty'}{was[label]}" for label in changed))


def _after_marking_afresh(record: Record, script: Script) -> Iterator[Flag]:
    now = {label: script.earned(label) for label in script.assignment.parts}
    changed = [x for x in {**record.earned, **now} if abs(now.get(x, 0) - record.earned.get(x, 0)) > _ROUNDING]
    if changed and not script.kept:
        was, total = sum(record.earned.values()), sum(now.values())
        concern, verb = (Concern.FELL, "fell") if total < was - _ROUNDING else (Concern.ROSE, "changed")
        text = f"the mark {verb} from {as_mark(was)} to {as_mark(total)} when {', '.join(changed)} was marked afresh"
        answers = "\n".join(f"{label}: {script.answer(label)}" for label in changed if script.answer(label))
        yield Flag(concern, text, quote=quoted(answers), mark=record.total)


def _about_overrides(record: Record, before: Work | None, script: Script, is_new: bool) -> Iterator[Flag]:
    earlier, now = (work.answers if work else {} for work in (before, script.work))
    for label, (mark, penalty, _) in record.overrides.items():
        present = script.override(label)
        if mark is not None and present.mark is None:
            yield Flag(Concern.WITHDRAWN, f"your mark of {as_mark(mark)} is no longer in marks.csv", label, mark=mark)
        elif penalty and present.penalty is None:
            yield Flag(Concern.WITHDRAWN, f"your penalty of {penalty:g}% is no longer in marks.csv", label)
        has_changed = earlier != now if label == TOTAL else earlier.get(label) != now.get(label)
        if (
            is_new
            and has_changed
            and mark is not None
            and present == record.overrides[label]
            and record.kept_total is None
        ):
            yield Flag(
                Concern.STALE, "your mark was given before this notebook came", label, quoted(now.get(label, ""))
            )
