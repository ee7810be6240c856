"""The findings about a table of links."""

from dmlex_ld.findings import Code, Severity

BAD_LINK = Code("bad-link", Severity.VIOLATION)
