"""Publish DMLex dictionaries as linked data."""
