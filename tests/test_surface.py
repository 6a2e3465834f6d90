"""The public surface is the list in `surface.txt`. Lines may be added to it, and never removed."""

import dataclasses
import inspect
import json
from pathlib import Path

import pytest
import typer

import changeover
import changeover.plots
import changeover_models
from changeover._commands.app import app

PROMISED = Path(__file__).with_name("surface.txt")
STORED = Path(__file__).parent / "fixtures" / "format-1"
DATA = Path(__file__).parents[1] / "data"
BUILT_BY_USERS = ("Problem", "SubsetTables")


def arguments(name, function):
    parameters = inspect.signature(function).parameters.values()
    for at, parameter in enumerate(p for p in parameters if p.name != "self" and p.name[0] != "_"):
        place = f"{at}: " if parameter.kind == parameter.POSITIONAL_OR_KEYWORD else ""
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{name}({place}{parameter.name}{default})"


def members(name, kind):
    fields = (
        [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    for member in {*vars(kind), *fields}:
        if not member.startswith("_"):
            yield f"{name}.{member}"
            if inspect.isfunction(method := getattr(kind, member, None)):
                yield from arguments(f"{name}.{member}", method)


def python_names():
    for module in (changeover, changeover.plots, changeover_models):
        for short in module.__all__:
            name, thing = f"{module.__name__}.{short}", getattr(module, short)
            yield name
            if inspect.isclass(thing):
                yield from members(name, thing)
            if not inspect.isclass(thing) or short in BUILT_BY_USERS:
                yield from arguments(name, thing)
    error = changeover.InputError("fault")
    yield from (f"changeover.InputError.{name}" for name in vars(error) if name[0] != "_")


def flags():
    for name, command in typer.main.get_command(app).commands.items():
        for parameter in command.params:
            yield from (f"$ {name} {flag}" for flag in parameter.opts)


def keys(value, path):
    if isinstance(value, list):
        for item in value:
            yield from keys(item, path)
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            if key != "batches":  # its keys are parts
                yield from keys(inner, f"{path}.{key}")


def documents(cli, folder):
    line, ends = STORED / "line.csv", ["--start", "side", "--end", "007", "--set-for", "door"]
    back_test = ["--bucket", "week", "--as-current", "--rate", "Rate (tins/h)", "--capacity", 2400]
    for words in (
        ["solve", line, "--campaign", 2, "--series", 2, "--max-series", 2, *ends],
        ["solve", line, "--mode", "cycle", "--joint-time", 5, "--stats"],
        ["schedule", DATA / "paint.toml", DATA / "paint-log.csv", *back_test, "--repeat"],
        ["tables", line, "--ties", "--out", folder],
        ["verify", line, STORED / "result.json"],
        ["savings", line, "--max-series", 2, "--top", 1],
        ["savings", line, "--by", "part"],
        ["savings", STORED / "line" / "line.toml", "--by", "attribute"],
        ["compare", line],
        ["show", line],
        ["reproduce"],
        ["plan", STORED / "plant.toml", "--max-series", 3, "--timetable", folder / "timetable.csv"],
        ["run", STORED / "sweeps.toml", "--out", folder / "runs", "--workers", 1],
        ["run", STORED / "sweeps.toml", "--dry-run"],
    ):
        yield from keys(json.loads(cli(*words, "--json").stdout), f"json {words[0]}")
    for file in folder.rglob("*.csv"):
        if file.stem not in ("z", "two_series"):  # their columns are parts
            header = file.read_text("utf-8-sig").splitlines()[0]
            yield from (f"csv {file.stem}.{column}" for column in header.split(","))


def columns():
    line = STORED / "line.csv"
    tables, plan = changeover.tables(line, ties=True), changeover.plan(STORED / "plant.toml")
    scheduled = changeover.schedule(DATA / "paint.toml", DATA / "paint.xlsx")
    for name, frame in {
        "solve": changeover.solve(line).to_frame(),
        "solve.plan": changeover.solve(line).tour.to_frame(),
        "schedule": scheduled.to_frame(),
        "schedule.steps": scheduled.steps_frame(),
        "tables.pairs": tables.pairs,
        "tables.cycles": tables.cycles,
        "verify": changeover.verify(line, STORED / "result.json").to_frame(),
        "savings": changeover.savings(line, top=1).to_frame(),
        "compare": changeover.compare(line),
        "plan.plans": plan.plans,
        "plan.bottlenecks": plan.bottlenecks,
    }.items():
        yield from (f"frame {name}.{column}" for column in frame.columns)
        yield from (f"frame {name}[{level}]" for level in frame.index.names if level)


@pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")
def test_nothing_public_disappears_and_nothing_becomes_public_by_accident(cli, tmp_path):
    surface = {*python_names(), *flags(), *documents(cli, tmp_path), *columns()}
    (tmp_path / "surface.txt").write_text("\n".join(sorted(surface)) + "\n", "utf-8")
    promised = set(PROMISED.read_text("utf-8").splitlines())
    assert not promised - surface, "Released programs rely on these."
    assert not surface - promised, f"Make these private, or take them over from {tmp_path}."


def test_every_function_that_reads_a_matrix_takes_every_reading_option():
    options = set(inspect.signature(changeover.read).parameters) - {"source"}
    assert set(changeover._read.Reading.__annotations__) == options
