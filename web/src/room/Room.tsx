// The control room. All that it shows comes from the daemon's last answer, so nothing of an earlier plant can stay.
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { RoomState } from "../data";
import { Answer, Card, Field, Tiles, Warning } from "../parts/Card";
import { usePolling } from "../parts/hooks";
import { Sections } from "../parts/Report";
import { ask, PATIENCE, Refusal } from "../parts/requests";
import { capitalised } from "../words";
import { authorisation, type Daemon, daemonWith, useAttempts } from "./daemon";
import { Status } from "./Status";
import { EventStore } from "./events";
import { WhatIf } from "./WhatIf";

const SPEEDS = ["0.1", "0.5", "1", "2", "10", "max"];

export function Room({ first, hasToken, refusal }: { first: RoomState | null; hasToken: boolean; refusal?: string }) {
  const [room, setRoom] = useState(first);
  const [token, setToken] = useState("");
  const [isOffline, setOffline] = useState(false);
  const readingToken = useRef(""); // beyond loopback, the one that opened the page
  const turns = useRef({ asked: 0, shown: 0 });

  async function read(withToken: string): Promise<void> {
    const turn = ++turns.current.asked;
    const options = { headers: authorisation(withToken), signal: AbortSignal.timeout(PATIENCE) };
    const news = await ask<RoomState>(`room.json?shown=${room?.version ?? ""}`, options);
    if (turn < turns.current.shown) return;
    turns.current.shown = turn;
    readingToken.current = withToken;
    setRoom((old) => ({ ...news, cycle: news.cycle ?? old?.cycle ?? null }));
    setOffline(false);
  }

  async function refresh(): Promise<void> {
    if (!room) return;
    try {
      await read(readingToken.current);
    } catch (error) {
      if (error instanceof Refusal && [401, 403].includes(error.status)) location.reload(); // it has another token now
      setOffline(true);
    }
  }

  usePolling(refresh);
  useEffect(() => void (room && (document.title = `${room.heading.title} · Lotloop`)), [room?.heading.title]);
  const tokenField = (
    <Field label="Token">
      <input
        id="token"
        type="password"
        autocomplete="off"
        autofocus={!room}
        value={token}
        onInput={(event) => setToken(event.currentTarget.value)}
      />
    </Field>
  );
  if (!room) return <Locked refusal={refusal} tokenField={hasToken && tokenField} open={() => read(token)} />;
  return (
    <Open
      key={room.plant}
      room={room}
      isOffline={isOffline}
      daemon={daemonWith(token, refresh)}
      tokenField={tokenField}
    />
  );
}

function Locked(props: { refusal?: string; tokenField: preact.ComponentChildren; open: () => Promise<void> }) {
  const { refusal, tokenField, open } = props;
  const [said, attempt] = useAttempts(async () => {});
  const forOwners =
    "This daemon can be reached from other machines, so it shows its plant only to those who have its token.";
  return (
    <main>
      <header>
        <h1>Control room</h1>
        <p class="about">{tokenField ? forOwners : refusal}</p>
        {tokenField && (
          <form
            class="controls"
            onSubmit={(event) => {
              event.preventDefault();
              attempt(() => open().then(() => ""));
            }}
          >
            {tokenField}
            <button id="open" class="acts">
              Open
            </button>
          </form>
        )}
        <Status id="unlock-said" said={said} />
      </header>
    </main>
  );
}

interface OpenProps {
  room: RoomState;
  isOffline: boolean;
  daemon: Daemon;
  tokenField: preact.ComponentChildren;
}

function Open({ room, isOffline, daemon, tokenField }: OpenProps) {
  const { heading, cycle } = room;
  const store = useMemo(() => new EventStore(), []);
  const sections = useMemo(() => cycle && <Sections sections={cycle.sections} />, [cycle]);
  return (
    <>
      {isOffline && (
        <p id="offline" role="alert">
          The daemon does not answer. This is the last that it said.
        </p>
      )}
      <main class={isOffline ? "is-offline" : undefined}>
        <Warning heading={heading} />
        <header>
          <h1>{heading.title}</h1>
          <p class="about">{heading.about}</p>
          <Answer sentences={isOffline ? ["No answer from the daemon."] : heading.answer} />
          {room.takes_writes ? (
            <Pace room={room} daemon={daemon} tokenField={tokenField} />
          ) : (
            <p class="about">To pause this plant or send it an event, start the daemon with LOTLOOP_TOKEN set.</p>
          )}
          <Tiles tiles={heading.tiles} />
        </header>
        <div class="side-by-side">
          {room.takes_writes && cycle && <WhatIf room={room} form={cycle.form} daemon={daemon} store={store} />}
          <Events room={room} daemon={daemon} store={store} />
        </div>
        {sections}
      </main>
    </>
  );
}

function Pace({ room, daemon, tokenField }: Omit<OpenProps, "isOffline">) {
  const [said, attempt] = useAttempts(daemon.refresh);
  const [wish, setWish] = useState<{ speed: string; instead: string } | null>(null); // chosen while it is paused
  const speed = room.is_paused && wish?.instead === room.speed ? wish.speed : room.speed;

  function control(action: string, newSpeed = speed): void {
    attempt(async (say) => {
      say(action === "resume" ? "" : "Waiting for the cycle to be stored…");
      const pace = action === "resume" ? { speed: newSpeed === "max" ? newSpeed : Number(newSpeed) } : {};
      await daemon.send("POST", "api/control", { action, ...pace });
      if (action === "resume") setWish(null);
      return "";
    });
  }

  function choose(newSpeed: string): void {
    if (room.is_paused) setWish({ speed: newSpeed, instead: room.speed });
    else control("resume", newSpeed);
  }

  return (
    <>
      <div class="controls">
        {tokenField}
        {["pause", "step", "resume"].map((action) => (
          <button key={action} id={action} type="button" onClick={() => control(action)}>
            {capitalised(action)}
          </button>
        ))}
        <Field label={`${capitalised(room.word)}s a second`}>
          <select id="speed" autocomplete="off" value={speed} onChange={(event) => choose(event.currentTarget.value)}>
            {[...new Set([...SPEEDS, room.speed])].map((option) => (
              <option key={option} value={option}>
                {option}
              </option>
            ))}
          </select>
        </Field>
      </div>
      <Status id="control-said" said={said} />
    </>
  );
}

function Events({ room, daemon, store }: { room: RoomState; daemon: Daemon; store: EventStore }) {
  const [said, attempt] = useAttempts(daemon.refresh);
  const [showsAll, setShowsAll] = useState(false);
  const shown = showsAll ? room.events : room.events.slice(0, 4);
  return (
    <Card id="events" title="Events" text={room.events.length ? "" : "None so far."}>
      <Status id="events-said" said={said} />
      {shown.map(({ id, what, status, may_withdraw }) => (
        <div key={id} class="event">
          <p>
            <b>{id}.</b> {what}
            <br />
            <span class="about">{status}</span>
          </p>
          {room.takes_writes && may_withdraw && (
            <button
              id={`withdraw-${id}`}
              type="button"
              aria-label={`Withdraw event ${id}`}
              onClick={() => attempt(() => store.withdraw(daemon, id))}
            >
              Withdraw
            </button>
          )}
        </div>
      ))}
      {shown.length < room.events.length && (
        <p class="count">
          <span>
            The latest {shown.length} of {room.events.length}.
          </span>
          <button type="button" onClick={() => setShowsAll(true)}>
            Show all
          </button>
        </p>
      )}
    </Card>
  );
}
