"""DMLex as RDF triples. Terms are N-Triples text, the quickest way into Oxigraph."""
