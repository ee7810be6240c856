"""A dataset as a merge reads it, and what the result must say of its sources."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from dmlex_ld.document import UNLISTED
from dmlex_ld.findings import Code, Report, Severity, UsageError, quoted
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.address import child_paths
from dmlex_ld.model.extras import Note, add_extras
from dmlex_ld.model.licences import Licence, licence_iri, recognise_licence
from dmlex_ld.model.likeness import Placed
from dmlex_ld.model.spool import hold_whole
from dmlex_ld.store.disk.manifest import DICTIONARY
from dmlex_ld.store.generation import Generation

LICENCES = Code("licences", Severity.VIOLATION)
LICENCE_UNKNOWN = Code("licence-unknown", Severity.WARNING)
MERGED = Code("merged", Severity.NOTE)
SOURCE = "source"
"""The type of the note that says where a part came from."""


class Credit(NamedTuple):
    """What the result says of itself."""

    title: str
    license: str
    description: str

    def give_to(self, dictionary: Dictionary) -> None:
        """DMLex has no place for a licence, so a note has it too."""
        dictionary.root.values["title"] = self.title
        dictionary.root.values.pop("uri", None)
        dictionary.bare = False
        dictionary.about = {"description": self.description}
        dictionary.about |= {"license": self.license} if self.license else {}
        add_extras(dictionary.root, Note(self.description, SOURCE))


class MergeSource:
    def __init__(self, generation: Generation, name: str) -> None:
        self.generation, self.name = generation, name
        self.dataset = generation.dataset(name)
        self.license = generation.about(name).get("license", "")

    @cached_property
    def dictionary(self) -> Dictionary:
        """A copy of its own, in memory. A wordnet or lexicon is mapped to DMLex."""
        content = self.generation.source(self.name)
        if not isinstance(content, Dictionary):
            content, *others = content.as_dictionaries(self.dataset.iri, Report(self.name))
            if others:
                raise UsageError(f"{self.name} has several lexicons; load one alone to merge it")
        hold_whole(content.root)
        return content

    @cached_property
    def subjects(self) -> dict[str, Placed]:
        """Its entries and senses, in their order, by the IRIs that links have for them."""
        return dict(self._subjects())

    def _subjects(self) -> Iterator[tuple[str, Placed]]:
        own = _placed(self.dictionary)
        if self.dataset.kind == DICTIONARY:
            yield from (
                (self.dataset.iri_at(s.path), s) for entry in own for s in entry.with_senses
            )
            return
        # Links name the words of its pages, whose ids the mapping to DMLex does not keep.
        homographs = defaultdict(list)
        for entry in reversed(own):
            homographs[entry.headword].append(entry)
        for shown in _placed(self.generation.indexes[self.name].whole()):
            if UNLISTED not in shown.node.values and homographs[shown.headword]:
                pairs = zip(
                    shown.with_senses, homographs[shown.headword].pop().with_senses, strict=False
                )
                for each, mapped in pairs:
                    mapped.path = each.path
                    yield self.dataset.iri_at(each.path), mapped

    def language_of(self, translation: Node) -> str:
        declared = self.dictionary.translation_languages
        return translation.text("langCode") or (declared[0] if len(declared) == 1 else "und")


def _placed(dictionary: Dictionary) -> list[Placed]:
    paths = child_paths(dictionary.root, "", "entry") if dictionary.entries else []
    return list(map(Placed, dictionary.entries, paths))


def note_source(node: Node, *names: str, score: float | None = None) -> None:
    scored = "" if score is None else f", linked with the score {score:.2f}"
    add_extras(node, Note(" and ".join(names) + scored, SOURCE))


def credit_for(sources: tuple[MergeSource, MergeSource], report: Report, *, force: bool) -> Credit:
    """Raise InvalidDataError if the licences do not allow a merge, unless it is forced."""
    known = {s.name: found for s in sources if (found := recognise_licence(s.license))}
    if (obstacle := _obstacle(known)) and not force:
        advice = "If you hold the rights or have permission, add --force"
        raise report.fail(LICENCES, f"{obstacle}. {advice}")
    for each in sources:
        if each.name not in known:
            what = f"the licence {quoted(each.license)}" if each.license else "no stated licence"
            message = f"{each.name} has {what}, so check its terms before you publish the result"
            report.add(LICENCE_UNKNOWN, message)
    named = (f"{s.dataset.title} ({s.license or 'no licence is stated'})" for s in sources)
    licence = "; ".join(dict.fromkeys(filter(None, (each.license for each in sources))))
    if len(known) == len(sources) and not obstacle:
        strictest = max(sources, key=lambda each: _strictness(known[each.name]))
        licence = licence_iri(strictest.license) or strictest.license
    title = " + ".join(each.dataset.title for each in sources)
    return Credit(title, licence, f"Merged from {' and '.join(named)}.")


def _strictness(licence: Licence) -> tuple[bool, ...]:
    is_free = licence.spdx_id.startswith(("CC0", "CC-PD", "PDDL", "Unlicense"))
    return licence.is_share_alike, licence.is_noncommercial, _is_gpl(licence), not is_free


def _is_gpl(licence: Licence) -> bool:
    return licence.spdx_id.startswith("GPL")


def _obstacle(licences: dict[str, Licence]) -> str:
    for name, licence in licences.items():
        if licence.forbids_derivatives:
            return f"{name} has the licence {licence.short_name}, which forbids derivative works"
    if len(licences) < 2 or not _conflict(*licences.values()):
        return ""
    named = " and ".join(f"{name} has {each.short_name}" for name, each in licences.items())
    return f"{named}, and no licence for the result would meet both"


def _conflict(*pair: Licence) -> bool:
    """A share-alike licence allows no further restriction, and no other such licence."""
    one, other = sorted(pair, key=_strictness, reverse=True)
    if not one.is_share_alike:
        return False
    if other.is_share_alike:
        # Creative Commons lets BY-SA 4.0 pass into the GPL's third version.
        is_let_in = one.spdx_id.startswith("GPL-3") and other.spdx_id == "CC-BY-SA-4.0"
        families = {each.spdx_id.partition(".")[0].rstrip("-0123456789") for each in pair}
        return len(families) > 1 and not is_let_in
    return other.is_noncommercial and not one.is_noncommercial
