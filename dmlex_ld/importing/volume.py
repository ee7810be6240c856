"""Collects the entries of one file, and makes a dictionary of them."""

import re
import sys
from collections import Counter
from collections.abc import Iterable
from itertools import chain

from dmlex_ld.derive.lexinfo import part_of_speech
from dmlex_ld.files import codes
from dmlex_ld.files.codes import MIXED_LANGUAGES, NO_HEADWORD, UNRESOLVED_LINK
from dmlex_ld.findings import Code, Report, Severity, quoted
from dmlex_ld.importing.articles import OpenEntry, Reference, Tie, flatten_senses, move_content
from dmlex_ld.importing.links import (
    DeferredLinks,
    ImportedRelations,
    Refine,
    identifier_in,
    link_name,
    names_meant_by,
)
from dmlex_ld.importing.pointers import ABOUT, PointerTable
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.extras import Note, add_extras
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE
from dmlex_ld.model.spool import Collector
from dmlex_ld.model.terms import iri

REPEATED_ID = Code("repeated-id", Severity.WARNING)
_TARGETS_NAMED = 5
# LexInfo has only "verb" for these, which is less than they say.
_KINDS_OF_VERBS = {"vt": "transitive verb", "vi": "intransitive verb", "vr": "reflexive verb"}


def _dissolve_empty_etymologies(entry: Node) -> None:
    """DMLex refuses one that has only notes, so the entry takes those."""
    for etymology in entry.all("etymology"):
        if not (etymology.values or etymology.children):
            move_content(etymology, entry)
    entry.replace("etymology", [e for e in entry.all("etymology") if e.values or e.children])


class Volume:
    def __init__(self, table: PointerTable, stated: dict[str, str], report: Report) -> None:
        """`stated` has the title, the languages and so on, as far as they are known."""
        self._links = DeferredLinks()
        self.language = stated.get("language", "")
        self.target_language = stated.get("target_language", "")
        self.ties: list[Tie] = []
        self.references: list[Reference] = []
        self.notes: list[Note] = []
        """Of the dictionary as a whole."""
        self._table = table
        self._stated = stated
        self._report = report
        self._entries = Collector()
        self._languages: list[str] = []
        """That each entry states."""
        self._mentions = 0
        self._tags: dict[tuple[str, str], Node] = {}
        self._absorbed: dict[Node, Node] = {}

    @property
    def is_empty(self) -> bool:
        return not self._languages

    def tag(self, type_name: str, tag: str, description: str = "", norm: str = "") -> str | None:
        """Declare a tag, and return it unless it is empty. `norm` is a standard name for it."""
        if tag and (type_name, tag) not in self._tags:
            node = self._tags[type_name, tag] = Node.of(type_name, tag=tag)
            description = description or self._table.labels.get(tag, "")
            if type_name == "partOfSpeechTag":
                given = self._table.parts_of_speech.get(tag, "")
                guessed = part_of_speech(norm) or part_of_speech(tag, description)
                names = (given or guessed or "").split()
                node.replace("sameAs", [Node.of("sameAs", uri=iri(f"lexinfo:{n}")) for n in names])
                # A guess from part of a tag, as in "n. pl.", would be less than the tag says.
                is_plain = given or len(re.findall(r"\w+", tag)) == 1
                words = re.sub("(?=[A-Z])", " ", " ".join(names)).lower() if is_plain else ""
                if words == "verb" and not given:
                    words = _KINDS_OF_VERBS.get(tag.lower().strip("."), words)
                node.values["description"] = description or words or tag
            elif description or norm:
                node.values["description"] = description or norm
        return tag or None

    def label(self, tag: str, type_tag: str) -> str:
        self.tag("labelTag", tag)
        if self.tag("labelTypeTag", type_tag):
            self._tags["labelTag", tag].values.setdefault("typeTag", type_tag)
        return tag

    def describe(self, type_name: str, tag: str, description: str) -> None:
        """Give a declared tag the source's own words for it, unless the table has others."""
        if node := self._tags.get((type_name, tag)):
            node.values.setdefault("description", description)

    def declare_same(self, type_name: str, tag: str, uri: str) -> None:
        node = self._tags[type_name, tag]
        if all(each.text("uri") != uri for each in node.all("sameAs")):
            node.add(Node.of("sameAs", uri=uri))

    def alias(self, identifier: str, node: Node) -> None:
        """Let links to a part of an entry or sense, such as its definition, lead to the whole."""
        self._absorbed[Node.of(node.type.name, id=identifier)] = node

    def foreign(self, type_name: str, text: str, language: str) -> Node:
        language = language or self.target_language or UNDETERMINED_LANGUAGE
        if ("translationLanguage", language) not in self._tags:
            declaration = Node.of("translationLanguage", langCode=language)
            self._tags["translationLanguage", language] = declaration
        return Node.of(type_name, text=text, langCode=language)

    def add(self, drafts: list[OpenEntry]) -> list[Node]:
        """Take an entry and those within it, if it has a headword. Return what they became."""
        top = drafts[0]
        if not self._find_headword(top, drafts):
            return []
        for draft in drafts[1:]:
            if parent := draft.parent:
                self._promote_variant(draft)
                draft.node.values.setdefault("headword", parent.node.text("headword"))
                draft.language = draft.language or parent.language
                if draft.is_block and self._fits_in(parent, draft):
                    self._absorb(parent, draft)
                elif draft.container:
                    self.ties.append(Tie("subentry", draft.container, draft.node))
        remaining = [draft for draft in drafts if draft.node not in self._absorbed]
        for draft in remaining:
            self._finish(draft)
        return [draft.node for draft in remaining]

    def end_article(self, entries: list[Node]) -> None:
        """Take what `add` returned, once it is complete. It may go to disk if nothing names it."""
        self._links.put(entries, self.ties, self.references, self._absorbed)
        self.ties, self.references, self._absorbed = [], [], {}
        mentions = len(self._report.problems) + len(self._report.ledger.excerpts)
        for entry in entries:
            self._entries.add(entry, hold=mentions != self._mentions)
        self._mentions = mentions

    def _find_headword(self, top: OpenEntry, drafts: list[OpenEntry]) -> bool:
        self._promote_variant(top)
        values = top.node.values
        if "headword" in values:  # Print may join it to what follows with a comma.
            headword = top.node.text("headword")
            values["headword"] = headword.rstrip(",; ") if headword[:-1].strip(",; ") else headword
            return True
        if inner := next((draft for draft in drafts if "headword" in draft.node.values), None):
            values["headword"], top.language = inner.node.text("headword"), inner.language
        elif "id" in values and self._table.special_cases != "tei":
            values["headword"] = values["id"]
            self._report.tally(
                NO_HEADWORD, "has no headword, and was given its id as one", top.node
            )
        else:
            message = "an entry has no headword, so it became a note on the dictionary"
            self._report.add(NO_HEADWORD, message, line=top.node.line)
        return "headword" in values

    def _promote_variant(self, draft: OpenEntry) -> None:
        if draft.variants and "headword" not in draft.node.values:
            first = draft.variants.pop(0)
            draft.node.values["headword"] = first.text("text")
            move_content(first, draft.node)

    def _fits_in(self, parent: OpenEntry, block: OpenEntry) -> bool:
        """An entry has one part of speech, so a block with another is an entry of its own."""
        owner = self._absorbed.get(parent.node, parent.node)
        own, its = (
            [each.text("tag") for each in n.all("partOfSpeech")] for n in (owner, block.node)
        )
        same_word = block.node.text("headword") == owner.text("headword")
        return same_word and (not own or not its or own == its)

    def _absorb(self, parent: OpenEntry, block: OpenEntry) -> None:
        while parent.node in self._absorbed and parent.parent:
            parent = parent.parent
        if block.loose and not block.senses:
            block.senses.append(Node.of("sense"))
        parent.loose += [(len(parent.senses) + max(after, 1), node) for after, node in block.loose]
        parent.senses += block.senses
        parent.sense_tags |= block.sense_tags
        parent.subsenses |= block.subsenses
        parent.variants += block.variants
        move_content(block.node, parent.node)
        self._absorbed[block.node] = parent.node

    def _finish(self, draft: OpenEntry) -> None:
        node = draft.node
        if draft.loose and not draft.senses:
            draft.senses.append(Node.of("sense"))
        for after, content in draft.loose:
            draft.senses[max(after, 1) - 1].add(content)
        self.ties += flatten_senses(draft, self._absorbed)
        node.replace("sense", draft.senses)
        tags = [each.text("tag") for each in node.all("partOfSpeech")]
        tags += [tag for its in draft.sense_tags.values() for tag in its]
        node.replace("partOfSpeech", [Node.of("partOfSpeech", tag=t) for t in dict.fromkeys(tags)])
        for sense, its in draft.sense_tags.items():
            if set(its) != set(tags):  # DMLex has no part of speech for a single sense.
                for tag in dict.fromkeys(its):
                    sense.add(Node.of("label", tag=self.label(tag, "part of speech")))
        _dissolve_empty_etymologies(node)
        self._languages.append(sys.intern(str(draft.language)))
        for variant in draft.variants:
            if variant.values["text"] == node.values["headword"]:
                move_content(variant, node)
            else:
                self.tag("inflectedFormTag", variant.text("tag"))
                node.add(variant)

    def dictionary(self, name: str = "", refine: Refine = lambda link: link) -> Dictionary:
        """`name` is that by which other volumes refer to this one, if they can."""
        entries, stated = self._entries.nodes, self._stated
        root = Node.of("lexicographicResource", title=stated.get("title") or None)
        root.replace("entry", entries)
        root.values["langCode"] = self._main_language()
        self._warn_of_repeated_ids(self._links.give_up_repeated_ids(entries))
        relations = ImportedRelations(name, self._links.taken_ids)
        self._keep_as_notes(chain.from_iterable(self._links.resolve(entries, relations, refine)))
        add_extras(root, *self.notes)
        root.replace("relation", relations.made.nodes)
        for node in relations.declarations():
            root.add(node)
        if name:
            root.values["uri"] = relations.uri
        for node in self._tags.values():
            root.add(node)
        if ("translationLanguage", UNDETERMINED_LANGUAGE) in self._tags:
            message = (
                'translations have no language, and count as "und". Name it with --target-lang'
            )
            self._report.add(codes.NO_LANGUAGE, message)
        return Dictionary(
            root, about={k: stated[k] for k in (*ABOUT[1:], "alphabet") if stated.get(k)}
        )

    def _warn_of_repeated_ids(self, repeated: Iterable[tuple[str, list[Node]]]) -> None:
        for identifier, entries in repeated:
            words = ", ".join(quoted(each.text("headword")) for each in entries[:_TARGETS_NAMED])
            message = (
                f"the id {quoted(identifier)} is given to {len(entries):,} entries: {words}. So it "
                "became a note, and is the address of none. Give each an id of its own"
            )
            self._report.add(REPEATED_ID, message, line=entries[1].line)

    def _keep_as_notes(self, unresolved: Iterable[Reference]) -> None:
        """A member must exist, so a link to a word that has no entry can only be text."""
        withheld = self._report.ledger.withheld
        for reference in unresolved:
            names = (identifier_in(reference.id), reference.headword)
            if any(name in withheld.texts for n in names if n for name in names_meant_by(n)):
                withheld.add("link", "to what is withheld", reference.headword or reference.id, "")
                continue
            text = reference.headword or reference.id.lstrip("#")
            if not reference.is_inline:
                add_extras(reference.source, Note(text, link_name(reference.type)))
            cause = "leads to no entry, and can only be kept as text"
            if reference.rivals > 1:
                numbered = quoted(f"{reference.id or reference.headword}1")
                cause = (
                    f"could mean any of {reference.rivals} entries, and is kept as text. Add the "
                    f"homograph number, as in {numbered}"
                )
            self._report.add(
                UNRESOLVED_LINK, f"the link {quoted(text)} {cause}", line=reference.line
            )

    def _main_language(self) -> str:
        """A header may be wrong, so what most entries say of themselves outranks it."""
        counts = Counter(language or self.language for language in self._languages)
        main = self._stated.get("chosen_language") or counts.most_common(1)[0][0]
        others = Counter[str]()
        for position, language in enumerate(self._languages):
            if language and language.partition("-")[0] != main.partition("-")[0]:
                entry = self._entries.nodes[position]
                entry.add(Node.of("label", tag=self.label(language, "language")))
                self._entries.nodes[position] = entry
                others[language] += 1
        if others:
            named = quoted(main or UNDETERMINED_LANGUAGE)
            message = (
                f"a dictionary has one language, here {named}, so {others.total():,} "
                f"entries have theirs as a label: {', '.join(others)}"
            )
            self._report.add(MIXED_LANGUAGES, message)
        if not main:
            message = 'the file names no language, so it counts as "und". Name it with --lang'
            self._report.add(codes.NO_LANGUAGE, message)
        return main or UNDETERMINED_LANGUAGE
