"""The office's side of the sync."""
