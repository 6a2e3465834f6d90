import openpyxl
import pytest

from changeover import ChangeoverWarning, InputError, plan
from changeover._commands.plan.plant_file import read_plant
from changeover._commands.plan.work import plant_asked

PRODUCT = "[products.p]\nseries_size = 10\nparts = { A = 1, B = 2 }\n"
MACHINE = '[machines.m]\nchangeovers = "figure1.csv"\n'
TIMES = "time_per_piece = { A = 1, B = 1 }\n"
HOURS = 'unit = "h"\n'


def faults(path):
    with pytest.raises(InputError) as caught:
        read_plant(path)
    folder = str(path.parent / "x")[:-1]
    return [f.removeprefix(f"{path}: ").replace(folder, "") for f in caught.value.faults]


def batches(path):
    return {part: (b.pieces, b.time) for part, b in read_plant(path).jobs[0].batches.items()}


def test_every_fault_of_every_file_comes_at_once(plant):
    text = """
    horizon = -1
    [products.p]
    series_size = 1.5
    parts = { A = 0, B = 1, Q = 1 }
    [products.q]
    size = 1
    parts = { A = true }
    [machines.m]
    changeovers = "typo.csv"
    time_per_piece = { A = "x", B = 1 }
    [machines.n]
    changeovers = "saww.csv"
    time_per_piece = { A = 1 }
    shet = "a"
    [machines.o]
    changeovers = "saw.csv"
    time_per_piece = { A = 1, a = 2, Z = 1 }
    """
    found = faults(plant(text, typo=",A,B\nA,,1o\nB,2,"))
    expected = [
        "horizon: -1 is not above 0.",
        "products.p.series_size: 1.5 is not a whole number.",
        "products.p.parts.A: 0 is not above 0.",
        "products.q.series_size: this key is required.",
        "products.q.parts.A: true is not a number.",
        "products.q.size: unknown key. Did you mean 'series_size'?",
        'machines.m.time_per_piece.A: "x" is not a number.',
        "machines.n.shet: unknown key. Did you mean 'sheet'?",
        "machines.m.changeovers: typo.csv: ",
        "machines.n.changeovers: saww.csv: There is no such file. Did you mean 'saw.csv'?",
        "machines.o.time_per_piece: 'A' and 'a' are the same part.",
        "machines.o.time_per_piece: in the changeover matrix there is no part 'Z'.",
        "products.p.parts: no machine has a time for part 'Q'.",
    ]
    assert len(found) == len(expected)
    assert [fault[: len(start)] for fault, start in zip(found, expected, strict=True)] == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PRODUCT, "machines: this key is required."),
        (PRODUCT + "[machines]", "machines: this must not be empty."),
        (PRODUCT + "[[machines]]", "machines: [{}] is not a table."),
        (PRODUCT + "[machines]\nm = 3", "machines.m: 3 is not a table."),
        (PRODUCT + MACHINE + "time_per_piece = {}", "time_per_piece: this must not be empty."),
        (PRODUCT + MACHINE + "time_per_piece = 3", "or a file name is needed, but 3 was found."),
        (PRODUCT + MACHINE + 'time_per_piece = { file = "t.csv", shet = "a" }', "'sheet'?"),
        (PRODUCT + MACHINE + 'time_per_piece = "zero.csv"', "part 'B': 0 is not above 0"),
        (PRODUCT + MACHINE + 'time_per_piece = "t.csv"', "in s, so the plant needs a unit"),
        (PRODUCT + MACHINE + TIMES.replace("1 }", '"9 min" }'), "piece.B: the plant needs a unit"),
        (PRODUCT.replace("2 }", '"2 min" }') + MACHINE + TIMES, '"2 min" is not a number.'),
        (PRODUCT + MACHINE + TIMES + 'joint_time = "diagnal"', "Did you mean 'diagonal'?"),
        ("gap = 101\n" + PRODUCT + MACHINE + TIMES, "gap: 101 is"),
        (PRODUCT + MACHINE + TIMES + 'unit = "min"', "machines.m.unit: the plant needs a unit"),
        (HOURS + PRODUCT + MACHINE + TIMES + 'piece_unit = "kg"', "cannot be converted"),
        (PRODUCT + MACHINE + TIMES + 'blank = "none"', "blank: \"none\" is not 'forbidden'"),
        (PRODUCT + MACHINE.replace("figure1", "gap") + TIMES, 'with blank = "forbidden" or'),
        (PRODUCT + MACHINE.replace("figure1", "a\\tb") + TIMES, "write / for"),
        (PRODUCT.replace("2 }", "0.25 }") + MACHINE + TIMES, "but 10 × 0.25 is 2.5."),
        (PRODUCT.replace("B =", "a =") + MACHINE + TIMES, "no machine has a time for part 'a'"),
        (PRODUCT.replace("A = 1, B", 'a = 1, " A"') + MACHINE + TIMES, "' A' is ambiguous"),
        ("horizon = 1\n" + PRODUCT + MACHINE + TIMES.replace("1", "1e-99"), "Check the units"),
    ],
    ids=lambda value: value[-24:],
)
def test_one_slip_gives_one_fault(plant, text, words):
    files = {"t": "part,time [s]\nA,1\nB,2", "zero": "A,1\nB,0", "gap": ",A,B\nA,,\nB,1,"}
    (fault,) = faults(plant(text, **files))
    assert words in fault


def test_lists_come_from_text_and_workbooks(plant, tmp_path):
    book = openpyxl.Workbook()
    for name, rows in {"bom": [("A", 1), ("B", 2)], "times": [("a", 30), ("b", 90)]}.items():
        sheet = book.create_sheet(name)
        for row in [("part", "pieces" if name == "bom" else "time [min]"), *rows]:
            sheet.append(row)
    book.save(tmp_path / "shop.xlsx")
    product = '[products.p]\nseries_size = 10\nparts = { file = "shop.xlsx", sheet = "bom" }\n'
    times = 'time_per_piece = { file = "shop.xlsx", sheet = "times" }'
    with pytest.warns(ChangeoverWarning, match="machines.m.time_per_piece: .* converted to h"):
        assert batches(plant(HOURS + product + MACHINE + times)) == {"A": (10, 5), "B": (20, 30)}
    path = plant(PRODUCT + MACHINE + 'time_per_piece = "t.csv"', t="część;czas\nA;0,5\nB;1,5\nZ;1")
    with pytest.warns(ChangeoverWarning, match="left out 1 part"):
        assert batches(path) == {"A": (10, 5), "B": (20, 30)}
    assert tmp_path / "t.csv" in read_plant(plant(path.read_text("utf-8"), t="A,1\nB,1")).paths


def test_a_part_may_be_called_file(plant):
    text = (PRODUCT + MACHINE + TIMES).replace("A =", "file =").replace("figure1", "f")
    assert batches(plant(text, f=",file,B\nfile,,1\nB,1,")) == {"file": (10, 10), "B": (20, 20)}


def test_reading_keys_apply_and_units_are_converted(plant):
    keys = 'unit = "min"\nblank = 30\ntranspose = true\n'
    path = plant(
        HOURS + PRODUCT + MACHINE.replace("figure1", "g") + TIMES + keys, g=",A,B\nA,,\nB,90,"
    )
    with pytest.warns(ChangeoverWarning, match="machines.m.changeovers: the key blank"):
        job = read_plant(path).jobs[0]
    assert (job.problem.times.tolist(), job.problem.unit) == ([[0, 1.5], [0.5, 0]], "h")
    assert job.processing == 0.5


def test_a_unit_that_the_matrix_states_wins(plant):
    text = HOURS + PRODUCT + MACHINE.replace("figure1", "g") + TIMES
    with pytest.warns(ChangeoverWarning, match="converted to h"):
        job = read_plant(plant(text, g=",A,B\nA,,45 min\nB,90 min,")).jobs[0]
    assert (job.problem.times.tolist(), job.processing) == ([[0, 0.75], [1.5, 0]], 30)


def test_an_idle_machine_is_named(plant):
    idle = '[machines.idle]\nchangeovers = "saw.csv"\ntime_per_piece = { C = 1 }'
    with pytest.warns(ChangeoverWarning, match="machines.idle makes no part"):
        assert len(read_plant(plant(PRODUCT + MACHINE + TIMES + idle)).jobs) == 1


@pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")
def test_part_lists_are_columns_of_one_table(tmp_path):
    (tmp_path / "times.csv").write_text(",A a,B\nA a,,1\nB,2,\n")
    table = "Details,,Values,\nSKU,Product,Cases,Each\nY1,A\xa0a,7,2\nY2,B,5,3\n"
    (tmp_path / "range.csv").write_text(table, encoding="utf-8")
    (tmp_path / "plant.toml").write_text(
        '[products.range]\nseries_size = 1\nparts = { file = "range.csv", column = "Cases" }\n'
        '[machines.filler]\nchangeovers = "times.csv"\n'
        'time_per_piece = { file = "range.csv", column = "each" }\n'
    )
    plans = plan(tmp_path / "plant.toml", mode="tour").plans
    assert list(plans.processing) == [7 * 2 + 5 * 3]


def test_a_time_in_the_file_may_have_its_unit(plant):
    times = 'piece_unit = "s"\ntime_per_piece = { A = "45 min", B = 1800 }'
    path = plant(HOURS + 'horizon = "2 d"\n' + PRODUCT + MACHINE + times)
    assert batches(path) == {"A": (10, 7.5), "B": (20, 10)}
    assert read_plant(path).horizon == 48


def test_a_rate_is_inverted_and_an_empty_quantity_is_not_made(plant):
    text = (
        'unit = "min"\n[products.p]\nseries_size = 1\nparts = { file = "t.csv", column = "Week" }\n'
        + MACHINE
        + 'time_per_piece = { file = "t.csv", column = "Rate (bottles/h)" }'
    )
    for nothing in ("", "-", "0"):
        table = f"Part,Rate (bottles/h),Week\nA,7000,3500\nB,100,{nothing}\nC,600,50\n"
        with pytest.warns(ChangeoverWarning, match="rate"):
            assert batches(plant(text, t=table)) == {"A": (3500, 30), "C": (50, 5)}


@pytest.mark.parametrize(
    ("top", "own", "option", "joint"),
    [
        ("joint_time = 0.5\n", "", None, 0.5),
        ("joint_time = 0.5\n", "joint_time = 15", None, 0.25),  # in the machine's minutes
        ("", 'joint_time = "1 h"', None, 1),
        ("joint_time = 0.5\n", "joint_time = 0", None, 0),
        ("", 'joint_time = "diagonal"', None, 0.1),
        ("", "joint_time = 15", "6 min", 0.1),
        ("", "joint_time = 15", 0, 0),
    ],
)
def test_the_joint_time_of_the_option_the_machine_or_the_plant(plant, top, own, option, joint):
    machine = MACHINE.replace("figure1", "g") + TIMES + f'unit = "min"\n{own}'
    diagonal = 6 if "diagonal" in own else ""
    path = plant(HOURS + top + PRODUCT + machine, g=f",A,B\nA,{diagonal},60\nB,120,{diagonal}")
    assert plan(path, mode="cycle", joint_time=option).plans.changeover[0] == 3 + 2 * joint


def test_the_files_gap_counts_unless_the_option_gives_one(plant):
    path = plant("gap = 2\n" + PRODUCT + MACHINE + TIMES)
    assert [plant_asked(path, {"gap": gap})[1].gap for gap in (None, 0, 5)] == [2, None, 5]


def test_an_unknown_keyword_gets_a_suggestion(plant):
    with pytest.raises(TypeError, match="Did you mean 'time_limit'"):
        plan(plant(PRODUCT + MACHINE + TIMES), timelimit=5)
