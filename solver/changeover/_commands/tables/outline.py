"""What `tables` says: Z and every S_lm, and in a report the plan that they imply."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

from changeover._commands.solve import outline as solved
from changeover._commands.tables.result import Ends, Entry, Tables, implied_result, winning_series
from changeover._commands.tables.sheet import MAX_TIES
from changeover._core.modes import CYCLE
from changeover._core.result import Result
from changeover._core.text import count, number
from changeover._present.blocks import how_solved, rules
from changeover._present.outline import (
    LONG_NAME,
    Block,
    Cell,
    Chart,
    Figure,
    Lines,
    Orders,
    Report,
    Section,
    Table,
    square,
)
from changeover._present.summary import STATUSES, scope_words

_ORDERS_SHOWN = 12  # parts; with more, the orders of Z fill hundreds of lines
_NOT_PROVED = "<="  # stands before a time that is only the best found
_MARKS = {
    "infeasible": "x marks what is proved impossible.",
    "feasible": f"{_NOT_PROVED} marks the best found, not proved; --json and --out give its bound.",
    "unknown": "? marks where nothing was found in time.",
}


def describe(tables: Tables) -> Report:
    """The report of `solve` for the implied plans, with both stages' tables added."""
    result = implied_result(tables)
    report = solved.describe(result)
    entries = [*tables._z.values(), *tables._cycles.values()]
    cautions = list(report.cautions)
    if n_open := sum(not entry.proved for entry in entries):
        cautions.append(f"Not proved: {n_open:,} of the tables' {len(entries):,} entries.")
    return replace(
        report,
        title="Changeover tables",
        cautions=[" ".join(cautions)] if cautions else [],
        brief=[  # the winner comes last, where a long output ends
            f"Tables for {scope_words(tables.problem, tables.parts, result.constraints)}",
            *rules(result, _ORDERS_SHOWN),
            *_stage_one_in_brief(tables),
            _cycles_in_brief(tables),
            _winner(tables),
            _what_is_proved(tables, entries),
        ],
        sections=lambda: [
            Section("Rules", rules(result)),
            Section("Charts", [_curve(tables, result), *solved.charts(result)]),
            *solved.shop_floor(result),
            Section("Stage I: the best series between each two parts", _stage_one(tables, result)),
            Section("Stage II: the best cycle of each length", [_stage_two(tables)]),
            solved.proof(result),
        ],
        chart=lambda: _curve(tables, result),
    )


def z_chart(tables: Tables, result: Result) -> Chart:
    """Z as a heat map, with the series of the result's cycle marked."""
    from changeover._present.charts.heat import series_map

    proved = all(entry.proved for entry in tables._z.values())
    return series_map(result, tables.z.to_numpy(dtype=float), proved)


def _curve(tables: Tables, result: Result) -> Chart:
    from changeover._present.charts.bars import length_curve

    return length_curve(tables._cycle_rows(), result)


def _figure(entry: Entry, n_series: int = 1) -> Figure:
    """An entry's time, or its share for one of so many series, with the mark of its status."""
    if entry.total is None:
        return Figure("x" if entry.proved else "?")
    time = number(float(entry.total / n_series))
    return Figure(time if entry.proved else _NOT_PROVED + time)


def _orders(tables: Tables, entry: Entry, *, closed: bool = False) -> Orders:
    """An entry's orders, and what is left out of them. A `closed` one shows its way back."""
    orders = [(*order, f"({order[0]})") if closed else order for order in entry.orders]
    if not (tables._ties and entry.cut):
        return Orders(orders)
    if len(orders) >= MAX_TIES:
        return Orders(orders, f"the list is cut at {MAX_TIES}")
    return Orders(orders, "others may tie")


def _stage_one_in_brief(tables: Tables) -> list[Block]:
    """Z, its orders, and the cycles of two series, which are a triangle since they are mutual."""
    if not tables._z:
        return []
    parts = tables.parts

    def as_square(title: str, entries: Mapping[Ends, Entry]) -> Table:
        rows = [[_figure(entries[i, j]) if (i, j) in entries else "" for j in parts] for i in parts]
        return square(title, "start \\ end", parts, rows)

    orders: Block = "The orders behind Z are listed by --out, --json and --ties."
    if len(parts) <= _ORDERS_SHOWN or tables._ties:
        rows = [(_figure(e), _orders(tables, e)) for e in tables._z.values() if e.orders]
        orders = Table("The orders behind Z", (), rows) if rows else "The orders behind Z: none"
    title = "Two series: there and back"
    if tables._joint_time is not None:
        title += ", with both joints"
    sums = as_square(
        title, {ends: tables._there_and_back(*ends) for ends in combinations(parts, 2)}
    )
    sums = replace(sums.without(sums.header[1]), title=title)  # the first column is empty
    return [as_square("Z: the least changeover of one series", tables._z), orders, sums]


def _cycles_in_brief(tables: Tables) -> Table:
    winner = tables.winner
    rows: list[list[Cell]] = [
        [
            f"* {n}" if n == winner else f" {n}",
            _figure(entry),
            _figure(entry, n),
            None if entry.bound is None else entry.bound / n,
            _orders(tables, entry, closed=True),
        ]
        for n, entry in tables._cycles.items()
    ]
    table = Table("", ("Series", "Changeover", "Per series", "Bound", "Joints"), rows)
    if all(entry.proved for entry in tables._cycles.values()):
        table = table.without("Bound")
    return replace(table, title="The best cycle for each number of series")


def _winner(tables: Tables) -> Block:
    """The best cycle with the order of each series, or why there is none."""
    if (n := tables.winner) is None:
        if all(entry.proved for entry in tables._cycles.values()):
            return f"No cycle exists. {tables._excluded.get(CYCLE.name, '')}".strip()
        return "No cycle was found in time."
    per_series = number(float((tables._cycles[n].total or 0) / n))
    verdict = "The winner" if tables._winner_proved else "The best found, not proved"
    title = f"* {verdict}: {n} series, {per_series} per series"
    rows = [(entry.changeover, Orders(entry.orders[:1])) for entry in winning_series(tables)]
    if rows and tables._joint_time is not None:
        joints = sum(tables._joints[part] for part in tables._cycles[n].orders[0])
        title += f", with {number(joints)} at its {n} joints"
    return Table(title, (), rows) if rows else title


def _what_is_proved(tables: Tables, entries: list[Entry]) -> Lines:
    statuses, n_proved = {e.status for e in entries}, sum(e.proved for e in entries)
    marks = [words for status, words in _MARKS.items() if status in statuses]
    proved = f"{n_proved:,} of {len(entries):,} entries are proved."
    if n_proved == len(entries):
        proved = "Every entry is proved."
    return Lines([*marks, proved, _how_solved(tables)])


def _how_solved(tables: Tables) -> str:
    """If the search and the DP have both filled the tables, it does not matter which came first."""
    if tables.check == "dp" and tables._method in ("branch-and-cut", "dp"):
        return "Solved by branch and cut and by the paper's dynamic programme (DP), which agree."
    return how_solved(tables._method, {"tables": tables.check})


def _stage_one(tables: Tables, result: Result) -> list[Block]:
    """For a report: the heat map of Z, Z for a workbook, and the series if a page can hold them."""
    if not tables._z:
        return []
    parts = tables.parts
    corner = "First \\ last"
    if not all(entry.proved for entry in tables._z.values()):
        corner += " (not all proved)"
    z = [(part, *row) for part, row in zip(parts, tables.z.to_numpy().tolist(), strict=True)]
    header = ("First", "Last", "Changeover", "Bound", "Status", "Order")
    rows = [
        (*ends, entry.changeover, entry.bound, STATUSES[entry.status], _orders(tables, entry))
        for ends, entry in tables._z.items()
    ]
    fits_a_page = len(parts) <= _ORDERS_SHOWN and max(map(len, parts)) <= 3 * LONG_NAME
    blocks: list[Block] = [
        z_chart(tables, result),
        Table("Z", (corner, *parts), z, page_rows=0),
        Table("Series", header, rows, page_rows=len(rows) if fits_a_page else 0),
    ]
    if not fits_a_page:
        blocks.append(f"The .xlsx report lists all {count(len(rows), 'series')}.")
    return blocks


def _stage_two(tables: Tables) -> Table:
    """For a report: every S_lm, with the winner marked."""
    figures = ("n_series", "changeover", "per_series", "bound")
    rows = [
        (*(row[key] for key in figures), STATUSES[entry.status], _orders(tables, entry))
        for row, entry in zip(tables._cycle_rows(), tables._cycles.values(), strict=True)
    ]
    winner = tables.winner
    return Table(
        "Cycles",
        ("Series", "Changeover", "Per series", "Bound", "Status", "Joints"),
        rows,
        page_letters=150 if len(tables.parts) <= _ORDERS_SHOWN else 70,
        marked=frozenset(at for at, n in enumerate(tables._cycles) if n == winner),
    )
