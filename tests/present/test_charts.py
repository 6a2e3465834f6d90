import itertools
from dataclasses import replace

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.text import Text

import changeover
from changeover import plots
from changeover._commands.reports import outline_of
from changeover._present.charts.style import shortened
from changeover._present.outline import Chart
from tests.present.subjects import by_rule, long_names, planned, subject, write_plot


@pytest.fixture
def ax():
    return Figure().add_subplot()


def texts(ax):
    return [text.get_text() for text in ax.texts]


def marked(ax):
    (boxes,) = (each for each in ax.collections if isinstance(each, PatchCollection))
    centres = (path.vertices[:4].mean(axis=0).round() for path in boxes.get_paths())
    return {"ABCDEF"[int(y)] + "ABCDEF"[int(x)] for x, y in centres}


def test_the_load_chart_draws_every_step_to_scale(ax):
    assert plots.machine_load(subject("plan"), ax=ax) is ax
    assert ax.get_title("left") == "Load of bander with cabinet"
    assert ax.get_yticklabels()[2].get_text() == "Cycle\n17 h per series\n24 series in 408 h"
    path, tour, cycle = (
        [(box.x0, box.x1) for box in (path.get_extents() for path in bars.get_paths())]
        for bars in ax.collections
    )
    assert path == [(0, 5), (5, 6.5), (6.5, 11.5), (11.5, 12.5), (12.5, 16.5)]
    assert (tour[-1][1], cycle[-1][1]) == (3 * 18.5, 51)
    colours = list(map(tuple, ax.collections[0].get_facecolor()))
    assert colours[0] == colours[2] != colours[1]
    assert {"series 1: 16.5", "series 2: 17.5", "series 3: 17"} <= set(texts(ax))


def test_the_diagram_has_each_changeovers_time(ax):
    plots.cycle_diagram(subject("solve"), ax=ax)
    assert "".join(texts(ax)[1::2]) == "ABDECFCEDB"
    assert list(map(int, texts(ax)[::2])) == [60, 20, 30, 25, 40, 55, 20, 15, 20, 80]


def test_an_open_order_is_drawn_in_rows(ax):
    plots.cycle_diagram(subject("solve"), mode="path", ax=ax)
    assert " ".join(texts(ax)) == "A B 60 D 20 E 30 C 25 F 40"


def test_the_heat_maps_mark_the_chosen_arcs(ax):
    plots.changeover_heatmap(subject("solve"), mode="tour", ax=ax)
    assert marked(ax) == {"AE", "EC", "CF", "FD", "DB", "BA"}
    assert ax.images[0].get_array()[5, 0] == 130
    ax = plots.series_heatmap(subject("tables"), ax=Figure().add_subplot())
    assert marked(ax) == {"AF", "FA"}
    assert ax.images[0].get_array()[0, 5] == 175


def test_the_curve_and_the_bars(ax):
    plots.per_series_curve(subject("tables"), ax=ax)
    assert list(ax.lines[0].get_ydata()) == [365 / 2, 625 / 3, 885 / 4, 1150 / 5, 1420 / 6]
    ax = plots.mode_bars(subject("tables"), ax=Figure().add_subplot())
    assert [bar.get_width() for bar in ax.patches] == [175, 285, 237.5, 182.5]


def test_without_axes_a_figure_is_made():
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    ax = plots.machine_load(subject("plan"), product="shelf", machine="saw")
    assert ax.figure is pyplot.gcf()
    assert ax.get_title("left") == "Load of saw with shelf"
    pyplot.close(ax.figure)


@pytest.mark.parametrize(
    ("draw", "name", "keywords", "words"),
    [
        (plots.machine_load, "solve", {}, "what changeover.plan returns"),
        (plots.machine_load, "plan", {"machine": "sow"}, "Did you mean 'saw'"),
        (plots.series_heatmap, "solve", {}, "what changeover.tables returns"),
        (plots.cycle_diagram, "solve", {"mode": "campaign"}, "not one of path, tour, cycle"),
        (plots.cycle_diagram, "timed-out solve", {}, "no plan to draw"),
    ],
)
def test_a_chart_refuses_what_it_cannot_draw(ax, draw, name, keywords, words):
    with pytest.raises(changeover.InputError, match=words):
        draw(subject(name), ax=ax, **keywords)


def legibility_faults(chart, monkeypatch):
    """Texts that are drawn tiny, off the figure, or over one another."""
    drawn, draw = {}, Text.draw

    def noted(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            drawn[text] = text.get_window_extent(renderer).padded(-1.5)

    figure = Figure(figsize=chart.size, layout="constrained")
    FigureCanvasAgg(figure)
    chart.draw(figure.add_subplot())
    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", noted)
        figure.draw(RendererAgg(*figure.canvas.get_width_height(), figure.dpi))
    assert drawn
    faults = [text for text in drawn if text.get_fontsize() < 5.5]
    faults += [t for t, box in drawn.items() if figure.bbox.count_contains(box.corners()) < 4]
    return faults + [
        (a, b) for a, b in itertools.combinations(drawn, 2) if drawn[a].overlaps(drawn[b])
    ]


@pytest.mark.parametrize(
    "name", ["3 long", "6 long", "60 long", "60 short", "odd solve", "large times"]
)
def test_charts_stay_legible(name, monkeypatch):
    reports = [outline_of(subject(name)), outline_of(planned(subject(name)))]
    charts = [b for s in reports[0].sections() for b in s.blocks if isinstance(b, Chart)]
    for chart in {each.caption: each for each in charts + [r.chart() for r in reports]}.values():
        assert not legibility_faults(chart, monkeypatch), chart.caption


def test_the_check_of_legibility_can_fail(monkeypatch):
    crowded = Chart("", lambda ax: ax.set_xticks(range(6), long_names(6)))
    assert legibility_faults(crowded, monkeypatch)


@pytest.mark.parametrize(
    "names",
    [long_names(60), ["x" * 40 + f"{i}" + "x" * 40 for i in range(3)], ["a " * 30, "a " * 31]],
)
def test_shortened_names_stay_apart(names):
    cut = set(shortened(names, 24).values())
    assert len(cut) == len(names)
    assert max(map(len, cut)) <= 24


def test_a_picture_that_ends_early_says_so(ax):
    plots.cycle_diagram(by_rule(150, long_names(150)), ax=ax)
    assert "of 150 steps of series 1 of 2" in texts(ax)[-1]


def test_long_names_give_their_numbers_to_the_columns(ax):
    result = subject("6 long")
    plots.changeover_heatmap(result, ax=ax)
    key = [f"{at}. {part}" for at, part in enumerate(result.parts, 1)]
    assert [label.get_text() for label in ax.get_yticklabels()] == key
    assert [label.get_text() for label in ax.get_xticklabels()] == list("123456")


def test_a_reports_large_map_comes_last_and_in_the_order_of_the_plan(ax):
    result = subject("60 long")
    backwards = replace(result, cycle=replace(result.cycle, series=result.cycle.series[::-1]))
    (chart,) = outline_of(backwards).sections()[-1].blocks
    chart.draw(ax)
    assert (ax.images[0].get_array() == result.problem.times[::-1, ::-1]).all()
    assert ax.get_ylabel() == "From step"


def test_missing_letters_give_one_notice(tmp_path):
    result = by_rule(3, ("棚板", "側板", "A"))
    with pytest.warns(changeover.ChangeoverWarning, match="font lacks") as caught:
        write_plot(result, tmp_path / "c.png")
    assert len(caught) == 1
    write_plot(result, tmp_path / "c.svg")
    assert "棚板" in (tmp_path / "c.svg").read_text(encoding="utf-8")
