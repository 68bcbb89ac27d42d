"""Beam search over the order of whole runs on one machine, guided by a Lagrangian bound."""
