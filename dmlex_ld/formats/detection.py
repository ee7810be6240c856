"""Tells a file's format from its content. Its name counts for nothing."""

from dmlex_ld.findings import quoted
from dmlex_ld.formats import codes
from dmlex_ld.formats.registry import FORMATS, READABLE, Format
from dmlex_ld.formats.source import Source


def detect(source: Source) -> Format:
    head = source.head.lstrip()
    if not head:
        raise source.report.fail(codes.NO_CONTENT, "the file is empty")
    if head.startswith("<"):
        return FORMATS["xml"]
    if head.startswith(("{", "[")):
        return FORMATS["json"]
    message = (
        f"the file starts with {quoted(head.splitlines()[0])}, "
        f"which is none of the formats that are read: {', '.join(READABLE)}"
    )
    raise source.report.fail(codes.UNKNOWN_FORMAT, message)
