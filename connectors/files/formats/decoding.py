"""Turns a text file's bytes into UTF-8.

Statistical detectors take a short Thai file for Japanese, so a code page is guessed only from
how its words are spelt, and only among a few that can be told apart that way.
"""
# ruff: noqa: RUF001

import codecs
import re
from itertools import islice

from connectors.files.limits import check_unpacked_size
from models.errors import InputRefused

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)

_WORD = re.compile(rb"(?<![A-Za-z\x80-\xff])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*")
# Hangul syllables in cp949. Many of them are also well spelt Thai or Cyrillic.
_KOREAN_WORD = re.compile(rb"(?:[\xb0-\xc8][\xa1-\xfe])+|[A-Za-z]+(?:[\xb0-\xc8][\xa1-\xfe]){2,}")
_SAMPLE_WORDS = 2_000
# The same bytes in every Windows code page: dashes, curly quotes and the no-break space.
_PUNCTUATION = re.compile("[\u2013\u2014\u2018\u2019\u201c\u201d\u2022\u2026\u20ac\xa0]")
_THAI_SYLLABLE = "[เ-ไ]?[ก-ฮ][\u0e31\u0e34-\u0e3a\u0e47]?[\u0e48-\u0e4d]{0,2}[าำๅ]?ะ?"


def _latin(letters: str) -> str:
    return f"(?i:(?!.*[{letters}]{{4}})(?![{letters}]{{3}}$)[a-z{letters}]+)"


_SPELLINGS = {
    "cp1252": _latin("ß-öø-ÿœ´°ºª«»®™") + "|[£¥§©±µ·×½¼¾]|[a-zA-Z]?m[²³]|M[²³]",
    # Chinese bytes can pass for Thai, but then are full of its rarest letters.
    "cp874": f"(?!(?:.*[ฃฅฆฌฎฏฐฑฒฬ]){{3}})(?!.*[ก-๎]฿)(?:[A-Za-z฿ๆฯ]|{_THAI_SYLLABLE})+|[๐-๙]+",
    "cp1250": _latin("áäâăąćčçďđéëęěíîĺľłńňóôöőŕřśšşßťţúůüűýźżž°„"),
    "cp1251": "«?(?:[А-ЯЁІЇЄҐ]*[а-яёіїєґ]*)»?|№",
}


def decode(name: str, content: bytes, declared: str | None) -> tuple[bytes, str | None]:
    """The text as UTF-8 with plain line ends, and the code page if it had to be guessed.

    `declared` is used only for a file that is not Unicode, so that one workspace can hold both.
    """
    encoding, guessed = _unicode_encoding(content), None
    if encoding is None:
        encoding = declared or (guessed := _guess_code_page(name, content))
    if encoding != "utf-8":
        content = _as_utf8(name, content, encoding)
        check_unpacked_size(name, len(content))
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content, guessed


def _unicode_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8" if content.isascii() or _first_bad_byte(content) is None else None


def _first_bad_byte(content: bytes) -> int | None:
    try:
        content.decode()
    except UnicodeDecodeError as error:
        return error.start
    return None


def _guess_code_page(name: str, content: bytes) -> str:
    words = {word[0][:60] for word in islice(_WORD.finditer(content), _SAMPLE_WORDS)}
    is_korean = sum(bool(_KOREAN_WORD.fullmatch(word)) for word in words) > len(words) / 2
    for encoding, spelling in () if is_korean else _SPELLINGS.items():
        texts = (_PUNCTUATION.split(word.decode(encoding, "replace")) for word in words)
        misspelt = sum(
            not all(re.fullmatch(spelling, part) for part in parts if part) for parts in texts
        )
        if misspelt <= len(words) // 20:
            return encoding
    row = content.count(b"\n", 0, _first_bad_byte(content)) + 1
    example = "cp949" if is_korean else "cp1253"
    raise InputRefused(
        f"{name}, row {row}: the text is not UTF-8, and its code page cannot be told. Save the "
        f'file as CSV UTF-8, or name the code page in fuelroute.toml, as in encoding = "{example}".'
    )


def _as_utf8(name: str, content: bytes, encoding: str) -> bytes:
    try:
        return content.decode(encoding).encode()
    except UnicodeError as error:
        row = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputRefused(
            f"{name}, row {row}: the text is not valid {encoding.removesuffix('-sig')}. Save the "
            "file again as CSV UTF-8, or set encoding in fuelroute.toml to its code page."
        ) from None
