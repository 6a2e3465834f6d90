"""Solved things to report on, each solved once."""

import itertools
import json
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import changeover
from changeover._commands.plan.plant_file import read_plant
from changeover._commands.reports import outline_of
from changeover._present import save_chart

DATA = Path(__file__).parents[2] / "data"
CASES = Path(__file__).parents[1] / "fixtures" / "cases"
ODD = ("=1+1", "<b>x</b>", "$x$", "Półka", "<r>a&b</r>", "</svg><script>\\frac{")


def homag(parts=None):
    problem = changeover.read(DATA / "homag.csv", unit="min")
    return replace(problem, parts=parts or problem.parts)


def long_names(m):
    words = ("oak", "beech", "white gloss", "walnut", "ash")
    return tuple(f"{words[i % 5]} side panel no. {i}, 18 mm, drilled {i % 3}" for i in range(m))


def by_rule(m, parts):
    """A large result without a search: in this matrix the plans below are the best."""
    times = np.random.default_rng(m).integers(20, 90, (m, m))
    at = np.arange(m - 1)
    times[at, at + 1] = times[at + 1, at] = 15
    plan = changeover.Plan(
        mode="cycle",
        status="optimal",
        per_series=15.0 * (m - 1),
        bound=15.0 * (m - 1),
        changeover=30.0 * (m - 1),
        series=(parts, parts[::-1]),
    )
    return changeover.Result(problem=changeover.Problem(parts, times), parts=parts, cycle=plan)


@cache
def filler():
    """A tour of 200 sauces with names of real length, from a line file's attributes."""
    values = {
        "Recipe": (
            "Tomato Ketchup",
            "Smoky Chipotle BBQ Sauce",
            "Honey Mustard Dressing",
            "Aioli",
            "Classic Mayonnaise",
        ),
        "Pack": ("Glass jar", "PET squeeze"),
        "Size": ("250 ml", "300 ml", "500 ml", "750 ml", "1000 ml"),
        "Brand": ("House Selection", "Budget Everyday", "Catering Professional", "Farm Shop"),
    }
    parts = pd.DataFrame(itertools.product(*values.values()), columns=list(values))
    parts.insert(0, "Part", parts.agg(" ".join, axis=1))
    times = {"Recipe": 60, "Pack": 35, "Size": 15, "Brand": 6}
    attributes = {name: {"change": time} for name, time in times.items()}
    problem = changeover.read({"unit": "min", "parts": parts, "attributes": attributes})
    return changeover.solve(problem, mode="tour", gap=30, current=list(parts.Part[::-1]))


def planned(result, name="wardrobe"):
    """A plant of one product on one machine, around a result."""
    pieces = ", ".join(f"{json.dumps(part)} = 2" for part in result.parts)
    with TemporaryDirectory() as folder:
        result.problem.to_frame().to_csv(Path(folder, "m.csv"))
        Path(folder, "p.toml").write_text(
            f'unit = "min"\nhorizon = 20000\n[products.{json.dumps(name)}]\nseries_size = 20\n'
            f"parts = {{ {pieces} }}\n[machines.{json.dumps(name)}]\n"
            f'changeovers = "m.csv"\ntime_per_piece = {{ {pieces} }}',
            encoding="utf-8",
        )
        return changeover.PlantPlan(read_plant(Path(folder, "p.toml")), [result], False)


def unproved(result):
    plans = {
        mode: replace(plan, status="feasible", bound=100.0, check="windows")
        for mode, plan in result.plans.items()
    }
    return replace(result, **plans)


def timed_out(result):
    plans = {mode: changeover.Plan(mode=mode, status="unknown", bound=9.0) for mode in result.plans}
    return replace(result, **plans)


_MAKERS = {
    "solve": lambda: changeover.solve(homag()),
    "tables": lambda: changeover.tables(homag()),
    "plan": lambda: changeover.plan(DATA / "plant.toml"),
    "odd solve": lambda: changeover.solve(homag(ODD)),
    "odd tables": lambda: changeover.tables(homag(ODD)),
    "odd plan": lambda: planned(subject("odd solve"), ODD[2]),
    "3 long": lambda: by_rule(3, long_names(3)),
    "6 long": lambda: by_rule(6, long_names(6)),
    "large times": lambda: changeover.solve(CASES / "large-times.csv", unit="min"),
    "60 long": lambda: by_rule(60, long_names(60)),
    "60 short": lambda: by_rule(60, tuple(map(str, range(60)))),
    "campaign": lambda: changeover.solve(homag(), campaign=50, set_for="F", drop="F"),
    "unproved solve": lambda: unproved(subject("solve")),
    "unproved plan": lambda: planned(subject("unproved solve")),
    "timed-out solve": lambda: timed_out(subject("solve")),
    "timed-out plan": lambda: planned(subject("timed-out solve")),
}


@cache
def subject(name):
    return _MAKERS[name]()


def write_plot(result, path):
    save_chart(outline_of(result).chart(), path)
