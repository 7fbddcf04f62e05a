"""Text tables and workbooks, read a block at a time."""
