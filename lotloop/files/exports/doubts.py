"""Columns that may say that a row does not count: a status, or a type of movement."""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Mapping, Sequence

from lotloop.errors import listed, quoted
from lotloop.files.exports.export import Export
from lotloop.files.exports.titles import LINE, plain

STATUS = re.compile(
    r"status|^state$|orderstate|statut|^estado|^stato|^etat|zustand|cancel|storn|reject|absage|delet|loschk"
    r"|reversal|reversed|^(is)?(active|default|closed|blocked|void)$|^abgru$|^loekz$|deliverycompleted"
)
MOVEMENT = re.compile(
    r"movement|^mvt|^bwart$|bewegungsart|entrytype|postenart|vouchertype|transactiontype|operationtype|pickingtype"
)
TYPE = re.compile(
    r"type?$|typecode$|(beleg|auftrags)art$|debitcredit|^dc(ind\w*)?$|^shkzg$|direction|destinationloc|^to$"
)
VOID = re.compile(r"cancel|storn|annul|anulad|reject|abgesagt|void|delet|geloscht|draft|quot|proposed|^rfq")
SALES = re.compile(r"sale|verkauf|invoice|credit|return|retour|deliver|ship|order|refund|^6[05]\d$|^$")
NO_SALES = re.compile(
    r"output|consum|purchas|receipt|transfer|production|manufactur|adjust|adjmt|scrap|stockentry|reconcil"
    r"|einkauf|verbrauch|istmeldung|eingang|umlagerung|^(in|gr|we)$"
)


def doubtful_columns(titles: Sequence[str], sample: Sequence[Sequence[str]], read: Collection[int]) -> list[int]:
    """Of the columns that are not read, those whose title or values look like a status or a type."""

    def is_doubtful(column: int) -> bool:
        title = _own(titles[column])
        if titles[column].startswith("#"):
            return False
        if STATUS.search(title) or MOVEMENT.search(title) or TYPE.search(title):
            return True
        values = {plain(cells[column]) for cells in sample}
        is_short_list = len(values) <= 8 and all(len(value) <= 16 for value in values)
        return is_short_list and any(VOID.match(value) or value in ("output", "consumption") for value in values)

    return [column for column in range(len(titles)) if column not in read and is_doubtful(column)]


def is_ledger(title: str, values: Collection[str]) -> bool:
    """Whether this column mixes sales with other movements of stock."""
    kinds = set(map(plain, values)) - {""}
    if len(kinds) < 2 or STATUS.search(_own(title)):
        return False
    others = {kind for kind in kinds if NO_SALES.search(kind)}
    if MOVEMENT.search(_own(title)):
        return bool(others) or any(kind.isdigit() and not SALES.search(kind) for kind in kinds)
    return bool(others) and any(SALES.search(kind) or kind == "out" for kind in kinds - others)


def ledger_question(export: Export, title: str, values: Collection[str]) -> str:
    """What a stock ledger needs before it is a history of demand."""
    sales = [value for value in sorted(values) if SALES.search(plain(value)) and not NO_SALES.search(plain(value))]
    example = _example(title, list(filter(None, sales))[:1] or sorted(values)[-1:])
    return (
        f"{quoted(title)} looks like a movement type: {_some(values)}. Which rows are demand? "
        f"Set {export.key('only')}, as in {example}, and {export.key('sign')} to negative if they are below zero."
    )


def tell_of(export: Export, header: int, titles: Sequence[str], found: Mapping[int, Collection[str]]) -> None:
    """A notice for each doubtful column, given the values in it."""
    for column, values in found.items():
        if not any(values):
            continue
        title = titles[column]
        void = [value for value in sorted(values) if VOID.search(plain(value))]
        if void or STATUS.search(_own(title)):
            kind = "a status"
            example = f", as in {_example(title, void)}" if void else ""
            mend = f"To leave rows out, set {export.key('except')}{example}."
        else:
            kind = "a type of row or movement"
            mend = f"To choose among them, set {export.key('only')} or {export.key('except')}."
        what = f"{quoted(title)} looks like {kind}, and every row counts whatever it says: {_some(values)}."
        export.notices.append(export.grid.at(header, column).says(f"{what} {mend}"))


def _own(title: str) -> str:
    return plain(title).removeprefix(LINE)


def _some(values: Collection[str]) -> str:
    return listed(map(quoted, sorted(filter(None, values))), 6)


def _example(title: str, values: Sequence[str]) -> str:
    return json.dumps({title[:60]: [value[:60] for value in values[:4]]}, ensure_ascii=False)
