"""Columns, their formats, and the rows and documents made of them."""
