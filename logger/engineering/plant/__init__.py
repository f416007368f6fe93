"""The pile and the hammer."""
