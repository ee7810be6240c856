"""Running SPARQL queries: read-only, never over the network, and for visitors within limits."""
