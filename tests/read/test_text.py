import io
import subprocess
import sys

import numpy as np
import pytest


def square(a, b):
    return f";{a};{b}\r\n{a};0;1\r\n{b};2;0\r\n"


@pytest.mark.parametrize(
    ("encoding", "parts"),
    [
        *[
            (e, ("Półka", "棚"))
            for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ],
        ("cp1250", ("Łącznik", "Drążek")),
        ("cp1250", ("Dvířka", "Police")),
        ("cp1252", ("Tür", "Rückwand groß")),
        ("cp1252", ("Étagère", "Côté")),
        ("cp1252", ("Cajón", "Pequeño")),
        ("iso8859-2", ("Ścianka", "Drążek")),
        ("cp852", ("Półka", "Ścianka")),
        ("cp1251", ("Полка верхняя", "Боковая стенка")),
    ],
)
def test_encodings(read, encoding, parts):
    assert read(square(*parts).encode(encoding)).parts == parts
    assert (encoding in read.notices) != encoding.startswith("utf")


def test_a_named_encoding_overrides_the_guess(read, refusal):
    content = square("m³", "B").encode("cp1252")
    assert (read(content, encoding="cp1252").parts[0], read.notices) == ("m³", "")
    assert "byte 0xB3 is not valid utf-8" in refusal(content, encoding="utf-8")
    assert "not a text encoding" in refusal(content, encoding="base64")


def test_streams(read):
    assert read(io.StringIO(square("A", "B"))).parts == ("A", "B")
    assert read(io.BytesIO(square("A", "B").encode("utf-16"))).parts == ("A", "B")


def test_what_is_no_matrix_file(refusal, saved, tmp_path):
    saved("", "bander.csv")
    assert "no such file. Did you mean 'bander.csv'?" in refusal(tmp_path / "bandr.csv")
    assert "folder" in refusal(tmp_path)
    assert "neither text nor a workbook" in refusal(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    assert "web page" in refusal("<html><table></table></html>")


def test_absurd_sizes_are_refused(refusal, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(100_000_001)
    assert "100 MB" in refusal(tmp_path / "huge.csv")
    assert "beyond the limit" in refusal("," * 11_000_000)
    chain = "".join(f"P{i},P{i + 1},1\n" for i in range(30_000))
    assert "30,001 parts" in refusal("from,to,time\n" + chain, blank=0)
    assert "99,999 parts" in refusal(tsplib("FULL_MATRIX", [1], dimension=99_999))


def test_a_catalogue_may_exceed_one_solve(read):
    chain = "".join(f"P{i},P{i + 1},1\n" for i in range(1100))
    assert len(read("from,to,time\n" + chain, blank="forbidden").parts) == 1101


def tsplib(form, numbers, dimension=4):
    return (
        f"NAME : t\nTYPE : TSP\nDIMENSION : {dimension}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT : {form}\nEDGE_WEIGHT_SECTION\n{' '.join(map(str, numbers))}\n"
        "DISPLAY_DATA_SECTION\n1 0.5 0.5\nEOF\n"
    )


@pytest.mark.parametrize("side", ["UPPER", "LOWER"])
@pytest.mark.parametrize("diagonal", ["", "_DIAG"])
@pytest.mark.parametrize("by", ["ROW", "COL"])
def test_tsplib_triangles(read, side, diagonal, by):
    times = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])
    cells = [(a, b) if by == "ROW" else (b, a) for a in range(4) for b in range(4)]
    kept = [(i, j) for i, j in cells if (diagonal if i == j else (i < j) == (side == "UPPER"))]
    problem = read(tsplib(f"{side}{diagonal}_{by}", [times[cell] for cell in kept]))
    assert problem.times.tolist() == times.tolist()


def test_tsplib_faults(refusal):
    assert "has 6 numbers, but EDGE_WEIGHT_SECTION has 5" in refusal(tsplib("UPPER_ROW", [1] * 5))
    assert "has more" in refusal(tsplib("UPPER_ROW", [1] * 7))
    assert "'1O'" in refusal(tsplib("UPPER_ROW", [1, 2, "1O", 4, 5, 6]))
    assert "no matrix" in refusal("EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 5 5\n2 6 6\n")


def test_text_needs_no_heavy_library(homag):
    code = "import changeover, sys; changeover.read(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, homag], text=True).split()
    assert {"pandas", "scipy", "pyomo", "python_calamine", "charset_normalizer"}.isdisjoint(loaded)
