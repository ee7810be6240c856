"""A history in PROV-O. A load only adds triples, so the graph can grow by the last one alone."""

from collections.abc import Iterator

from dmlex_ld.model.terms import TYPE, Triple, literal, term
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.history.reader import REMOVED, EntryChange, History, Revision


def provenance(history: History, dataset: Dataset, after: int = 0) -> Iterator[Triple]:
    """Yield the triples of all revisions, or of those after one."""
    for revision in history.revisions[after:]:
        yield from _of_revision(revision, dataset)
    for change in history.changes_after(after):
        yield from _of_change(history, change, dataset)


def version_triples(revision: Revision, path: str, dataset: Dataset) -> Iterator[Triple]:
    version = f"<{revision.version_iri(dataset.iri, path)}>"
    yield version, TYPE, term("prov:Entity")
    yield version, term("prov:specializationOf"), f"<{dataset.iri_at(path)}>"
    yield version, term("prov:wasGeneratedBy"), f"<{revision.iri(dataset.iri)}>"
    yield version, term("prov:generatedAtTime"), _time_of(revision)


def _of_revision(revision: Revision, dataset: Dataset) -> Iterator[Triple]:
    activity = f"<{revision.iri(dataset.iri)}>"
    yield activity, TYPE, term("prov:Activity")
    yield activity, term("prov:influenced"), f"<{dataset.iri}>"
    yield activity, term("prov:endedAtTime"), _time_of(revision)
    if revision.message:
        yield activity, term("rdfs:comment"), literal(revision.message)
    if revision.author:
        agent = f"<{revision.iri(dataset.iri)}/author>"
        yield activity, term("prov:wasAssociatedWith"), agent
        yield agent, TYPE, term("prov:Agent")
        yield agent, term("foaf:name"), literal(revision.author)


def _of_change(history: History, change: EntryChange, dataset: Dataset) -> Iterator[Triple]:
    revision = history.revision(change.revision)
    if change.kind != REMOVED:
        yield from version_triples(revision, change.path, dataset)
    if not (change.former_revision and change.former_path):
        return
    former_revision = history.revision(change.former_revision)
    former = f"<{former_revision.version_iri(dataset.iri, change.former_path)}>"
    if change.former_revision == 1:  # The first revision lists no versions of its own.
        yield from version_triples(former_revision, change.former_path, dataset)
    yield former, term("prov:wasInvalidatedBy"), f"<{revision.iri(dataset.iri)}>"
    if change.kind != REMOVED:
        version = f"<{revision.version_iri(dataset.iri, change.path)}>"
        yield version, term("prov:wasRevisionOf"), former


def _time_of(revision: Revision) -> str:
    return f'"{revision.time:%Y-%m-%dT%H:%M:%SZ}"^^{term("xsd:dateTime")}'
