"""Turns each machine's list of lots into hours, stocks and a cost. It is compiled, and allocates nothing."""
