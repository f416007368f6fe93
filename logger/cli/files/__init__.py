"""Commands that read, write or check files."""
