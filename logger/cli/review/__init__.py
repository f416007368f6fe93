"""Commands that change a verdict afterwards, with name and reason."""
