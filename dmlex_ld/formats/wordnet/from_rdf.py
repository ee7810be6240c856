"""Reads a wordnet's RDF form, in any of the namespaces that it has had."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import TypeVar
from urllib.parse import unquote

from pyoxigraph import Literal

from dmlex_ld.derive.vocabulary import LEXVO
from dmlex_ld.files import codes
from dmlex_ld.files.rdf_graph import Graph, Object, Statements, name_blank_nodes
from dmlex_ld.files.values import writable
from dmlex_ld.files.xml_tree import unused_id, xml_id
from dmlex_ld.findings import Report
from dmlex_ld.formats.wordnet import schema
from dmlex_ld.formats.wordnet.derived import LINK_NAMES, synset_labels
from dmlex_ld.formats.wordnet.model import STATEMENT, TEXT, Item, Wordnet
from dmlex_ld.formats.wordnet.schema import ITEM_MARK, POSITION
from dmlex_ld.model.address import unsegment
from dmlex_ld.model.labels import ili_in
from dmlex_ld.model.terms import (
    PREFIXES,
    RELATIVE_BASE,
    current,
    iri,
    shortened,
    tag_or_undetermined,
)

_Key = TypeVar("_Key", bound=Object)
_MINTED = re.compile(r".*/id/[^/]+/[A-Za-z]+-([0-9]+)(?:/[A-Za-z]+-([0-9]+))*")
_OUR_ID = re.compile(r".*/id/([^/#]+)")
_WITHOUT_A_STORE = "http://localhost:8000/"
_SIGNS = {f"wn:{name}" for name in ("partOfSpeech", "definition", "memberList", "hypernym")}
_SIGNS |= {"lmf:extends", "lmf:partOfSpeech"}
_SENSE_LINKS = {
    **dict.fromkeys(("ontolex:sense", "ontolex:isSenseOf"), "to an entry"),
    **dict.fromkeys(
        ("ontolex:reference", "ontolex:isLexicalizedSenseOf", "ontolex:lexicalizedSense"),
        "to a synset",
    ),
}
_REGION = re.compile(r"[a-z]+(?:-[a-z]{4})?-([a-z]{2}|[0-9]{3})\b")
_DTD = re.compile(r".*WN-LMF-(1\.[0-4])\.dtd")
_DERIVED = {"skos:hiddenLabel", "skos:definition", "skos:example", "lexinfo:partOfSpeech"}
_DERIVED |= {"ontolex:evokes", "ontolex:phoneticRep", "lime:language", "ontolex:sense"}
_ENTAILED = {f"ontolex:{name}" for name in ("lexicalForm", "representation", "lexicalizedSense")}
_ENTAILED |= {
    f"ontolex:{name}" for name in ("isEvokedBy", "denotes", "isDenotedBy", "isReferenceOf")
}
_ENTRY_CLASSES = ("LexicalEntry", "Word", "MultiwordExpression", "MultiWordExpression", "Affix")
_OTHER_LINKS = {
    "Definition": ("skos:definition", "wn:gloss"),
    "Example": ("skos:example", "lexinfo:senseExample", "wn:sample"),
    "Sense": ("wn:sense",),
    "SyntacticBehaviour": ("synsem:synBehaviour",),
}
_OTHER_PROPERTIES = {
    "synset": ("ontolex:isLexicalizedSenseOf",),
    "language": ("lime:language",),
    "license": ("dcterms:license",),
    "label": ("dcterms:title",),
    "partOfSpeech": ("wn:part_of_speech", "lexinfo:partOfSpeech"),
    "lexfile": ("wn:lexical_domain",),
}
_BELOW = {kind: [*shape.children] for kind, shape in schema.SHAPES.items()}
_BELOW["Sense"].append("Definition")


@cache
def short_name(predicate: str) -> str:
    return shortened(current(predicate))


class WordnetGraph(Statements[Object]):
    def __init__(self, graph: Graph) -> None:
        self.own_iris: dict[str, str] = {}
        self._lines = {key: description.line for key, description in graph.described.items()}
        self._ids: dict[str, str] = {}
        self._taken: dict[str, int] = {}
        self._blank_names = name_blank_nodes(graph)
        for description in graph.described.values():
            description[:] = [
                term
                for predicate, value in description.statements()
                for term in (predicate, current(value) if isinstance(value, str) else value)
            ]
        super().__init__(graph.described, short_name)

    def line(self, key: str) -> int | None:
        return self._lines.get(key)

    def take_list(self, cell: Object) -> list[Object]:
        items = self.items(cell)
        for each in items:
            self.take(each, "rdf:first")
            self.take(each, "rdf:rest")
        return list(items.values())

    def rest(self) -> Iterator[tuple[str, str, Object]]:
        for key in self.described:
            for name, values in self.by_name(key).items():
                yield from ((key, name, value) for value in values)

    def instances(self, *classes: str) -> list[str]:
        wanted = set(map(iri, classes))
        return [k for k in self.described if not wanted.isdisjoint(self.objects(k, "rdf:type"))]

    def commonest_language(self) -> str | None:
        forms = (v for key in self.described for v in self.objects(key, "ontolex:writtenRep"))
        counts = Counter(form.language for form in forms if isinstance(form, Literal))
        return counts.most_common(1)[0][0] if counts else None

    def in_order(self, keys: Iterable[_Key]) -> list[_Key]:
        """Sort by stated position, or that in an IRI of ours. The rest keep the file's order."""
        return sorted(keys, key=self._position)

    def _position(self, key: Object) -> float:
        for value in (*self.objects(key, POSITION), *self.objects(key, "wn:n")):
            if isinstance(value, Literal) and value.value.isdecimal():
                return float(value.value)
        minted = isinstance(key, str) and _MINTED.fullmatch(key)
        return float(minted[2] or minted[1]) if minted else float("inf")

    def is_named(self, key: str) -> bool:
        return not key.startswith("_:") and not _MINTED.fullmatch(key)

    def has_id(self, key: str) -> bool:
        return key in self._ids

    def id_of(self, key: Object) -> str:
        """Return the id for a node: the end of its IRI, numbered if another has that too."""
        if isinstance(key, Literal):
            return key.value
        if key not in self._ids:
            if key.startswith("_:"):
                wanted = f"node-{self._blank_names.get(key, key[2:])}"
            elif ours := _OUR_ID.fullmatch(key):
                wanted = unsegment(ours[1])
            else:
                wanted = xml_id(unsegment(re.split("[#/]", key.rstrip("/#"))[-1]))
            identifier = self._ids[key] = unused_id(wanted, self._taken)
            if not key.startswith(("_:", RELATIVE_BASE, _WITHOUT_A_STORE)):
                self.own_iris[identifier] = key
        return self._ids[key]

    def term(self, value: Object) -> str:
        """Return a term to keep, marking the nodes that we give an IRI."""
        if isinstance(value, Literal):
            return str(value)
        if value in self._ids or value.startswith(("_:", RELATIVE_BASE)):
            return ITEM_MARK + self.id_of(value)
        return f"<{value}>"


def is_wordnet(graph: Graph) -> bool:
    """A lexicon may borrow a term or two, but only in a wordnet do most senses have a synset."""
    if _SIGNS.isdisjoint(map(short_name, graph.predicates)):
        return False
    counts: Counter[str] = Counter()
    for predicate in graph.predicates:
        if role := _SENSE_LINKS.get(short_name(predicate)):
            counts[role] += sum(len(each.objects(predicate)) for each in graph.described.values())
    return 2 * counts["to a synset"] >= counts["to an entry"]


def read(graph: Graph, report: Report, lang: str | None) -> Wordnet:
    return _Builder(WordnetGraph(graph), report).wordnet(lang)


class _Builder:
    def __init__(self, statements: WordnetGraph, report: Report) -> None:
        self._rdf = statements
        self._report = report
        self._built: dict[str, Item] = {}
        self._language = ""
        self._version = ""
        self._relations = statements.inverse("vartrans:source")
        self._senses_of = statements.inverse("ontolex:isSenseOf")
        self._synsets_of = statements.inverse("ontolex:lexicalizedSense")

    def wordnet(self, lang: str | None) -> Wordnet:
        rdf = self._rdf
        keys = rdf.in_order(rdf.instances("lime:Lexicon", "ontolex:Lexicon"))
        entries = rdf.instances(*(f"ontolex:{name}" for name in _ENTRY_CLASSES))
        listed = {entry for key in keys for entry in rdf.objects(key, "lime:entry")}
        unlisted = [entry for entry in entries if entry not in listed]
        synsets: dict[Object, list[str]] = defaultdict(list)
        keys = keys or ["_:lexicon"]
        for synset in rdf.instances("ontolex:LexicalConcept", "wn:Synset"):
            schemes = [each for each in rdf.objects(synset, "skos:inScheme") if each in keys]
            synsets[schemes[0] if schemes else keys[0]].append(synset)
            rdf.take(synset, "skos:inScheme", only=schemes[:1])
        lexicons = [
            self._lexicon(key, unlisted if key == keys[0] else [], synsets[key], lang)
            for key in keys
        ]
        wordnet = Wordnet(lexicons, self._version, rdf.own_iris)
        self._keep_the_rest(wordnet)
        return wordnet

    def _lexicon(self, key: str, entries: list[str], synsets: list[str], lang: str | None) -> Item:
        rdf = self._rdf
        for standard in rdf.objects(key, "dcterms:conformsTo"):
            if isinstance(standard, str) and (found := _DTD.fullmatch(standard)):
                self._version = found[1]
                rdf.take(key, "dcterms:conformsTo", only=[standard])
        stated = [*rdf.objects(key, "dcterms:language"), *rdf.objects(key, "lime:language")]
        literals = [value.value for value in stated if isinstance(value, Literal)]
        self._language = literals[0] if literals else lang or rdf.commonest_language() or "und"
        kind = "LexiconExtension" if rdf.objects(key, "lmf:extends") else "Lexicon"
        lexicon = self._item(kind, key, {"LexicalEntry": entries, "Synset": synsets})
        lexicon.values["language"] = self._language
        return lexicon

    def _item(self, kind: str, key: str, more: dict[str, list[str]] | None = None) -> Item:
        rdf, shape = self._rdf, schema.SHAPES[kind]
        item = Item(kind, {}, (), rdf.line(key))
        if key in self._built:  # Entries share frames in RDF, and cannot in XML.
            item.values = {k: v for k, v in self._built[key].values.items() if k != "id"}
            return item
        self._built[key] = item
        if item.is_external:
            for meant in rdf.take(key, schema.STANDS_FOR)[:1]:
                item.values["id"] = rdf.id_of(meant)
        elif "id" in shape.required or ("id" in shape.allowed and rdf.is_named(key)):
            item.values["id"] = rdf.id_of(key)
        rdf.take(key, schema.POSITION)
        rdf.take(key, "rdf:type", only=[iri(schema.CLASSES.get(kind, "rdfs:Resource"))])
        texts = rdf.objects(key, "rdf:value")
        self._set_values(item, key)
        item.children = self._children(item, key, more or {})
        if kind == "Synset":
            item.values.setdefault("ili", schema.implied_ili(item))
        elif kind == "Sense" and "synset" not in item.values and key in self._synsets_of:
            item.values["synset"] = rdf.id_of(self._synsets_of[key][0])
        elif kind == "Pronunciation" and texts:
            _note_variety(item, texts[0])
        elif kind == "LexicalEntry" and (lemma := item.first("Lemma")):
            lemma.values["partOfSpeech"] = item.values.pop("partOfSpeech", "u")
        return item

    def _set_values(self, item: Item, key: str) -> None:
        rdf, shape = self._rdf, schema.SHAPES[item.kind]
        wanted = shape.allowed | ({TEXT} if shape.has_text else _BEYOND_DTD.get(item.kind, set()))
        present = rdf.by_name(key)
        for name, predicate in _spellings(frozenset(wanted)):
            if predicate not in present or not (values := rdf.objects(key, predicate)):
                continue
            text = self._value(item, name, values) if name not in item.values else None
            if text is not None:
                item.values[name] = writable(text, self._report)
                rdf.take(key, predicate, only=values if name in schema.ID_LISTS else values[:1])
        for predicate in rdf.by_name(key):
            values = rdf.objects(key, predicate)
            if predicate.startswith("lmf:") and isinstance(values[0], Literal):
                item.values[unquote(predicate[4:])] = writable(values[0].value, self._report)
                rdf.take(key, predicate)

    def _value(self, item: Item, name: str, values: list[Object]) -> str | None:
        rdf, value = self._rdf, values[0]
        if name == "dc:title" and self._version and isinstance(value, Literal) and value.language:
            return None  # We write the attribute without a tag, and tag the copy of the label.
        if name == "members":
            return " ".join(map(rdf.id_of, rdf.take_list(value)))
        if name in schema.ID_LISTS:
            return " ".join(sorted(map(rdf.id_of, values)))
        if name in schema.REFERENCES:
            return rdf.id_of(value)
        text = value.value if isinstance(value, Literal) else value
        local = unquote(re.split("[#/]", text)[-1])
        if name == "partOfSpeech":
            return schema.PART_OF_SPEECH_CODES.get(local, local if len(local) == 1 else None)
        if name == "relType":
            return schema.OLDER_RELATION_NAMES.get(local, local)
        if name == "ili":
            return ili_in(text) or local
        if name == TEXT and isinstance(value, Literal):
            self._note_language(item, value)
        is_node = isinstance(value, str) and (value.startswith("_:") or rdf.by_name(value))
        return None if is_node and name != "license" else text

    def _note_language(self, item: Item, text: Literal) -> None:
        own = tag_or_undetermined(self._language).lower()
        if item.kind in ("Definition", "Example") and text.language not in (None, own, "und"):
            item.values.setdefault("language", text.language or "")

    def _children(self, item: Item, key: str, more: dict[str, list[str]]) -> list[Item]:
        rdf = self._rdf
        ranks = schema.SHAPES[item.kind].children
        found: dict[int, dict[Object, str]] = defaultdict(dict)
        for kind in _BELOW[item.kind]:
            for child in (*self._child_keys(kind, key), *more.get(kind, ())):
                found[ranks.get(kind, len(ranks))][child] = kind
        children = []
        variants: list[Object] = []
        for _, kinds in sorted(found.items()):
            for child in rdf.in_order(kinds):
                kind = kinds[child]
                if isinstance(child, Literal):
                    children.append(self._from_literal(kind, child))
                elif child not in self._built or "id" not in schema.SHAPES[kind].required:
                    children.append(self._item(kind, child))
                    variants += rdf.objects(child, "ontolex:writtenRep")
                else:
                    rdf.add(key, iri(schema.LINKS.get(kind, "rdfs:member")), child)
        if item.kind == "LexicalEntry" and not self._version:  # A form has one spelling in WN-LMF.
            children += [self._from_literal("Form", v) for v in variants if isinstance(v, Literal)]
        elif item.kind in ("Sense", "Synset"):
            children += self._direct_relations(item, key, children)
        return children

    def _child_keys(self, kind: str, key: str) -> Iterable[Object]:
        rdf = self._rdf
        if kind in schema.RELATIONS:
            relations = [
                relation
                for relation in self._relations.get(key, ())
                if rdf.objects(relation, "vartrans:category")
                and rdf.objects(relation, "vartrans:target")
            ]
            for relation in relations:
                rdf.take(relation, "vartrans:source")
            return relations
        keys = rdf.take(key, schema.LINKS[kind]) if kind in schema.LINKS else []
        if not keys and not self._version:  # What we wrote has these only as derived copies.
            keys = [each for link in _OTHER_LINKS.get(kind, ()) for each in rdf.take(key, link)]
        return [*keys, *self._senses_of.get(key, ())] if kind == "Sense" else keys

    def _from_literal(self, kind: str, value: Literal) -> Item:
        name = {"SyntacticBehaviour": "subcategorizationFrame"}.get(kind, "writtenForm")
        text = writable(value.value, self._report)
        item = Item(kind, {TEXT if schema.SHAPES[kind].has_text else name: text})
        self._note_language(item, value)
        if kind == "Pronunciation":
            _note_variety(item, value)
        return item

    def _direct_relations(self, item: Item, key: str, children: list[Item]) -> list[Item]:
        rdf, kind = self._rdf, f"{item.kind}Relation"
        known = {(child["relType"], child["target"]) for child in children}
        relations = []
        for predicate in rdf.by_name(key):
            name = unquote(predicate.removeprefix("wn:"))
            name = schema.OLDER_RELATION_NAMES.get(name, name)
            if predicate.startswith("wn:") and (self._version or name in _ALL_RELATION_TYPES):
                for target in rdf.take(key, predicate):
                    values = {"relType": name, "target": rdf.id_of(target)}
                    if not self._version and tuple(values.values()) not in known:
                        relations.append(Item(kind, values, (), item.line))
        return relations

    def _keep_the_rest(self, wordnet: Wordnet) -> None:
        rdf = self._rdf
        kept: dict[Item, list[Item]] = defaultdict(list)
        rest = list(rdf.rest())
        has_view = self._version and any(each[1] == "lime:language" for each in rest)
        labels = dict(synset_labels(wordnet)) if has_view else {}
        for key, predicate, value in rest:
            is_ours = self._version and (key in self._built or rdf.has_id(key))
            if is_ours and (predicate in _DERIVED or predicate.startswith("wn:")):
                continue
            if predicate in ("ontolex:isLexicalizedSenseOf", "ontolex:isSenseOf") and is_ours:
                continue
            if has_view and is_ours and self._is_of_view(key, predicate, value, labels):
                continue
            full = iri(predicate) if predicate.partition(":")[0] in PREFIXES else predicate
            values = {"predicate": f"<{full}>", "object": rdf.term(value)}
            if item := self._built.get(key):
                kept[item].append(Item(STATEMENT, values))
            else:
                wordnet.statements.append(Item(STATEMENT, {"subject": rdf.term(key), **values}))
            wordnet.has_statements = True
        for item, statements in kept.items():
            item.children = [*item.children, *statements]
        if wordnet.has_statements:
            message = "statements that WN-LMF has no name for are kept, in RDF alone"
            self._report.add(codes.EXTENSION, message)

    def _is_of_view(self, key: str, name: str, value: Object, labels: dict[str, str]) -> bool:
        """Tell what our site's download adds, and a load derives again, from the wordnet's own."""
        item = self._built.get(key)
        if name == "rdf:type":
            return value == iri("skos:Concept")
        if name == "dcterms:language":
            return isinstance(value, str) and value.startswith(LEXVO)
        if item and isinstance(value, Literal) and name in ("rdfs:label", "dcterms:title"):
            own = [item["label"], *(lemma["writtenForm"] for lemma in item.all("Lemma"))]
            return value.value in own or self._rdf.term(value) == labels.get(item["id"])
        return name in _ENTAILED or name in LINK_NAMES


def _note_variety(pronunciation: Item, text: Object) -> None:
    """Take the region from a tag such as en-GB-fonipa."""
    if isinstance(text, Literal) and (region := _REGION.match(text.language or "")):
        pronunciation.values.setdefault("variety", region[1].upper())


_ALL_RELATION_TYPES = frozenset().union(*schema.RELATION_TYPES.values())
_BEYOND_DTD = {"LexicalEntry": {"partOfSpeech"}, "Sense": {"ili"}}


@cache
def _spellings(attributes: frozenset[str]) -> list[tuple[str, str]]:
    """Return each attribute with each property that gives it, the usual ones first."""
    return [
        *((name, each) for name, each in schema.PROPERTIES.items() if name in attributes),
        *((n, p) for n, others in _OTHER_PROPERTIES.items() for p in others if n in attributes),
    ]
