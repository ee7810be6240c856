"""The OntoLex-Lemon view of a dictionary: what the ontology entails, and minted nodes."""
