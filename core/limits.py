"""Stated limits. Input past one is refused before anything is allocated for it."""

MAX_SENSORS = 64
MAX_DRES = 720
MAX_NFFT = 65_536
MAX_ITER = 1_000
MAX_FREQS = 32_768
MAX_DIRS = 3_601
MAX_GRID_CELLS = 6_000_000  # frequencies × directions of one spectrum
