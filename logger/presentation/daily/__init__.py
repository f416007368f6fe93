"""The daily report: what was driven on which day, and where the time went."""
