// Figures in a planner's words, as lotloop/reports/sentences.py has them.

const FORMATS = [0, 1, 2, 3, 4].map((digits) => new Intl.NumberFormat("en", { maximumFractionDigits: digits }));

/** Returns as many digits as a reader can use. */
export function figure(value: number): string {
  const size = Math.abs(value);
  const digits = size >= 1000 ? 0 : size >= 100 ? 1 : size >= 0.1 ? 2 : 4;
  return FORMATS[digits]!.format(size < 5e-5 ? 0 : value);
}

/** Returns a quantity to what a floor can make: whole units, unless they are few. */
export function quantity(value: number, unit?: string | null): string {
  return withUnit(figure(Math.abs(value) >= 20 ? Math.round(value) : value), unit);
}

export function money(value: number, currency: string | null): string {
  return withUnit(figure(value), currency);
}

export function withUnit(text: string, unit?: string | null): string {
  return unit ? `${text} ${unit}` : text;
}

export function signed(text: string, value: number): string {
  return value > 0 ? `+${text}` : text.replace("-", "−");
}

export function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

export function count(amount: number, noun: string): string {
  return `${figure(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}

export function hours(value: number): string {
  return count(Math.round(10 * value) / 10, "hour");
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
