import pytest

import dmlex_ld


@pytest.fixture
def store(tmp_path):
    return dmlex_ld.open_store(tmp_path / "store")
