"""Every public function and method in a process of its own, with no import but the user's."""

import inspect
import os
import subprocess
import sys
from pathlib import Path

import pytest

import changeover
import changeover.plots
import changeover_models

PRELUDE = f"""
import changeover, changeover.plots as plots
from pathlib import Path
DATA = Path({str(Path(__file__).parents[2] / "data")!r})
M = [[0, 1, 7], [4, 0, 2], [3, 6, 0]]
TIMES = {{(i, j): M[i][j] for i in range(3) for j in range(3) if i != j}}
def models(): import changeover_models; return changeover_models
def solved(): return changeover.solve(M)
def ranked(): return changeover.savings(M, mode="tour")
def tabled(): return changeover.tables(M)
def planned(): return changeover.plan(DATA / "plant.toml")
def verified(): return changeover.verify(M, [3, 1, 2], mode="path")
def scheduled(): return changeover.schedule(M, dict(a=[1, 2], b=[2, 3]))
def subsets(): return changeover.SubsetTables(M)
def read_all(it): return [getattr(it, name) for name in dir(it) if name[0] != "_"]
def size(model): return len(list(model.component_data_objects()))
"""

# Each must be true. A class's own case also reads all its attributes.
CASES = {
    "read": "changeover.read(DATA / 'homag.csv').parts == tuple('ABCDEF')",
    "solve": "solved().tour.changeover == 6",
    "savings": "ranked().status == 'optimal'",
    "schedule": "scheduled().changeover == 3",
    "tables": "tabled().winner",
    "verify": "verified().valid",
    "compare": "set(changeover.compare(M).status) == {'optimal'}",
    "export": "'binary' in changeover.export(M, 'm.lp').read_text()",
    "build_model": "len(changeover.build_model(M).parts) == 3",
    "solve_model": "changeover.solve_model(changeover.build_model(M)).changeover == 3",
    "reproduce": "len(changeover.reproduce())",
    "plan": "planned().results",
    "run": "set(changeover.run(DATA / 'scenarios.toml', workers=1).status) == {'optimal'}",
    "write_report": "changeover.write_report(solved(), 'r.html') or Path('r.html').read_bytes()",
    "Plan": "3 in read_all(solved().path)",
    "Plan.to_dict": "solved().path.to_dict()['changeover'] == 3",
    "Plan.to_frame": "list(solved().tour.to_frame().changeover) == [3, 1, 2]",
    "PlantPlan": "read_all(planned())",
    "PlantPlan.to_dict": "planned().to_dict()['schema'] == 1",
    "PlantPlan.write_timetable": "planned().write_timetable('t.csv') or Path('t.csv').read_bytes()",
    "Problem": "read_all(changeover.Problem('abc', M))",
    "Problem.to_frame": "changeover.Problem('abc', M).to_frame().loc['a', 'c'] == 7",
    "Result": "read_all(solved())",
    "Result.to_dict": "solved().to_dict()['tour']['changeover'] == 6",
    "Result.to_frame": "solved().to_frame().changeover['tour'] == 6",
    "Savings": "6 in read_all(ranked())",
    "Savings.to_dict": "ranked().to_dict()['savings'][0]['saving'] == 1.5",
    "Savings.to_frame": "list(ranked().to_frame().saving) == [1.5, 1, 0.5]",
    "Schedule": "3 in read_all(scheduled())",
    "Schedule.to_dict": "scheduled().to_dict()['periods'][1]['series'] == ['2', '3']",
    "Schedule.to_frame": "list(scheduled().to_frame().changeover) == [1, 2]",
    "Schedule.steps_frame": "list(scheduled().steps_frame().changeover) == [0, 1, 0, 2]",
    "SubsetTables": "read_all(subsets())",
    "SubsetTables.add": "(s := changeover.SubsetTables(M, drop='3')).add('3') or '3' in s.parts",
    "SubsetTables.over_z": "len(subsets().over_z().parts) == 3",
    "SubsetTables.tables": "subsets().tables().winner",
    "SubsetTables.z": "subsets().z().loc['1', '3'] == 3",
    "Tables": "read_all(tabled())",
    "Tables.to_dict": "tabled().to_dict()['cycles']",
    "Verdict": "read_all(verified())",
    "Verdict.to_dict": "verified().to_dict()['plans'][0]['gap'] == 0.25",
    "Verdict.to_frame": "verified().to_frame().excess['path'] == 1",
    "changeover_heatmap": "plots.changeover_heatmap(solved()).has_data()",
    "cycle_diagram": "plots.cycle_diagram(solved()).texts",
    "machine_load": "plots.machine_load(planned()).has_data()",
    "mode_bars": "plots.mode_bars(solved()).has_data()",
    "per_series_curve": "plots.per_series_curve(tabled()).has_data()",
    "period_load": "plots.period_load(scheduled()).has_data()",
    "series_heatmap": "plots.series_heatmap(tabled()).has_data()",
    "path_model": "len(models().path_model(range(3), TIMES).arcs) == 6",
    "tour_model": "len(models().tour_model(range(3), TIMES).arcs) == 6",
    "cycle_model": "len(models().cycle_model(range(3), TIMES).arcs) == 6",
    "mean_cycle_model": "len(models().mean_cycle_model(range(3), TIMES).arcs) == 6",
    "schedule_model": "len(models().schedule_model([TIMES, TIMES], TIMES).series) == 12",
    "forbid_subtour": "size(m := models().tour_model(range(3), TIMES, formulation='dfj'))"
    " + 1 == (models().forbid_subtour(m, [0, 1]) or size(m))",
}


def public_names():
    for module in (changeover, changeover.plots, changeover_models):
        for name in module.__all__:
            thing = getattr(module, name)
            if not inspect.isclass(thing):
                yield name
            elif not issubclass(thing, Exception):
                yield name
                methods = inspect.getmembers(thing, inspect.isroutine)
                yield from (f"{name}.{method}" for method, _ in methods if method[0] != "_")


def test_every_public_name_has_a_case():
    assert set(public_names()) == set(CASES)


@pytest.mark.parametrize("name", CASES)
def test_it_works_in_a_fresh_process(name, tmp_path):
    line = [sys.executable, "-c", f"{PRELUDE}\nif not ({CASES[name]}): raise SystemExit('False')"]
    variables = os.environ | {"MPLBACKEND": "agg"}
    done = subprocess.run(line, cwd=tmp_path, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
