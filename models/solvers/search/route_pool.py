"""The duties of the good plans that the search has seen, kept for recombination."""

from collections.abc import Iterable

from models.rules.duty import Duty
from models.rules.score import Score

MOST_KEPT = 50_000


class RoutePool:
    """Ranks each duty by the best plan that it has been part of."""

    def __init__(self) -> None:
        self._scores: dict[Duty, Score] = {}

    def add(self, duties: Iterable[Duty], score: Score) -> None:
        for duty in duties:
            self._scores[duty] = min(score, self._scores.get(duty, score))
        if len(self._scores) > MOST_KEPT:
            self._scores = {duty: self._scores[duty] for duty in self.ranked()[: MOST_KEPT // 2]}

    def ranked(self) -> list[Duty]:
        return sorted(self._scores, key=self._scores.__getitem__)
