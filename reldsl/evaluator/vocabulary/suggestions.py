"""What to write in place of a word, a question or a parameter that the language does not have.

A close spelling is offered only for a slip of the fingers, since `xor_gate` is close to `or_gate` and means otherwise.
"""

import re
from collections.abc import Collection

from reldsl.errors import did_you_mean
from reldsl.language import tree
from reldsl.language.habits import NO_NEGATION, how_to_join


def _table(rows: dict[str, str]) -> dict[str, str]:
    return {name: entry for names, entry in rows.items() for name in names.split()}


# Other names for the very same thing.
_SYNONYMS = {
    "series": "serial ser",
    "parallel": "par redundant active",
    "kofn": "k_out_of_n koon koutofn k_of_n moon",
    "standby": "cold cold_standby cold_spare csp",
    "fails": "fail failure basic_event",
    "normal": "gaussian gauss",
    "weibull": "weibull_min wbl",
    "lognormal": "logn",
    "mixture": "mix",
    "hazard": "failure_rate hazard_rate h",
    "reliability": "r survival sf",
    "unreliability": "cdf q failure_probability probability_of_failure top_event",
    "density": "pdf",
    "cumulative_hazard": "chf",
    "mttf": "mean_life expected_life",
    "median": "median_life b50",
    "variance": "var",
    "quantile": "percentile ppf",
    "integral": "integrate int",
    "minimize": "argmin",
    "maximize": "argmax",
    "chi_square": "chi2 chisq chisquare chi_squared",
    "exactly": "constant fixed deterministic",
    "choose": "comb binom ncr",
    "ceil": "ceiling",
    "mean_residual_life": "mrl",
    "minimal_cuts": "cuts cut_sets cutsets min_cuts minimal_cut_sets mcs",
    "minimal_paths": "paths path_sets pathsets tie_sets min_paths minimal_path_sets",
    "probability": "p pr prob",
    "ageing": "aging",
    "rate": "lambda lam λ failure_rate",
    "mean": "mu μ mttf mtbf theta θ",
    "shape": "k",
    "scale": "eta η theta θ",
    "sd": "sigma σ std stdev",
    "mu": "μ meanlog",
    "sigma": "σ sdlog",
    "location": "loc gamma γ shift t0",
    "minimum": "xm x_m xmin",
    "stress": "load",
    "strength": "capacity resistance",
    "t": "time",
}
_JOINS = _table({"and all": "and", "or any": "or", "atleast at_least vote voting vot": "vote"})
_WORDS = _table(
    {
        "not xor nand nor not_gate xor_gate nand_gate nor_gate": NO_NEGATION,
        "inhibit inhibit_gate": "An inhibit gate is an `and_gate` of the event and its condition.",
        "pand priority_and pand_gate": "No gate depends on the order of failures, and `and_gate` would ignore it.",
        "spare spares": "For a spare that waits, write `standby(A, B)`. For one that runs too, `parallel(A, B)`.",
        "hot hot_standby hot_spare hsp": "For a hot standby, write `standby(A, B, dormant=1)`.",
        "warm warm_standby warm_spare wsp": (
            "For a warm standby, write `standby(A, B, dormant=0.2)`, where `dormant` is the failure rate while "
            "waiting divided by that while working."
        ),
        "bridge": "Write its arcs: `network(s -> a: X1, s -> b: X2, a <-> b: X3, a -> t: X4, b -> t: X5)`.",
        "n": "Write `normal(mean=100, sd=5)`. In N(100, 25), most books give the variance, whose root is the `sd`.",
        "erlang": "An Erlang life is `gamma(shape=3, rate=0.01)`, with its number of stages as the `shape`.",
        "gumbel": "Write `extreme_min(type=1, ...)` for the smallest of many values, `extreme_max` for the largest.",
        "bernoulli": "Write the chance of working alone, as in `A = 0.9`, or that of failing as `fails(0.1)`.",
        "log10": "Write `ln(x)/ln(10)`.",
        "pow power": "Write a power with `^`, as in `p^2`.",
    }
)
_QUESTIONS = _table(
    {
        "mtbf": "Did you mean `mttf`? That is the mean time to the first failure, also where parts are repaired.",
        "mttr": "A time to repair is given, not asked: `repairable(life, repair=exponential(mean=5))`.",
        "f": "Write `unreliability` for F, or `density` for f.",
        "h": "Write `hazard` for h, or `cumulative_hazard` for H.",
        "b10 b10_life b_life": "The B10 life, by which 10% fail, is `quantile(0.1)` or `reliable_life(0.9)`.",
        "birnbaum": "Write `importance(birnbaum)`.",
    }
)
_WEIBULL_LETTER = (
    "Books use this letter in several ways. Go by R(t): exp(-(t/a)^b) has `scale=a`, exp(-(a t)^b) has `rate=a`, "
    "exp(-a t^b) has `coefficient=a`, and each has `shape=b`."
)
_REPAIR = "Write `repairable(exponential(mean=1000), repair=exponential(mean=5))`, or `rate=` for each rate."
# By the word; these come before the synonyms.
_PARAMETERS = {
    "exponential": {
        "scale beta β": "Write `mean=a` for R = exp(-t/a), or `rate=a` for R = exp(-a t).",
        "mu μ": "Write `mean=` for a mean time, or `rate=` for a rate, such as a repair rate μ.",
        "median": "The mean is the median divided by ln 2. Write `mean=m/ln(2)`, with the median as m.",
    },
    "weibull": {
        "alpha α lambda lam λ a b": _WEIBULL_LETTER,
        "beta β": "Write `shape=` if it is the power of t, as it is in most books, or `scale=` if it divides t.",
    },
    "normal": {
        "loc": "Did you mean `mean`?",
        "scale": "Did you mean `sd`?",
        "var variance sigma2": "`sd` is the square root of the variance. Write `sd=sqrt(v)`, with the variance as v.",
    },
    "lognormal": {
        "scale t50": "Did you mean `median`?",
        "s shape": "Did you mean `sigma`?",
    },
    "gamma": {
        "alpha α a n r": "Did you mean `shape`?",
        "beta β b": "Write `rate=` if the mean is the shape divided by it, or `scale=` if it is the shape times it.",
    },
    "uniform": {"a min low minimum": "Did you mean `lower`?", "b max high maximum": "Did you mean `upper`?"},
    "beta": {"alpha α": "Did you mean `a`?", "beta β": "Did you mean `b`?"},
    "chi_square": {"df dof k n nu ν": "Did you mean `degrees`?"},
    "arrhenius": {"ea e_a activation_energy": "Did you mean `energy`?"},
    "rayleigh": {"sigma σ scale": "For R = exp(-t^2/(2 s^2)), write `slope=1/s^2`."},
    "pareto": {"alpha α a b": "Did you mean `shape`?", "scale": "Did you mean `minimum`?"},
    "poisson": {"lambda lam λ": "Write `mean=` for the expected count, or `rate=` for cycles that arrive over time."},
    "fails": {
        "p prob probability": "Write the chance of failing with no name, as in `fails(0.01)`.",
        "rate lambda lam λ": "An event with a failure rate is a lifetime: write `exponential(rate=0.001)`.",
    },
    "repairable": {"mttf mtbf mttr lambda lam λ mu μ rate failure_rate repair_rate": _REPAIR},
    "standby": {
        "switch_failure switch_fails q": "`switch` is the chance that a switch-over works: write `switch=1 - q`.",
        "dormant_rate standby_rate": "`dormant` is the failure rate while waiting divided by that while working.",
        "n spares": "Count the working unit with its spares: one pump with two spares is `standby(3 of pump)`.",
    },
    "reliability": {"given t0 after": "Write `age=` for the time survived, and only the further time before it."},
}


def for_word(call: tree.Call, words: Collection[str]) -> str:
    """Like the other two, a sentence to append, or nothing."""
    if call.word in _JOINS:
        return f" {how_to_join(_JOINS[call.word], call.span.text, call.span.source)}"
    return _advice(call.word, _WORDS, words)


def for_question(name: str, questions: Collection[str]) -> str:
    return _advice(name, _QUESTIONS, questions)


def for_parameter(word: str, name: str, parameters: Collection[str]) -> str:
    return _advice(name, _table(_PARAMETERS.get(word, {})), parameters)


def _advice(name: str, known: dict[str, str], choices: Collection[str]) -> str:
    if name in known:
        return f" {known[name]}"
    stem = re.sub(r"_?(dist|distribution|function|block)$", "", name)
    meant = [choice for choice in choices if choice == stem or name in _SYNONYMS.get(choice, "").split()]
    meant = meant or [choice for choice in choices if len(stem) > 2 and choice.startswith(stem)]
    if len(meant) == 1:
        return f" Did you mean `{meant[0]}`?"
    # Something in front of a word makes another word of it, as in `hypergeometric`.
    return did_you_mean(name, [choice for choice in choices if not name[2:].endswith(choice)], closeness=0.8)
