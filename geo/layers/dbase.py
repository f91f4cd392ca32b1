"""A Shapefile's parts, and the encoding of its table."""

import codecs
import re
from pathlib import Path

from geo.layers.decoding import decode

PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def shapefile_parts(path: Path) -> dict[str, Path]:
    """The files that make up a Shapefile, by their ending in lower case."""
    spellings = (
        (ending, path.with_suffix(case(ending))) for case in (str.upper, str.lower) for ending in PARTS
    )
    return {ending: part for ending, part in spellings if part.exists()}


def dbase_encoding(name: str, path: Path, chosen: str | None) -> tuple[str | None, str | None]:
    """The table's encoding, or None to go by the code page in its header, and a note on any guess."""
    if chosen:
        return chosen, None
    parts = shapefile_parts(path)
    data = parts[".dbf"].read_bytes()
    records = int.from_bytes(data[8:10], "little")
    titles = [data[start : start + 11].partition(b"\0")[0] for start in range(32, records - 1, 32)]
    text = b" ".join([*titles, data[records:].replace(b"\0", b" ")])
    stated = _codec(parts[".cpg"].read_bytes()) if ".cpg" in parts else None
    _, found, guessed = decode(name, text, None)
    if stated is None:
        names_a_code_page = data[29:30] not in (b"\0", b"\x57")  # the second means "the computer's own"
        return (None, None) if guessed and names_a_code_page else (found, guessed)
    if stated == "utf-8":
        return found, None if found == stated else guessed
    # A few bytes of Chinese or Japanese may well pass for UTF-8, but hardly those of a one-byte code page.
    if not guessed and not text.isascii() and len(text.decode(stated, "replace")) == len(text):
        return found, f"The .cpg file says {stated}, but the text is UTF-8 and was read so."
    return stated, None


def _codec(cpg: bytes) -> str | None:
    """Python's name for a code page as programs write it: `UTF-8`, `65001`, `ANSI 1252` or `88591`."""
    name = cpg.decode("ascii", "ignore").replace("\0", "").strip()
    name = re.sub(r"^8859-?", "iso8859-", name)
    name = re.sub(r"^(ANSI|OEM|CP|Windows)?[ -]?(?=\d+$)", "cp", name, flags=re.IGNORECASE)
    try:
        return codecs.lookup(name).name
    except LookupError:
        return None
