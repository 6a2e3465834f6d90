import math

import pytest

X = math.inf
TIMES = [[0, 5, 7], [3, 0, 4], [2, 6, 0]]
SQUARE = ",A,B,C\nA,0,5,7\nB,3,0,4\nC,2,6,0\n"
PAIRS = "A,B,5\nA,C,7\nB,A,3\nB,C,4\nC,A,2\nC,B,6\n"


def each_row(text, form):
    return "".join(form.format(*line.split(",")) + "\n" for line in text.splitlines())


SAME = {
    "no corner": SQUARE[1:],
    "a part in the corner": "A" + SQUARE,
    "sep line": "sep=:\n" + SQUARE.replace(",", ":"),
    "old Mac lines": SQUARE.replace("\n", "\r"),
    "tabs after commas": SQUARE.replace(",", ",\t"),
    "space after a quote": SQUARE.replace("A,", '"A" ,'),
    "markdown": "| |A|B|C|\n|---|---|---|---|\n|A|0|5|7|\n|B|3|0|4|\n|C|2|6|0|\n",
    "title with numbers": "Line;3\nDate,2024,week,7\n\n" + SQUARE,
    "title with from and to": "Valid,from,May,to,June\n" + SQUARE,
    "footnotes": SQUARE + "\nVersion,3\nA,the side panel\nx = forbidden\n",
    "totals": ",A,B,C,Razem\nA,0,5,7,12\nB,3,0,4,7\nC,2,6,0,8\nTotal,5,11,11,27\n",
    "numbered rows": "Lp.,,A,B,C\n1,A,0,5,7\n2,B,3,0,4\n3,C,2,6,0\n",
    "descriptions": "Code,Name,A,B,C\nA,side,0,5,7\nB,top,3,0,4\nC,door,2,6,0\n",
    "captions": ",,To,,\n,,A,B,C\nFrom,A,0,5,7\n,B,3,0,4\n,C,2,6,0\n",
    "labels last": "A,B,C,part\n0,5,7,A\n3,0,4,B\n2,6,0,C\n",
    "gaps inside": ",A,,B,C\nA,0,,5,7\n,,,,\nB,3,,0,4\nC,2,,6,0\n",
    "header again": ",A,B,C\nA,0,5,7\n,A,B,C\nB,3,0,4\nC,2,6,0\n",
    "words on the diagonal": ",A,B,C\nA,same,5,7\nB,3,#N/A,4\nC,2,6,-8\n",
    "labels on top only": "A,B,C\n0,5,7\n3,0,4\n2,6,0\n",
    "labels at the side only": SQUARE.partition("\n")[2],
    "spaces": "Times of line 3\n   A B C\nA  0 5 7\nB  3 0 4\nC  2 6 0\nMeasured in 2024\n",
    "spaces in the corner": "from \\ to A B C\nA 0 5 7\nB 3 0 4\nC 2 6 0\n",
    "spaces, empty diagonal": "  A B C\nA   5 7\nB 3   4\nC 2 6\n",
    "totals called All": ",A,B,C,All\nA,,5,7,6\nB,3,,4,3.5\nC,2,6,,4\nAll,2.5,5.5,5.5,4.5\n",
    "totals called sigma": ",A,B,C,Σ\nA,0,5,7,12\nB,3,0,4,7\nC,2,6,0,8\nΣ,5,11,11,\n",
    "legend beside": ",A,B,C,,Legend\nA,0,5,7,,x,forbidden\nB,3,0,4,,0,none\nC,2,6,0\n",
    "dated just below": SQUARE + "Updated:,2024\n",
    "units by row": ",A,B,C,Sum,Unit\nA,0,5,7,12,min\nB,180,0,240,420,s\nC,2,6,0,8,min\n",
    "units by column": ",A,B,C\n,min,s,min\nA,0,300,7\nB,3,0,4\nC,2,360,0\n",
    "unit of a duration": ",A,B,C,Duration,Unit\nA,0,5,7,1,h\nB,3,0,4,9,min\nC,2,6,0,2,h\n",
    "long": "from,to,time\n" + PAIRS,
    "long, previous last": "Part,Previous part,Time\n" + each_row(PAIRS, "{1},{0},{2}"),
    "long, current first": "Current,Previous,Time\n" + each_row(PAIRS, "{1},{0},{2}"),
    "long, glued headings": "TOITEM,FROMITEM,TIME\n" + each_row(PAIRS, "{1},{0},{2}"),
    "long, compounds": "Folgeprodukt,Vorprodukt,Umstellzeit,Kosten\n"
    + each_row(PAIRS, "{1},{0},{2},9"),
    "long, machine setup": "from,to,Machine setup,Crew\n" + each_row(PAIRS, "{},{},{},9"),
    "long, two durations": "from,to,run time,run unit,setup time,setup unit\n"
    + each_row(PAIRS, "{},{},1,h,{},min").replace("5,min", "300,s"),
    "long, unit under any heading": "von;nach;Zeit;ME\n"
    + each_row(PAIRS, "{};{};{};MIN").replace("5;MIN", "300;SEC"),
    "long, subtotals": "from,to,time\n" + PAIRS.replace("B,A", "A Total,,12\nB,A") + "Total,-,27",
    "long, stacked by pandas": ",,0\n" + PAIRS,
    "long, reordered": "Czas,Na,Z\n" + each_row(PAIRS, "{2},{1},{0}"),
    "long, German": "Nachfolger;Vorgänger;Rüstzeit\n" + each_row(PAIRS, "{1};{0};{2}"),
    "long, camel case": "id,toPart,fromPart,setupTime\n" + each_row(PAIRS, "9,{1},{0},{2}"),
    "long, dated": "valid from,valid to,from,to,time\n"
    + each_row(PAIRS, "2024-01-01,2024-01-01,{0},{1},{2}"),
    "long, with a cost": "from,to,setup cost,setup time\n" + each_row(PAIRS, "{0},{1},99,{2}"),
    "long, unknown headings": "i,j,c\n" + PAIRS,
    "long, no headings": PAIRS,
    "long, time first": each_row(PAIRS, "{2},{0},{1}"),
    "long, spaces": each_row(PAIRS, "{0} {1} {2},0"),
    "long, asides": "Export\n\nfrom,to,time\n" + PAIRS + "from,to,time\nTotal,,27\n6 rows\n",
    "long, repeats": "from,to,time\nA,A,9\n" + PAIRS + "A,B,5.0\n",
    "long, letter case": "from,to,time\n" + PAIRS.replace("C,B", "c, b"),
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_the_same_matrix_in_every_form(read, text):
    problem = read(text)
    assert (problem.parts, problem.times.tolist()) == (("A", "B", "C"), TIMES)


NUMBERED = {
    "bare": "0 5 7\n3 0 4\n2 6 0",
    "bare, counted": "3\n0 5 7\n3 0 4\n2 6 0",
    "bare, titled": "Line 3\n0 5 7\n3 0 4\n2 6 0\nEnd of 2024",
    "bare, a title of three words": "Changeover times minutes\n0 5 7\n3 0 4\n2 6 0",
    "bare, empty diagonal": ",5,7\n3,,4\n2,6,",
    "bare, trailing delimiter": "0;5;7;\n3;0;4;\n2;6;0;",
    "labelled": ",1,2,3\n1,0,5,7\n2,3,0,4\n3,2,6,0",
    "labelled, empty diagonal": ",1,2,3\n3,2,6,\n1,,5,7\n2,3,,4",
    "labelled, no corner": "1 2 3\n1 0 5 7\n2 3 0 4\n3 2 6 0",
    "labelled on top": "1,2,3\n0,5,7\n3,0,4\n2,6,0",
    "long": each_row(PAIRS, "{0} {1} {2}").translate(str.maketrans("ABC", "123")),
}


@pytest.mark.parametrize("text", NUMBERED.values(), ids=NUMBERED)
def test_parts_that_are_numbers(read, text):
    problem = read(text)
    assert (problem.parts, problem.times.tolist()) == (("1", "2", "3"), TIMES)


@pytest.mark.parametrize("diagonal", ["0", "x", "-", "9999", "-1"])
def test_the_first_row_of_a_symmetric_matrix_is_no_header(read, diagonal):
    problem = read("D,1,2,3\n1,D,4,5\n2,4,D,6\n3,5,6,D".replace("D", diagonal))
    assert problem.times[0].tolist() == [0, 1, 2, 3]


def test_labels_or_times_is_asked_where_both_fit(read, refusal):
    text = ",3,5\n3,,7\n5,7,"
    assert "--layout" in refusal(text)
    assert read(text, layout="square").parts == ("3", "5")
    assert read(text, layout="bare").times[0].tolist() == [0, 3, 5]


@pytest.mark.parametrize(
    "parts",
    [
        ("Z", "NA", "DO"),
        ("X", "Y", "Z"),
        ("a", "A", "b"),
        ("Name", "Note", "Time"),
        ("Min", "Midi", "Max"),
        ("A", "All", "Total"),
        ("Old top", "New top", "Side"),
        ("0_1", "1_0", "01"),
        ("#1", "#2", "*"),
        ("1.10", "1.1", "1e3"),
    ],
)
@pytest.mark.parametrize("text", [SQUARE, "from,to,time\n" + PAIRS], ids=["square", "long"])
def test_labels_stay_as_typed(read, text, parts):
    problem = read(text.translate(dict(zip(b"ABC", parts, strict=True))))
    assert (problem.parts, problem.times.tolist()) == (parts, TIMES)


def test_aligned_columns_may_have_spaces_in_labels(read):
    problem = read("          Bok lewy  Top\nBok lewy  0         5\nTop       3         0\n")
    assert (problem.parts, problem.times.tolist()) == (("Bok lewy", "Top"), [[0, 5], [3, 0]])


FAULTS = {
    "row without a column": (SQUARE + "D,1,2,3\n", "'D' has a row but no column"),
    "row apart": (SQUARE + "\nD,1,2,3\n", "'D' has a row but no column"),
    "column without a row": (each_row(SQUARE, "{},{},{},{},9"), "'9' has a column but no row"),
    "part like a note": (",A,Note board\nA,0,5\n", "'Note board' has a column but no row"),
    "row without a label": (SQUARE.replace("B,3", ",3"), "no label"),
    "second table": (SQUARE + "\n" + SQUARE, "used twice"),
    "unquoted decimal comma": (SQUARE.replace("5", "5,5"), "decimal comma"),
    "unquoted comma, long": ("from,to,time\n" + PAIRS.replace("5", "5,5"), "Row 2 has 4 cells"),
    "short row in spaces": ("A B C\nA 0 5 7\nB 0 4\nC 2 6 0", "Row 3 has 3 cells"),
    "short bare row": ("0 5 7\n3 0\n2 6 0", "Row 2 has 2 cells"),
    "not square": ("0,5,7,1\n3,0,4,1\n2,6,0,1", "3 rows and 4 columns"),
    "unlike labels": (
        ",A,B,C\nP,0,5,7\nQ,3,0,4\nR,2,6,0",
        "are not those in column 1 ('P', 'Q', 'R')",
    ),
    "unlike numbers": (",1,2,3\n11,,5,7\n12,3,,4\n13,2,6,", "are not those in column 1 ('11', "),
    "mistyped number": (",10,20,30\n10,0,5,7\n20,3,0,4\n31,2,6,0", "'31' has a row but no"),
    "triangle": (",5,7\n,,4\n,,", "triangle"),
    "open quote": ('from,to,time\nA,B,5\nB,"A,3\nA,C,1\n', "Row 3: a quote"),
    "no from": ("from,to,time\n" + PAIRS + ",A,4\n", "Row 8, column 1"),
    "typo in a long table": ("from,to,time\n" + PAIRS + "D,E,1O\n", "'1O'"),
    "typo in a first row": (PAIRS.replace("5", "S"), "'S'"),
    "row of dashes": (SQUARE + "D,-,-,-\n", "'D' has a row but no column"),
    "starred row": (SQUARE + "*D,1,2,3\n", "'*D' has a row but no column"),
    "decimals in a note": (",A,B,Note\nA,0,5,5,\nB,3,0,\n", "Row 2 has 5 cells"),
    "decimals on the diagonal": (",A,B,C\nA,,5,7\nB,3,,4\nC,2,5,6,\n", "Row 4 has 5 cells"),
    "decimals in a note, long": ("from,to,time,note\n" + PAIRS.replace("5", "5,5"), "'5,5'"),
    "cell too many, long": ("from;to;time\nA;B;7;5\nB;A;3\n", "Row 2 has 4 cells"),
    "cell lost in the last row": (SQUARE.replace("2,6", "6"), "Row 4 has 3 cells"),
    "cell lost, bare": ("0,5,7\n3,0,4\n6,0", "Row 3 has 2 cells"),
    "row lost among codes": ("\t12\t15\t11\n15\t3\t\t4\n11\t2\t6\t\n", "'12' has a column"),
    "row lost, decimal commas": ("x;9,5;18,5\n57;x;26,5\n", "2 rows and 3 columns"),
    "codes or times": ("0,101,102,103\n101,0,5,7\n102,5,0,4\n103,7,4,0", "--layout"),
    "empty first column and last row": (",1,2,3\n,,4,5\n,6,,7\n,,,\n", "empty edge"),
    "part named once, with units": ("from,to,time,unit\nA,B,5,min\n,A,3,min", "Row 3, column 1"),
    "lead time": ("from,to,value,lead time\n" + each_row(PAIRS, "{},{},{},9"), "--column"),
    "no times": ("from,to\nA,B\nA,C\nB,A\nB,C\nC,A\nC,B\n", "No table"),
    "wrapped label": (SQUARE.replace("\nA", '\n"A\nnew"'), "has a row but no column"),
    "whole lines in quotes": ("".join(f'"{line}"\n' for line in SQUARE.split()), "Text to Columns"),
    "prose": ("Dear all,\nsee the attachment.\n", "No table"),
}


@pytest.mark.parametrize(("text", "cause"), FAULTS.values(), ids=FAULTS)
def test_no_fault_hides_behind_blank(refusal, text, cause):
    assert cause in refusal(text, blank="forbidden")


def test_several_columns_of_times_are_listed(read, refusal):
    text = "from,to,planned,actual\n" + each_row(PAIRS, "{0},{1},1,{2}")
    assert "'planned', 'actual'. Choose one with --column" in refusal(text)
    assert "Did you mean 'actual'" in refusal(text, column="actul")
    assert read(text, column="Actual").times.tolist() == TIMES
    assert read(text, column="4").times.tolist() == TIMES
    assert read(each_row(PAIRS, "{},{},{},100"), column="3").times.tolist() == TIMES


def test_what_is_left_out_is_told(read):
    read("Title\n" + SAME["totals"])
    assert (
        read.notices == "Left out: row 1 ('Title'), row 6 ('Total 5 11 11 27'), column 5 ('Razem')."
    )
    read(SQUARE)
    assert read.notices == ""


@pytest.mark.parametrize("before", ["to \\ from", "to", ",From\n", "Rows: to. Columns: from.\n"])
def test_a_hint_of_the_other_direction_is_told(read, before):
    assert read(before + SQUARE).times.tolist() == TIMES
    assert "--transpose" in read.notices
    assert read(before + SQUARE, transpose=True).times.T.tolist() == TIMES
    assert "--transpose" not in read.notices


@pytest.mark.parametrize("before", ["from \\ to", "to → from ↓", ",To\n", "Current times\n"])
def test_the_usual_direction_needs_no_notice(read, before):
    assert read(before + SQUARE).times.tolist() == TIMES
    assert "--transpose" not in read.notices


@pytest.mark.parametrize(
    "text",
    [
        "from → / to ↓" + SQUARE,
        ",Previous part\nNext part" + SQUARE,
        ",,Von,,\n,,A,B,C\nNach,A,0,5,7\n,B,3,0,4\n,C,2,6,0\n",
    ],
)
def test_a_square_plainly_headed_the_other_way_needs_transposing(read, refusal, text):
    assert "Add --transpose" in refusal(text)
    assert read(text, transpose=True).times.T.tolist() == TIMES


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("0 5 7 1\n0 0 4 2\n0 0 0 3\n0 0 0 0", "one side of the diagonal is 0"),
        (",A,B,C\nA,0,5,7\nB,,0,4\nC,,,0", "one direction only"),
        ("0 1 2 3\n1 0 5 7\n2 5 0 4\n3 7 4 0", "--layout square"),
        (",A,B,C,Yht\nA,0,5,7,12\nB,3,0,4,7\nC,2,6,0,8\nYht,5,11,11,27", "'Yht' was read as a"),
        (SQUARE.replace("C", "Max"), "'Max' was read as a part"),
    ],
)
def test_a_valid_but_unlikely_matrix_is_told_of(read, text, told):
    read(text, blank=0)
    assert told in read.notices


def test_blank_gives_gaps_their_meaning(read, refusal):
    text = SQUARE.replace("5", "").replace("4", "-")
    assert "2 pairs" in refusal(text)
    assert read(text, blank="forbidden").times.tolist() == [[0, X, 7], [3, 0, X], [2, 6, 0]]
    assert read(text, blank="2,5").times[0, 1] == 2.5
    assert read(text, blank=0).times[1, 2] == 0
    assert "--blank is forbidden or a number" in refusal(text, blank="nan")
