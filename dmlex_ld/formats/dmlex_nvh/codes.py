"""The findings that only NVH gives."""

from dmlex_ld.findings import Code, Severity

# The reader leaves the marker out, so repairing is no more than accepting that.
MARKER_NOT_FOUND = Code("marker-not-found", Severity.VIOLATION, repairable=True)

AMBIGUOUS_MARKER = Code("ambiguous-marker", Severity.WARNING)
MISINDENTED = Code("misindented", Severity.WARNING)
