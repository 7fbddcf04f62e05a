"""Which method to believe, how sure it is, and whether the setup is wrong."""
