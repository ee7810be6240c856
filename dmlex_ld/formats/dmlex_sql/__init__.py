"""The relational serialization (section 5.4): SQLite files, SQL scripts and PostgreSQL."""
