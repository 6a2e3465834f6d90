import warnings

import pytest

import changeover


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes as a file."""

    def save(content, name="matrix.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    """Read a source, where text and bytes are a file's content. `read.notices` is what was told."""

    def run(source, **reading):
        source = saved(source) if isinstance(source, str | bytes) else source
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            problem = changeover.read(source, **reading)
        assert all(w.category is changeover.ChangeoverWarning for w in caught)
        run.notices = "\n".join(str(w.message) for w in caught)
        return problem

    return run


@pytest.fixture
def refusal(read):
    """The message with which a source is refused."""

    def run(source, **reading):
        with pytest.raises(changeover.InputError) as caught:
            read(source, **reading)
        return str(caught.value)

    return run
