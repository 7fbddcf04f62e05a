"""Synthetic seas: spectra from a few numbers, and the records that an instrument would make of them."""
