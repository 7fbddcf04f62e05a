"""What the rest passes around: a record, a spectrum and its xarray form, and what is reported about it."""
