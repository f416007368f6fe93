"""Derives all other tables from the journal."""
