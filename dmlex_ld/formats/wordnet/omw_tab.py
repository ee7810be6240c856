"""Reads the tab files of the Open Multilingual Wordnet, whose synsets are Princeton's by offset."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from unicodedata import normalize

from dmlex_ld.files import codes
from dmlex_ld.files.source import Source, seekable
from dmlex_ld.files.values import normalised
from dmlex_ld.findings import Report, counted, quoted
from dmlex_ld.formats.wordnet import BAD_ILI, BY_OFFSET
from dmlex_ld.formats.wordnet.account import count_loss
from dmlex_ld.formats.wordnet.companion import WordnetCompanion
from dmlex_ld.formats.wordnet.model import TEXT, Item, Wordnet
from dmlex_ld.model.labels import offset_in
from dmlex_ld.model.languages import is_language, language_tag
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE

_PLACEHOLDERS = ("GAP!", "PSEUDOGAP!")
_TEXTS = {"def": "Definition", "exe": "Example"}
_ILI = re.compile(r"\bi[0-9]+\b")
_OFFSET = re.compile(r"[0-9]{8}-[nvasr]\b")
_is_name = re.compile(r"[A-Za-z][A-Za-z0-9.-]{0,60}").fullmatch


@dataclass(slots=True)
class _Synset:
    line: int
    children: list[Item] = field(default_factory=list)
    members: dict[str, Item] = field(default_factory=dict)
    """Their entries, by the ids of their senses."""
    notes: list[str] = field(default_factory=list)
    is_gap: bool = False


def read(source: Source) -> WordnetCompanion:
    reader = _Reader(source)
    for number, line in enumerate(source.lines(), 1):
        reader.read_line(line, number)
    if not reader.synsets:
        raise source.report.fail(codes.NO_CONTENT, "no line starts with a synset's offset")
    ilis = _ili_map(source.recipe.ili_map) if source.recipe.ili_map else None
    _report_ilis(reader, ilis, source.report)
    return WordnetCompanion(Wordnet([reader.lexicon(ilis or {})]))


class _Reader:
    def __init__(self, source: Source) -> None:
        self.synsets: dict[str, _Synset] = {}
        self._report = source.report
        self._entries: dict[tuple[str, str], Item] = {}
        self._about = {"label": "", "language": "", "url": "", "license": ""}
        self._remarks: list[str] = []
        self._language = source.lang or ""

    @property
    def _prefix(self) -> str:
        return f"omw-{self._language or UNDETERMINED_LANGUAGE}"

    def read_line(self, line: str, number: int) -> None:
        composed = normalize("NFC", line)  # Ids are made from the words.
        cells = [normalised(cell) for cell in composed.split("\t")]
        if cells[0].startswith("#"):
            self._read_comment([cells[0].lstrip("# "), *cells[1:]])
        elif (offset := offset_in(cells[0])) and len(cells) > 2 and any(cells[2:]):
            synset = self.synsets.setdefault(offset, _Synset(number))
            self._read_fact(offset, synset, cells[1], [each for each in cells[2:] if each], number)
        elif any(cells[2:]) or (any(cells) and not offset):
            count_loss(
                self._report.ledger, "a line with no synset's offset", line, f"line {number}"
            )

    def _read_comment(self, cells: list[str]) -> None:
        if len(cells) > 1 and not self._about["label"] and not self.synsets:
            self._about |= zip(self._about, cells, strict=False)
            self._set_language(self._about["language"])
        elif text := " ".join(filter(None, cells)):
            self._remarks.append(text)

    def _set_language(self, code: str) -> None:
        if not self._language and not self._entries and is_language(code):
            self._language = language_tag(code)

    def _read_fact(
        self, offset: str, synset: _Synset, kind: str, values: list[str], line: int
    ) -> None:
        language, _, name = kind.partition(":")
        if language == "lemma" or not name:
            language, name = "", kind
        self._set_language(language)
        if name == "lemma" and values[0] in _PLACEHOLDERS:
            synset.is_gap = True
        elif name == "lemma":
            self._add_word(offset, synset, values[0].replace("_", " ").strip() or values[0], line)
            synset.notes += [" ".join(values)] if values[1:] else []
        elif name in _TEXTS:
            text = " ".join(values[1:] if values[0].isdecimal() and values[1:] else values)
            own = {TEXT: text}
            if is_language(language) and language_tag(language) != language_tag(
                self._about["language"] or language
            ):
                own["language"] = language_tag(language)
            synset.children.append(Item(_TEXTS[name], own, (), line))
        elif name == "pron" and synset.members:
            lemma = next(reversed(synset.members.values())).children[0]
            sound = {TEXT: values[0], **({"audio": values[-1]} if "://" in values[-1] else {})}
            lemma.children = [*lemma.children, Item("Pronunciation", sound, (), line)]
        elif name.startswith("lemma:") and synset.members:
            entry = next(reversed(synset.members.values()))
            _add_form(entry, values[0], name.removeprefix("lemma:"), line)
        else:
            synset.notes.append(f"{name}: {' '.join(values)}")

    def _add_word(self, offset: str, synset: _Synset, word: str, line: int) -> None:
        pos = offset[-1]
        if (word, pos) not in self._entries:
            lemma = Item("Lemma", {"writtenForm": word, "partOfSpeech": pos}, (), line)
            values = {"id": f"{self._prefix}-{_as_name(word)}-{pos}"}
            self._entries[word, pos] = Item("LexicalEntry", values, [lemma], line)
        entry = self._entries[word, pos]
        identifier = f"{entry['id'][:-2]}-{offset}"
        if identifier not in synset.members:
            sense = Item(
                "Sense", {"id": identifier, "synset": f"{self._prefix}-{offset}"}, (), line
            )
            entry.children = [*entry.children, sense]
        synset.members[identifier] = synset.members.pop(identifier, entry)

    def lexicon(self, ilis: dict[str, str]) -> Item:
        if not self._language:
            message = 'the file names no language, so it counts as "und". Name it with --lang'
            self._report.add(codes.NO_LANGUAGE, message)
        values = {"id": self._prefix, **self._about, "email": "", "version": "1"}
        values["language"] = self._language or UNDETERMINED_LANGUAGE
        values["label"] = values["label"] or self._prefix
        if not values["url"]:
            del values["url"]
        if self._remarks:
            values["note"] = " ".join(self._remarks)
        lexicon = Item("Lexicon", values, [], 1)
        lexicon.add_parts(self._entries.values())
        lexicon.add_parts(self._synset_items(ilis))
        return lexicon

    def _synset_items(self, ilis: dict[str, str]) -> Iterator[Item]:
        for offset, synset in self.synsets.items():
            values = {"id": f"{self._prefix}-{offset}", "ili": ilis.get(offset, "")}
            values["partOfSpeech"] = offset[-1]
            if synset.members:
                values["members"] = " ".join(synset.members)
            elif synset.is_gap:
                values["lexicalized"] = "false"
            if synset.notes:
                values["note"] = "; ".join(synset.notes)
            children = sorted(synset.children, key=lambda child: child.kind)
            yield Item("Synset", values, children or (), synset.line)


def _add_form(entry: Item, text: str, tag: str, line: int) -> None:
    forms = entry.all("Form")
    if all((form["writtenForm"], form.children[0][TEXT]) != (text, tag) for form in forms):
        form = Item(
            "Form", {"writtenForm": text}, [Item("Tag", {"category": "form", TEXT: tag})], line
        )
        entry.children = [entry.children[0], *forms, form, *entry.all("Sense")]


def _as_name(word: str) -> str:
    """Return a part of an XML name that no other word has."""
    if _is_name(word.replace(" ", "-")):
        return word.replace(" ", "_")
    digest = hashlib.blake2b(word.encode(), digest_size=5).hexdigest()
    return f"{re.sub('[^A-Za-z0-9]', '', word)[:40]}__{digest}"


def _ili_map(file: str) -> dict[str, str]:
    """Read any text that has an ILI and an offset on each line, as CILI's tables and Turtle do."""
    report, found = Report(file), {}
    with seekable(file) as path:
        for line in Source(path, report).lines():
            ili, offset = _ILI.search(line), _OFFSET.search(line)
            if ili and offset:
                found[offset_in(offset[0])] = ili[0]
    if not found:
        message = "no line has an ILI and a synset's offset, such as i46360 and 02084071-n"
        raise report.fail(codes.NO_CONTENT, message)
    return found


def _report_ilis(reader: _Reader, ilis: dict[str, str] | None, report: Report) -> None:
    if ilis is None:
        message = (
            "its synsets have no ILIs, so `link` can join them only to a wordnet with the offsets "
            "of Princeton WordNet 3.0. For the Open English Wordnet and others, give "
            "--ili-map ili-map-pwn30.tab, which is from github.com/globalwordnet/cili"
        )
        report.add(BY_OFFSET, message)
    elif missing := [offset for offset in reader.synsets if offset not in ilis]:
        count = counted(len(missing), "synset", "synsets")
        message = (
            f"the ILI map lacks {count} of {len(reader.synsets):,}, such as {quoted(missing[0])}"
        )
        if len(missing) * 2 > len(reader.synsets):
            message += ". It may be for another version of Princeton WordNet"
        report.add(BAD_ILI, message, line=reader.synsets[missing[0]].line)
