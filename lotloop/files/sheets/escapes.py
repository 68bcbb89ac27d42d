"""Text that a file for spreadsheets cannot hold as it is.

A workbook's XML has no control characters: Excel spells them _xHHHH_, and openpyxl leaves that to its user. In a CSV
file, what looks like a formula would be run.
"""

from __future__ import annotations

import re

UNFIT = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
ESCAPE = re.compile(r"_x(000[0-8B-F]|001[0-9A-F]|FFF[EF]|005F)_")

LOOKS_LIKE_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def guarded(text: str) -> str:
    return f"'{text}" if LOOKS_LIKE_FORMULA.match(text) else text


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and LOOKS_LIKE_FORMULA.match(cell[1:]) else cell


def escaped(text: str) -> str:
    return UNFIT.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def unescaped(text: str) -> str:
    return ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text
