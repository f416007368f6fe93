"""From a blow to a resistance, and back."""
