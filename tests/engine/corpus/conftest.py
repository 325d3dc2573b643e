import pytest


@pytest.fixture
def files(tmp_path):
    """Write files, given as a mapping of relative path to text or bytes, and return their folder."""

    def write(contents):
        for name, content in contents.items():
            path = tmp_path / "in" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "in"

    return write
