"""Advice in a planner's words: what to change, what that saves, and how the usual rules fare."""

from __future__ import annotations

from lotloop.errors import listed
from lotloop.files.scenario import Scenario
from lotloop.reports.keys import in_words, value_in_words
from lotloop.reports.rival import rival_row, rival_sentence
from lotloop.reports.sentences import RULES, count, periods_of, rough
from lotloop.reports.study_sentences import Data, ranged, saved, unseen_evidence
from lotloop.reports.study_tables import spelt
from lotloop.reports.tables import Table

FEW_REPLICATIONS = 5
FEW_PERIODS = 10  # of a history, whose draws then differ far less than other periods would


def advice_evidence(scenario: Scenario, summary: Data) -> str:
    tried = f"{summary['policies_tried']} policies were tried, in {count(summary['runs'], 'run')} in all."
    return f"{tried} {unseen_evidence(scenario, summary)}"


def advice_answer(scenario: Scenario, summary: Data) -> list[str]:
    best, limits = summary["best"], _limits(summary)
    figures = f"{best['fill_rate']['mean']:.1%} on time with nervousness of {best['nervousness']['mean']:.1%}"
    said = (
        []
        if summary["met"]
        else [f"No policy that was tried keeps the limits ({limits}). The nearest serves {figures}."]
    )
    if not summary["changes"]:
        within = f" within the limits ({limits})" * bool(limits and summary["met"])
        said.append(f"Change nothing: no policy that was tried is clearly better than yours{within}.")
    else:
        what = listed(_changes(scenario, summary["changes"]), 20)
        said.append(
            f"{what[0].upper()}{what[1:]}."
            if _is_sure(summary)
            else f"Nothing is clearly better than your policy. The best guess is to {what}."
        )
        said.append(_saving(scenario, summary))
        if summary["met"]:
            now = summary["current"]
            was = f"{now['fill_rate']['mean']:.1%} and {now['nervousness']['mean']:.1%}"
            said.append(f"It serves {figures}, against {was} today.")
            said += ["In these runs, today's policy breaks your limits."] * (not now["met"])
        if limits and summary["met"]:
            doubt = (
                "" if _surely_keeps_the_limits(summary) else " But it is so near that more runs could show it to miss."
            )
            said.append(f"That keeps your limits: {limits}.{doubt}")
    if summary["limits"]["fill_rate_is_current"]:
        said.append(
            "Some shortages have no price, so today's fill rate was taken as a limit. --fill-rate sets another."
        )
    if real := summary.get("actual_as_measured"):
        said.append(rival_sentence(scenario, real, not summary["resampled"]))
    said += _thin_evidence(scenario, summary) + _rules(summary)
    for why in dict.fromkeys(summary["rules_left_out"].values()):
        names = listed(RULES[name] for name, own in summary["rules_left_out"].items() if own == why)
        said.append(f"The comparison leaves out {names}: {why}.")
    return said


def saving_tile(summary: Data) -> str:
    """Return the saving for the top of the report. One that may be luck is not shown as a figure."""
    best = summary["best"]
    if not summary["changes"] or not best["avoidable_saving_percent"]:
        return "none"
    return saved(best) if best["difference"]["net_cost"]["real"] else "not proven"


def _is_sure(summary: Data) -> bool:
    return not summary["changes"] or summary["best"]["difference"]["net_cost"]["real"] or not summary["current"]["met"]


def _surely_keeps_the_limits(summary: Data) -> bool:
    served, steady = summary["limits"]["fill_rate"], summary["limits"]["nervousness"]
    lowest, highest = summary["best"]["fill_rate"]["low"], summary["best"]["nervousness"]["high"]
    may_serve_less = served is not None and lowest is not None and lowest < served
    may_change_more = steady is not None and highest is not None and highest > steady
    return not (may_serve_less or may_change_more)


def _limits(summary: Data) -> str:
    served, steady = summary["limits"]["fill_rate"], summary["limits"]["nervousness"]
    parts = [] if served is None else [f"a fill rate of {100 * served:g}% or more"]
    return listed(parts + ([] if steady is None else [f"nervousness of {100 * steady:g}% or less"]))


def _judged_periods(summary: Data) -> int:
    return summary["judged_on"]["last_period"] - summary["judged_on"]["first_period"] + 1


def _thin_evidence(scenario: Scenario, summary: Data) -> list[str]:
    said = []
    if scenario.history and not summary["from_today"] and (periods := _judged_periods(summary)) < FEW_PERIODS:
        said.append(
            f"This rests on only {periods_of(scenario, periods)} of the history, so other demand may tell otherwise."
        )
    cost = summary["current"]["net_cost"]
    if summary["replications"] < FEW_REPLICATIONS and cost["low"] < cost["high"]:
        said.append(f"{summary['replications']} replications tell little from noise. A larger --budget gives more.")
    return said


def _saving(scenario: Scenario, summary: Data) -> str:
    best = summary["best"]
    found, share = best["difference"]["net_cost"], best["avoidable_saving_percent"]
    sign, verb = (-1, "saves") if found["mean"] <= 0 else (1, "costs a further")
    low, high = sorted(sign * found[end] for end in ("low", "high"))
    if low < 0 < high and summary["replications_differ"]:
        gain, loss = (rough(abs(found[end])) for end in ("low", "high"))
        mean = (
            f"{rough(sign * found['mean'], scenario)} on average over {periods_of(scenario, _judged_periods(summary))}"
        )
        return f"That {verb} {mean}, but with 95% confidence it may save up to {gain}, or cost up to {loss}."
    said = f"That {verb} {rough(sign * found['mean'], scenario)}" + (
        f", or {abs(share['mean']):.1f}% of the avoidable cost," if share else ""
    )
    said += f" over {periods_of(scenario, _judged_periods(summary))}"
    if low == high or (scenario.history and not summary["resampled"] and not summary["from_today"]):
        return f"{said}, on this one stretch of demand." + " Add --resample for an interval." * bool(scenario.history)
    if low > 0 and not found["real"]:  # the interval is not widened for the number of policies
        return f"{said}, but among several policies that may be luck."
    return f"{said}: between {rough(low)} and {rough(high)}, with 95% confidence."


def _changes(scenario: Scenario, changes: Data) -> list[str]:
    said, rolling = [], scenario.spec.rolling
    if engine := changes.get("planner.engine"):
        said.append(f"plan by {RULES[engine]}" if engine in RULES else "let the optimiser plan")
    if objective := changes.get("planner.objective"):
        said.append("plan for the least expected cost" if objective == "expected" else "take the forecast for certain")
    if horizon := changes.get("rolling.horizon"):
        said.append(f"look {periods_of(scenario, horizon)} ahead (now {rolling.periods})")
    if every := changes.get("rolling.replan_every"):
        said.append(f"replan every {periods_of(scenario, every).removeprefix('1 ')} (now {rolling.replan_every})")
    if (frozen := changes.get("rolling.frozen")) is not None:
        zone = count(frozen, "lot") if rolling.freeze == "orders" else periods_of(scenario, frozen)
        said.append(f"freeze {zone if frozen else 'nothing'} (now {rolling.frozen})")
    if (price := changes.get("rolling.change_cost")) is not None:
        said.append(f"price each unit changed at {price:g} (now {rolling.change_cost:g})")
    rows = [row for row in changes_table(scenario, {"changes": changes}).rows if ".safety_" in row[0]]
    if rows and not any(row[2] for row in rows):
        said.append("drop the safety stocks")
    elif rows:
        _, was, now = rows[0]
        is_scaled = isinstance(now, float) and was
        said.append(
            f"set the safety stocks to {round(20 * now / was) / 20:.0%} of today's"
            if is_scaled
            else f"give {count(len(rows), 'item')} the safety stocks that are listed below"
        )
    return said + ["drop the target stocks"] * any(key.endswith(".target_stock") for key in changes)


def _rules(summary: Data) -> list[str]:
    known = (summary["best"]["settings"], summary["current"]["settings"])
    told = [
        _rule(name, rule)
        for name, rule in sorted(summary["rules"].items(), key=lambda pair: pair[1]["net_cost"]["mean"])
        if rule["settings"] not in known and rule["avoidable_saving_percent"]
    ]
    said = f"Against your policy's avoidable cost, with its freeze and stocks, the usual rules cost: {listed(told)}."
    return [said] if told else []


def _rule(name: str, rule: Data) -> str:
    share = rule["avoidable_saving_percent"]["mean"]
    doubts = ["may be noise"] * (bool(share) and not rule["difference"]["net_cost"]["real"])
    doubts += ["outside the limits"] * (not rule["met"])
    said = f"{RULES[name]} {abs(share):.0f}% {'less' if share > 0 else 'more'}"
    return f"{said} ({'; '.join(doubts)})" if doubts else said


def changes_table(scenario: Scenario, summary: Data) -> Table:
    rows = []
    for key, value in summary["changes"].items():
        section, _, rest = key.partition(".")
        name, _, field = rest.rpartition(".")
        was = getattr(scenario.spec.items[name] if name else getattr(scenario.spec, section), field)
        was = scenario.spec.rolling.periods if key == "rolling.horizon" else was
        rows.append((key, *(None if own is None else spelt(own) for own in (was, value))))
    return Table(("setting", "now", "advised"), rows)


def changes_in_words(scenario: Scenario, summary: Data) -> Table:
    """Return the advised changes for people to read, each with its unit, and last its key."""
    changes = changes_table(scenario, summary).rows
    rows = [(*in_words(scenario, key), value_in_words(was), value_in_words(now), key) for key, was, now in changes]
    return Table(("setting", "unit", "now", "advised", "key"), rows)


def named_policies(summary: Data) -> dict[str, Data]:
    rules = {RULES[name][0].upper() + RULES[name][1:]: rule for name, rule in summary["rules"].items()}
    best = "Advised" if _is_sure(summary) else "Best guess"
    return {"Your policy": summary["current"], best: summary["best"], **rules}


def measures_table(summary: Data) -> Table:
    measures = ("net_cost", "cost", "fill_rate", "nervousness", "avoidable_cost")
    rows = [(name, *(own[measure]["mean"] for measure in measures)) for name, own in named_policies(summary).items()]
    return Table(("policy", *measures), rows)


def verdict_table(summary: Data) -> Table:
    measures = ("net_cost", "fill_rate", "nervousness")
    rows = [(name, *(ranged(m, own[m]) for m in measures)) for name, own in named_policies(summary).items()]
    return Table(("policy", "net cost", "fill rate", "nervousness"), [*rows, *rival_row(summary)])
