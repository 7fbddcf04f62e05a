"""From a record to a directional spectrum.

In the order of the work: parameters, cross_spectra, noise, gains and bands, transfer and scaling, then
preparation poses the problem, methods/ solve it, and diagnostics say how well. dirspec runs them all.
"""
