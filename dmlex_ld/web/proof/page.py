"""Puts the proof together: findings, the ledger as tables, and sample entries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup

from dmlex_ld.document import Content
from dmlex_ld.findings import Finding, Severity, conforms, summary
from dmlex_ld.formats.common.coverage import percent
from dmlex_ld.ledger import Excerpt, Fate, Ledger, Tally
from dmlex_ld.media_folder import MediaFile
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.spool import hold_whole
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.names import DEFAULT_BASE_URL
from dmlex_ld.web.proof.pictures import EmbeddedPictures
from dmlex_ld.web.proof.preview import preview_of
from dmlex_ld.web.proof.selection import Route, choose_entries, choose_excerpts
from dmlex_ld.web.templating import OPTIONS, STATIC, TEMPLATES, add_helpers

_WORST_FIRST = (Fate.LOST, Fate.KEPT, Fate.MAPPED, Fate.IGNORED)


@dataclass(slots=True)
class Sample:
    """One entry of the source, and what it became."""

    number: int
    entries: list[Node]
    excerpt: Excerpt | None = None
    routes: set[Route] = field(default_factory=set)
    articles: list[tuple[str, Markup]] = field(default_factory=list)
    """The anchor and the HTML of each."""

    @property
    def title(self) -> str:
        return "".join(entry.text("headword") for entry in self.entries[:1]) or "no headword"

    @property
    def fates(self) -> set[Fate | None]:
        return {fate for _, fate in self.excerpt.source} if self.excerpt else set()


class PathRow(NamedTuple):
    path: str
    place: str
    tally: Tally
    sample: Sample | None


class Volume(NamedTuple):
    dataset: Dataset
    dictionary: Dictionary


def proof_page(
    file: str,
    contents: Mapping[str, Content],
    ledger: Ledger,
    findings: Sequence[Finding],
    media: Mapping[str, MediaFile],
) -> str:
    """`contents` has the datasets by name, and is empty if the file could not be read."""
    environment = Environment(loader=FileSystemLoader(TEMPLATES), autoescape=True, **OPTIONS)
    add_helpers(environment)
    environment.globals.update(href=_link_within_page, percent=percent, Fate=Fate)
    volumes = [_volume(name, content) for name, content in contents.items()]
    samples = _samples(ledger, [entry for each in volumes for entry in each.dictionary.entries])
    pictures = EmbeddedPictures(media)
    _typeset(samples, volumes, environment, pictures)
    shown = {path for each in samples if each.excerpt for path in each.excerpt.paths}
    return environment.get_template("proof.html").render(
        file=file,
        name=Path(file).name or file,
        style=Markup(_style()),
        volumes=volumes,
        is_valid=conforms(findings),
        summary=summary(findings),
        findings=_by_code(findings),
        ledger=ledger,
        tables=_path_tables(ledger, samples),
        samples=samples,
        paths_not_shown=sorted(
            {p for p, outcome in ledger.tallies if outcome.fate in _WORST_FIRST} - shown
        ),
        pictures_too_large=pictures.too_large,
    )


def _volume(name: str, content: Content) -> Volume:
    iri = DEFAULT_BASE_URL + name
    if isinstance(content, Dictionary):
        return Volume(Dataset.of(content, name, iri, 0), content)
    words = content.words(iri)
    hold_whole(words.root)
    return Volume(replace(Dataset.of(words, name, iri, 0), kind=content.kind), words)


def _samples(ledger: Ledger, entries: Sequence[Node]) -> list[Sample]:
    if not ledger.excerpts:
        return [Sample(number, [entry]) for number, entry in enumerate(choose_entries(entries), 1)]
    # A repair may have merged an entry into another, and a companion makes its tree anew.
    published: dict[object, Node] = {}
    for entry in entries:
        for key in _keys(entry):
            published.setdefault(key, entry)
    samples = []
    for number, (excerpt, routes) in enumerate(choose_excerpts(ledger), 1):
        found: list[Node] = []
        for entry in excerpt.entries:
            found += [published[key] for key in _keys(entry) if key in published][:1]
        samples.append(Sample(number, found, excerpt, routes))
    return samples


def _keys(entry: Node) -> list[object]:
    """Return ways to know an entry again, the surest first."""
    headword = normalize("NFC", entry.text("headword"))
    tags = [each.text("tag") for each in entry.all("partOfSpeech")]
    keys: list[object] = [entry, (headword, entry.text("homographNumber"), *tags), headword]
    if identifier := entry.text("id"):
        keys.insert(1, (("id", identifier), headword))
    return keys


def _typeset(
    samples: Sequence[Sample],
    volumes: Sequence[Volume],
    environment: Environment,
    pictures: EmbeddedPictures,
) -> None:
    wanted = {entry for sample in samples for entry in sample.entries}
    anchors: set[str] = set()
    for dataset, dictionary in volumes:
        own = wanted.intersection(dictionary.entries)
        if not own:
            continue
        with preview_of(dictionary, dataset, own) as preview:
            for sample in samples:
                entries = [entry for entry in sample.entries if entry in own]
                for iri, html in preview.typeset(entries, environment, pictures.address):
                    sample.articles.append(("" if iri in anchors else _anchor(iri), html))
                    anchors.add(iri)


def _anchor(iri: str) -> str:
    return f"word-{sha256(iri.encode()).hexdigest()[:12]}"


def _link_within_page(iri: str) -> str:
    """A link to an entry that the proof does not show leads nowhere."""
    return f"#{_anchor(iri)}"


def _path_tables(ledger: Ledger, samples: Sequence[Sample]) -> dict[Fate, list[PathRow]]:
    showing = {route: sample for sample in reversed(samples) for route in sample.routes}
    return {
        fate: [
            PathRow(path, outcome.place, tally, showing.get((path, outcome)))
            for path, outcome, tally in ledger.largest(fate)
        ]
        for fate in _WORST_FIRST
    }


def _by_code(findings: Sequence[Finding]) -> list[list[Finding]]:
    groups: dict[tuple[int, str], list[Finding]] = {}
    for finding in findings:
        rank = list(Severity).index(finding.severity)
        groups.setdefault((rank, finding.code), []).append(finding)
    return [group for _, group in sorted(groups.items())]


def _style() -> str:
    return "\n".join((STATIC / name).read_text("utf-8") for name in ("site.css", "proof.css"))
