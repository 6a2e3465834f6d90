"""Times that are differences: long tables with a start and an end, and logs of batches."""

import datetime as dt
import math
import random
from itertools import pairwise
from statistics import median

import openpyxl
import pandas as pd
import pytest

X = math.inf


@pytest.mark.parametrize(
    "text",
    [
        "from,to,start,end\nA,B,10:55,12:25\nB,A,23:50,0:20\n",
        "from,to,Start time,End time,qty\nA,B,10:55 AM,12:25 PM,7\nB,A,11:50 PM,12:20 AM,9\n",
        "von;nach;Beginn;Ende\nA;B;01.03.2025 10:55;01.03.2025 12:25\n"
        "B;A;01.03.2025 23:50;02.03.2025 00:20\n",
        "z;na;data;od;do\nA;B;2025-03-01;10:55;12:25\nB;A;2025-03-01;23:50;00:20\n",
        "from,to,start date,start time,end date,end time\n"
        "A,B,3/13/2025,10:55,3/13/2025,12:25\nB,A,3/13/2025,23:50,3/14/2025,00:20\n",
        "from,to,setup start,setup end\nA,B,2025-03-30T01:00+01:00,2025-03-30T03:30+02:00\n"
        "B,A,2025-03-31T10:00:00Z,2025-03-31T10:30:00Z\nTotal,,,\n",
        "from,to,start (h),end (h)\nA,B,10,11.5\nB,A,20.25,20.75\n",
        "from,to,start,end\nA,B,45717.25,45717.3125\nB,A,45718,45718.020833\n",
        "from,to,start,end\nA,B,80,170\nB,A,365,395\n",
        "Vorgänger;Nachfolger;von;bis\nA;B;10:55;12:25\nB;A;23:50;00:20\n",
        "from,to,Line stop,Line start\nA,B,10:55,12:25\nB,A,13:50,14:20\n",
        "from,to,start,end,duration\nA,B,8:00,11:00,90\nB,A,12:00,14:00,30\n",
    ],
)
def test_a_changeover_takes_its_end_less_its_start(read, text):
    assert read(text, unit="min").times.tolist() == [[0, 90], [30, 0]]


@pytest.mark.parametrize(
    ("text", "reading", "words"),
    [
        (
            "from,to,start,end\nA,B,10:55,12:25\nB,A,9:00,9:10\n",
            {"column": "start"},
            "no durations",
        ),
        ("from,to,start\nA,B,10:55\nB,A,12:00\n", {}, "both a start and an end"),
        ("from,to,start,end\nA,B,1055,1225\nB,A,900,910\n", {}, "could be times of day"),
        ("from,to,start,end\nA,B,10.55,12.25\nB,A,9.00,9.10\n", {}, "could be times of day"),
        (
            "from,to,start,end\nA,B,1740826500,1740831900\nB,A,1740926500,1740928300\n",
            {},
            "dates or durations",
        ),
        (
            "from,to,start,end\nA,B,2025-03-01 10:55,2025-03-01 09:00\n",
            {},
            "Row 2, column 4: '2025-03-01 09:00' is before the start",
        ),
        (
            "from,to,start,end\nA,B,10:55,12:25\nB,A,9:0O,9:10\nB,A,9:00,9:10\n",
            {},
            "Row 3, column 3: '9:0O' is no date or time of day",
        ),
    ],
)
def test_a_time_of_day_is_never_a_duration(refusal, text, reading, words):
    assert words in refusal(text, **reading)


def test_times_of_day_under_unknown_headings_are_told_of(read, refusal):
    text = "from,to,last good,first good\nA,B,10:00,10:30\nB,A,11:00,11:45\n"
    assert "head those start and end" in refusal(text)
    read(text, column="first good")
    assert "If it and 'last good' are times of day" in read.notices


def batches(seed):
    """Rows of part, start and end, and the median gap of each pair."""
    rng, now, rows = random.Random(seed), dt.datetime(2025, 5, 5), []
    for _ in range(40):
        start = now + dt.timedelta(minutes=rng.randrange(90)) if rows else now
        now = start + dt.timedelta(minutes=rng.randrange(1, 400))
        rows.append((rng.choice("ABC"), start, now))
    gaps = {}
    for (a, _, end), (b, start, _) in pairwise(rows):
        gaps.setdefault((a, b), []).append((start - end).seconds / 60)
    return rows, {pair: median(each) for pair, each in gaps.items() if pair[0] != pair[1]}


def by_pair(problem):
    times = problem.to_frame().stack()
    return {(a, b): time for (a, b), time in times.items() if a != b and time < X}


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("product,start,end", "{0},{1:%Y-%m-%d %H:%M},{2:%Y-%m-%d %H:%M}"),
        ("Artikel;von;bis", "{0};{1:%d.%m.%Y %H:%M};{2:%d.%m.%Y %H:%M}"),
        ("from,to,SKU,SKU name", "{1:%m/%d/%Y %I:%M %p},{2:%m/%d/%Y %I:%M %p},{0},{0} 1 l"),
        ("date,recipe,started,finished", "{1:%d/%m/%Y},{0},{1:%H:%M},{2:%H:%M}"),
        ("flavour,start,stop", "{0},{1:%d-%b-%y %H:%M:%S},{2:%d-%b-%y %H:%M:%S}"),
    ],
)
def test_a_log_gives_the_gaps_in_order_of_time(read, refusal, heading, row):
    rows, gaps = batches(len(heading))
    random.Random(1).shuffle(rows)
    text = "\n".join(["Line 3", heading, *(row.format(*each) for each in rows), "Total"])
    assert by_pair(read(text, layout="log", repeats="median", blank="forbidden")) == gaps
    assert "--layout log" in refusal(text)


def test_a_log_in_a_workbook_and_in_a_frame(read, tmp_path):
    rows, gaps = batches(0)
    book = openpyxl.Workbook()
    for row in [("Product", "Start", "End"), *rows]:
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    frame = pd.DataFrame(rows, columns=["product", "start", "end"])
    for source in (tmp_path / "log.xlsx", frame):
        assert by_pair(read(source, layout="log", repeats="median", blank="forbidden")) == gaps


LOG = "line,part,start,end\n1,A,6:00,7:00\n2,C,6:10,9:00\n1,B,7:20,23:50\n1,A,0:05,\n"


def test_a_log_is_of_one_machine(read, refusal):
    assert "Choose one with --where line=1" in refusal(LOG, layout="log")
    assert read(LOG, layout="log", where="line=1").times.tolist() == [[0, 20], [15, 0]]
    assert "taken from top to bottom" in read.notices


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("A,6:00,7:30\nB,7:20,8:00", "Row 3, column 2: this batch starts before that of row 2"),
        ("A,6:00,7:00\nB,7:20,\nA,9:00,9:30", "Row 3, column 3: the batch has no end"),
        ("A,6:00,7:00\n,7:20,8:00\nB,9:00,9:30", "Row 3, column 1: the batch has no part"),
        ("A,6:00,7:00\nB,,\nA,9:00,9:30\nB,9:40,9:50", "Row 3, column 2: the batch has no start"),
        ("A,6:00,7:00\nA,7:20,8:00", "no change from one part to another"),
    ],
)
def test_no_batch_of_a_log_is_skipped(refusal, rows, words):
    assert words in refusal(f"part,start,end\n{rows}\n", layout="log", blank=0)
