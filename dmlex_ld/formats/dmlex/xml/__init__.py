"""Takes the XML that no other format claims."""

from dmlex_ld.files.source import Source
from dmlex_ld.formats.declaration import ExtrasSupport, Format, Likeness

NAMESPACE = "http://docs.oasis-open.org/lexidma/ns/dmlex-1.0"
STAND_OFF = "?dmlex-ld"
"""A processing instruction that carries, as JSON, a marker that cannot stand inline."""
FORMATS = (
    Format(
        name="xml",
        folder=__name__,
        title="DMLex XML",
        media_type="application/xml",
        rank=10,
        recogniser="recognise",
        reader="reader:read",
        writer="writer:write",
        extensions=("xml",),
        serialization="xml",
        writes_in_one_pass=True,
        extras=ExtrasSupport.BEYOND_SCHEMA,
        downloads={"dictionary": "xml"},
    ),
)


def recognise(source: Source) -> Likeness:
    return Likeness.SYNTAX if source.head.lstrip().startswith("<") else Likeness.NONE
