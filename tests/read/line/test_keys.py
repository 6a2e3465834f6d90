"""Each key and table as people write it, rightly and wrongly."""

import json
import math
import warnings

import pandas as pd
import pytest

from changeover import InputError, read, solve
from changeover._core.rules.stated import Rules
from changeover._read.line import ChangedLine, selectors

X = math.inf
PARTS = "part,shade,width\nA,white,10\nB,black,12\nC,white,15\n"
HEAD = 'parts = "parts.csv"\n'
SHADE = HEAD + "[attributes.shade]\n"
WIDTH = HEAD + "[attributes.width]\n"
TABLE = SHADE + 'table = "table.csv"\n'
LISTED = HEAD + 'base = 1\nexceptions = "table.csv"\n'
RULES = HEAD + "base = 1\n[rules]\n"


@pytest.fixture
def line(tmp_path, monkeypatch):
    """Read a line file; `line.told` are the notices."""
    monkeypatch.chdir(tmp_path)

    def run(text, parts=PARTS, table="", **reading):
        for name, content in {"line.toml": text, "parts.csv": parts, "table.csv": table}.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            problem = read("line.toml", **reading)
        run.told = "\n".join(str(each.message) for each in caught)
        return problem

    return run


@pytest.mark.parametrize(
    "parts",
    [
        "part;Width\nA;1,5\nB;1,50\nC;-0,5\n",
        "part\twidth\nA\t1.5 mm\nB\t1,5mm\nC\t−0.5 mm\n".encode("utf-16"),
        'Plan, week 12\n\n,part,width\n0,A,"1,5"\n1,B,1.5\n2,C,-.5\n\nChecked on Monday\n',
        "part,width\nA,1.5\nB,1.5\npart,width\nC,-0.5\nTotal,2.5\n",
        "width,part\n1.5,A\n1.5,B\n-0.5,C\n",
        "part  width\nA     1.5\nB     1.5\nC     -0.5\n",
    ],
)
def test_parts_as_they_are_saved(line, parts):
    problem = line(WIDTH + "per_step = 0.1\nup = 0.1", parts)
    assert problem.parts == ("A", "B", "C")
    assert problem.times.tolist() == [[0, 0, 0.2], [0, 0, 0.2], [0.3, 0.3, 0]]


def test_values_match_as_labels_do(line):
    parts = "part,shade\nA,Off  White\nB,off white\nC,1.50\nD,007\nE,7\n"
    times = line(SHADE + "change = 1", parts).times
    assert (times[0, 1], times[3, 4]) == (0, 1)
    table = ";OFF WHITE;1,5\nOFF WHITE;2;3\n1,5;4;\n"
    assert line(TABLE, parts[:-10], table).times.tolist() == [[0, 2, 3], [2, 0, 3], [4, 4, 0]]
    assert line.told == ""


def test_every_spelling_of_a_number_is_one_value(line):
    parts = "part;shade;width\nA;1,5 l;18\nB;1.50l;18 mm\nC;2 l;１９\n"
    rules = '[rules]\ntogether = [{ shade = "1,5 l" }]\nno_joint = [{ width = "18 mm" }]'
    problem = line(f"{SHADE}change = 1\n[attributes.width]\nchange = 2\nup = 4\n{rules}", parts)
    assert problem.times[0].tolist() == [0, 0, 7]
    assert problem._rules == Rules((), (("A", "B"),), ("A", "B"))


def test_none_is_no_item_and_a_selector_looks_into_a_list(line):
    text = SHADE + 'add = 1\nremove = 2\n[rules]\nno_joint = [{ shade = "soy" }]'
    problem = line(text, 'part,shade\nA,none\nB,"Soy, milk"\nC,milk;soy;\n')
    assert problem.times.tolist() == [[0, 1, 1], [2, 0, 0], [2, 0, 0]]
    assert problem._rules.no_joint == ("B", "C")


def test_a_table_needs_no_times_for_values_that_no_part_has(line):
    table = "from,to,time\nwhite,black,3\nblack,white,4\nwhite,white,1\nred,white,9\n"
    assert line(TABLE, table=table).times.tolist() == [[0, 3, 1], [4, 0, 4], [1, 3, 0]]


def test_units_are_brought_together(line):
    table = "hours,white,black\nwhite,0.1,1\nblack,2,\n"
    problem = line('unit = "min"\nbase = "30 s"\n' + TABLE + "change = 00:02:00", table=table)
    assert (problem.unit, problem.times[0].tolist()) == ("min", [0, 62.5, 6.5])
    problem = line('base = "30 s"\n' + TABLE, table=table)
    assert (problem.unit, problem.times[0].tolist()) == ("min", [0, 60.5, 6.5])
    problem = line("base = 30\n" + TABLE, table=table.replace("hours", "minutes"), unit="s")
    assert problem.times[0].tolist() == [0, 1860, 1806]
    assert line(HEAD + "base = 3", unit="PLN").unit == "PLN"


def test_parts_choose_from_a_measured_matrix(line):
    table = ",A,B,C\nA,,1,2\nB,3,,4\nC,,6,\n"
    text = 'unit = "min"\nchangeovers = "table.csv"\nparts = ["c", "A"]\nbase = 1\n'
    assert line(text + 'blank = "forbidden"', table=table).times.tolist() == [[0, X], [3, 0]]
    assert line(text, table=table, blank=120, unit="s").times.tolist() == [[0, 180], [180, 0]]


def test_a_measured_matrix_keeps_its_own_rules(line):
    table = (
        "TYPE: SOP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
        "EDGE_WEIGHT_SECTION\n3\n0 1 2\n-1 0 3\n-1 -1 0\nEOF\n"
    )
    problem = line('changeovers = "table.csv"\nparts = [3, 1]', table=table)
    assert problem._rules.before == ((("1",), ("3",)),)


def test_a_name_is_no_pattern_and_a_bracket_is_no_wildcard(line):
    text = 'parts = ["6*4", "6*24", "[a]1", "a1"]\nbase = 1\n[rules]\nno_joint = ["6*4", "[a]?"]'
    assert line(text)._rules.no_joint == ("6*4", "[a]1")


def test_a_table_of_exceptions_goes_by_priority(line):
    table = "From;To shade;Setup;Unit;Priority\n*;white;1,5;h;10\nB;;5;min;9\n"
    problem = line('unit = "min"\n' + LISTED, table=table)
    assert problem.times.tolist() == [[0, 1, 90], [5, 0, 5], [90, 1, 0]]


def test_shared_tables_logs_and_codes(line):
    text = (
        'parts = { file = "parts.csv", where = { machine = "saw" } }\n[attributes.shade]\n'
        'table = { file = "table.csv", repeats = "mean", symmetric = true, codes = { CIP = 9 } }'
    )
    parts = "part,machine,shade\nA,saw,white\nA,mill,red\nB,saw,black\nC,saw,white\n"
    table = "from,to,time\nwhite,black,4\nwhite,white,CIP\nwhite,white,3\n"
    assert line(text, parts, table).times.tolist() == [[0, 4, 6], [4, 0, 4], [6, 4, 0]]
    text = HEAD + 'base = 1\nexceptions = { file = "table.csv", where = "machine=saw" }'
    table = "machine,from,to,time\nmill,A,*,7\nsaw,A,B,8\n"
    assert line(text, table=table).times[0].tolist() == [0, 8, 1]


def test_rules_name_parts_by_selectors(line):
    text = 'before = [["b", { shade = "red" }, ["A", "C"]]]\ntogether_by = "shade"\nno_joint = "A"'
    assert line(RULES + text)._rules == Rules(((("B",), ("A", "C")),), (("A", "C"),), ("A",))
    assert "rules.before[1][2]: This picks no part. No part has shade 'red'." in line.told


def test_a_dictionary_takes_frames_and_paths(tmp_path):
    (tmp_path / "table.csv").write_text(",a,b\na,,1\nb,2,\n")
    parts = pd.DataFrame({"kind": ["a", "b"], "tools": [["saw"], None]}, index=["A", "B"])
    attributes = {"kind": {"table": tmp_path / "table.csv"}, "tools": {"add": 10}}
    keys = {"format": 1, "parts": parts, "attributes": attributes}
    assert read(keys).times.tolist() == [[0, 1], [12, 0]]
    keys["exceptions"] = pd.DataFrame({"from": ["B"], "to": [None], "time": [4]})
    assert read(keys).times.tolist() == [[0, 1], [4, 0]]
    with pytest.raises(InputError, match=r"^bse: unknown key. Did you mean 'base'"):
        read(keys | {"bse": 1})


@pytest.mark.parametrize(
    ("text", "files", "words"),
    [
        (HEAD + 'base = 1\nexceptions = [{ to = "AA", time = 2 }]', {}, "Did you mean 'A'?"),
        (
            HEAD + 'exceptions = [{ time = 1 }, { to = "A", time = 2 }]',
            {},
            "[2]: this exception is",
        ),
        (HEAD + 'exceptions = [{ to = "A", time = 2 }]', {}, "No exception matches 4 of"),
        (LISTED, {"table": "from,to,time\nA,Z*,1\n"}, "table.csv: Row 2: this exception is unused"),
        (TABLE, {"table": ",white,black\nwhite,x,1\nblack,2,x\n"}, "parts that share 'white'."),
        (
            HEAD + "base = 1",
            {"parts": "Side panel\nTop\nDoor\n"},
            "'Side panel' was taken as a head",
        ),
        (SHADE + "change = 1", {"parts": "part,shade\nA,red\nB,red.\n"}, "'red' and 'red.'"),
        (SHADE + "add = 1", {"parts": "part,shade\nA,\nB,\n"}, "No part has any item"),
        (RULES + 'together = ["A", "B"]', {}, "A group is a list"),
        (HEAD + "base = 1", {"blank": 0}, "--blank was ignored"),
    ],
)
def test_a_likely_slip_gets_a_notice(line, text, files, words):
    line(text, **files)
    assert words in line.told


@pytest.mark.parametrize(
    ("text", "files", "words"),
    [
        ("base = 1", {}, "names its parts"),
        (HEAD, {}, "no key gives a time"),
        ("format = 2\n" + HEAD, {}, "needs a newer changeover"),
        ("[machines.saw]\nunit = 1", {}, "changeover plan"),
        ('changeovers = "line.toml"', {}, "not another line file"),
        ('parts = "prts.csv"\nbase = 1', {}, "parts: prts.csv: There is no such file"),
        ('parts = { file = "parts.csv", nme = "a" }\nbase = 1', {}, "parts.nme: unknown key"),
        (
            'parts = ["A"]\nchangeovers = "table.csv"',
            {"table": ",B,C\nB,,1\nC,2,\n"},
            "item 1: 'A' is not in changeovers",
        ),
        (HEAD + "base = true", {}, "base: true is not a time"),
        (HEAD + 'base = "forbidden"', {}, "cannot be forbidden"),
        (HEAD + "base = nan", {}, "base: nan is not a time"),
        (HEAD + 'base = 1\nsheet = "a"', {}, "sheet: this key says how to read changeovers"),
        (HEAD + "base = 1", {"transpose": True}, "--transpose"),
        (SHADE, {}, "say what a change takes"),
        (SHADE + "up = 1", {}, "holds words, such as 'white'"),
        (SHADE + "up = 1\nadd = 1", {}, "a list, which up cannot"),
        (SHADE + 'change = 1\norder = ["white", "black"]', {}, "shade.order: it serves up"),
        (SHADE + 'up = 1\norder = ["white", "black", "White"]', {}, "2 times in the order"),
        (SHADE + "change = 1", {"parts": "part,shade\nA,#N/A\nB,red\n"}, "a spreadsheet's error"),
        (
            SHADE + "add = 1",
            {"parts": "part,shade\nA,soy,milk\nB,\n"},
            "'milk' is under no heading",
        ),
        (WIDTH + "up = 1", {"parts": "part,width\nA,1 mm\nB,2 cm\n"}, "'2 cm' is not in 'mm'"),
        (WIDTH + "up = 1", {"parts": "part,width\nA,1\nB,x\n"}, "'x' is not a number"),
        (WIDTH + "up = 1", {"parts": "part;width\nA;1,200\nB;900\n"}, "is ambiguous"),
        (TABLE, {"table": ",white,black\nwhite,,\nblack,2,\n"}, 'with blank = "forbidden"'),
        (
            TABLE,
            {"table": ",white,black\nwhite,l0,1\nblack,2,\n"},
            "(from 'white' to itself): 'l0'",
        ),
        (TABLE + "change = 1", {"table": "hours,white,black\nwhite,,1\nblack,2,\n"}, "no unit"),
        (LISTED, {"table": "from,to,time\nA,B,\nB,A,1\n"}, "Row 2, column 3: '' is no time"),
        (LISTED, {"table": "from,to,time,priority\nA,B,1,\n"}, "column 4: the cell is empty"),
        (LISTED, {"table": "from,from tint,to,time\nA,red,B,1\n"}, "'from tint' names no column"),
        (RULES + 'before = [["A"]]', {}, "two selectors or more"),
        (RULES + f'no_joint = ["{"*a" * 101}"]', {}, "longer than 200 characters"),
    ],
)
def test_a_fault_is_named(line, text, files, words):
    with pytest.raises(InputError) as raised:
        line(text, **files)
    assert words in str(raised.value)


def test_all_faults_come_together_each_with_its_place(line):
    text = (
        HEAD + 'base = -1\ncombine = "most"\n'
        'exceptions = [{ from = { tint = "red" }, time = 1 }, { to = "A" }]\n'
        '[attributes.shade]\norder = ["white", "blak"]\nup = 1\ndwn = 2\ntable = "table.csv"\n'
        "[attributes.width]\nper_step = 1\n[attributes.widht]\nchange = 1\n"
        '[rules]\nno_joint = ["Z"]\n'
    )
    with pytest.raises(InputError) as raised:
        line(text, PARTS + "A,white,\n", ",white,red\nwhite,,1\nred,2,\n")
    cell = "parts.csv: Row 3, column 2 (part 'B'): 'black' is not in the"
    expected = [
        "combine: \"most\" is not 'sum' or 'max'",
        "attributes.shade.dwn: unknown key. Did you mean 'down'?",
        "exceptions[2].time: this key is required",
        "base: -1 is negative",
        "parts: parts.csv: Row 5, column 1: 'A' is named twice, first in row 2",
        f"attributes.shade.order: {cell} order. Did you mean 'blak'?",
        f"attributes.shade.table: {cell} table",
        "attributes.width: parts.csv: Row 5, column 3 (part 'A'): the cell is empty",
        "attributes.widht: the parts have no column 'widht'. Did you mean 'width'?",
        "exceptions[1]: the parts have no column 'tint'",
        "rules.no_joint[1]: There is no part 'Z'",
    ]
    assert len(raised.value.faults) == len(expected)
    for start in expected:
        assert any(fault.startswith(f"line.toml: {start}") for fault in raised.value.faults), start


def test_a_pattern_does_not_backtrack():
    keys = {"parts": ["a" * 300, "a" * 300 + "b"], "base": 1}
    assert read(keys | {"rules": {"no_joint": ["*a" * 90 + "*b"]}})._rules.no_joint == (
        "a" * 300 + "b",
    )


@pytest.mark.parametrize("limit", ["MAX_PATTERNS", "MAX_WORK"])
def test_patterns_have_a_limit(monkeypatch, limit):
    monkeypatch.setattr(selectors, limit, 20)
    exceptions = [{"from": f"*{k}*", "time": 1} for k in range(30)]
    with pytest.raises(InputError, match="beyond the limit of work"):
        read({"parts": ["A", "B"], "exceptions": exceptions})


@pytest.mark.parametrize(
    "table", ["from,to,unit,time\nA,B,h,2\n", "from,to,time,note,unit\nA,B,2,rinse,h\n"]
)
def test_exceptions_have_their_units_in_any_column(line, table):
    assert line('unit = "min"\n' + LISTED, table=table).times[0].tolist() == [0, 120, 1]


@pytest.mark.parametrize(("unit", "minutes"), [("second", 2), ("H", 7200), ("day", 172800)])
def test_an_attributes_table_has_the_unit_of_its_document(line, unit, minutes):
    table = {"unit": unit, "parts": ["white", "black"], "times": [[0, 120], [60, 0]]}
    assert line('unit = "min"\n' + TABLE, table=json.dumps(table)).times[0, 1] == minutes
    with pytest.raises(InputError, match="'kg' cannot be converted to 'min'"):
        line('unit = "min"\n' + TABLE, table=json.dumps(table | {"unit": "kg"}))


def test_two_attributes_read_one_column_each_in_its_way(line):
    parts = "part,nuts\nA,pecan\nB,pecan; cashew\n"
    listed, plain = "[attributes.Nuts]\nremove = 10\n", "[attributes.nuts]\nchange = 1\n"
    for keys in (listed + plain, plain + listed):
        assert line(HEAD + keys, parts).times.tolist() == [[0, 1], [11, 0]]


def test_the_labels_of_a_measured_matrix_may_be_lists(line):
    text = 'changeovers = "table.csv"\n[attributes.part]\nremove = 10\n'
    table = ',milk,"milk, egg"\nmilk,0,1\n"milk, egg",2,0\n'
    assert line(text, table=table).times.tolist() == [[0, 1], [12, 0]]


@pytest.mark.parametrize(
    "total",
    [
        "Total,,,12",
        ",,,12",
        "Average,,,6",
        "Max,,,7",
        "Count:,,,2",
        "3,Sum,,12",
        ",,Total (min),12",
        "Subtotal,A,,5\nGrand total,,,12",
        "Summe aller Zeiten,,,99",
    ],
)
def test_a_total_is_no_exception(line, total):
    table = f"no,from,to,minutes\n1,A,B,5\n2,B,C,7\n{total}\n"
    assert line(LISTED, table=table).times.tolist() == [[0, 5, 1], [1, 0, 7], [1, 1, 0]]
    assert "Left out: row 4" in line.told


@pytest.mark.parametrize("rest", [",,9,", "*,*,9,", ",,9,average of the rest", "(all),any,9,"])
def test_an_exception_for_all_the_rest_is_no_total(line, rest):
    table = f"from,to,minutes,note\nA,B,5,\nB,C,7,\n{rest}\n"
    assert line(LISTED, table=table).times.tolist() == [[0, 5, 9], [9, 0, 7], [9, 9, 0]]


@pytest.mark.parametrize("total", ["white Total,,25", "Subtotal,,25", ",,25", "Total white,,2"])
def test_a_subtotal_is_no_part(line, total):
    parts = f"part,shade,width\nA,white,10\nC,white,15\n{total}\nB,black,12\n"
    assert line(SHADE + "change = 1", parts).parts == ("A", "C", "B")


@pytest.mark.parametrize("pattern", ["RAL*", "RAL.*", "^RAL.+$", "RAL%", "%AL ?"])
def test_a_pattern_as_a_database_or_a_program_writes_it(line, pattern):
    text = 'parts = ["RAL 1", "RAL 2", "Clear"]\nbase = 1\nexceptions = "table.csv"\n'
    times = line(text, table=f"from,to,min\n{pattern},.*,8\n").times
    assert times.tolist() == [[0, 8, 8], [8, 0, 8], [1, 1, 0]]


def test_a_point_or_a_percent_sign_in_a_name_is_no_wildcard(line):
    text = 'parts = ["No. 5", "Nougat", "3.5% fat"]\nbase = 1\n[rules]\nno_joint = "No.*"'
    assert line(text)._rules.no_joint == ("No. 5",)
    line(RULES + 'no_joint = { shade = "3%" }', "part,shade\nA,3.5%\nB,30%\n")
    assert "picks no part" in line.told


@pytest.mark.parametrize(
    "table",
    [
        "fromsetup,tosetup,min\nB,A,8\n",
        "SETUPTO,SETUPFROM,min\nA,B,8\n",
        "fromshade,topart,min\nblack,A,8\n",
        "Folgeartikel;Vorartikel;Zeit\nA;B;8\n",
        "i,j,t\nB,A,8\n",
        "B,A,8\n",
        '"from\npart","to\npart","time\n(min)"\nB,A,8\n',
        "from,to,start,end\nB,A,6:00,6:08\n",
    ],
)
def test_headings_that_serve_a_matrix_serve_exceptions(line, table):
    assert line(LISTED, table=table).times.tolist() == [[0, 1, 1], [8, 0, 1], [1, 1, 0]]


@pytest.mark.parametrize("cell", ["milk; nuts", "nuts, Milk", "nuts/milk", "nuts + milk"])
@pytest.mark.parametrize(
    "keys",
    [
        'exceptions = [{ from = { shade = "milk" }, time = "forbidden" }]',
        'rules = { no_joint = { shade = ["egg", "milk"] } }',
    ],
)
def test_a_value_that_misses_a_cell_which_lists_it_is_told_of(line, cell, keys):
    line(f"{HEAD}base = 1\n{keys}", f'part,shade\nA,milk\nB,"{cell}"\nC,egg\n')
    assert f"Row 3, column 2 (part 'B'): 'milk' does not match '{cell}'" in line.told


@pytest.mark.parametrize(
    ("keys", "parts", "words"),
    [
        (SHADE + "add = 1", "part;shade\nA;8\nB;3,5\n", "Row 3, column 2 (part 'B'): '3,5' was"),
        (SHADE + "change = 1", "part,shade\nA,red\nB,\n", "Row 3, column 2 (part 'B'): the cell"),
        (WIDTH + "up = 1", "Menge,Artikel,width\n7,A,1\n9,B,2\n", 'name = "Artikel"'),
        (WIDTH + "up = 1", "week 12,product,width\n7,A,1\n9,B,2\n", "such as '7' in row 2"),
        (WIDTH + "up = 1", "qty,part,width\n7,A,1\n7,B,2\n", "Column 'part' names the parts"),
    ],
)
def test_a_doubtful_reading_names_its_cell(line, keys, parts, words):
    line(keys, parts)
    assert words in line.told


def test_plain_lists_and_article_numbers_get_no_notice(line):
    line(SHADE + "add = 1", 'Article no,name,shade\n71,A,1;2\n72,B,"1,2,3"\n73,C,"1, 2"\n')
    assert line.told == ""


def test_a_time_for_each_item_put_on_or_taken_off(line):
    parts = "part,shade\nA,a;b;c\nB,c;d\nC,\n"
    problem = line(SHADE + "add = 100\nper_add = 0.1\nper_remove = 10", parts)
    assert problem.times.tolist() == [[0, 120.1, 30], [110.2, 0, 20], [100.3, 100.2, 0]]
    (cause,) = problem._causes.of("A", "B")
    assert cause.working == "add 100 + 1 × 0.1 per item put on + 2 × 10 per item taken off"
    assert line(SHADE + 'per_add = "forbidden"', parts).times[0].tolist() == [0, X, 0]


def test_the_table_of_parts_stays_with_the_problem(line):
    text = 'parts = { file = "parts.csv", describe = "text" }\n[attributes.shade]\nchange = 1'
    problem = line(text, "no,Text,shade,rate\n71,Gloss  white,white,40\n72,,red,55\n")
    assert problem._part_table.descriptions == {"71": "Gloss white"}
    assert problem._part_table.columns["rate"] == {"71": "40", "72": "55"}
    assert problem._causes.values_of("72") == {"shade": "red"}
    with pytest.raises(InputError, match=r"parts.describe: the parts have no column 'text'"):
        line(text)


def test_keys_laid_over_a_line_file(line):
    line("base = 1\n" + SHADE + "change = 10\n[attributes.width]\nup = 100\ndown = 7")
    layers = {"base": 2, "attributes": {"width": {"up": 50}}}, {"attributes": {"shade": False}}
    assert read(ChangedLine("line.toml", *layers)).times[:2, :2].tolist() == [[0, 52], [9, 0]]
    with pytest.raises(InputError, match=r"^line.toml: attributes.shade.chnge: unknown key"):
        read(ChangedLine("line.toml", {"attributes": {"shade": {"chnge": 1}}}))


def test_a_line_states_the_time_of_a_joint(line):
    measured = 'unit = "min"\nchangeovers = "table.csv"\n'
    table = "h,A,B\nA,0.5,1\nB,2,1.5\n"
    for keys, per_series in [('joint_time = "0.25 h"', 105), ('joint_time = "Diagonal"', 150)]:
        problem = line(measured + keys, table=table)
        assert solve(problem, mode="cycle", method="dp").cycle.per_series == per_series
    in_hours = line(measured + "joint_time = 15", table=table, unit="h")
    assert solve(in_hours, mode="cycle", method="dp").cycle.per_series == 1.75
    with pytest.raises(InputError, match="joint_time: only a measured matrix has a diagonal"):
        line(HEAD + 'base = 1\njoint_time = "diagonal"')


def test_parts_and_a_table_in_ranges_of_one_sheet(line):
    text = (
        'parts = { file = "parts.csv", range = "A1:B3" }\n'
        '[attributes.shade]\ntable = { file = "parts.csv", range = "D1:F3" }'
    )
    parts = "part,shade,,,white,red\nA,white,,white,,4\nB,red,,red,9,\n"
    assert line(text, parts).times.tolist() == [[0, 4], [9, 0]]
