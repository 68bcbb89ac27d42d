import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Figure } from "../data";
import { PAPER_WIDTH, usePrinting } from "./hooks";

declare const Plotly: {
  react(area: HTMLElement, data: object[], layout: object, options: object): void;
  purge(area: HTMLElement): void;
};

const IS_TOUCHED = matchMedia("(pointer: coarse)").matches;
const MOST_PRINTED = 60;

/** One figure of several, which a menu chooses by its name. The menu always shows what is drawn. */
export function Figures({ title, figures, printsAll }: { title: string; figures: Figure[]; printsAll: boolean }) {
  const [name, setName] = useState(figures[0]!.name);
  const chosen = figures.find((figure) => figure.name === name) ?? figures[0]!;
  const isPrinting = usePrinting();
  const printed = !isPrinting ? [] : printsAll ? figures.slice(0, MOST_PRINTED) : [chosen];
  return (
    <>
      {figures.length > 1 && (
        <select
          aria-label={title}
          autocomplete="off"
          value={chosen.name}
          onChange={(event) => setName(event.currentTarget.value)}
        >
          {figures.map((figure) => (
            <option key={figure.name} value={figure.name}>
              {figure.name}
            </option>
          ))}
        </select>
      )}
      <Plot figure={chosen} />
      {printed.map((figure) => (
        <figure key={figure.name} class="printed">
          <figcaption>{figure.name}</figcaption>
          <Plot figure={figure} isForPaper />
        </figure>
      ))}
    </>
  );
}

function Plot({ figure, isForPaper }: { figure: Figure; isForPaper?: boolean }) {
  const area = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const { data, layout } = structuredClone(figure); // Plotly writes into what it is given
    if (isForPaper) return Plotly.react(area.current!, data, { ...layout, width: PAPER_WIDTH }, { staticPlot: true });
    const options = { responsive: true, displaylogo: false, showSendToCloud: false };
    const keepsZoom = { uirevision: `of ${figure.name}` };
    const letsSwipesScroll = IS_TOUCHED ? { dragmode: false } : {};
    Plotly.react(
      area.current!,
      data,
      { ...layout, ...keepsZoom, ...letsSwipesScroll },
      IS_TOUCHED ? { ...options, displayModeBar: false } : options,
    );
  }, [figure]);
  useLayoutEffect(() => {
    const drawn = area.current!;
    return () => Plotly.purge(drawn);
  }, []);
  return <div ref={area} class={isForPaper ? undefined : "figure"} style={{ height: `${figure.layout.height}px` }} />;
}
