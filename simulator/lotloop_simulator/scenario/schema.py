"""The scenario file, version 1: every key, its type and its default. The JSON Schema is made from this."""

from __future__ import annotations

import unicodedata
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag

from lotloop_planner.model.period_rules import Model
from lotloop_planner.model.plan import EngineName
from lotloop_planner.model.problem import Availability, IdleRule
from lotloop_simulator import limits

ONE, LIST, KEYS = TAGS = ("\0one", "\0list", "\0keys")  # no name can be mistaken for these


def _shape(value: Any) -> str:
    return LIST if isinstance(value, list | tuple) else KEYS if isinstance(value, dict | BaseModel) else ONE


def _series_shape(value: Any) -> str:
    return LIST if _shape(value) == LIST else ONE


def _name(text: str) -> str:
    if not text.strip() or len(text) > 200 or any(unicodedata.category(c) in ("Cc", "Cs") for c in text):
        raise ValueError("must be a name of 1 to 200 characters on one line")
    return text


def _word(value: Any) -> Any:
    return value.strip().casefold() if isinstance(value, str) else value


def _not_a_percentage(value: Any) -> Any:
    try:
        percent = float(value)
    except (TypeError, ValueError):
        return value
    if 2 <= percent < 100:
        raise ValueError(f"is a share, so write {percent / 100:g} for {percent:g}%")
    return value


Name = Annotated[str, AfterValidator(_name)]
Attribute = Annotated[Name, AfterValidator(str.casefold)]
Word = BeforeValidator(_word)
Number = Annotated[float, Field(ge=-limits.FIGURE, le=limits.FIGURE)]
Amount = Annotated[float, Field(ge=0, le=limits.FIGURE)]
Positive = Annotated[float, Field(gt=0, le=limits.FIGURE)]
Share = Annotated[float, Field(ge=0, le=1)]
Periods = Annotated[int, Field(ge=1, le=limits.PERIODS)]
Parts = Annotated[int, Field(ge=1, le=limits.BUCKETS_A_PERIOD)]
Length = Annotated[float, Field(ge=0.001, le=1e6)]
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


class Distribution(Section):
    distribution: Annotated[Literal["poisson", "normal", "gamma", "negative_binomial", "empirical"], Word]
    mean: Series | None = None
    """Of a period that has any demand. A list repeats, as a season."""
    sd: Series | None = None
    values: Annotated[list[Amount], Field(min_length=1)] | None = None
    """For empirical: the figures, each as likely."""
    every: Periods = 1
    """Demand falls only in each so-manieth period."""
    chance: Share = 1.0
    """The probability that a period has any demand."""


class Method(Section):
    method: Annotated[
        Literal[
            "exponential_smoothing",
            "moving_average",
            "croston",
            "seasonal_naive",
            "auto",
            "evolving",
            "perfect",
            "mean",
        ],
        Word,
    ]
    alpha: Annotated[float, Field(gt=0, le=1)] | None = None
    """The weight of the latest period: 0.3 for exponential_smoothing and 0.1 for croston unless given."""
    window: Annotated[int, Field(ge=1, le=limits.HORIZON)] | None = None
    """Periods in a moving_average: 4 unless given."""
    season: Annotated[int, Field(ge=1, le=limits.HORIZON)] | None = None
    """Periods in a season, for seasonal_naive and auto."""
    error: Share | None = None
    """The relative spread of each revision of an evolving forecast: 0.1 unless given."""


Demand = Annotated[Annotated[Amount, Tag(ONE)] | Amounts | Annotated[Distribution, Tag(KEYS)], Discriminator(_shape)]
Forecast = Annotated[
    Amounts | Annotated[Method, Tag(KEYS)],
    Discriminator(lambda value: LIST if _shape(value) == LIST else KEYS),
    BeforeValidator(
        lambda value: {"method": value} if _shape(value) == ONE else value,
        json_schema_input_type=list[Amount] | Method | Method.model_fields["method"].annotation,
    ),
]


class ItemSpec(Section):
    demand: Demand | None = None
    """Known figures, or a distribution. With `history`, the default is the item's own."""
    forecast: Forecast | None = None
    """What the planner is told of demand."""
    holding_cost: Series = 0.0
    """Per unit in stock and period."""
    backlog_cost: Series | None = None
    """Per unit and period late."""
    lost_sale_cost: Amount | None = None
    """Per unit not served when due. That demand is gone."""
    fill_rate: Annotated[float, Field(gt=0, lt=1), BeforeValidator(_not_a_percentage)] | None = None
    """In place of a price for shortage, under objective: expected: the share of demand to serve on time."""
    initial_stock: Number = 0.0
    """Negative means opening backlog."""
    safety_stock: Amount = 0.0
    """A soft floor for stock in every period."""
    safety_cost: Series | None = None
    """The planner's price for each unit below the safety stock."""
    target_stock: Amount | None = None
    """The least net stock at the end of the planning horizon."""
    availability: Annotated[Availability, Word] = "immediate"
    """When output can serve demand."""
    components: dict[Name, Positive] = {}
    """Units drawn for each unit made."""
    lead_time: Annotated[int, Field(ge=0, le=limits.HORIZON)] = 0
    """Whole periods from production to stock."""
    buy_cost: Amount | None = None
    """The price at which a unit can be bought."""
    attributes: dict[Attribute, Name] = {}
    """What changeovers depend on, such as size or colour."""


class RecipeSpec(Section):
    rate: Positive
    """Units an hour."""
    min_rate: Amount | None = None
    setup_hours: Amount = 0.0
    setup_cost: Amount = 0.0
    unit_cost: Amount = 0.0
    min_lot: Amount = 0.0
    max_lot: Positive | None = None
    batch_size: Amount = 0.0
    min_run_hours: Amount = 0.0
    scrap: Annotated[float, Field(ge=0, le=0.99)] = 0.0
    """The mean share of output that is lost."""


class ChangeoverSpec(Section):
    attribute: Attribute | None = None
    source: Name = Field(alias="from")
    to: Name
    cost: Amount = 0.0
    hours: Amount = 0.0


class OutageSpec(Section):
    name: Name
    hours: Length
    earliest: Amount = 0.0
    latest: Positive
    """The hour by which it has ended."""


class Breakdowns(Section):
    mean_hours_between: Length
    mean_repair_hours: Amount


class MachineSpec(Section):
    capacity: Series | None = None
    """Working hours, from the start of each period. A list repeats, as a shift pattern."""
    initial_setup: Name = "idle"
    initial_run_quantity: Amount | None = None
    initial_run_hours: Amount | None = None
    idle: Annotated[IdleRule, Word] = "keep_setup"
    """What a stop within working hours does."""
    makes: Annotated[dict[Name, RecipeSpec], Field(min_length=1)]
    changeovers: list[ChangeoverSpec] = []
    combine_changeovers: Annotated[Literal["sum", "max"], Word] = "sum"
    outages: list[OutageSpec] = []
    breakdowns: Breakdowns | None = None


class PlannerSpec(Section):
    model: Annotated[Model, Word] = "glsp"
    """The rule for what a period may hold."""
    slots: Annotated[int, Field(ge=1, le=limits.ITEMS)] | None = None
    """For glsp: the most changeovers in a period. Any number unless given."""
    split: Splits = 1
    """Cut each period into this many equal parts."""
    overlap_setups: bool = False
    """A setup may span periods."""
    subtours: Annotated[Literal["order", "flow"], Word] = "order"
    engine: Annotated[EngineName, Word] = "auto"
    objective: Annotated[Literal["forecast", "expected"], Word] = "forecast"
    """Whether the forecast is taken for certain, or cost is averaged over how far demand may stray."""
    effort: Annotated[float, Field(gt=0, le=1e6)] = 1.0
    """Scales the work of each solve."""


class RollingSpec(Section):
    horizon: Annotated[int, Field(ge=1, le=limits.HORIZON)] | None = None
    """Periods that each plan covers: 12 unless given."""
    replan_every: Periods = 1
    frozen: Annotated[int, Field(ge=0, le=limits.HORIZON)] = 0
    """Periods (or lots) of each plan that repeat the one before."""
    freeze: Annotated[Literal["all", "sequence", "orders"], Word] = "all"
    change_cost: Amount = 0.0
    """The planner's price for each unit changed against the previous plan."""
    horizon_end: Annotated[Literal["open", "closed"], Word] = "open"
    """Whether the planner knows that life goes on after the horizon."""

    @property
    def periods(self) -> int:
        return self.horizon or 12


class Source(Section):
    """A CSV file or a sheet. The other keys are needed only where the file itself leaves a doubt."""

    file: Name
    sheet: str | None = None
    encoding: Name | None = None
    delimiter: Literal[",", ";", "\t", "|"] | None = None
    decimal: Annotated[Literal["point", "comma"], Word] | None = None


class TableSpec(Source):
    values: Annotated[Literal["cost", "hours"], Word] | None = None
    """What a from-to matrix holds, unless its corner cell says so."""
    machine: Name | None = None
    attribute: Attribute | None = None


class Columns(Section):
    date: Name | None = None
    item: Name | None = None
    quantity: Name | None = None


class HistorySpec(Source):
    period: Annotated[Literal["day", "week", "month"], Word]
    warm_up: Annotated[int, Field(ge=0, le=limits.PERIODS)] = 0
    """Periods that only train the forecast."""
    start: date | None = None
    columns: Columns = Columns()
    dates: Annotated[Literal["day_first", "month_first", "weeks", "months"], Word] | None = None
    """How to read 03/04/2026, or 03/2026, where the file leaves a doubt."""
    year: Annotated[int, Field(ge=1900, le=2199)] | None = None
    """That of the first date, where dates have none."""
    repeats: Annotated[Literal["refuse", "add"], Word] = "refuse"
    """What to do where a table with a column for each item repeats a column or a date."""


class ScenarioSpec(Section):
    version: Annotated[int, Field(ge=1, le=1)] = 1
    name: str | None = None
    seed: Annotated[int, Field(ge=0, lt=2**64)] = 0
    periods: Periods | None = None
    """The length of the run."""
    period_hours: Lengths
    holding: Annotated[Literal["end_of_period", "average"], Word] = "end_of_period"
    storage_capacity: Amount | None = None
    """The most units in stock, over all items, at the end of a period."""
    history: HistorySpec | None = None
    """Real demand to replay."""
    forecast: Forecast | None = None
    """For items that give none."""
    items: Annotated[dict[Name, ItemSpec], Field(min_length=1, max_length=limits.ITEMS)]
    machines: Annotated[dict[Name, MachineSpec], Field(min_length=1, max_length=limits.MACHINES)]
    planner: PlannerSpec = PlannerSpec()
    rolling: RollingSpec = RollingSpec()


def at(series: float | list[float] | list[int], period: int) -> float:
    """A cost or a length, which keeps its last value."""
    return series[min(period, len(series)) - 1] if isinstance(series, list) else series


def in_cycle(series: float | list[float], period: int) -> float:
    """A season or a shift pattern, which repeats."""
    return series[(period - 1) % len(series)] if isinstance(series, list) else series
