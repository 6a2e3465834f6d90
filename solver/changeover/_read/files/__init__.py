"""From the bytes of a text or a workbook to grids of cells, whose meaning is not yet known."""
