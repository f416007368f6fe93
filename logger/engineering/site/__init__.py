"""Calibration, and the design resistance of a site."""
