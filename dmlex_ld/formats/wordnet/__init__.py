"""Tells a wordnet's JSON and tab files from other files."""

import re

from dmlex_ld.files.source import Source
from dmlex_ld.findings import Code, Severity
from dmlex_ld.formats.declaration import Format, Likeness

FORMATS = (
    Format(
        name="wn-lmf",
        folder=__name__,
        title="WN-LMF",
        media_type="application/xml",
        rank=110,
        xml_roots=("LexicalResource",),
        reader="lmf:read",
        companion=("wordnet", "companion:WordnetCompanion"),
        picker="companion:pick",
        writer="lmf:write",
        serialization="wordnet",
        holds_metadata=True,
        takes=("wordnet",),
        downloads={"dictionary": "lmf.xml", "wordnet": "xml"},
    ),
    Format(
        name="wn-json",
        folder=__name__,
        title="Wordnet JSON",
        media_type="application/ld+json",
        rank=110,
        recogniser="recognise_json",
        reader="json_form:read",
        memory_per_byte=12,
        picker="companion:pick",
        writer="json_form:write",
        serialization="wordnet",
        holds_metadata=True,
        takes=("wordnet",),
        downloads={"dictionary": "wn.json", "wordnet": "json"},
    ),
    Format(
        name="omw-tab",
        folder=__name__,
        title="Open Multilingual Wordnet tab file",
        media_type="text/tab-separated-values",
        rank=110,
        recogniser="recognise_tab",
        reader="omw_tab:read",
        memory_per_byte=60,
        choices=("ili_map",),
    ),
)
REPEATED_ID = Code("wordnet-repeated-id", Severity.VIOLATION, repairable=True)
INCOMPLETE = Code("wordnet-incomplete", Severity.VIOLATION, repairable=True)
BAD_ID = Code("wordnet-id", Severity.WARNING)
BAD_TARGET = Code("wordnet-target", Severity.WARNING)
BAD_RELATION_TYPE = Code("wordnet-relation-type", Severity.WARNING)
BAD_ILI = Code("wordnet-ili", Severity.WARNING)
OFF_SCHEMA = Code("wordnet-schema", Severity.WARNING)
BY_OFFSET = Code("wordnet-offsets", Severity.NOTE)
REPAIRED = Code("wordnet-repaired", Severity.WARNING)
_has_wordnet_member = re.compile(
    r'"@context"\s*:\s*"[^"]*wn-json-context|"synsetRef"\s*:|"lemma"\s*:\s*\{\s*"writtenForm"'
).search
_has_synset_line = re.compile(
    r"(?:^|[\r\n])[0-9]{8}-[nvasr]\t(?:[\w-]+:)?(?:lemma|def|exe)\b"
).search


def recognise_tab(source: Source) -> Likeness:
    return Likeness.CERTAIN if _has_synset_line(source.head) else Likeness.NONE


def recognise_json(source: Source) -> Likeness:
    head = source.head.lstrip()
    if head.startswith(("{", "[")) and _has_wordnet_member(head):
        return Likeness.CERTAIN
    return Likeness.NONE
