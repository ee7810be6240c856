"""Makes a dataset's triples: DMLex in the dmlex.ttl vocabulary, and the OntoLex view of it."""
