"""Reads and loads the files that a command is given, as its options say."""

import gc
import sys
from argparse import Namespace
from contextlib import suppress

from dmlex_ld import pipeline
from dmlex_ld.cli.output import print_findings
from dmlex_ld.document import Document
from dmlex_ld.findings import (
    Finding,
    InvalidDataError,
    counted,
)
from dmlex_ld.model.garbage import collection_paused
from dmlex_ld.sparql.external.endpoint import Endpoint
from dmlex_ld.store.disk.manifest import StoreError
from dmlex_ld.store.names import ABOUT, DEFAULT_BASE_URL, checked_name
from dmlex_ld.store.store import Store, open_store


def store_to_load(arguments: Namespace) -> Store:
    endpoint = Endpoint(*arguments.endpoint) if arguments.endpoint else None
    return open_store(
        arguments.store,
        base_url=arguments.base_url,
        endpoint=endpoint,
        external_only=arguments.external_only,
    )


@collection_paused()
def read_document(file: str, arguments: Namespace, base_url: str = DEFAULT_BASE_URL) -> Document:
    document = pipeline.read(
        file,
        format=arguments.input_format,
        lang=arguments.lang,
        target_lang=arguments.target_lang,
        encoding=arguments.encoding,
        pointers=arguments.pointers,
        repair=arguments.repair,
        as_dmlex=arguments.model == "dmlex",
        base_url=base_url,
        map=arguments.map,
        sheet=arguments.sheet,
        ili_map=arguments.ili_map,
    )
    gc.freeze()  # Spares the collector millions of nodes, which have no cycles.
    return document


def read_all(
    arguments: Namespace, base_url: str = DEFAULT_BASE_URL
) -> tuple[list[Document], list[Finding]]:
    """Return the files that can be read, and the findings of those that cannot."""
    documents, findings = [], []
    for file in arguments.files:
        try:
            documents.append(read_document(file, arguments, base_url))
        except InvalidDataError as error:
            findings += error.findings
    return documents, findings


@collection_paused()
def load_files(store: Store, arguments: Namespace) -> None:
    if arguments.name is not None:
        checked_name(arguments.name)
    documents, unreadable = read_all(arguments, store.base_url)
    if unreadable:
        others = (pipeline.validate(document, shapes=arguments.shapes) for document in documents)
        raise InvalidDataError(unreadable + [f for verdict in others for f in verdict.findings])
    before = {dataset.name for dataset in store.datasets()}
    loaded = pipeline.load(
        store,
        *documents,
        name=arguments.name,
        shapes=arguments.shapes,
        strict=arguments.strict,
        about={name: text for name in ABOUT if (text := getattr(arguments, name)) is not None},
        media=arguments.media,
        axioms=arguments.axioms,
        alphabet=arguments.alphabet,
        front_matter=arguments.about,
        suppliers=arguments.supplier,
        history=arguments.history,
        message=arguments.message,
        author=arguments.author,
    )
    print_findings(loaded.findings, sys.stderr)
    for dataset in loaded.datasets:
        size = f"{counted(dataset.entries, 'entry', 'entries')}, {dataset.triples:,} triples"
        print(f"Loaded {dataset.name}: {size}")
        if changes := loaded.changes.get(dataset.name):
            print(f"Changes: {changes}")
        if dataset.name in before:
            print("It replaced the dataset of that name; `rollback` undoes this.", file=sys.stderr)
    now = {dataset.name for dataset in loaded.datasets}
    for stem in [arguments.name] if arguments.name else [each.name for each in documents]:
        for name in _left_over(store, stem, now):
            print(
                f"{name} is still published, and may be from an earlier version of the file. "
                f"If so, run `dmlex-ld remove {name}`.",
                file=sys.stderr,
            )


def _left_over(store: Store, stem: str, loaded: set[str]) -> list[str]:
    """Return the datasets that a file of this name made when it held other dictionaries."""
    generation = store.generation()
    left = []
    for name in generation.datasets.keys() - loaded:
        with suppress(StoreError):  # Another dataset's damage is no reason to fail this load.
            if stem in (name, generation.metadata(name).part_of):
                left.append(name)
    return sorted(left)
