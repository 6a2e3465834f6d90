"""Each rule of the checker on random arguments, against every circuit of a small line."""

import math
import random
from fractions import Fraction
from itertools import pairwise, product

import pytest

from changeover import checker
from tests.certificate.truth import brute_of, optimum
from tests.matrices import random_rules


def line_of(seed, m):
    rng, parts = random.Random(seed), list("ABCDEF"[:m])
    rules = random_rules(m, seed) if m > 1 and seed % 3 else {}
    given = {
        name: [parts[each] if name == "no_joint" else [parts[at] for at in each] for each in rule]
        for name, rule in rules.items()
    }
    terms = {name: rng.choice(parts) for name in ("start", "end", "set_for")}
    terms |= {"max_series": rng.randint(2, 3), "campaign": rng.randint(1, 3)}
    given |= {name: value for name, value in terms.items() if rng.random() < 0.4}
    times = [[rng.choice([None, *range(9)]) for _ in parts] for _ in parts]
    document = {"format": 1, "parts": parts, "step": "1", "times": times, "constraints": given}
    document |= {"claims": {"path": {}}, "proof": {}}
    if seed % 4 == 3:
        given["joint_time"] = "diagonal"
        document |= {"format": 2, "joint_times": [rng.randrange(12) for _ in parts]}
    return checker.Line(document), document


def random_step(rng, case):
    n, line = case.n, case.line

    def nodes():
        return rng.sample(range(n), rng.randint(0, n))

    def numbers():
        return [rng.randint(-3, 3) for _ in range(n)]

    rows = rng.sample(range(len(case.rows)), min(len(case.rows), rng.randint(0, 3)))
    weights = [[row, rng.randint(0, 5)] for row in rows]
    pairs = [(a, b) for a in range(n) for b in line.later[a]] or [(0, 1)]
    a, b = rng.choice(pairs)
    c = rng.choice([*line.later[b]] or range(line.m))
    return rng.choice(
        [
            *([rule, nodes()] for rule in ("leave", "last", "first")),
            ["between", [*{*nodes(), a} - {b}], a, b],
            ["runs", [[a, c], [b]]],
            ["runs", rng.choice([[nodes(), nodes()], [[a, c], [b, a]], [[a], [b]]])],
            ["group", list(rng.choice(line.groups or [nodes()]))],
            ["round", rng.randint(2, 7), weights, numbers(), numbers()],
            ["close", weights, [each * rng.randint(0, 1) for each in numbers()]],
            ["split", nodes(), nodes(), rng.randint(-1, 2)],
            ["exhaust"],
            ["done"],
        ]
    )


def holds(case, circuit):
    return circuit <= case.arcs and all(
        sum(row.get(arc, 0) for arc in circuit) >= least for row, least in case.rows
    )


def test_no_rule_loses_a_circuit():
    applied = dict.fromkeys(checker.STEPS, 0)
    for seed in range(250):
        rng, (line, document) = random.Random(seed), line_of(seed, m := 3 + seed // 3 % 2)
        circuits = [set(pairwise((m, *order, m))) for order in brute_of(document).orders]
        arcs = {arc for arc in product(range(m + 1), repeat=2) if line.may_follow(*arc)}
        case = checker.Case(line, arcs, [checker.Row({}, 0)], list)
        for _ in range(25):
            rule, *values = random_step(rng, case)
            try:
                other = getattr(case, rule)(*values)
            except checker.Fault:
                continue
            applied[rule] += 1
            cases = [] if rule == "done" else [case, other] if other else [case]
            assert all(any(holds(each, c) for each in cases) for c in circuits), (seed, rule)
            case = rng.choice(cases or [case])
            circuits = [circuit for circuit in circuits if holds(case, circuit)]
    assert min(applied.values()) > 10


def test_rounding_keeps_the_circuits_that_leave_its_rows_a_surplus():
    line, document = line_of(0, m := 4)
    circuits = [set(pairwise((m, *order, m))) for order in brute_of(document).orders]
    for seed in range(200):
        rng, q = random.Random(seed), 3 + seed % 5
        case = checker.Case(line, set().union(*circuits), [checker.Row({}, 0)], list)
        for _ in range(2):
            case.leave(rng.sample(range(m), 2))
        leave, enter = ([rng.randrange(q) * (seed % 2) for _ in case.nodes] for _ in range(2))
        case.round(q, [[row, rng.randrange(q)] for row in (1, 2)], leave, enter)
        assert all(holds(case, circuit) for circuit in circuits), seed


@pytest.mark.parametrize("exhaust", [False, True])
def test_a_lemma_passes_only_if_true_and_gives_true_bounds(exhaust):
    """The steps try every series, and so prove whatever is true; the splits ignore the rules."""
    m, steps = (5, [["exhaust"], ["done"]]) if exhaust else (3, _enumeration(3))
    outcomes = set()
    for seed in range(150):
        rng, (line, document) = random.Random(seed), line_of(seed, m)
        first, last = ([rng.choice([None, *range(-3, 4)]) for _ in range(m)] for _ in range(2))
        grain, scale, brute = rng.randint(1, 3), rng.randint(1, 3), brute_of(document)
        priced = [o for o in brute.orders if None not in (first[o[0]], last[o[-1]])]
        costs = [
            first[o[0]] + last[o[-1]] + sum(time // grain * scale for time in times)
            for o in priced
            if math.inf not in (times := [brute.times[a][b] for a, b in pairwise(o)])
        ]
        least = min(costs, default=0) + seed % 2
        lemma = {"grain": grain, "scale": scale, "first": first, "last": last, "least": least}
        table = dict.fromkeys(product(range(m), repeat=2), -99)
        try:
            checker.apply_lemma(line, lemma | {"steps": steps}, table, "", len)
        except checker.Fault:
            outcomes.add("refused")
            assert (costs and seed % 2) or (not exhaust and (line.groups or any(line.later))), seed
        else:
            outcomes.add("accepted")
            assert not (costs and seed % 2), seed
            assert all(bound <= brute.z[i][j] for (i, j), bound in table.items()), seed
    assert len(outcomes) == 2


def _enumeration(m, made=None, rows=1):
    """Split on the node after the last one made, until the cost alone ends each case."""
    made, none, steps = made or [m], [0] * (m + 1), []
    if len(made) > m:
        rest = list(range(m))
        steps += [["split", [made[-1]], rest, 0], ["close", [[rows, 1]], none]]
        steps += [["close", [[0, 1]], none], ["done"], ["close", [[rows, 1]], none], ["done"]]
        return steps
    for part in set(range(m)) - set(made):
        others = [node for node in range(m + 1) if node != part]
        steps += [["split", [made[-1]], others, 0], ["close", [[rows, 1]], none]]
        steps += _enumeration(m, [*made, part], rows + 1)
        steps += [["close", [[rows, 1]], none]]
        rows += 1
    return [*steps, ["leave", made], ["close", [[rows, 1]], none], ["done"]]


@pytest.mark.parametrize("mode", sorted(checker.MODES))
def test_the_true_z_proves_each_optimum_and_no_more(mode):
    for seed in range(100):
        line, document = line_of(seed, m := 1 + seed % 5)
        z, least = brute_of(document).z, optimum(document, mode)
        table = {(i, j): z[i][j] for i, j in product(range(m), repeat=2) if z[i][j] < math.inf}
        if mode == "cycle":
            bounds = [least, least + Fraction(1, 99)] if least < math.inf else []
            cheaper = [checker.has_cheaper_cycle(line, table, b, len) for b in (*bounds, None)]
            assert cheaper == ([False, True, True] if bounds else [False]), seed
        elif mode == "tour":
            for chosen in product((False, True), repeat=m):
                try:
                    totals = checker.tour_totals(line, table, [p for p in range(m) if chosen[p]])
                except checker.Fault:
                    assert not all(chosen)
                else:
                    assert min(totals, default=math.inf) == least, seed
        else:
            count = line.campaign if mode == "campaign" else 1
            totals = checker.chain_totals(line, table, count, len)
            assert min(totals, default=math.inf) == least * count, seed


def test_a_capped_cycle_that_is_cheaper_by_one_step_in_all_is_found():
    _, document = line_of(0, 3)
    line = checker.Line(document | {"constraints": {"max_series": 2}})
    assert checker.has_cheaper_cycle(line, {(0, 1): 0, (1, 0): 1}, Fraction(1), len)
