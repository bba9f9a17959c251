"""The unit of a price, whose money and volume may each be named in a different place."""

import re
import unicodedata
from typing import NamedTuple

from connectors.files.spelling import key_of, quoted
from connectors.files.values.cells import Unreadable
from connectors.files.values.units import MONEY, VOLUME
from models.units import Gallon

_SHORT_FORMS = {"cpl": "cents/l", "ppl": "pence/l", "cpg": "cents/gal", "u.s.": "us "}
_SHORT_FORM = re.compile(r"\b(?:cpl|ppl|cpg)\b|\bu\.s\.", re.I)
_WORD_BREAK = re.compile(r"_|(?<=[a-z]{2})(?=[A-Z])|(?<=per)(?=\d)")
_PER = r"(?:/|\b(?:per|pro|par|por|je)\b)"
_VOLUME = re.compile(
    rf"(?P<per>{_PER} *)?(?<!\w)(?:(?P<count>10|100|1[,.' ]?000) ?)?(?!{_PER})"
    r"(?P<unit>gal\w* \(?(?:us|uk|imp|imperial)\b(?! ?\$)\)?"
    r"|(?:(?:us|uk|imp|imperial|cubic|thousand)\.? +)?[^\W\d]+3?)",
    re.I,
)
# A lone "c" or "p" is money only where it cannot be a terminal's letter or a temperature.
_SMALL_CHANGE = re.compile(
    r"(?:\bus ?)?¢|\b(?:(?:us ?|euro ?)?cents?|usc|cts?|centimes|pence|gbx|(?-i:GBp)|satang)\b"
    rf"|(?<![\w°])[cp](?= ?{_PER})|\([cp]\)|^\s*[cp]\s*$",
    re.I,
)
_MONEY_WORD = re.compile(r"(?:\b[A-Z]{1,2})?\$|[^\W\d]+|[^\w\s]")
_OTHER_MONEY = frozenset({"dollars", "euros", "kr", "zł", "kč", "czk", "huf", "nzd", "zar", "mxn"})
_NOT_VOLUMES = frozenset({"unit", "uom"})
_HECTOLITRES = frozenset({"hl", "hectolitre", "hectoliter", "hektoliter"})


class PriceUnit(NamedTuple):
    """`money` is 1, or 0.01 for small change. The price is for `multiple` of `volume`."""

    money: float | None = None
    volume: str | None = None
    multiple: int = 1

    def or_else(self, other: "PriceUnit") -> "PriceUnit":
        _, volume, multiple = self if self.volume else other
        return PriceUnit(self.money or other.money, volume, multiple)

    def litres(self, gallon: Gallon | None) -> float:
        if self.volume is None:
            return 1
        size = 100 if key_of(self.volume) in _HECTOLITRES else VOLUME.factor(self.volume, gallon)
        if size is None:
            raise Unreadable(f"and {quoted(self.volume)} {VOLUME.objection(self.volume)}")
        return size * self.multiple


def split_price_unit(text: str, *, is_prose: bool = False) -> tuple[str, PriceUnit]:
    """ "Diesel in cents per gallon" gives ("Diesel", PriceUnit(0.01, "gallon")).

    In prose, only a known unit after "per" or a slash is a volume.
    """
    text = _WORD_BREAK.sub(" ", unicodedata.normalize("NFKC", text).replace("GBp", "pence"))
    text = _SHORT_FORM.sub(lambda found: _SHORT_FORMS[found[0].lower()], text)
    text, small_change = _SMALL_CHANGE.subn(" ", text)
    unit = PriceUnit()
    if found := _volume_in(text, is_prose):
        text = f"{text[: found.start()]} {text[found.end() :]}"
        unit = PriceUnit(None, found["unit"], int(re.sub(r"\D", "", found["count"] or "1")))
    rest = _MONEY_WORD.sub(lambda word: " " if _is_currency(word[0]) else word[0], text)
    money = 0.01 if small_change else 1 if rest != text else None
    name = re.sub(r"[(\[][\W]*(?:in)?[\W]*[)\]]|(?:\bin\b)?[\s,:/(-]*$", " ", rest)
    return " ".join(name.split()), unit._replace(money=money)


def _volume_in(text: str, is_prose: bool) -> re.Match[str] | None:
    """What follows "per" is given even if it is unknown, to be refused by name."""
    found = [each for each in _VOLUME.finditer(text) if each["per"] or not is_prose]
    known = [e for e in found if VOLUME.knows(e["unit"]) or key_of(e["unit"]) in _HECTOLITRES]
    unknown = [e for e in found if e["per"] and key_of(e["unit"]) not in _NOT_VOLUMES]
    likeliest = sorted(known, key=lambda each: not each["per"])
    return next(iter(likeliest if is_prose else likeliest + unknown), None)


def _is_currency(word: str) -> bool:
    is_sign = unicodedata.category(word[-1]) == "Sc"
    return is_sign or word.casefold() in _OTHER_MONEY or bool(key_of(word) and MONEY.factor(word))
