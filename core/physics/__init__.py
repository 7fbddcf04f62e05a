"""Linear wave theory and the terms it is stated in: dispersion, sensors, directions, grids and units."""
