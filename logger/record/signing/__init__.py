"""Keys, and the signatures on a journal."""
