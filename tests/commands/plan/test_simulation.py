"""Capacity, waits and timetables against a machine run step by step, in whole seconds."""

import itertools
import random

import pytest

import changeover
from changeover._commands.plan import result

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")

SECONDS = {"s": 1, "min": 60, "h": 3600}


def simulate(series, change, work, n_series, joints=False):
    """Events as series, from, part, start and end.

    A changeover comes whenever the part differs, and with `joints` also when it is made again.
    """
    now, set_for, events = 0, series[0][0], []
    for number, parts in enumerate(itertools.islice(itertools.cycle(series), n_series), 1):
        for part in parts:
            if part != set_for or (joints and events):
                events.append((number, set_for, part, now, now := now + change[set_for, part]))
            events.append((number, None, part, now, now := now + work[part]))
            set_for = part
    return events


def finishes(events):
    return list({number: end for number, *_, end in events}.values())


class Shop:
    """A random machine: its matrix is in minutes, and its piece times are in seconds."""

    def __init__(self, seed, plant):
        draw = random.Random(seed)
        self.unit, self._plant = ["h", "min", "s"][seed % 3], plant
        parts = "ABCDE"[: 1 + seed % 5]
        tenths = {(a, b): draw.randrange(0, 900) for a in parts for b in parts}
        self.change = {pair: 6 * time for pair, time in tenths.items()}
        size = draw.randint(1, 9)
        pieces, times = ({part: draw.randint(1, most) for part in parts} for most in (4, 200))
        self.work = {part: size * pieces[part] * times[part] for part in parts}
        rows = [[a, *(str(tenths[a, b] / 10) for b in parts)] for a in parts]
        self._matrix = "\n".join(map(",".join, [["from \\ to", *parts], *rows]))
        pieces, times = (", ".join(f"{k} = {v}" for k, v in d.items()) for d in (pieces, times))
        self._text = (
            f"[products.p]\nseries_size = {size}\nparts = {{ {pieces} }}\n"
            f'[machines.m]\nchangeovers = "m.csv"\nunit = "min"\npiece_unit = "s"\n'
            f"time_per_piece = {{ {times} }}\n"
        )

    def plan(self, horizon, mode, **options):
        text = f'unit = "{self.unit}"\nhorizon = {self.time(horizon)!r}\n{self._text}'
        return changeover.plan(self._plant(text, m=self._matrix), mode=mode, **options)

    def time(self, seconds):
        return seconds / SECONDS[self.unit]


@pytest.mark.parametrize("mode", ["tour", "cycle"])
@pytest.mark.parametrize("seed", range(15))
def test_against_a_simulation(plant, seed, mode):
    shop = Shop(seed, plant)
    series = shop.plan(1, mode).plans["series"][0]
    events = simulate(series, shop.change, shop.work, 40)
    wanted = len(series) + 1 + seed
    edge = finishes(events)[wanted - 1]

    assert shop.plan(edge - 1, mode).plans["series_in_horizon"][0] == wanted - 1
    plan = shop.plan(edge, mode)
    row = plan.to_dict()["plans"][0]
    assert row["series_in_horizon"] == wanted

    batches = [event for event in events if event[1] is None]
    starts = [start for *_, start, _ in batches[:: len(shop.work)]][: len(series) + 1]
    assert row["cycle_time"] == shop.time(starts[-1])
    assert row["series_times"] == [shop.time(b - a) for a, b in itertools.pairwise(starts)]
    assert row["processing"] == shop.time(len(series) * sum(shop.work.values()))
    waits = {
        part: max(b[3] - a[4] for a, b in itertools.pairwise(e for e in batches if e[2] == part))
        for part in shop.work
    }
    assert row["longest_wait"] == shop.time(max(waits.values()))
    assert waits[row["longest_wait_part"]] == max(waits.values())

    listed = plan.timetable.fillna({"from_part": ""})[["from_part", "part", "start", "end"]]
    due = [e for e in events if e[4] <= edge]
    assert listed.values.tolist() == [[a or "", b, *map(shop.time, at)] for _, a, b, *at in due]


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 8])
def test_joints_take_their_time_in_a_simulation(plant, seed):
    shop = Shop(seed, plant)
    series = shop.plan(1, "cycle", joint_time="diagonal").plans["series"][0]
    events = simulate(series, shop.change, shop.work, 20, joints=True)
    edge = finishes(events)[9]
    plan = shop.plan(edge, "cycle", joint_time="diagonal")
    (row,) = plan.to_dict()["plans"]
    assert (row["series_in_horizon"], row["constraints"]) == (10, {"joint_time": "diagonal"})
    assert row["changeover"] == pytest.approx(plan.results["p", "m"].cycle.changeover)
    listed = plan.timetable.fillna({"from_part": ""})[["from_part", "part", "start", "end"]]
    due = [e for e in events if e[4] <= edge]
    assert listed.values.tolist() == [[a or "", b, *map(shop.time, at)] for _, a, b, *at in due]


def test_tenths_add_up_exactly(plant):
    """In floats, 0.1 + 0.2 is more than 0.3."""
    text = "horizon = 0.3\n[products.p]\nseries_size = 1\nparts = { A = 1, B = 1 }\n"
    text += '[machines.m]\nchangeovers = "m.csv"\ntime_per_piece = { A = 0.1, B = 0.2 }'
    plan = changeover.plan(plant(text, m=",A,B\nA,,0\nB,0,"), mode="tour")
    assert plan.plans["series_in_horizon"][0] == 1


def test_the_first_machine_cycle_is_listed_whatever_the_horizon(plant, homag):
    text = homag.with_name("plant.toml").read_text(encoding="utf-8")
    for horizon in ("", "horizon = 1"):
        plan = changeover.plan(plant(text.replace("horizon = 408", horizon)))
        spent = plan.timetable.groupby(["product", "machine", "mode"], sort=False)["duration"].sum()
        assert list(spent) == list(plan.plans["cycle_time"])


def test_a_huge_horizon_is_counted_whole_and_listed_in_part(plant, homag, monkeypatch):
    monkeypatch.setattr(result, "MOST_ROWS", 60)
    text = homag.with_name("plant.toml").read_text(encoding="utf-8")
    plan = changeover.plan(plant(text.replace("408", "18.5e9")), mode="tour")
    assert plan.plans["series_in_horizon"][0] == 10**9
    with pytest.warns(changeover.ChangeoverWarning, match="lists only the first"):
        assert len(plan.timetable) == 4 * 60
