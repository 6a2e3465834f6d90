"""The function `tables`, the work that it shares with the command, and the tables as CSV files."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from changeover._commands.tables.result import Ends, Entry, Row, Tables
from changeover._commands.tables.tabulation import Tabulation
from changeover._core.clock import Clock
from changeover._core.errors import Fault, InputError
from changeover._core.files import PathLike, check_output, make_folder, write_csv
from changeover._core.log import showing_log
from changeover._core.options import TWO_STAGE, Options, RuleList
from changeover._core.problem import Names, Problem
from changeover._core.result import stats_of
from changeover._core.text import order
from changeover._driver.prepare import prepare
from changeover._driver.programme import method_of
from changeover._parallel.workers import local_processes
from changeover._read import Reading, Source, programme_asked
from changeover._read.lists.plans import Given
from changeover._read.programme import files_of

MAX_PARTS = 200  # the tables hold m³ names of parts, which here are 8 million
_CSV_FILES = ("z.csv", "two_series.csv", "orders.csv", "cycles.csv")


def tables(
    source: Source,
    *,
    parts: Names = None,
    parts_from: Given | None = None,
    parts_sheet: str | None = None,
    drop: Names = None,
    joint_time: float | str | None = None,
    ties: bool = False,
    before: RuleList = None,
    together: RuleList = None,
    no_joint: RuleList = None,
    method: str = "milp",
    formulation: str | None = None,
    solver: str | None = None,
    check: str = "auto",
    time_limit: float | None = None,
    gap: float | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    log: bool = False,
    stats: bool = False,
    out: PathLike | None = None,
    **reading: Unpack[Reading],
) -> Tables:
    """Solve all of Z, and the best cycle for each number of series.

    Every table keeps the rules: those given here as to `solve`, and those of the source. With a
    gap, at the time limit, or on Ctrl-C, each entry's status tells whether it is proved.

    Raises `InputError` for bad input, and `CrossCheckError` if the search and the DP disagree.
    """
    options = Options(
        joint_time=joint_time,
        before=before,
        together=together,
        no_joint=no_joint,
        method=method,
        formulation=formulation,
        solver=solver,
        check=check,
        time_limit=time_limit,
        gap=gap,
        workers=workers,
    )
    clock = Clock.lasting(time_limit)
    given: dict[str, Any] = {
        "parts": parts,
        "parts_from": parts_from,
        "parts_sheet": parts_sheet,
        "drop": drop,
    }
    given["joint_time"] = joint_time
    problem, programme = programme_asked(source, given, reading)
    folder = None if out is None else check_folder(out, files_of(source, given))
    with showing_log(log):
        result = tabulate(problem, programme, options, clock, ties=ties, scheduler=scheduler)
    if folder:
        write_tables(result, folder)
    return replace(result, _stats_asked=bool(stats))


def tabulate(
    problem: Problem,
    programme: Problem,
    options: Options,
    clock: Clock,
    *,
    ties: bool = False,
    cycles: bool = True,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Tables:
    """The tables of a sub-programme of the problem. The clock counts, not `options.time_limit`."""
    m = len(programme.parts)
    if m > MAX_PARTS:
        way_out = (
            "Choose fewer with --parts, or use solve, which proves the best cycle "
            "without most of Z."
        )
        cause = f"The tables take up to {MAX_PARTS} parts, not {m:,}."
        raise InputError(Fault(cause, suggestion=way_out))
    if scheduler is not None and options.workers > 1:
        raise InputError("--workers starts processes here, so it cannot go with --scheduler.")
    if scheduler is not None and options.method == TWO_STAGE:
        raise InputError(f"--method {TWO_STAGE} runs on local --workers, and not on a --scheduler.")
    if ties and options.gap:
        raise InputError("--ties lists the orders that are optimal, so it cannot go with --gap.")
    task = prepare(problem, programme, options)
    if m == 1:
        return Tables._of(problem, task, {}, ties=ties)
    if options.method == "dp":
        task = replace(task, gap=0.0)  # the DP cannot stop early, and its check must not
    with _pool(scheduler, options, m) as (pool, workers), clock.catching_ctrl_c():
        options = replace(options, workers=workers)
        entries, check = Tabulation(task, options, clock, ties, cycles, pool, progress).run()
    result = Tables._of(problem, task, entries, ties=ties)
    result = replace(result, check=check, _method=method_of(options))
    return replace(result, interrupted=clock.interrupted, stats=stats_of(clock))


@contextmanager
def _pool(scheduler: str | None, options: Options, m: int) -> Iterator[tuple[Executor | None, int]]:
    """Where the rows of Z are solved, and by how many workers: on a cluster, in processes, here."""
    workers = min(options.workers, m)
    if scheduler is not None:
        from changeover._parallel.cluster import connect

        with connect(scheduler) as (pool, n_workers):
            yield pool, n_workers
    elif workers > 1 and options.method != TWO_STAGE:  # which starts processes of its own
        with local_processes(workers) as pool:
            yield pool, workers
    else:
        yield None, workers


def check_folder(folder: PathLike, inputs: Iterable[PathLike]) -> Path:
    """Refuse, before the work, a folder that cannot take the CSV files."""
    folder, inputs = make_folder(folder), list(inputs)
    for name in _CSV_FILES:
        check_output(folder / name, [".csv"], inputs)
    return folder


def write_tables(result: Tables, folder: Path) -> None:
    """Write two square tables, and two long ones with a row for each order."""
    z, two_series, orders, cycles = (folder / name for name in _CSV_FILES)
    _write_square(z, result.parts, result._z)
    _write_square(two_series, result.parts, result._two_series)
    proof = ["bound", "status", "cut"] if result._ties else ["bound", "status"]
    columns = ["start", "end", "changeover", *proof]
    write_csv(orders, [*columns, "order"], _by_order(result._pair_rows(), columns, "orders"))
    winner = result.winner
    rows = [row | {"winner": row["n_series"] == winner} for row in result._cycle_rows()]
    columns = ["n_series", "changeover", "per_series", "winner", *proof]
    write_csv(cycles, [*columns, "joints"], _by_order(rows, columns, "joints"))


def _write_square(path: Path, parts: Sequence[str], entries: Mapping[Ends, Entry]) -> None:
    rows = ([i, *(_in_square(entries.get((i, j))) for j in parts)] for i in parts)
    write_csv(path, ["start \\ end", *parts], rows)


def _in_square(entry: Entry | None) -> float | str | None:
    """Only an optimum is a number, so that no spreadsheet takes anything else for one."""
    if entry is None:
        return None
    if entry.status == "optimal":
        return entry.changeover
    if entry.status == "feasible":
        return f"<={entry.changeover:.15g}"
    return "x" if entry.status == "infeasible" else "?"


def _by_order(rows: list[Row], columns: list[str], orders_key: str) -> Iterator[list[object]]:
    """A line for each order of each row, and one for a row that has none."""
    for row in rows:
        for parts in row[orders_key] or [[]]:
            yield [*(row[column] for column in columns), order(parts)]
