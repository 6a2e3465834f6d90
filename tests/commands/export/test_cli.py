from tests.commands.enumeration import CASES


def test_export_without_a_model_exits_with_three(cli, tmp_path):
    done = cli("export", CASES / "one-way.csv", "--stage", 2, "--out", tmp_path / "model.lp")
    assert done.exit_code == 3 and not list(tmp_path.iterdir())


def test_parts_may_come_from_a_list(cli, homag, tmp_path):
    (listed := tmp_path / "parts.txt").write_text("A\nB\nC\n")
    assert cli("export", homag, "--parts-from", listed, "--out", tmp_path / "m.lp").exit_code == 0
    text = (tmp_path / "m.lp").read_text()
    assert "follows(A,C)" in text and "follows(A,D)" not in text
