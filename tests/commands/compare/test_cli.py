import json


def test_as_json(cli, homag):
    methods = json.loads(cli("compare", homag, "--mode", "tour", "--json").stdout)["methods"]
    assert [row["changeover"] for row in methods] == [285] * 5
