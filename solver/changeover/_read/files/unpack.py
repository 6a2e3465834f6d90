"""Run as a script: a workbook on standard input, its pickled sheets on standard output.

On a damaged workbook calamine can ask for terabytes and abort, which no exception handler
survives. So it runs in a process of its own, with a cap on memory where the system has one.
"""

import io
import pickle
import sys
from contextlib import suppress


def main() -> None:
    """Write each sheet's name, whether it is visible, its rows and its merged cells."""
    content, only, memory, max_cells = pickle.load(sys.stdin.buffer)

    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        rows, merged = None, None
        if only is None or about.name.strip().casefold() == only:
            sheet = book.get_sheet_by_name(about.name)
            bottom, right = sheet.end or (0, 0)
            max_cells -= (bottom + 1) * (right + 1)
            if max_cells < 0:
                raise MemoryError
            rows, merged = sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges
        sheets.append((about.name, about.visible == SheetVisibleEnum.Visible, rows, merged or []))
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main()
