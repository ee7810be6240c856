"""A lexicon's translations and other relations, in DMLex."""

from collections.abc import Sequence
from itertools import chain

from dmlex_ld.derive.relations import property_named
from dmlex_ld.files.values import normalised
from dmlex_ld.formats.ontolex.account import KEPT, mapped
from dmlex_ld.formats.ontolex.grammar import add_grammar
from dmlex_ld.formats.ontolex.graph import LABELS, stated_language
from dmlex_ld.formats.ontolex.mapping import Home, LexiconMapping, add_once
from dmlex_ld.formats.ontolex.terms import BLANK, Text, in_words, local_name, name_of
from dmlex_ld.model import Node
from dmlex_ld.model.extras import Note, add_extras
from dmlex_ld.model.terms import literal

_PLACE = "headwordTranslation"
_SYMMETRIC_TRANSLATIONS = ("vartrans:translation", "vartrans:translatableAs")
_DIRECT = (*_SYMMETRIC_TRANSLATIONS, "lexinfo:translation", "lexinfo:senseTranslation", "wdt:P5972")
_ENDS = ("vartrans:source", "vartrans:target", "vartrans:relates")
_STRUCTURAL = ("ontolex:", "lime:", "lexicog:", "rdf:", "vartrans:translat")
_OLD_NAMES = "equivalent incompatible broader narrower lexicalVariant senseRelation subsense"
_OF_OLD_LEMON = {f"ontolex:{name}" for name in _OLD_NAMES.split()}
_SYMMETRIC = {"synonym", "antonym", "lexicalRel", "senseRel", "related", "seeAlso", "cognate"}
_SYMMETRIC |= {"relatedTerm", "approximateSynonym", "equivalent", "incompatible"}
_INVERSES = {"hypernym": "hyponym", "broader": "narrower", "holonymTerm": "meronymTerm"}
_INVERSES |= {inverse: name for name, inverse in _INVERSES.items()}
_OTHER_ROLE: dict[str | None, str] = {"source": "target", "target": "source"}
_CONSTITUENTS = ("decomp:constituent", "ontolex:decomposition")
_STANDS_FOR = ("decomp:correspondsTo", "ontolex:element")
_RELATION = mapped("relation")
_Member = tuple[Node, str | None]


def add_translations(mapping: LexiconMapping, subject: str, home: Home) -> None:
    """Add what a sense or an entry is translated as."""
    graph, claim = mapping.graph, mapping.account.claim
    for target in graph.objects(subject, *_DIRECT):
        if _is_said_by_a_sense(mapping, subject, target) or _add_word(mapping, target, home):
            claim(subject, _DIRECT, mapped(_PLACE), target)
            continue
        for text in mapping.take_value(subject, _DIRECT, target, home, _PLACE):
            add_once(home.node, mapping.foreign(_PLACE, text, home))
    nodes = graph.subjects("vartrans:source", subject) + graph.subjects("vartrans:relates", subject)
    for node in filter(graph.is_translation_node, nodes):
        for target in graph.objects(node, "vartrans:target", "vartrans:relates"):
            if target != subject and (word := _add_word(mapping, target, home)):
                claim(node, _ENDS, mapped(_PLACE), subject)
                claim(node, _ENDS, mapped(_PLACE), target)
                mapping.adopt(node, home._replace(about=word.text))
    for node in graph.subjects("dbnary:isTranslationOf", subject):
        _add_dbnary_translation(mapping, node, subject, home)


def add_reverse_translations(mapping: LexiconMapping, subject: str, home: Home) -> None:
    """Add the words that are translated as this one, which is all that tells its meaning."""
    graph = mapping.graph
    sources = [
        source for name in _SYMMETRIC_TRANSLATIONS for source in graph.subjects(name, subject)
    ]
    for node in filter(graph.is_translation_node, graph.subjects("vartrans:target", subject)):
        sources += graph.objects(node, "vartrans:source")
    for source in sources:
        _add_word(mapping, source, home)


def _add_word(mapping: LexiconMapping, word: str, home: Home) -> Text | None:
    graph = mapping.graph
    text = mapping.mention(word, home, _PLACE)
    if text is None:
        return None
    translation = add_once(home.node, mapping.foreign(_PLACE, text, home))
    entry = graph.entry_of(word)
    if entry not in mapping.published:
        for holder in (entry, *graph.objects(entry, "ontolex:canonicalForm")):
            add_grammar(mapping, holder, translation, home)
    return text


def _is_said_by_a_sense(mapping: LexiconMapping, subject: str, target: str) -> bool:
    """An entry's translatableAs often only sums up the translations of its senses."""
    graph = mapping.graph
    if subject not in graph.entries or not (spellings := graph.spellings(target)):
        return False
    senses = mapping.homes[subject][0].node.all("sense")
    return any(t.text("text") == spellings[0].text for sense in senses for t in sense.all(_PLACE))


def _add_dbnary_translation(mapping: LexiconMapping, node: str, subject: str, home: Home) -> None:
    languages = mapping.graph.objects(node, "dbnary:targetLanguage")
    stated = next(filter(None, map(stated_language, languages)), "")
    for text, tag in mapping.take_texts(node, ("dbnary:writtenForm",), home, _PLACE):
        add_once(home.node, mapping.foreign(_PLACE, Text(text, tag or stated), home))
        mapping.account.claim(node, ("dbnary:isTranslationOf",), mapped(_PLACE), subject)
        if tag or stated:
            names = "dbnary:targetLanguage", "dbnary:targetLanguageCode"
            mapping.account.claim(node, names, mapped("language"))
        mapping.adopt(node, home._replace(about=text))


class RelationMapper:
    def __init__(self, mapping: LexiconMapping) -> None:
        self._mapping = mapping
        self._graph = mapping.graph
        self._account = mapping.account
        self._known: set[tuple[str, frozenset[_Member]]] = set()

    def add_relations(self) -> None:
        for subject in self._graph.described:
            if self._ends(subject):
                self._add_direct(subject)
                self._add_constituents(subject)
            elif self._account.is_open(subject):
                self._add_reified(subject)
        self._add_nesting()
        for concept, homes in self._mapping.senses_of_concepts.items():
            if not self._graph.is_lexical_concept(concept):
                continue  # Words that denote one class of an ontology need not be synonyms.
            for root in dict.fromkeys(home.root for home in homes):
                self._add("synonym", [home for home in homes if home.root is root], [])

    def _ends(self, *subjects: str) -> list[Home]:
        """Return the entries and senses that these stand for. A concept stands for its senses."""
        mapping = self._mapping
        ends = []
        for subject in subjects:
            if subject in mapping.published:
                ends += mapping.homes[subject][:1]
            else:
                ends += mapping.senses_of_concepts.get(subject, ())
        return ends

    def _add_direct(self, subject: str) -> None:
        for index, predicate, value in self._account.open_statements(subject):
            name = name_of(predicate)
            if name.startswith(_STRUCTURAL) and name not in _OF_OLD_LEMON:
                continue
            targets = self._ends(value)
            if targets and self._add(local_name(predicate), self._ends(subject), targets):
                self._account.settle(subject, index, _RELATION)

    def _add_reified(self, node: str) -> None:
        graph = self._graph
        ends = graph.objects(node, *_ENDS)
        if not ends or not all(map(self._ends, ends)) or graph.is_translation_node(node):
            return
        categories = [each for each in graph.objects(node, "vartrans:category") if each[0] != "_"]
        name = local_name(categories[0]) if categories else ""
        aims = graph.objects(node, "vartrans:target")
        others = [each for each in graph.objects(node, "vartrans:relates") if each not in aims]
        sources = self._ends(*graph.objects(node, "vartrans:source"), *others)
        if not sources:
            return
        if self._is_stated_directly(name, ends) or self._add(name, sources, self._ends(*aims)):
            self._account.claim(node, _ENDS, _RELATION)
            self._claim_categories(node, categories, name)
            self._mapping.adopt(node, sources[0])

    def _is_stated_directly(self, name: str, ends: list[str]) -> bool:
        """A lexicon may give a relation twice: as a node, and as a LexInfo property."""
        direct = f"lexinfo:{property_named(name)}"
        pairs = [(end, other) for end in ends for other in self._graph.objects(end, direct)]
        linked = {each for end, other in pairs if other in ends for each in (end, other)}
        return linked.issuperset(ends)

    def _claim_categories(self, node: str, categories: list[str], name: str) -> None:
        meant = property_named(name)
        for category in categories:
            if category == categories[0] or (
                meant and property_named(local_name(category)) == meant
            ):
                self._account.claim(node, ("vartrans:category",), _RELATION, category)
                self._account.claim(category, LABELS, _RELATION, literal(name))

    def _add_constituents(self, entry: str) -> None:
        """Relate a compound or a phrase to its parts. If some are no entries here, list them."""
        graph, home = self._graph, self._ends(entry)[0]
        stated = graph.objects(entry, *_CONSTITUENTS)
        cells = {cell: item for each in stated for cell, item in graph.items(each).items()}
        ordered = [part for part in graph.numbered(entry) if part in stated] if stated else []
        parts = [*cells.values(), *(p for p in dict.fromkeys(ordered + stated) if p not in cells)]
        names = [self._name_of_part(part, home) for part in parts]
        if not parts or not all(names):
            return
        words = [self._ends(*graph.objects(part, *_STANDS_FOR)) for part in parts]
        outcome = _RELATION
        if not (all(words) and self._add("component", [home], [*chain(*words)])):
            outcome = KEPT
            add_extras(home.node, Note(" + ".join(names), "components"))
        numbers = [f"rdf:_{number + 1}" for number in range(len(ordered))]
        self._account.claim(entry, _CONSTITUENTS, outcome)
        for part in ordered:
            self._account.claim(entry, numbers, outcome, part)
        self._account.claim_list(cells, outcome)
        for part, name in zip(parts, names, strict=True):
            for word in graph.objects(part, *_STANDS_FOR)[:1]:
                self._account.claim(part, _STANDS_FOR, outcome, word)
            self._mapping.adopt(part, home._replace(about=name))

    def _name_of_part(self, part: str, home: Home) -> str:
        """Return the word that a component stands for, or failing that the end of its IRI."""
        word = next(iter(self._graph.objects(part, *_STANDS_FOR)), part)
        if spelling := self._mapping.mention(word, home, "relation"):
            return normalised(spelling.text)
        labels = self._graph.texts(part, *LABELS)
        if labels:
            return normalised(labels[0].text)
        return "" if word.startswith(BLANK) else local_name(word)

    def _add_nesting(self) -> None:
        """Lexicog's components put senses within senses, and entries within entries."""
        graph, mapping = self._graph, self._mapping
        described: dict[str | None, list[Home]] = {}
        for component, holder in graph.components.items():
            words = [component, *graph.objects(component, "lexicog:describes")]
            own = self._ends(*(word for word in words if word in mapping.published))
            described[component] = own
            for outer in described.get(holder, ()):
                for inner in own:
                    if inner.node.type is outer.node.type:
                        self._add(f"sub{inner.node.type.name}", [outer], [inner])
        for component, holder in reversed(graph.components.items()):
            for home in described[component][:1] or mapping.homes.get(component, [])[:1]:
                mapping.adopt(component, home)
                if holder and not described[holder]:
                    mapping.adopt(holder, mapping.homes[home.entry or component][0])

    def _add(self, name: str, sources: Sequence[Home], targets: Sequence[Home]) -> bool:
        """Add a relation, and tell whether DMLex can hold it."""
        name = name or "related"
        is_directed = targets and name not in _SYMMETRIC
        roles = ("source", "target") if is_directed else (None, None)
        members = [(home.node, roles[0]) for home in sources]
        members += [(home.node, roles[1]) for home in targets]
        roots = {home.root for home in (*sources, *targets)}
        if len(roots) > 1 or len({node for node, _ in members}) < 2:
            return False
        if (name, frozenset(members)) not in self._known:
            self._known.add((name, frozenset(members)))
            if name in _INVERSES:  # Lexicons often state both directions.
                turned = frozenset((node, _OTHER_ROLE.get(role)) for node, role in members)
                self._known.add((_INVERSES[name], turned))
            self._write(roots.pop(), name, list(dict.fromkeys(members)))
        return True

    def _write(self, root: Node, name: str, members: list[_Member]) -> None:
        nodes = (Node.of("member", ref=node.text("id"), role=role) for node, role in members)
        root.add(Node.of("relation", *nodes, type=name))
        declared = self._mapping.declare(root, "relationType", name, "type")
        known = {
            (each.values.get("role"), each.text("type")) for each in declared.all("memberType")
        }
        for role, kind in dict.fromkeys((role, node.type.name) for node, role in members):
            if (role, kind) not in known:
                values = {"role": role, "type": kind, "description": _label(name, role)}
                declared.add(Node.of("memberType", hint=_hint(name, role, kind), **values))


def _hint(name: str, role: str | None, kind: str) -> str:
    if name == "subsense" and kind == "sense":
        return "embed" if role == "target" else "none"
    return "navigate"


def _label(name: str, role: str | None) -> str:
    words = in_words(name)
    words = {"lexical rel": "related", "sense rel": "related"}.get(words, words)
    if role != "source":
        return words
    if name in _INVERSES:
        return in_words(_INVERSES[name])
    if words.endswith((" of", " for")):  # The inverse of "abbreviation for" is "abbreviation".
        return words.rpartition(" ")[0]
    return f"{words} of"
