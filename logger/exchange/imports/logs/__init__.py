"""Driving logs that were kept by hand or by another program."""
