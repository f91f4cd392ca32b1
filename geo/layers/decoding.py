"""From bytes to text, for files that seldom say how they were saved."""

import codecs
import locale
import re

from geo.layers.options import Question

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gb18030", "cp949", "big5", "mac_roman", "cp850"),
)
_FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][\x40-\x7b\x7d-\xff]*")
_WESTERN = re.compile(r"[ -~À-ÏÑ-ÖØ-Üß-ïñ-öø-üŠšŽž\xa0€£°ºª«»´·©®…\u2013\u2014\u2018-\u201e]*")  # noqa: RUF001
_SIGN_IN_WORD = re.compile(r"[A-Za-z][^\w\s!-~´·\u2013\u2014\u2019][a-z]")  # noqa: RUF001
_BENEFIT_OF_DOUBT = 0.2
_STRAY = re.compile("[\udc80-\udcff]")


def decode(name: str, data: bytes, encoding: str | None) -> tuple[str, str, str | None]:
    """The text, its encoding, and a note where that had to be guessed. A byte-order mark always decides."""
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    if marked == "utf-8" or not (stated := marked or encoding or _wide_encoding(data)):
        return _decode_unstated(name, data.removeprefix(codecs.BOM_UTF8), bool(marked))
    return _decode_as(name, data, stated), stated, None


def _decode_as(name: str, data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except LookupError:
        problem = f"{encoding!r} is not a known encoding"
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        problem = f"line {line} is not {encoding} text"
    message = f"{name}: {problem}. Choose its encoding, such as utf-8 or cp1252, or save it as CSV UTF-8."
    raise Question(message, "encoding", ("utf-8", "utf-16", *CODE_PAGES))


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without its mark shows by every other byte being zero."""
    even, odd = data[:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _decode_unstated(name: str, data: bytes, marked: bool) -> tuple[str, str, str | None]:
    try:
        return data.decode("utf-8"), "utf-8", None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    foreign = list(dict.fromkeys(_FOREIGN_WORD.findall(data[:5_000_000]))) or [b""]
    sound = sum(not _STRAY.search(word.decode("utf-8", "surrogateescape")) for word in foreign)
    if marked or 2 * sound >= len(foreign):
        text = data.decode("utf-8", "surrogateescape")
        text = _STRAY.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)
        return text, "utf-8", f"Line {line} has characters that are not UTF-8. They were read as cp1252."
    encoding = _code_page(b" ".join(foreign[:2000]))
    example = foreign[0].decode(encoding, "replace")[:30]
    note = (
        f"The file is not UTF-8 and was read as {encoding}. If {example!r} looks wrong, choose its encoding."
    )
    return data.decode(encoding, "replace"), encoding, note


def _code_page(foreign_words: bytes) -> str:
    """A few names among figures are little to go by, so the likeliest page wins unless it fits far worse."""
    import chardet

    guesses = chardet.detect_all(
        foreign_words, ignore_threshold=True, include_encodings=CODE_PAGES, compat_names=False
    )
    fits = {codecs.lookup(guess["encoding"] or "cp1252").name: guess["confidence"] for guess in guesses}
    garbled = {page for page in fits if _SIGN_IN_WORD.search(foreign_words.decode(page, "replace"))}
    own = codecs.lookup(locale.getencoding()).name  # on Windows, what this user's Excel saves in
    favourites = [{"gbk": "gb18030", "cp950": "big5"}.get(own, own)] if own != "cp1252" else []
    if _WESTERN.fullmatch(foreign_words.decode("cp1252", "replace")):
        favourites.append("cp1252")
    good_enough = _BENEFIT_OF_DOUBT * max(fits.values())
    likely = [*favourites, *(page for page in fits if page not in garbled)]
    return next((page for page in likely if fits.get(page, -1) >= good_enough), next(iter(fits)))
