from math import exp

from scipy.optimize import brentq

from tests.exercises.answers.lesson_12 import chance


def milk_tank(n):
    def is_spoilt(failed):
        return "seal" in failed or ("alarm" in failed and ("compressor" in failed or "stirrer" in failed))

    failing = {"seal": n.leak, "compressor": n.stop, "stirrer": n.jam, "alarm": n.silent}
    return {
        "a": (
            "or_gate(seal, and_gate(compressor, alarm), and_gate(stirrer, alarm))",
            "or_gate(seal, and_gate(compressor, stirrer, alarm))",
        ),
        "b": (chance(is_spoilt, failing), n.leak + (n.stop + n.jam) * n.silent),
        "c": ("a", "b"),
    }


def level_crossing(n):
    def gives_no_warning(failed):
        is_missed = {"S1", "S2"} <= failed
        return ("lamp" in failed or "battery" in failed or is_missed) and ("motor" in failed or is_missed)

    failing = {"lamp": n.dark, "battery": n.flat, "motor": n.stuck, "S1": n.blind, "S2": n.blind}
    detected = 1 - n.blind**2
    gate_by_gate = (1 - (1 - n.dark) * (1 - n.flat) * detected) * (1 - (1 - n.stuck) * detected)
    tree = "and_gate(or_gate(lamp, battery, {0}(S1, S2)), or_gate(motor, {0}(S1, S2)))"
    cuts = "{lamp, motor}, {battery, motor}, {S1, S2}"
    return {
        "a": (tree.format("and_gate"), tree.format("or_gate")),
        "b": (cuts, cuts + ", {motor, S1, S2}"),
        "c": (chance(gives_no_warning, failing), gate_by_gate),
    }


def gas_detectors(n):
    def failing(t):
        return {"V": 1 - exp(-t / n.valve)} | dict.fromkeys(["D1", "D2", "D3"], 1 - exp(-t / n.detector))

    def risk(t):
        return chance(lambda failed: "V" in failed or len(failed) >= 2, failing(t))

    q = failing(n.interval)
    added = q["V"] + 3 * q["D1"] ** 2
    return {
        "a": ("series(V, kofn(2, D1, D2, D3))", "or_gate(V, and_gate(D1, D2, D3))"),
        "b": (added, risk(n.interval)),
        "c": (risk(n.interval), added),
        "d": (brentq(lambda t: risk(t) - 0.02, 0, 100), 0.02 * n.valve),
    }


ANSWERS = {"13-milk-tank": milk_tank, "13-level-crossing": level_crossing, "13-gas-detectors": gas_detectors}
