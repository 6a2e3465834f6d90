import json


def test_as_json(cli, homag):
    methods = json.loads(cli("compare", homag, "--mode", "tour", "--json").stdout)["methods"]
    assert [row["changeover"] for row in methods] == [285] * 5


def test_parts_may_come_from_a_list(cli, homag, tmp_path):
    (listed := tmp_path / "parts.txt").write_text("A\nB\nC\n")
    assert "for 3 parts" in cli("compare", homag, "--parts-from", listed).stdout
