"""The earthquake source: mechanisms, P pulses and their fault models, spectra, similar events."""
