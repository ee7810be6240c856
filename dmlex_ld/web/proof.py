"""The proof: findings, the ledger as tables, and sample entries as the site would show them."""

from base64 import b64encode
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from hashlib import sha256
from math import log2
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeVar
from unicodedata import normalize

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup

from dmlex_ld.derive.dmlex_triples import DmlexTriples, Part
from dmlex_ld.document import Content
from dmlex_ld.files.media import MEDIA_TYPES, MediaFile, size_of
from dmlex_ld.findings import Finding, Severity, conforms, summary
from dmlex_ld.importing.coverage import percent
from dmlex_ld.importing.field_map import as_argument, roles_for_map
from dmlex_ld.importing.records import LEFT_OUT
from dmlex_ld.ledger import Excerpt, Fate, Ledger, Outcome, Tally
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.references import Resolver
from dmlex_ld.model.spool import hold_whole
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.disk.media import media_name
from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.index.writer import write_index
from dmlex_ld.store.names import DEFAULT_BASE_URL
from dmlex_ld.web.templating import OPTIONS, STATIC, TEMPLATES, add_helpers
from dmlex_ld.web.views.article import DEEPEST, Articles, Block
from dmlex_ld.web.views.synsets import PLAINER_LABELS

_MOST_BYTES_EACH = 3_000_000
_MOST_BYTES_IN_ALL = 12_000_000
_Feature = TypeVar("_Feature", bound=Hashable)
Route = tuple[str, Outcome]
"""A path of the source, and one place that it went to."""
_USUAL_NUMBER = 30
_MOST = 40
_CANDIDATES = 3000
_URGENCY = {Fate.LOST: 100, Fate.KEPT: 3, Fate.MAPPED: 2, Fate.IGNORED: 1, Fate.WITHHELD: 0}
_WORST_FIRST = (Fate.LOST, Fate.KEPT, Fate.MAPPED, Fate.IGNORED)


class EmbeddedPictures:
    def __init__(self, media: Mapping[str, MediaFile]) -> None:
        self._media = media
        self._room = _MOST_BYTES_IN_ALL
        self.too_large = 0
        """How many were left out for their size."""

    def address(self, file: str) -> str | None:
        """Return a data URL, or None if the picture is not at hand or there is no room for it."""
        name = media_name(file)
        if name is None or name not in self._media:
            return None
        if size_of(self._media[name]) > min(_MOST_BYTES_EACH, self._room):
            self.too_large += 1
            return None
        content = self._media[name].read_bytes()
        self._room -= len(content)
        media_type = MEDIA_TYPES[name.rpartition(".")[2].lower()]
        return f"data:{media_type};base64,{b64encode(content).decode()}"


class Preview:
    """Of one dictionary."""

    def __init__(self, dataset: Dataset, index: Index, parts: dict[int, Part]) -> None:
        self._dataset = dataset
        self._index = index
        self._numbers = {part.node: number for number, part in parts.items()}

    def typeset(
        self,
        entries: Iterable[Node],
        environment: Environment,
        picture: Callable[[str], str | None],
    ) -> Iterator[tuple[str, Markup]]:
        """Yield each entry's IRI and article. One that is printed within another is left out."""
        printed: set[str] = set()
        for entry in entries:
            stored = self._index.part(self._numbers[entry])
            articles = Articles(self._index, self._dataset, PLAINER_LABELS)
            article = articles.article(stored)
            if article.iri in printed:
                continue
            printed.update(_iris_in(article))
            html = environment.get_template("proof_entry.html").render(
                articles.template_variables(article),
                is_proof=True,
                iri="",
                picture=picture,
                sound=lambda _file: None,
                linked_senses=lambda _sense: [],
                added_to_sense=lambda _sense: [],
            )
            yield article.iri, Markup(html)


@contextmanager
def preview_of(dictionary: Dictionary, dataset: Dataset, entries: set[Node]) -> Iterator[Preview]:
    """Index the entries and what their pages need: a whole dictionary would take minutes."""
    mapping = DmlexTriples(dictionary, dataset.iri)
    needed = _with_related(dictionary, mapping.resolver, entries)
    labels = {
        node.text("tag") for part in needed for node in part.walk() if node.type.name == "label"
    }

    def is_needed(node: Node) -> bool:
        if node.type.name == "labelTag":  # A wordnet has one for each synset.
            return node.text("tag") in labels
        return node in needed or node.type.name not in ("entry", "relation")

    parts = {place: part for place, part in mapping.placed_parts() if is_needed(part.node)}
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        write_index(folder, mapping, is_needed=is_needed)
        with closing(Index(folder)) as index:
            yield Preview(dataset, index, parts)


def _with_related(dictionary: Dictionary, resolver: Resolver, entries: set[Node]) -> set[Node]:
    """Return the entries, those printed in them, their relations, and the entries they link to."""
    members: dict[Node, set[Node]] = {}
    for relation in dictionary.root.all("relation"):
        found = (resolver.resolve(member.text("ref")) for member in relation.all("member"))
        members[relation] = {target.entry for target in found if target}
    embedding = {
        declared.text("type")
        for declared in dictionary.root.all("relationType")
        if any(each.text("hint") == "embed" for each in declared.all("memberType"))
    }
    nested = [ends for relation, ends in members.items() if relation.text("type") in embedding]
    printed = set(entries)
    for _ in range(DEEPEST):
        printed.update(*[ends for ends in nested if not printed.isdisjoint(ends)])
    relations = [relation for relation, ends in members.items() if not printed.isdisjoint(ends)]
    return printed.union(relations, *map(members.__getitem__, relations))


def _iris_in(block: Block) -> Iterator[str]:
    yield block.iri
    for inner in (*block.senses, *block.subentries):
        yield from _iris_in(inner)


def choose_excerpts(ledger: Ledger) -> list[tuple[Excerpt, set[Route]]]:
    """Return excerpts that cover the paths, each with the routes that it is known to show."""
    routes_of: dict[str, list[Route]] = {}
    weights: dict[Route, float] = {}
    for route, tally in ledger.tallies.items():
        routes_of.setdefault(route[0], []).append(route)
        weights[route] = _URGENCY[route[1].fate] * log2(2 + tally.pieces)
    shown = [_routes_in(excerpt, routes_of, ledger) for excerpt in ledger.excerpts]
    return [(ledger.excerpts[number], shown[number]) for number in _cover(shown, weights)]


def choose_entries(entries: Sequence[Node]) -> list[Node]:
    """Without a ledger, cover the kinds of object and property among entries from all over."""
    candidates = entries[:: 1 + len(entries) // _CANDIDATES]
    kinds = [_kinds_in(entry) for entry in candidates]
    weights = Counter({kind for of_entry in kinds for kind in of_entry})
    return [candidates[number] for number in _cover(kinds, weights)]


def _routes_in(
    excerpt: Excerpt, routes_of: Mapping[str, list[Route]], ledger: Ledger
) -> set[Route]:
    """Where a path went to several places, the ledger knows only the first entry for each."""
    fates = {fate for _, fate in excerpt.source}
    found = set()
    for path in excerpt.paths:
        routes = [route for route in routes_of.get(path, ()) if route[1].fate in fates]
        if len(routes) > 1:
            routes = [route for route in routes if ledger.tallies[route].where == excerpt.where]
        found.update(routes)
    return found


def _kinds_in(entry: Node) -> set[tuple[str, str]]:
    return {
        (node.type.name, name)
        for node in entry.walk()
        for name in (*node.values, *node.children, *(each.name for each in node.extensions))
    }


def _cover(features: Sequence[set[_Feature]], weights: Mapping[_Feature, float]) -> list[int]:
    """Return the numbers of the sets to show, in their order.

    Take the set that adds the most, again and again, and fill up from evenly spaced others.
    """
    missing = set(weights)
    chosen: set[int] = set()
    while features and len(chosen) < _MOST:
        gains = [sum(sorted(weights[each] for each in own & missing)) for own in features]
        best = gains.index(max(gains))
        if not gains[best]:
            break
        chosen.add(best)
        missing -= features[best]
    others = [number for number in range(len(features)) if number not in chosen]
    wanted = min(_USUAL_NUMBER - len(chosen), len(others))
    chosen.update(others[step * len(others) // wanted] for step in range(wanted))
    return sorted(chosen)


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
    options: list[str]
    """Those that change or hide it."""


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
        roles=roles_for_map(),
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
            PathRow(
                path,
                outcome.place,
                tally,
                showing.get((path, outcome)),
                _options(path, outcome, ledger),
            )
            for path, outcome, tally in ledger.largest(fate)
        ]
        for fate in _WORST_FIRST
    }


def _options(path: str, outcome: Outcome, ledger: Ledger) -> list[str]:
    if outcome.fate is Fate.IGNORED and outcome != LEFT_OUT:
        return []
    if ledger.takes_map:
        roles = ["ROLE"] + ["ignore"] * (outcome != LEFT_OUT and outcome.place != "headword")
        return [f"--map {as_argument(f'{role}={path}')}" for role in roles]
    if ledger.unit != "characters" or outcome.fate is Fate.IGNORED or " " in path:
        return []
    return [f'ignore = "{"/".join(path.split("/")[-2:])}"']


def _by_code(findings: Sequence[Finding]) -> list[list[Finding]]:
    groups: dict[tuple[int, str], list[Finding]] = {}
    for finding in findings:
        rank = list(Severity).index(finding.severity)
        groups.setdefault((rank, finding.code), []).append(finding)
    return [group for _, group in sorted(groups.items())]


def _style() -> str:
    return "\n".join((STATIC / name).read_text("utf-8") for name in ("site.css", "proof.css"))
