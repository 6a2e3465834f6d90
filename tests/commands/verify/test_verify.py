import json
import warnings

import numpy as np
import pytest

import changeover
from changeover import InputError, Problem, verify
from tests.commands.enumeration import CASES, KINDS, matrix

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")

CYCLE = [list("ABDECF"), list("FCEDBA")]


@pytest.fixture
def typed(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "plan.txt").write_bytes(text.encode(encoding))
        return tmp_path / "plan.txt"

    return write


@pytest.fixture
def saved(homag):
    return changeover.solve(homag, method="dp", check="off").to_dict()


@pytest.mark.parametrize(
    "text",
    [
        "ABDECF\nFCEDBA",
        "```text\nABDECF\nFCEDBA\n```",
        "a b d e c f\r\n\r\nf c e d b a\r\n",
        '\ufeff"A","B","D","E","C","F",,\n"F";"C";"E";"D";"B";"A"\n,,,\n',
        "A->B->D->E->C->F\nF → C → E → D → B → A.",
        "A-B-D-E-C-F = 175\nF\tC\tE\tD\tB\tA (190 min)\nTotal: 365",
        "Plan for week 12\n# agreed\nSeries 1: ABDECF\n2. FCEDBA",
        "  175  A > B > D\n       > E > C > F\n  190  F > C > E > D > B > A",
    ],
)
def test_a_cycle_as_people_type_it(text, typed, homag):
    verdict = verify(homag, typed(text))
    (row,) = verdict.to_dict()["plans"]
    assert verdict.valid and (row["series"], row["per_series"], row["gap"]) == (CYCLE, 182.5, 0)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le", "cp1250"])
@pytest.mark.parametrize("between", [" ", ", ", " > ", "\n"])
def test_labels_that_hold_separators(encoding, between, typed):
    parts = ("Półka", "Bok lewy", "Bok", "<b>x</b>", "a, b", "12", "#FFF", "x: y")
    order = parts[::-1]
    verdict = verify(Problem(parts, np.ones((8, 8))), typed(between.join(order), encoding))
    assert verdict.valid and verdict.to_dict()["plans"][0]["series"] == [list(order)]


def test_the_labels_settle_the_code_page(typed):
    problem = Problem(("Půda", "Šíře"), np.ones((2, 2)))
    assert verify(problem, typed("Šíře, Půda", "cp1250")).valid
    assert verify(Problem(("ы", "ж"), np.ones((2, 2))), typed("ж ы", "cp1251")).valid


def test_numbered_parts_are_not_taken_for_costs(typed):
    for text, modes in (("3  1 > 2 > 3 > 4", ["path"]), ("1 2 3 4 (1)", ["tour"])):
        verdict = verify(np.ones((4, 4)), typed(text))
        assert verdict.valid and verdict.to_frame().index.tolist() == modes


def test_todays_order_is_costed_once_and_repeated(homag):
    rows = verify(homag, list("ABCDEF")).to_frame()
    assert rows[["per_series", "best", "excess"]].to_numpy().tolist() == [
        [220, 175, 45],
        [350, 285, 65],
    ]
    assert rows.gap.tolist() == [45 / 220, 65 / 350]
    only_once = verify(CASES / "one-way.csv", list("ABC"))
    assert only_once.valid and only_once.to_frame().index.tolist() == ["path"]


def test_a_chain_and_a_cycle_that_passes_a_joint_twice(homag):
    chain = verify(homag, [list("ABDECF"), list("FDECAB")], set_for="B").to_frame()
    assert chain.changeover.to_dict() == {"campaign": 80 + 175 + 250}
    assert verify(homag, CYCLE * 4).to_frame().excess.to_dict() == {"cycle": 0}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("ABDECF\nFCEDBB", "Series 2 makes 'B' 2 times"),
        ("ABDEC", "makes 'F' 0 times"),
        ("ABDECF\nCFEDBA", "ends with 'F', but series 2 starts with 'C'"),
        ("ABDECF\nFCEDAB", "ends with 'B', but series 1 starts with 'A'"),
        ("ABDXCF\nFCEDBA", "'X', which is not one of the parts"),
        ("ABDECF = 170\nFCEDBA", "Series 1 is stated as 170, but the times add up to 175"),
        ("ABDECF\nFCEDBA\ntotal 360", "stated as 360, but the times add up to 365"),
        ("ABDECFA = 175", "add up to 305"),
    ],
)
def test_faults_in_a_typed_plan(text, words, typed, homag):
    assert words in " ".join(verify(homag, typed(text)).faults)


def test_a_forbidden_changeover():
    assert "which is forbidden" in verify(CASES / "one-way.csv", list("CBA")).faults[0]


@pytest.mark.parametrize("kind", KINDS)
def test_whatever_solve_saves_is_true(kind, typed):
    problem = matrix(kind, 6, seed=7)
    result = changeover.solve(problem, drop="F", set_for="F", end="B", max_series=3, campaign=3)
    verdict = verify(problem, typed(json.dumps(result.to_dict()), "utf-16"))
    assert (verdict.faults, verdict.unconfirmed) == ((), ())
    assert not verdict.to_frame().excess.any()


@pytest.mark.parametrize("name", ["one-part", "nothing", "no-tour", "full-precision"])
def test_results_at_the_edges_are_true(name):
    verdict = verify(CASES / f"{name}.csv", changeover.solve(CASES / f"{name}.csv"))
    assert (verdict.faults, verdict.unconfirmed) == ((), ())


WORSE = {"series": [list("ABCDEF")], "changeover": 220, "per_series": 220}
NONE = {"series": [], "changeover": None, "per_series": None, "bound": None}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"changeover": 174}, "changeover is stated as 174"),
        ({"per_series": 175.001}, "per series is stated as 175.001"),
        (WORSE, "called optimal at 220, but this takes 175"),
        (WORSE | {"status": "feasible", "bound": 176}, "bound is stated as 176"),
        (NONE | {"status": "infeasible"}, "called infeasible, but this takes 175"),
        (NONE, "called optimal, but has no series"),
        ({"series": [[]]}, "makes 'A' 0 times"),
        ({"series": CYCLE}, "has 2 series, not 1"),
    ],
)
def test_false_claims_in_a_saved_result(change, words, saved, homag):
    saved["path"] |= change
    assert words in " ".join(verify(homag, saved).faults)


def test_optimal_is_false_by_one_in_a_billion():
    times = [[0, 10**9], [10**9 + 1, 0]]
    path = {"status": "optimal", "series": [["2", "1"]]}
    assert not verify(times, {"schema": 1, "parts": ["1", "2"], "path": path}).valid


def test_a_claim_that_there_was_no_time_for_is_neither_true_nor_false():
    problem = matrix("spread", 14, seed=1)
    verdict = verify(problem, changeover.solve(problem, mode="cycle"), time_limit=1e-9)
    assert verdict.valid and "called optimal" in verdict.unconfirmed[0]
    assert verdict.to_frame().status.cycle == "feasible"


def test_a_result_brings_its_unit():
    result = changeover.solve(CASES / "clock-times.csv", unit="h")
    assert verify(CASES / "clock-times.csv", result).valid


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"schema": 2}, "schema 2.*newer"),
        ({"schema": "1"}, "not what solve --json saves"),
        ({"parts": ["A", "Z"]}, "another matrix.*'Z'"),
        ({"path": {"series": "ABC"}}, "path.series"),
        ({"path": {"series": [], "bound": float("nan")}}, "path.bound"),
        ({"constraints": {"after": "B"}}, "constraints.after: this key is unknown"),
        ({"constraints": {"before": [["A", "Z"]]}}, "no part 'Z'"),
    ],
)
def test_a_damaged_result_is_bad_input(change, words, saved, homag):
    with pytest.raises(InputError, match=words):
        verify(homag, saved | change)


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "empty"), ('{"schema": 1,', "not valid JSON"), ("red, green", "No line is a series")],
)
def test_what_is_no_plan_is_bad_input(text, words, typed, homag):
    with pytest.raises(InputError, match=f"plan.txt: .*{words}"):
        verify(homag, typed(text))


def test_a_plan_brings_its_mode_and_claims(homag):
    result = changeover.solve(homag, start="B")
    assert verify(homag, result.cycle).to_frame().excess.to_dict() == {"cycle": 0}
    assert verify(homag, result.path, start="B").valid
    assert "called optimal" in verify(homag, result.path).faults[0]


@pytest.mark.parametrize(
    ("plan", "rules", "words"),
    [
        (list("ABCDEFA"), {"before": "F,A"}, "F before A"),
        (list("ABCDEF"), {"together": [["A", "C"]]}, "A, C together"),
        (CYCLE, {"no_joint": ["F"]}, "no joint at F"),
    ],
)
def test_a_broken_rule_is_named(plan, rules, words, homag):
    assert f"against the rule: {words}" in verify(homag, plan, **rules).faults[0]
    assert verify(homag, plan).valid


def test_a_saved_result_brings_its_rules(homag):
    rules = {"before": [[["C", "F"], "A"]], "together": [["A", "F"]], "no_joint": ["B"]}
    saved = changeover.solve(homag, **rules).to_dict()
    assert verify(homag, saved).valid
    assert not verify(homag, saved, before="A,C").valid
    assert "called optimal" in verify(homag, saved | {"constraints": {}}).faults[0]
    saved["path"]["series"] = [list("ABCDEF")]
    assert "against the rule" in verify(homag, saved).faults[0]


def test_the_rules_of_a_line_file_bind_the_plan_and_the_optimum(tmp_path):
    (tmp_path / "times.csv").write_text(",A,B\nA,,1\nB,2,\n")
    line = tmp_path / "line.toml"
    line.write_text('changeovers = "times.csv"\n[rules]\nbefore = [["B", "A"]]\n')
    assert "B before A" in verify(line, list("AB"), mode="tour").faults[0]
    assert verify(line, list("BA")).to_frame().best.to_dict() == {"path": 2, "tour": 3}


@pytest.mark.parametrize(
    ("text", "modes", "valid"),
    [
        ("A B C D E F = 350", ["tour"], True),
        ("A B C D E F = 220", ["path"], True),
        ("A B C D E F\nTotal: 350", ["tour"], True),
        ("A B C D E F = 300", ["path", "tour"], False),
    ],
)
def test_a_stated_cost_tells_a_path_from_a_tour(text, modes, valid, typed, homag):
    verdict = verify(homag, typed(text))
    assert (verdict.to_frame().index.tolist(), verdict.valid) == (modes, valid)


def test_every_joint_of_a_plan_pays_the_joint_time(typed, homag):
    verdict = verify(homag, CYCLE, joint_time=10)
    assert verdict.to_frame().per_series.to_dict() == {"cycle": 192.5}
    assert verdict.to_dict()["constraints"] == {"joint_time": 10}
    assert verify(homag, CYCLE, joint_time=10, mode="campaign").to_frame().changeover.item() == 375
    for first, valid in ((175, True), (185, True), (180, False)):
        text = f"ABDECF = {first}\nFCEDBA\ntotal 385"
        assert verify(homag, typed(text), joint_time=10).valid == valid


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("joint_time", [4, "diagonal"])
def test_a_saved_result_brings_its_joint_time(joint_time, typed):
    times = [[9, 1, 4], [3, 2, 1], [2, 6, 5]]
    with warnings.catch_warnings(action="ignore"):
        result = changeover.solve(times, joint_time=joint_time, campaign=3, current=list("123"))
    source = Problem("123", times) if joint_time == 4 else times
    for plan in (result, result.to_dict(), typed(json.dumps(result.to_dict()))):
        assert verify(source, plan).valid
    assert not verify(Problem("123", times), result.to_dict() | {"constraints": {}}).valid
    with pytest.raises(InputError, match="leave out --joint-time"):
        verify(source, result, joint_time=1)


def test_an_optimum_under_own_constraints_is_left_open(homag):
    def no_a_to_b(model):
        model.follows["A", "B"].fix(0)

    result = changeover.solve(homag, mode="path", drop="E,F", stage_one=no_a_to_b)
    assert result.path.per_series > changeover.solve(homag, mode="path", drop="E,F").path.per_series
    verdict = verify(homag, result)
    assert verdict.valid and "called optimal" in verdict.unconfirmed[0]


def test_a_gap_ends_the_search_and_leaves_an_optimum_unconfirmed():
    problem = matrix("spread", 14, seed=1)
    verdict = verify(problem, changeover.solve(problem, mode="cycle"), gap=100, stats=True)
    assert verdict.valid and "called optimal" in verdict.unconfirmed[0]
    assert verdict.to_dict()["stats"]["seconds"] > 0
