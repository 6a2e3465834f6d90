"""Files in the shapes that plants keep them in, each with what it must give."""

import json
from pathlib import Path

import pytest

FIXTURES = Path(__file__).parent.parent / "fixtures"
GROUPS = {"fault", "shape"}
CASES = [
    case | {"folder": folder}
    for folder in ("files", "faults")
    for case in json.loads((FIXTURES / folder / "expected.json").read_text("utf-8"))
    # The long campaigns try the search, not the reader.
    if case.get("group", "fault") in GROUPS and "campaign" not in case
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join([case["file"], *case["args"]]))
def test_a_file_gives_what_it_must(cli, case):
    path = FIXTURES / case["folder"] / case["file"]
    result = cli("solve", path, *case["args"], "--json")
    told = result.stderr.replace(str(path), "")
    assert result.exit_code == (2 if "error_names" in case else 0), told
    for word in case.get("error_names", []) + case.get("notice_names", []):
        assert word in told
    for word in case.get("error_never", []):
        assert word not in told
    for mode in {"path", "tour", "cycle"} & set(case):
        plan = json.loads(result.stdout)[mode]
        assert (plan["status"], plan["per_series"]) == ("optimal", pytest.approx(case[mode]))
