"""The kinds of value that a scenario's keys take."""

from __future__ import annotations

import re
import unicodedata
from datetime import date, datetime, time
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag

from lotloop_simulator import limits

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
ONE, LIST, KEYS, DATE, EDIT = TAGS = ("\0one", "\0list", "\0keys", "\0date", "\0edit")  # no name is like these


def shape(value: Any) -> str:
    return LIST if isinstance(value, list | tuple) else KEYS if isinstance(value, dict | BaseModel) else ONE


def _series_shape(value: Any) -> str:
    return LIST if shape(value) == LIST else ONE


def _name(text: str) -> str:
    if not text.strip() or len(text) > 200 or any(unicodedata.category(c) in ("Cc", "Cs") for c in text):
        raise ValueError("must be a name of 1 to 200 characters on one line")
    return text


def _word(value: Any) -> Any:
    return value.strip().casefold() if isinstance(value, str) else value


def not_a_percentage(value: Any) -> Any:
    try:
        percent = float(value)
    except (TypeError, ValueError):
        return value
    if 2 <= percent < 100:
        raise ValueError(f"is a share, so write {percent / 100:g} for {percent:g}%")
    return value


def _day(value: Any) -> Any:
    """Left to itself, pydantic would take a number for the seconds since 1970."""
    if isinstance(value, int | float) or (isinstance(value, str) and not re.match(r"\s*\d{4}-", value)):
        raise ValueError(f'is "{str(value)[:30]}", and must be a date, written like 2026-03-31')
    return value


def is_date(value: Any) -> bool:
    """Whether a date stands where a number might."""
    return isinstance(value, date) or (isinstance(value, str) and bool(re.match(r"\s*\d{4}-\d", value)))


def moment_from(value: Any) -> date:
    """Return a day, with its time if it has one other than midnight."""
    try:
        moment = datetime.fromisoformat(str(value).strip()).replace(tzinfo=None)
    except ValueError:
        raise ValueError(f'is "{str(value)[:30]}", and must be written like 2026-03-31 or 2026-03-31T06:00') from None
    return moment.date() if moment.time() == time() else moment


def day_of(moment: date) -> date:
    """Return the day of a date that may have a time."""
    return moment.date() if isinstance(moment, datetime) else moment


def _hour_shape(value: Any) -> str:
    return DATE if is_date(value) else ONE


def _in_our_time(day: date) -> date:
    if not 1900 <= day.year < 2200:
        raise ValueError(f"is {day}, and must be in the years 1900 to 2199")
    return day


Name = Annotated[str, AfterValidator(_name)]
Attribute = Annotated[Name, AfterValidator(str.casefold)]
Word = BeforeValidator(_word)
Unit = Annotated[Literal["day", "week", "month"], Word]
Text = Annotated[str, Field(max_length=1000)]
Day = Annotated[date, BeforeValidator(_day), AfterValidator(_in_our_time)]
Wait = Annotated[int, Field(ge=0, le=limits.HORIZON)]
Number = Annotated[float, Field(ge=-limits.FIGURE, le=limits.FIGURE)]
Amount = Annotated[float, Field(ge=0, le=limits.FIGURE)]
Positive = Annotated[float, Field(gt=0, le=limits.FIGURE)]
Share = Annotated[float, Field(ge=0, le=1)]
Periods = Annotated[int, Field(ge=1, le=limits.PERIODS)]
Parts = Annotated[int, Field(ge=1, le=limits.BUCKETS_A_PERIOD)]
Length = Annotated[float, Field(ge=0.001, le=1e7)]
Moment = Annotated[datetime | date, BeforeValidator(moment_from), AfterValidator(_in_our_time), Tag(DATE)]
DayOrMoment = Annotated[
    datetime | date, BeforeValidator(moment_from), BeforeValidator(_day), AfterValidator(_in_our_time)
]
FirstHour = Annotated[Annotated[Amount, Tag(ONE)] | Moment, Discriminator(_hour_shape)]
LastHour = Annotated[Annotated[Positive, Tag(ONE)] | Moment, Discriminator(_hour_shape)]
Amounts = Annotated[list[Amount], Field(min_length=1), Tag(LIST)]
Series = Annotated[Annotated[Amount, Tag(ONE)] | Amounts, Discriminator(_series_shape)]
Lengths = Annotated[
    Annotated[Length, Tag(ONE)] | Annotated[list[Length], Field(min_length=1), Tag(LIST)], Discriminator(_series_shape)
]
Splits = Annotated[
    Annotated[Parts, Tag(ONE)] | Annotated[list[Parts], Field(min_length=1), Tag(LIST)], Discriminator(_series_shape)
]


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True, coerce_numbers_to_str=True
    )


class Closure(Section):
    first: Day = Field(alias="from")
    to: Day


def _as_closure(value: Any) -> Any:
    return value if shape(value) == KEYS else {"from": value, "to": value}


def _weekdays(value: Any) -> Any:
    """From `[mon, tue]`, `Monday, Tuesday` or `mon-sat`."""
    days: list[str] = []
    for part in value if isinstance(value, list | tuple) else str(value).split(","):
        ends = [_weekday(word) for word in re.split(r"[-–]| to ", str(part), maxsplit=1)]
        days += [WEEKDAYS[(ends[0] + step) % 7] for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return list(dict.fromkeys(days))


def _weekday(word: str) -> int:
    found = [n for n, name in enumerate(WEEKDAYS) if name.startswith(word.strip().casefold())]
    if len(found) != 1 or len(word.strip()) < 2:
        raise ValueError(f'has "{word.strip()[:30]}", which is no weekday. Write them like [mon, tue] or mon-sat')
    return found[0]


def _as_texts(value: Any) -> list[str]:
    """One value or several, each as a cell would show it."""
    values = value if shape(value) == LIST else [value]
    return ["" if each is None else f"{each:.15g}" if isinstance(each, float) else str(each) for each in values]


CellValues = Annotated[list[str], BeforeValidator(_as_texts, json_schema_input_type=str | list[str])]
Closures = Annotated[
    list[Annotated[Closure, BeforeValidator(_as_closure, json_schema_input_type=date | Closure)]],
    BeforeValidator(lambda value: value if shape(value) == LIST else [value]),
]
Weekdays = Annotated[list[str], BeforeValidator(_weekdays, json_schema_input_type=str | list[str]), Field(min_length=1)]


def _time_of_day(value: Any) -> str:
    """From 6, "6:00", "06:00:00" or "6 am"."""
    text = f"{value:g}" if isinstance(value, float) else str(value).strip()
    if found := re.fullmatch(r"(\d\d?)(?::([0-5]\d)(?::00)?)?\s*([ap]m)?", text, re.I):
        hour, minute = int(found[1]), int(found[2] or 0)
        if found[3] and hour <= 12:
            hour = hour % 12 + (12 if found[3].casefold() == "pm" else 0)
        if (hour, minute) <= (24, 0):
            return f"{hour:02}:{minute:02}"
    raise ValueError(f'is "{text[:30]}", and must be a time of day, written like "06:00"')


TimeOfDay = Annotated[str, BeforeValidator(_time_of_day)]
