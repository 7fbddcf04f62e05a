"""Times as files write them, to seconds since 1970 UTC."""
