"""Station and network magnitudes, their readings and their calibration."""
