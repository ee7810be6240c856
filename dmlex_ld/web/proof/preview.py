"""Typesets some entries as the site will, with its templates and a small index, but no store."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from jinja2 import Environment
from markupsafe import Markup

from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.references import Resolver
from dmlex_ld.rdf.mapping import Mapping, Part
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.index.writer import write_index
from dmlex_ld.web.views.article import DEEPEST, Articles, Block
from dmlex_ld.web.views.synsets import PLAINER_LABELS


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
    mapping = Mapping(dictionary, dataset.iri)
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
