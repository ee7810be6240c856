"""An entry in the ELEXIS protocol's JSON, with Universal Dependencies' parts of speech."""

from collections.abc import Iterable
from typing import Any

from dmlex_ld.model import Node
from dmlex_ld.model.address import child_paths
from dmlex_ld.model.extras import notes
from dmlex_ld.ontolex import lexinfo
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.index.reader import Index, Stored
from dmlex_ld.web.views.terms import Terms

UNIVERSAL = {
    "adjective": "ADJ",
    "adposition": "ADP",
    "adverb": "ADV",
    "auxiliary": "AUX",
    "coordinatingConjunction": "CCONJ",
    "determiner": "DET",
    "interjection": "INTJ",
    "commonNoun": "NOUN",
    "numeral": "NUM",
    "particle": "PART",
    "pronoun": "PRON",
    "properNoun": "PROPN",
    "punctuation": "PUNCT",
    "subordinatingConjunction": "SCONJ",
    "symbol": "SYM",
    "verb": "VERB",
    "other": "X",
}
TAGS = tuple(UNIVERSAL.values())
# LexInfo's finer names end in the general one, as in personalPronoun.
_BY_ENDING = {name.lower(): tag for name, tag in UNIVERSAL.items()}
_BY_ENDING |= {"noun": "NOUN", "position": "ADP", "article": "DET", "conjunction": "CCONJ"}


def universal_tags(index: Index, tags: Iterable[str]) -> list[str]:
    found = []
    for tag in tags:
        declared = index.declaration("partOfSpeechTag", tag) or Node.of("partOfSpeechTag")
        names = [lexinfo.name_in(same.text("uri")) for same in declared.all("sameAs")]
        names.append(lexinfo.part_of_speech(tag, declared.text("description")))
        endings = (
            universal
            for name in filter(None, names)
            for ending, universal in _BY_ENDING.items()
            if name.lower().endswith(ending)
        )
        found.append(next(endings, "X"))
    return list(dict.fromkeys(found))


def as_json(dataset: Dataset, index: Index, entry: Stored) -> dict[str, Any]:
    node, terms = entry.node, Terms(index)
    tags = universal_tags(index, (each.text("tag") for each in node.all("partOfSpeech")))
    paths = child_paths(node, entry.path, "sense") if node.all("sense") else []
    senses = [
        _sense(sense, dataset.iri_at(path), terms)
        for sense, path in zip(node.all("sense"), paths, strict=True)
    ]
    forms = [
        {**_form(form, "text"), "type": "inflectedForm"}
        | _present(note=terms.spelt_out("inflectedFormTag", form.text("tag")))
        for form in node.all("inflectedForm")
    ]
    return {
        "@id": dataset.iri_at(entry.path),
        "@type": "LexicalEntry",
        "language": terms.language_of_entry(node),
        "canonicalForm": _form(node, "headword"),
        "senses": senses,
    } | _present(
        partOfSpeech="".join(tags[:1]),
        otherForm=forms,
        label=", ".join(terms.tags(node, "label")),
        etymology=" ".join(_etymology(each, terms) for each in node.all("etymology")),
    )


def _present(**members: Any) -> dict[str, Any]:
    return {name: value for name, value in members.items() if value}


def _form(node: Node, name: str) -> dict[str, Any]:
    sounds = [
        t.text("text") for each in node.all("pronunciation") for t in each.all("transcription")
    ]
    return _present(
        writtenRep=node.text(name), phoneticRep=sounds[0] if len(sounds) == 1 else sounds
    )


def _sense(sense: Node, iri: str, terms: Terms) -> dict[str, Any]:
    glosses = (*sense.all("definition"), *sense.all("headwordExplanation"))
    remarks = ", ".join(terms.tags(sense, "label")), *(note.text for note in notes(sense))
    return _present(
        definition="; ".join(each.text("text") for each in glosses),
        reference=next(iter(terms.synset_iris(sense)), iri),
        indicator=sense.text("indicator"),
        example=[each.text("text") for each in sense.all("example")],
        translation=[
            {"text": each.text("text"), "language": terms.language_of(each)}
            for each in sense.all("headwordTranslation")
        ],
        note="; ".join(filter(None, remarks)),
    )


def _etymology(etymology: Node, terms: Terms) -> str:
    def named(unit: Node) -> str:
        star = "*" if unit.values.get("reconstructed") else ""
        return f"{terms.etymon_language(unit.text('langCode'))} {star}{unit.text('text')}"

    steps = (" + ".join(map(named, etymon.all("etymonUnit"))) for etymon in etymology.all("etymon"))
    return " < ".join((etymology.text("description"), *steps)).strip()
