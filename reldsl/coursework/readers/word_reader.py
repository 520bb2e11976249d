"""The ageing classes that a phrase says hold, such as `IFRA but not IFR`."""

import re

from reldsl.coursework.readers.latex import without_latex
from reldsl.coursework.readers.lead_in import DOUBT, hedge, unwrapped
from reldsl.coursework.readers.text import code, refuse_question
from reldsl.errors import SpecError, listed

AGEING_CLASSES = ("IFR", "IFRA", "DFR", "DFRA")
NOTHING = re.compile(r"(?:none|neither|nothing|∅|\{\s*\}|\[\s*\])\.?", re.IGNORECASE)

_USAGE = f"Name each that holds of {listed(AGEING_CLASSES)}, with commas between them, or write `none`."
_CLASS = r"\b[ID]FRA?\b"
_IN_FULL = re.compile(
    r"\b(?P<way>in|de)creasing (?P<first>average )?(?:failure rate|hazard(?: rate)?)"
    r"(?P<last>(?: on| in)?(?: the)? average)?\b"
)
_REASON = re.compile(r"\b(?:because|since|as(?! well))\b.*| [-–—] (?=the |it ).*|\([^()]*\)", re.DOTALL)
_VERDICT = re.compile(rf"({_CLASS}) ?[-:=]? ?(?:(yes|true)|no|false)(?= ?(?:[,;.\n]|\Z))")
_DENIED_AFTER = re.compile(  # as in `IFRA holds, IFR does not`
    rf"(;|\.|\n|\bbut|\bholds?,) ?((?:{_CLASS}(?:,| and|, and)? ){{1,4}})"
    r"(?:do|does|is|are) not(?: hold)?(?= ?(?:[;.\n]|\Z))"
)
_FILLERS = frozenset(
    """it its s is are the they this these those them of above four 4 both also too as well hence therefore so thus
    then which implies hold holds apply applies class classes property properties answer system life lifetime
    distribution has have an a i think we to belongs ageing aging""".split()  # noqa: SIM905
)
_NEGATIONS = ("not", "non", "no", "neither", "nor")
_EXCEPTIONS = ("except", "excluding")
_NEW_CLAUSE = ("but", "only", "just", "though", "although", "however", "yet", ";", ".", "\n", "(", ")")


def read_words(text: str) -> list[str]:
    """The ageing classes named, in their usual order."""
    if NOTHING.fullmatch(text := unwrapped(without_latex(text))):
        return []
    text = _IN_FULL.sub(_initials, re.sub(r"[ \t]+", " ", text).lower().replace("n't", " not"))
    text = re.sub(r"\b([id])[fh]r(a?)\b", lambda found: f"{found[1]}FR{found[2]}".upper(), text)
    # Whatever stands before `is` names the thing that ages.
    text = re.sub(r"\Athe (?!opposite|wrong|false)(?:(?!not? )[a-z]+ ){1,2}(?=is |has )", "", text)
    text = _DENIED_AFTER.sub(lambda found: f"{found[1]}; not {' or '.join(re.findall(_CLASS, found[2]))};", text)
    verdicts = _VERDICT.sub(lambda found: f"; {'' if found[2] else 'not'} {found[1]};", text)
    if len(_VERDICT.findall(text)) == len(re.findall(_CLASS, text)):
        text = verdicts
    reasons = [found for found in _REASON.findall(text) if found[0] != "(" or _is_a_remark(found)]
    for reason in reasons:
        text = text.replace(reason, " ")
    held = _held(re.findall(r"\w+|[,;.\n()/?]|[^\w\s&+:'\"{}\[\]=>⇒→–—-]", text))
    for reason in reasons:
        doubts = {word for word in DOUBT.findall(reason) if word != "not" or re.search(_CLASS, reason)}
        if doubts or re.search(r"\b(?:all four|none)\b", reason) or not set(re.findall(_CLASS, reason)) <= held:
            raise SpecError(f"The reason may change the answer. Give the classes alone. {_USAGE}")
    return [name for name in AGEING_CLASSES if name in held]


def _initials(found: re.Match[str]) -> str:
    return f"{found['way'][0]}fr{'a' if found['first'] or found['last'] else ''}"


def _is_a_remark(bracket: str) -> bool:
    return not re.search(rf"{_CLASS}|\b(?:all|none)\b", bracket)


def _held(words: list[str]) -> set[str]:
    """`not` covers one class, and any that `or` joins to it. `but not` and `except` cover a whole clause."""
    said: dict[bool, set[str]] = {True: set(), False: set()}
    wholes, mood, last = set(), "", ""
    for place, word in enumerate(words):
        if last in _NEGATIONS and word not in (*AGEING_CLASSES, "an", "a") and last != "neither":
            raise SpecError(f"It is not clear what {code(last)} denies. {_USAGE}")
        if word in AGEING_CLASSES:
            if mood == "denied" and last not in (*_NEGATIONS, "or") and not _ends_with_or(words[place:]):
                raise SpecError(f"It is not clear whether `not` covers {code(word)} too. {_USAGE}")
            said[not mood].add(word)
            mood = "denied" if mood == "not" else mood
        elif word in ("all", "none", "nothing") and not mood:
            wholes.add(word == "all")
            mood = "" if word == "all" else "none"
        elif word in _EXCEPTIONS or (word == "but" and wholes and not said[True] | said[False]):
            if wholes != {True}:
                raise SpecError(_USAGE)
            mood = "except"
        elif word in _NEGATIONS:
            mood = "except" if last in ("but", "(") and said[True] else "not"
        elif word in _NEW_CLAUSE:
            mood = ""
        elif word in ("/", "?") or (word == "or" and not mood) or (word != "or" and DOUBT.fullmatch(word)):
            raise hedge(word)
        elif word not in (*_FILLERS, ",", "and", "or"):
            refuse_question(word)
            raise SpecError(f"{code(word)} is not an ageing class. {_USAGE}")
        last = word
    if mood == "not" or last in _NEGATIONS:
        raise SpecError(f"It is not clear what is denied. {_USAGE}")
    return _settled(said[True], said[False], wholes)


def _ends_with_or(words: list[str]) -> bool:
    """Whether these are the rest of a list such as `IFR, DFR or DFRA`."""
    return next((word for word in words[:8] if word not in (*AGEING_CLASSES, ",")), "") in ("or", "nor")


def _settled(held: set[str], denied: set[str], wholes: set[bool]) -> set[str]:
    """`wholes` has true if `all` was said, and false if `none` was."""
    everything = set(AGEING_CLASSES)
    if wholes == {True} and held in (set(), everything - denied):
        return everything - denied
    if not held and (denied == everything or (wholes == {False} and not denied)):
        return set()
    if held and not held & denied and not wholes:
        return held
    raise SpecError(f"This does not say which classes hold. {_USAGE}")
