"""How one station's magnitudes of one type relate to those of a reference catalog."""

from .record import Record


class Calibration(Record, frozen=True):
    """The station reads `slope` × the reference + `intercept`, with a standard deviation."""

    station: str
    type: str
    slope: float
    intercept: float
    scatter: float
    n_events: int

    @property
    def key(self) -> str:
        return f"{self.type} {self.station}"

    def corrected(self, magnitude: float) -> float:
        """Nakatani (2017), eq. 7."""
        return (magnitude - self.intercept) / self.slope
