"""Every figure of the timing that is a matter of tuning. Work is counted in tasks that are timed."""

from __future__ import annotations

# Placing tasks
MOST_TRIES = 30  # at later and later hours, for one task
MOST_STEPS = 400  # in one period, beyond one for each task. A small tank takes a step each time that it is filled
MANY_UNITS = 50  # in a lot, from which its share of a period is rounded to whole ones
MOST_TRIMS = 6  # passes in which lots of an illegal size are cut down

# The order within a period
ORDER_WORK = 5  # for each recipe and bucket of a replan, in the first period in which work is left over
ORDER_CELLS = 160, 260  # a smaller or a larger plan counts as of this size
ORDER_WORK_FADES = 0.4  # with each period after that, in a replan: a later plan will order it again
THOROUGH_ORDER_WORK = 6_000  # for each such period, in a plan that matters
HIGH_STAKE = 4  # times its setups: what a period must cost to get all of that work in a replan
TRIES_A_PAIR = 1.5  # at most, for each pair of tasks in the period
LEAST_LATE_PRICE = 0.1  # of the price of a shortage: late work takes the next period's hours, though nothing is short
FREE_ORDER_WORK = 5_000  # in all, for putting components first under `timing: period`
FREE_ORDER_PATIENCE = 150  # of that work without a gain, after which a period is given up
DRAWS_A_TRY = 3  # at most: an order that was tried before is not timed again
FAMILY_MOVES = 0.3  # the chance that a move takes a component along with its parents
ON_LATE_MACHINE = 0.6  # the chance that a move is on a machine that has work left

# The local search over the whole plan, where items times periods count as tasks too
SEARCH_WORK = 1_500
THOROUGH_SEARCH_WORK = 60_000
FEWEST_MOVES = 15  # below which it is not begun
MOST_MOVES = 3_000
FIRST_TEMPERATURE = 0.1  # as a share of what the clock has added to the cost
COOLINGS = 3  # each from the best plan so far
FOLLOW = 0.6  # the chance that components follow a change of quantity

# Planning by periods again, with the hours that the machines have waited taken off
ROUNDS = 1
THOROUGH_ROUNDS = 3
ROUND_CELLS = 100  # recipes times buckets, up to which a replan has such a round
ROUND_EFFORT = 0.3
FIRST_SHARE = 0.5  # of a time limit, for the first plan by periods
