import math
import random
import re
from contextlib import suppress

import pytest

import reldsl
from reldsl.errors import LimitError, SpecError
from reldsl.evaluator.specs.imported import evaluation_of
from reldsl.language.openpsa import read_openpsa
from reldsl.structure.blocks import bottom_up

TIME = "<system-mission-time/>"


def tag(name, *inside):
    return f"<{name}>" + "".join(x if isinstance(x, str) else f'<float value="{x}"/>' for x in inside) + f"</{name}>"


def uses(*names):
    return "".join(f'<event name="{name}"/>' for name in names)


def define(kind, name, inside, attributes=""):
    inside = inside if isinstance(inside, str) else f'<float value="{inside}"/>'
    return f'<define-{kind} name="{name}" {attributes}>{inside}</define-{kind}>\n'


def events(**chances):
    return "".join(define("basic-event", name, chance) for name, chance in chances.items())


def document(*definitions):
    return tag("opsa-mef", define("fault-tree", "plant", "\n" + "".join(definitions)))


def one_event(expression, *more):
    return document(define("gate", "top", uses("e")), events(e=expression), *more)


def load(xml, top=None):
    """The model, once it is checked that the printed spec parses to the very same tree and makes the same blocks."""
    faults = read_openpsa(xml.encode() if isinstance(xml, str) else xml, "plant.xml", top)
    spec, model = faults.spec(), reldsl.Model(evaluation_of(faults))
    assert blocks(model) == blocks(reldsl.model(spec.text))
    return model


def blocks(model):
    place = {block: turn for turn, block in enumerate(bottom_up(model.evaluation.system.top))}
    return [(type(b), b.name, b.is_gate, getattr(b, "k", 0), [place[part] for part in b.inputs]) for b in place]


def cuts(model):
    return sorted(sorted(cut) for cut in model.minimal_cuts())


PLANT = document(
    define(
        "gate", "top", "<label>No <b>flow</b></label>" + tag("or", '<gate name="pumps"/>', tag("and", uses("V", "on")))
    ),
    define(
        "gate",
        "pumps",
        '<atleast min="2"><basic-event name="A"/><event name="B" type="basic-event"/>' + uses("C") + "</atleast>",
    ),
    define("house-event", "on", '<constant value="true"/>'),
    define("parameter", "q", tag("div", '<int value="1"/>', 10)),
    events(A=0.1, B=0.1, C='<attributes><attribute name="x" value="y"/></attributes><parameter name="q"/>', V=0.01),
)


def test_a_tree_prints_as_a_spec():
    model = load(PLANT)
    assert model.unreliability() == pytest.approx(1 - 0.99 * (1 - 0.028))
    assert model.text == (
        "# Gates\ntop = or_gate(pumps, V)\npumps = vote_gate(2, A, B, C)\n\n"
        "# Basic events\nV = fails(0.01)\nA, B = fails(0.1)\nC = fails(q)\n\n# Parameters\nq = 1 / 10\n\ntop\n"
    )
    assert model.given(q=0).unreliability() == pytest.approx(1 - 0.99 * 0.99)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (tag("sub", 0.5, 0.1, tag("sub", 0.2, 0.1)), 0.3),
        (tag("div", 1, 2, tag("mul", 2, tag("add", 1, 1))), 0.125),
        (tag("pow", tag("pow", -0.5, 2), tag("neg", -2)), 0.0625),
        (tag("div", tag("log", tag("exp", tag("sqrt", 4))), "<pi/>"), 2 / math.pi),
        (tag("min", tag("max", 0.1, 0.2), tag("mean", 0.2, 0.4, 0.6), '<bool value="true"/>'), 0.2),
        (tag("div", tag("mod", 7, 4), tag("abs", -10), tag("log10", 100)), 0.15),
        (tag("uniform-deviate", 0.1, 0.3), 0.2),
        (tag("normal-deviate", 0.1, 0.01), 0.1),
        (tag("lognormal-deviate", 0.01, 3, 0.95), 0.01),
        (tag("lognormal-deviate", -5, 0.5), math.exp(-5 + 0.125)),
        (tag("gamma-deviate", 2, 0.01), 0.02),
        (tag("beta-deviate", 2, 18), 0.1),
        (tag("histogram", 10, tag("bin", 20, 0.1), tag("bin", 50, 0.3)), (10 * 0.1 + 30 * 0.3) / 40),
        (tag("exponential", 1e-3, TIME), -math.expm1(-0.1)),
        (tag("exponential", 1e-30, 24), 24e-30),
        (tag("exponential", 0, TIME), 0),
        (tag("exponential", tag("div", 1, 500), tag("mul", TIME, 0.5)), -math.expm1(-0.1)),
        (tag("exponential", 1e-3, tag("add", TIME, '<parameter name="half"/>')), -math.expm1(-0.15)),
        (tag("Weibull", 200, 2, 10, TIME), -math.expm1(-(0.45**2))),
        (tag("Weibull", 200, 2, 10, tag("mul", 3, TIME)), -math.expm1(-(1.45**2))),
        (tag("Weibull", 200, 2, 10, 50), -math.expm1(-0.04)),
        (tag("Weibull", 200, 2, 10, 5), 0),
        ('<parameter name="worn"/>', -math.expm1(-0.2)),
    ],
)
def test_the_probability_of_an_event_at_time_100(expression, expected):
    parameters = (
        define("parameter", "half", tag("div", TIME, 2)),
        define("parameter", "worn", tag("exponential", 2e-3, TIME)),
    )
    assert load(one_event(expression, *parameters)).unreliability(100) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (tag("or", uses("A"), tag("and", uses("B", "off"))), [["A"]]),
        (tag("and", uses("A"), tag("or", uses("B", "on"))), [["A"]]),
        (f'<atleast min="2">{uses("A", "B", "on")}</atleast>', [["A"], ["B"]]),
        (f'<atleast min="2">{uses("A", "B", "off")}</atleast>', [["A", "B"]]),
        (tag("and", uses("A", "A", "alias")), [["A"]]),
    ],
)
def test_house_events_and_repeats_leave_no_trace(formula, expected):
    houses = define("house-event", "on", '<constant value="true"/>'), define("house-event", "off", "")
    gates = define("gate", "top", formula), define("gate", "alias", uses("A"))
    model = load(document(*gates, *houses, events(A=0.1, B=0.2)), "top")
    assert (cuts(model), model.warnings) == (expected, [])


@pytest.mark.parametrize(("gate", "value", "expected"), [("or", "true", 1), ("and", "false", 0)])
def test_a_top_that_is_settled(gate, value, expected):
    top = define("gate", "top", tag(gate, uses("A"), f'<constant value="{value}"/>'))
    assert load(document(top, events(A=0.1))).unreliability() == expected


def test_private_names_and_names_that_must_change():
    train = define("gate", "lost", tag("or", uses("pump", "power"))) + events(pump=0.1)
    odd = ["a-b", "a_b", "left_pump", "pi", "9x", "of", "system", "Ventil_ä"]
    model = load(
        document(
            define("gate", "top", tag("and", uses("left.lost", "plant.right.lost", *odd))),
            *[define("component", side, train, 'role="private"') for side in ("left", "right")],
            define("parameter", "power", 0.2),
            events(power='<parameter name="power"/>', **dict.fromkeys(odd, 0.5)),
        )
    )
    assert model.unreliability() == pytest.approx((0.2 + 0.8 * 0.01) / 2 ** len(odd))
    assert {"a_b", "a_b_2", "left_pump", "left_pump_2", "right_pump", "power", "Ventil_ä"} < set(model.components)


def test_several_tops_are_offered():
    trees = [define("fault-tree", name, define("gate", f"{name}-lost", uses(name))) for name in "AB"]
    xml = tag("opsa-mef", *trees, tag("model-data", events(A=0.1, B=0.2)))
    with pytest.raises(SpecError, match=r"`A-lost` and `B-lost`.*top=.*--top"):
        load(xml)
    assert load(xml, "B-lost").unreliability() == load(xml, "B_lost").unreliability() == pytest.approx(0.2)
    with pytest.raises(SpecError, match=r"no gate `B-lots`\. Did you mean `B-lost`"):
        load(xml, "B-lots")


def test_an_event_with_no_probability_is_a_symbol():
    assert cuts(load(one_event(""))) == [["e"]]


def test_a_loaded_tree_keeps_its_decision_diagram_when_it_is_given_other_numbers():
    model = load(PLANT)
    structure = model.evaluation.system.structure
    assert model.given(q=0).evaluation.system.structure is structure
    assert model.given(q=0).unreliability() == reldsl.model(model.text).given(q=0).unreliability()


def test_a_loaded_tree_has_its_text_and_warnings_when_they_are_wanted():
    model = load(PLANT.replace('<basic-event name="A"/>', uses("A", "A")))
    assert model.unreliability() == pytest.approx(1 - 0.99 * 0.9 * 0.99)
    assert "`A` is here twice" in model.warnings[0].message
    assert model.warnings[0].span.source == model.text


def test_a_mistake_is_placed_past_namespaces_and_labels():
    xml = PLANT.replace("<opsa-mef>", '<opsa-mef xmlns="urn:trees">')
    assert load(xml).text == load(PLANT).text
    with pytest.raises(SpecError, match="`D` is not defined") as caught:
        load(xml.replace(uses("C"), '<gate name="D"/>'))
    assert (caught.value.line, caught.value.span.text) == (3, "<gate")


def test_long_chains_and_wide_gates():
    chain = [define("gate", f"g{n}", tag("or", uses(f"g{n + 1}", f"e{n}"))) for n in range(3000)]
    wide = define("gate", "g3000", tag("or", uses(*[f"e{n}" for n in range(100)])))
    model = load(document(*chain, wide, events(**{f"e{n}": 1e-4 for n in range(3000)})))
    assert model.reliability() == pytest.approx(0.9999**3000)
    assert max(map(len, model.text.splitlines())) <= 120


@pytest.mark.parametrize(
    ("xml", "message"),
    [
        (PLANT.replace("and>", "xor>"), "`<xor>`, which is not supported"),
        (one_event(0.1, define("gate", "spare", tag("not", uses("e")))), "`<not>`"),
        (one_event(0.1, '<define-CCF-group name="g"/>'), "`<define-CCF-group>`"),
        (one_event(tag("periodic-test", 1e-3, 100, 10, TIME)), "`<periodic-test>`"),
        (one_event(tag("and", 1, 1)), "`<and>` is not supported where a number"),
        (one_event(tag("mul", 1e-3, TIME)), "`<mul>` depends on `<system-mission-time>`"),
        (one_event(tag("mul", 0.5, tag("exponential", 1, TIME))), "`<mul>` depends on"),
        (one_event(tag("exponential", 1, tag("add", TIME, 5))), "`<add>` depends on"),
        (one_event(tag("exponential", -1, TIME)), "`<exponential>` has no value for the arguments -1"),
        (one_event(tag("Weibull", 1, 2, TIME)), "`<Weibull>` holds 3 elements, but it takes 4"),
        (one_event(tag("div", 1, 0)), "`<div>` has no value"),
        (one_event(tag("histogram", 5, tag("bin", 2, 0.1))), "bounds of a `<histogram>` must rise"),
        (one_event(tag("ite", 1, 0.1, 0.2)), "`<ite>`, which is not supported"),
        (one_event(0.1, '<include file="more.xml"/>'), "`<include>`"),
        (PLANT.replace('min="2"', 'min="1" max="2"'), "cannot have a `max`"),
        (one_event('<parameter name="q"/>'), "`q` is not defined"),
        (PLANT.replace(uses("C"), '<house-event name="D"/>'), "`D` is not defined"),
        (PLANT.replace(uses("C"), uses("plant.D")), "`plant.D` is not defined"),
        (one_event(0.1, define("parameter", "x", 1, 'unit="days"')), "`days` is not a `unit`"),
        (one_event('<float value="0.1" unit="fit"/>'), "`<float>` cannot have a `unit`"),
        (one_event(1.5), "probability of `e` is 1.5"),
        (one_event('<float value="0,1"/>'), "`0,1` is not a finite number"),
        (one_event("<float/>"), "needs the attribute `value`"),
        (one_event(0.1, events(e=0.2)), "`e` is defined twice; it is first defined on line 3"),
        (PLANT.replace('gate name="pumps"/', 'gate name="pump"/'), "`pump` is not defined. Did you mean `pumps`"),
        (PLANT.replace('basic-event name="A"/', 'gate name="A"/'), "`A` is defined as a basic-event"),
        (PLANT.replace(uses("C"), uses("top")), "circular: top needs pumps needs top"),
        (PLANT.replace('min="2"', 'min="4"'), "`<atleast>` has 3 inputs"),
        (PLANT.replace("</or>", ""), "line 2.*not well-formed XML: mismatched tag"),
        ("", "not well-formed"),
        ("<html/>", "not an Open-PSA file"),
        (document(events(A=0.1)), "holds no fault tree"),
        ('<!DOCTYPE x [<!ENTITY word "text">]>' + PLANT, "ENTITY"),
    ],
)
def test_refusals(xml, message):
    with pytest.raises(SpecError, match=message):
        load(xml)


def value(name, unit=""):
    return f'<parameter name="{name}"' + (f' unit="{unit}"/>' if unit else "/>")


def with_units(expression, *more):
    numbers = {"fit": 100, "years-1": 0.876, "years": 2, "hours": 500, "hours-1": 1e-4, "demands": 3}
    parameters = [define("parameter", unit, number, f'unit="{unit}"') for unit, number in numbers.items()]
    return load(one_event(expression, *parameters, define("parameter", "bare", 100), *more))


def at_rate(rate):
    return tag("exponential", rate, TIME)


@pytest.mark.parametrize(
    ("expression", "exposure"),
    [
        (at_rate(value("fit")), 1e-4),
        (at_rate(value("fit", "fit")), 1e-4),
        (at_rate(value("bare", "fit")), 1e-4),
        (at_rate(value("years-1")), 0.1),
        (at_rate(value("hours-1")), 0.1),
        (at_rate(tag("mul", 2, value("fit"))), 2e-4),
        (at_rate(tag("lognormal-deviate", value("fit"), 3, 0.95)), 1e-4),
        (at_rate(tag("div", 1, value("years"))), 1000 / 17520),
        (at_rate(tag("add", value("fit"), value("years-1"), value("hours-1"))), 0.2001),
        (tag("exponential", value("fit"), value("years")), 17520e-7),
        (tag("exponential", value("years-1"), value("hours")), 0.05),
        (tag("exponential", 0.01, value("demands")), 0.03),
        (tag("Weibull", value("years"), 2, value("hours"), TIME), (500 / 17520) ** 2),
        # The file does its own converting, which must not be done twice.
        (at_rate(tag("mul", value("fit"), 1e-9)), 1e-4),
        (at_rate(tag("div", tag("div", value("years-1"), 365), 24)), 0.1),
        (at_rate(tag("div", 1, tag("mul", 8760, value("years")))), 1000 / 17520),
        (at_rate(value("converted")), 1e-4),
        (at_rate(value("derived")), 1000 / 17520),
        (at_rate(value("restated")), 1e-4),
    ],
)
def test_units_are_converted_to_hours(expression, exposure):
    model = with_units(
        expression,
        define("parameter", "converted", tag("mul", value("fit"), 1e-9), 'unit="hours-1"'),
        define("parameter", "derived", tag("div", 1, value("years")), 'unit="years-1"'),
        define("parameter", "restated", value("fit"), 'unit="years-1"'),
    )
    assert (model.cumulative_hazard(1000), model.warnings) == (pytest.approx(exposure, rel=1e-12), [])


def test_a_rate_times_a_time_is_a_probability_and_a_parameter_keeps_its_own_unit():
    assert with_units(tag("mul", value("fit"), value("years"), 0.5)).unreliability() == pytest.approx(8760e-7)
    assert with_units(at_rate(value("fit"))).given(fit=200).mttf() == pytest.approx(5e6)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (at_rate(value("years")), "needs a rate where its `unit` attributes give a time"),
        (at_rate(value("fit", "years-1")), "not that of the parameter's definition"),
        (value("years-1"), "needs a plain number where its `unit` attributes give a rate"),
        (tag("add", value("years"), value("fit")), "needs a time where"),
        (tag("exponential", 1, '<system-mission-time unit="fit"/>'), "is a rate"),
    ],
)
def test_units_that_do_not_fit_are_refused(expression, message):
    with pytest.raises(SpecError, match=message):
        with_units(expression)


@pytest.mark.parametrize(
    ("expression", "exposure", "doubt"),
    [
        (tag("exponential", value("years-1"), '<system-mission-time unit="years"/>'), 0.1, "are in hours"),
        (tag("exponential", value("years-1"), 10), 0.001, "taken to be in hours"),
        (at_rate(tag("mul", value("fit"), 2e-9)), 2e-13, "converts it already"),
        (at_rate(tag("histogram", 0, tag("bin", 0.1, 1), tag("bin", 0.4, 3))), 2500, "as SCRAM has them"),
        (at_rate(tag("lognormal-deviate", 0.001, 2)), 1000 * math.exp(2.001), "a mean and an error factor"),
    ],
)
def test_what_may_have_been_meant_otherwise_draws_a_warning_at_its_place(expression, exposure, doubt):
    model = with_units(expression)
    (warning,) = model.given().warnings
    assert model.cumulative_hazard(1000) == pytest.approx(exposure)
    assert (doubt in warning.message, warning.span.line) == (True, 3)


def test_an_undeclared_basic_event_is_a_symbol():
    model = load(document(define("gate", "top", tag("or", '<basic-event name="e-1"/>', uses("e_1", "e-1")))))
    assert cuts(model) == [["e_1"], ["e_1_2"]]
    with pytest.raises(SpecError, match=r"`e_1` has no value.*`e_1 = fails\(0.01\)`"):
        model.unreliability()
    assert "its chance of working" in model.given(e_1=0.9, e_1_2=0.9).warnings[0].message


def test_an_undeclared_event_may_be_a_slip():
    misspelt = document(define("gate", "top", tag("or", uses("pmup", "valve"))), events(pump=0.1, valve=0.1))
    assert "Did you mean `pump`?" in load(misspelt).warnings[0].message
    hidden = define("component", "left", events(pump=0.1), 'role="private"')
    with pytest.raises(SpecError, match=r"private.*`plant\.left\.pump`"):
        load(document(define("gate", "top", uses("pump")), hidden))


def test_a_house_event_may_be_negated():
    top = tag("or", tag("and", uses("off", "A")), tag("and", tag("not", uses("off")), uses("B")))
    assert cuts(load(document(define("gate", "top", top), define("house-event", "off", ""), events(A=0.1, B=0.2)))) == [
        ["B"]
    ]


def test_nesting_is_limited():
    with pytest.raises(LimitError, match="MAX_NESTING"):
        load(one_event("<neg>" * 5000 + "</neg>" * 5000))


@pytest.mark.parametrize(
    ("encoding", "declared"),
    [
        ("utf-8-sig", "UTF-8"),
        ("utf-16", "UTF-8"),
        ("cp1252", "UTF-8"),
        ("iso-8859-2", "ISO-8859-2"),
        ("utf-8", "latin1"),
    ],
)
def test_encodings(encoding, declared):
    name = "Zawór_ł" if declared == "ISO-8859-2" else "Zawór"
    xml = f'\n<?xml version="1.0" encoding="{declared}"?>\n' + PLANT.replace('"V"', f'"{name}"')
    assert name in load(xml.replace("\n", "\r\n").encode(encoding)).components


def test_damaged_files_are_read_or_refused():
    choose = random.Random(1)
    worn = tag("Weibull", 200, tag("beta-deviate", 2, 3), 0, tag("mul", 2, TIME))
    pieces = re.split(r'(?<=>)(?=<)|(?<=")', PLANT.replace('<float value="0.01"/>', worn))
    extras = ["", '-1"', '1e999"', '0"', "<or/>", "<bin/>", "<pi/>", "\0", "&", "<model-data/>", TIME]
    answered = 0
    for _ in range(1500):
        damaged = list(pieces)
        damaged[choose.randrange(len(damaged))] = choose.choice(pieces + extras * 4)
        with suppress(SpecError):
            assert 0 <= load("".join(damaged)).unreliability(100) <= 1
            answered += 1
    assert answered > 10
