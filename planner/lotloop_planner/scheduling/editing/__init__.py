"""Fits a planner's edit into a finished schedule, and leaves alone what it does not concern."""
