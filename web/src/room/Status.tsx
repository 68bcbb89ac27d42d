import { useLayoutEffect, useRef } from "preact/hooks";
import type { Said } from "./daemon";

export function Status({ id, said }: { id: string; said: Said }) {
  const line = useRef<HTMLParagraphElement>(null);
  useLayoutEffect(() => {
    if (said.isFault) line.current?.scrollIntoView({ block: "nearest" });
  }, [said]);
  return (
    <p ref={line} id={id} class={said.isFault ? "said fault" : "said"} role="status">
      {said.text}
    </p>
  );
}
