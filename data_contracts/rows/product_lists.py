"""Lists of products in master data, spelt as the orders' products are."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from data_contracts.contract import Row
from data_contracts.rows.spellings import Spellings, folded
from models.day import ANY_PRODUCT
from models.wording import did_you_mean

_ANY = (ANY_PRODUCT, "all", "*")


def products_for_compartment(entry: str, spellings: Spellings) -> Sequence[str]:
    """Empty if it takes any. A product's own name may have a plus in it."""
    names = [name.strip() for name in entry.split("+")]
    return _unless_any([entry] if entry in spellings or not all(names) else names, spellings)


def _unless_any(names: Sequence[str], spellings: Spellings) -> Sequence[str]:
    is_any = any(folded(name) in _ANY and name not in spellings for name in names)
    return () if is_any else names


@dataclass(frozen=True)
class KnownProducts:
    """Without a `file` of products, only those that are ordered on the day are known."""

    spellings: Spellings
    file: str | None

    def not_with_columns(self, names: Sequence[str]) -> Row:
        return {"not_with": tuple(map(self.spellings.of, names))} | self.unknown_columns(names)

    def supply_columns(self, names: Sequence[str]) -> Row:
        named = _unless_any(names, self.spellings)
        return {"products": tuple(map(self.spellings.of, named))} | self.unknown_columns(named)

    def compartment_columns(self, entries: Sequence[str]) -> Row:
        lists = [products_for_compartment(entry, self.spellings) for entry in entries]
        spelt = ("+".join(map(self.spellings.of, names)) or ANY_PRODUCT for names in lists)
        unknown = self.unknown_columns(name for names in lists for name in names)
        return {"compartment_products": tuple(spelt)} | unknown

    def unknown_columns(self, names: Iterable[str]) -> Row:
        unknown = [name for name in dict.fromkeys(names) if name not in self.spellings]
        listed = " and ".join(unknown) or None
        return {
            "products_file": self.file,
            "unlisted_products": listed if self.file else None,
            "unordered_products": None if self.file else listed,
            "product_remedy": (unknown and did_you_mean(unknown[0], self.spellings.names))
            or f"Correct it, or list it in {self.file or 'products.csv with the others'}.",
        }
