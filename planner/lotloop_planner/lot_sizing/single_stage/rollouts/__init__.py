"""Decides a line's next period by trying a few schedules to run it on many sample paths.

A plan is made as if it would be followed to its end, so it fits lots together that chance will pull apart. Here the
later periods of each path are left to a dispatching rule, which sees that path's stocks, as a later plan would.
"""
