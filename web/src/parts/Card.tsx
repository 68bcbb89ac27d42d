import type { ComponentChildren } from "preact";
import type { Heading } from "../data";

interface Props {
  title: string;
  text?: ComponentChildren;
  class?: string;
  id?: string;
  children?: ComponentChildren;
}

export function Card({ title, text, children, ...attributes }: Props) {
  return (
    <section data-title={title} {...attributes}>
      <h2 tabIndex={-1}>{title}</h2>
      {text && <p class="about">{text}</p>}
      {children}
    </section>
  );
}

export function Warning({ heading }: { heading: Heading }) {
  return heading.warning ? (
    <p class="warning" role="alert">
      {heading.warning}
    </p>
  ) : null;
}

export function Answer({ sentences }: { sentences: string[] }) {
  return sentences.map((sentence) => <p class="answer">{sentence}</p>);
}

export function Tiles({ tiles }: { tiles: Heading["tiles"] }) {
  return tiles.length ? (
    <dl class="tiles">
      {tiles.map((tile) => (
        <div key={tile.label}>
          <dt>{tile.label}</dt>
          <dd>{tile.figure}</dd>
          {tile.meaning && <dd class="term">{tile.meaning}</dd>}
          {tile.lately && <dd class="term">{tile.lately}</dd>}
        </div>
      ))}
    </dl>
  ) : null;
}

/** A labelled input or menu. */
export function Field({ label, children }: { label: string; children: ComponentChildren }) {
  return (
    <label class="field">
      <span>{label}</span>
      {children}
    </label>
  );
}
