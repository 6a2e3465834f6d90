# FORWARD: use `assemble` with `uses_diagonal`.
from changeover._read.entries import read_entries
from changeover._read.layouts.table import Table
from changeover._read.options import Options


class Entries:
    def __init__(self, table: Table, options: Options, notices: list[str]) -> None:
        self.inner = read_entries(table, options, notices)[0]
        self.unit, self.faults = self.inner.times.unit, self.inner.faults
