"""Decides a line's next period by trying a few schedules to run it on many futures.

A plan is made as if it would be followed to its end, so it fits lots together that chance will pull apart. Here the
later periods of each future are left to a dispatching rule, which sees that future's stocks, as a later plan would.
"""
