"""What the scenarios mean, and what the table says of them."""

import json
from itertools import pairwise, permutations

import numpy as np
import pandas as pd
import pytest

import changeover
from changeover._commands.run.case import factors
from changeover._commands.run.study import Study

pytestmark = pytest.mark.usefixtures("solved")

EXPECTED = {
    "as-is": {"path": 175, "tour": 285, "cycle": 182.5, "n_series": 2},
    "without-F": {"path": 135, "tour": 225, "cycle": 135, "n_series": 2},
    "quick-return": {"path": 140, "tour": 215, "cycle": 490 / 3, "n_series": 3},
    "no-B-to-D": {"path": 190, "tour": 285, "cycle": 190, "n_series": 2},
    "faster-crew": {"path": 140, "tour": 228, "cycle": 146, "n_series": 2},
}


def optima(frame):
    found = {}
    for name, rows in frame[frame.draw == 0].groupby("scenario"):
        rows = rows.set_index("mode")
        found[name] = {**rows.per_series, "n_series": rows.n_series["cycle"]}
    return found


def matrices(file):
    return {case.name: [job.problem for _, job in case.jobs()] for case in Study(file).cases}


def test_the_sample_file(homag, tmp_path):
    frame = changeover.run(homag.with_name("scenarios.toml"), out=tmp_path)
    assert optima(frame) == EXPECTED
    assert len(frame) == 75
    assert set(zip(frame.status, frame.check, strict=True)) == {("optimal", "dp")}
    cycle = frame[(frame["mode"] == "cycle") & (frame.draw == 0)]
    assert list(cycle.base_plan) == ["optimal", "invalid", "beaten", "invalid", "optimal"]
    assert list(cycle.base_plan_per_series.fillna(-1)) == [182.5, -1, 182.5, -1, 146]
    assert list(cycle.change) == pytest.approx([0, -47.5, -115 / 6, 7.5, -36.5])
    saved = pd.read_csv(tmp_path / "results.csv")
    pd.testing.assert_frame_equal(saved.fillna(-1), frame.fillna(-1), check_dtype=False)


def test_the_outside_example(shared):
    expected = json.loads((shared / "examples" / "expected.json").read_text(encoding="utf-8"))
    assert optima(changeover.run(shared / "examples" / "scenarios.toml")) == expected["scenarios"]


def test_draws_and_their_summary_against_enumeration(write, tmp_path):
    file = write('mode = "path"\n[scenarios.n]\nnoise = { spread = 0.4, draws = 15, seed = 3 }')
    frame = changeover.run(file, out=tmp_path / "out")
    best, kept = [], []
    for problem in matrices(file)["n"]:
        costs = {o: sum(problem.times[a] for a in pairwise(o)) for o in permutations(range(6))}
        best.append(min(costs.values()))
        kept.append(costs[0, 1, 3, 4, 2, 5])
    regrets = np.subtract(kept, best)
    assert list(frame.draw) == list(range(1, 16))
    assert list(frame.per_series) == pytest.approx(best)
    assert list(frame.base_plan_per_series) == pytest.approx(kept)
    assert list(frame.regret) == pytest.approx(regrets)
    (line,) = pd.read_csv(tmp_path / "out" / "summary.csv").to_dict("records")
    assert 0 < line["base_plan_optimal"] == (regrets == 0).sum() < 15
    assert [line[key] for key in ("mean", "min", "max", "change", "worst_regret")] == pytest.approx(
        [np.mean(best), min(best), max(best), np.mean(best) - 175, regrets.max()]
    )


def test_changes_apply_in_the_documented_order(write, homag):
    file = write("""scale = 2
        drop = "F"
        forbid = [{ from = "A", to = "B" }]
        [scenarios.s]
        scale = 0.1
        forbid = { from = "B", to = "A" }
        set = [{ from = "A", to = "B", time = 3 }, { from = "B", to = "A", time = 1 }]
        drop = ["e"]
        [scenarios.own]
        parts = ["F", "A"]""")
    (changed,), (own,) = matrices(file).values()
    assert (changed.parts, own.parts) == (tuple("ABCD"), ("A", "F"))
    assert (changed.times[0, 1], changed.times[1, 0]) == (0.3, np.inf)
    assert changed.times[2, 3] == changeover.read(homag).times[2, 3] / 5


@pytest.mark.parametrize(
    "options",
    [
        {"start": "C", "end": "A", "max_series": 2},
        {"series": 4, "mode": "cycle", "all_pairs": True},
        {"campaign": 3, "set_for": "F", "drop": ["F"]},
        {"method": "dp", "check": "off", "transpose": True},
        {"formulation": "mtz", "mode": "tour", "time_limit": 600},
        {"parts": ["B"]},
    ],
)
def test_options_mean_what_they_do_in_solve(write, homag, options):
    keys = "\n".join(f"{key} = {json.dumps(value)}" for key, value in options.items())
    frame = changeover.run(write(f"[scenarios.s]\n{keys}")).set_index("mode")
    direct = changeover.solve(homag, **options).to_frame()
    pd.testing.assert_frame_equal(frame[direct.columns], direct, check_dtype=False)


def test_a_base_plan_that_breaks_an_option_is_not_valid(write):
    file = write('[scenarios.s]\nstart = "C"\nseries = 3\ncampaign = 2')
    verdicts = changeover.run(file).base_plan.fillna("no base campaign")
    assert list(verdicts) == ["invalid", "optimal", "invalid", "no base campaign"]


def test_a_sweep_crosses_its_lists_and_false_takes_an_option_back(write):
    file = write("""mode = "cycle"
        series = 6
        [scenarios.s]
        set = { from = "F", to = "A", time = 40 }
        sweep = { series = [3, false], scale = [1, 0.5] }""")
    frame = changeover.run(file)
    assert list(frame.scenario) == [
        f"s[series={series}, scale={scale}]" for series in (3, "none") for scale in (1, 0.5)
    ]
    assert list(frame.sweep_scale) == [1, 0.5, 1, 0.5]
    assert list(frame.changeover) == [490, 245, 490, 245]


def test_a_swept_list_adds_to_the_scenario_s_own(write):
    found = matrices(write('[scenarios.s]\ndrop = "A"\nsweep.drop = ["B", ["C", "D"], []]'))
    assert {name: "".join(each.parts) for name, (each,) in found.items()} == {
        "s[drop=B]": "CDEF",
        "s[drop=C+D]": "BEF",
        "s[drop=none]": "BCDEF",
    }


def test_each_matrix_of_a_pattern_is_its_own_base(write, tmp_path):
    lines = tmp_path / "lines"
    lines.mkdir()
    for name, time in (("b", 20), ("a", 10), ("~$a", 0)):
        (lines / f"{name}.csv").write_text(f",A,B\nA,0,{time}\nB,30,0\n", encoding="utf-8")
    file = write('mode = "path"\n[scenarios.half]\nscale = 0.5', "lines/**/*.csv")
    for _ in range(2):  # the second time, the pattern also fits the tables
        frame = changeover.run(file, out=lines / "out")
        assert list(frame.scenario) == [f"half[changeovers=lines/{n}.csv]" for n in "ab"]
        assert (list(frame.base_per_series), list(frame.change)) == ([10, 20], [-5, -10])
    assert list(changeover.run(write('mode = "path"', "lines/*.csv")).per_series) == [10, 20]


def test_another_matrix_is_compared_by_label_and_in_its_own_unit(write, tmp_path):
    (tmp_path / "a.csv").write_text("min,A,B\nA,0,30\nB,90,0\n", encoding="utf-8")
    (tmp_path / "[b].csv").write_text("hours,B,A\nB,0,1\nA,2,0\n", encoding="utf-8")
    file = write('mode = "path"\n[scenarios.b]\nchangeovers = "[b].csv"', "a.csv")
    row = changeover.run(file).iloc[0]
    assert (row.unit, row.per_series, row.base_per_series) == ("h", 1, 0.5)
    assert (row.base_plan_per_series, row.regret) == (2, 1)


def test_a_run_s_notices_are_in_its_row(write, tmp_path):
    (tmp_path / "a.csv").write_text(",A,B\nA,0,5\nB,9999,0\n", encoding="utf-8")
    assert "stand-in" in changeover.run(write('mode = "tour"', "a.csv")).note[0]


def test_noise_is_the_same_in_every_release():
    assert factors("AB", 0.1, 1, 1)[[0, 1], [1, 0]].tolist() == [
        1.0610319237976362,
        1.0186108265113574,
    ]


def test_noise_is_uniform_and_independent():
    draws = np.array([factors("ABCD", 0.2, 7, draw).ravel() for draw in range(4000)])
    assert 0.8 <= draws.min() < 0.801 and 1.199 < draws.max() < 1.2
    counts, _ = np.histogram(draws, 10, (0.8, 1.2))
    assert np.abs(counts / 6400 - 1).max() < 0.05
    assert np.abs(np.corrcoef(np.hstack([draws[1:], draws[:-1]]).T) - np.eye(32)).max() < 0.07


def test_a_pair_s_draw_depends_on_the_seed_and_the_draw_alone(write):
    found = matrices(
        write("""[scenarios]
        a = { noise = { spread = 0.1, draws = 2, seed = 1 } }
        b = { noise = { spread = 0.1, draws = 3, seed = 1 }, drop = "A" }
        c = { noise = { spread = 0.1, draws = 1, seed = 2 } }
        d = { noise = { spread = 0.1, draws = 1 } }
        e = { noise = { spread = 0.1, draws = 1 } }""")
    )
    assert (found["a"][1].times[1:, 1:] == found["b"][1].times).all()
    assert len({problem.times[0, 1] for name in "acde" for problem in found[name]}) == 5
