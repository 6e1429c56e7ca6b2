import pytest

from submod_gui.data import SAMPLE, Catalogue, ReadOptions, read_table


@pytest.fixture
def read(tmp_path):
    """Write text or bytes to a file, and read it."""

    def write_and_read(content, name="table.csv", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, ReadOptions(**options))

    return write_and_read


@pytest.fixture(scope="session")
def sample():
    return Catalogue(read_table(SAMPLE))
