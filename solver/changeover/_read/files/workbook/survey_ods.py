"""The survey of an OpenDocument workbook."""

from zipfile import ZipFile

from changeover._read.files.workbook.number_formats import shown_units
from changeover._read.files.workbook.survey import NO_VALUE, Attributes, Survey, local, parse


def survey_ods(book: ZipFile) -> dict[str, Survey]:
    """Survey every sheet of an OpenDocument workbook."""
    content = _OdsContent()
    parse(book, "content.xml", content.start, content.text)
    return content.surveys


class _OdsContent:
    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self.survey = Survey()
        self.rows = self.columns = range(0)
        self.in_error = self.in_number = False

    def start(self, tag: str, found: Attributes) -> None:
        tag = local(tag)
        if tag == "table":
            self.survey = self.surveys[found.get("table:name", "")] = Survey()
            self.rows = self.columns = range(0)
        elif tag == "table-column":
            self.columns = _next(self.columns, found.get("table:number-columns-repeated", "1"))
            if found.get("table:visibility", "visible") != "visible":
                self.survey.hidden_columns.append(self.columns)
        elif tag == "table-row":
            self.rows = _next(self.rows, found.get("table:number-rows-repeated", "1"))
            self.columns = range(0)
            if found.get("table:visibility", "visible") != "visible":
                self.survey.hidden_rows.append(self.rows)
        elif tag in ("table-cell", "covered-table-cell"):
            self.columns = _next(self.columns, found.get("table:number-columns-repeated", "1"))
            self.in_error = found.get("calcext:value-type") == "error"
            self.in_number = found.get("office:value-type") == "float"
            if "office:value-type" in found or "table:formula" in found:
                self.survey.add(self.rows[-1], self.columns[-1], len(self.rows) * len(self.columns))
                r, c = self.rows[0], self.columns[0]
                down, across = (
                    int(found.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns")
                )
                if down * across > 1:
                    self.survey.merged.append(((r, c), (r + down - 1, c + across - 1)))
                if self.in_error or "office:value-type" not in found:
                    self._mark("#VALUE!" if self.in_error else NO_VALUE)

    def text(self, text: str) -> None:
        if self.in_error and text.startswith("#"):
            self._mark(text)
        elif self.in_number and text.strip() and not self.survey.too_large:
            # The cell's own text, as its format shows it, comes last: after any comment.
            units = shown_units(text)
            if len(units) == 1 or (self.rows[0], self.columns[0]) in self.survey.units:
                unit = units[0] if len(units) == 1 else ""
                self.survey.units.update({(r, c): unit for r in self.rows for c in self.columns})

    def _mark(self, text: str) -> None:
        if not self.survey.too_large:
            self.survey.errors.update({(r, c): text for r in self.rows for c in self.columns})


def _next(span: range, repeats: str) -> range:
    return range(span.stop, span.stop + max(1, int(repeats)))
