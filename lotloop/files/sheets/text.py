"""From a file's bytes to text, whatever program saved it."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Collection
from pathlib import Path

from lotloop.errors import InputError, Where

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = [*(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1257, 1255, 1256, 932, 949, 950)), "gbk"]


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        with path.open("rb") as file:
            raw = b"" if (too_large := path.stat().st_size > limit) else file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist.") from None
    except (OSError, UnicodeError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}.") from None
    if too_large or len(raw) > limit:
        raise InputError(f"{path} is larger than the limit of {limit // 2**20} MB. Leave out what is not needed.")
    return raw


def decode(
    raw: bytes, source: str, notices: list[str], encoding: str | None = None, names: Collection[str] = ()
) -> str:
    """`names` are expected in the file. They settle which code page it is in."""
    encoding = next((name for mark, name in MARKS if raw.startswith(mark)), encoding)
    if encoding is None and raw[:400].count(0) > len(raw[:400]) / 5:
        encoding = "utf-16-le" if raw[1:400:2].count(0) > raw[:400:2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f'{source}: "{encoding}" is not an encoding. Try utf-8 or cp1252.') from None
    except UnicodeError:
        if encoding:
            raise InputError(f"{source} is not sound {encoding}. Save it again as UTF-8.") from None
        lenient = raw.decode("utf-8", "replace")
        if len(re.findall("[\x80-\ufffc]", lenient)) > 2 * lenient.count("\ufffd") - 1:
            where = Where(source, lenient.count("\n", 0, lenient.index("\ufffd")) + 1)
            raise InputError(
                where.says("this line has a byte that is not UTF-8, as the rest is. Type it again.")
            ) from None
        encoding, is_sure = _code_page(raw, names)
        text = raw.decode(encoding, "replace")
        if not is_sure:
            notices.append(
                f"{source} is not UTF-8, and is read as {encoding}. "
                "If names look wrong, save it as UTF-8, or give a table its `encoding`."
            )
    if "\0" in text:
        raise InputError(f"{source} is not a text file. Save it as CSV, YAML or .xlsx.")
    return unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a"))


def _code_page(raw: bytes, names: Collection[str]) -> tuple[str, bool]:
    telling = [name for name in names if not name.isascii()]
    found = {page: sum(_spelt(name, page) in raw for name in telling) for page in (*CODE_PAGES, "cp850", "mac_roman")}
    best = max(found, key=found.__getitem__)
    if found[best]:
        return best, True
    from charset_normalizer import from_bytes

    sample = b"\n".join([line for line in raw.splitlines() if not line.isascii()][:2000])
    matches = list(from_bytes(sample, cp_isolation=CODE_PAGES))
    western = [m for m in matches if "cp1252" in m.could_be_from_charset and m.chaos <= matches[0].chaos + 0.05]
    return matches[0].encoding if matches and not western else "cp1252", False


def _spelt(name: str, page: str) -> bytes:
    try:
        return name.encode(page)
    except UnicodeError:
        return b"\0"
