"""Characters that a workbook's XML cannot hold. Excel spells them _xHHHH_, and openpyxl leaves that to its user."""

from __future__ import annotations

import re

UNFIT = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
ESCAPE = re.compile(r"_x(000[0-8B-F]|001[0-9A-F]|FFF[EF]|005F)_")


def escaped(text: str) -> str:
    return UNFIT.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def unescaped(text: str) -> str:
    return ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text
