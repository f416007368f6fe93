"""Which figures are possible."""
