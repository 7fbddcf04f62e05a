"""Files in and out. Units and conventions are converted here."""
