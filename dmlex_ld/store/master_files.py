"""Keeps an output from taking the place of a user's own file, or of a store's."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from dmlex_ld.files.database_urls import is_url, shown
from dmlex_ld.files.media import is_media
from dmlex_ld.findings import UsageError
from dmlex_ld.store.disk.layout import Layout
from dmlex_ld.store.disk.manifest import Manifest, StoreError
from dmlex_ld.store.disk.metadata import DatasetMetadata
from dmlex_ld.store.generation import dataset_folder


def check_output(
    destination: str | os.PathLike[str], store: Path, inputs: Iterable[str] = ()
) -> None:
    """Refuse one of a job's `inputs`, one of any dataset in `store`, and a place in any store."""
    name = os.fspath(destination)
    if name == "-":
        return
    advice = "give the output another name"
    if not is_url(name):
        real = Path(os.path.realpath(name))
        for folder in (real, *real.parents):
            if Layout(folder).exists():
                raise UsageError(f"{name} is within the store {folder}; give a place outside it")
        if not os.path.isfile(name):  # noqa: PTH113 (Path.is_file raises for too long a name)
            return
    if any(_is_read_from(name, each) for each in inputs):
        raise UsageError(f"{shown(name)} is an input, and would be lost; {advice}")
    for dataset, files in _inputs_of_datasets(store):
        if any(_is_read_from(name, each) for each in files):
            raise UsageError(
                f"{shown(name)} is a source of the dataset {dataset}, and would be lost; {advice}"
            )


def _is_read_from(output: str, given: str) -> bool:
    if is_url(output) or is_url(given):
        return shown(output) == shown(given)
    with suppress(OSError, ValueError):
        # A folder's sounds and pictures are too many to list.
        if is_media(output) and Path(output).resolve().is_relative_to(Path(given).resolve()):
            return True
        return Path(output).samefile(given)
    return False


def _inputs_of_datasets(store: Path) -> Iterator[tuple[str, list[str]]]:
    """Read the files alone: a job that needs no store must not wait for one, or fail for it."""
    layout = Layout(store)
    with suppress(StoreError):
        if published := layout.published():
            generation = layout.generations / published
            for dataset in Manifest.read(generation).datasets:
                with suppress(StoreError):
                    metadata = DatasetMetadata.read(dataset_folder(generation, dataset.name))
                    yield dataset.name, metadata.inputs
