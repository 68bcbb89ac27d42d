// From hours to periods and dates and back, by the rule of `Clock.moment_of` in the simulator's outages.py.
// Dates are held as UTC, so that the reader's time zone plays no part.
import type { ClockData, Stretch } from "./data";
import { clamp, placeOf } from "./lists";
import { figure } from "./words";

const DAY = 24 * 3600 * 1000;
const MINUTES = 24 * 60;
const DAYS_IN: Record<string, number> = { day: 1, week: 7, month: 30 };
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
export const TICK = 1e-3; // hours that are closer are the same moment

export interface Moment {
  day: Date;
  minutes: number;
}

export class Clock {
  readonly word: string;
  readonly periods: number;
  readonly start: number;
  readonly end: number;
  readonly isDated: boolean;

  constructor(private readonly data: ClockData) {
    this.word = data.word;
    this.periods = data.starts.length - 1;
    this.start = data.starts[0]!;
    this.end = data.starts[this.periods]!;
    this.isDated = data.calendar !== null;
  }

  // Periods are counted from 1 for the first that is shown. Those before and after repeat the nearest.

  private nearest(period: number): number {
    return clamp(period, 1, this.periods);
  }

  hoursOf(period: number): Stretch {
    const known = this.nearest(period);
    const [start, end] = [this.data.starts[known - 1]!, this.data.starts[known]!];
    const shift = (period - known) * (end - start);
    return [start + shift, end + shift];
  }

  /** An hour at which one period ends and the next begins is the first's if something ends then. */
  periodAt(hour: number, isEnd = false): number {
    hour += isEnd ? -TICK : TICK;
    const known = this.nearest(placeOf(this.data.starts, hour) + 1);
    const [start, end] = this.hoursOf(known);
    return known + Math.floor((hour - start) / (end - start));
  }

  numberOf(period: number): number {
    return this.data.first - 1 + period;
  }

  private dayAt(period: number, offset: number): Date {
    const shift = (period - this.nearest(period)) * (DAYS_IN[this.word] ?? 0);
    return new Date(Date.parse(this.data.calendar!.first_day) + (offset + shift) * DAY);
  }

  firstDay(period: number): Date {
    return this.dayAt(period, this.data.calendar!.opens[this.nearest(period) - 1]!);
  }

  /** Returns the days that share a period's hours, each with its share. With no calendar there are none. */
  daysOf(period: number): { day: Date; hours: Stretch }[] {
    const offsets = this.data.calendar?.days[this.nearest(period) - 1] ?? [];
    const [start, end] = this.hoursOf(period);
    const length = (end - start) / offsets.length;
    return offsets.map((offset, place) => ({
      day: this.dayAt(period, offset),
      hours: [start + place * length, start + (place + 1) * length],
    }));
  }

  momentAt(hour: number, isEnd = false): Moment {
    const days = this.daysOf(this.periodAt(hour, isEnd));
    const { day, hours } = days.find(({ hours }) => hour + (isEnd ? -TICK : TICK) < hours[1]) ?? days.at(-1)!;
    return { day, minutes: Math.max(0, Math.round((MINUTES * (hour - hours[0])) / (hours[1] - hours[0]))) };
  }

  /** A day that has no hours stands for the moment between those that have. */
  hourOf({ day, minutes }: Moment): number {
    const { first_day, opens } = this.data.calendar!;
    const offset = Math.round((day.getTime() - Date.parse(first_day)) / DAY);
    const known = placeOf(opens, offset) + 1;
    const isWithin = offset >= 0 && offset - opens[known - 1]! < (this.word === "month" ? 31 : DAYS_IN[this.word]!);
    const period = isWithin ? known : known + Math.floor((offset - opens[known - 1]!) / DAYS_IN[this.word]!);
    const next = this.daysOf(period).find((own) => own.day >= day);
    if (!next) return this.hoursOf(period)[1];
    const [start, end] = next.hours;
    return next.day > day ? start : start + ((end - start) * minutes) / MINUTES;
  }

  // In words

  /** Returns a period as a column or a row is headed. */
  label(period: number): string {
    if (!this.isDated) return String(this.numberOf(period));
    const day = this.firstDay(period);
    if (this.word === "month") return `${MONTHS[day.getUTCMonth()]} ${day.getUTCFullYear()}`;
    return this.word === "day" ? dayInWords(day) : dateInWords(day);
  }

  /** Returns a period as it stands in a sentence. */
  named(period: number): string {
    if (!this.isDated) return `period ${this.numberOf(period)}`;
    return this.word === "week" ? `the week of ${this.label(period)}` : this.label(period);
  }

  moment(hour: number, isEnd = false): string {
    if (this.isDated) {
      const { day, minutes } = this.momentAt(hour, isEnd);
      return `${dayInWords(day)} ${timeOfDay(minutes)}`;
    }
    const period = this.periodAt(hour, isEnd);
    return `hour ${figure(Math.round(100 * (hour - this.hoursOf(period)[0])) / 100)} of ${this.named(period)}`;
  }

  /** Returns the day of an hour, or with no calendar its period. */
  day(hour: number, isEnd = false): string {
    return this.isDated
      ? dayInWords(this.momentAt(hour, isEnd).day)
      : `Period ${this.label(this.periodAt(hour, isEnd))}`;
  }
}

export function dateInWords(day: Date): string {
  return `${day.getUTCDate()} ${MONTHS[day.getUTCMonth()]}`;
}

export function dayInWords(day: Date): string {
  return `${WEEKDAYS[day.getUTCDay()]} ${dateInWords(day)}`;
}

export function timeOfDay(minutes: number): string {
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

export function isoDay(day: Date): string {
  return day.toISOString().slice(0, 10);
}
