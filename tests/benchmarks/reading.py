"""Time and memory of reading at 100 and at 1,000 parts: python tests/benchmarks/reading.py

Each file is read in a fresh process, and the least of three runs is shown. Time is CPU time and
memory is the growth of the peak; both include the process that unpacks a workbook. Linux only.
"""

import csv
import json
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

SIZES = (100, 1000)


def square(times):
    parts = [f"P{i:04}" for i in range(len(times))]
    yield ["", *parts]
    yield from ([part, *row] for part, row in zip(parts, times.tolist(), strict=True))


def long(times):
    yield ["from", "to", "minutes"]
    for (i, j), value in np.ndenumerate(times):
        if i != j:
            yield [f"P{i:04}", f"P{j:04}", value]


def write_csv(path, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)


def write_xlsx(path, rows):
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for r, row in enumerate(rows):
            sheet.write_row(r, 0, row)


def write_tsplib(path, times):
    header = f"DIMENSION: {len(times)}\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION"
    np.savetxt(path, times, fmt="%d", header=header, comments="")


FILES = {
    "Square CSV, whole minutes": lambda path, times: write_csv(path, square(times.astype(int))),
    "Square CSV, 17-digit times": lambda path, times: write_csv(path, square(times)),
    "Long CSV": lambda path, times: write_csv(path, long(times.astype(int))),
    "TSPLIB": write_tsplib,
    "Square xlsx": lambda path, times: write_xlsx(path, square(times.astype(int))),
}


def peak_kb():
    # getrusage would report the peak that this process inherited from its parent.
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def measure(path):
    begun = time.process_time()
    from changeover import read

    before, start = peak_kb(), time.process_time()
    read(path)
    child = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = time.process_time() - start + child.ru_utime + child.ru_stime
    print(json.dumps([seconds, (peak_kb() - before + child.ru_maxrss) / 1000, start - begun]))


def least(path):
    runs = [subprocess.check_output([sys.executable, __file__, path]) for _ in range(3)]
    return np.min([json.loads(run) for run in runs], axis=0)


def main():
    print("| File |", *(f"{m:,} parts |" for m in SIZES))
    print("|---|" + "--:|" * len(SIZES))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix")
        for name, write in FILES.items():
            figures = []
            for m in SIZES:
                write(path, np.random.default_rng(m).uniform(1, 240, (m, m)))
                seconds, mb, _ = least(path)
                figures.append(f"{seconds:.2f} s, {mb:.0f} MB |")
            print(f"| {name} |", *figures, flush=True)
    seconds, _, imports = least(Path(__file__).parents[2] / "data" / "homag.csv")
    print(
        f"\nSix parts: {seconds * 1000:.1f} ms, after {imports * 1000:.1f} ms to import the reader"
    )


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else main()
