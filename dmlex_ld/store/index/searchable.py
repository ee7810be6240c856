"""What an entry can be found by, and filtered by."""

from enum import IntEnum
from typing import NamedTuple

from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.equivalents import equivalents_in
from dmlex_ld.model.extras import spellings
from dmlex_ld.model.labels import entry_language, names_language, synset_declared_by
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE
from dmlex_ld.model.table import Table
from dmlex_ld.model.writing import as_typed, folded, without_placeholders, words_in

SEPARATOR = "\x1f"
COVERED = {
    "definition": "definitions",
    "example": "examples",
    "headwordTranslation": "translations",
    "pronunciation": "pronunciations",
    "inflectedForm": "inflected forms",
    "etymology": "etymologies",
}


class Field(IntEnum):
    """In the order of their rank. The names are those of the full-text columns."""

    HEADWORD = 0
    FORM = 1
    TRANSLATION = 2
    DEFINITION = 3


AS_TYPED = 9
"""In place of a field, it marks the key of a headword or form as a plain keyboard gives it."""


class Searchable(NamedTuple):
    words: list[tuple[int, str, str, str]]
    """Field, key, text and language. The headword without its placeholders comes first."""
    whole: frozenset[str]
    """The keys of whole translations, which rank before an item of a list."""
    texts: list[str]
    """By field."""
    facets: str
    """Such as `pos:n`, `label:rare`, `lang:en`, `into:de` and `has:example`, between separators."""


class Reader:
    def __init__(self, dictionary: Dictionary) -> None:
        self._language = dictionary.language
        targets = dictionary.translation_languages
        self._target = targets[0] if len(targets) == 1 else UNDETERMINED_LANGUAGE
        self._synsets = Table[bool]()
        self._labels: dict[str, Node] = {}
        for declared in dictionary.root.all("labelTag"):
            if synset_declared_by(declared):
                self._synsets[declared.text("tag")] = True
            if names_language(declared):
                self._labels[declared.text("tag")] = declared

    def searchable(self, entry: Node) -> Searchable:
        language = entry_language(entry, self._labels.get) or self._language
        words = _words(Field.HEADWORD, entry, language)
        facets = {f"lang:{language}", *(f"pos:{n.text('tag')}" for n in entry.all("partOfSpeech"))}
        glosses = []
        for form in entry.all("inflectedForm"):
            words += _words(Field.FORM, form, language)
        senses = entry.all("sense")
        for holder in (entry, *senses):
            facets.update(f"has:{name}" for name in holder.children if name in COVERED)
            for label in holder.all("label"):
                if (tag := label.text("tag")) not in self._synsets:
                    facets.add(f"label:{tag}")
        for sense in senses:
            glosses.append(sense.text("indicator"))
            for gloss in (*sense.all("definition"), *sense.all("headwordExplanation")):
                glosses.append(gloss.text("text"))
            for translation in sense.all("headwordTranslation"):
                target = translation.text("langCode") or self._target
                facets.add(f"into:{target}")
                for node in (translation, *translation.all("inflectedForm")):
                    words += _words(Field.TRANSLATION, node, target)
        whole = {key for field, key, *_ in words if field == Field.TRANSLATION}
        texts = [""] * len(Field)
        for field, _, text, _ in words:
            texts[field] += f"{text} "
        for sense in senses:
            for node in (*sense.all("headwordTranslation"), *sense.all("headwordExplanation")):
                target = node.text("langCode") or self._target
                if node.type.name == "headwordExplanation" and target == language:
                    continue
                if node.type.name == "headwordExplanation":
                    facets.add(f"into:{target}")
                    texts[Field.TRANSLATION] += f"{node.text('text')} "
                    whole.add(folded(node.text("text")))
                for each in equivalents_in(node, target):
                    keys = (each.written,) if each.is_general else (each.written, each.lemma)
                    words += [(Field.TRANSLATION, folded(k), each.written, target) for k in keys]
        words += [
            (AS_TYPED, typed, text, tag)
            for field, key, text, tag in words
            if field <= Field.FORM
            for typed in (as_typed(key), as_typed(key.replace("ŋ", "ng")))
            if typed not in (key, "")
        ]
        texts[Field.DEFINITION] = " ".join(glosses)
        return Searchable(
            list(dict.fromkeys(words)),
            frozenset(whole),
            # FTS5 splits and folds ASCII as we would.
            [text if text.isascii() else " ".join(words_in(text)) for text in texts],
            SEPARATOR.join(("", *sorted(facets), "")),
        )


def _words(field: Field, node: Node, language: str) -> list[tuple[int, str, str, str]]:
    texts = [node.text(node.type.marked or "text")]
    if "placeholderMarker" in node.children:
        texts.insert(0, without_placeholders(node) or texts[0])
    words = [(field.value, folded(text), text, language) for text in texts]
    if node.extensions:
        # As a form, a headword's other spelling is named in the result that it leads to.
        other = max(field, Field.FORM).value
        words += [(other, folded(text), text, code or language) for text, code in spellings(node)]
    return words
