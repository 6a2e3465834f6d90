from tests.commands.enumeration import CASES


def test_export_without_a_model_exits_with_three(cli, tmp_path):
    done = cli("export", CASES / "one-way.csv", "--stage", 2, "--out", tmp_path / "model.lp")
    assert done.exit_code == 3 and not list(tmp_path.iterdir())
