"""Units of measure. Quantities in two of them are never added until `units` says how they compare."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from lotloop.errors import Where, listed, quoted
from lotloop.files.exports import usual_titles
from lotloop.files.exports.export import Export
from lotloop.files.exports.titles import is_of_lines, plain, usual_columns

PIECES = "pc pcs pce piece pieces ea each unit units no nos st stk stuck stueck"
MEASURES = (
    "dozen dozens dz doz dzn",
    "kg kgs kgm kilo kilogram kilograms",
    "g gr grm gram grams",
    "mg",
    "t to ton tons tonne tonnes",
    "lb lbs pound pounds",
    "oz ounce ounces",
    "l ltr liter liters litre litres",
    "ml",
    "hl",
    "m mtr meter meters metre metres",
    "cm",
    "mm",
)
PACKS = ("box boxes", "case cases cs", "carton cartons ctn kar", "pallet pallets pal", "pack packs pk")
SYNONYMS = {word: group.split()[0] for group in (PIECES, *MEASURES, *PACKS) for word in group.split()}
OF_KNOWN_SIZE = {group.split()[0] for group in (PIECES, *MEASURES)}


class Use(NamedTuple):
    """The first place where an item is counted in a unit."""

    item: str
    unit: str
    written: str
    where: Where


def unit_of(text: str) -> str:
    """One spelling for each: "Pcs.", "EA" and "Units" are the same."""
    word = plain(text.replace("(s)", "")) or text.strip()
    return SYNONYMS.get(word, word.removesuffix("s") or word)


def unit_column(
    titles: Sequence[str], sample: Sequence[Sequence[str]], quantity: str, taken: Collection[int]
) -> int | None:
    """The unit that goes with the quantity of this title, known by its own title or else by its values."""
    usual = usual_titles.UNIT + usual_titles.BASE_UNIT + usual_titles.ENTRY_UNIT
    if re.search("entry|inune|erfmg", plain(quantity)):
        usual = usual_titles.ENTRY_UNIT + usual
    elif re.search("base|stock", plain(quantity)):
        return next((k for k in usual_columns(usual_titles.BASE_UNIT, titles) if k not in taken), None)
    found = usual_columns(usual, titles)
    for column, title in enumerate(titles):
        words = {plain(cells[column]) for cells in sample} - {""}
        if words - {"no", "to", "m", "l", "t", "g"} and words <= SYNONYMS.keys() and not title.startswith("#"):
            found.append(column)
    return next((k for k in found if k not in taken and is_of_lines(titles[k]) >= is_of_lines(quantity)), None)


def factors(export: Export, uses: Collection[Use], own_units: Mapping[str, str]) -> dict[tuple[str, str], float]:
    """By item and unit, what `units` makes of a quantity. A unit that it does not list must be the item's own."""
    given = {unit_of(unit): factor for unit, factor in export.spec.units.items()}
    found = {}
    as_written: dict[str, dict[str, Use]] = defaultdict(dict)
    for use in uses:
        factor = given.get(unit_of(use.unit))
        factor = factor.get(use.item) if isinstance(factor, dict) else factor
        if factor is not None:
            found[use.item, use.unit] = factor
        if factor in (None, 1):
            as_written[use.item].setdefault(unit_of(use.unit), use)
    unexplained = set()
    for item, by_unit in as_written.items():
        unlisted = [use for use in by_unit.values() if (item, use.unit) not in found]
        own = own_units.get(item, "")
        if unlisted and (fault := _conflict(export, list(by_unit.values()), unlisted, own)):
            export.problems.append(fault)
        unexplained |= {use.unit for use in unlisted if use.unit and unit_of(use.unit) != unit_of(own)}
    if unexplained:
        what = f"quantities are counted in {listed(sorted(unexplained))}, as written."
        mend = f"If that is not an item's own unit, set {export.key('units')}."
        export.notices.append(export.grid.where.says(f"{what} {mend}"))
    return found


def _conflict(export: Export, uses: Sequence[Use], unlisted: Sequence[Use], own: str) -> str | None:
    first = uses[0]
    odd = min(unlisted, key=lambda use: (not use.unit, unit_of(use.unit) in (unit_of(own), "pc")))
    example = json.dumps({odd.unit: 12 if unit_of(odd.unit) == "dozen" else "N"}, ensure_ascii=False)
    example = example.replace('"N"}', "...}")
    mend = f"How many of the item's own unit is each? Set {export.key('units')}, as in {example}."
    if len(uses) > 1:
        what = f"{first.item} is counted as {quoted(uses[1].written)} here, and as {quoted(first.written)} in row"
        return uses[1].where.says(f"{what} {first.where.row}. {mend}")
    if unit_of(own) != unit_of(first.unit) and {unit_of(own), unit_of(first.unit)} <= OF_KNOWN_SIZE:
        what = f"{first.item} is counted as {quoted(first.written)} here, and its own unit is {quoted(own)}"
        return first.where.says(f"{what}. {mend}")
    return None
