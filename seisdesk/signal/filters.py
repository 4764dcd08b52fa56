"""Butterworth filters for display and picking."""

import math
import re
from functools import lru_cache

import numpy as np

from seisdesk.model import Floats, Record, SeisDeskError, Trace

_CORNERS = 4
_NUMBER = r"(\d+(?:[.,]\d*)?|[.,]\d+)"
_FORM = re.compile(
    rf"(?:(>)|(<))?\s*{_NUMBER}?\s*([-–])?\s*{_NUMBER}?\s*(?:Hz)?\s*(zero[- ]?phase)?", re.I
)


class Filter(Record, frozen=True):
    """Passes what lies between its corners; with neither it passes everything.

    It is causal unless asked otherwise, since a zero-phase filter moves energy ahead of an onset.
    """

    low_hz: float | None = None
    high_hz: float | None = None
    zero_phase: bool = False

    @classmethod
    def parse(cls, text: str) -> "Filter":
        """From `2-15`, `2-` or `>2`, `-5` or `<5`; `Hz` and `zero-phase` may follow."""
        if text.strip().lower() in ("", "none", "no filter"):
            return cls()
        match = _FORM.fullmatch(text.strip())
        if match and (match[3] or match[5]) and sum(map(bool, match.group(1, 2, 4))) == 1:
            low, high = (float(n.replace(",", ".")) if n else None for n in match.group(3, 5))
            if match[2]:
                low, high = None, low
            if 0 not in (low, high) and (low or 0) < (high or math.inf):
                return cls(low, high, bool(match[6]))
        raise SeisDeskError(
            f"{text!r} is not a filter. Give rising corners in Hz: 2-15 for a band-pass,"
            " 2- for a high-pass, -5 for a low-pass."
        )

    def __str__(self) -> str:
        if self.low_hz and self.high_hz:
            band = f"{self.low_hz:g}–{self.high_hz:g} Hz"
        elif self.low_hz or self.high_hz:
            band = f"> {self.low_hz:g} Hz" if self.low_hz else f"< {self.high_hz:g} Hz"
        else:
            return "No filter"
        return f"{band} zero-phase" if self.zero_phase else band

    def apply(self, trace: Trace, *, overwrite: bool = False) -> Trace:
        """The filter starts from rest at the first sample, so an offset does not ring.

        With `overwrite` the trace's own samples may be used for the result.
        """
        from .cascade import run_sections  # It brings in the compiler.

        nyquist_hz = trace.rate_hz / 2
        high_hz = self.high_hz if self.high_hz and self.high_hz < nyquist_hz else None
        if len(trace.samples) == 0 or not (self.low_hz or high_hz):
            return trace
        offset = float(trace.samples[0])
        if overwrite and trace.samples.dtype == np.float32:
            samples = np.require(trace.samples, requirements=("C", "W"))
        else:
            samples = (trace.samples - np.float64(offset)).astype(np.float32)
        taken, restored = float(samples[0]), 0.0 if self.low_hz else offset
        if self.low_hz and self.low_hz >= nyquist_hz:
            samples.fill(0)
        else:
            sections = butterworth(self.low_hz, high_hz, trace.rate_hz)
            if self.zero_phase:
                run_sections(sections, samples, taken, 0.0)
                samples, taken = samples[::-1].copy(), 0.0
            run_sections(sections, samples, taken, restored)
            samples = samples[::-1].copy() if self.zero_phase else samples
        return Trace(trace.channel, trace.start_ns, trace.rate_hz, samples)


@lru_cache(maxsize=256)
def butterworth(
    low_hz: float | None, high_hz: float | None, rate_hz: float, poles: int = _CORNERS
) -> Floats:
    """Second-order sections with that even number of poles at each corner that is given.

    They are laid out as SciPy's, with all the gain in the first. The bilinear transform is written
    out because `scipy.signal` takes longer to import than the first event takes to draw.
    """
    low, high = (math.tan(math.pi * (hz or 0) / rate_hz) for hz in (low_hz, high_hz))
    unit = np.exp(1j * np.pi * (2 * np.arange(poles) + poles + 1) / (2 * poles))
    if low and high:
        middle = unit * (high - low) / 2
        split = np.sqrt(middle**2 - low * high)
        analog, zeros, gain = np.r_[middle + split, middle - split], (1, 0, -1), high - low
    elif low:
        analog, zeros, gain = low / unit, (1, -2, 1), 1.0
    else:
        analog, zeros, gain = high * unit, (1, 2, 1), high
    upper = analog[analog.imag > 0]
    digital = sorted((1 + upper) / (1 - upper), key=abs)
    sections = np.array([(*zeros, 1, -2 * z.real, abs(z) ** 2) for z in digital])
    sections[0, :3] *= gain**poles / np.prod(np.abs(1 - upper) ** 2)
    return sections


def usual_filters(rate_hz: float) -> tuple[Filter, ...]:
    """A ladder of filters for a sampling rate, the gentlest first.

    People choose a rate to suit their signals, so the corners scale with it.
    """
    unit = min((0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50), key=lambda u: abs(math.log(u * 100 / rate_hz)))
    bands = ((1, None), (2, 15), (4, 30), (8, None), (1, 5))
    return tuple(Filter(low * unit, high * unit if high else None) for low, high in bands)
