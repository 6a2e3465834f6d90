"""What `tables` says: Z and every S_lm, and in a report the plan that they imply."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from changeover._commands.solve import outline as solved
from changeover._commands.tables.implied_plans import implied_result
from changeover._commands.tables.methods.cells import MAX_TIES
from changeover._commands.tables.result import Entry, Tables
from changeover._core.result import Result
from changeover._core.text import count, number
from changeover._present.blocks import rules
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
from changeover._present.summary import CHECKS, STATUSES, scope_words

_ORDERS_SHOWN = 12  # parts; with more, the orders fill hundreds of lines
_MARKS = {
    "infeasible": "x marks what is proved impossible.",
    "feasible": "<= marks the best found, not proved; --json and --out give each bound.",
    "unknown": "? marks where nothing was found in time.",
}


def describe(tables: Tables) -> Report:
    result = implied_result(tables)
    report, entries = solved.describe(result), [*tables._z.values(), *tables._cycles.values()]
    cautions, share = list(report.cautions), "Every entry is"
    if open_ := sum(not entry.proved for entry in entries):
        cautions.append(f"Not proved: {open_:,} of the tables' {len(entries):,} entries.")
        share = f"{len(entries) - open_:,} of {len(entries):,} entries are"
    marks = [words for status, words in _MARKS.items() if any(e.status == status for e in entries)]
    return replace(
        report,
        title="Changeover tables",
        cautions=[" ".join(cautions)] if cautions else [],
        brief=[  # the winner comes last, where a long output ends
            f"Tables for {scope_words(tables.problem, tables.parts, result.constraints)}",
            *rules(result, _ORDERS_SHOWN),
            *(_squares(tables) if tables._z else []),
            _cycles(tables),
            _winner(tables),
            Lines([*marks, f"{share} proved. Check: {CHECKS[tables.check]}."]),
        ],
        sections=lambda: [
            Section("Rules", rules(result)),
            Section("Charts", [_curve(tables, result), *solved.charts(result)]),
            *solved.shop_floor(result),
            Section("Stage I: the best series between each two parts", _series(tables, result)),
            Section("Stage II: the best cycle of each length", [_cycles_in_full(tables)]),
            solved.proof(result),
        ],
        chart=lambda: _curve(tables, result),
    )


def _curve(tables: Tables, result: Result) -> Chart:
    from changeover._present.charts.bars import length_curve

    return length_curve(tables.to_dict()["cycles"], result)


def z_chart(tables: Tables, result: Result) -> Chart:
    from changeover._present.charts.heat import series_map

    proved = all(entry.proved for entry in tables._z.values())
    return series_map(result, tables.z.to_numpy(dtype=float), proved)


def _figure(entry: Entry, n_series: int = 1) -> Figure:
    if entry.total is None:
        return Figure("x" if entry.proved else "?")
    return Figure(("" if entry.proved else "<=") + number(float(entry.total / n_series)))


def _ties(tables: Tables, entry: Entry, closed: bool = False) -> Orders:
    orders = [(*order, *[f"({order[0]})"] * closed) for order in entry.orders]
    more = f"the list is cut at {MAX_TIES}" if len(orders) >= MAX_TIES else "others may tie"
    return Orders(orders, more * bool(tables._ties and entry.cut))


def _squares(tables: Tables) -> list[Block]:
    parts = tables.parts

    def of(title: str, entries: Mapping[tuple[str, str], Entry]) -> Table:
        rows = [[_figure(entries[a, b]) if (a, b) in entries else "" for b in parts] for a in parts]
        return square(title, "start \\ end", parts, rows)

    orders: Block = "The orders behind Z are listed by --out, --json and --ties."
    if len(parts) <= _ORDERS_SHOWN or tables._ties:
        rows = [(_figure(each), _ties(tables, each)) for each in tables._z.values() if each.orders]
        orders = Table("The orders behind Z", (), rows) if rows else "The orders behind Z: none"
    later = [(a, b) for at, a in enumerate(parts) for b in parts[at + 1 :]]
    sums = of("Two series: there and back", {p: tables._there_and_back(*p) for p in later})
    sums = replace(sums.without(sums.header[1]), title=sums.title)
    return [of("Z: the least changeover of one series", tables._z), orders, sums]


def _cycles(tables: Tables) -> Table:
    winner, bounded = tables.winner, not all(each.proved for each in tables._cycles.values())
    rows: list[list[Cell]] = [
        [
            *(f"{'*' * (n == winner)} {n}", _figure(entry), _figure(entry, n)),
            *[entry.bound and entry.bound / n] * bounded,
            _ties(tables, entry, closed=True),
        ]
        for n, entry in tables._cycles.items()
    ]
    header = ("Series", "Changeover", "Per series", *["Bound"] * bounded, "Joints")
    return Table("The best cycle for each number of series", header, rows)


def _winner(tables: Tables) -> Block:
    if (n := tables.winner) is None:
        proved = all(entry.proved for entry in tables._cycles.values())
        none = f"No cycle exists. {tables._excluded.get('cycle', '')}".strip()
        return none if proved else "No cycle was found in time."
    cycle = tables._cycles[n]
    title = "The winner" if tables._winner_proved else "The best found, not proved"
    title = f"* {title}: {n} series, {_figure(cycle, n).lstrip('<=')} per series"
    series = [tables._z[pair] for pair in pairwise((*cycle.orders[0], cycle.orders[0][0])) if n > 1]
    rows = [(entry.changeover, Orders(entry.orders[:1])) for entry in series]
    return Table(title, (), rows) if rows else title


def _series(tables: Tables, result: Result) -> list[Block]:
    if not tables._z:
        return []
    rows = [
        (*pair, entry.changeover, entry.bound, STATUSES[entry.status], _ties(tables, entry))
        for pair, entry in tables._z.items()
    ]
    header = ("First", "Last", "Changeover", "Bound", "Status", "Order")
    z = [(part, *row) for part, row in zip(tables.parts, tables.z.to_numpy().tolist(), strict=True)]
    on_page = len(tables.parts) <= _ORDERS_SHOWN and max(map(len, tables.parts)) <= 3 * LONG_NAME
    corner = "First \\ last" + " (not all proved)" * any(not e.proved for e in tables._z.values())
    return [
        z_chart(tables, result),
        Table("Z", (corner, *tables.parts), z, page_rows=0),
        Table("Series", header, rows, page_rows=len(rows) * on_page),
        *[f"The .xlsx report lists all {count(len(rows), 'series')}."] * (not on_page),
    ]


def _cycles_in_full(tables: Tables) -> Table:
    figures = ("n_series", "changeover", "per_series", "bound")
    cycles = zip(tables.to_dict()["cycles"], tables._cycles.values(), strict=True)
    return Table(
        "Cycles",
        ("Series", "Changeover", "Per series", "Bound", "Status", "Joints"),
        [(*(row[k] for k in figures), STATUSES[e.status], _ties(tables, e)) for row, e in cycles],
        page_letters=150 if len(tables._cycles) < 12 else 70,
        marked=frozenset(at for at, n in enumerate(tables._cycles) if n == tables.winner),
    )
