"""What a certificate costs, in CPU seconds without imports. It prints a Markdown table.

    python -m tests.benchmarks.certificates [cycle | single | NAME ...]

Solving with a certificate includes one run of the checker. Checking includes reading the file.
"""

import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean

from changeover import checker
from tests.benchmarks.instances import answers, checked, require, shuffled
from tests.benchmarks.speed import row, table
from tests.matrices import matrix, solve

SIZES = {"cycle": range(34, 115), "single": range(172)}


def timed(function, *values, **keywords):
    began = time.process_time()
    return function(*values, **keywords), time.process_time() - began


def claims_in(path):
    document = checker.read(path)
    return {
        mode: document["claims"][mode]
        for mode, _ in checker.check(checker.Line(document), document, len)
    }


def measure(name, mode, path):
    """Print the matrix's row, and return its two ratios."""
    times = shuffled(name, 0)
    _, plain = timed(solve, times, mode=mode, check="off")
    result, proving = timed(solve, times, mode=mode, check="off", certificate=path)
    claims, checking = timed(claims_in, path)
    optimum, bound = checked(result.plans[mode], times), claims[mode]["bound"]
    require(abs(optimum - answers()[name, mode]) < 1e-3 or not bound, name, optimum)
    require(optimum == (float(Fraction(bound)) if bound else answers()[name, mode]), name, bound)
    ratios = proving / plain, checking / plain
    row(f"{name} {mode}", len(times), plain, proving, checking, *ratios, path.stat().st_size / 1e6)
    return ratios


def main(chosen):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.json")
        solve(matrix("banded", 90), certificate=path, mode="cycle")  # loads the compiled loops
        for section, sizes in SIZES.items():
            cases = [
                (name, mode)
                for name, mode in answers()
                if (mode == "cycle") == (section == "cycle")
                and (not chosen or {section, name} & chosen)
                and len(shuffled(name, 0)) in sizes
            ]
            if cases:
                table(
                    "Matrix", "Parts", "Solve", "With", "Check", "With/solve", "Check/solve", "MB"
                )
                ratios = [measure(*case, path) for case in cases]
                row(
                    "Geometric mean", *[""] * 4, *map(geometric_mean, zip(*ratios, strict=True)), ""
                )


if __name__ == "__main__":
    main(set(sys.argv[1:]))
