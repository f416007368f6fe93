"""The stored format: entries, their chain of hashes, and traces."""
