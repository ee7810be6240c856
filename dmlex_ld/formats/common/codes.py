"""The findings that any reader or writer may give."""

from dmlex_ld.findings import Code, Severity

UNREADABLE = Code("unreadable", Severity.VIOLATION)
UNKNOWN_FORMAT = Code("unknown-format", Severity.VIOLATION)
BAD_ENCODING = Code("bad-encoding", Severity.VIOLATION)
SYNTAX_ERROR = Code("syntax-error", Severity.VIOLATION)
OUTSIDE_REFERENCE = Code("outside-reference", Severity.VIOLATION)
OVER_LIMIT = Code("over-limit", Severity.VIOLATION)
NO_CONTENT = Code("no-content", Severity.VIOLATION)
AMBIGUOUS_FOLDER = Code("ambiguous-folder", Severity.VIOLATION)
MIXED_ROOTS = Code("mixed-roots", Severity.VIOLATION)

# The reader leaves these out of the tree, so repairing is no more than accepting that.
REPEATED_VALUE = Code("repeated-value", Severity.VIOLATION, repairable=True)
WRONG_STRUCTURE = Code("wrong-structure", Severity.VIOLATION, repairable=True)
BAD_CHARACTER = Code("bad-character", Severity.VIOLATION, repairable=True)
# The reader has mended this already, and repairing accepts that too.
MALFORMED_TERM = Code("malformed-term", Severity.VIOLATION, repairable=True)

NO_LANGUAGE = Code("no-language", Severity.WARNING)
UNKNOWN_NAME = Code("unknown-name", Severity.WARNING)
NOT_NFC = Code("not-nfc", Severity.WARNING)
ELEMENT_ORDER = Code("element-order", Severity.WARNING)
WRONG_JSON_TYPE = Code("wrong-json-type", Severity.WARNING)
NESTED_SENSE = Code("nested-sense", Severity.WARNING)
DOUBTFUL_FORMAT = Code("doubtful-format", Severity.WARNING)
LEFT_BEHIND = Code("left-behind", Severity.WARNING)
LOST_CONTENT = Code("lost-content", Severity.WARNING)
NO_MEANINGS = Code("no-meanings", Severity.WARNING)
UNREAD_DICTIONARY = Code("unread-dictionary", Severity.WARNING)
INEXACT_OUTPUT = Code("inexact-output", Severity.WARNING)

COVERAGE = Code("coverage", Severity.NOTE)
DRAFT_UPGRADED = Code("draft-upgraded", Severity.NOTE)
EXTENSION = Code("extension", Severity.NOTE)
TIDIED = Code("tidied", Severity.NOTE)
FILES_READ = Code("files-read", Severity.NOTE)
UNREAD_FILES = Code("unread-files", Severity.NOTE)
UNKNOWN_ENTITY = Code("unknown-entity", Severity.WARNING)
UNUSUAL_FILE = Code("unusual-file", Severity.NOTE)
