"""Reading gauges live: ports, reconnecting, timing and health."""
