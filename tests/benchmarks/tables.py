"""Time the parts of `tables` by the MILP:  python -m tests.benchmarks.tables MATRIX..."""

import sys
import time
from pathlib import Path

import changeover
from changeover._commands.tables import tabulation

STEPS = {"fill_z": "Z", "fill_cycles": "every S_lm", "list_ties": "ties"}


def timed(step, name):
    def run(*arguments):
        began = time.process_time()
        step(*arguments)
        print(f"  {name:<11}{time.process_time() - began:6.1f} s of processor time", flush=True)

    return run


if __name__ == "__main__":
    for function, name in STEPS.items():
        setattr(tabulation, function, timed(getattr(tabulation, function), name))
    for file in sys.argv[1:]:
        print(Path(file).name)
        changeover.tables(file, ties=True)
