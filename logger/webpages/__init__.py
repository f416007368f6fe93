"""Draws the presentation as HTML and SVG, for the web view and for the HTML export."""
