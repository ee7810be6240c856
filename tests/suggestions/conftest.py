import pytest

import dmlex_ld
from tests.history.editions import KETTLE, LADLE, load
from tests.serving import serving
from tests.suggestions.visitors import Visitor, add_user


def new_store(folder):
    store = dmlex_ld.open_store(folder / "store")
    load(store, KETTLE, LADLE)
    add_user(store, "reviewer", "lexicologists")
    return store


@pytest.fixture
def store(tmp_path):
    return new_store(tmp_path)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    options = "--suggestions", "--processes", 2, "--suggestion-rate", 1000
    with serving(new_store(tmp_path_factory.mktemp("desk")).folder, *options) as running:
        yield running


@pytest.fixture
def reviewer(site):
    return Visitor(site, "reviewer")
