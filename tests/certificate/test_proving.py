"""`solve` with a certificate: what it covers, and what it says of the rest."""

from fractions import Fraction

import numpy as np
import pytest

import changeover
from changeover import checker
from changeover._certificate import lemmas
from changeover._core.clock import Stopped
from changeover._driver import certify
from tests.certificate.truth import certified, drawn, fault_in, is_true
from tests.matrices import matrix, solve


def assert_covered(result, document):
    assert not fault_in(document)
    assert document["constraints"] == result.constraints
    assert list(document["claims"]) == list(result.plans)
    for mode, plan in result.plans.items():
        claim = document["claims"][mode]
        assert plan.check == "certificate"
        assert claim["series"] == [*map(list, plan.series)]
        if plan.series:
            stated = [float(Fraction(claim[key])) for key in ("per_series", "bound")]
            assert stated == pytest.approx([plan.per_series, plan.bound], rel=1e-10, abs=0)


@pytest.mark.parametrize("seed", range(26))
def test_every_kind_of_matrix_and_option_is_covered(seed, tmp_path):
    times, options = drawn(seed, 2 + seed % 4)
    result, document = certified(times, tmp_path, method=["milp", "dp"][seed % 5 == 0], **options)
    assert_covered(result, document)
    assert is_true(document)


@pytest.mark.parametrize("seed", range(30))
def test_forbidden_changeovers_with_barred_and_costly_joints(seed, tmp_path):
    rng, m = np.random.default_rng(seed), 4 + seed % 2
    times = np.where(rng.random((m, m)) < 0.3, np.inf, rng.integers(0, 10, (m, m)))
    np.fill_diagonal(times, rng.integers(0, 10, m))
    options = {"no_joint": rng.choice(m, 1 + seed % 2, replace=False).tolist(), "campaign": 3}
    options["joint_time"] = [None, None, "diagonal"][seed % 3]
    result, document = certified(times, tmp_path, **options)
    assert_covered(result, document)
    assert is_true(document)


@pytest.mark.parametrize("branching", [False, True])
def test_trees_with_every_kind_of_cut_and_branch(tmp_path, branching):
    seen = set()
    for seed, options in enumerate(
        [
            {"campaign": 3},
            {"before": [[0, 5, 9], [3, 5], [7, 2]], "together": [[1, 4, 6]], "mode": "path"},
            {"together": [[0, 1, 2], [2, 3]], "max_series": 2},
        ]
    ):
        times = matrix("plane", 13, seed)
        result, document = certified(times, tmp_path, branching=branching, **options)
        assert_covered(result, document)
        proved = [lemma for proof in document["proof"].values() for lemma in proof["lemmas"]]
        seen |= {step[0] for lemma in proved for step in lemma["steps"]}
    assert seen >= set(checker.STEPS) - {"exhaust", "round" if branching else "split"}


@pytest.mark.parametrize(
    ("m", "options"),
    [
        (1, {"campaign": 3}),
        (1, {"no_joint": [0], "campaign": 2}),
        (5, {"before": [[0, 1, 0]], "campaign": 2}),
        (5, {"before": [[0, 1, 2]], "together": [[0, 2]]}),
        (5, {"together": [[0, 1], [1, 2], [0, 2]]}),
        (5, {"together": [[0, 1], [1, 2]], "no_joint": [0, 2, 3], "start": 1, "campaign": 3}),
        (4, {"together": [[0, 1, 2, 3]], "before": [[2, 1]]}),
        (5, {"set_for": 4, "drop": [4], "campaign": 2, "end": 1}),
        (5, {"formulation": "mtz", "max_series": 2}),
        (5, {"all_pairs": True}),
    ],
)
def test_corners_of_the_options(m, options, tmp_path):
    result, document = certified(matrix("uniform", m), tmp_path, **options)
    assert_covered(result, document)
    assert is_true(document)


def test_a_long_campaign(tmp_path):
    assert_covered(*certified(matrix("irrational", 6), tmp_path, mode="campaign", campaign=2000))


def test_a_fixed_number_of_series_is_not_claimed(tmp_path):
    path = tmp_path / "proof.json.gz"
    with pytest.warns(changeover.ChangeoverWarning, match="cycle is not certified.*--series"):
        result = solve(matrix("uniform", 5), series=3, certificate=path)
    assert [plan.check for plan in result.plans.values()] == ["certificate"] * 2 + ["dp"]
    assert path.read_bytes().startswith(b"\x1f\x8b")
    assert list(checker.read(path)["claims"]) == ["path", "tour"]


def test_a_stopped_proof_is_not_claimed(tmp_path, monkeypatch):
    def prove(task, mode, *more):
        if mode == "tour":
            raise Stopped
        return real(task, mode, *more)

    real = certify.prove
    monkeypatch.setattr(certify, "prove", prove)
    with pytest.warns(changeover.ChangeoverWarning, match="tour is not certified: its proof was"):
        result = solve(matrix("uniform", 5), certificate=tmp_path / "proof.json")
    assert result.tour.check == "dp"
    assert list(checker.read(tmp_path / "proof.json")["claims"]) == ["path", "cycle"]


@pytest.mark.parametrize("why", ["search was stopped", "more than 99 bytes"])
def test_with_nothing_to_claim_an_old_file_is_left_alone(tmp_path, monkeypatch, why):
    (path := tmp_path / "proof.json").write_text("old")
    monkeypatch.setattr(checker, "MOST_BYTES", 99)
    m, limit = (40, 1e-9) if "stopped" in why else (4, None)
    with pytest.warns(changeover.ChangeoverWarning) as told:
        result = solve(matrix("plane", m), mode="tour", time_limit=limit, certificate=path)
    assert why in str(told[-2].message)
    assert "was not written" in str(told[-1].message)
    assert result.tour.check != "certificate"
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_proof_that_fails_is_an_error_and_no_file(tmp_path, monkeypatch):
    monkeypatch.setattr(lemmas, "steps_of", lambda *_, **__: [["done"]])
    with pytest.raises(changeover.CrossCheckError, match="path, lemma 1, step 1"):
        solve(matrix("uniform", 5), certificate=tmp_path / "proof.json")
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "words"),
    [("p.txt", "must end in"), ("no/p.json", "does not exist"), ("m.json", "is an input")],
)
def test_a_bad_name_is_refused(tmp_path, name, words):
    (tmp_path / "m.json").write_text(str(np.ones((3, 3)).tolist()))
    with pytest.raises(changeover.InputError, match=words):
        changeover.solve(tmp_path / "m.json", certificate=tmp_path / name)


def test_own_constraints_keep_their_answer_and_get_no_certificate(tmp_path):
    with pytest.warns(changeover.ChangeoverWarning) as told:
        result = solve(matrix("uniform", 3), stage_one=id, certificate=tmp_path / "proof.json")
    assert "does not know your own constraints" in str(told[0].message)
    assert result.cycle.status == "optimal" and not any(tmp_path.iterdir())
