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


def ranged(measure: str, found: Data) -> str:
    mean, half = found["mean"], found["high"] - found["mean"]
    if not measure.endswith("cost"):
        is_too_wide = half > max(min(mean, 1 - mean), 0.1)  # for a share, which lies between 0 and 1
        return f"{mean:.1%}" + (", from too few runs" if is_too_wide else f" ± {100 * half:.1f}" * bool(half))
    digits = 1 - math.floor(math.log10(half)) if half else 2  # no more than the interval bears
    return number(round(mean, digits)) + f" ± {number(round(half, digits))}" * bool(half)


def policy_table(summary: Data) -> Table:
    rows = []
    for place, policy in enumerate(summary["policies"]):
        saved = policy["avoidable_saving_percent"]
        saving = "baseline" if place == summary["baseline"] else f"{saved['mean']:.1f}%" if saved else ""
        measures = (ranged(measure, policy[measure]) for measure in NOUNS)
        rows.append((policy_name(policy), *measures, saving, "yes" * policy["on_frontier"]))
    rows += [(*row, "", "") for row in rival_row(summary)]
    return Table(("policy", *NOUNS.values(), "avoidable cost saved", "frontier"), rows)


def comparison_answer(scenario: Scenario, summary: Data) -> list[str]:
    policies = summary["policies"]
    cheapest = min(policies, key=lambda policy: policy["net_cost"]["mean"])
    served, steady = cheapest["fill_rate"]["mean"], cheapest["nervousness"]["mean"]
    figures = (
        f"{ranged('cost', cheapest['net_cost'])}, with {served:.1%} served on time and nervousness of {steady:.1%}"
    )
    said = _recommendation(summary) if len(policies) > 1 else []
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


def _recommendation(summary: Data) -> list[str]:
    """The baseline stays, unless another policy is surely cheaper."""
    base, count_of = summary["policies"][summary["baseline"]], count(summary["replications"], "replication")
    if summary["replications"] == 1:
        return ["No policy can be recommended from one replication."]
    others = [policy for policy in summary["policies"] if policy is not base]
    others.sort(key=lambda policy: policy["net_cost"]["mean"])
    costs = [(policy, policy["difference"]["net_cost"]) for policy in others]
    if best := next((policy for policy, own in costs if own["real"] and own["mean"] < 0), None):
        found = best["difference"]
        said = f"Choose {_in_a_sentence(best)}. It {_change('net_cost', found['net_cost'])} than {_in_a_sentence(base)}"
        signs = {"fill_rate": -1, "nervousness": 1}
        worse = [_change(m, found[m]) for m, sign in signs.items() if found[m]["real"] and sign * found[m]["mean"] > 0]
        return [f"{said}, with 95% confidence from {count_of}." + f" In return it {listed(worse)}." * bool(worse)]
    keep = f"{'Keep' if summary['baseline_is_current'] else 'Of these, choose'} {_in_a_sentence(base)}."
    if all(own["real"] for _, own in costs):
        return [f"{keep} Every other policy costs more, with 95% confidence from {count_of}."]
    most = max(-own["low"] for _, own in costs)
    bound = f", and none is likely to save more than {rough(most)}" * (most > 0)
    return [f"{keep} After {count_of}, no other policy is surely cheaper{bound}."]


def differences(summary: Data) -> list[str]:
    others = list(summary["policies"])
    base = others.pop(summary["baseline"])
    if summary["replications"] == 1:
        return ["One replication cannot tell a real difference from noise. Use --replications 10 or more."] * bool(
            others
        )
    said = []
    for policy in others:
        found = {measure: policy["difference"][measure] for measure in NOUNS}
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
    said = f"{count(summary['replications'], 'replication')} of {periods}. Every ± is a 95% interval for the mean."
    if summary["resampled"]:
        return f"{said} Each replays a new draw of the history."
    if not any(isinstance(item.demand, Distribution) for item in scenario.spec.items.values()):
        said += " Demand is the same in each, so the intervals cover only breakdowns, scrap and late deliveries."
    return said + " With --resample they would cover other demand too." * bool(scenario.history)


def comparison_evidence(scenario: Scenario, summary: Data) -> str:
    left_out = f", less a warm-up of {summary['warm_up']}" if summary["warm_up"] else ""
    return evidence(scenario, summary, periods_of(scenario, summary["periods"]) + left_out)


def unseen_evidence(scenario: Scenario, summary: Data) -> str:
    (first, last), word = summary["judged_on"].values(), period_word(scenario)
    unseen = f"{word}s {first} to {last}, {'which' if scenario.history else 'on seeds that'} the search never saw"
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
