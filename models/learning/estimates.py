"""Robust estimates of how much longer work takes than is stated. They lean on the stated figure."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import NormalDist, fmean, median
from typing import NamedTuple

# Added to both sides of a ratio, so that a stated time of 0 can be learned too.
OFFSET_MINUTES = 5
# A record is a slip if it is under a minute, or both this much and this many times too long.
SLIP_MINUTES, SLIP_RATIO = 120, 3
# Or if it lies this many standard deviations from its like, which count as at least LEAST_SPREAD.
OUTLIER_DEVIATIONS, LEAST_SPREAD = 4, 0.1
# A site with fewer records is judged against all sites, not against itself.
FEWEST_FOR_A_MEDIAN = 3
# What is assumed of the spread within a site and between sites, and how many records that is worth.
PRIOR_NOISE, PRIOR_SITE_SPREAD, PRIOR_WEIGHT = 0.25, 0.2, 5
# The stated time is averaged in with the weight of this many legs, or of this many sites.
STATED_LEGS, STATED_SITES = 10, 5
TRIMMED_SHARE = 0.05
# A limit that is met with just the margin in hand is kept this often.
KEPT_SHARE = 0.93
# With n duties, their summed errors have the weight n / (n + PRIOR_DUTIES) against independent
# ones. With n records, the margin is scaled by n / (n + PRIOR_RECORDS).
PRIOR_DUTIES = PRIOR_RECORDS = 10
MAX_MARGIN_MINUTES = 120

_DEVIATIONS_PER_MAD = 1 / NormalDist().inv_cdf(0.75)


class Timing(NamedTuple):
    """A job or a leg of the duty with that number."""

    duty: int
    stated_minutes: float
    real_minutes: float

    @property
    def ratio(self) -> float:
        return (self.real_minutes + OFFSET_MINUTES) / (self.stated_minutes + OFFSET_MINUTES)

    @property
    def is_plausible(self) -> bool:
        is_long = self.real_minutes > self.stated_minutes + SLIP_MINUTES
        return self.real_minutes >= 1 and not (is_long and self.ratio > SLIP_RATIO)


class Error(NamedTuple):
    """How much longer a job or leg took than the other records would have foretold."""

    duty: int
    minutes: float


class Pace(NamedTuple):
    """Real time over stated, and the number of records that it rests on."""

    factor: float = 1
    records: int = 0

    def of_job(self, stated_minutes: float) -> float:
        return max(0, self.factor * (stated_minutes + OFFSET_MINUTES) - OFFSET_MINUTES)


@dataclass(frozen=True)
class SitePaces:
    """A site with no records has the `usual` pace."""

    usual: float = 1
    by_site: Mapping[str, Pace] = field(default_factory=dict)
    errors: Sequence[Error] = ()

    def at(self, site_id: str) -> Pace:
        return self.by_site.get(site_id, Pace(self.usual))


def site_paces(timings: Mapping[str, Sequence[Timing]]) -> SitePaces:
    """A site's mean of n records has the weight n / (n + k), and the usual pace has the rest.

    k is the variance within sites over that between them, as in Bühlmann's credibility model.
    """
    if not (credible := _without_outliers(timings)):
        return SitePaces()
    ratios = {site: [timing.ratio for timing in own] for site, own in credible.items()}
    usual = _trimmed_mean([*map(fmean, ratios.values()), *[1] * STATED_SITES])
    k = max(1, _variance_ratio(list(ratios.values())))
    paces = {
        site: Pace((sum(own) + k * usual) / (len(own) + k), len(own))
        for site, own in ratios.items()
    }
    errors = [
        # A record has drawn the estimate towards itself, which hides this part of its error.
        Error(duty, (real - paces[site].of_job(stated)) / (1 - 1 / (len(own) + k)))
        for site, own in credible.items()
        for duty, stated, real in own
    ]
    return SitePaces(usual, paces, errors)


def road_pace(legs: Sequence[Timing]) -> tuple[Pace, list[Error]]:
    """All the minutes driven over all those stated, so that a long leg counts for more."""
    credible = _without_outliers({"": legs}).get("", [])
    if not (stated := sum(leg.stated_minutes for leg in credible)):
        return Pace(), []
    shown, count = sum(leg.real_minutes for leg in credible) / stated, len(credible)
    factor = (count * shown + STATED_LEGS) / (count + STATED_LEGS)
    errors = [Error(duty, real - factor * stated) for duty, stated, real in credible]
    return Pace(factor, count), errors


def margin(errors: Sequence[Error], step_counts: Sequence[int]) -> tuple[int, int]:
    """The minutes that a whole duty seldom overruns by, and the number of duties that show it.

    A duty has `step_counts` jobs and legs, of which its `errors` are a sample. They are summed
    before they are squared, since a slow driver or a wet day delays every step.
    """
    by_duty = defaultdict(list)
    for duty, minutes in errors:
        by_duty[duty].append(minutes)
    if not by_duty:
        return 0, 0
    # A call on its own says little of a whole duty, so each duty weighs as much as it has errors.
    summed = sum(sum(own) ** 2 * step_counts[duty] for duty, own in by_duty.items()) / len(errors)
    independent = fmean(minutes**2 * step_counts[duty] for duty, minutes in errors)
    variance = (len(by_duty) * summed + PRIOR_DUTIES * independent) / (len(by_duty) + PRIOR_DUTIES)
    trust = len(errors) / (len(errors) + PRIOR_RECORDS)
    minutes = trust * NormalDist().inv_cdf(KEPT_SHARE) * math.sqrt(variance)
    return min(round(minutes), MAX_MARGIN_MINUTES), len(by_duty)


def _without_outliers(timings: Mapping[str, Sequence[Timing]]) -> dict[str, list[Timing]]:
    """Judged in logarithms, by medians. Sites with no credible record are left out."""
    plausible = {site: [t for t in own if t.is_plausible] for site, own in timings.items()}
    logs = {site: [math.log(t.ratio) for t in own] for site, own in plausible.items() if own}
    if not logs:
        return {}
    noise = _spread([(a - b) / math.sqrt(2) for own in logs.values() for a, b in pairwise(own)])
    middles = {site: median(own) for site, own in logs.items()}
    usual = median([0, *middles.values()])
    overall = math.hypot(noise, _spread([middle - usual for middle in middles.values()]))
    credible = {}
    for site, own in logs.items():
        has_median = len(own) >= FEWEST_FOR_A_MEDIAN
        centre, spread = (middles[site], noise) if has_median else (usual, overall)
        is_near = (abs(log - centre) <= OUTLIER_DEVIATIONS * spread for log in own)
        credible[site] = [t for t, near in zip(plausible[site], is_near, strict=True) if near]
    return {site: own for site, own in credible.items() if own}


def _spread(deviations: Sequence[float]) -> float:
    """A standard deviation that outliers do not move."""
    assumed = [PRIOR_NOISE / _DEVIATIONS_PER_MAD] * PRIOR_WEIGHT
    return max(LEAST_SPREAD, _DEVIATIONS_PER_MAD * median([*map(abs, deviations), *assumed]))


def _trimmed_mean(values: Sequence[float]) -> float:
    """Drops at least one value at each end, so that a single odd site cannot move it."""
    cut = math.ceil(TRIMMED_SHARE * len(values))
    return fmean(sorted(values)[cut:-cut])


def _variance_ratio(sites: Sequence[Sequence[float]]) -> float:
    """The variance of one site's records, over that of the sites' true means."""
    means = list(map(fmean, sites))
    squares = sum((x - mean) ** 2 for own, mean in zip(sites, means, strict=True) for x in own)
    within = _with_prior(squares, sum(map(len, sites)) - len(sites), PRIOR_NOISE)
    centre, by_chance = fmean(means), fmean(within / len(own) for own in sites)
    squares = sum((mean - centre) ** 2 for mean in means) - (len(sites) - 1) * by_chance
    return within / _with_prior(max(0, squares), len(sites) - 1, PRIOR_SITE_SPREAD)


def _with_prior(squares: float, degrees_of_freedom: int, assumed: float) -> float:
    return (squares + PRIOR_WEIGHT * assumed**2) / (degrees_of_freedom + PRIOR_WEIGHT)
