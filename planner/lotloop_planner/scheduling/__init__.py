"""Puts a plan that was made by periods on one clock, where machines wait for components, room, crews and tools."""
