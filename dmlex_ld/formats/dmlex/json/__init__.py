"""Takes the JSON that no other format claims."""

from dmlex_ld.files.source import Source
from dmlex_ld.formats.declaration import ExtrasSupport, Format, Likeness

FORMATS = (
    Format(
        name="json",
        folder=__name__,
        title="DMLex JSON",
        media_type="application/json",
        rank=20,
        recogniser="recognise",
        reader="reader:read",
        writer="writer:write",
        extensions=("json",),
        serialization="json",
        writes_in_one_pass=True,
        extras=ExtrasSupport.BEYOND_SCHEMA,
        downloads={"dictionary": "json"},
    ),
    Format(
        name="jsonl",
        folder=__name__,
        title="JSON Lines",
        media_type="application/jsonl",
        rank=20,
        reader="reader:read",
        writer="writer:write_lines",
        extensions=("jsonl", "ndjson"),
        serialization="json",
        writes_in_one_pass=True,
        extras=ExtrasSupport.BEYOND_SCHEMA,
        downloads={"dictionary": "jsonl"},
    ),
)


def recognise(source: Source) -> Likeness:
    return Likeness.SYNTAX if source.head.lstrip().startswith(("{", "[")) else Likeness.NONE
