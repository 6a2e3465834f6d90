"""Real certificates, tampered with. Whatever the checker accepts, enumeration must confirm."""

import copy
import random
from collections import Counter
from fractions import Fraction
from itertools import islice, pairwise, permutations
from unittest import mock

import pytest

from changeover import checker
from changeover._certificate import lemmas
from tests.certificate.truth import STORED, certified, drawn, fault_in, is_true, optimum
from tests.matrices import matrix

ODD = [None, True, False, 0, 1, -1, 0.0, 1.0, 1.5, 10**30, "", "1", "0", [], [0], [[0, 1]], {}]


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    """Certificates of one claim each. The stored one has cuts of every kind, and branches."""
    folder = tmp_path_factory.mktemp("honest")
    draws = [drawn(seed, 5) for seed in (0, 1, 2, 3, 4, 11, 12, 13, 14, 15, 16, 17)]
    documents = [certified(times, folder, **options)[1] for times, options in draws]
    with mock.patch.object(lemmas, "_PATIENCE", -1):
        documents.append(certified(matrix("plane", 5), folder, before=[[0, 1]])[1])
    two_chains = {"mode": "path", "before": [[0, 1], [2, 3]]}  # whose proof needs the step `runs`
    documents += [certified(matrix("plane", 5, seed), folder, **two_chains)[1] for seed in (1, 3)]
    documents.append(checker.read(STORED / "proof.json"))
    return [
        each | {"claims": {mode: claim}, "proof": {mode: each["proof"][mode]}}
        for each in documents
        for mode, claim in each["claims"].items()
    ]


def steps_in(document):
    (proof,) = document["proof"].values()
    return [lemma["steps"] for lemma in proof["lemmas"]]


def places(value):
    """Each list or object within a value, with each of its keys."""
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], list | dict):
            yield from places(value[key])


def cheapened(document):
    """Lower one time, just so far that a better plan exists and the claimed one costs the same."""
    ((mode, claim),) = document["claims"].items()
    least = optimum(document, mode)
    used = {arc for series in claim["series"] for arc in pairwise(series * 2)}
    for (i, a), (j, b) in permutations(enumerate(document["parts"]), 2):
        if (a, b) in used or a == document["constraints"].get("set_for"):
            continue

        def lowered(time, i=i, j=j):
            times = [row[:] for row in document["times"]]
            times[i][j] = time
            return document | {"times": times}

        low, high = 0, document["times"][i][j] or 999
        if optimum(lowered(low), mode) < least:
            while high - low > 1:
                middle = (low + high) // 2
                cheaper = optimum(lowered(middle), mode) < least
                low, high = (middle, high) if cheaper else (low, middle)
            yield lowered(low)


@pytest.fixture(scope="module")
def false(honest):
    """Claims that are false by the least amount, with the proofs of the true ones."""
    return [forged for each in honest for forged in islice(cheapened(each), 1)]


def test_the_honest_ones_hold_and_use_every_kind_of_step(honest):
    assert all(is_true(each) and not fault_in(each) for each in honest)
    rules = {step[0] for each in honest for steps in steps_in(each) for step in steps}
    assert rules == set(checker.STEPS)


def test_a_time_that_is_one_step_too_low_is_noticed(false):
    assert len(false) > 20
    for forged in false:
        assert not is_true(forged)
        assert "the plan:" not in fault_in(forged)


def test_a_raised_bound_is_noticed(honest):
    for each in copy.deepcopy(honest):
        ((mode, claim),) = each["claims"].items()
        if claim["series"]:
            claim["bound"] = str(Fraction(claim["bound"]) + Fraction(each["step"]) / 1000)
            assert "cheaper plan" in fault_in(each)
            for lemma in each["proof"][mode]["lemmas"]:
                lemma["least"] = lemma["least"] and lemma["least"] + 1
            assert fault_in(each)


def test_a_dropped_branch_is_noticed(honest):
    dropped = 0
    for each in copy.deepcopy(honest):
        for steps in steps_in(each):
            whole = steps[:]
            ends = [at + 1 for at, step in enumerate(whole) if step[0] in ("split", "done")]
            for start, end in pairwise(ends):
                steps[:] = whole[:start] + whole[end:]
                dropped += 1
                assert fault_in(each)
            steps[:] = whole
    assert dropped > 3


def test_only_a_whole_number_passes_for_one(honest):
    rng = random.Random(0)
    for each in copy.deepcopy(honest):
        numbers = [(within, key) for within, key in places(each) if type(within[key]) is int]
        numbers = [place for place in numbers if place[1] != "joint_time"]  # which may be a float
        for within, key in rng.sample(numbers, 10):
            number = within[key]
            for within[key] in (float(number), bool(number), str(number), [number]):
                assert fault_in(each)
            within[key] = number


def altered(document, rng):
    """A few changes at random: mostly to the proof, and mostly of a kind that still reads."""
    document = copy.deepcopy(document)
    for _ in range(rng.randint(1, 2)):
        part = rng.choice([document, *[document.get("proof")] * 2])
        found = list(places(part)) if isinstance(part, dict) else []
        within, key = rng.choice(found or list(places(document)))
        value, how = within[key], rng.random()
        if type(value) is int and how < 0.8:
            within[key] = rng.choice([-value, value + 1, value - 1, 2 * value, 0, None])
        elif how < 0.3:
            del within[key]
        elif how < 0.6 and isinstance(within, list):
            within.insert(rng.randrange(len(within)), copy.deepcopy(value))
        else:
            within[key] = copy.deepcopy(rng.choice(ODD))
    return document


def fuzz(documents, seed, tries):
    rng, outcomes = random.Random(seed), Counter()
    for _ in range(tries):
        forged = altered(rng.choice(documents), rng)
        accepted = not fault_in(forged)
        assert not accepted or is_true(forged), forged
        outcomes[accepted] += 1
    return outcomes


def test_fuzzing_gets_nothing_false_accepted_and_raises_nothing(honest, false):
    assert min(fuzz(honest, 0, 800).values()) > 50
    assert fuzz(false, 1, 800)[False] > 700
