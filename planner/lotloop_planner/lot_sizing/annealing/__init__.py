"""Simulated annealing over setups, with a linear programme that gives the quantities after every move.

`formulation` turns a `Problem` into that programme, and its answer into a plan. `simplex` solves it. `schedule` holds
each machine's sequence of setups, and the bounds that this puts on the programme. `annealing` changes the sequence.
Start with `state.py`.
"""
