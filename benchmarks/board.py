"""How long the board takes to answer an edit, by the real command and with its futures running beside it."""

from __future__ import annotations

import random
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import httpx

from benchmarks.harness import Lines, case

KINDS = ("later", "earlier", "larger", "drop", "stop", "order")
EDITS_OF_A_KIND = 8


@contextmanager
def _served(source: Path | str) -> Iterator[httpx.Client]:
    """Yield a client that the board of this plant has let in."""
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "lotloop", "board", str(source), "--out", folder]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
            try:
                assert process.stdout
                address = next(found[0] for line in process.stdout if (found := re.search(r"http://\S+", line)))
                with httpx.Client(trust_env=False, timeout=120, follow_redirects=True) as client:
                    client.base_url = client.get(address).url
                    yield client
            finally:
                process.terminate()


def _edit(kind: str, plan: dict[str, Any], draw: random.Random) -> dict[str, Any]:
    """Return an edit of this kind, for a lot or an item that is drawn at random."""
    starts = plan["clock"]["starts"]
    lots = [(machine["name"], lot) for machine in plan["schedule"]["machines"] for lot in machine["lots"]]
    machine, lot = draw.choice(lots)
    start, shift = lot["pieces"][0][1], draw.uniform(0.1, 1.5) * (starts[1] - starts[0])
    item = draw.choice([item for item in plan["items"] if item["demand"]])
    move = {"action": "move", "lot": lot["id"]}
    return {
        "later": move | {"start": start + shift},
        "earlier": move | {"start": start - shift},
        "larger": move | {"quantity": 2 * sum(piece[3] for piece in lot["pieces"])},
        "drop": move | {"quantity": 0},
        "stop": {"action": "stop", "machine": machine, "start": start, "hours": 6},
        "order": {
            "action": "order",
            "item": item["key"],
            "quantity": max(item["demand"]),
            "due": draw.choice(starts[2:]),
        },
    }[kind]


def _answers(client: httpx.Client) -> str:
    """Make the edits one on top of the other, and return how long their answers took."""
    draw, state = random.Random(1), client.get("board.json").json()
    seconds, refused = [], 0
    for kind in KINDS * EDITS_OF_A_KIND:
        began = time.monotonic()
        answer = client.post("edits", json=_edit(kind, state["plan"], draw) | {"version": state["version"]})
        seconds.append(time.monotonic() - began)
        if answer.status_code == httpx.codes.UNPROCESSABLE_ENTITY:
            refused += 1
        else:
            state = answer.raise_for_status().json()
    usual, slowest = median(seconds), max(seconds)
    return f"{len(seconds)} edits, {refused} refused, in {usual:.1f} s at the median and {slowest:.1f} s at most"


def board(data: Path | None) -> Lines:
    """Move, resize and drop lots, and add stops and orders."""
    for source in ("job-shop", *([data / "oil"] if data else []), case("dairy-group")):
        with _served(source) as client:
            yield f"{Path(source).name}: {_answers(client)}"
