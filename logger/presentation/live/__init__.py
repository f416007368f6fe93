"""What the cab sees: the banner, the figures and the health, read from a record."""
