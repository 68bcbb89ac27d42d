"""Every figure of the scheduler that is a matter of tuning, and that Python reads. Work is in steps of the decoder."""

from __future__ import annotations

# In the order of `annealing.MOVES`: shift, swap, reverse, reorder a block, patience, calls; change and exchange
# machines; release sooner, change period, merge, transfer, split, resize, cover a shortage, set up ahead, overtime.
MOVE_ODDS = (4.0, 1.5, 0.7, 6.0, 1.0, 2.0, 3.0, 1.0, 1.0, 0.7, 1.0, 1.5, 1.0, 0.7, 0.7, 0.3, 1.0)

FIRST_TEMPERATURE = 0.02  # as a share of a lot's setup and lateness
HOT, COLD = 0.12, 0.006  # the shares of the moves that go uphill, at the start of a long search and at the end of any
LONG_SEARCH = 300  # decodings for each lot, which a fresh start gets. A shorter search starts colder
FRESH_FLOWS = 4.0  # times the work, where flows have sized the lots with no earlier plan to go by
LEAST_WORK = 40_000  # which takes less time than the judge does
EDITING_WORK = 1e6  # around a planner's edit, for which someone is waiting
SLICE = 300_000  # of work, after which the clock is looked at
WORK_A_SECOND = 6e6  # roughly. It only says how hot a search under a time limit starts
SHARING = (0.5, 0.7, 0.85)  # of a search, after which all chains go on from the best schedule

# Planning by periods
GRID_SHARE = 0.7  # of a time limit, for the exact model of a plant of batches
FIRST_SHARE = 0.4  # of a time limit, for the first plan by periods
SHARE_BESIDE_ORDERS = 0.1  # where the dispatching rules give starts too
CLOCK_LOSS = 0.1  # the share by which a schedule is dearer than its plan by periods, from which mrp's is tried too
USUAL_LOSS = 0.7  # that share, beyond which the work of the search grows with its square
ROUND_EFFORT = 0.3
