"""What is public is promised. A name may be added here, but never removed or changed."""

import inspect
import subprocess
import sys

import reldsl

PACKAGE = """LifeData LimitError Model SpecError UpDownRecord answer checklist exercise explore load model parse plot
problem read_life_data student widgets"""
MODEL = """ageing ask availability bounds components count_cuts count_paths cumulative_hazard density diagram estimate
explain explore formula given hazard ifr_bounds ifra_bounds importance mean mean_residual_life median minimal_cuts
minimal_paths mttf plot polynomial probability quantile questions reliability reliable_life sd signature simulate solve
structure_function text unavailability unreliability variance warnings"""
WIDGETS = """Axis Band Bars Curve Panel Points Rule Text bound_root cursor cut_sums dying_batch editor explore
extremes gallery history least_cost life_test live panels stepper switches table"""
COMMANDS = "assign check convert draw eval fit grade lab words"


def test_the_names_of_the_package():
    assert sorted(reldsl.__all__) == PACKAGE.split()
    assert all(getattr(reldsl, name) for name in reldsl.__all__)


def test_the_names_of_a_model():
    assert [name for name in dir(reldsl.Model) if not name.startswith("_")] == MODEL.split()


def test_the_names_of_the_widgets():
    assert sorted(reldsl.widgets.__all__) == WIDGETS.split()


def test_the_commands():
    from typer.main import get_command

    from reldsl.cli import app

    assert sorted(get_command(app).commands) == COMMANDS.split()


def test_answering_a_spec_loads_no_slow_library():
    code = (
        "import sys, reldsl; reldsl.model('series(0.9, kofn(4, 8, weibull(shape=2, scale=9)))').mttf(); "
        "print(*{name.partition('.')[0] for name in sys.modules})"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "lark" in loaded
    assert not loaded & {"scipy", "sympy", "matplotlib", "networkx", "pydantic", "IPython", "ipywidgets", "typer"}


def test_every_public_function_shows_its_keywords():
    members = [(reldsl, reldsl.__all__), (reldsl.widgets, reldsl.widgets.__all__), (reldsl.Model, MODEL.split())]
    functions = [
        found for owner, names in members for name in names if inspect.isfunction(found := getattr(owner, name))
    ]
    takes_any = {
        f.__name__ for f in functions for p in inspect.signature(f).parameters.values() if p.kind is p.VAR_KEYWORD
    }
    assert takes_any == {"given", "live"}  # whose keywords are the user's own names
    shown = inspect.signature(reldsl.model("0.9").plot).parameters
    assert (shown["over"].default, shown["unit"].default, shown["parts"].default) == (None, "", False)
