import json
import shutil

import pytest

from changeover._commands.reproduce import work as reproduce


@pytest.mark.parametrize(
    ("name", "old", "new", "told"),
    [
        ("paper.csv", "AF,175,", "AF,170,", "Z A to F: 170 is printed for 175"),
        ("paper.csv", ",208.3,", ",208.4,", "208.4 is printed for 208.333"),
        ("paper.csv", "175,ABDECF", "175,ABDCEF", "ABDCEF is printed for ABDECF"),
        ("homag.csv", "A,,60", "A,,55", "P^3(ABC) A to C: 125 is printed for 120"),
    ],
)
def test_reproduce_exits_with_four_if_either_side_changes(
    name, old, new, told, cli, homag, tmp_path, monkeypatch
):
    folder = shutil.copytree(homag.parent, tmp_path / "data")
    text = (folder / name).read_text(encoding="utf-8")
    (folder / name).write_text(text.replace(old, new), encoding="utf-8")
    monkeypatch.setattr(reproduce, "samples", lambda: folder)
    done = cli("reproduce")
    assert done.exit_code == 4 and told in done.stderr


def test_as_json(cli):
    rows = json.loads(cli("reproduce", "--json").stdout)["rows"]
    assert sum(row["verdict"] == "misspelt" for row in rows) == 5
