"""What one visitor has loaded and chosen."""
