"""A dataset's tags and codes, spelt out as its declarations say."""

import re
from collections.abc import Sequence
from functools import partial

from dmlex_ld.model import Node
from dmlex_ld.model.labels import entry_language, names_language, synset_declared_by
from dmlex_ld.model.languages import primary_language
from dmlex_ld.model.schema import TRANSLATIONS, UNDETERMINED_LANGUAGE
from dmlex_ld.model.writing import words_in
from dmlex_ld.store.index.reader import Index
from dmlex_ld.web.views.languages import language_name

_OF_THE_HEADWORD = ("variant", "stem")
_JOINING_MARK = re.compile(r"(?<=\w)[._](?=\w)")
_split_list = re.compile(r" *; *").split
_split_words = re.compile(r"[\s.,;]+").split


class Terms:
    def __init__(self, index: Index) -> None:
        self.language = index.head.language
        self.declaration = index.declaration
        self._languages = index.head.translation_languages

    def spelt_out(self, type_name: str, tag: str) -> str:
        node = self.declaration(type_name, tag)
        return (node and node.text("description")) or tag

    def member_types(self, relation_type: str, role: str) -> Sequence[Node]:
        """Return the declarations that a relation's member may fall under."""
        declared = self.declaration("relationType", relation_type)
        all_types = declared.all("memberType") if declared else ()
        return [each for each in all_types if each.text("role") == role] or all_types[:1]

    def tags(self, node: Node, type_name: str) -> list[str]:
        """Return a node's parts of speech or labels. One that stands for a synset is no text."""
        declared = [
            (t.text("tag"), self.declaration(f"{type_name}Tag", t.text("tag")))
            for t in node.all(type_name)
        ]
        texts = [
            _tag_text(tag, declaration)
            for tag, declaration in declared
            if not (declaration and synset_declared_by(declaration))
        ]
        return list(dict.fromkeys(texts))  # Two tags may mean the same.

    def synset_tags(self, sense: Node) -> list[Node]:
        declared = (self.declaration("labelTag", label.text("tag")) for label in sense.all("label"))
        return [each for each in declared if each and synset_declared_by(each)]

    def synset_iris(self, sense: Node) -> list[str]:
        synsets = map(synset_declared_by, self.synset_tags(sense))
        return [iri for synset in synsets if synset for iri in synset.iris]

    def concept_name(self, sense: Node, concept: str) -> str:
        """A link to a concept is named after it where nothing else tells what the sense means."""
        declaration = self.declaration("labelTag", concept)
        if declaration and not self.gloss(sense)[0]:
            return declaration.text("description") or "concept"
        return "concept"

    def etymon_language(self, code: str) -> str:
        node = self.declaration("etymonLanguage", code)
        return (node and node.text("displayName")) or language_name(code)

    def language_of_entry(self, entry: Node) -> str:
        return entry_language(entry, partial(self.declaration, "labelTag")) or self.language

    def language_of(self, translation: Node) -> str:
        if code := translation.text("langCode"):
            return code
        if len(self._languages) == 1:
            return self._languages[0]
        return UNDETERMINED_LANGUAGE

    def by_language(self, node: Node) -> list[tuple[str, Sequence[Node]]]:
        """Group a sense's or an example's translations, in the languages' declared order."""
        groups: dict[str, list[Node]] = {language: [] for language in self._languages}
        for type_name in TRANSLATIONS:
            for translation in node.all(type_name):
                group = groups.setdefault(self.language_of(translation), [])
                if not any(_says_the_same(translation, other) for other in group):
                    group.append(translation)
        for language, group in groups.items():
            if len(group) > 1:
                group[:] = [each for each in group if not _repeats_translations(each, group)]
                group[:] = [each for each in group if not _is_within_another(each, group)]
            if language in (self.language, UNDETERMINED_LANGUAGE):
                group[:] = [each for each in group if not self._repeats_definition(each, node)]
        return [(language, nodes) for language, nodes in groups.items() if nodes]

    def indicator(self, sense: Node) -> str:
        """Return a sense's indicator, unless a definition says just the same."""
        text = sense.text("indicator")
        return "" if text and self._is_defined_as(sense, text) else text

    def forms(self, entry: Node) -> tuple[list[Node], list[Node]]:
        """Return an entry's variants and stems, and its inflected forms proper."""
        forms = entry.all("inflectedForm")
        return (
            [form for form in forms if form.text("tag") in _OF_THE_HEADWORD],
            [form for form in forms if form.text("tag") not in _OF_THE_HEADWORD],
        )

    def _repeats_definition(self, translation: Node, sense: Node) -> bool:
        return _is_bare(translation) and self._is_defined_as(sense, translation.text("text"))

    def _is_defined_as(self, sense: Node, text: str) -> bool:
        return any(
            _wording(each.text("text")) == _wording(text) for each in sense.all("definition")
        )

    def collocates(self, node: Node) -> list[tuple[str, list[str]]]:
        """Return the lemma and labels of each collocate that has more to say than its text."""
        found = []
        for marker in node.all("collocateMarker"):
            written = node.text("text")[marker.number("startIndex") : marker.number("endIndex")]
            lemma = marker.text("lemma") or written
            labels = self.tags(marker, "label")
            if labels or lemma != written:
                found.append((lemma, labels))
        return found

    def gloss(self, node: Node, matching: Sequence[str] = ()) -> tuple[str, str]:
        """Return a short text that tells what an entry or a sense means, and its language.

        `matching` are folded words, of which it is to have as many as possible.
        """
        texts = self.glosses(node, in_all_languages=bool(matching))

        def lack(gloss: tuple[str, str]) -> tuple[int, int]:
            words = words_in(gloss[0]) if matching else []
            line = " ".join(["", *words])
            return sum(w not in words for w in matching), sum(f" {w}" not in line for w in matching)

        return min(texts, key=lack, default=("", self.language_of_entry(node)))

    def gloss_for(self, node: Node, reader: str) -> tuple[str, str]:
        """Return a gloss in a reader's language, if there is one."""
        own = (g for g in self.glosses(node) if primary_language(g[1]) == primary_language(reader))
        return next(own, None) or self.gloss(node)

    def glosses(self, node: Node, *, in_all_languages: bool = True) -> list[tuple[str, str]]:
        """Return all such texts, the most telling first."""
        senses = node.all("sense") or [node]
        own = self.language_of_entry(node)
        texts = [(d.text("text"), own) for sense in senses for d in sense.all("definition")]
        further: list[tuple[str, str]] = []
        for sense in senses:
            groups = self.by_language(sense)[: None if in_all_languages else 1]
            joined = [(", ".join(x.text("text") for x in nodes), code) for code, nodes in groups]
            texts += joined[:1]
            further += joined[1:]
        texts += [(sense.text("indicator"), own) for sense in senses if sense.text("indicator")]
        return texts + further


def _tag_text(tag: str, declaration: Node | None) -> str:
    if declaration and (description := declaration.text("description")):
        return description
    return language_name(tag) if names_language(declaration) else tag


def _repeats_translations(node: Node, group: Sequence[Node]) -> bool:
    """Tell whether an explanation is only one of the translations again, or all of them."""
    if node.type.name != "headwordExplanation" or not _is_bare(node):
        return False
    texts = [each.text("text") for each in group if each.type.name == "headwordTranslation"]
    return bool(texts) and _wording(node.text("text")) in map(_wording, [*texts, " ".join(texts)])


def _is_within_another(node: Node, group: Sequence[Node]) -> bool:
    """Tell "gush" beside "gush; spurt", and an interlinear "cane.trap" beside "cane trap"."""
    if node.type.name != "headwordTranslation" or not _is_bare(node):
        return False
    text = node.text("text")
    others = [
        each.text("text") for each in group if each.type is node.type and each.text("text") != text
    ]
    spaced = _JOINING_MARK.sub(" ", text)
    return spaced in others or any(text in _split_list(other) for other in others)


def _is_bare(node: Node) -> bool:
    return not node.children and not node.extensions


def _wording(text: str) -> list[str]:
    return [word for word in _split_words(text.casefold()) if word]


def _says_the_same(translation: Node, other: Node) -> bool:
    """Tell whether two differ only in that one names the language which the other implies."""
    if translation.text("text") != other.text("text"):
        return False
    return _content(translation) == _content(other)


def _content(translation: Node) -> list[object]:
    return [
        (node.type.name, {**node.values, "langCode": ""}, node.extensions)
        for node in translation.walk()
    ]
