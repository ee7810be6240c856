"""DMLex itself, in its five serializations."""
