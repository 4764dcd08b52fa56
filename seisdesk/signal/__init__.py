"""Numerical kernels on samples that the science and the window share.

- Shaping a trace: `filters`, `cascade`, `taper`, `resampling`, `rotation`, `spectrogram`.
- Judging one: `liveness`, `clipping`.
- Instruments: `response`, which `response_stages` builds from StationXML.
- Measuring: `correlation`, `p_motion`, and the statistics of `robust`.
"""
