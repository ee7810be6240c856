"""The XML serialization (section 5.1)."""

NAMESPACE = "http://docs.oasis-open.org/lexidma/ns/dmlex-1.0"
STAND_OFF = "?dmlex-ld"
"""A processing instruction that carries, as JSON, a marker that cannot stand inline."""
