"""An instrument's transfer functions: each sensor's response, shifted to its position."""

import numpy as np

from seaspec.arrays import Array
from seaspec.model.instrument import InstrumentData, beam_angles
from seaspec.physics.dispersion import doppler_wavenumber, wavenumber
from seaspec.physics.sensors import SENSOR_TYPES, Wave


def transfer_functions(
    instrument: InstrumentData, freqs: Array, dirs: Array, *, single: bool = False
) -> Array:
    """H[freq, sensor, dir]: a wave Re a·exp(i(k·x − ωt)) makes a sensor read Re a·H·exp(−iωt).

    `freqs` are in Hz and above zero, `dirs` are axis angles in degrees. H is zero where a current blocks
    the wave. `single` gives complex64, which is several times faster for arrays of gauges.
    """
    omega, theta = 2 * np.pi * freqs[:, None], np.radians(dirs)[None, :]
    cos, sin = np.cos(theta), np.sin(theta)
    if instrument.current is None:
        k, sigma = wavenumber(omega, instrument.depth), omega
    else:
        along = instrument.current[0] * cos + instrument.current[1] * sin
        k = doppler_wavenumber(omega, instrument.depth, along)
        sigma = omega - k * along
    # In still water, opposite directions have opposite phases, which spares half of the sines and cosines.
    half = len(dirs) // 2
    paired = instrument.current is None and np.array_equal(dirs[half:], dirs[:half] + 180)
    own = half if paired else len(dirs)
    real = np.float32 if single else np.float64
    result = np.empty((len(freqs), len(instrument.datatypes), len(dirs)), np.complex64 if single else complex)
    angles = beam_angles(instrument)
    for index, (name, (x, y, z)) in enumerate(zip(instrument.datatypes, instrument.layout.T, strict=True)):
        wave = Wave(omega, sigma, k, theta, z, instrument.depth, *angles[index])
        response = np.asarray(SENSOR_TYPES[name].response(wave))
        row = result[:, index]
        if x or y:
            phase = (k * (x * cos + y * sin)[:, :own]).astype(real, copy=False)
            row[:, :own].real, row[:, :own].imag = np.cos(phase), np.sin(phase)
            np.conjugate(row[:, : len(dirs) - own], out=row[:, own:])
            row *= response.astype(result.dtype)
        else:
            row[:] = response
    return result if instrument.current is None else np.where(np.isnan(k)[:, None], 0, result)
