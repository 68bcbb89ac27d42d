"""Studies in a planner's words: which differences are real, and which are noise."""

from __future__ import annotations

import math
from typing import Any

from lotloop.errors import listed
from lotloop.files.scenario import Scenario
from lotloop.reports.rival import rival_row, rival_sentence
from lotloop.reports.sentences import count, number, period_word, periods_of, rough
from lotloop.reports.study_tables import spelt
from lotloop.reports.tables import Table
from lotloop_simulator.scenario.schema import Distribution

Data = dict[str, Any]
CHANGES = {
    "net_cost": ("costs {} more", "costs {} less"),
    "fill_rate": ("serves {} more on time", "serves {} less on time"),
    "nervousness": ("is {} more nervous", "is {} less nervous"),
}
NOUNS = {"net_cost": "net cost", "fill_rate": "fill rate", "nervousness": "nervousness"}


def policy_name(policy: Data) -> str:
    if "name" in policy:
        return policy["name"]
    short = [key.rpartition(".")[2] for key in policy["settings"]]
    keys = short if len(set(short)) == len(short) else policy["settings"]
    return ", ".join(f"{key}={spelt(value)}" for key, value in zip(keys, policy["settings"].values())) or "the scenario"


def _in_a_sentence(policy: Data) -> str:
    return f"({policy_name(policy)})" if "," in policy_name(policy) else policy_name(policy)


def ranged(measure: str, estimate: Data) -> str:
    """Return a mean with its interval, which is written from end to end where a limit has cut one side short."""
    mean, low, high = estimate["mean"], estimate["low"], estimate["high"]
    half = max(high - mean, mean - low)
    is_even = math.isclose(high - mean, mean - low, rel_tol=1e-3)
    if not measure.endswith("cost"):
        spread = f" ± {100 * half:.1f}" if is_even else f" ({100 * low:.1f} to {100 * high:.1f})"
        return f"{mean:.1%}{spread if half else ''}"
    digits = 1 - math.floor(math.log10(half)) if half else 2  # no more than the interval bears
    shown_mean, shown_half, shown_low, shown_high = (number(round(x, digits)) for x in (mean, half, low, high))
    spread = f" ± {shown_half}" if is_even else f" ({shown_low} to {shown_high})"
    return f"{shown_mean}{spread if half else ''}"


def saved(policy: Data) -> str:
    """Return the share of the avoidable cost that the policy saves, with its interval."""
    share = policy["avoidable_saving_percent"]
    if not share:
        return ""
    spread = f" ({share['low']:.0f} to {share['high']:.0f})" if share["high"] - share["low"] >= 1 else ""
    return f"{share['mean']:.1f}%{spread}"


def policy_table(summary: Data) -> Table:
    rows = []
    for place, policy in enumerate(summary["policies"]):
        saving = "baseline" if place == summary["baseline"] else saved(policy)
        measures = (ranged(measure, policy[measure]) for measure in NOUNS)
        rows.append((policy_name(policy), *measures, saving, "yes" * policy["on_frontier"]))
    rows += [(*row, "", "") for row in rival_row(summary)]
    return Table(("policy", *NOUNS.values(), "avoidable cost saved", "frontier"), rows)


def comparison_answer(scenario: Scenario, summary: Data) -> list[str]:
    policies = summary["policies"]
    cheapest = policies[summary["verdict"]["leader"]]
    served, steady = cheapest["fill_rate"]["mean"], cheapest["nervousness"]["mean"]
    figures = (
        f"{ranged('cost', cheapest['net_cost'])}, with {served:.1%} served on time and nervousness of {steady:.1%}"
    )
    said = _recommendation(scenario, summary) if len(policies) > 1 else []
    said += [f"Cheapest on average is {_in_a_sentence(cheapest)}, at {figures}."]
    if len(policies) > 1:
        efficient = [_in_a_sentence(policy) for policy in policies if policy["on_frontier"]]
        names = "every policy" if len(efficient) == len(policies) else listed(efficient, 6)
        said.append(
            f"On the frontier, where no other policy is better in cost, fill rate and nervousness at once: {names}."
        )
    if real := summary.get("actual_as_measured"):
        said.append(rival_sentence(scenario, real, not summary["resampled"]))
    if foresight := cheapest.get("hindsight"):
        proof = "That is a proven bound: no policy can cost less on this demand."
        if not foresight["proven_bound"]:
            proof = f"That is not a proven bound, because {foresight['reason']}."
            proof += (
                f" It is proven that none can average less than {number(foresight['bound'])}."
                if foresight["bound"]
                else ""
            )
        said.append(f"With the true demand known in advance, the cost would be {ranged('cost', foresight)}. {proof}")
    return said


def is_one_replay(scenario: Scenario, summary: Data) -> bool:
    """Return whether each policy met one history, once."""
    return bool(scenario.history) and not summary["replications_differ"]


def _recommendation(scenario: Scenario, summary: Data) -> list[str]:
    """Return the verdict in words: which policy to choose, or else which leads and what would settle it."""
    verdict, policies = summary["verdict"], summary["policies"]
    leader = _in_a_sentence(policies[verdict["leader"]])
    if is_one_replay(scenario, summary):
        return [f"One replay of the history decides nothing. In it, {leader} leads. Leave out --no-resample."]
    if verdict["against"] is None:
        return ["Every policy has the same net cost, in every run."]
    if summary["replications"] == 1:
        return [f"No policy can be recommended from one replication. In it, {leader} leads."]
    other, differences = _in_a_sentence(policies[verdict["against"]]), verdict["difference"]
    replications = count(summary["replications"], "replication")
    sureness = f", with 95% confidence from {replications}" if summary["replications_differ"] else ""
    margin = f"{_change('net_cost', differences['net_cost'])} than {other}"
    signs = {"fill_rate": -1, "nervousness": 1}
    worse = [m for m, sign in signs.items() if differences[m]["real"] and sign * differences[m]["mean"] > 0]
    price = f" In return it {listed(_change(m, differences[m]) for m in worse)}." if worse else ""
    if verdict["settled"]:
        is_current = summary["baseline_is_current"] and verdict["leader"] == summary["baseline"]
        verb = "Keep" if is_current else "Choose"
        return [f"{verb} {leader}. Every other policy costs more{sureness}. It {margin}.{price}"]
    rivals = listed((_in_a_sentence(policies[place]) for place in verdict["rivals"]), 6)
    state_of_play = f"After {replications} {leader} leads, but {rivals} may be as cheap."
    said = [f"It is not settled which policy is cheapest. {state_of_play}"]
    if differences["net_cost"]["real"]:
        said.append(f"It is sure that {leader} {margin}.{price}")
    if more := verdict["more_replications"]:
        total = summary["replications"] + more
        otherwise = "or show the gap to be under 1% of the avoidable cost"
        said.append(f"About {more:,} more would settle it, {otherwise}: --replications {total}.")
    else:
        said.append(
            "The runs differ so much that no study could settle it. Lengthen them, or choose by another measure."
        )
    return said


def differences(summary: Data) -> list[str]:
    """Return a sentence for each policy on how it differs from the baseline."""
    others = list(summary["policies"])
    decided = [others[place] for place in _decided_against_baseline(summary)]
    base = others.pop(summary["baseline"])
    if summary["replications"] == 1:
        return ["One replication cannot tell a real difference from noise. Use --replications 10 or more."] * bool(
            others
        )
    said = []
    for policy in others:
        found = {measure: policy["difference"][measure] for measure in NOUNS}
        if any(policy is other for other in decided) and found["net_cost"]["mean"]:
            found["net_cost"] = found["net_cost"] | {"real": True}
        real = [
            _change(measure, own, policy["avoidable_saving_percent"]) for measure, own in found.items() if own["real"]
        ]
        noise = [NOUNS[measure] for measure, own in found.items() if not own["real"] and (own["high"] or own["low"])]
        sentence = f"Against {_in_a_sentence(base)}, {_in_a_sentence(policy)} "
        sentence += (
            f"really {listed(real)}." if real else "shows no clear difference." if noise else "gives exactly the same."
        )
        said.append(sentence + (f" The difference in {listed(noise)} may be noise." if noise and real else ""))
    return said


def _decided_against_baseline(summary: Data) -> list[int]:
    """Return the policies whose cost the verdict has told from the baseline's.

    It makes fewer comparisons than `real` allows for, and so may be sure of a difference that is not called real.
    """
    verdict, baseline = summary["verdict"], summary["baseline"]
    if verdict["settled"]:
        return list(range(len(summary["policies"]))) if verdict["leader"] == baseline else [verdict["leader"]]
    is_decided = verdict["against"] == baseline and verdict["difference"]["net_cost"]["real"]
    return [verdict["leader"]] if is_decided else []


def _change(measure: str, found: Data, saved: Data | None = None) -> str:
    low, mean, high = sorted(abs(found[end]) for end in ("mean", "low", "high"))
    said = CHANGES[measure][found["mean"] < 0]
    if measure != "net_cost":
        return said.format(f"{100 * mean:.2g} points")
    details = ([f"{abs(saved['mean']):.1f}% of the avoidable cost"] if saved else []) + [
        f"{rough(low)} to {rough(high)}"
    ] * (low < high)
    return said.format(rough(mean)) + f" ({', '.join(details)})" * bool(details)


def evidence(scenario: Scenario, summary: Data, periods: str) -> str:
    """Return what the figures of a study rest on."""
    periods += ", from today" if summary["from_today"] else ""
    if is_one_replay(scenario, summary):
        return f"one replay of {periods}. With --resample there would be other demand too, and intervals."
    if not summary["replications_differ"]:
        return f"one run of {periods}, in which nothing is left to chance."
    said = f"{count(summary['replications'], 'replication')} of {periods}. Every ± is a 95% interval for the mean."
    if summary["from_today"] and scenario.history:
        return f"{said} Each draws its demand from the forecasts and their past errors."
    if summary["resampled"]:
        return f"{said} Each replays a new draw of the history."
    if not any(isinstance(item.demand, Distribution) for item in scenario.spec.items.values()):
        said += " Demand is the same in each, so the intervals cover only breakdowns, scrap and late deliveries."
    return said + " With --resample they would cover other demand too." * bool(scenario.history)


def comparison_evidence(scenario: Scenario, summary: Data) -> str:
    left_out = f", less a warm-up of {summary['warm_up']}" if summary["warm_up"] else ""
    said = evidence(scenario, summary, periods_of(scenario, summary["periods"]) + left_out)
    return said[0].upper() + said[1:]


def unseen_evidence(scenario: Scenario, summary: Data) -> str:
    (first, last), word = summary["judged_on"].values(), period_word(scenario)
    unseen = f"{word}s {first} to {last}"
    if scenario.history and not summary["from_today"]:
        unseen += ", which the search never saw"
    elif summary["replications_differ"]:
        unseen += ", on seeds that the search never saw"
    how = "found" if summary["warm_up_found"] else "given"
    warm_up = (
        f"A warm-up of {periods_of(scenario, summary['warm_up'])} was {how}."
        if summary["warm_up"]
        else "No warm-up was left out."
    )
    return f"Judged on {evidence(scenario, summary, unseen)} {warm_up}"


def tuning_answer(summary: Data) -> list[str]:
    costs, served, what = summary["net_cost"], summary["fill_rate"], summary["what"].replace("_", " ").removesuffix("s")
    difference = costs["difference"]
    verdict = f"It really {_change('net_cost', difference)}." if difference["real"] else "The difference may be noise."
    if not difference["real"] and not summary["replications_differ"]:
        verdict = "One replay decides nothing."
    if difference["low"] == difference["high"] == 0:
        verdict = "The search found nothing better."
    said = [
        f"With the tuned {what}s a run's net cost is {ranged('cost', costs['after'])}, "
        f"against {ranged('cost', costs['before'])} before. {verdict}",
        f"The fill rate goes from {ranged('', served['before'])} to {ranged('', served['after'])}.",
    ]
    if not summary["met"]:
        is_clear = served["after"]["high"] < served["asked"]
        why = (
            ": capacity may not allow it, or demand has changed"
            if is_clear
            else ", though by no more than chance could"
        )
        said[-1] += f" That misses the {served['asked']:.1%} asked for{why}."
    elif not served["asked"] and difference["real"] and difference["mean"] > 0:
        said.append("Keep the stocks that you had.")
    return said
