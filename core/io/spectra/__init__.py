"""Readers and writers of spectra, one file a format."""
