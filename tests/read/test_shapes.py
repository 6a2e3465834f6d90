"""Shared tables, logs, triangles and codes."""

import json
import random
import statistics
from math import inf
from pathlib import Path

import pytest

import changeover

FILES = Path(__file__).parent.parent / "fixtures" / "files"
SHARED = (
    "line,shift,from,to,min\n"
    "L1,day,A,B,1\nL1,day,B,A,2\nL1,night,A,B,3\nL1,night,B,A,4\nL 2,day,A,C,5\nL 2,day,C,A,6\n"
)


@pytest.mark.parametrize(
    "where",
    [
        {"Line": "l1", "shift": "night"},
        ["line=L1", " shift = night"],
        ["1=L1", "shift=night", "shift=night"],
        {"line": ["L1", "L 2"], "shift": "night"},
        "shift=night",
    ],
)
def test_where_chooses_rows(read, where):
    problem = read(SHARED, where=where)
    assert (problem.parts, problem.times.tolist()) == (("A", "B"), [[0, 3], [4, 0]])
    assert "several machines" not in read.notices


def test_the_choice_is_part_of_the_origin_and_survives_a_conversion(read):
    problem = read(read(SHARED, where="line=L 2"), unit="s", transpose=True)
    assert (problem._origin, problem.times[0, 1]) == ("matrix.csv, line L 2", 360)


def test_a_column_of_numbers_is_chosen_from_and_is_not_the_times(read):
    assert read("cell,from,to,t\n1,A,B,5\n1,B,A,6\n2,A,B,7\n", where={"cell": 1}).times[0, 1] == 5


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ("lin=L1", "Did you mean 'line'?"),
        ("line=L11", "no row has 'L11' in column 'line'. Did you mean 'L1'?"),
        (["line=L 2", "shift=night"], "no row meets all"),
        ("line", "COLUMN=VALUE"),
        ({"line": []}, "needs a value"),
        ("line=L1", "--where shift=day"),
    ],
)
def test_a_bad_choice_is_named(refusal, where, words):
    assert words in refusal(SHARED, where=where)


def test_where_needs_a_long_table(refusal):
    assert "--where chooses the rows of a long table" in refusal(",A,B\nA,,1\nB,2,", where="a=b")
    assert "--where" in refusal([[0, 1], [2, 0]], where="a=b")


def test_rows_of_no_machine_are_not_left_out_in_silence(read):
    read("machine,from,to,min\nsaw,A,B,1\nsaw,B,A,2\n,A,C,3\n", where="machine=saw")
    assert "1 row with nothing in column 'machine'" in read.notices
    read("machine,from,to,min\nsaw,A,B,1\nsaw,B,A,2\nSaw.,A,C,3\n", where="machine=saw")
    assert "left out the rows of 'Saw.'" in read.notices


def test_unchosen_machines_are_told_of_though_no_pair_collides(read, refusal):
    text = "Work center,from,to,min\nsaw,A,B,1\nsaw,B,A,2\nmill,C,D,3\nmill,D,C,4\n"
    assert "--where 'Work center=saw'" in refusal(text)
    read(text, blank="forbidden")
    assert "names several machines: 'saw', 'mill'" in read.notices
    read(SHARED, repeats="max", blank=0)
    assert "--where line=L1" in read.notices
    read("line,from,to,min\n1,A,B,1\n2,B,A,2\n3,A,A,0\n")
    assert "--where" not in read.notices


@pytest.mark.parametrize(
    ("how", "function"),
    [("median", statistics.median), ("mean", statistics.mean), ("min", min), ("max", max)],
)
def test_repeats_against_the_standard_library(read, how, function):
    rng = random.Random(1)
    pairs = [(a, b) for a in "ABCDE" for b in "ABCDE" if a != b]
    log = [(*pair, rng.randint(1, 6) / 10) for pair in pairs for _ in range(rng.randint(1, 6))]
    rng.shuffle(log)
    times = read("from,to,h\n" + "".join(f"{a},{b},{t}\n" for a, b, t in log), repeats=how)
    for pair in pairs:
        expected = function([time for *ends, time in log if tuple(ends) == pair])
        assert times.to_frame().loc[pair] == pytest.approx(expected, rel=1e-14)


def test_a_mean_keeps_its_decimals_and_takes_no_ban(read, refusal):
    assert read("from,to,h\nA,B,0.1\nA,B,0.2\nA,B,\nB,A,x\n", repeats="mean").times[0, 1] == 0.15
    assert "a time and a ban" in refusal("from,to,h\nA,B,1\nA,B,x\nB,A,2\n", repeats="min")


TRIANGLES = [
    ",A,B,C,D\nA,,7,2,30\nB,,,4,5\nC,,,,6\nD,,,,\n",
    ",B,C,D\nA,7,2,30\nB,,4,5\nC,,,6\n",
    ",A,B,C\nB,7\nC,2,4\nD,30,5,6\n",
    "A B C D\nA 0\nB 7 0\nC 2 4 0\nD 30 5 6 0\n",
    "  A B C D\nA - 7 2 30\nB   - 4 5\nC     - 6\nD       -\n",
    "from,to,t\nA,B,7\nA,C,2\nA,D,30\nB,C,4\nB,D,5\nC,D,6\n",
    "0\n7,0\n2,4,0\n30,5,6,0\n",
    "7 2 30\n4 5\n6\n",
    "[[0], [7, 0], [2, 4, 0], [30, 5, 6, 0]]",
]


@pytest.mark.parametrize("text", TRIANGLES)
def test_a_triangle_is_mirrored_only_when_asked(read, refusal, text):
    assert "--symmetric" in refusal(text)
    problem = read(text, symmetric=True)
    assert problem.parts == tuple("ABCD" if "A" in text else "1234")
    assert problem.times.tolist() == [[0, 7, 2, 30], [7, 0, 4, 5], [2, 4, 0, 6], [30, 5, 6, 0]]


def test_symmetric_keeps_what_is_given_and_comes_before_blank(read, refusal):
    text = ",A,B,C,D\nA,,1,x,0\nB,2,,,3\nC,,,,4\nD,,,,\n"
    times = read(text, symmetric=True, blank=9).times
    assert times.tolist() == [[0, 1, inf, 0], [2, 0, 9, 3], [inf, 9, 0, 4], [0, 3, 4, 0]]
    assert "kept both times of 1 pair" in read.notices
    assert "No time is given for 2 pairs" in refusal(text, symmetric=True)


@pytest.mark.parametrize(
    "codes", ["CIP=90,Dry wipe=1,5,no=x", {"cip": 90, "DRY WIPE": 1.5, "no": "forbidden"}]
)
@pytest.mark.parametrize(
    "text",
    [
        ",A,B,C\nA,,CIP,no\nB,Dry wipe,,7\nC,cip,CIP,\n",
        "A,B,CIP\nA,C,no\nB,A,Dry wipe\nB,C,7\nC,A,cip\nC,B,CIP\n",
        "0;CIP;no\nDry wipe;0;7\ncip;CIP;0\n",
    ],
)
def test_codes_give_words_their_times(read, text, codes):
    assert read(text, codes=codes).times.tolist() == [[0, 90, inf], [1.5, 0, 7], [90, 90, 0]]


def test_a_code_may_be_a_label_or_a_number_and_is_in_the_unit_of_its_cell(read):
    problem = read(",A,B,C\nA,,A,B\nB,C,,A\nC,B,B,\n", codes="A=1,B=2,C=3")
    assert (problem.parts, problem.times[1].tolist()) == (("A", "B", "C"), [3, 0, 1])
    problem = read("min,A,B\nA,,1\nB,CIP,\n", codes="1=30,CIP=2h", unit="h")
    assert problem.times.tolist() == [[0, 0.5], [2, 0]]


@pytest.mark.parametrize("codes", ["CIP", "CIP=soon", "CIP=-1", "CIP=1,cip=2", "CIP=1,200", 5])
def test_bad_codes_are_refused(refusal, codes):
    assert "--codes" in refusal(",A,B\nA,,1\nB,2,\n", codes=codes)


def test_each_word_without_a_code_is_one_fault():
    with pytest.raises(changeover.InputError) as caught:
        changeover.read(FILES / "codes.csv", codes="CIP=90")
    assert len(caught.value.faults) == 2
    assert "--codes Rinse=TIME,Dry=TIME" in caught.value.faults[1]


def test_what_a_line_file_reads_points_to_it(read, refusal):
    assert "line file" in refusal(FILES / "wildcard.csv")
    read(FILES / "families.xlsx")
    assert "Sheet 'Jobs' looks like a list of jobs" in read.notices
    read(",A,B\nA,5,10\nB,20,8\n")
    assert "line file" in read.notices


@pytest.mark.parametrize("name", ["given.toml", "given.txt"])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('unit = "h"\n[machines.saw]\nchangeovers = "a.csv"\n', "plant file"),
        ('[base]\nchangeovers = "a.csv"\n', "scenario file"),
    ],
)
def test_another_toml_file_is_named(refusal, saved, name, text, words):
    assert f"This is a {words}, not a matrix" in refusal(saved(text, name))


def test_a_line_file_needs_its_suffix(refusal):
    assert "must end in .toml" in refusal('parts = ["A", "B"]\nbase = 3\n')


ROWS = [[0, 1], [2, 0]]
RECORDS = [{"minutes": 1, "to": "B", "from": "A"}, {"from": "B", "to": "A", "minutes": "2"}]
DOCUMENTS = [
    {"parts": ["A", "B"], "matrix": ROWS, "comment": "made up"},
    {"instance": {"jobs": [{"id": "A", "p": 3}, {"id": "B", "p": 4}], "setups": ROWS}},
    {"index": ["A", "B"], "columns": ["B", "A"], "data": [[1, 0], [0, 2]]},
    {"times": [["", "A", "B"], ["A", 0, 1], ["B", 2, None]], "xy": [[1, 2], [3, 4], [5, 6]]},
    {"A": {"B": 1}, "B": {"A": 2, "B": None}},
    {"A": [0, 1], "B": [2, 0]},
    {"from": ["A", "B"], "to": ["B", "A"], "time": [1, 2]},
    {"columns": ["to", "from", "time"], "data": [["B", "A", 1], ["A", "B", 2]]},
    {"rows": RECORDS},
    dict(enumerate(RECORDS)),
    RECORDS,
]


@pytest.mark.parametrize("document", DOCUMENTS)
def test_json_and_dictionaries(read, document):
    for problem in (read(json.dumps(document, indent=1).encode("utf-16")), read(document)):
        assert (problem.parts, problem.times.tolist()) == (("A", "B"), ROWS)


def test_json_takes_the_options(read):
    assert read(json.dumps({"saw": [[0, 5], [5, 0]], "mill": ROWS}), sheet="mill").times[1, 0] == 2
    assert read(json.dumps({"unit": "H", "m": ROWS}), unit="min").times[0, 1] == 60
    assert read(json.dumps({"setup_seconds": ROWS})).unit == "s"
    lines = [{**record, "machine": name} for name in ("saw", "mill") for record in RECORDS]
    assert read("\n".join(map(json.dumps, lines)), where="machine=saw").times.tolist() == ROWS


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"a": [[0, 1], [2, 0]], "b": [[0, 1], [2, 0]]}', "'a', 'b'. Choose one with --sheet"),
        ('{"a": [[0, 1],\n[2, 0]],}', "Line 2, column 9: this is not valid JSON"),
        ('{"A": {"B": 1, "B": 2}}', "'B' stands twice"),
        ("[[0, null], [2, 0]]", "--blank"),
        ("[[0, 1e999], [2, 0]]", "too large"),
        ('{"names": ["A"], "m": [[0, 1], [2, 0]]}', "1 label, but the matrix has 2 rows"),
        ('{"names": ["A", "A"], "m": [[0, 1], [2, 0]]}', "'A' is named twice"),
        ('[{"from": "A", "to": "B", "t": 1}, {"from": "B", "to": "A", "t": -2}]', "Record 2"),
        ('{"step": "1/2", "times": [[0, 1], [2, 0]], "claims": {}}', "a certificate"),
        ('{"schema": 1, "parts": ["A"], "tour": {}}', "a result"),
        ("// times\n[[0, 1], [2, 0]]", "Line 1, column 1: this is not valid JSON"),
        ('{"a": 1}', "No matrix was found"),
        ('{"a":' * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_json_is_refused(refusal, text, words):
    assert words in refusal(text)


def test_a_log_tells_of_empty_times_and_of_second_spellings(read, refusal):
    log = "from,to,min\nash,yew,1\nyew,ash,2\nash,yew,3\n"
    assert read(log + "ash,yew,n/a\n", repeats="mean").times[0, 1] == 2
    assert "1 row with no time" in read.notices
    for spelling in ("YEW", "yew."):
        message = refusal(log + f"ash,{spelling},5\n", repeats="mean")
        assert f"If 'yew' and '{spelling}' are one part" in message


@pytest.mark.parametrize("text", ["[[0, 1], [2, 0]]", ",A,B\nA,,1\nB,2,"])
def test_text_pasted_with_its_fence(read, text):
    assert read(f"```text\n{text}\n```\n").times.tolist() == [[0, 1], [2, 0]]
