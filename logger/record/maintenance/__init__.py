"""Backup, restore and verify."""
