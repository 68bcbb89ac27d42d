"""Bad input, told in a way that says where it is and how to mend it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

MOST_LISTED = 50
MOST_OF_A_KIND = 5
PARTICULARS = re.compile(r'"[^"]*"|\d+|(?<=: )\S+')  # what differs between faults of one kind


class Where(NamedTuple):
    source: str
    line: int | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        parts = {"line": self.line, "sheet": self.sheet and f'"{self.sheet}"', "row": self.row, "column": self.column}
        return ", ".join([self.source, *(f"{name} {value}" for name, value in parts.items() if value)])

    def says(self, text: str) -> str:
        return printable(f"{self}: {text}")


class InputError(ValueError):
    """Something that the user gave is wrong. `problems` has one sentence or two for each fault."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = tuple(dict.fromkeys(problems))

    def __str__(self) -> str:
        """The first few faults of each kind, and how many more there are."""
        kinds = [PARTICULARS.sub("", re.sub(r", column [A-Z]+( \(.*?\))?(?=: )", "", text)) for text in self.problems]
        counts = Counter(kinds)
        seen: Counter[str] = Counter()
        lines: list[str] = []
        untold = len(kinds)
        for kind, problem in zip(kinds, self.problems):
            seen[kind] += 1
            if len(lines) >= MOST_LISTED:
                break
            if seen[kind] > MOST_OF_A_KIND:
                continue
            lines.append(problem)
            untold -= 1
            if seen[kind] == MOST_OF_A_KIND and (more := counts[kind] - MOST_OF_A_KIND):
                lines.append(f"... and {more:,} more like this.")
                untold -= more
        return "\n".join([*lines, f"... and {untold:,} more."] if untold else lines)


def refuse(problems: Iterable[str]) -> None:
    if found := list(problems):
        raise InputError(*found)


def printable(text: str, kept: str = "") -> str:
    """With every character that cannot be seen spelt out, but for those `kept`."""
    return "".join(c if c.isprintable() or c in kept else repr(c)[1:-1] for c in text)


def quoted(text: object) -> str:
    shown = printable(str(text)[:61])
    return f'"{shown[:60]}..."' if len(str(text)) > 60 else f'"{shown}"'


def type_of(value: object) -> str:
    name = type(value).__name__
    return "None" if value is None else f"{'an' if name[0] in 'aeiou' else 'a'} {name}"


def listed(names: Iterable[str], most: int = 8, last: str = "and") -> str:
    names = list(names)
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most} more"
    return f" {last} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The sentence that follows a complaint about an unknown name."""
    plain = {choice.casefold().lstrip("0"): choice for choice in choices}
    if close := get_close_matches(word.casefold().lstrip("0")[:100], plain, 1):
        return f" Did you mean {quoted(plain[close[0]])}?"
    return f" Choose from {listed(plain.values(), 20, 'or')}." if plain else ""
