"""Runs the benchmarks that are named, or all of them, and prints one line for each figure."""

from __future__ import annotations

import argparse
import logging
import os
import platform
import time
from pathlib import Path

from benchmarks import (
    advice,
    board,
    clock,
    companies,
    exact,
    laws,
    moulding,
    networks,
    plans,
    promises,
    reasons,
    records,
    runs,
    schedules,
    service,
    studies,
    uncertainty,
    weekly,
    whole_plants,
)

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        *(plans.optima, plans.lines, plans.pigment, plans.trigeiro, plans.trigeiro_by_auto, plans.personal_care),
        *(plans.derstroff, plans.tablets, plans.generated, plans.by_attribute, plans.large, plans.staged),
        *(exact.formulations, exact.echelons),
        *(runs.year, runs.stages, runs.generated_stages, runs.dairy),
        *(whole_plants.whole_plants, whole_plants.more_effort, whole_plants.single_plans),
        *(whole_plants.whole_advice, whole_plants.refusal, whole_plants.against_stockpyl),
        *(companies.dairy_group, companies.large_companies, board.board),
        *(runs.backtests, runs.scaling, runs.compiling, runs.reading),
        *(laws.no_news, laws.same_plant, laws.against_rules, laws.units_and_options),
        *(clock.one_clock, clock.hourly_optimum, clock.tanks, weekly.mondays, weekly.stated_risks),
        *(promises.promises_hold, weekly.second_monday, reasons.reasons_hold),
        *(schedules.tank_plans, schedules.job_shops, schedules.makespans, schedules.tardiness),
        *(schedules.setup_sequences, schedules.scheduler_speed, schedules.runs_on_shifts),
        *(networks.dairies, networks.deep_chains, networks.batch_plant, networks.sites, networks.stages_in_series),
        *(records.read_back, records.coverage, records.long_log, moulding.moulding, moulding.order_book),
        *(studies.workers, studies.tuning, studies.steadiness, service.daemon),
        *(advice.advice, advice.rules, advice.false_claims),
        *(uncertainty.two_items, uncertainty.other_pairs, uncertainty.one_item, uncertainty.many_items),
        *(uncertainty.tuned, uncertainty.perishable, uncertainty.fill_rates),
        *(uncertainty.expected_time, uncertainty.forecasts),
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--data", type=Path, help="the folder of public data; docs/performance.md describes it")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"no benchmark is called {', '.join(unknown)}")
    logging.getLogger("lotloop").setLevel(logging.ERROR)
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in arguments.names or BENCHMARKS:
        print(f"\n{name}", flush=True)
        began = time.perf_counter()
        for line in BENCHMARKS[name](arguments.data):
            print(f"  {line}", flush=True)
        print(f"  ({time.perf_counter() - began:.0f} s in all)", flush=True)


if __name__ == "__main__":
    main()
