"""The report of `advise`."""

from __future__ import annotations

from lotloop.files.scenario import Scenario
from lotloop.reports import advice_sentences
from lotloop.reports.page import Section, page
from lotloop.reports.sentences import rough
from lotloop.reports.studies import PAIRED, cost_by_kind, differences
from lotloop.reports.study_sentences import Data


def advice_report(scenario: Scenario, summary: Data) -> str:
    best, policies = (
        summary["best"],
        [own | {"name": name} for name, own in advice_sentences.named_policies(summary).items()],
    )
    tiles = {
        "Avoidable cost saved": advice_sentences.saving_tile(summary),
        "Net cost": rough(best["net_cost"]["mean"], scenario),
        "Fill rate": f"{best['fill_rate']['mean']:.1%}",
        "Nervousness": f"{best['nervousness']['mean']:.1%}",
    }
    changes = advice_sentences.changes_in_words(scenario, summary)
    sections = [
        Section("Side by side", "On demand that the search never saw.", table=advice_sentences.verdict_table(summary)),
        Section("Against your policy", PAIRED, {"": differences(policies, 0)}),
        Section("Where the money goes", figures={"": cost_by_kind(policies)}),
        Section("The settings", "The scenario beside this report has them.", table=changes),
    ]
    answer = advice_sentences.advice_answer(scenario, summary)
    return page(scenario, advice_sentences.advice_evidence(scenario, summary), answer, tiles, sections)
