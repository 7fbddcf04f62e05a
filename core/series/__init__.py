"""Whole deployments: many records to one time series of spectra."""
