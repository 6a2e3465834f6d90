import csv

import numpy as np
import pytest

import changeover
from changeover import InputError

HEAD = "TYPE: SOP\nDIMENSION: 4\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
ROWS = "0 5 1 9\n-1 0 7 1\n-1 -1 0 8\n-1 2 3 0\nEOF\n"


def written(tmp_path, text):
    (file := tmp_path / "four.sop").write_text(text)
    return file


@pytest.mark.parametrize("repeated", ["4\n", ""])
def test_minus_one_is_a_rule_and_no_time(tmp_path, repeated):
    file = written(tmp_path, HEAD + repeated + ROWS)
    assert changeover.read(file).times[2].tolist() == [np.inf, np.inf, 0, 8]
    result = changeover.solve(file)
    assert result.constraints == {"before": [["1", ["2", "4"]], ["2", "3"]]}
    assert (result.path.per_series, result.path.series) == (9, (("1", "2", "4", "3"),))
    assert (result.tour.status, result.cycle.status) == ("infeasible", "infeasible")
    assert changeover.solve(file, drop=[2]).constraints == {"before": [["1", "4"], ["1", "3"]]}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD + "4\n" + ROWS.replace(" 9", ""), "has 16 numbers, but EDGE_WEIGHT_SECTION has 15"),
        (HEAD + "5\n" + ROWS, "EDGE_WEIGHT_SECTION has more"),
        (HEAD + "4\n" + ROWS.replace("5", "-2"), "Number 3 of EDGE_WEIGHT_SECTION"),
        (HEAD.replace("FULL_MATRIX", "UPPER_ROW") + "1 2 3 4 5 6", "must be FULL_MATRIX"),
        (HEAD.replace("SOP", "ATSP") + ROWS, "-1"),
    ],
)
def test_a_faulty_file_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        changeover.read(written(tmp_path, text))


@pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")
@pytest.mark.parametrize("name", ["ESC07", "ESC12", "ESC25"])
def test_published_optima(shared, name):
    folder = shared / "public" / "sop"
    with (folder / "optima.csv").open(encoding="utf-8") as file:
        optimum = float(dict(csv.reader(file))[name])
    path = changeover.solve(folder / f"{name}.sop", mode="path").path
    assert (path.status, path.per_series) == ("optimal", optimum)
