"""The RDF serialization (section 5.3)."""
