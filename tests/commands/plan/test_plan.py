import json
from dataclasses import replace

import pandas as pd
import pytest

import changeover
from changeover._commands.plan import advice
from changeover._commands.plan import work as planning
from changeover._commands.plan.plant_file import read_plant
from changeover._core.clock import Clock
from changeover._core.options import Options

FIGURES = ["processing", "changeover", "cycle_time", "n_series", "per_series_time"]
EXAMPLE = {
    ("cabinet", "bander", "path"): [14, 2.5, 16.5, 1, 16.5],
    ("cabinet", "bander", "tour"): [14, 4.5, 18.5, 1, 18.5],
    ("cabinet", "bander", "cycle"): [42, 9, 51, 3, 17],
    ("cabinet", "saw", "path"): [17, 0.5, 17.5, 1, 17.5],
    ("cabinet", "saw", "tour"): [17, 0.75, 17.75, 1, 17.75],
    ("cabinet", "saw", "cycle"): [51, 1.5, 52.5, 3, 17.5],
    ("shelf", "bander", "path"): [12.5, 1.5, 14, 1, 14],
    ("shelf", "bander", "tour"): [12.5, 3, 15.5, 1, 15.5],
    ("shelf", "bander", "cycle"): [25, 3, 28, 2, 14],
    ("shelf", "saw", "path"): [13, 0.25, 13.25, 1, 13.25],
    ("shelf", "saw", "tour"): [13, 0.75, 13.75, 1, 13.75],
    ("shelf", "saw", "cycle"): [26, 0.75, 26.75, 2, 13.375],
}
PRODUCT = "horizon = 100\n[products.p]\nseries_size = 1\nparts = { A = 1, B = 1, C = 1 }\n"


def machine(name, matrix="figure1", times="A = 1, B = 1, C = 1"):
    return f'[machines.{name}]\nchangeovers = "{matrix}.csv"\ntime_per_piece = {{ {times} }}\n'


def advised(plan):
    return " ".join(advice.products(plan)[0].advice())


@pytest.fixture(scope="module")
def example(homag):
    return changeover.plan(homag.with_name("plant.toml"))


def test_the_example_gives_the_papers_24_series_instead_of_22(example):
    plans = example.plans.set_index(["product", "machine", "mode"])
    assert {key: list(row) for key, row in plans[FIGURES].iterrows()} == EXAMPLE
    assert plans.loc[("cabinet", "bander", "tour"), "series_in_horizon"] == 22
    cycle = plans.loc["cabinet", "bander", "cycle"]
    assert cycle["series_in_horizon"] == 24
    assert cycle["series_times"] == [16.5, 17.5, 17]
    assert cycle["batches"] == {"A": 100, "B": 200, "C": 100}
    assert plans.loc[("cabinet", "bander", "path"), "series_in_horizon"] is pd.NA


def test_the_cycle_moves_the_cabinets_bottleneck(example):
    rows = [row for row in example.to_dict()["bottlenecks"] if row["mode"] != "path"]
    keys = ("machine", "rhythm", "series_in_horizon", "moved_from")
    assert [tuple(row[key] for key in keys) for row in rows] == [
        ("bander", 18.5, 22, None),
        ("saw", 17.5, 23, "bander"),
        ("bander", 15.5, 26, None),
        ("bander", 14, 29, None),
    ]
    assert "from bander to saw, so further saving on bander buys nothing" in advised(example)


def test_the_published_example(shared):
    expected = json.loads((shared / "examples" / "expected.json").read_text(encoding="utf-8"))
    found = changeover.plan(shared / "examples" / "plant.toml").to_dict()
    for table in ("plans", "bottlenecks"):
        for row in expected[table]:
            assert any(row.items() <= ours.items() for ours in found[table]), row


def test_a_machine_makes_only_the_parts_it_has_a_time_for(plant):
    text = PRODUCT + machine("two", times="A = 1, C = 1") + machine("one", times="B = 9")
    plan = changeover.plan(plant(text), mode="cycle")
    assert list(plan.plans["series"]) == [[["A", "C"], ["C", "A"]], [["B"]]]
    assert list(plan.plans["longest_wait"]) == [5, 0]
    assert plan.results["p", "two"].parts == ("A", "C")


def test_a_tie_is_no_move(plant):
    """Both machines take 6 in the cycle; in the tour the first takes 7.5 and the second 6."""
    zeros = ",A,B,C\nA,,0,0\nB,0,,0\nC,0,0,\n"
    text = PRODUCT + machine("even", "zeros", "A = 2, B = 2, C = 2") + machine("first")
    plan = changeover.plan(plant(text, zeros=zeros))
    cycle = plan.to_dict()["bottlenecks"][-1]
    assert (cycle["machine"], cycle["tied"], cycle["moved_from"]) == ("even", ["first"], None)
    assert "shared by even and first" in advised(plan)


def test_the_tour_is_advised_where_the_cycle_is_no_faster(plant):
    plan = changeover.plan(plant(PRODUCT + machine("a") + machine("slow", times="A = 50")))
    assert advised(plan).startswith("Make p in the tour: a series every 50, and 2 series in 100.")


def test_a_machine_without_a_tour_leaves_no_rhythm(plant):
    line = ",A,B,C\nA,,1,x\nB,1,,1\nC,x,1,\n"
    plan = changeover.plan(plant(PRODUCT + machine("a") + machine("b", "line"), line=line))
    _, tour, cycle = plan.to_dict()["bottlenecks"]
    assert (tour["machine"], tour["status"], tour["rhythm"]) == ("b", "infeasible", None)
    assert (cycle["machine"], cycle["rhythm"], cycle["moved_from"]) == ("a", 6, None)
    assert "no tour for p on b: none is possible" in advised(plan)
    assert plan.timetable.query("machine == 'b' and mode == 'tour'").empty
    json.dumps(plan.to_dict(), allow_nan=False)


def test_options_reach_the_solves(homag):
    plan = changeover.plan(homag.with_name("plant.toml"), max_series=2, method="dp", check="off")
    cycle = plan.results["cabinet", "bander"].cycle
    assert (cycle.per_series, cycle.n_series, cycle.check) == (3.25, 2, "none")
    assert plan.to_dict()["constraints"] == {"max_series": 2}
    assert advice.scope(plan).endswith("--max-series 2")
    with pytest.raises(changeover.InputError, match="not one of all, path, tour, cycle"):
        changeover.plan(homag.with_name("plant.toml"), mode="campaign")


def test_solves_are_shared_and_divide_one_clock(plant, monkeypatch):
    seen, solve = [], planning.solve_programme

    def watched(problem, programme, options, clock, progress):
        seen.append((programme.parts, clock))
        return solve(problem, programme, options, clock, progress)

    monkeypatch.setattr(planning, "solve_programme", watched)
    more = "[products.q]\nseries_size = 2\nparts = { C = 1, B = 1, A = 1 }\n"
    more += "[products.r]\nseries_size = 2\nparts = { A = 1, B = 1 }\n"
    whole = Clock.lasting(1e6)
    plan = planning.plan_plant(read_plant(plant(PRODUCT + more + machine("a"))), Options(), whole)
    assert [parts for parts, _ in seen] == [("A", "B"), ("A", "B", "C")]
    assert [round(clock.remaining(), -4) for _, clock in seen] == [5e5, 1e6]
    assert all(clock.interrupt is whole.interrupt for _, clock in seen)
    assert list(plan.plans.query("mode == 'path'")["processing"]) == [3, 6, 4]


def test_a_plan_that_is_not_proved_says_so(homag, monkeypatch):
    solve = planning.solve_programme

    def stopped_early(*arguments):
        result = solve(*arguments)
        return replace(result, cycle=replace(result.cycle, status="feasible", bound=0.25))

    monkeypatch.setattr(planning, "solve_programme", stopped_early)
    plan = changeover.plan(homag.with_name("plant.toml"))
    for frame in (plan.plans, plan.bottlenecks, plan.timetable):
        assert set(frame.query("mode == 'cycle'")["status"]) == {"feasible"}
    assert plan.to_dict()["plans"][2]["bound"] == 14.25
    assert "not proved" in advised(plan)
    assert advice.cycle_status(plan._cycles[2]) == "not proved: bound 14.25, gap 16.18%"
    assert advice.cautions(plan)[0].startswith("Not proved: 4 of 12 plans.")


def test_a_plant_plan_is_built_from_a_plant_its_results_and_the_interrupt(homag):
    found = changeover.plan(homag.with_name("plant.toml"), max_series=2)
    again = changeover.PlantPlan(found._plant, list(found.results.values()), False)
    assert again.to_dict() == found.to_dict()
    assert again.to_dict()["constraints"] == {"max_series": 2}
