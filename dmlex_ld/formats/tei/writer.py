"""Writes TEI Lex-0."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from urllib.parse import quote

from dmlex_ld.files.target import Losses, Target
from dmlex_ld.files.xml_tree import attribute, escape_text, unused_id, xml_id
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.extras import Extra, Note, Picture, Spelling, extras, spellings
from dmlex_ld.model.licences import licence_iri
from dmlex_ld.model.references import Resolver
from dmlex_ld.progress import track

_SPELT = ("entry", "inflectedForm", "headwordTranslation", "example", "exampleTranslation")
"""Their spellings are written beside their text. Any other spelling is written as a note."""
_HOLD_NOTES = (*_SPELT, "sense", "etymology")
_NOT_IN_URI = re.compile(r'[\s"<>\[\]\\^`{|}]|%(?![0-9A-Fa-f]{2})|#(?=.*#)')
NAMESPACE = "http://www.tei-c.org/ns/1.0"
Declarations = Callable[[str, str], Node | None]
_XR_TYPES = {"synonym": "synonymy", "antonym": "antonymy", "hypernym": "hypernymy"}
_XR_TYPES |= {"hyponym": "hyponymy", "part": "meronymy", "meronym": "meronymy"}
_UNWRITTEN = ("relationType", "sameAs")


def element(name: str, *content: str, **attributes: str) -> str:
    """`content` is markup. Empty attributes are left out."""
    written = (attribute(k.replace("_", ":"), value) for k, value in attributes.items() if value)
    return f"<{name}{''.join(written)}>{''.join(content)}</{name}>"


def leaf(name: str, text: str, **attributes: str) -> str:
    return element(name, escape_text(text), **attributes) if text else ""


def pointer(address: str) -> str:
    """Return an address as one URI. In TEI, a space would part two."""
    return _NOT_IN_URI.sub(lambda found: quote(found[0]), address)


def other_spellings(node: Node, name: str) -> str:
    return "".join(leaf(name, each.text, xml_lang=each.language) for each in spellings(node))


def notes_and_figures(node: Node) -> str:
    """Return a node's own, and those of its parts that can hold none, as <def> cannot."""
    is_spelt = node.type.name in _SPELT
    own = (_extra(each) for each in extras(node) if not (is_spelt and isinstance(each, Spelling)))
    parts = (
        notes_and_figures(child)
        for name, children in node.children.items()
        if name not in _HOLD_NOTES
        for child in children
        if child.extensions or child.children
    )
    return "".join((*own, *parts))


def _extra(extra: Extra) -> str:
    if isinstance(extra, Picture):
        caption = leaf("head", extra.caption, xml_lang=extra.language)
        return element("figure", caption, element("graphic", url=pointer(extra.file)))
    name = extra.type if isinstance(extra, Note) else "spelling"
    one_word = "_".join("".join(c if c.isprintable() else " " for c in name).split())
    return leaf("note", extra.text, type=one_word, xml_lang=extra.language)


def write(dictionaries: Sequence[Dictionary], target: Target) -> None:
    target.write_texts(_document(dictionaries))
    losses = Losses()
    for node in (node for dictionary in dictionaries for node in dictionary.root.walk()):
        if node.type.name in _UNWRITTEN or node.type.name.endswith("Tag"):
            losses.add(node.type.name)
    losses.report(target.report, "TEI Lex-0")


def _document(dictionaries: Sequence[Dictionary]) -> Iterator[str]:
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<TEI xmlns="{NAMESPACE}" type="lex-0">\n'
    front = "".join(notes_and_figures(dictionary.root) for dictionary in dictionaries)
    yield f"{_header(dictionaries)}\n<text>{front and element('front', front)}<body>\n"
    taken: dict[str, int] = {}
    for dictionary in dictionaries:
        writer = EntryWriter(dictionary, _declarations_of(dictionary), taken)
        yield from (f"{writer.entry(entry)}\n" for entry in track(dictionary.entries, "Writing"))
    if not any(dictionary.entries for dictionary in dictionaries):
        yield "<p/>"  # A body may not be empty.
    yield "</body></text>\n</TEI>\n"


def _declarations_of(dictionary: Dictionary) -> Declarations:
    declared = {
        (name, node.text(node.type.key[0])): node
        for name, nodes in dictionary.root.children.items()
        if name not in ("entry", "relation")
        for node in nodes
    }
    return lambda type_name, tag: declared.get((type_name, tag))


def _header(dictionaries: Sequence[Dictionary]) -> str:
    about, title = dictionaries[0].about, dictionaries[0].root.text("title") or "Dictionary"
    terms = about.get("license", "")
    address = terms if terms.startswith("http") else licence_iri(terms)
    licence = leaf("licence", terms, target=address and pointer(address))
    publication = element(
        "publicationStmt",
        element("publisher", escape_text(about.get("publisher", ""))),
        element("availability", licence or leaf("p", "No licence is stated.")),
    )
    roles = {
        code: "targetLanguage" for each in dictionaries for code in each.translation_languages
    } | {each.language: "sourceLanguage" for each in dictionaries}
    languages = (leaf("language", code, ident=code, role=role) for code, role in roles.items())
    source = element("listBibl", leaf("bibl", about.get("citation") or title), type="dictionaries")
    return element(
        "teiHeader",
        element(
            "fileDesc",
            element("titleStmt", leaf("title", title)),
            publication,
            element("sourceDesc", source),
        ),
        element("profileDesc", element("langUsage", *languages)),
    )


class EntryWriter:
    def __init__(
        self, dictionary: Dictionary, declarations: Declarations, taken: dict[str, int]
    ) -> None:
        self._language = dictionary.language
        self._target_language = "".join(dictionary.translation_languages[:1]) or "und"
        self._declarations = declarations
        self._ids: dict[Node, str] = {}
        for entry in dictionary.entries:
            own = entry.text("id").strip("<>") or entry.text("headword")
            self._ids[entry] = own = unused_id(_ascii_id(own), taken)
            for number, sense in enumerate(entry.all("sense"), start=1):
                wanted = sense.text("id").strip("<>") or f"{own}.{number}"
                self._ids[sense] = unused_id(_ascii_id(wanted), taken)
        self._resolver = Resolver(dictionary.root)
        self._relations: dict[Node, list[tuple[Node, Node]]] = defaultdict(list)
        for relation in dictionary.root.all("relation"):
            for member in relation.all("member"):
                if target := self._resolver.resolve(member.text("ref")):
                    holder = target.node if target.node in self._ids else target.entry
                    self._relations[holder].append((relation, member))

    def entry(self, entry: Node, *, stands_alone: bool = False) -> str:
        senses = enumerate(entry.all("sense"), start=1)
        return element(
            "entry",
            element("form", _orths(entry), self._sounds(entry), type="lemma"),
            self._details(entry),
            *map(self._etymology, entry.all("etymology")),
            *(self._sense(sense, number) for number, sense in senses),
            *self._references(entry),
            notes_and_figures(entry),
            xmlns=NAMESPACE if stands_alone else "",
            xml_id=self._ids[entry],
            xml_lang=entry.text("langCode") or self._language,
            type="mainEntry",
            n=entry.text("homographNumber"),
        )

    def _tagged(self, name: str, type_name: str, tag: str, kind: str) -> str:
        declaration = self._declarations(type_name, tag)
        expanded = declaration.text("description") if declaration else ""
        return leaf(name, tag, type=kind, expand=expanded if expanded != tag else "")

    def _grammar(self, node: Node) -> str:
        tags = [each.text("tag") for each in node.all("partOfSpeech")]
        grams = [self._tagged("gram", "partOfSpeechTag", tag, "pos") for tag in tags]
        if node.text("tag"):
            grams.append(self._tagged("gram", "inflectedFormTag", node.text("tag"), "inflection"))
        return element("gramGrp", *grams) if grams else ""

    def _labels(self, node: Node) -> str:
        tags = (label.text("tag") for label in node.all("label"))
        return "".join(self._tagged("usg", "labelTag", tag, "normativity") for tag in tags)

    def _sounds(self, node: Node) -> str:
        parts: list[str] = []
        for sound in node.all("pronunciation"):
            file = pointer(sound.text("soundFile"))
            for each in sound.all("transcription") or [Node.of("transcription")]:
                text, scheme = escape_text(each.text("text")), each.text("scheme")
                parts += element("pron", text, xml_lang=scheme, corresp=file), self._labels(sound)
        return "".join(parts)

    def _details(self, node: Node) -> str:
        forms = (
            element(
                "form",
                _orths(form),
                self._sounds(form),
                self._grammar(form),
                self._labels(form),
                notes_and_figures(form),
                type="inflected",
            )
            for form in node.all("inflectedForm")
        )
        return self._grammar(node) + "".join(forms) + self._labels(node)

    def _sense(self, sense: Node, number: int) -> str:
        parts = [leaf("usg", sense.text("indicator"), type="hint"), self._labels(sense)]
        parts += [element("def", _marked(each)) for each in sense.all("definition")]
        for each in sense.all("headwordExplanation"):
            parts.append(leaf("def", each.text("text"), xml_lang=self._language_of(each)))
        for each in sense.all("headwordTranslation"):
            form = element("form", _orths(each), self._sounds(each))
            language = self._language_of(each)
            parts.append(
                element(
                    "cit",
                    form,
                    self._details(each),
                    notes_and_figures(each),
                    type="translationEquivalent",
                    xml_lang=language,
                )
            )
        parts += map(self._example, sense.all("example"))
        parts.append(notes_and_figures(sense))
        return element(
            "sense", *parts, *self._references(sense), xml_id=self._ids[sense], n=str(number)
        )

    def _language_of(self, translation: Node) -> str:
        return translation.text("langCode") or self._target_language

    def _example(self, example: Node) -> str:
        translations = (
            element(
                "cit",
                element("quote", _marked(each)),
                other_spellings(each, "quote"),
                self._labels(each),
                notes_and_figures(each),
                type="translation",
                xml_lang=self._language_of(each),
            )
            for each in example.all("exampleTranslation")
        )
        source = ", ".join(filter(None, map(example.text, ("sourceIdentity", "sourceElaboration"))))
        quote = element("quote", _marked(example)) + other_spellings(example, "quote")
        return element(
            "cit",
            quote,
            self._labels(example),
            *translations,
            leaf("bibl", source),
            notes_and_figures(example),
            type="example",
        )

    def _etymology(self, etymology: Node) -> str:
        parts = [leaf("note", etymology.text("description"))]
        for etymon in etymology.all("etymon"):
            parts.append(leaf("lbl", etymon.text("when"), type="date"))  # <etym> takes no <date>.
            for unit in etymon.all("etymonUnit"):
                star = "*" if unit.values.get("reconstructed") else ""
                form = element("form", leaf("orth", star + unit.text("text")))
                gloss = leaf("gloss", unit.text("translation"))
                parts.append(
                    element(
                        "cit",
                        form,
                        self._grammar(unit),
                        gloss,
                        type="etymon",
                        xml_lang=unit.text("langCode"),
                    )
                )
            parts.append(leaf("note", etymon.text("note")))
        return element("etym", *parts, notes_and_figures(etymology))

    def _references(self, node: Node) -> Iterator[str]:
        for relation, own in self._relations.get(node, ()):
            members = relation.all("member")
            has_roles = len({member.text("role") for member in members}) > 1
            for member in members:
                if member is not own and not (
                    has_roles and member.text("role") == own.text("role")
                ):
                    name = member.text("role") or relation.text("type")
                    kind = _XR_TYPES.get(
                        name.lower().removesuffix("s").removesuffix("y"), "related"
                    )
                    yield element("xr", self._reference(member), type=kind, subtype=xml_id(name))

    def _reference(self, member: Node) -> str:
        target = self._resolver.resolve(member.text("ref"))
        if target is None:
            return leaf("ref", member.text("ref"), type="entry", target=pointer(member.text("ref")))
        node = target.node if target.node in self._ids else target.entry
        return leaf(
            "ref", target.entry.text("headword"), type=node.type.name, target=f"#{self._ids[node]}"
        )


def _orths(word: Node) -> str:
    return element("orth", _marked(word)) + other_spellings(word, "orth")


def _ascii_id(text: str) -> str:
    """libxml2 refuses a whole file for an xml:id with a letter that Unicode 2.0 did not have."""
    return xml_id("".join(c if c.isascii() else f"u{ord(c):04x}" for c in text))


def _marked(node: Node) -> str:
    text = node.text(node.type.marked or "text")
    spans = [(m.number("startIndex") or 0, m.number("endIndex") or 0, m) for m in node.markers()]
    pieces = []
    for start, end in pairwise(sorted({0, len(text), *(i for span in spans for i in span[:2])})):
        kinds = [m.type.name for first, last, m in spans if first <= start and end <= last]
        piece = text[start:end]
        pieces.append(
            leaf("seg", piece, type=kinds[0].removesuffix("Marker"))
            if kinds
            else escape_text(piece)
        )
    return "".join(pieces)
