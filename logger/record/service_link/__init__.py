"""How other processes learn of the service: its lock and its health file."""
