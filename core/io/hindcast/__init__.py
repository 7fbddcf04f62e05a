"""Wave partitions from a model's files, tables and archive."""
