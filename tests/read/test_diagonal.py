import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import changeover
from changeover._core.problem import sub_programme
from changeover._read.options import Options
from changeover._read.pipeline import understand

NAN = np.nan
SQUARE = "min,A,B,C\nA,30,20,30\nB,40,,50\nC,60,70,90\n"


@pytest.mark.parametrize(
    ("source", "reading", "diagonal"),
    [
        (SQUARE, {}, [30, NAN, 90]),
        (SQUARE, {"unit": "h", "transpose": True, "blank": 7}, [0.5, NAN, 1.5]),
        ("min,A,B\nB,5,1h\nA,CIP,7\n", {"codes": "CIP=15"}, [15, 60]),
        (",A,B,C\nA,x,1,2\nB,3,same,4\nC,5,6,-1\n", {}, [NAN, NAN, NAN]),
        ("from,to,min\nA,B,1\nB,A,2\nB,B,4\nB,B,8\n", {"repeats": "mean"}, [NAN, 6]),
        ("from,to,min\nA,B,1\nB,A,2\nB,B,4\nB,B,8\n", {}, [NAN, NAN]),
        (np.array([[3, 1], [2, 4]]), {}, [3, 4]),
    ],
)
def test_the_diagonal_is_kept_beside_the_times(read, source, reading, diagonal):
    problem = read(source, **reading)
    assert_array_equal(problem._diagonal, diagonal)
    assert not problem.times.diagonal().any()


def test_a_table_with_no_cell_on_the_diagonal_has_none(read):
    assert read("from,to,min\nA,B,1\nB,A,2\n")._diagonal is None


def test_it_follows_a_problem_into_another_unit_and_a_sub_programme(read):
    in_hours = read(read(SQUARE), unit="h")
    assert_array_equal(sub_programme(in_hours, "C,A")._diagonal, [0.5, 1.5])


def test_a_problem_pickled_without_a_diagonal_opens(read):
    problem = read(SQUARE)
    assert_array_equal(pickle.loads(pickle.dumps(problem))._diagonal, [30, NAN, 90])
    del vars(problem)["_diagonal"]
    old = pickle.loads(pickle.dumps(problem))
    assert old._diagonal is None
    assert sub_programme(old, "A,B").times.tolist() == [[0, 20], [40, 0]]


def test_the_notice_names_the_option_and_is_not_given_with_it(read, saved):
    read(SQUARE)
    assert "--joint-time diagonal" in read.notices
    assert not understand(saved(SQUARE), Options(uses_diagonal=True)).notices


def test_a_diagonal_that_is_used_must_be_readable(saved):
    with pytest.raises(changeover.InputError, match=r"Row 2, column 2 .*'1O' is not a number"):
        understand(saved(SQUARE.replace("A,30", "A,1O")), Options(uses_diagonal=True))
