"""Commands that run a long time, and those that tell how they are doing."""
