"""What a wordnet's derived graph adds: direct relations, and the terms that dictionaries share."""

from collections.abc import Iterator
from itertools import combinations, filterfalse, islice, product
from unicodedata import normalize

from dmlex_ld.derive import vocabulary as v
from dmlex_ld.derive.entries import concept_label
from dmlex_ld.derive.vocabulary import language_triples
from dmlex_ld.formats.wordnet import schema
from dmlex_ld.formats.wordnet.model import STATEMENT, TEXT, Item, Wordnet, language_of
from dmlex_ld.formats.wordnet.to_rdf import Triples, named
from dmlex_ld.model.table import Groups, Table
from dmlex_ld.model.terms import TYPE, Triple, literal, tagged, term

# Each with whether it runs against LexInfo's property. The axioms give the other direction.
_PROPERTIES = {
    "antonym": ("antonym", False),
    "hypernym": ("hypernym", False),
    "hyponym": ("hypernym", True),
    **{f"mero_{kind}": (f"{kind}Meronym", False) for kind in ("part", "member", "substance")},
    **{f"holo_{kind}": (f"{kind}Meronym", True) for kind in ("part", "member", "substance")},
}
LINK_NAMES = frozenset(
    f"lexinfo:{name}"
    for name in (
        *("synonym", "antonym", "hypernym", "hyponym", "meronymTerm", "holonymTerm"),
        *(k + end for k in ("part", "member", "substance") for end in ("Meronym", "Holonym")),
    )
)
"""With those that the axioms add."""
_SYNONYM = named("lexinfo", "synonym")
# Some wordnets give only one direction.
_INVERTED = ("hypernym", "hyponym", "instance_hypernym", "instance_hyponym")
_CONCEPT = term("ontolex:LexicalConcept")
_FORM_LINKS = {"Lemma": v.CANONICAL_FORM, "Form": term("ontolex:otherForm")}
_TEXTS = {"Definition": v.DEFINITION, "Example": v.EXAMPLE}
_LABELS_PER_BATCH = 1000


class SenseLinks:
    """Takes all parts of a wordnet, and then gives the links."""

    def __init__(self, triples: Triples) -> None:
        self._subject = triples.subject
        self._senses_of = Groups[str]()
        """The ids of each synset's senses."""
        self._synset_of = Table[str]()
        """Empty for an external sense."""
        self._relations = Table[tuple[str, str, str]]()

    def add(self, part: Item) -> None:
        if part.kind in schema.SYNSETS:
            self._add_relations(part)
        for sense in part.children if part.kind in schema.ENTRIES else ():
            if sense.kind in schema.SENSES:
                self._add_sense(sense)

    def batches(self) -> Iterator[list[Triple]]:
        """Relations between the same two synsets may give the same triple, and share a batch."""
        for senses in self._senses_of.values():
            if len(senses) > 1:
                pairs = combinations(map(self._subject, senses), 2)
                yield [(one, _SYNONYM, other) for one, other in pairs]
        by_synsets = Groups[tuple[str, str, str]]()
        for relation in self._relations.values():
            synsets = sorted(self._synset_of.get(end) or end for end in relation[::2])
            by_synsets.add("\0".join(synsets), relation)
        for relations in by_synsets.values():
            yield [link for relation in relations for link in self._links(*relation)]

    def _add_sense(self, sense: Item) -> None:
        if sense.kind == "Sense":
            self._synset_of[sense["id"]] = sense["synset"]
            self._senses_of.add(sense["synset"], sense["id"])
        elif sense["id"] not in self._synset_of:
            self._synset_of[sense["id"]] = ""
        self._add_relations(sense)

    def _add_relations(self, source: Item) -> None:
        for child in source.children:
            if child.kind in schema.RELATIONS and child["relType"] in _PROPERTIES:
                name, is_inverse = _PROPERTIES[child["relType"]]
                relation = source["id"], name, child["target"]
                if is_inverse:
                    relation = relation[::-1]
                self._relations["\0".join(relation)] = relation

    def _links(self, source: str, name: str, target: str) -> Iterator[Triple]:
        for one, other in product(self._senses(source), self._senses(target)):
            yield one, named("lexinfo", name), other

    def _senses(self, name: str) -> list[str]:
        """Return the terms of a synset's senses. A sense has just its own."""
        own = [name] if name in self._synset_of else []
        return list(map(self._subject, own + (self._senses_of.get(name) or [])))


def synset_labels(wordnet: Wordnet) -> Iterator[tuple[str, str]]:
    """Yield ids, with labels as literals. A synset with no word in its language has none."""
    words = Groups[str]()
    for lexicon in wordnet.lexicons:
        language = language_of(lexicon)
        for entry in lexicon.parts("LexicalEntry"):
            for lemma in entry.all("Lemma"):
                for sense in entry.all("Sense"):
                    words.add(f"{language} {sense['synset']}", lemma["writtenForm"])
    for lexicon in wordnet.lexicons:
        language = language_of(lexicon)
        for synset in lexicon.parts("Synset"):
            if own := words.get(f"{language} {synset['id']}"):
                yield synset["id"], concept_label(dict.fromkeys(own), language)


def derived_batches(wordnet: Wordnet, base: str) -> Iterator[list[Triple]]:
    from dmlex_ld.derive.owl_rl import companion_rules  # The reasoner is slow to import.

    rules = companion_rules()
    triples = Triples(wordnet, base)
    kept = _kept_statements(wordnet, triples)
    definitions = _definitions(wordnet)
    sense_links = SenseLinks(triples)
    # Extensions and inverses can say again what another part has said.
    may_repeat = any(lexicon.kind != "Lexicon" for lexicon in wordnet.lexicons)
    seen = Table[bool]()
    inverted = {named("wn", name) for name in _INVERTED}
    for lexicon in wordnet.lexicons:
        language = language_of(lexicon)
        subject = triples.subject(lexicon["id"])
        own = language_triples(subject, language)
        if lexicon["label"] and "dc:title" not in lexicon.values:
            own.append((subject, v.TITLE, tagged(lexicon["label"], language)))
        yield [triple for triple in own if triple not in kept]
        for part in lexicon.children:
            sense_links.add(part)
            minted = list(_of_part(part, triples, language))
            premises = list(_premises(part, triples, language, definitions))
            derived = dict.fromkeys(minted + rules.entailed(premises + minted))
            new = []
            for triple in filterfalse(set(premises).__contains__, derived):
                if may_repeat or triple[1] in inverted:
                    if (key := " ".join(triple)) in seen:
                        continue
                    seen[key] = True
                if not kept or triple not in kept:
                    new.append(triple)
            yield new
    labelled = {subject for subject, predicate, _ in kept if predicate == v.LABEL}
    every = ((triples.subject(key), v.LABEL, text) for key, text in synset_labels(wordnet))
    labels = (triple for triple in every if triple[0] not in labelled)
    while batch := list(islice(labels, _LABELS_PER_BATCH)):
        yield batch
    for links in sense_links.batches():
        derived = dict.fromkeys(links + rules.entailed(links))
        yield [triple for triple in derived if triple not in kept]


def _definitions(wordnet: Wordnet) -> Groups[str]:
    """Return each synset's, for the axiom that gives them to its senses too."""
    found = Groups[str]()
    for lexicon in wordnet.lexicons:
        language = language_of(lexicon)
        for synset in lexicon.parts(*schema.SYNSETS):
            for child in synset.all("Definition"):
                found.add(synset["id"], tagged(child[TEXT], language_of(child, language)))
    return found


def _premises(
    part: Item, triples: Triples, language: str, definitions: Groups[str]
) -> Iterator[Triple]:
    """Yield the statements made elsewhere from which the axioms derive something for a part."""
    if part.kind == "Synset":
        yield triples.subject(part["id"]), TYPE, _CONCEPT
    if part.kind not in schema.ENTRIES:
        return
    entry = triples.subject(part["id"])
    for child, subject, _ in triples.children(part, entry):
        if child.kind in _FORM_LINKS and not part.is_external:
            yield entry, _FORM_LINKS[child.kind], subject
            yield subject, v.WRITTEN_REP, tagged(child["writtenForm"], language)
        elif child.kind == "Sense":
            synset = triples.subject(child["synset"])
            yield subject, v.REFERENCE, synset
            for text in definitions.get(child["synset"]) or ():
                yield synset, v.DEFINITION, text
            if not part.is_external:
                yield entry, v.SENSE, subject


def _kept_statements(wordnet: Wordnet, triples: Triples) -> set[Triple]:
    kept = set()
    for lexicon in wordnet.lexicons if wordnet.has_statements else ():
        pending = [(lexicon, triples.subject(lexicon["id"]))]
        for item, subject in pending:
            for child, its_subject, _ in triples.children(item, subject):
                if child.kind == STATEMENT:
                    kept.add(triples.statement(child, subject))
                else:
                    pending.append((child, its_subject))
    return kept


def _of_part(part: Item, triples: Triples, language: str) -> Iterator[Triple]:
    if part.kind in schema.SYNSETS:
        yield from _of_meaning(part, triples.subject(part["id"]), triples, language)
    elif part.kind in schema.ENTRIES:
        entry = triples.subject(part["id"])
        if not part.is_external:
            yield from language_triples(entry, language)
        for child, subject, _ in triples.children(part, entry):
            if child.kind in schema.SENSES:
                sense = triples.subject(child["id"])
                yield from _of_meaning(child, sense, triples, language)
                if child.kind == "Sense":
                    synset = triples.subject(child["synset"])
                    yield sense, v.IS_LEXICALIZED_SENSE_OF, synset
                    if part.is_external:
                        yield entry, v.SENSE, sense
            elif child.kind in ("Lemma", "Form"):
                yield entry, v.HIDDEN_LABEL, literal(normalize("NFC", child["writtenForm"]))
                if name := schema.LEXINFO_NAMES.get(child["partOfSpeech"]):
                    yield entry, v.PART_OF_SPEECH, named("lexinfo", name)
                for sound in child.all("Pronunciation") if not part.is_external else ():
                    yield subject, v.PHONETIC_REP, tagged(sound[TEXT], language)


def _of_meaning(item: Item, subject: str, triples: Triples, language: str) -> Iterator[Triple]:
    for child in item.children:
        if child.kind in _TEXTS:
            yield subject, _TEXTS[child.kind], tagged(child[TEXT], language_of(child, language))
        elif child.kind in schema.RELATIONS:
            name, target = child["relType"], triples.subject(child["target"])
            yield subject, named("wn", name), target
            if name in _INVERTED and (inverse := schema.inverse_of(child.kind, name)):
                yield target, named("wn", inverse), subject
