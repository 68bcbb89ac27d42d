"""A scenario's tables, read as if they had been typed into it."""
