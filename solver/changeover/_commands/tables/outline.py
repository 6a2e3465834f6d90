"""The report of `tables`: that of the plan they imply, with Z and every S_lm."""

from collections.abc import Mapping, Sequence
from typing import Any

from changeover._commands.solve import outline as solved
from changeover._commands.tables.implied_plans import implied_result
from changeover._commands.tables.work import Tables
from changeover._core.result import Result
from changeover._core.text import count, order
from changeover._present.charts.bars import length_curve
from changeover._present.charts.heat import series_map
from changeover._present.outline import Block, Chart, Report, Section, Table
from changeover._present.summary import STATUSES, scope_words

_PAIRS_SHOWN = 132  # all of Z for 12 parts
Rows = Sequence[Mapping[str, Any]]


def describe(tables: Tables) -> Report:
    document, result = tables.to_dict(), implied_result(tables)
    pairs, cycles = document["z"], document["cycles"]
    curve = length_curve(cycles, result)
    cautions = solved.cautions(result)
    if open_ := _open(pairs) + _open(cycles):
        cautions.append(
            f"Not proved: {open_:,} of the tables' {len(pairs) + len(cycles):,} entries."
        )
    stage_one: list[Block] = [z_chart(tables, result), *_z_tables(tables, pairs)] if pairs else []
    return Report(
        title="Changeover tables",
        subtitle=scope_words(tables.problem, tables.parts),
        lead=solved.lead(result),
        cautions=[" ".join(cautions)] if cautions else [],
        headlines=solved.headlines(result),
        sections=[
            Section("Charts", [curve, *solved.charts(result)]),
            solved.shop_floor(result),
            Section("Stage I: the best series between each two parts", stage_one),
            Section("Stage II: the best cycle of each length", [_cycles(cycles, tables.winner)]),
            Section("What was proved and checked", solved.proof(result)),
        ],
        main_chart=curve,
    )


def z_chart(tables: Tables, result: Result) -> Chart:
    proved = bool(tables.pairs["status"].isin(("optimal", "infeasible")).all())
    return series_map(result, tables.z.to_numpy(dtype=float), proved)


def _open(rows: Rows) -> int:
    return sum(row["status"] in ("feasible", "unknown") for row in rows)


def _z_tables(tables: Tables, pairs: Rows) -> list[Block]:
    rows = [
        (
            *(r[key] for key in ("start", "end", "changeover", "bound")),
            STATUSES[r["status"]],
            _ties(r, "orders"),
        )
        for r in pairs
    ]
    header = ("First", "Last", "Changeover", "Bound", "Status", "Order")
    square = [
        (part, *row) for part, row in zip(tables.parts, tables.z.to_numpy().tolist(), strict=True)
    ]
    on_page = _PAIRS_SHOWN * (len(pairs) <= _PAIRS_SHOWN)
    corner = "First \\ last" + (" (not all proved)" if _open(pairs) else "")
    blocks: list[Block] = [
        Table("Z", (corner, *tables.parts), square, page_rows=0),
        Table("Series", header, rows, page_rows=on_page),
    ]
    return blocks + [f"The .xlsx report lists all {count(len(pairs), 'series')}."] * (not on_page)


def _cycles(cycles: Rows, winner: int | None) -> Table:
    figures = ("n_series", "changeover", "per_series", "bound")
    return Table(
        "Cycles",
        ("Series", "Changeover", "Per series", "Bound", "Status", "Joints"),
        [(*(r[key] for key in figures), STATUSES[r["status"]], _ties(r, "joints")) for r in cycles],
        page_letters=150 if len(cycles) < 12 else 70,
        marked=frozenset(at for at, row in enumerate(cycles) if row["n_series"] == winner),
    )


def _ties(row: Mapping[str, Any], key: str) -> str:
    return " | ".join(map(order, row[key])) + (" | and more" if row.get("cut") else "")
