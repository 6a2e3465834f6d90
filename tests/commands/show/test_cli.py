import json

import pytest

TEXT = "Line 3\nmin;A;B;C;Total\nA;;1,5;x;9\nB;2;;9999;9\nC;4;3;;9\n"


def test_the_text_tells_what_was_understood(cli):
    result = cli("show", "-", stdin=TEXT)
    assert result.exit_code == 0
    assert result.stdout.splitlines() == [
        "Format     utf-8 text, separated by semicolons",
        "Layout     square with labels",
        "Direction  from = row, to = column",
        "Parts      3: A, B, C",
        "Unit       min",
        "Times      1.5 to 9999, median 3",
        "Forbidden  1 pair: A > C",
        "Left out   row 1 ('Line 3'), column 5 ('Total')",
        "Stand-ins  9999 and above count as times; write x if they are forbidden",
        "",
        "from \\ to  A    B     C",
        "A             1.5     x",
        "B          2       9999",
        "C          4    3",
    ]


def test_json_is_alone_on_standard_output(cli):
    result = cli("show", "-", "--json", "--transpose", stdin=TEXT)
    document = json.loads(result.stdout)
    assert document["schema"] == 1
    assert document["direction"] == {"from": "column", "to": "row"}
    assert document["forbidden"] == [["C", "A"]]
    assert document["times"] == [[0, 2, 4], [1.5, 0, 3], [None, 9999, 0]]
    assert "Notice: Left out" in result.stderr


def test_one_part_has_no_times(cli):
    assert "Times      none" in cli("show", "-", stdin=",A\nA,0\n").stdout


def test_a_label_cannot_steer_the_terminal(cli):
    result = cli("show", "-", stdin=",\x1b[2JA,B\n\x1b[2JA,0,1\nB,2,0\n")
    assert "2: \\x1b[2JA, B" in result.stdout
    assert "\x1b" not in result.output


@pytest.mark.parametrize("option", ["--blank", "--layout", "--decimal", "--encoding", "--column"])
def test_a_bad_option_is_named(cli, homag, option):
    result = cli("show", homag, option, "nonsense")
    assert (result.exit_code, result.stdout) == (2, "")
    assert option in result.stderr
