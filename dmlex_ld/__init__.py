"""Publish DMLex dictionaries as linked data. What this module exports is the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dmlex_ld.document import Document
    from dmlex_ld.exporting import export, write
    from dmlex_ld.findings import DmlexError, Finding, InvalidDataError, Severity, UsageError
    from dmlex_ld.linking.job import apply_links, link
    from dmlex_ld.merging.job import merge
    from dmlex_ld.model.links import Link
    from dmlex_ld.pipeline import Loaded, Verdict, load, read, validate
    from dmlex_ld.project.building import Built, build, init
    from dmlex_ld.sparql.external.endpoint import Endpoint
    from dmlex_ld.sparql.jobs import Limits
    from dmlex_ld.store.disk.manifest import Dataset
    from dmlex_ld.store.store import Store, open_store
    from dmlex_ld.web.app import create_app

__all__ = [
    "Built",
    "Dataset",
    "DmlexError",
    "Document",
    "Endpoint",
    "Finding",
    "InvalidDataError",
    "Limits",
    "Link",
    "Loaded",
    "Severity",
    "Store",
    "UsageError",
    "Verdict",
    "apply_links",
    "build",
    "create_app",
    "export",
    "init",
    "link",
    "load",
    "merge",
    "open_store",
    "read",
    "validate",
    "write",
]

_HOMES = (
    "findings",
    "sparql.jobs",
    "pipeline",
    "exporting",
    "store.store",
    "linking.job",
    "project.building",
    "merging.job",
    "web.app",
)


def __getattr__(name: str) -> Any:
    """Import on first use, so that `--help` and query workers start without Flask and rdflib."""
    if name in __all__:
        for home in _HOMES:
            module = import_module(f"{__name__}.{home}")
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
