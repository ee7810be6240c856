"""The Flask app: dereferenceable IRIs, pages and the SPARQL endpoint."""
