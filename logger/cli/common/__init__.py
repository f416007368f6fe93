"""Options and output that many commands share."""
