"""Whether two sets of events share one b: the likelihood ratio behind Utsu's (1992) test."""

import math

from .b_value import LN10, BValue
from .ogata_katsura import chance_of_gain


def chance_of_difference(first: BValue, second: BValue, width: float) -> float:
    """The two-sided p-value, from the geometric law of binned magnitudes."""

    def log_likelihood(n: int, mean: float) -> float:
        return n * (mean * math.log(mean) - (mean + 1) * math.log1p(mean))

    sets = [(each.n, 1 / math.expm1(each.b * LN10 * width)) for each in (first, second)]
    total = first.n + second.n
    together = log_likelihood(total, sum(n * mean for n, mean in sets) / total)
    return chance_of_gain(sum(log_likelihood(*each) for each in sets) - together)
