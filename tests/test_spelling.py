"""Capitals in a choice and quotes round a number change nothing, not even a run's name."""

import re
import shutil

import changeover

SCENARIOS = """format = 1
[base]
changeovers = "homag.csv"
check = "off"
[scenarios.a]
mode = "cycle"
formulation = "mtz"
solver = "highs"
max_series = 3
time_limit = 30
all_pairs = true
set = { from = "A", to = "B", time = 7.5 }
noise = { spread = 0.1, draws = 2, seed = 5 }
[scenarios.b]
method = "dp"
layout = "square"
decimal = "point"
sweep.mode = ["tour", "all"]
sweep.scale = [1, 0.80]
"""


def respelt(text):
    text = re.sub(r"(?<= |\[)(\d[\d.]*|true)(?=,|\]| }|\n)", r'"\1"', text)
    choices = '"(off|cycle|mtz|highs|dp|square|point|tour|all)"'
    return re.sub(choices, lambda found: found[0].upper(), text)


def both(text, folder, homag):
    shutil.copytree(homag.parent, folder, dirs_exist_ok=True)
    assert respelt(text) != text
    for name, content in (("plain.toml", text), ("other.toml", respelt(text))):
        (folder / name).write_text(content, encoding="utf-8")
        yield folder / name


def test_scenarios(tmp_path, homag):
    plain, other = (changeover.run(f, dry_run=True) for f in both(SCENARIOS, tmp_path, homag))
    assert len(plain) == 6 and plain.equals(other)


def test_a_plant(tmp_path, homag):
    text = homag.with_name("plant.toml").read_text(encoding="utf-8")
    text = text.replace("\nchangeovers =", '\nlayout = "square"\nblank = 5\nchangeovers =')
    plain, other = (changeover.plan(file).to_dict() for file in both(text, tmp_path, homag))
    assert plain == other
