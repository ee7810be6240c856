"""Copies one generation to a new folder, as a store of its own."""

import shutil
from contextlib import suppress
from pathlib import Path

from dmlex_ld.findings import UsageError
from dmlex_ld.store.disk.layout import Layout
from dmlex_ld.store.disk.manifest import StoreError
from dmlex_ld.store.disk.records import check_source
from dmlex_ld.store.generation import Generation, dataset_folder
from dmlex_ld.store.mirror import Mirror
from dmlex_ld.store.suggestions.database import SuggestionsDatabase


def back_up(generation: Generation, target: Path, mirror: Mirror | None) -> None:
    """The target appears whole or not at all."""
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise UsageError(f"{target} is not empty; a backup needs a new folder")
    generation.check_files()
    for name in generation.datasets:  # Pages never read them, so damage would go unseen.
        check_source(dataset_folder(generation.folder, name))
    draft = Layout(target.with_name(f"{target.name}.{generation.name}.part"))
    try:
        shutil.copytree(generation.folder, draft.generations / generation.name)
        if mirror and generation.is_external_only:  # It has no other graph to serve from.
            mirror.save(generation.graph_versions(), draft.folder)
        SuggestionsDatabase(generation.folder.parent.parent).copy_to(draft.folder)
        Generation(draft.generations / generation.name).check_files()
        draft.publish(draft.generations / generation.name)
        with suppress(FileNotFoundError):
            target.rmdir()
        draft.folder.rename(target)
    except StoreError:
        shutil.rmtree(draft.folder, ignore_errors=True)
        raise
    except OSError as error:
        shutil.rmtree(draft.folder, ignore_errors=True)
        # copytree gathers (source, destination, cause) for every file that failed.
        cause = error.args[0][0][2] if isinstance(error, shutil.Error) else error.strerror
        raise StoreError(f"cannot write the backup to {target}: {cause or error}") from None
