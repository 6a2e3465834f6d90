import openpyxl
import pytest

import changeover
from changeover._commands.run.outline import describe

pytestmark = pytest.mark.usefixtures("solved")


def test_the_report_on_the_sample_file(homag, tmp_path):
    frame = changeover.run(homag.with_name("scenarios.toml"))
    report = describe(frame[frame.draw == 0])
    assert report.lead[::2] == [
        "With several orders in turn (the cycle), the changeover time per series falls most in "
        "without-F, by 47.5 (26.0%), and rises most in no-B-to-D, by 7.5 (4.1%).",
        "The base plan stays optimal in 2 of 5 scenarios, and is not valid in 2.",
    ]
    pooled = describe(frame)
    assert pooled.lead[2].startswith(report.lead[2]) and "of 20 draws" in pooled.lead[2]
    assert pooled.headlines[1] == report.headlines[1]
    assert [each.value for each in report.headlines] == pytest.approx([182.5, 0.4, 115 / 6])
    assert not report.cautions
    changeover.write_report(frame, tmp_path / "r.xlsx")
    assert openpyxl.load_workbook(tmp_path / "r.xlsx")["Runs"].max_row == 76
    with pytest.raises(changeover.InputError, match="columns that run returned"):
        describe(frame[["scenario"]])


def test_a_report_on_nothing_but_failures_says_so(write, tmp_path, monkeypatch):
    monkeypatch.setattr("changeover._driver.programme.solve_programme", lambda *_, **__: 1 / 0)
    with pytest.warns(changeover.ChangeoverWarning, match="ZeroDivisionError"):
        frame = changeover.run(write('mode = "tour"\n[scenarios.s]'))
    changeover.write_report(frame, tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "1 answer failed" in page and "The base has no proved optimum" in page


def test_an_impossible_scenario_gives_its_reason(write, cli, tmp_path):
    file = write('mode = "tour"\n[scenarios.loop]\nbefore = [["A", "B"], ["B", "A"]]')
    done = cli("run", file, "--out", tmp_path / "out", "--report", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all("loop: The rules contradict" in text for text in (done.stdout, page))
    assert f'"subtitle">{file.name}' in page
