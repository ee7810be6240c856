import pytest

from tests.samples import EXAMPLE
from tests.serving import serving


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The example dictionary, served. Tests must not change its store."""
    with serving(tmp_path_factory.mktemp("birds"), EXAMPLE) as running:
        yield running
