"""Studies in a planner's words: which differences are real, and which are noise."""

from __future__ import annotations

from typing import Any

from lotloop.errors import listed
from lotloop.files.scenario import Scenario
from lotloop.reports.sentences import count, number
from lotloop.reports.study_tables import spelt
from lotloop.reports.tables import Table
from lotloop_simulator.scenario.schema import Distribution

Data = dict[str, Any]
CHANGES = {
    "cost": ("costs {} more", "costs {} less"),
    "fill_rate": ("serves {} more on time", "serves {} less on time"),
}
CHANGES["nervousness"] = ("is {} more nervous", "is {} less nervous")
NOUNS = {"cost": "cost", "fill_rate": "fill rate", "nervousness": "nervousness"}
MOST_TOLD = 8


def policy_name(policy: Data) -> str:
    short = [key.rpartition(".")[2] for key in policy["settings"]]
    keys = short if len(set(short)) == len(short) else policy["settings"]
    return ", ".join(f"{key}={spelt(value)}" for key, value in zip(keys, policy["settings"].values())) or "the scenario"


def _in_a_sentence(policy: Data) -> str:
    return f"({policy_name(policy)})" if len(policy["settings"]) > 1 else policy_name(policy)


def ranged(measure: str, found: Data) -> str:
    half = found["high"] - found["mean"]
    return (
        f"{number(found['mean'])} ± {number(half)}" if measure == "cost" else f"{found['mean']:.1%} ± {100 * half:.1f}"
    )


def policy_table(summary: Data) -> Table:
    rows = [
        (policy_name(policy), *(ranged(measure, policy[measure]) for measure in NOUNS), "yes" * policy["on_frontier"])
        for policy in summary["policies"]
    ]
    return Table(("policy", *NOUNS.values(), "frontier"), rows)


def comparison_answer(summary: Data) -> list[str]:
    policies = summary["policies"]
    cheapest = min(policies, key=lambda policy: policy["cost"]["mean"])
    served, steady = cheapest["fill_rate"]["mean"], cheapest["nervousness"]["mean"]
    figures = f"{ranged('cost', cheapest['cost'])}, with {served:.1%} served on time and nervousness of {steady:.1%}"
    said = [f"Cheapest on average is {_in_a_sentence(cheapest)}, at {figures}."]
    if len(policies) > 1:
        efficient = [_in_a_sentence(policy) for policy in policies if policy["on_frontier"]]
        names = "every policy" if len(efficient) == len(policies) else listed(efficient, 6)
        said.append(
            f"On the frontier, where no other policy is better in cost, fill rate and nervousness at once: {names}."
        )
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


def differences(summary: Data) -> list[str]:
    first, *others = summary["policies"]
    if summary["replications"] == 1:
        return ["One replication cannot tell a real difference from noise. Use --replications 10 or more."] * bool(
            others
        )
    said = []
    for policy in others:
        real = [_change(measure, found) for measure, found in policy["difference"].items() if found["real"]]
        noise = [
            NOUNS[m] for m, found in policy["difference"].items() if not found["real"] and found["high"] > found["low"]
        ]
        sentence = f"Against {_in_a_sentence(first)}, {_in_a_sentence(policy)} "
        sentence += (
            f"really {listed(real)}." if real else "shows no clear difference." if noise else "gives exactly the same."
        )
        said.append(sentence + (f" The difference in {listed(noise)} may be noise." if noise and real else ""))
    if len(others) > MOST_TOLD:
        said.append("Among so many comparisons, about one in twenty of those that are noise will look real.")
    return said


def _change(measure: str, found: Data) -> str:
    low, mean, high = sorted(abs(found[end]) for end in ("mean", "low", "high"))
    size = f"{number(mean)} ({number(low)} to {number(high)})" if measure == "cost" else f"{100 * mean:.2g} points"
    return CHANGES[measure][found["mean"] < 0].format(size)


def evidence(scenario: Scenario, replications: int, periods: str) -> str:
    said = f"{count(replications, 'replication')} of {periods}. Every ± is a 95% interval for the mean."
    if not any(isinstance(item.demand, Distribution) for item in scenario.spec.items.values()):
        said += " Demand is the same in each, so the intervals say nothing of how other demand would turn out."
    return said


def comparison_evidence(scenario: Scenario, summary: Data) -> str:
    left_out = f", less a warm-up of {summary['warm_up']}" if summary["warm_up"] else ""
    return evidence(scenario, summary["replications"], count(summary["periods"], "period") + left_out)


def tuning_evidence(scenario: Scenario, summary: Data) -> str:
    first, last = summary["judged_on"].values()
    unseen = (
        f"periods {first} to {last}, which the search never saw"
        if first > 1
        else f"{count(last, 'period')}, on seeds that the search never saw"
    )
    return f"Judged on {evidence(scenario, summary['replications'], unseen)}"


def tuning_answer(summary: Data) -> list[str]:
    difference, served, what = summary["difference"], summary["fill_rate"], summary["what"].replace("_", " ")
    verdict = f"It really {_change('cost', difference)}." if difference["real"] else "The difference may be noise."
    if difference["low"] == difference["high"] == 0:
        verdict = "The search found nothing better."
    said = [
        f"With the tuned {what}s a run costs {ranged('cost', summary['after'])}, "
        f"against {ranged('cost', summary['before'])} before. {verdict}"
    ]
    said.append(f"The fill rate goes from {ranged('', served['before'])} to {ranged('', served['after'])}.")
    if served["asked"] and served["after"]["high"] < served["asked"]:
        said[-1] += (
            f" That misses the {served['asked']:.1%} asked for: capacity may not allow it, or demand has changed."
        )
    elif not served["asked"] and difference["real"] and difference["mean"] > 0:
        said.append("Keep the stocks that you had.")
    return said
