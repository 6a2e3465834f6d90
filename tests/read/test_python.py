import inspect
import io
import math

import numpy as np
import pandas as pd
import pytest

import changeover
from changeover import InputError, Problem
from changeover._core.options.reading import READING
from changeover._read import Reading

TIMES = [[0, 5, 7], [3, 0, 4], [2, 6, 0]]
FRAME = pd.DataFrame(TIMES, index=list("ABC"), columns=list("ABC"))
LONG = FRAME.stack().rename_axis(["from", "to"]).rename("time")

FRAMES = {
    "square": FRAME,
    "rows reordered": FRAME.iloc[::-1],
    "empty diagonal": FRAME.astype("Int64").mask(FRAME == 0),
    "labels in a column": pd.read_csv(io.StringIO(FRAME.to_csv())),
    "header as a row": pd.read_csv(io.StringIO(FRAME.to_csv()), header=None),
    "no index": FRAME.reset_index(drop=True),
    "durations": FRAME * pd.Timedelta(minutes=1),
    "long": LONG.reset_index(),
    "long, filtered": LONG.reset_index().query("time > 0"),
    "long, indexed": LONG.reset_index().set_index("from"),
    "series": LONG,
    "series without names": FRAME.stack(),
    "pivot": LONG.reset_index().pivot(index="from", columns="to"),
    "pivot with margins": LONG.reset_index().pivot_table("time", "from", "to", margins=True),
    "labelled rows": [[None, *"ABC"], *([p, *row] for p, row in zip("ABC", TIMES, strict=True))],
}


@pytest.mark.parametrize("source", FRAMES.values(), ids=FRAMES)
def test_labelled_sources(read, source):
    problem = read(source)
    assert (problem.parts, problem.times.tolist()) == (("A", "B", "C"), TIMES)


def test_columns_are_matched_to_rows_by_label(read, refusal):
    assert read(FRAME[list("CAB")]).to_frame().loc["A", "B"] == 5
    coded = pd.DataFrame(TIMES, index=[10, 20, 30], columns=["10", "20", "30"]).iloc[::-1]
    assert read(coded).times.tolist() == TIMES
    assert "'D' has a row but no column" in refusal(FRAME.rename(index={"C": "D"}))
    assert "from 'A' to 'B'" in refusal(FRAME.replace(5, np.nan))
    assert read(pd.DataFrame(TIMES)).parts == ("0", "1", "2")


def test_a_pivot_the_other_way_needs_transposing(read, refusal):
    frame = LONG.unstack("from")
    assert "--transpose" in refusal(frame)
    assert read(frame, transpose=True).times.tolist() == TIMES


@pytest.mark.parametrize("options", [{}, {"index_col": 0}, {"header": None}])
def test_numbered_parts_survive_read_csv(read, options):
    text = ",1,2,3\n3,2,6,0\n1,0,5,7\n2,3,0,4"
    problem = read(pd.read_csv(io.StringIO(text), **options))
    assert (problem.parts, problem.times.tolist()) == (("1", "2", "3"), TIMES)


def test_what_read_csv_changed_is_restored_or_refused(read, refusal):
    frame = pd.read_csv(io.StringIO(",007,008,009\n009,2,6,0\n007,0,5,7\n008,3,0,4"), index_col=0)
    assert (read(frame).parts, read(frame).times.tolist()) == (("007", "008", "009"), TIMES)
    assert "header=None" in refusal(pd.read_csv(io.StringIO("0,5,5\n3,0,4\n2,6,0")))
    assert "are not those in column 1" in refusal(FRAME.reset_index(drop=True).iloc[::-1])


def test_single_precision_keeps_its_decimals(read):
    array = np.array([[0, 0.1], [0.7, 0]], np.float32)
    for source in (array, pd.DataFrame(array)):
        assert read(source).times.tolist() == [[0, 0.1], [0.7, 0]]


@pytest.mark.parametrize(
    "source",
    [
        TIMES,
        np.array([[np.nan, 1, 2, 3], [1, 0, 5, 7], [2, 3, 0, 4], [3, 2, 6, 0]]),
        pd.DataFrame(TIMES, columns=[1, 2, 3]),
        pd.DataFrame([(i + 1, j + 1, t) for (i, j), t in np.ndenumerate(TIMES)]),
        np.array(TIMES, np.float32),
        list(np.array(TIMES)),
        np.array(TIMES).astype(str),
        np.array(TIMES, "timedelta64[m]").astype("timedelta64[ns]"),
        np.ma.masked_equal(TIMES, 0),
    ],
)
def test_arrays(read, source):
    problem = read(source)
    assert (problem.parts, problem.times.tolist()) == (("1", "2", "3"), TIMES)


def test_forbidden_in_arrays(read):
    expected = [[0, math.inf], [2, 0]]
    for source in ([[0, math.inf], [2, 0]], [[-1, -1], [2, -1]], [[None, "x"], [2, None]]):
        assert read(source).times.tolist() == expected


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ([[0, -2], [1, 0]], "Row 1, column 2 (from '1' to '2'): '-2' is negative"),
        ([[0, None], [1, 0]], "--blank"),
        (np.ma.masked_equal([[0, 9], [1, 0]], 9), "--blank"),
        ([[0, 1], [1]], "row 2 has 1 value"),
        ([[0, 1j], [1, 0]], "not a number"),
        ([[0, 10**400], [1, 0]], "too large"),
        (np.zeros(3), "two dimensions"),
        (np.broadcast_to(0.0, (10**5, 10**5)), "100,000 parts"),
        ([], "empty"),
        (pd.DataFrame(), "empty"),
        (None, "NoneType"),
    ],
)
def test_faults(refusal, source, cause):
    assert cause in refusal(source)


def test_a_problem_passes_through(read):
    problem = Problem(("A", "B"), [[0, 90], [30, 0]], "min")
    assert read(problem) is problem
    assert read(problem, unit="h", transpose=True).times.tolist() == [[0, 0.5], [1.5, 0]]


def test_a_problem_needs_a_list_of_parts():
    with pytest.raises(InputError, match="list of names, not 3"):
        Problem(3, [[0]])


def test_the_typed_keywords_are_the_declared_options():
    keywords = list(inspect.signature(changeover.read).parameters.values())[1:]
    assert {p.name: p.default for p in keywords} == {n: o.default for n, o in READING.items()}
    assert list(Reading.__annotations__) == list(READING)
