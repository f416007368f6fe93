"""Replaying a capture, and probing a gauge."""
