import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { capitalised, figure } from "../words";
import { usePrinting } from "./hooks";

const FIRST_ROWS = 12;
const MOST_AT_ONCE = 300;

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ComponentChildren;
  isFigure?: boolean;
  /** It has nothing but zeros, so a phone leaves it out. */
  isSpare?: boolean;
}

interface Props<Row> {
  rows: readonly Row[];
  /** One that is false is left out, so that a column can have a condition. */
  columns: (Column<Row> | false)[];
  /** How many rows there are, if the page has only the first. */
  total?: number;
  first?: number;
  /** With this, a long table can be filtered. */
  textOf?: (row: Row) => string;
  classOf?: (row: Row) => string | undefined;
  /** Is printed at the top of each of its pages. */
  runningTitle?: string;
  /** Its cells are short, so it stays a table on a phone. Any other wide one becomes a card for each row. */
  isCompact?: boolean;
}

function classOfCells<Row>(column: Column<Row>): string | undefined {
  return column.isSpare ? "figure-cell spare" : column.isFigure ? "figure-cell" : undefined;
}

/** A table never scrolls within itself. It says how many rows it has, and shows more when it is asked to. */
export function Table<Row>(props: Props<Row>) {
  const { rows, total = rows.length, first = FIRST_ROWS, textOf, classOf, runningTitle } = props;
  const [wanted, setWanted] = useState(0);
  const [filter, setFilter] = useState("");
  const isPrinting = usePrinting();
  const columns = props.columns.filter((column) => column !== false);
  const matching = filter && textOf ? rows.filter((row) => matches(textOf(row), filter)) : rows;
  const limit = matching.length <= first + 3 || isPrinting ? Infinity : Math.max(first, wanted);
  const shown = matching.slice(0, limit);
  const hidden = matching.length - shown.length;
  const layout = props.isCompact ? "compact" : columns.length > 3 ? "wide" : "";
  return (
    <div class={`table ${layout}`}>
      {textOf && rows.length > 2 * first && (
        <input
          type="search"
          aria-label="Filter the rows"
          placeholder="Filter"
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
      )}
      <table>
        <thead>
          {runningTitle && isPrinting && (
            <tr class="running">
              <td colSpan={columns.length}>{runningTitle}</td>
            </tr>
          )}
          <tr>
            {columns.map((column) => (
              <th scope="col" class={classOfCells(column)}>
                {capitalised(column.title)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map((row) => (
            <tr class={classOf?.(row)}>
              {columns.map((column) => (
                <td data-label={column.title} class={classOfCells(column)}>
                  {column.cell(row) || null}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {(shown.length < total || total > first) && (
        <p class="count">
          <span>{counted(shown.length, matching.length, total, Boolean(filter))}</span>
          {hidden > 0 && (
            <button type="button" onClick={() => setWanted(shown.length + MOST_AT_ONCE)}>
              {hidden <= MOST_AT_ONCE ? `Show the other ${figure(hidden)}` : `Show ${MOST_AT_ONCE} more`}
            </button>
          )}
          {!hidden && rows.length < total && <span>The tables beside this page have the rest.</span>}
        </p>
      )}
    </div>
  );
}

function counted(shown: number, matching: number, total: number, isFiltered: boolean): string {
  if (isFiltered) return `${figure(shown)} of the ${figure(matching)} rows that match, among ${figure(total)}.`;
  return shown < total ? `${figure(shown)} of ${figure(total)} rows.` : `All ${figure(total)} rows.`;
}

/** Returns whether a text has every word of a search, in any case. */
export function matches(text: string, search: string): boolean {
  const lower = text.toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => lower.includes(word));
}
