"""What a visitor has chosen and uploaded, and what follows from it. No widgets live here."""
