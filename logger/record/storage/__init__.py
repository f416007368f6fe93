"""The database: connections, tables, guards and copies."""
