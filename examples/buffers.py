"""Demand-driven MRP: each item has a buffer of three zones, and is topped up once its flow leaves the green one."""

import lotloop

LEAD_TIME_FACTOR = 0.6  # short lead times take a high one
VARIABILITY = 0.5
ORDER_CYCLE = 2  # periods
WAIT = 2  # periods from an order to stock that the lead time leaves out: the frozen one, and that of making it


def zones(item: lotloop.Stock) -> tuple[float, float, float]:
    yellow = item.usage * (item.lead_time + WAIT)
    red = yellow * LEAD_TIME_FACTOR * (1 + VARIABILITY)
    green = max(item.min_lot, item.usage * ORDER_CYCLE, yellow * LEAD_TIME_FACTOR)
    return red, yellow, green


def policy(now: lotloop.Situation) -> dict[str, float]:
    orders = {}
    for name, item in now.items.items():
        red, yellow, green = zones(item)
        spikes = sum(asked for asked in item.forecast[1 : 1 + item.lead_time + WAIT] if asked > item.usage + red / 2)
        net_flow = item.position - item.forecast[0] - spikes
        if net_flow <= red + yellow:
            orders[name] = red + yellow + green - net_flow
    return orders
