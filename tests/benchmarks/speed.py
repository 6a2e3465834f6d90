"""changeover beside its peers, with every answer checked. It prints Markdown tables.

    python -m tests.benchmarks.speed [SECTION ...] [--shuffles 3] [--plot FILE]

A time is in seconds, for building and solving, as the geometric mean over seeded shuffles of the
parts. "~" marks an estimate from a sample of pairs, and ">" a solver that met its limit.
"""

import argparse
import math
from functools import cache
from itertools import permutations
from statistics import geometric_mean

import numpy as np

from tests.benchmarks import peers, whole
from tests.benchmarks.instances import answers, checked, require, shuffled

CYCLES = ["ftv33", "ftv35", "ftv44", "ry48p", "ft53", "ftv70", "bander-40", "bander-60"]
HARD = ["kro124p", "bander-100", "cgl_88"]
LIMITS = {peers.cp_sat: 60, peers.mtz: 2}
SAMPLES = {peers.cp_sat: 30, peers.mtz: 3}
DP_PARTS = 22

process = cache(peers.Process)
points = []  # work, solver, parts, seconds


def table(*header):
    print(f"\n| {' | '.join(header)} |\n|---{'|--:' * (len(header) - 1)}|")


def row(*cells):
    def text(cell):
        return (
            cell
            if not isinstance(cell, float)
            else f"{cell:,.0f}"
            if cell >= 100
            else f"{cell:.3g}"
        )

    cells = ["".join(map(text, c)) if isinstance(c, tuple) else str(text(c)) for c in cells]
    print(f"| {' | '.join(cells)} |", flush=True)


def ours(name, mode, seeds, **options):
    """The time of a proof, and the optimum; with no known one, the shuffles must agree."""
    seconds, expected = [], answers().get((name, mode))
    for seed in seeds:
        times = shuffled(name, seed)
        took, plan = process(peers.plan)(times, mode, None, **options)
        expected = checked(plan, times) if expected is None else expected
        require(plan.status in ("optimal", "infeasible"), name, plan)
        require(checked(plan, times) == expected, name, expected, plan)
        seconds.append(took)
    return geometric_mean(seconds), expected


def peer(solver, name, mode, seeds):
    runs = [process(solver)(shuffled(name, seed), mode, LIMITS[solver]) for seed in seeds]
    require(all(value in (None, answers()[name, mode]) for _, value in runs), name, solver, runs)
    return ">" * any(value is None for _, value in runs), geometric_mean(t for t, _ in runs)


def every_pair(solver, times, z=None):
    """All pairs, or a sample where the sample shows that all would take over a minute."""
    pairs = list(permutations(range(len(times)), 2))
    pairs = [pairs[at] for at in np.random.default_rng(0).permutation(len(pairs))]
    seconds, mark = [], ""
    for pair in pairs:
        if len(seconds) == SAMPLES[solver] and np.mean(seconds) * len(pairs) > 60:
            break
        took, value = process(solver)(times, pair, LIMITS[solver])
        require(z is None or value in (None, z[pair]), solver, pair, value)
        seconds.append(took)
        mark = ">" if value is None else mark
    return mark + "~" * (len(seconds) < len(pairs)), float(np.mean(seconds) * len(pairs))


def cycle(seeds):
    table("Cycle", "Parts", "Ours", "CP-SAT, every pair", "MTZ, every pair", "Times faster")
    ratios = []
    for name in CYCLES:
        times, (took, _) = shuffled(name, 0), ours(name, "cycle", seeds)
        rival = every_pair(peers.cp_sat, times)
        ratios.append(rival[1] / took)
        points.extend([("Cycle", "changeover", len(times), took)])
        points.extend([("Cycle", "CP-SAT on every pair", len(times), rival[1])])
        row(name, len(times), took, rival, every_pair(peers.mtz, times), ratios[-1])
    row("Geometric mean", "", "", "", "", geometric_mean(ratios))


def hard(seeds):
    _, unit = peer(peers.cp_sat, "kro124p", "tour", seeds)
    table("Hard cycle", "Parts", "Per series", "Ours", f"CP-SAT tours of kro124p ({unit:.2f} s)")
    for name in HARD:
        took, optimum = ours(name, "cycle", seeds)
        points.append(("Cycle", "changeover", len(shuffled(name, 0)), took))
        row(name, len(shuffled(name, 0)), str(optimum), took, took / unit)


def single(seeds):
    table("Tour or path", "Parts", "Ours", "CP-SAT", "MTZ", "DP", "Times faster")
    ratios = []
    for name, mode in (key for key in answers() if key[1] != "cycle"):
        m, (took, _) = len(shuffled(name, 0)), ours(name, mode, seeds)
        rival, mtz = peer(peers.cp_sat, name, mode, seeds), peer(peers.mtz, name, mode, [0])
        dp = ours(name, mode, [0], method="dp")[0] if m <= DP_PARTS else ""
        ratios.append(rival[1] / took)
        points.extend(
            [("Tour or path", "changeover", m, took), ("Tour or path", "CP-SAT", m, rival[1])]
        )
        row(name, m, took, rival, mtz, dp, ratios[-1])
    row("Geometric mean", "", "", "", "", "", geometric_mean(ratios))


def z(_):
    table("All of Z", "Ours", "CP-SAT", "MTZ", "DP", "Times faster")
    ratios = []
    for name in ("bander-20", "ftv33"):
        times, dp = shuffled(name, 0), ""
        took, entries = process(peers.plan)(times, solver=peers.all_of_z)
        if len(times) <= DP_PARTS:
            dp, expected = process(peers.plan)(times, solver=peers.z_by_dp)
            require((entries == expected).all(), name, "Z differs from the DP's")
        rival = every_pair(peers.cp_sat, times, entries)
        ratios.append(rival[1] / took)
        row(name, took, rival, every_pair(peers.mtz, times, entries), dp, ratios[-1])
    row("Geometric mean", "", "", "", "", geometric_mean(ratios))


def others(seeds):
    table("Other known cycles", "Parts", "Per series", "Ours")
    for name, mode in answers():
        if mode == "cycle" and name not in CYCLES + HARD:
            m, (took, optimum) = len(shuffled(name, 0)), ours(name, mode, seeds)
            if optimum < math.inf:
                points.append(("Cycle", "changeover", m, took))
            row(name, m, f"{optimum:.6g}" if optimum < math.inf else "none", took)


def early(seeds):
    table("bander-100 at 3 s", "Took", "Per series", "Above the optimum", "Bound")
    optimum = answers()["bander-100", "cycle"]
    for seed in seeds:
        times = shuffled("bander-100", seed)
        took, plan = process(peers.plan)(times, "cycle", 3)
        require(plan.bound <= optimum <= checked(plan, times), plan)
        above = f"{plan.per_series / optimum - 1:.2%}"
        row(f"shuffle {seed}", took, f"{plan.per_series:.1f}", above, f"{plan.bound:.1f}")


def whole_commands(name):
    def section(_):
        header, *rows = getattr(whole, name)()
        table(*header)
        for cells in rows:
            row(*cells)

    return section


def draw(file):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for axes, work in zip(figure.subplots(1, 2), ("Cycle", "Tour or path"), strict=True):
        for solver in dict.fromkeys(point[1] for point in points if point[0] == work):
            parts, seconds = zip(*(p[2:] for p in points if p[:2] == (work, solver)), strict=True)
            axes.loglog(parts, seconds, "o" if solver == "changeover" else "x", label=solver, ms=5)
        axes.set(title=work, xlabel="Parts", ylabel="Seconds to a proof")
        axes.set_xticks([10, 20, 50, 100, 200, 500], [10, 20, 50, 100, 200, 500])
        axes.tick_params(which="minor", labelbottom=False)
        axes.grid(alpha=0.3)
        axes.legend(loc="upper right" if work == "Cycle" else "upper left", fontsize="small")
    figure.savefig(file, dpi=110)


def main():
    sections = {each.__name__: each for each in (cycle, hard, single, z, others, early)}
    sections |= {name: whole_commands(name) for name in ("small", "workers", "limits")}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=", ".join(sections))
    parser.add_argument("--shuffles", type=int, default=3)
    parser.add_argument("--plot", help="where to draw time against parts")
    arguments = parser.parse_args()
    for name in arguments.sections or sections:
        sections[name](range(arguments.shuffles))
    if arguments.plot:
        draw(arguments.plot)


if __name__ == "__main__":
    main()
