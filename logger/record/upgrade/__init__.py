"""Brings a record of an earlier release to this one's format. See docs/record.md."""
