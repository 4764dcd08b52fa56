"""Synthetic surveys whose truth is known.

`survey` describes one and `recording` makes its waveforms, a site at a time, from `paths`,
`radiation`, `wavetrain`, `noise` and `instrument`. `trench` draws up the ocean-bottom demo;
`cluster` draws up the land demo, and `land_recording` makes its waveforms.
"""

from .recording import record_site
from .survey import Site, Source, Survey, TrueOnset, Truth
from .trench import trench_survey

__all__ = [
    "Site",
    "Source",
    "Survey",
    "TrueOnset",
    "Truth",
    "record_site",
    "trench_survey",
]
