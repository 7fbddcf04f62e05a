"""The formats that are read, in the order in which they are tried."""

from seaspec.io.spectra import (
    diwasp,
    funwave,
    netcdf,
    obscape,
    octopus,
    swan,
    tables,
    triaxys,
    wavesmon,
    wavespectra_json,
    wavewatch,
    xwaves,
)

# DIWASP's comes last: it has no mark but its first three numbers.
FORMATS = [
    netcdf.FORMAT,
    xwaves.FORMAT,
    swan.FORMAT,
    tables.FORMAT,
    triaxys.FORMAT,
    wavewatch.FORMAT,
    wavesmon.FORMAT,
    octopus.FORMAT,
    funwave.FORMAT,
    obscape.FORMAT,
    wavespectra_json.FORMAT,
    diwasp.FORMAT,
]
