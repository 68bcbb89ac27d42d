"""The page of one plan, which the board serves too: its schedule, its items, its orders and its purchases."""
