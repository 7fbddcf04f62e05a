"""Links and snapshots."""
