"""Magnitudes, with no knowledge of a project.

`amplitudes` and `coda` read a trace, `scales` turns readings into station magnitudes, `network`
turns those into an event's, and `calibration` fits a station to a reference catalog.
"""
