"""Misreadings of a part's life: its parameters, its spares, its repair, and the data that it is fitted to."""

from collections.abc import Iterator

from reldsl.coursework.checkers.mistakes.case import Case, Misreading, changed, named, told, unnamed, written
from reldsl.evaluator.vocabulary.word import WORDS
from reldsl.evaluator.words.bounded import Uniform
from reldsl.evaluator.words.distributions import Exponential, Gamma, Lognormal, Normal, Weibull
from reldsl.evaluator.words.loads import StressStrength
from reldsl.evaluator.words.repairable import Repairable
from reldsl.evaluator.words.standby import Standby
from reldsl.evaluator.words.transformed import Accelerated, Mixture, Stressed, Truncated
from reldsl.language import tree

_MEANS = ("mttf", "mean", "availability", "unavailability")


def spares_and_repairs(case: Case) -> Iterator[Misreading]:
    for call in case.calls(Standby.name):
        if switch := named(call).get("switch"):
            figure, perfect = case.figure(switch), changed(call, switch=None)
            advice = "This ignores the switch[, which works only with probability {0}]. A spare helps only if it does."
            yield Misreading(told("switch ignored", advice, figure), call, perfect)
            advice = "This applies the switch's chance[ of {0}] to the first unit too. Only a spare needs the switch."
            new = written("series(block, switch + 0)", block=perfect, switch=switch)
            yield Misreading(told("switch misplaced", advice, figure), call, new)
            advice = "This uses the chance that the switch fails where the chance that it works[, {0},] belongs."
            new = changed(call, switch=written("1 - switch", switch=switch))
            yield Misreading(told("switch misplaced", advice, figure), call, new)
        if dormant := named(call).get("dormant"):
            advice = "This treats the spare as cold, but it ages while it waits[, at {0} times the working pace]."
            yield Misreading(told("dormancy ignored", advice, case.figure(dormant)), call, changed(call, dormant=None))
            advice = "This takes the pace of ageing from 1. A waiting spare ages at the dormant pace[ of {0}] itself."
            new = changed(call, dormant=written("1 - pace", pace=dormant))
            yield Misreading(told("dormancy misapplied", advice, case.figure(dormant)), call, new)
        first, *spares = unnamed(call)
        if len(spares) == 1 and isinstance(first, tree.Name):
            advice = "This gives the spare[ {1}] the same life as[ {0},] the first unit. Each has its own."
            new = call._replace(arguments=(written("2 of unit", unit=first), *call.arguments[2:]))
            yield Misreading(
                told("units taken as alike", advice, case.name_of(first), case.name_of(spares[0])), call, new
            )
    for call in case.calls(Repairable.name):
        advice = "This ignores the repair[ of {0}]. A failed part comes back, and may do so before another fails."
        life = WORDS[call.word].bind_all(call)["life"]
        if not any(asked.name in _MEANS[2:] for asked in case.questions):
            yield Misreading(told("repair ignored", advice, case.name_of(call)), call, life)


def parameters(case: Case) -> Iterator[Misreading]:
    for call in case.calls(Exponential.name, Weibull.name, Gamma.name, Lognormal.name):
        if location := named(call).get("location"):
            advice = (
                "This ignores the location[ of {1}], before which the part[ {0}] cannot fail. Count its age from there."
            )
            mistake = told("location ignored", advice, case.name_of(call), case.figure(location))
            yield Misreading(mistake, call, changed(call, location=None))
    is_mean = any(asked.name in _MEANS for asked in case.questions)
    for call in case.calls(Gamma.name):
        if "shape" in named(call) and named(call).keys() & {"rate", "scale"}:
            advice = "This counts one stage of the gamma life, which is the sum of[ {0}] exponential stages."
            mistake = told("scale for mean" if is_mean else "shape ignored", advice, case.figure(named(call)["shape"]))
            yield Misreading(mistake, call, changed(call, shape=written("1")))
    for call in case.calls(Weibull.name):
        yield from _weibull(case, call, is_mean)
    for call in case.calls(Lognormal.name):
        given = named(call)
        median = written("exp(mu)", **given) if "mu" in given else given.get("median")
        if median and is_mean:
            advice = "This takes the median of a lognormal time for its mean. The long tail puts the mean above it."
            yield Misreading(told("median for mean", advice), call, written("exponential(mean=m)", m=median))
        if median and "sigma" in given:
            advice = "This misplaces sigma[, {0}]. It is the standard deviation of ln T, whose variance is its square."
            mistake = told("variance and sd confused", advice, case.figure(given["sigma"]))
            for sigma in ["sqrt(sigma)", "sigma*sqrt(2)" if is_mean else "sigma^2"]:
                yield Misreading(mistake, call, changed(call, sigma=written(sigma, **given)))
    for call in case.calls(Uniform.name):
        advice = "This treats the life[ of {0}] as exponential, but it is uniform: its R falls in a straight line."
        for mean in ("(lower + upper)/2", "upper"):
            new = written(f"exponential(mean={mean})", **{"lower": written("0")} | named(call))
            yield Misreading(told("exponential assumed", advice, case.name_of(call)), call, new)
    for call in case.calls(Normal.name) if not any(case.calls(StressStrength.name)) else ():
        advice = "This confuses the standard deviation[, {0},] with the variance, which is its square."
        mistake = told("variance and sd confused", advice, case.figure(named(call).get("sd")))
        for sd in ("sqrt(sd)", "sd^2"):
            yield Misreading(mistake, call, changed(call, sd=written(sd, **named(call))))


def _weibull(case: Case, call: tree.Call, is_mean: bool) -> Iterator[Misreading]:
    given = named(call)
    terms = case.name_of(call), case.figure(given.get("shape")), case.figure(given.get("scale") or given.get("mean"))
    if "mean" in given:
        advice = "This takes the mean life[ of {0}][, {2},] for the Weibull scale. Mean = scale × Γ(1 + 1/shape)."
        yield Misreading(told("scale for mean", advice, *terms), call, changed(call, mean=None, scale=given["mean"]))
    elif is_mean and "scale" in given:
        advice = "This takes the Weibull scale[ of {0}][, {2},] for the mean life. Mean = scale × Γ(1 + 1/shape)."
        yield Misreading(told("scale for mean", advice, *terms), call, changed(call, scale=None, mean=given["scale"]))
    if not is_mean:
        advice = "This ignores the Weibull shape[ of {1}], and treats the life[ of {0}] as exponential."
        yield Misreading(told("shape ignored", advice, *terms), call, changed(call, shape=written("1")))
        advice = "This has the Weibull shape[, {1},] in the wrong place. H = (t/scale)^shape, and its root gives t."
        mistake = told("shape misplaced", advice, *terms)
        if any(asked.name in ("reliable_life", "quantile", "median") for asked in case.questions):
            yield Misreading(mistake, call, changed(call, shape=written("1/shape", **given)))
        elif "scale" in given:
            yield Misreading(mistake, call, changed(call, shape=written("1"), scale=written("scale/shape", **given)))


def transformed(case: Case) -> Iterator[Misreading]:
    effects = {Stressed.name: "multiplies the hazard", Accelerated.name: "divides the life"}
    for call in case.calls(*effects):
        factor, other = named(call)["factor"], next(word for word in effects if word != call.word)
        rule = f"The factor[ of {{0}}] {effects[call.word]}."
        for label, advice, new in [
            ("stress ignored", "This is the result for normal conditions.", changed(call, factor=written("1"))),
            ("factor misapplied", f"This uses the factor as if it {effects[other]}.", call._replace(word=other)),
            ("factor misapplied", "This inverts the factor.", changed(call, factor=written("1/f", f=factor))),
        ]:
            yield Misreading(told(label, f"{advice} {rule}", case.figure(factor)), call, new)
        if isinstance(product := case.followed(factor), tree.Product) and len(product.factors) == 2:
            (_, a), (_, b) = product.factors
            bases = [part.base if isinstance(part, tree.Power) else part for part in (a, b)]
            for advice, wrong in [
                ("This allows for only one of the two stresses.", a),
                ("This allows for only one of the two stresses.", b),
                ("This adds the factors of the two stresses.", written("a + b", a=a, b=b)),
                ("This leaves out the power of each stress.", written("a*b", a=bases[0], b=bases[1])),
            ]:
                mistake = told("factor misapplied", f"{advice} Work out the factor of each, and multiply them.")
                yield Misreading(mistake, call, changed(call, factor=wrong))
    for call in case.calls(Truncated.name):
        advice = "This ignores the truncation. Divide by the chance of lying between the limits."
        yield Misreading(told("truncation ignored", advice), call, WORDS[call.word].bind_all(call)["distribution"])
    for call in case.calls(Mixture.name):
        pairs = [pair for pair in call.arguments if isinstance(pair, tree.Pair)]
        for pair in pairs[:3]:
            advice = "This is the result for one kind of unit alone[, whose share is {0}]. Weight each by its share."
            yield Misreading(told("mixture ignored", advice, case.figure(pair.key)), call, pair.value)
        advice = "This gives the kinds of unit the wrong weights. Weight each kind by its own share."
        for keys in ([pair.key for pair in pairs[::-1]], [written(f"1/{len(pairs)}")] * len(pairs)):
            weighted = tuple(pair._replace(key=key) for pair, key in zip(pairs, keys, strict=True))
            yield Misreading(told("wrong weights", advice), call, call._replace(arguments=weighted))
