"""Makes DMLex of XML and records by pointers, and accounts for every piece of the source."""
