"""Record checks, repairs and measures of trust."""
