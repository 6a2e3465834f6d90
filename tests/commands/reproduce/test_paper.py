"""Every result of the paper, as confirmed by enumeration in paper.json."""

import json
from functools import cache
from pathlib import Path

import pytest

import changeover

PAPER = json.loads(Path(__file__).with_name("paper.json").read_text(encoding="utf-8"))
PARTS = {
    "table2_P3_ABC": "ABC",
    "table2_column_D": "ABCD",
    "table3_P4_ABCD": "ABCD",
    "table3_column_E": "ABCDE",
    "table3_column_F": "ABCDF",
    "table4_Z": "ABCDEF",
    "table5_Z3_ADF": "ADF",
    "table5_column_B": "ABDF",
    "table5_column_C": "ACDF",
    "table5_column_E": "ADEF",
}


@pytest.fixture(scope="module", params=["milp", "dp", "subsets"])
def tabulate(request):
    @cache
    def run(source, parts=None):
        if request.param == "subsets":
            return changeover.SubsetTables(source).tables(parts, ties=True)
        return changeover.tables(source, parts=parts, method=request.param, ties=True, check="off")

    return run


def spelt(orders):
    return ["".join(order) for order in orders]


@pytest.mark.parametrize("name", PARTS)
def test_each_table_of_orders(name, tabulate, homag):
    source = homag
    if name.startswith("table5"):
        source = changeover.Problem(tuple("ABCDEF"), tabulate(homag).z.to_numpy())
    pairs = tabulate(source, tuple(PARTS[name])).pairs
    for (start, end), expected in PAPER[name].items():
        row = pairs.loc[start, end]
        assert {"changeover": row.changeover, "orders": spelt(row.orders)} == expected


def test_the_cycles(tabulate, homag):
    found = tabulate(homag)
    assert {pair: found.two_series.loc[*pair] for pair in PAPER["table4_S2"]} == PAPER["table4_S2"]
    assert PAPER["table6"] == {
        str(n): {"changeover": row.changeover, "joints": spelt(row.joints)}
        for n, row in found.cycles.iterrows()
    }
    assert found.winner == PAPER["optima_per_series"]["n_series"]
    assert found.cycles.per_series[found.winner] == PAPER["optima_per_series"]["cycle"]


@pytest.mark.parametrize("method", ["milp", "dp"])
def test_the_optima(method, homag):
    result = changeover.solve(homag, method=method, check="off")
    optima = {mode: plan.per_series for mode, plan in result.plans.items()}
    assert optima | {"n_series": result.cycle.n_series} == PAPER["optima_per_series"]
    assert spelt(result.tour.series) == PAPER["tour"]


def test_the_subset_tables_over_z_give_table_five(homag):
    z = changeover.SubsetTables(homag).over_z().z("A,D,F")
    assert all(z.loc[*pair] == e["changeover"] for pair, e in PAPER["table5_Z3_ADF"].items())


def test_reproduce_finds_the_five_misprints_and_no_other_difference():
    rows = changeover.reproduce()
    misspelt = rows[rows.verdict == "misspelt"]
    assert list(zip(misspelt.table, misspelt.printed, misspelt.computed, strict=True)) == [
        (each["table"], each["printed"].split()[0], each["right"]) for each in PAPER["misprints"]
    ]
    assert rows[rows.verdict == "truncated"].printed.tolist() == ["236.6"]
    assert (rows.verdict == "same").sum() == len(rows) - 6
    assert set(rows.table) == {2, 3, 4, 5, 6}
