"""From a drive's blows and steps to its verdict."""
