"""The names and units in which a fault model's numbers are shown."""

from collections.abc import Sequence

from seisdesk.model import Record
from seisdesk.model.fault import FaultFit
from seisdesk.model.mechanism import NodalPlane

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float) -> str:
    """Three significant digits, with a power of ten only where it is needed."""
    rounded = float(f"{value:.3g}")
    if abs(rounded) < 1e6:
        return f"{rounded:g}"
    digits, power = f"{value:.1e}".split("e")
    return f"{digits}×10{str(int(power)).translate(_RAISED)}"


class Field(Record, frozen=True):
    """`factor` turns the stored value into `unit`."""

    title: str
    unit: str = ""
    factor: float = 1.0

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit.strip()})" if self.unit else self.title

    def text(self, value: float | None) -> str:
        return "—" if value is None else number(value * self.factor) + self.unit

    def span(self, low: float, high: float) -> str:
        return f"{number(low * self.factor)} to {number(high * self.factor)}"


FIELDS = {
    "length_m": Field("Length", " m"),
    "rise_time_s": Field("Rise time", " ms", 1000),
    "rupture_velocity_km_s": Field("Rupture speed", " km/s"),
    "direction_deg": Field("Direction", "°"),
    "slip_m": Field("Slip", " mm", 1000),
    "moment_nm": Field("Moment", " N m"),
    "moment_magnitude": Field("Mw"),
    "stress_drop_mpa": Field("Stress drop", " MPa"),
    "effective_stress_mpa": Field("Effective stress", " MPa"),
    "misfit": Field("Misfit"),
}


def value_of(fit: FaultFit, name: str) -> float | None:
    """One of `FIELDS`."""
    holder = next(each for each in (fit, fit.model, fit.parameters) if hasattr(each, name))
    value: float | None = getattr(holder, name)
    return value


def plane_text(plane: NodalPlane) -> str:
    return f"{plane.strike_deg:.0f}° / {plane.dip_deg:.0f}° / {plane.rake_deg:.0f}°"


def sentences(clauses: Sequence[str]) -> str:
    return " ".join(f"{each[0].upper()}{each[1:]}." for each in clauses)
