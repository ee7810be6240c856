"""The findings that only a database can give."""

from dmlex_ld.findings import Code, Severity

# The reader leaves the row out, so repairing is no more than accepting that.
ORPHAN_ROW = Code("orphan-row", Severity.VIOLATION, repairable=True)
