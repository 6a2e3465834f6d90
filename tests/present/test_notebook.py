import pytest

import changeover
from tests.present.subjects import ODD, by_rule, homag, long_names, subject


@pytest.mark.parametrize(
    ("shown", "words"),
    [
        (lambda: subject("solve"), ["182.5", "285", "36.0%"]),
        (lambda: subject("solve").cycle, ["Cycle: 182.5 per series, optimal", "Series 2"]),
        (lambda: subject("solve").problem, ["homag.csv", "6 parts", "A, B, C"]),
        (lambda: subject("tables"), ["Changeover tables", "182.5"]),
        (lambda: subject("plan"), ["cabinet", "17.5"]),
        (lambda: subject("campaign").campaign, ["Series 6", "44"]),
        (lambda: subject("unproved solve"), ["not proved"]),
        (lambda: subject("timed-out solve").tour, ["stopped without a plan"]),
        (lambda: changeover.verify(homag(), [list("ABCDEF")], mode="tour"), ["valid", "285"]),
    ],
)
def test_a_result_shows_its_cost_in_text_and_in_a_notebook(shown, words):
    assert all(word in text for word in words for text in (repr(shown()), shown()._repr_html_()))


def test_it_stays_short_and_labels_stay_text():
    large = by_rule(150, long_names(150))
    assert all(len(repr(each)) < 600 for each in (large, large.cycle, large.problem))
    assert ODD[1] in repr(homag(ODD)) and ODD[1] not in homag(ODD)._repr_html_()
