"""On expected cost, sites in series keep the stocks that Clark and Scarf proved optimal."""

from statistics import fmean

import pytest
from pytest import approx

import lotloop
from benchmarks.serial_system import SerialSystem

# The levels are those of stockpyl's `ssm_serial.optimize_base_stock_levels`.
OPTIMA = [
    (SerialSystem(mean=20, holding=(3, 2, 1), lead_times=(1, 1, 2), backlog=20), [51, 71, 114]),
    (SerialSystem(mean=50, holding=(1, 0.3, 0.1), lead_times=(1, 2, 3), backlog=9), [115, 225, 387]),
    (SerialSystem(mean=16, holding=(1, 0.9, 0.8), lead_times=(2, 1, 1), backlog=39), [69, 86, 98]),
]


def echelon_positions(result, stages):
    """Return, by period, all that is at or on its way to these stages once the period's orders are placed."""
    rows = result.periods[result.periods.site.isin([f"stage {stage}" for stage in stages])]
    closing = rows.stock - rows.backlog + rows.on_order + rows.in_transit
    return (closing + rows.demand).groupby(rows.period).sum()


@pytest.mark.parametrize(("system", "levels"), OPTIMA)
def test_the_benchmarks_recursion_gives_the_levels_of_stockpyl(system, levels):
    assert system.levels() == levels


@pytest.mark.slow
@pytest.mark.parametrize(("system", "levels"), OPTIMA)
def test_the_whole_chain_is_topped_up_to_its_optimal_level(system, levels):
    result = lotloop.run(system.scenario(30))
    assert fmean(echelon_positions(result, (1, 2, 3))[10:]) == approx(levels[-1], abs=3)


def test_a_hub_where_holding_is_cheap_keeps_a_buffer_unless_the_goods_expire():
    system, _ = OPTIMA[1]
    plant = system.scenario(1) | {"rolling": {"horizon": 10, "look_ahead": 0}}

    def planned_at_the_hub(settings):
        stocks = lotloop.plan(plant, settings, next=True).stocks
        return stocks.query("site == 'stage 3' and period == 7").stock.item()

    assert planned_at_the_hub({}) > 5
    assert planned_at_the_hub({"items.part.shelf_life": 30}) == approx(0, abs=1e-6)
