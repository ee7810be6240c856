"""Wordnets in the Global Wordnet Association's three formats: WN-LMF, JSON and RDF."""
