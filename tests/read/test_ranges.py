"""A matrix among other things: --range, packed JSON, and what a file without a matrix is told."""

import json
import re

import openpyxl
import pandas as pd
import pytest

import changeover

TIMES = [[0, 5, 7], [3, 0, 4], [2, 6, 0]]
SQUARE = [["", "A", "B", "C"], ["A", 0, 5, 7], ["B", 3, 0, 4], ["C", 2, 6, 0]]
ORDERS = [["order", "qty", "due"], ["K1", 40, 3], ["K2", 25, 9], ["K3", 70, 4], ["K4", 15, 8]]


def laid_out(blocks):
    """Rows of cells, with each block at its row and column."""
    rows = [[""] * 12 for _ in range(14)]
    for (top, left), block in blocks.items():
        for r, row in enumerate(block, top):
            rows[r][left : left + len(row)] = row
    return rows


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    "blocks",
    [
        {(0, 0): ORDERS, (7, 4): SQUARE, (8, 9): [[1], [2], [3]]},
        {(0, 0): ORDERS, (0, 3): SQUARE},
        {(0, 0): SQUARE, (0, 5): ORDERS},
        {(0, 0): SQUARE, (4, 0): ORDERS},
        {(0, 0): ORDERS, (6, 1): TIMES},
    ],
)
def test_the_range_that_an_error_gives_reads_the_square(read, tmp_path, suffix, blocks):
    path, frame = tmp_path / f"busy{suffix}", pd.DataFrame(laid_out(blocks))
    (frame.to_csv if suffix == ".csv" else frame.to_excel)(path, header=False, index=False)
    with pytest.raises(changeover.InputError, match="--range") as raised:
        read(path)
    cells = re.search(r"--range (\w+:\w+)", str(raised.value))[1]
    assert read(path, range=cells).times.tolist() == TIMES


@pytest.mark.parametrize("cells", ["B3:E6", "$b$3:$e$6", "E6:B3", "B3:E99"])
def test_a_fault_in_a_range_has_its_place_in_the_sheet(refusal, tmp_path, cells):
    book = openpyxl.Workbook()
    for row in laid_out({(0, 0): ORDERS[:1], (2, 1): SQUARE, (4, 4): [["4O"]]}):
        book.active.append(row)
    book.save(tmp_path / "busy.xlsx")
    assert "row 5, column E (from 'B' to 'C')" in refusal(tmp_path / "busy.xlsx", range=cells)


def test_rows_outside_a_range_have_no_say(read):
    text = '"Plan,\nweek 3",a,b\n1,2,3\n\n;A;B\nA;;1,5\nB;2;\n\nx,y,z\n'
    assert read(text, range="4:6").times.tolist() == [[0, 1.5], [2, 0]]
    assert read.notices == ""


@pytest.mark.parametrize(
    ("source", "cells", "words"),
    [
        ("0,1\n2,0\n", "A1", "takes cells such as E13:J18"),
        ("0,1\n2,0\n", "A1:4", "takes cells such as E13:J18"),
        ("0,1\n2,0\n", "0:2", "takes cells such as E13:J18"),
        ("0,1\n2,0\n", "7:9", "these cells are empty"),
        ("[[0, 1], [2, 0]]", "1:2", "this is JSON"),
        (TIMES, "1:2", "an object in Python"),
    ],
)
def test_a_range_that_cannot_apply_is_refused(refusal, source, cells, words):
    assert words in refusal(source, range=cells)


FLAT = [time for row in TIMES for time in row]
PAIRS = {(a, b): TIMES[i][j] for i, a in enumerate("ABC") for j, b in enumerate("ABC") if a != b}


@pytest.mark.parametrize(
    "document",
    [
        FLAT,
        {"n": 3, "setup": FLAT, "due": [4, 8, 9, 12]},
        {"jobs": ["A", "B", "C"], "processing": [4, 8, 9], "setup": list(map(str, FLAT))},
        *(
            {form.format(*pair): time for pair, time in PAIRS.items()}
            for form in ("{}->{}", "{},{}", "{}|{}", "('{}', '{}')", "{}_{}", "{} to {}", "{}-{}")
        ),
        {"unit": "min", "setups": {f"{a} → {b}": time for (a, b), time in PAIRS.items()}},
    ],
)
def test_json_as_one_list_or_keyed_by_pairs(read, document):
    assert read(json.dumps(document)).times.tolist() == TIMES


def test_a_dictionary_keyed_by_tuples(read):
    assert read(PAIRS).times.tolist() == TIMES


@pytest.mark.parametrize("document", [{"due": [4, 8, 9, 12]}, {"max_time": 3, "min_gap": 1}])
def test_other_json_is_no_matrix(refusal, document):
    assert "No matrix was found" in refusal(json.dumps(document))


@pytest.mark.parametrize("form", ["**{}**", "__{}__", "*{}*", "`{}`", "<b>{}</b>"])
def test_markdown_shows_its_labels_without_their_marks(read, form):
    rows = [SQUARE[0], [":--"] * 4, *([form.format(name), *row] for name, *row in SQUARE[1:])]
    problem = read("\n".join(f"| {' | '.join(map(str, row))} |" for row in rows))
    assert (problem.parts, problem.times.tolist()) == (("A", "B", "C"), TIMES)


@pytest.mark.parametrize(
    "source",
    [
        ",B,C\nA,1,2\nB,,3\n",
        ";A;B\nB;1;\nC;2;3\n",
        "  B C\nA 1 2\nB 3\n",
        pd.DataFrame({"B": [1, None], "C": [2, 3]}, index=["A", "B"]),
    ],
)
def test_a_triangle_of_three_parts(read, refusal, source):
    problem = read(source, symmetric=True)
    assert problem.parts == ("A", "B", "C")
    assert problem.times.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
    assert "--symmetric" in refusal(source)


@pytest.mark.parametrize(
    "text",
    [
        "part,shade,pack\nPrimer,white,5 l\nGloss,white,1 l\nFloor,black,5 l\n",
        "Coils\nid;width;gauge;zinc\nK1;1200;0,5;140\nK2;1250;0,7;275\nK3;900;0,5;140\n",
        "SKU,tool 1,tool 2,rate\nS1,T1,T2,40\nS2,T2,T1,50\nS3,T1,T2,45\nS4,T2,T2,45\n",
    ],
)
def test_a_table_of_parts_is_pointed_to_line_files(refusal, text):
    message = refusal(text)
    assert "line file" in message and "--drop" not in message


@pytest.mark.parametrize("row", ["{0},{1},{2},7", "2025-01-06T{0}\t{1}.5\t{2}\tok", "{0};{2};{1}"])
def test_the_rows_of_a_long_list_are_no_parts(refusal, row):
    message = refusal("\n".join(row.format(k, k % 3, k % 5) for k in range(2100)))
    assert "No table of changeover times" in message and "parts are more" not in message


def test_an_unknown_keyword_is_also_a_type_error():
    with pytest.raises(TypeError, match="Did you mean 'sheet'"):
        changeover.read(TIMES, shet="a")


def test_parts_from_takes_lists_frames_and_results():
    problem = changeover.read(SQUARE)
    result = changeover.solve(problem, parts="C,A", method="dp")
    frame = pd.DataFrame({"part": ["C", "A"], "qty": [4, 5]})
    given = [["c", "A"], {"A", "C"}, frame, frame.set_index("part"), frame["part"]]
    for source in [*given, result, result.tour]:
        assert changeover.solve(problem, parts_from=source, method="dp").tour.changeover == 9
    with pytest.raises(changeover.InputError, match="--parts-from: there is no part 'Z'"):
        changeover.solve(problem, parts_from=["A", "Z"])


@pytest.mark.parametrize("text", ["min,B,C\nA,0,2\nB,,0\n", ",A,B\nB,0,\nC,2,0\n"])
def test_zeros_on_the_slope_of_a_triangle_are_times_if_the_labels_say_so(read, text):
    assert read(text, symmetric=True).times.tolist() == [[0, 0, 2], [0, 0, 0], [2, 0, 0]]


def test_a_range_that_cuts_a_part_off_is_told_of(read):
    text = ",A,B,C\nA,0,5,7\nB,3,0,4\nC,2,6,0\n"
    assert read(text, range="A1:C3").parts == ("A", "B")
    assert "More times stand to the right of --range" in read.notices
    read(text, range="A1:D4")
    assert read.notices == ""
