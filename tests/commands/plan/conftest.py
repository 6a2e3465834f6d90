import shutil

import pytest


@pytest.fixture
def plant(tmp_path, homag):
    """Write a plant file, and any other files by keyword, beside copies of the samples."""
    shutil.copytree(homag.parent, tmp_path, dirs_exist_ok=True)

    def write(text, **files):
        for name, content in files.items():
            (tmp_path / f"{name}.csv").write_text(content, encoding="utf-8")
        (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
        return tmp_path / "mine.toml"

    return write
