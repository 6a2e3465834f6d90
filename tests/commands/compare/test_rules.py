import json
import math

import pytest

import changeover
from tests.brute import Brute
from tests.matrices import matrix, random_rules

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")


@pytest.mark.parametrize("seed", range(6))
def test_every_method_keeps_random_rules(seed):
    times, rules = (
        matrix(["plane", "sparse", "decimals"][seed % 3], 5, seed),
        random_rules(5, seed),
    )
    problem, brute = changeover.Problem(tuple(range(5)), times), Brute(times, **rules)
    for mode, expected in (("path", brute.chain()), ("tour", brute.tour())):
        table = changeover.compare(problem, mode=mode, **rules)
        assert set(table.status) == {"optimal" if expected < math.inf else "infeasible"}
        assert table.changeover.fillna(math.inf).tolist() == pytest.approx([float(expected)] * 5)
        assert (table.lp_bound.dropna() <= float(expected) * (1 + 1e-8)).all()


def test_the_command_lists_the_rules_and_tells_of_a_contradiction(cli, homag):
    rule = "--before", "B,D", "--start", "F", "--end", "A"
    document = json.loads(cli("compare", homag, *rule, "--json").stdout)
    assert document["constraints"] == {"before": [["B", "D"]]}
    assert {row["changeover"] for row in document["methods"]} == {215}
    done = cli("compare", homag, *rule, "--before", "D,B")
    assert done.exit_code == 3
    assert "contradict each other" in done.stderr
    assert "B before D" in done.stdout
