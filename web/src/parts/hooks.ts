import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

export const PAPER_WIDTH = 1040; // pixels, at which what is printed is drawn

/** Returns whether the page is being printed. Paper has no menus and no buttons, so more is drawn for it. */
export function usePrinting(): boolean {
  const [isPrinting, setPrinting] = useState(printing);
  useLayoutEffect(() => {
    watchers.add(setPrinting);
    return () => void watchers.delete(setPrinting);
  }, []);
  return isPrinting;
}

let printing = false;
const watchers = new Set<(isPrinting: boolean) => void>();
for (const event of ["beforeprint", "afterprint"]) {
  addEventListener(event, () => {
    printing = event === "beforeprint";
    for (const watcher of watchers) watcher(printing);
  });
}

export function useWidth(element: RefObject<HTMLElement | null>): number {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const measure = () => setWidth((known) => element.current?.clientWidth || known);
    const observer = new ResizeObserver(measure);
    if (element.current) observer.observe(element.current);
    measure();
    return () => observer.disconnect();
  }, []);
  return width;
}

/** Does the latest `work` again and again, with a second's rest after each time. */
export function usePolling(work: () => Promise<void>): void {
  const latest = useRef(work);
  latest.current = work;
  useEffect(() => {
    let isOver = false;
    const again = () => setTimeout(() => isOver || latest.current().finally(again), 1000);
    again();
    return () => void (isOver = true);
  }, []);
}
