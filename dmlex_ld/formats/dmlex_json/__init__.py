"""The JSON serialization (section 5.2)."""
