"""Time and memory of reading at 100 and at 1,000 parts: python -m tests.benchmarks.reading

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
import warnings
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


def write_line(folder, m):
    """Ten attributes, two of each kind, and 200 exceptions, most of them patterns."""
    rng = np.random.default_rng(m)
    words = [f"w{k:02}" for k in range(20)]

    def table(name):
        rows = ([word, *rng.integers(1, 90, len(words))] for word in words)
        write_csv(folder / f"{name}.csv", [["", *words], *rows])
        return f'table = "{name}.csv"'

    kinds = {
        "pack": (lambda: rng.choice(words), lambda _: "change = 25"),
        "shade": (lambda: rng.choice(words), lambda _: f"order = {words}\nup = 10\ndown = 20"),
        "width": (lambda: rng.integers(400, 1600), lambda _: "per_step = 0.1\nup = 12"),
        "resin": (lambda: rng.choice(words), table),
        "tools": (lambda: ";".join(rng.choice(words, 3)), lambda _: "add = 15\nremove = 9"),
    }
    attributes = {f"{name}{k}": kind for name, kind in kinds.items() for k in (1, 2)}
    rows = ([f"P{i:04}", *(value() for value, _ in attributes.values())] for i in range(m))
    write_csv(folder / "parts.csv", [["part", *attributes], *rows])
    text = ['unit = "min"\nparts = "parts.csv"\nbase = 5']
    text += [f"[attributes.{name}]\n{keys(name)}" for name, (_, keys) in attributes.items()]
    for k in range(200):
        origin = f'"P{rng.integers(m // 10):03}?"' if k % 4 else f'{{ pack1 = "{words[k % 19]}" }}'
        target = f'{{ shade1 = "{rng.choice(words)}" }}' if k % 2 else f'"*{rng.integers(100):02}"'
        text.append(f"[[exceptions]]\nfrom = {origin}\nto = {target}\ntime = {k}")
    (folder / "line.toml").write_text("\n".join(text))
    return folder / "line.toml"


def line_and_its_matrix(folder, m):
    from changeover import read

    line = write_line(folder, m)
    with warnings.catch_warnings(action="ignore"):
        write_csv(folder / "matrix.csv", square(read(line).times))
    return {
        "Line file, 10 attributes and 200 exceptions": line,
        "Its matrix as square CSV": folder / "matrix.csv",
    }


def peak_kb():
    # getrusage would report the peak that this process inherited from its parent.
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def measure(path):
    begun = time.process_time()
    from changeover import read

    before, start = peak_kb(), time.process_time()
    with warnings.catch_warnings(action="ignore"):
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
        lines = {}
        for m in SIZES:
            for name, path in line_and_its_matrix(Path(folder), m).items():
                lines.setdefault(name, []).append("{:.2f} s, {:.0f} MB |".format(*least(path)))
        for name, figures in lines.items():
            print(f"| {name} |", *figures)
    seconds, _, imports = least(Path(__file__).parents[2] / "data" / "homag.csv")
    print(
        f"\nSix parts: {seconds * 1000:.1f} ms, after {imports * 1000:.1f} ms to import the reader"
    )


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else main()
