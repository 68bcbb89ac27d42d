import { useMemo } from "preact/hooks";
import type { Heading, Schedule, Section } from "../data";
import { Gantt } from "../gantt/Gantt";
import { Shop } from "../gantt/shop";
import { Answer, Card, Tiles, Warning } from "./Card";
import { Figures } from "./Figures";
import { Table } from "./Table";

const DATE = /^\d{4}-\d\d-\d\d$/; // which must not break at its hyphens

/** The report of a run or a study, which opens with the answer. */
export function Report({ heading, sections }: { heading: Heading; sections: Section[] }) {
  return (
    <main>
      <Warning heading={heading} />
      <header>
        <h1>{heading.title}</h1>
        <p class="about">{heading.about}</p>
        <Answer sentences={heading.answer} />
        <Tiles tiles={heading.tiles} />
      </header>
      <Sections sections={sections} />
    </main>
  );
}

export function Sections({ sections }: { sections: Section[] }) {
  return sections.map(({ title, text, schedule, figures, prints_all, table }) => (
    <Card key={title} title={title} text={text}>
      {schedule && <Chart schedule={schedule} />}
      {figures.length > 0 && <Figures title={title} figures={figures} printsAll={prints_all} />}
      {table && (
        <Table
          rows={table.rows}
          total={table.total}
          textOf={(row) => row.join(" ")}
          columns={table.columns.map(({ title, is_figure }, place) => ({
            title,
            isFigure: is_figure,
            cell: (row: string[]) => (DATE.test(row[place] ?? "") ? <time>{row[place]}</time> : row[place]),
          }))}
        />
      )}
    </Card>
  ));
}

function Chart({ schedule }: { schedule: Schedule }) {
  return <Gantt shop={useMemo(() => new Shop(schedule), [schedule])} />;
}
