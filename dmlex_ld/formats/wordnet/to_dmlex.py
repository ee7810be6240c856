"""A wordnet in DMLex, which has no synset: a label and a synonym relation stand for each."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, MutableSequence, Sequence
from functools import cached_property
from typing import NamedTuple

from dmlex_ld.files.values import built
from dmlex_ld.formats.wordnet import schema
from dmlex_ld.formats.wordnet.account import Notes
from dmlex_ld.formats.wordnet.model import TEXT, Item, Wordnet, language_of
from dmlex_ld.formats.wordnet.schema import RELATION_TYPES
from dmlex_ld.model import TYPES, Dictionary, Node
from dmlex_ld.model.address import companion_id
from dmlex_ld.model.labels import SYNSET, ili_iri, synset_tag
from dmlex_ld.model.languages import language_tag
from dmlex_ld.model.spool import Spool, append_held
from dmlex_ld.model.table import Groups, Table
from dmlex_ld.model.terms import iri

SYNONYM = "synonym"
_OF_SYNSETS = "synset_"
"""Starts the name of a type between synsets, where senses have one of the same name."""
_SOURCE, _TARGET = "source", "target"
_FROM_THE_TARGET = {"also": "see also", "by_means_of": "means of", "uses": "used by"}
_RELATION, _MEMBER = TYPES["relation"], TYPES["member"]
_USUAL_NAMES = {
    "hypernym": "hyperonym broader superordinate hypernymy",
    "hyponym": "narrower subordinate hyponymy",
    "mero_part": "part",
    "holo_part": "whole",
    "antonym": "antonymy opposite",
    "also": "see see_also seealso related xref cross_reference",
    "derivation": "derivative",
    SYNONYM: "synonymy syn synset",
}
_BY_USUAL_NAME = {other: name for name, others in _USUAL_NAMES.items() for other in others.split()}
_ABOUT = {
    "license": "license",
    "publisher": "dc:publisher",
    "citation": "citation",
    "description": "dc:description",
    "homepage": "url",
}
_EXTERNAL = [kind for kind in schema.SHAPES if kind.startswith("External")]


class WordnetRelations:
    """Collects DMLex relations. A relation and its inverse make one."""

    def __init__(self, nodes: MutableSequence[Node]) -> None:
        self.nodes = nodes
        self.types: dict[str, Node] = {}
        self._positions = Table[int]()

    def add_synonyms(self, refs: Sequence[str]) -> None:
        if len(refs) > 1:
            members = (Node(_MEMBER, {"ref": ref}) for ref in refs)
            self.nodes.append(Node.of("relation", *members, type=SYNONYM))
            if SYNONYM not in self.types:
                member_type = Node.of("memberType", type="sense", min=2, hint="navigate")
                self.types[SYNONYM] = _relation_type(SYNONYM, iri("lexinfo:synonym"), member_type)

    def add(self, item: Item, sources: Sequence[str], targets: Sequence[str]) -> int:
        """Return the relation's position among the nodes."""
        name = " ".join(item["relType"].split())
        inverse = schema.inverse_of(item.kind, name)
        if inverse and name in schema.LEADING and (inverse != name or targets[0] < sources[0]):
            name, inverse, sources, targets = inverse, name, targets, sources
        roles = (inverse, name) if inverse and inverse != name else (_SOURCE, _TARGET)
        shared = item.kind == "SynsetRelation" and name in RELATION_TYPES["SenseRelation"]
        type_name = _OF_SYNSETS + name if shared else name
        if name == "other" and item["dc:type"].strip():
            type_name += f" ({' '.join(item['dc:type'].split())})"
        key = f"{type_name}\0{sources[0]}\0{targets[0]}"
        if (earlier := self._positions.get(key)) is not None:
            return earlier
        position = self._positions[key] = len(self.nodes)
        relation = Node(_RELATION, {"type": type_name})
        relation.children["member"] = [
            Node(_MEMBER, {"ref": ref, "role": role})
            for role, refs in zip(roles, (sources, targets), strict=True)
            for ref in refs
        ]
        if type_name not in self.types:
            label = item["dc:type"].strip() if name == "other" else ""
            self._declare(type_name, name, roles, label or name, symmetric=inverse == name)
        self.nodes.append(relation)
        return position

    def _declare(
        self, type_name: str, name: str, roles: tuple[str, str], label: str, *, symmetric: bool
    ) -> None:
        member_types = []
        for role in roles:
            text = role if role not in (_SOURCE, _TARGET) else label
            member_type = Node.of("memberType", role=role, type="sense", min=1, hint="navigate")
            if role == _SOURCE and not symmetric:
                text = _FROM_THE_TARGET.get(text, f"{text} of")
            member_type.values["description"] = " ".join(text.replace("_", " ").split())
            member_types.append(member_type)
        known = any(name in names for names in RELATION_TYPES.values())
        same_as = iri(f"wn:{name}") if known else None
        self.types[type_name] = _relation_type(type_name, same_as, *member_types)


def _relation_type(name: str, same_as: str | None, *member_types: Node) -> Node:
    node = Node.of("relationType", *member_types, type=name, scopeRestriction="sameResource")
    if same_as:
        node.add(Node.of("sameAs", uri=same_as))
    return node


def wordnet_name(name: str, declaration: Node | None = None) -> str | None:
    """Return the relation type, or "synonym", that a DMLex type or role means."""
    uris = [same_as.text("uri") for same_as in declaration.all("sameAs")] if declaration else []
    for candidate in (*(re.split("[#/]", uri)[-1] for uri in uris), name):
        plain = re.sub(r"[-\s]+", "_", candidate.lower()).removeprefix(_OF_SYNSETS)
        for spelling in (plain, plain.removesuffix("s")):
            known = _BY_USUAL_NAME.get(
                spelling, schema.OLDER_RELATION_NAMES.get(spelling, spelling)
            )
            if known == SYNONYM or any(known in names for names in RELATION_TYPES.values()):
                return known
    return None


def wordnet_relations(
    relation: Node, declaration: Node | None
) -> Iterator[tuple[str, Node, dict[str, str], Node]]:
    """Yield for pairs of members the kind of relation, its source, its values and its target."""
    type_name, members = relation.text("type"), relation.all("member")
    general = wordnet_name(type_name, declaration)
    by_role = {member.text("role"): None for member in members}
    named = {role: wordnet_name(role) for role in by_role}
    first_role = _SOURCE if _SOURCE in by_role else next(iter(by_role), "")
    for source in members:
        for target in members:
            role = target.text("role")
            if source is target or (len(by_role) > 1 and source.text("role") == role):
                continue
            name = named[role] if len(by_role) > 1 else None
            if name is None and (other := named[source.text("role")]) and len(by_role) > 1:
                name = schema.inverse_of("SynsetRelation", other)
            name = name or _undirected(general, source, target, first_role)
            if name:
                for_synsets = type_name.startswith(_OF_SYNSETS)
                is_of_senses = name in RELATION_TYPES["SenseRelation"] and not for_synsets
                values = {"relType": name}
                if name == "other":
                    values["dc:type"] = re.sub(r"^(synset_)?other \((.*)\)$", r"\2", type_name)
                yield "SenseRelation" if is_of_senses else "SynsetRelation", source, values, target


def _undirected(name: str | None, source: Node, target: Node, first_role: str) -> str | None:
    """Name a pair whose roles do not: by the type, and from the first role to the others."""
    if name and name != SYNONYM and schema.LEADING.get(name) == name:
        return name
    if source.text("role") == target.text("role"):
        return "also" if name == "also" else "other"
    if source.text("role") != first_role:
        return None
    is_ours = first_role == _SOURCE and name != SYNONYM
    return name if name and (is_ours or name == "also") else "other"


class _Member(NamedTuple):
    """A sense in a synset."""

    ref: str
    sense_id: str
    entry_id: str
    relations: Sequence[Item]


def word_id(wordnet: Wordnet, base: str, identifier: str) -> str:
    """Return the id that an object has in the tree that pages and search use."""
    own = wordnet.iris.get(identifier)
    return companion_id(own, base) if own else identifier


class Mapper:
    """With notes to write, maps for good. Without, gives the tree that pages and search use."""

    def __init__(self, wordnet: Wordnet, base: str, notes: Notes | None) -> None:
        self._wordnet = wordnet
        self._base = base
        self._notes = notes
        self._additions: dict[str, list[Item]] = defaultdict(list)
        self._languages = [language_tag(language_of(lexicon)) for lexicon in wordnet.lexicons]
        for lexicon in wordnet.lexicons:
            for part in lexicon.parts(*_EXTERNAL):
                for external in (part, *part.all("ExternalSense")):
                    self._additions[external["id"]].append(external)

    def dictionary(self, lexicons: Sequence[Item]) -> Dictionary:
        first = lexicons[0]
        title = " · ".join(dict.fromkeys(lexicon["label"] for lexicon in lexicons[:3]))
        root = built(
            "lexicographicResource", title=title, langCode=language_tag(language_of(first))
        )
        self._tags: dict[tuple[str, str], Node] = {}
        """All but those of synsets, which may be too many to hold."""
        self._label_tags = self._new_list()
        self._members = Groups[_Member](held=self._notes is not None)
        entries = self._new_list()
        for lexicon in lexicons:
            language = language_tag(language_of(lexicon))
            for entry in lexicon.parts("LexicalEntry"):
                if not entry.first("Lemma"):  # A proof is made of an invalid wordnet too.
                    continue
                node = self._entry(entry, language)
                if language != root.values.get("langCode", ""):
                    node.values["langCode"] = language
                entries.append(node)
        root.replace("entry", entries)
        relations = WordnetRelations(self._new_list())
        self._add_relations(relations)
        for node in self._tags.values():
            if node.type.name != "labelTag":
                root.add(node)
        root.replace("labelTag", self._label_tags)
        root.replace("relation", relations.nodes)
        root.replace("relationType", list(relations.types.values()))
        self._place(first, root, "Requires", "Extends")
        return Dictionary(root, about={k: first[name] for k, name in _ABOUT.items() if first[name]})

    def _new_list(self) -> MutableSequence[Node]:
        return Spool() if self._wordnet.is_spooled else []

    def _id(self, identifier: str) -> str:
        return identifier if self._notes else word_id(self._wordnet, self._base, identifier)

    def _place(self, item: Item, node: Node, *kinds_to_note: str) -> Node:
        if self._notes:
            self._notes.place(item, node)
            for child in self._with_additions(item, *kinds_to_note) if kinds_to_note else ():
                self._notes.keep(child, node)
        return node

    def _keep_frames(self, entry: Item, senses: Sequence[Item], nodes: Sequence[Node]) -> None:
        """A frame names its senses or they name it. Failing both, it is for all of its entry's."""
        assert self._notes
        own = self._with_additions(entry, "SyntacticBehaviour")
        for sense, node in zip(senses, nodes, strict=True):
            frames = [self._wordnet.by_id.get(name) for name in sense["subcat"].split()]
            frames += self._frames.get(sense["id"], ())
            frames += [frame for frame in own if not frame["senses"] and not sense["subcat"]]
            for frame in frames:
                if frame and frame.kind == "SyntacticBehaviour":
                    self._notes.keep(frame, node)

    @cached_property
    def _frames(self) -> dict[str, list[Item]]:
        """By the ids of the senses that they name."""
        frames = defaultdict(list)
        for item in self._wordnet.walk():
            if item.kind == "SyntacticBehaviour":
                for name in item["senses"].split():
                    frames[name].append(item)
        return frames

    def _with_additions(self, item: Item, *kinds: str) -> list[Item]:
        """Return children, and those that an extension in the same file adds."""
        found = item.all(*kinds)
        for external in self._additions.get(item["id"], ()):
            found += external.all(*kinds) if external is not item else ()
        return found

    def _entry(self, entry: Item, language: str) -> Node:
        lemma = entry.all("Lemma")[0]
        node = built("entry", id=self._id(entry["id"]), headword=lemma["writtenForm"])
        self._place(entry, node)
        if code := lemma["partOfSpeech"]:
            node.add(Node.of("partOfSpeech", tag=self._part_of_speech(code)))
        self._add_details(lemma, node)
        for form in self._with_additions(entry, "Form"):
            node.add(self._add_details(form, built("inflectedForm", text=form["writtenForm"])))
        senses = self._with_additions(entry, "Sense")
        nodes = [self._sense(sense, entry, language) for sense in senses]
        if len(nodes) > 1:
            glosses = [tuple(d.text("text") for d in each.all("definition")) for each in nodes]
            counts = Counter(glosses)
            for sense, each, gloss in zip(senses, nodes, glosses, strict=True):
                if gloss and counts[gloss] > 1:  # DMLex would take them for one sense.
                    each.values["indicator"] = sense["id"]
        node.replace("sense", nodes)
        if self._notes:
            self._keep_frames(entry, senses, nodes)
            for frame in () if senses else self._with_additions(entry, "SyntacticBehaviour"):
                self._notes.keep(frame, node)
        return node

    def _add_details(self, form: Item, node: Node) -> Node:
        for child in form.children:
            if child.kind == "Tag" and child[TEXT].strip():
                node.add(self._place(child, self._label(child[TEXT], child["category"])))
            elif child.kind == "Pronunciation" and (child[TEXT].strip() or child["audio"]):
                sound = built("pronunciation", soundFile=child["audio"])
                if child[TEXT].strip():
                    sound.add(built("transcription", text=child[TEXT]))
                if child["variety"].strip():
                    sound.add(self._label(child["variety"], "variety"))
                node.add(self._place(child, sound))
        return self._place(form, node)

    def _sense(self, sense: Item, entry: Item, language: str) -> Node:
        node = self._place(sense, built("sense", id=self._id(sense["id"])), "Count")
        name = sense["synset"]
        synset = self._wordnet.by_id.get(name) or Item("ExternalSynset", {"id": name})
        if not self._is_declared(name):
            tag = synset_tag(name, self._wordnet.iri_of(name, self._base), ili_iri(synset["ili"]))
            self._declare("labelTypeTag", SYNSET)
            if synset.kind == "Synset":
                self._place(synset, tag, "ILIDefinition")
            self._label_tags.append(tag)
        relations = self._with_additions(sense, "SenseRelation") or ()
        self._members.add(name, _Member(node.text("id"), sense["id"], entry["id"], relations))
        node.add(Node.of("label", tag=name))
        if synset["lexfile"].strip() and self._notes:
            node.add(self._label(synset["lexfile"], "lexfile"))
        texts = self._with_additions(sense, "Definition", "Example")
        place = self._wordnet.by_id.places.get(name)
        synset_language = self._languages[place.lexicon] if place else language
        made: dict[tuple[str, str], Node] = {}
        for text in texts + self._with_additions(synset, "Definition", "Example"):
            default = language if text in texts else synset_language
            own = language_tag(language_of(text, default))
            if not text[TEXT].strip():
                continue
            if own != language and text.kind == "Example":
                if self._notes:
                    self._notes.keep(text, node)
                continue
            key = text.kind, text[TEXT]
            if key not in made:
                made[key] = self._text(text, own, language)
                node.add(made[key])
            self._place(text, made[key])
        return node

    def _text(self, text: Item, own: str, language: str) -> Node:
        if own == language:
            return built(text.kind.lower(), text=text[TEXT])
        self._declare("translationLanguage", own, "langCode")
        return built("headwordExplanation", text=text[TEXT], langCode=own)

    def _part_of_speech(self, code: str) -> str:
        tag = schema.PARTS_OF_SPEECH.get(code, code)
        if ("partOfSpeechTag", tag) not in self._tags:
            declared = self._declare("partOfSpeechTag", tag)
            declared.values["description"] = tag.replace("_", " ")
            if name := schema.LEXINFO_NAMES.get(code):
                declared.add(Node.of("sameAs", uri=iri(f"lexinfo:{name}")))
        return tag

    def _label(self, text: str, category: str) -> Node:
        label = built("label", tag=text)
        declared = self._declare("labelTag", label.text("tag"))
        if category.strip():
            type_tag = self._declare("labelTypeTag", " ".join(category.split()))
            declared.values.setdefault("typeTag", type_tag.text("tag"))
        return label

    def _declare(self, type_name: str, tag: str, key: str = "tag") -> Node:
        if declared := self._tags.get((type_name, tag)):
            return declared
        declared = Node.of(type_name, **{key: tag})
        if type_name == "labelTag" and not self._is_declared(tag):
            append_held(self._label_tags, declared)  # It may yet get a type.
        self._tags[type_name, tag] = declared
        return declared

    def _is_declared(self, label: str) -> bool:
        return label in self._members or ("labelTag", label) in self._tags

    def _add_relations(self, relations: WordnetRelations) -> None:
        synsets = Table[list[str]]()
        senses = Table[str]()
        for name, members in self._members.items():
            synsets[name] = [member.ref for member in self._in_order(name, members)]
            for member in members:
                senses[member.sense_id] = member.ref

        def add(relation: Item, sources: list[str], targets: list[str] | None) -> None:
            if targets:
                position = relations.add(relation, sources, targets)
                if self._notes:
                    self._place(relation, relations.nodes[position])

        for (name, members), refs in zip(self._members.items(), synsets.values(), strict=True):
            relations.add_synonyms(refs)
            synset = self._wordnet.by_id.get(name)
            for relation in self._with_additions(synset, "SynsetRelation") if synset else ():
                add(relation, refs, synsets.get(relation["target"]))
            if len(members) > 1:
                order = {ref: position for position, ref in enumerate(refs)}
                members.sort(key=lambda member: order[member.ref])
            for member in members:
                for relation in member.relations:
                    sense = senses.get(target := relation["target"])
                    add(relation, [member.ref], synsets.get(target) if sense is None else [sense])

    def _in_order(self, name: str, members: list[_Member]) -> list[_Member]:
        if len(members) > 1 and (synset := self._wordnet.by_id.get(name)):
            rank = {member: n for n, member in enumerate(synset["members"].split())}
            return sorted(
                members, key=lambda m: rank.get(m.sense_id, rank.get(m.entry_id, len(rank)))
            )
        return members
