"""Stated limits. Input past one is refused before anything is allocated for it."""

MAX_SENSORS = 64
MAX_DRES = 720
MAX_NFFT = 65_536
MAX_ITER = 1_000
MAX_FREQS = 32_768
MAX_DIRS = 3_601
MAX_GRID_CELLS = 6_000_000  # frequencies × directions of one spectrum
MAX_ANALYSED_FREQS = 4_096
MAX_ANALYSED_CELLS = 8_000_000  # frequencies × sensors × directions of one estimate
MAX_UPLOAD_MB = 100
MAX_UNPACKED_MB = 400  # what a NetCDF or .mat file declares or unpacks to, where it is read whole
MAX_WORKBOOK_MB = 150  # an xlsx file, unpacked
MAX_SHEET_CELLS = 5_000_000  # rows × columns of one xlsx sheet
MAX_COLUMNS = 1_024  # of a table, or variables of a NetCDF or .mat file
MAX_RECORD_VALUES = 50_000_000  # samples × columns of a record read whole; a series has no limit
MAX_SETUP_KB = 256
MAX_SIMULATED_VALUES = 20_000_000  # samples × sensors of one simulated record
MAX_WAVE_SYSTEMS = 64  # systems or lobes of one synthetic sea
MAX_REBUILT_CELLS = 40_000_000  # times × frequencies × directions rebuilt from partitions
MAX_TRUST_RUNS = 1_000  # simulated seas behind one assessment
MAX_SPECTRA = 3_000_000  # times × sites of a spectrum file read whole; one of them may be chosen from more
MAX_SPECTRA_CELLS = 10_000_000_000  # times × sites × frequencies × directions of the same
