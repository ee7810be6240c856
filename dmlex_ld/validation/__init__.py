"""Validation: SHACL shapes in, findings out."""
