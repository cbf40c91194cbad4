import pytest


@pytest.fixture
def write(tmp_path):
    """A function that writes a text file of this name, and returns its path."""

    def write_file(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write_file
