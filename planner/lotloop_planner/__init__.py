"""Lot sizing and scheduling: a `Problem` goes in, a checked `Plan` comes out."""
