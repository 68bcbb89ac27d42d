// What an event would do, in words and then in figures.
import { Table } from "../parts/Table";
import { count, signed, withUnit } from "../words";

type Measure = "net_cost" | "fill_rate" | "nervousness";

interface Interval {
  mean: number;
  low: number;
  high: number;
}

export interface Progress {
  periods: number;
  replications: number;
  done: number;
}

export type Result = Progress & Record<"with" | "without" | "difference", Record<Measure, Interval>>;

const ROUGH = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const POINTS = new Intl.NumberFormat("en", { minimumFractionDigits: 1, maximumFractionDigits: 1 });
const MEASURES: Record<Measure, [name: string, ifHigher: string, ifLower: string]> = {
  net_cost: ["Net cost", "Dearer", "Cheaper"],
  fill_rate: ["Fill rate", "Better", "Worse"],
  nervousness: ["Nervousness", "Less steady", "Steadier"],
};

function isClear({ low, high }: Interval): boolean {
  return low > 0 || high < 0;
}

function isNone({ low, high }: Interval): boolean {
  return low === 0 && high === 0;
}

export function Preview({
  words,
  result,
  word,
  currency,
}: {
  words: string;
  result: Result;
  word: string;
  currency: string | null;
}) {
  const { difference } = result;
  const cost = (value: number) => withUnit(ROUGH.format(value), currency);
  const shown = (measure: Measure, value: number, unit: string) =>
    measure === "net_cost" ? cost(value) : POINTS.format(100 * value) + unit;
  const change = (measure: Measure, value: number) => signed(shown(measure, value, " points"), value);

  function ofCost({ mean, low, high }: Interval): string {
    if (isNone(difference.net_cost)) return "It changes nothing in the net cost.";
    if (!isClear(difference.net_cost))
      return `Its cost cannot be told from noise: it may save up to ${cost(-low)}, or cost up to ${cost(high)}.`;
    return mean > 0 ? `It would cost ${cost(mean)} more.` : `It would save ${cost(-mean)}.`;
  }

  function ofShare(measure: Measure): string {
    const { mean } = difference[measure];
    const size = shown(measure, Math.abs(mean), " points");
    return isClear(difference[measure])
      ? `${MEASURES[measure][0]} would ${mean > 0 ? "rise" : "fall"} by ${size}.`
      : "";
  }

  function verdict(measure: Measure): string {
    const [, ifHigher, ifLower] = MEASURES[measure];
    if (isClear(difference[measure])) return difference[measure].mean > 0 ? ifHigher : ifLower;
    return isNone(difference[measure]) ? "No change" : "May be noise";
  }

  return (
    <div id="preview">
      <p class="answer">
        <b>{words}.</b> {[ofCost(difference.net_cost), ofShare("fill_rate"), ofShare("nervousness")].join(" ")}
      </p>
      <p class="about">
        A preview of the next {count(result.periods, word)}, in {result.replications} paired futures. It changes nothing
        in the plant.
      </p>
      <Table
        rows={Object.keys(MEASURES) as Measure[]}
        columns={[
          { title: "measure", cell: (measure) => MEASURES[measure][0] },
          { title: "without", cell: (measure) => shown(measure, result.without[measure].mean, "%"), isFigure: true },
          { title: "with", cell: (measure) => shown(measure, result.with[measure].mean, "%"), isFigure: true },
          { title: "difference", cell: (measure) => change(measure, difference[measure].mean), isFigure: true },
          {
            title: "95% interval",
            cell: (measure) =>
              `${change(measure, difference[measure].low).split(" ")[0]} to ${change(measure, difference[measure].high)}`,
            isFigure: true,
          },
          { title: "verdict", cell: verdict },
        ]}
      />
    </div>
  );
}
