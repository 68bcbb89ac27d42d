// What Python writes into a page. Hours are on the plant's clock, and periods count from 1.

export type PageData =
  | { kind: "report"; heading: Heading; sections: Section[] }
  | ({ kind: "plan"; sections: Section[] } & PlanData)
  | { kind: "board"; board: BoardState & { plan: PlanData } }
  | { kind: "room"; room: RoomState | null; has_token: boolean; refusal?: string };

// lotloop/reports/page.py

export interface Heading {
  title: string;
  warning: string;
  about: string;
  answer: string[];
  tiles: { label: string; figure: string; meaning: string; lately?: string | null }[];
}

export interface Figure {
  name: string;
  data: object[];
  layout: { height: number };
}

export interface Section {
  title: string;
  text: string;
  figures: Figure[];
  table: { columns: { title: string; is_figure: boolean }[]; rows: string[][]; total: number } | null;
  schedule: Schedule | null;
  prints_all: boolean;
}

// lotloop/reports/gantt.py

export interface ClockData {
  word: string;
  first: number;
  starts: number[];
  calendar: { first_day: string; opens: number[]; days: number[][] } | null;
}

export type Stretch = [start: number, end: number];
export type Piece = [kind: "setup" | "run" | "cleaning", start: number, end: number, quantity: number];

export interface LotData {
  id: string;
  number: number;
  process: number;
  pieces: Piece[];
  is_frozen: boolean;
  is_pinned: boolean;
}

export interface Stop {
  kind: "outage" | "breakdown";
  name: string;
  start: number;
  end: number;
}

export interface MachineData {
  name: string;
  site: string | null;
  open: Stretch[];
  frozen_until: number | null;
  lots: LotData[];
  stops: Stop[];
}

export interface Process {
  key: string;
  name: string;
  step: string | null;
  item: string;
  description: string | null;
  unit: string | null;
  yields: number;
  is_whole: boolean;
  machines: string[];
  colour: number;
}

export interface Schedule {
  clock: ClockData;
  now: number | null;
  processes: Process[];
  machines: MachineData[];
}

// lotloop/reports/plan_page

export type Series =
  "demand" | "used" | "output" | "receipts" | "wasted" | "lost" | "stock" | "waiting" | "backlog" | "safety";

/** A series that would be all zeros is empty. */
export interface Item extends Record<Series, number[]> {
  key: string;
  description: string | null;
  unit: string | null;
  opening: number;
  components: string[];
}

export interface Outcome {
  ready: number | null;
  late_hours: number | null;
  short: number;
}

export interface Link {
  item: string;
  step: string | null;
  source: "stock" | "receipt" | "purchase" | "transfer" | "lot";
  quantity: number;
  machine: string | null;
  lot: number | null;
}

export interface Order extends Outcome {
  key: string;
  customer: string | null;
  item: string;
  quantity: number;
  due: number;
  held_up: string | null;
  chain: Link[];
}

export interface Purchase {
  kind: "purchase" | "transfer" | "disposal";
  item: string;
  quantity: number;
  ordered_in: number;
  period: number;
  origin: string | null;
  supplier: string | null;
  cost: number | null;
}

export interface Terms {
  supplier: string | null;
  item: string;
  price: number;
  lead_time: number;
  min_order: number;
}

export interface Shipment {
  item: string;
  step: string;
  subcontractor: string | null;
  quantity: number;
  sent: number;
  back: number;
}

export interface Change {
  act_by: string | number;
  is_urgent: boolean;
  action: string;
  item: string;
  step: string | null;
  machine: string | null;
  supplier: string | null;
  told: string;
}

export type Chance = [chance: number, low: number, high: number];

export interface Risks {
  futures: number;
  items: { key: string; chances: number[] }[];
  orders: Chance[];
}

export interface PlanData {
  heading: Heading;
  currency: string | null;
  clock: ClockData;
  now: number;
  replan_every: number;
  schedule: Schedule | null;
  items: Item[];
  orders: Order[];
  purchases: Purchase[];
  terms: Terms[];
  shipments: Shipment[];
  shortages: { item: string; period: number; quantity: number; cause: string; detail: string }[];
  changes: Change[] | null;
  notices: string[];
  risks: Risks | null;
}

// lotloop/board

export interface Verdict {
  added_cost: number;
  sentences: string[];
  details: string[];
  orders: { place: number; was: Outcome | null; change: string }[];
  lot: string | null;
  moved_lots: string[];
}

/** The plan and the risks are left out where the page has them already. */
export interface BoardState {
  version: string;
  plan: PlanData | null;
  risks: Risks | null;
  futures: number;
  edits: { told: string; added_cost: number }[];
  verdict: Verdict | null;
  undone: string | null;
  folder: string;
  released: "this plan" | "another plan" | null;
}

export type Request =
  | { action: "move"; lot: string; machine?: string; start?: number; quantity?: number }
  | { action: "pin" | "unpin"; lot: string }
  | { action: "order"; item: string; quantity: number; due: number; id?: string; customer?: string }
  | { action: "stop"; machine: string; start: number; hours: number; id?: string }
  | { action: "undo" | "redo" | "release" };

// lotloop/daemon/live.py

export interface Setting {
  key: string;
  name: string;
  unit: string;
  value: number | string;
  choices: Record<string, string> | null;
}

export interface RoomItem {
  name: string;
  item: string;
  site: string | null;
  unit: string | null;
  key: string;
  safety_stock: number | null;
  safety_periods: number | null;
}

export interface EventForm {
  items: RoomItem[];
  machines: string[];
  policy: Setting[];
  most_periods: number;
  most_futures: number;
}

export interface RoomState {
  plant: string;
  version: string;
  heading: Heading;
  word: string;
  currency: string | null;
  takes_writes: boolean;
  speed: string;
  is_paused: boolean;
  events: { id: number; what: string; status: string; may_withdraw: boolean }[];
  cycle: { sections: Section[]; form: EventForm } | null;
}
