import os

import pytest
from hypothesis import HealthCheck, settings

from dmlex_ld.model import spool

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A developer's own store and credentials must stay out of the tests' reach.
for name in [n for n in os.environ if n.startswith(("DMLEX_LD_STORE", "DMLEX_LD_ENDPOINT_"))]:
    del os.environ[name]


def pytest_addoption(parser):
    parser.addoption("--spooled", action="store_true", help="keep even small dictionaries on disk")


def pytest_configure(config):
    if config.getoption("--spooled"):
        spool.MOST_IN_MEMORY = 0


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("slow")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_skips_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_skips_in_ci((yield))


def _fail_skips_in_ci(report):
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Nothing may be skipped in CI: {report.longrepr}"
    return report
