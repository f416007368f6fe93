"""Checked input: numbers, units, names, and plain messages for what is wrong with them."""
