import json
import shutil
from pathlib import Path

import pytest

import changeover
from tests.brute import keeps

LINES = Path(__file__).parents[2] / "fixtures" / "lines"
TWO_MACHINES = """
horizon = 5000
[products.box]
series_size = 1
parts = {{ A = 1, B = 1, C = 1, D = 1, E = 1, F = 1, G = 1 }}
[machines.homag]
changeovers = "homag.csv"
time_per_piece = {{ A = 1, B = 1, C = 1, D = 1, E = 1, F = 1 }}
{keys}
[machines.saw]
changeovers = "saw.csv"
time_per_piece = {{ B = 1, D = 1, G = 1 }}
"""
SAW = ",b,D,G\nb,,9,9\nD,1,,9\nG,9,1,\n"


@pytest.fixture
def shop(plant):
    return lambda keys="": plant(TWO_MACHINES.format(keys=keys), saw=SAW)


def test_a_machines_keys_hold_in_its_plans_and_its_timetable(shop, homag):
    rules = {"before": [["B", "D"]], "together": [["C", "E"]], "no_joint": ["F"]}
    found = changeover.plan(shop('before = ["B", "D"]\ntogether = [["C", "E"]]\nno_joint = "F"'))
    alone = changeover.solve(homag, **rules)
    assert found.results["box", "homag"].plans == alone.plans
    document = found.to_dict()
    assert document["constraints"] == {}
    assert [each.get("constraints") for each in document["plans"]] == [rules] * 3 + [None] * 3
    batches = found.timetable.query("machine == 'homag' and activity == 'batch'")
    made = [list(parts) for _, parts in batches.groupby(["mode", "series"]).part]
    assert len(made) > 20
    assert all(keeps(order, rules["before"], rules["together"]) for order in made)


def test_options_hold_on_every_machine_and_through_parts_that_it_lacks(shop, cli):
    document = json.loads(
        cli("plan", shop(), "--before", "B,G", "--before", "G,D", "--json").stdout
    )
    assert document["constraints"] == {"before": [["B", "G"], ["G", "D"]]}
    plans = {(each["machine"], each["mode"]): each for each in document["plans"]}
    assert plans["homag", "path"]["constraints"] == {"before": [["B", "D"]]}
    assert plans["saw", "tour"]["series"] == [["b", "G", "D"]]
    assert "No part can be a joint" in plans["saw", "cycle"]["reason"]


def test_a_rule_that_names_no_part_is_refused_with_its_key(shop):
    with pytest.raises(changeover.InputError) as error:
        changeover.plan(shop('before = [["A", "G"]]\ntogether = ["A"]\nno_joint = [true]'))
    faults = sorted(fault.partition("machines.homag.")[2] for fault in error.value.faults)
    assert faults[0].startswith("before: there is no part 'G'")
    assert faults[1].startswith("no_joint[1]: true is not text")
    assert "two parts or more" in faults[2]
    with pytest.raises(changeover.InputError, match="--no-joint: there is no part 'Z'"):
        changeover.plan(shop(), no_joint=["Z"])


def test_a_line_file_keeps_its_rules_and_causes_in_the_plants_unit(plant, tmp_path):
    shutil.copytree(LINES, tmp_path, dirs_exist_ok=True)
    each = ", ".join(f"{part} = 1" for part in changeover.read(LINES / "dairy.toml").parts)
    found = changeover.plan(
        plant(
            f'unit = "h"\n[products.p]\nseries_size = 1\nparts = {{ {each} }}\n'
            f'[machines.m]\nchangeovers = "dairy.toml"\ntime_per_piece = {{ {each} }}'
        )
    )
    result = found.results["p", "m"]
    assert (result.to_frame().per_series * 60).tolist() == pytest.approx([305, 370, 390])
    assert found.bottlenecks.moved_from.isna().all()
    problem = result.problem
    causes = problem._causes.of(problem.parts[0], problem.parts[-1])
    assert sum(cause.time for cause in causes) == pytest.approx(problem.times[0, -1])
