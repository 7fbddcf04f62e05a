"""From a record to a directional spectrum. `dirspec` runs the steps, which are in the order of the work:

1. `parameters`: the settings.
2. `cross_spectra`: Welch's method.
3. `transfer` and `gains`: what each sensor reads of a wave, and how the sensors relate.
4. `noise`, `cutoffs` and `bands`: which sensor can be believed at which frequency, and the band kept.
5. `density`: the frequency spectrum S(f).
6. `scaling` and `geometry`: cross-spectra with only direction left in them, and what a layout cannot tell.
7. `preparation` does steps 2 to 6 and poses the `problem`; `moments` poses it from a buoy's moments.
8. `pooling`, `knots`, `harmonics` and `misfit`: what the methods share.
9. `methods/` solve the problem, and `spreading` checks and smooths their answer. `exact` tries
   them on perfect data.
10. `diagnostics` and `caveats`: how far to trust the result, in numbers and in words.

`flume/` stands apart: it splits the waves in a flume into incident and reflected.
"""
