"""Faults that the schema cannot see."""
