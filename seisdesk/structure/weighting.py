"""Weights by phase and distance, like those of Kakuta's Table 2."""

import re
from collections.abc import Sequence

import numpy as np

from seisdesk.model import Floats, Record, SeisDeskError

WEIGHTS_HELP = (
    "Weights are terms such as S=0.2 P>50=0.5: a wave, perhaps a distance in km beyond which it"
    " holds, and a factor on the usual weight. Of two terms that hold, the later counts."
)
_NUMBER = r"(\d{1,6}(?:\.\d*)?|\.\d+)"
_TERM = re.compile(rf"([PS])(?:>{_NUMBER})?={_NUMBER}")


class Weighting(Record, frozen=True):
    """Each term is a wave, the distance in km beyond which it holds, and a factor on 1/σ²."""

    terms: tuple[tuple[str, float, float], ...] = ()

    @classmethod
    def parse(cls, text: str) -> "Weighting":
        terms = []
        for word in re.sub(r"\s*([>=])\s*", r"\1", text).replace(",", " ").split():
            if not (term := _TERM.fullmatch(word.upper())):
                raise SeisDeskError(f"{word!r} is not a weight such as S=0.2 or P>50=0.5")
            terms.append((term[1], float(term[2] or "-inf"), float(term[3])))
        return cls(tuple(terms))

    def factors(self, waves: Sequence[str], distances_km: Floats) -> Floats:
        factors, kinds = np.ones(len(waves)), np.array(waves)
        for wave, beyond_km, factor in self.terms:
            factors[(kinds == wave) & (distances_km > beyond_km)] = factor
        return factors
