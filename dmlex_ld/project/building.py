"""Makes a store match its project file, and writes that file for a store."""

import gzip
import hashlib
import io
import json
import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from dmlex_ld import pipeline
from dmlex_ld.files.source import Source
from dmlex_ld.files.target import output_stream
from dmlex_ld.findings import Finding, Report, UsageError, counted
from dmlex_ld.linking import job
from dmlex_ld.linking.review import write_table
from dmlex_ld.model.links import LinkRecord
from dmlex_ld.project.file import (
    PROJECT,
    DatasetPlan,
    LinkPlan,
    Project,
    project_text,
    read_project,
)
from dmlex_ld.recipe import ABOUT, Recipe, absolute, digests_of
from dmlex_ld.sparql.external.endpoint import Endpoint
from dmlex_ld.store import portable
from dmlex_ld.store.build.guards import WOULD_REMOVE
from dmlex_ld.store.disk.generation_files import read_removals, write_removals
from dmlex_ld.store.disk.metadata import DatasetMetadata
from dmlex_ld.store.generation import Generation, dataset_folder
from dmlex_ld.store.links.files import links_file
from dmlex_ld.store.store import StagedStore, Store, as_store, open_store

StrPath = str | os.PathLike[str]
_DESCRIBING = (*ABOUT, "front_matter", "suppliers")
_DECISIONS = "decisions.tsv"
_LINKED = "linked.txt"
"""In a generation that `build` made, a digest of all that its links were made from."""


@dataclass(frozen=True, slots=True)
class Built:
    steps: list[str] = field(default_factory=list)
    """What was done, in words. It is empty if the store already matched."""
    findings: list[Finding] = field(default_factory=list)


def build(
    project: StrPath | None = None,
    *,
    store: StrPath | None = None,
    dry_run: bool = False,
    force: bool = False,
    message: str = "",
    author: str = "",
) -> Built:
    """Make the store match a project file, by default ./dmlex.toml: wholly, or else not at all.

    `store` overrules the file's. `dry_run` does all the work, and publishes none of it.
    `force` removes the datasets that the file no longer names, and is passed on to each load.
    `message` and `author` are for the datasets that keep a history.
    """
    plan = read_project(project)
    settings = plan.settings
    folder = Path(store or settings["store"])
    is_new = not folder.exists()
    opened = open_store(
        folder,
        base_url=settings.get("base_url"),
        endpoint=Endpoint(*settings["endpoint"]) if "endpoint" in settings else None,
        external_only=settings.get("external_only"),
    )
    occasion = pipeline.Occasion(message=message, author=author, force=force, reset_options=True)
    try:
        with opened.staged() as stage:
            built = _Build(plan, stage, occasion).run()
            if dry_run:
                stage.discard()
    finally:
        if is_new and not opened.datasets():
            shutil.rmtree(folder, ignore_errors=True)
    if not dry_run and folder.exists():
        opened.bring_endpoint_up_to_date()
        _keep_state(plan, opened.generation())
    return built


class _Build:
    def __init__(self, project: Project, stage: StagedStore, occasion: pipeline.Occasion) -> None:
        self._project, self._stage, self._occasion = project, stage, occasion
        self._built = Built()
        self._start = stage.generation() if stage.datasets() else None

    def run(self) -> Built:
        if not self._project.datasets:
            raise UsageError(f"{self._project.file} names no dataset; add a line [datasets.NAME]")
        made_by = _sources_of(self._start) if self._start else {}
        unnamed = [name for name, stem in made_by.items() if stem not in self._project.datasets]
        if unnamed and not self._occasion.force:
            message = (
                f"the store has {', '.join(unnamed)}, which the project file does not name. "
                "Add that to the file or, to remove it with its links, give --force"
            )
            raise Report(str(self._project.file)).fail(WOULD_REMOVE, message)
        stale, described = [], dict[str, DatasetMetadata]()
        for stem, plan in self._project.datasets.items():
            names = [name for name in made_by if made_by[name] == stem]
            kept = {name: self._stage.generation().metadata(name) for name in names}
            if not kept or not all(_is_current(plan.recipe, each) for each in kept.values()):
                stale.append(stem)
            else:
                described |= {n: m for n, k in kept.items() if (m := self._described(plan, k))}
        if stale or unnamed:
            self._load(stale, unnamed)
        if described:
            self._stage.describe(described)
            self._did(*(f"Described {name} anew" for name in described))
        self._switch_histories()
        self._link()
        return self._built

    def _did(self, *steps: str) -> None:
        self._built.steps.extend(steps)
        self._stage.changes_the_site |= bool(steps)

    def _described(self, plan: DatasetPlan, kept: DatasetMetadata) -> DatasetMetadata | None:
        new = pipeline.read_metadata(plan.recipe, DatasetMetadata(), self._stage.base_url, [])
        if new.shows_the_same(kept):
            return None
        inputs = sorted({*kept.inputs, *new.recipe.paths()})
        shown: dict[str, Any] = {"front_matter": new.front_matter, "suppliers": new.suppliers}
        return replace(kept, recipe=new.recipe, inputs=inputs, revision=new.revision, **shown)

    def _load(self, stems: list[str], removed: list[str]) -> None:
        orders = []
        for stem in stems:
            recipe, history = self._project.datasets[stem]
            occasion = self._occasion._replace(name=stem, history=history)
            if not history:
                occasion = occasion._replace(message="", author="")
            orders.append(pipeline.Order(_as_typed(recipe.source or ""), recipe, occasion))
        loaded = pipeline.load_orders(self._stage, orders, removed, self._kept_texts)
        generation = self._stage.generation()
        write_removals(
            generation.folder, read_removals(generation.folder) | read_removals(self._project.state)
        )
        self._built.findings.extend(loaded.findings)
        for dataset in loaded.datasets:
            changes = loaded.changes.get(dataset.name)
            size = counted(dataset.entries, "entry", "entries")
            self._built.steps.append(f"Loaded {dataset.name}: {changes or size}")
        self._stage.changes_the_site |= bool(
            self._start is None or generation.manifest.previous == self._start.name
        )
        self._did(*(f"Removed {name}" for name in removed))

    def _kept_texts(self, name: str) -> dict[str, str]:
        files = {
            e: self._project.state / f"{name}.{e}" for e in (portable.ADDRESSES, portable.PAST)
        }
        return {e: Source(f, Report(str(f))).text() for e, f in files.items() if f.exists()}

    def _switch_histories(self) -> None:
        for name, stem in _sources_of(self._stage.generation()).items():
            is_wanted = self._project.datasets[stem].history
            if is_wanted == self._stage.generation().datasets[name].has_history:
                continue
            if not (is_wanted or self._occasion.force):
                message = f"{name} has a history. Add history = true or, to delete it, give --force"
                raise Report(str(self._project.file)).fail(WOULD_REMOVE, message)
            self._stage.switch_history(name, on=is_wanted)
            self._did(f"{'Started' if is_wanted else 'Deleted'} the history of {name}")

    def _link(self) -> None:
        known = _lines_of(self._start.folder / _LINKED) if self._start else set()
        before = _linksets(self._stage.generation())
        for name in self._stage.generation().datasets:
            file = self._project.state / f"{name}.{_DECISIONS}"
            if file.exists() and _text_of_decisions(self._stage.generation(), name) != _read(file):
                self._take_decisions(file)
        for plan in self._project.links:
            if self._digest(plan) not in known:
                self._link_pair(plan)
        generation = self._stage.generation()
        planned = {plan.between for plan in self._project.links if plan.propose}
        for name in generation.datasets:
            for other in generation.linked_names(name):
                if (name, other) not in planned:
                    self._put((name, other), [k for k in generation.links(name, other) if k.date])
        generation = self._stage.generation()
        for pair, digest in _linksets(generation).items():
            if digest != before.get(pair):
                count = counted(sum(each.stands for each in generation.links(*pair)), "link")
                self._did(f"Linked {pair[0]} to {pair[1].lstrip('-')}: {count}")
        digests = {self._digest(plan) for plan in self._project.links}
        if generation is self._start and digests != known:
            self._stage.put_links({})
        if self._stage.generation() is not self._start:
            (self._stage.generation().folder / _LINKED).write_text("\n".join(sorted(digests)))

    def _take_decisions(self, file: Path) -> None:
        """They may come from a colleague's store. Of two on one link, the later stands."""
        generation = self._stage.generation()
        rows, linksets = job.reviewed(generation, file, is_kept=True)
        dates = {row.ends: row.date for row in rows}
        for pair, links in linksets.items():
            own = generation.links(*pair)
            later = {k.ends: k for k in own if k.date and k.date >= dates.get(k.ends, "")}
            self._put(pair, [later.get(each.ends, each) for each in links])

    def _link_pair(self, plan: LinkPlan) -> None:
        if plan.decisions:
            _, linksets = job.reviewed(self._stage.generation(), plan.decisions)
            for pair, links in linksets.items():
                self._put(pair, links)
        generation = self._stage.generation()
        if plan.propose:
            proposals = job.proposed(generation, *plan.between, plan.min_score, plan.model)
            decisions = [each for each in generation.links(*plan.between) if each.date]
            self._put(plan.between, sorted(decisions + proposals, key=lambda each: each.ends))

    def _put(self, pair: tuple[str, str], links: list[LinkRecord]) -> None:
        if links != self._stage.generation().links(*pair):
            self._stage.put_links({pair: links})

    def _digest(self, plan: LinkPlan) -> str:
        generation = self._stage.generation()
        job.check_pair(generation, *plan.between, plan.min_score)
        sources = [generation.datasets[name].loaded for name in plan.between]
        sources += [str(generation.metadata(name).digests) for name in plan.between]
        files = [plan.decisions] if plan.decisions else []
        return hashlib.sha256(json.dumps([plan, sources, digests_of(files)]).encode()).hexdigest()


def _as_typed(path: str) -> str:
    """Findings then name the file as briefly as those of `load` do."""
    return path.removeprefix(os.path.join(Path.cwd(), ""))  # noqa: PTH118


def _sources_of(generation: Generation) -> dict[str, str]:
    """Return for each dataset the name that its file was given. A file may hold several."""
    return {name: generation.metadata(name).part_of or name for name in generation.datasets}


def _is_current(recipe: Recipe, kept: DatasetMetadata) -> bool:
    """Tell whether reading its source again would give what the store has."""
    wanted, had = (
        replace(r, **{n: getattr(Recipe(), n) for n in _DESCRIBING}) for r in (recipe, kept.recipe)
    )
    if not kept.digests or wanted.source != had.source or not wanted.means_the_same(had):
        return False
    return digests_of(filter(None, kept.digests)) == kept.digests


def _linksets(generation: Generation) -> dict[tuple[str, str], bytes]:
    return {
        (name, other): content
        for name in generation.datasets
        for other in generation.linked_names(name)
        if (
            content := gzip.decompress(
                links_file(dataset_folder(generation.folder, name), other).read_bytes()
            )
        )
    }


def _lines_of(file: Path) -> set[str]:
    return set(_read(file).split())


def _read(file: Path) -> str:
    return file.read_text("utf-8", "replace") if file.exists() else ""


def _text_of_decisions(generation: Generation, name: str) -> str:
    others = generation.linked_names(name)
    decisions = [k for other in others for k in generation.links(name, other) if k.date]
    text = io.StringIO()
    write_table(sorted(decisions, key=lambda each: each.ends), text)
    return text.getvalue() if decisions else ""


def _state_texts(generation: Generation) -> Iterator[tuple[str, str]]:
    for name in generation.datasets:
        texts = portable.export(dataset_folder(generation.folder, name))
        texts[_DECISIONS] = _text_of_decisions(generation, name)
        yield from ((f"{name}.{ending}", text) for ending, text in texts.items())
    for name in generation.removed:
        yield from ((f"{name}.{e}", "") for e in (portable.ADDRESSES, portable.PAST, _DECISIONS))
    yield "removed.txt", "".join(f"{name}\n" for name in sorted(generation.removed))


def _keep_state(project: Project, generation: Generation) -> None:
    for name, text in _state_texts(generation):
        file = project.state / name
        if not text:
            file.unlink(missing_ok=True)
        elif text != _read(file):
            project.state.mkdir(exist_ok=True)
            with output_stream(file) as stream:
                stream.write(text.encode())


def init(project: StrPath | None = None, *, store: Store | StrPath | None = None) -> Path:
    """Write a project file, by default ./dmlex.toml, that builds what a store holds."""
    file, opened = Path(absolute(os.fspath(project or PROJECT))), as_store(store)
    file = file / PROJECT if file.is_dir() else file
    if file.exists():
        raise UsageError(f"{file} exists; delete it first, or give another --project")
    generation = opened.generation()
    datasets = {
        stem: DatasetPlan(generation.metadata(name).recipe, generation.datasets[name].has_history)
        for name, stem in _sources_of(generation).items()
    }
    links = [
        LinkPlan((name, other), propose=any(not each.date for each in kept))
        for name in generation.datasets
        for other in generation.linked_names(name)
        if other in generation.datasets and (kept := generation.links(name, other))
    ]
    settings: dict[str, object] = {"base_url": generation.base_url, "store": str(opened.folder)}
    plan = Project(file, settings, datasets, links)
    with output_stream(file) as stream:
        stream.write(project_text(plan).encode())
    _keep_state(plan, generation)
    return file
