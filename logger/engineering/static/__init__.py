"""Static capacity, and the reading of a load test."""
