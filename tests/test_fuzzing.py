"""The fuzz targets on their seeds, and on the small cases of each fault that was found."""

from importlib import import_module

import pytest

from fuzz import TARGETS


@pytest.mark.parametrize("name", TARGETS)
def test_each_target_holds_on_its_seeds(name, tmp_path):
    target = import_module(f"fuzz.{name}")
    assert target.SEEDS and target.TOKENS
    for seed in target.SEEDS:
        target.check(seed, tmp_path)
