// The control room's buttons. The token stays in its field, and leaves the page only in a header.
const byId = (id) => document.getElementById(id);
const percent = new Intl.NumberFormat("en", { minimumFractionDigits: 1, maximumFractionDigits: 1 });
const money = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const MEASURES = {
  net_cost: ["Net cost", (value) => `${money.format(value)} ${byId("preview").dataset.currency}`.trim()],
  fill_rate: ["Fill rate", (value, unit = "%") => percent.format(100 * value) + unit],
  nervousness: ["Nervousness", (value, unit = "%") => percent.format(100 * value) + unit],
};
const DOUBLE_CLICK = 2000; // milliseconds after an event's answer, within which the same event is taken for a slip
const WRONG_TOKEN = "That is not the daemon's token.";
const sentEvents = new Map(); // by an event's JSON: its idempotency key, and when the daemon confirmed it
const withdrawnEvents = new Set(); // their numbers
let watched = null; // the preview whose answer is awaited

function authorisation() {
  const token = byId("token");
  if (!token.value) {
    token.focus();
    throw new Error("Enter the daemon's token first. It is the value of LOTLOOP_TOKEN.");
  }
  const bytes = String.fromCharCode(...new TextEncoder().encode(token.value));
  return { Authorization: `Bearer ${bytes}` };
}

async function send(method, path, body, more = {}) {
  const headers = { ...authorisation(), "Content-Type": "application/json", ...more };
  const response = await fetch(path, { method, headers, body: JSON.stringify(body) });
  const answer = await response.json();
  if (response.status === 401) throw new Error(WRONG_TOKEN);
  if (!response.ok) throw new Error(answer.detail);
  return answer;
}

// Says in `place` how the work went.
async function attempt(place, work) {
  const say = (text, isFault = false) => {
    place.textContent = text;
    place.classList.toggle("fault", isFault);
  };
  try {
    say(await work(say));
  } catch (error) {
    say(error instanceof TypeError ? "The daemon does not answer." : error.message, true);
    place.scrollIntoView({ block: "nearest" });
  }
  refresh();
}

function control(action) {
  attempt(byId("control-said"), async (say) => {
    const typed = byId("speed").value;
    say(action === "resume" ? "" : "Waiting for the cycle to be stored…");
    const speed = action === "resume" ? { speed: typed === "max" ? typed : Number(typed) } : {};
    await send("POST", "api/control", { action, ...speed });
    return "";
  });
}

function typedEvent() {
  const fields = new FormData(byId("event"));
  const kind = fields.get("kind");
  const number = (name) => Number(fields.get(name));
  if (kind === "rush_order") {
    const site = document.querySelector("select[name=item]").selectedOptions[0].dataset.site || undefined;
    return { kind, item: fields.get("item"), site, quantity: number("quantity"), due_in: number("due_in") };
  }
  if (kind === "breakdown") return { kind, machine: fields.get("machine"), hours: number("hours") };
  const value = fields.get("value").trim();
  return { kind, set: { [fields.get("key").trim()]: value && isFinite(value) ? Number(value) : value } };
}

// An event keeps its key until the daemon has confirmed it, however long that takes and however often it fails.
async function store(event) {
  const text = JSON.stringify(event);
  let sent = sentEvents.get(text);
  if (!sent || Date.now() > sent.confirmedAt + DOUBLE_CLICK) {
    sent = { key: `page-${Date.now()}-${Math.random()}`, confirmedAt: Infinity };
    sentEvents.set(text, sent);
  }
  const { id } = await send("POST", "api/events", event, { "Idempotency-Key": sent.key });
  if (withdrawnEvents.has(id)) {
    sent.confirmedAt = 0; // whoever applies a withdrawn event again wants a new one
    return store(event);
  }
  sent.confirmedAt = Date.now();
  return id;
}

async function apply(say) {
  say("Waiting for the daemon to store the event…");
  const id = await store(typedEvent());
  byId("preview").hidden = true;
  return `Event ${id} is stored. The list of events shows when it applies.`;
}

async function withdraw(number) {
  await send("DELETE", `api/events/${number}`);
  withdrawnEvents.add(number);
  return `Event ${number} is withdrawn.`;
}

async function preview(say) {
  const extent = { periods: Number(byId("periods").value), replications: Number(byId("replications").value) };
  const { id } = await send("POST", "api/previews", { ...typedEvent(), ...extent });
  watched = id;
  byId("preview").hidden = true;
  while (watched === id) {
    const found = await send("GET", `api/previews/${id}`);
    if (watched === id && found.difference) return showPreview(found);
    say(`Simulating: ${found.done} of ${found.replications} futures are done.`);
    await new Promise((resolve) => setTimeout(resolve, 400));
  }
  return "";
}

function showPreview(found) {
  const body = byId("preview").querySelector("tbody");
  const labels = [...byId("preview").querySelectorAll("th")].map((title) => title.textContent);
  body.replaceChildren();
  for (const [measure, [name, told]] of Object.entries(MEASURES)) {
    const { mean, low, high } = found.difference[measure];
    const signed = (value) => (value > 0 ? "+" : "") + told(value, " points");
    const isClear = found.replications > 1 && (low > 0 || high < 0);
    const verdict = isClear ? "Real" : mean || low < high ? "May be noise" : "None";
    const arms = ["without", "with"].map((arm) => told(found[arm][measure].mean));
    const row = body.insertRow();
    [name, ...arms, signed(mean), `${signed(low).split(" ")[0]} to ${signed(high)}`, verdict].forEach((text, column) => {
      Object.assign(row.insertCell(), { textContent: text }).dataset.label = labels[column];
    });
  }
  byId("preview").hidden = false;
  const periods = `${found.periods} ${byId("preview").dataset.word}${found.periods === 1 ? "" : "s"}`;
  return `Over the next ${periods}, in ${found.replications} paired futures. Nothing has been applied.`;
}

function showFields() {
  for (const fields of byId("event").querySelectorAll("fieldset")) {
    fields.hidden = fields.disabled = fields.name !== byId("kind").value;
  }
}

function wireControls() {
  for (const action of ["pause", "step", "resume"]) byId(action).addEventListener("click", () => control(action));
  byId("speed").addEventListener("change", () => byId("pace").firstElementChild.dataset.paused || control("resume"));
  byId("kind").addEventListener("change", showFields);
  byId("event").addEventListener("input", () => (byId("preview").hidden = true));
  byId("event").addEventListener("submit", (submitted) => {
    submitted.preventDefault();
    attempt(byId("event-said"), submitted.submitter?.id === "apply" ? apply : preview);
  });
  byId("events").addEventListener("click", ({ target }) => {
    const number = Number(target.dataset.withdraw);
    if (number) attempt(byId("events-said"), () => withdraw(number));
  });
  showFields();
}
