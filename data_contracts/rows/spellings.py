"""Names that match without regard to case or spacing."""

from collections.abc import Iterable


def folded(name: str) -> str:
    return " ".join(name.casefold().split())


class Spellings:
    """Maps every form of a name to one spelling. The first spelling given for a form wins."""

    def __init__(self, names: Iterable[str | None], aliases: Iterable[tuple[str, str]] = ()):
        self._spellings: dict[str, str] = {}
        for form, name in (*((name, name) for name in names if name), *aliases):
            self._spellings.setdefault(folded(form), name)

    def __contains__(self, name: str) -> bool:
        return folded(name) in self._spellings

    def of(self, name: str) -> str:
        """An unknown name stays as it is."""
        return self._spellings.get(folded(name), name)

    @property
    def names(self) -> set[str]:
        return set(self._spellings.values())
