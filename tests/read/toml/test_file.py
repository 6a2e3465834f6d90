from typing import Annotated, Literal

import pytest
from pydantic import Field

from changeover import ChangeoverWarning, InputError
from changeover._core.errors import Fault
from changeover._core.options import flag
from changeover._read.toml_file import TomlFile
from changeover._read.toml_keys import Table


class Change(Table):
    origin: str = Field(alias="from")
    time: Annotated[float, Field(ge=0)]


class Sample(Table):
    name: str = ""
    mode: Literal["tour", "cycle"] = "tour"
    matrix: str | None = None
    drop: str | list[str] = ""
    changes: dict[str, list[Change]] = Field(default_factory=dict)


@pytest.fixture
def loaded(tmp_path):
    def run(text, encoding="utf-8"):
        (tmp_path / "a.toml").write_bytes(text.encode(encoding))
        file = TomlFile(tmp_path / "a.toml")
        sample = file.validate(Sample)
        file.raise_faults()
        return sample

    return run


def faults(loaded, text):
    with pytest.raises(InputError) as caught:
        loaded(text)
    return [fault.partition("a.toml: ")[2] for fault in caught.value.faults]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(loaded, encoding, newline):
    assert loaded(f'format = 1{newline}name = "Półka"{newline}', encoding).name == "Półka"


def test_a_code_page_is_guessed_with_a_notice(loaded):
    with pytest.warns(ChangeoverWarning, match="cp1250"):
        assert loaded('name = "Półka"', "cp1250").name == "Półka"


def test_paths_are_relative_to_the_file_with_either_slash(loaded, tmp_path):
    name = loaded(r"matrix = 'sub\m.csv'").matrix
    file = TomlFile(tmp_path / "a.toml")
    assert file.named(name) == tmp_path / "sub" / "m.csv"
    with pytest.raises(InputError) as caught:
        file.named("in\table.csv")
    assert (
        str(caught.value) == '"in\\table.csv" holds a control character. In a path, write / for \\.'
    )


def test_every_fault_comes_with_its_key_and_value(loaded):
    text = """
    nmae = "x"
    mode = "cycel"
    drop = 3
    changes."a b" = [{ from = "A", time = 1 }, { form = "A", time = -1 }, { from = 1, time = nan }]
    """
    assert faults(loaded, text) == [
        "mode: \"cycel\" is not 'tour' or 'cycle'. Did you mean 'cycle'?",
        "drop: 3 is not text in quotes or a list.",
        'changes."a b"[2].from: this key is required.',
        'changes."a b"[2].time: -1 is not 0 or more.',
        "changes.\"a b\"[2].form: unknown key. Did you mean 'from'?",
        'changes."a b"[3].from: 1 is not text in quotes.',
        'changes."a b"[3].time: nan is not a finite number.',
        "nmae: unknown key. Did you mean 'name'?",
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('drop = ["A", true]', "drop[2]: true is not text"),
        ("zzz = 1", "The keys here are name, mode"),
        ("format = 2\nnew = 1", "format = 2 needs a newer changeover"),
        ('format = "one"', "is not a whole number"),
        ("time = 1,5", "decimal point"),
        ("[changes.Półka]", "accents in quotes"),
        ("[changes.side panel]", "spaces in quotes"),
        ('matrix = "C:\\data"', "write / for"),
        ("name = “x”", "straight quotes"),
        ("a = " + "[" * 5000, "not valid TOML"),
    ],
    ids=lambda value: value[:20],
)
def test_one_slip_gives_one_fault(loaded, text, words):
    (fault,) = faults(loaded, text)
    assert words in fault


def test_a_choice_in_any_case_and_a_number_in_quotes(loaded):
    sample = loaded('name = "7"\nmode = "CYCLE"\nchanges.a = [{ from = "007", time = " 1.5" }]')
    assert (sample.name, sample.mode) == ("7", "cycle")
    assert (sample.changes["a"][0].origin, sample.changes["a"][0].time) == ("007", 1.5)


@pytest.mark.parametrize("time", ['"1,200"', '"nan"', '"1e999"', '"-1"', '""', "true"])
def test_quotes_let_no_doubtful_number_in(loaded, time):
    (fault,) = faults(loaded, f'changes.a = [{{ from = "A", time = {time} }}]')
    assert fault.startswith("changes.a[1].time: ")


def test_a_dictionary_is_read_as_a_file_is_and_left_as_it_was():
    given = {"format": 1, "mode": "CYCLE", "drop": ("A", "B"), "matrix": None}
    sample = TomlFile(given).validate(Sample)
    assert (sample.mode, sample.drop) == ("cycle", ["A", "B"])
    assert given == {"format": 1, "mode": "CYCLE", "drop": ("A", "B"), "matrix": None}


def test_a_dictionary_that_holds_itself_is_refused():
    given = {}
    given["changes"] = given
    with pytest.raises(InputError, match="nested"):
        TomlFile(given)


def test_a_refused_key_hides_no_other():
    file = TomlFile({"name": "n", "mode": 3, "changes": {"a": [{"from": "A", "time": -1}]}})
    assert file.validate(Sample) is None
    assert (file.value("name"), file.value("mode")) == ("n", None)
    assert file.value("changes", "a", 0, "from") == "A"
    assert not file.is_sound("changes")


def test_faults_are_noted_once_and_name_options_as_keys():
    file = TomlFile({})
    for keys in [("base",), ("base",), ("scenarios", "a")]:
        with file.noting(*keys, inherited_from=("base",)):
            raise InputError(
                Fault("Empty.", "Row 2", "m.csv", f"Use {flag('blank', 'forbidden')}.")
            )
    with pytest.raises(InputError) as caught:
        file.raise_faults()
    assert caught.value.faults == ('base: m.csv: Row 2: Empty. Use blank = "forbidden".',)
