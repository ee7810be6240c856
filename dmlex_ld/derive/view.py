"""The OntoLex view of a dictionary: what the axioms entail, and the nodes that they cannot make."""

import sqlite3
import weakref
from functools import cached_property
from operator import itemgetter
from pathlib import Path

from dmlex_ld.derive import grammar, usage
from dmlex_ld.derive import vocabulary as v
from dmlex_ld.derive.dmlex_triples import LINKS, PREDICATES, SEE_ALSO, DmlexTriples, Part
from dmlex_ld.derive.entries import EntryMinter, notes_and_pictures
from dmlex_ld.derive.owl_rl import EntailmentRules, PropertyRule, read_rules
from dmlex_ld.derive.relations import RelationMinter
from dmlex_ld.model import Node
from dmlex_ld.model.keys import temporary_database
from dmlex_ld.model.schema import RESOURCE
from dmlex_ld.model.terms import TYPE, Triple, literal
from dmlex_ld.shipped import shipped

_FROM_RESOURCE = {PREDICATES[name] for name in RESOURCE.child_names}
_TO_EXTRAS = frozenset(LINKS.values())
_OUT_OF_PART = {
    *(PREDICATES[name] for name in ("definitionType", "sameAs", "hint", "scopeRestriction")),
    *(SEE_ALSO, v.CATEGORY, v.RELATES, v.SOURCE, v.TARGET, v.REFERENCES, v.ILI, v.EXACT_MATCH),
    *grammar.PROPERTIES,
    *usage.PROPERTIES,
}
_UNPUBLISHED = (v.MINTED_SENSE, v.MINTED_TRANSLATION, v.MINTED_EQUIVALENT)


class FirstClaims:
    def claimed(self, triples: list[Triple], claimant: str) -> list[Triple]:
        """Return those that nobody else has claimed. To claim again gives the same answer."""
        if not triples:
            return []
        own = hash(claimant)
        claims = {hash(" ".join(triple)): triple for triple in triples}
        rows = [(key, own) for key in claims]
        statement = "INSERT OR IGNORE INTO claims VALUES (?, ?)"
        if self._database.executemany(statement, rows).rowcount == len(rows):
            return list(claims.values())
        statement = "SELECT 1 FROM claims WHERE triple = ? AND claimant = ?"
        return [claims[row[0]] for row in rows if self._database.execute(statement, row).fetchone()]

    @cached_property
    def _database(self) -> sqlite3.Connection:
        database = temporary_database()
        weakref.finalize(self, database.close)
        database.execute("CREATE TABLE claims (triple INTEGER PRIMARY KEY, claimant INTEGER)")
        return database


class View:
    """Gives the derived triples of a valid dictionary: each once, and none that is asserted.

    A part's triples depend on the part, on the resource's values and declarations, and on where
    its members resolve. `ontology` is a folder of Turtle files, by default the shipped one.
    """

    def __init__(self, mapping: DmlexTriples, ontology: Path | None = None) -> None:
        self._mapping = mapping
        self._entries = EntryMinter(mapping)
        self._relations = RelationMinter(mapping)
        self._rules = read_rules(ontology or shipped("ontology"))
        self._part_rules, self._outward_rules = _split(self._rules)
        self._linked = FirstClaims()
        """Several relations may link the same members, and only the first gives the triple."""

    def part_triples(self, part: Part, asserted: list[Triple]) -> list[Triple]:
        """Return what is derived from a part, given its triples and the resource's link to it."""
        minted = self._minted(part)
        # Looking through the triples is quicker than walking the tree.
        has_extras = not _TO_EXTRAS.isdisjoint(map(itemgetter(1), asserted))
        if has_extras and part.node.type.name == "entry":
            minted += notes_and_pictures(part.node, part.path, self._mapping)
        entailed = self._part_rules.entailed(asserted + minted)
        derived = dict.fromkeys([t for t in minted if t[1] not in _UNPUBLISHED] + entailed)
        for triple in filter(derived.__contains__, asserted):
            del derived[triple]
        if part.node.type.name == "relation":
            links = self.member_links(part.node)
            derived |= dict.fromkeys(self._linked.claimed(links, part.path))
        return list(derived)

    def member_links(self, relation: Node) -> list[Triple]:
        """Return what a relation says of its members directly, such as that two are synonyms."""
        minted = self._relations.member_links(relation)
        return minted + self._rules.entailed(minted)

    def resource_triples(self, asserted: list[Triple]) -> list[Triple]:
        """Return what is derived about the resource, and about nodes that parts share."""
        mapping = self._mapping
        root, resource = mapping.dictionary.root, mapping.subject("")
        minted = self._relations.undeclared_labels() + self._entries.shared_triples()
        if title := root.text("title"):
            # DMLex does not say which language a title is in.
            minted += [(resource, name, literal(title)) for name in (v.TITLE, v.LABEL)]
        derived = minted + self._rules.entailed(asserted + minted)
        for type_name in root.children:
            rule = self._rules.by_property.get(PREDICATES[type_name], PropertyRule())
            derived += [(resource, TYPE, name) for name in rule.subject_classes]
        if self._outward_rules.by_property:
            derived += self._classes_of_shared_nodes()
        known = set(asserted)
        return [triple for triple in dict.fromkeys(derived) if triple not in known]

    def _minted(self, part: Part) -> list[Triple]:
        match part.node.type.name:
            case "entry":
                return self._entries.triples(part.node, part.path)
            case "relation":
                return self._relations.triples(part.node, part.path)
            case "relationType":
                return [self._relations.label(part.node.text("type"))]
        return []

    def _classes_of_shared_nodes(self) -> list[Triple]:
        """Apply ranges that reach out of a part. It takes a second pass to give each class once."""
        classes = {c for r in self._outward_rules.by_property.values() for c in r.object_classes}
        found: set[Triple] = set()
        given_by_parts: set[Triple] = set()
        for part in self._mapping.parts():
            asserted = [*self._mapping.part_triples(part), self._mapping.link(part)]
            found.update(self._outward_rules.entailed(asserted + self._minted(part)))
            given_by_parts.update(t for t in self.part_triples(part, asserted) if t[2] in classes)
        return sorted(found - given_by_parts)


def _split(rules: EntailmentRules) -> tuple[EntailmentRules, EntailmentRules]:
    """Return the rules that a part can apply alone, and those that classify what it points to."""
    within, outward = {}, {}
    for name, rule in rules.by_property.items():
        if name in _FROM_RESOURCE:
            within[name] = rule._replace(subject_classes=())
        elif name in _OUT_OF_PART and rule.object_classes:
            within[name] = rule._replace(object_classes=())
            outward[name] = PropertyRule(object_classes=rule.object_classes)
        else:
            within[name] = rule
    return EntailmentRules(rules.superclasses, within, rules.chains), EntailmentRules({}, outward)
