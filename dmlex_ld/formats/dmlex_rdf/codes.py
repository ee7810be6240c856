"""The findings that only RDF can give."""

from dmlex_ld.findings import Code, Severity

# The reader leaves the link or the node out, so repairing is no more than accepting that.
TWO_PARENTS = Code("two-parents", Severity.VIOLATION, repairable=True)
CYCLE = Code("cycle", Severity.VIOLATION, repairable=True)
NO_PARENT = Code("no-parent", Severity.VIOLATION, repairable=True)
