"""Tells a CLDF dataset by its metadata file or, if it has none, by its table of entries."""

import re

from dmlex_ld.files.source import Source
from dmlex_ld.formats.declaration import Format, Likeness

FORMATS = (
    Format(
        name="cldf",
        folder=__name__,
        title="CLDF",
        media_type="application/csvm+json",
        rank=120,
        recogniser="recognise",
        reader="reader:read",
        picker="pick",
        pointers="cldf",
        choices=("map", "pointers"),
        leads_folder=True,
        media_folders=("media", "audio", "images"),
    ),
)
_has_terms = re.compile(r'"dc:conformsTo"\s*:\s*"https?://cldf\.clld\.org/').search
_is_dictionary = re.compile(r"terms\.rdf#(Dictionary|EntryTable)").search


def recognise(source: Source) -> Likeness:
    if is_metadata(source):
        return Likeness.CERTAIN
    names = set(re.split("[\r\n]", source.head)[0].replace('"', "").split(","))
    if source.path.name == "entries.csv" and {"ID", "Language_ID", "Headword"} <= names:
        return Likeness.CERTAIN if source.path.with_name("senses.csv").is_file() else Likeness.NONE
    return Likeness.NONE


def is_metadata(source: Source) -> bool:
    return source.head.lstrip().startswith("{") and bool(_has_terms(source.head))


def pick(sources: list[Source]) -> list[list[Source]]:
    described = [source for source in sources if is_metadata(source)]
    dictionaries = [source for source in described if _is_dictionary(source.head)]
    return [[source] for source in dictionaries or described or sources]
