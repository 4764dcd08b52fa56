"""The earthquake source.

- Mechanisms: `first_motion` and `amplitude_mechanism`, on the geometry of `double_couple`;
  `focal_sphere` projects one.
- P pulses: `deconvolution` takes the instrument and `attenuation` out of a record, and gives the
  `ObservedPulse` of `pulses`.
- Fault models (`fault_*`): `fault_pulse` computes a pulse, `fault_fit` compares it with the
  observed ones, and `fault_search` finds the best.
- Spectra: `spectra` measures them, `spectral_fit` gives the moment and `spectral_ratio` gives Q.
- `similar` aligns the waveforms of two events.
"""
