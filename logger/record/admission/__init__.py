"""The checks that a new entry must pass."""
