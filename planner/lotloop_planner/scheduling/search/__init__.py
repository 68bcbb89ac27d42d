"""Anneals the lists of lots. Each move is priced by the decoder."""
