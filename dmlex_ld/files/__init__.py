"""Bytes to text, XML, JSON and RDF, and back; archives; limits. It knows no dictionary."""
