"""The web view: a server that shows a record in a browser, and only reads."""
