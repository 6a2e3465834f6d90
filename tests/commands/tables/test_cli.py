import csv
import json
import shutil

import numpy as np

import changeover
from changeover._commands.reports import outline_of
from changeover._commands.tables import tabulation
from changeover._present import terminal
from tests.commands.enumeration import CASES, matrix


def tables_lines(tables):
    return terminal.lines(outline_of(tables).brief)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_tables_print_the_same_by_either_method(cli, homag):
    by_milp, by_dp = (cli("tables", homag, "--ties", "--method", m) for m in ("milp", "dp"))
    assert by_milp.exit_code == 0 and by_milp.stdout == by_dp.stdout
    assert "* The winner: 2 series, 182.5 per series" in by_milp.stdout


def test_tables_of_a_sub_programme_as_json(cli, homag):
    document = json.loads(cli("tables", homag, "--parts", "A,B,C,D", "--json").stdout)
    assert (document["schema"], len(document["z"]), len(document["cycles"])) == (1, 12, 3)
    assert document["z"][0] == {
        "start": "A",
        "end": "B",
        "changeover": 135,
        "bound": 135,
        "status": "optimal",
        "orders": [list("ACDB")],
    }


def test_tables_as_csv(cli, homag, tmp_path):
    assert cli("tables", homag, "--ties", "--out", tmp_path / "new").exit_code == 0
    z, sums, orders, cycles = (
        rows_of(tmp_path / "new" / f"{name}.csv")
        for name in ("z", "two_series", "orders", "cycles")
    )
    assert z[1] == ["A", "", "205", "200", "195", "200", "175"] and sums[6][1] == "365"
    assert len(orders) == 1 + 43
    assert cycles[1] == ["2", "365", "182.5", "True", "182.5", "optimal", "False", "A > F"]


def test_csv_labels_stay_text_and_the_input_is_safe(cli, tmp_path):
    cli("tables", CASES / "markup-labels.csv", "--out", tmp_path)
    assert rows_of(tmp_path / "z.csv")[0][1] == "'=1+1"
    source = shutil.copy(CASES / "codes.csv", tmp_path / "z.csv")
    done = cli("tables", source, "--out", tmp_path)
    assert done.exit_code == 2 and "is an input" in done.stderr


def test_tables_without_any_series_exit_with_three(cli):
    done = cli("tables", CASES / "nothing.csv")
    assert done.exit_code == 3 and "No cycle exists." in done.stdout


def test_interrupted_tables_mark_their_bounds(cli, homag, tmp_path, monkeypatch):
    fill_z = tabulation.fill_z

    def interrupted(sheet, pairs, route, clock, *rest):
        clock.interrupt.set()
        fill_z(sheet, pairs, route, clock, *rest)

    monkeypatch.setattr(tabulation, "fill_z", interrupted)
    done = cli("tables", homag, "--out", tmp_path)
    assert done.exit_code == 130
    assert "<= marks" in done.stdout and "The best found, not proved" in done.stdout
    assert any(cell.startswith("<=") for row in rows_of(tmp_path / "z.csv") for cell in row)


def test_wide_tables_fit_a_page_and_cut_lists_say_so():
    wide = changeover.Problem([f"Side panel {n}" for n in range(13)], matrix("spread", 13, 1).times)
    lines = tables_lines(changeover.SubsetTables(wide).tables())
    assert max(map(len, lines)) <= 80 and len(lines) < 130
    tied = changeover.SubsetTables(np.ones((6, 6))).tables(ties=True)
    assert sum("the list is cut at 100" in line for line in tables_lines(tied)) == 2
