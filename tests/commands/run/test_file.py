"""A bad scenario file is refused whole, before anything is solved or written."""

import pytest

import changeover

S = "[scenarios.s]\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (S + "scael = 2", "scenarios.s.scael: unknown key. Did you mean 'scale'?"),
        (S + "sweep.scael = [2]", "scenarios.s.sweep.scael: unknown key. Did you mean 'scale'?"),
        (S + "scale = 0", "scenarios.s.scale: 0 is not above 0"),
        (S + "scale = 1e299", "out of the range"),
        (S + "sweep.scale = [1, -1]", "scenarios.s.sweep.scale[2]: -1 is not above 0"),
        (S + "sweep.scale = []", "must not be empty"),
        (S + "sweep = 2", "2 is not a table"),
        (S + "line.base = 2", "scenarios.s: line: homag.csv is a matrix"),
        (S + "line = 2", "scenarios.s.line: 2 is not a table"),
        (S + 'joint_time = "soon"', "joint_time: 'soon' is neither a time"),
        (S + 'joint_time = "diagonal"', 'joint_time = "diagonal": '),
        (S + "gap = 101", "gap: 101.0 is not a percentage"),
        (f'sweep.drop = ["A", "B"]\n{S}drop = false', "drop varies in the base"),
        (S + "sweep.scale = [1, 1.0]", "gives s[scale=1] twice"),
        (S + "scale = 2\nsweep.scale = [1]", "scale is both given and swept"),
        (S + "sweep.series = [2, 7]", "scenarios.s: series 7:"),
        (S + 'sweep.scale = [2]\n[scenarios."s[scale=2]"]', "also the name of another"),
        (S + 'drop = ["G"]', "scenarios.s: drop: there is no part 'G'"),
        (S + "parts = []", "no part to make"),
        (S + 'drop = "A"\nstart = "A"', "start: there is no part 'A'"),
        (S + 'set = [{ from = "A", to = "a", time = 1 }]', "from and to are both 'A'"),
        (S + 'set = [{ from = "A", to = "B" }]', "time: this key is required"),
        (S + 'set = { from = "A", to = "B", time = nan }', "set.time: nan is not"),
        (S + "noise = { spread = 10, draws = 5 }", "spread: 10 is not below 1"),
        (S + "noise = { spread = 0.1, draws = 600000 }\nsweep.scale = [1, 2]", "1,200,001 runs"),
        (S + 'mode = "cylce"', "Did you mean 'cycle'?"),
        (S + 'mode = "tour"\nmax_series = 2', "max_series applies to the cycle"),
        (S + 'solver = "nothing"', "solver: 'nothing' is not available"),
        (S + 'changeovers = "homga.csv"', "Did you mean 'homag.csv'?"),
        (S + 'changeovers = "*.xlsx"', "matches '*.xlsx'"),
        (S + 'changeovers = "lines\\two.csv"', "write / for"),
        ('[scenarios.""]', "needs a name"),
        ("noise = { spread = 0.1, draws = 2 }", "base: noise belongs in a scenario"),
        (f"sweep.series = [2, 3]\n{S}series = 2", "series varies in the base"),
    ],
)
def test_a_fault_names_its_place_and_cause(write, tmp_path, solved, text, words):
    with pytest.raises(changeover.InputError) as caught:
        changeover.run(write(f"{text}\n[scenarios.fine]"), out=tmp_path / "out")
    (fault,) = caught.value.faults
    assert words in fault
    assert not solved and not (tmp_path / "out").exists()


def test_faults_come_together_and_once_each(write):
    file = write(f'drop = "X"\n{S}drop = "Y"\nseries = 0\nsweep.scale = [1, 2]\n[scenarios.t]')
    with pytest.raises(changeover.InputError) as caught:
        changeover.run(file)
    places = [fault.split(": ")[1:3] for fault in caught.value.faults]
    assert places == [["base", "drop"], ["scenarios.s", "series"], ["scenarios.s", "drop"]]


@pytest.mark.parametrize(
    ("text", "words"), [("format = 2", "newer changeover"), ("[base]", "name the matrix")]
)
def test_a_file_without_a_usable_base(tmp_path, text, words):
    (tmp_path / "s.toml").write_text(text, encoding="utf-8")
    with pytest.raises(changeover.InputError, match=words):
        changeover.run(tmp_path / "s.toml")


def test_numbered_parts_need_no_quotes(write, tmp_path):
    (tmp_path / "bare.txt").write_text("0 5 7\n4 0 9\n8 6 0\n", encoding="utf-8")
    file = write(S + "drop = [3]\nstart = 1\nforbid = { from = 2, to = 1 }", "bare.txt")
    assert list(changeover.run(file, dry_run=True).parts) == [2]


def test_workers_in_the_file_is_noticed(write):
    with pytest.warns(changeover.ChangeoverWarning, match="workers is ignored"):
        changeover.run(write("workers = 4"), dry_run=True)


def test_parts_may_come_from_lists(write, tmp_path):
    (tmp_path / "one.txt").write_text("A\nB\nC\n")
    (tmp_path / "two.txt").write_text("A\nB\nC\nD\n")
    file = write('[scenarios.s.sweep]\nparts_from = ["one.txt", "two.txt"]')
    listed = changeover.run(file, dry_run=True)
    typed = changeover.run(write('parts = ["A", "B", "C"]'), dry_run=True)
    assert (listed.parts.tolist(), listed.run[0]) == ([3, 4], typed.run[0])
    with pytest.raises(changeover.InputError, match="parts_sheet needs parts_from"):
        changeover.run(write('parts_sheet = "Week 1"'), dry_run=True)
