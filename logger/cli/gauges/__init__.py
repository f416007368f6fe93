"""Commands about gauges and their traces."""
