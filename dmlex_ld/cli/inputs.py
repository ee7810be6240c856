"""Reads and loads the files that a command is given, as its options say."""

import gc
import sys
from argparse import Namespace

from dmlex_ld import pipeline
from dmlex_ld.cli.output import print_findings
from dmlex_ld.document import Document
from dmlex_ld.findings import (
    Finding,
    InvalidDataError,
    counted,
)
from dmlex_ld.model.garbage import collection_paused
from dmlex_ld.recipe import ABOUT, OPTIONS, Recipe
from dmlex_ld.sparql.external.endpoint import Endpoint
from dmlex_ld.store.disk.metadata import checked_about
from dmlex_ld.store.store import Store, open_store


def store_to_load(arguments: Namespace) -> Store:
    endpoint = Endpoint(*arguments.endpoint) if arguments.endpoint else None
    return open_store(
        arguments.store,
        base_url=arguments.base_url,
        endpoint=endpoint,
        external_only=arguments.external_only,
    )


def recipe_of(arguments: Namespace) -> Recipe:
    given = {name: value for name, value in vars(arguments).items() if name in OPTIONS}
    given["format"] = getattr(arguments, "input_format", None)  # --format is that of the output.
    about = {name: text for name in ABOUT if (text := given.get(name)) is not None}
    return Recipe.of(given | checked_about(about))


@collection_paused()
def read_document(file: str, arguments: Namespace) -> Document:
    document = pipeline.read_by_recipe(file, recipe_of(arguments))
    gc.freeze()  # Spares the collector millions of nodes, which have no cycles.
    return document


def read_all(arguments: Namespace) -> tuple[list[Document], list[Finding]]:
    """Return the files that can be read, and the findings of those that cannot."""
    documents, findings = [], []
    for file in arguments.files:
        try:
            documents.append(read_document(file, arguments))
        except InvalidDataError as error:
            findings += error.findings
    return documents, findings


@collection_paused()
def load_files(store: Store, arguments: Namespace) -> None:
    before = {dataset.name for dataset in store.datasets()}
    replaced = store.generation().name if before else None
    occasion = pipeline.Occasion(*(getattr(arguments, name) for name in pipeline.Occasion._fields))
    loaded = pipeline.load_by_recipe(store, arguments.files, recipe_of(arguments), occasion)
    generation = store.generation()
    print_findings(loaded.findings, sys.stderr)
    for dataset in loaded.datasets:
        size = f"{counted(dataset.entries, 'entry', 'entries')}, {dataset.triples:,} triples"
        print(f"Loaded {dataset.name}: {size}")
        if changes := loaded.changes.get(dataset.name):
            print(f"Changes: {changes}")
        if dataset.name in before and generation.manifest.previous == replaced:
            print("It replaced the dataset of that name; `rollback` undoes this.", file=sys.stderr)
    for name in sorted(before - generation.datasets.keys()):
        print(f"Removed {name}, which the file no longer holds.")
