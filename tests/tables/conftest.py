import pytest

from benchfuse import TableOptions, read_table


@pytest.fixture
def load(tmp_path):
    def load(content, encoding="utf-8", **options):
        (tmp_path / "t.csv").write_bytes(content.encode(encoding))
        return read_table(tmp_path / "t.csv", TableOptions(**options))

    return load
