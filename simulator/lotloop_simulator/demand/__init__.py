"""Demand as it happens, and what the planner is told of it."""
