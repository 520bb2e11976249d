"""The words that join parts into the blocks of a structure."""

from typing import Any

from reldsl.evaluator.vocabulary.word import WORDS, Joining
from reldsl.structure.blocks import Block, KOfN, Network, Parallel, Series


def _enter(name: str, block: type[Block], meaning: str, *examples: str, **form: Any) -> None:
    WORDS[name] = Joining(name=name, block=block, meaning=meaning, examples=examples, **form)


_enter("series", Series, "Works when all its parts work.", "series(A, B)")
_enter("parallel", Parallel, "Works when at least one part works.", "parallel(A, B)")
_enter("kofn", KOfN, "Works when at least k parts work.", "kofn(2, A, B, C)", "kofn(4, 8 of A)", "kofn(4, 8, A)")
_enter("network", Network, "Works when the source reaches the sink.", "network(s -> a: A, a <-> t: B, a: C)")
_enter("paths", Parallel, "Works when every part of some set works.", "paths({A, B}, {C})", sets=Series)
_enter("cuts", Series, "Works unless every part of some set has failed.", "cuts({A, B}, {C})", sets=Parallel)
_enter("or_gate", Series, "Fails when any input fails.", "or_gate(fails(0.1), fails(0.2))", is_gate=True)
_enter("and_gate", Parallel, "Fails when all inputs fail.", "and_gate(fails(0.1), fails(0.2))", is_gate=True)
_enter("vote_gate", KOfN, "Fails when at least k inputs fail.", "vote_gate(2, 4 of fails(0.1))", is_gate=True)
