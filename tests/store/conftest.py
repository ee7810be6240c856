import pytest

from dmlex_ld.sparql.external.client import PASSWORD, USER
from tests.engines import started


@pytest.fixture(scope="package", params=["oxigraph", "virtuoso", "jena"])
def engine(request, tmp_path_factory):
    with (
        pytest.MonkeyPatch.context() as patched,
        started(request.param, tmp_path_factory.mktemp("engine")) as endpoint,
    ):
        patched.setenv(USER, "dba")
        patched.setenv(PASSWORD, "dba")
        yield endpoint
