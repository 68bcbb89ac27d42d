"""Each machine's sequence of setups, stops and outages, and the bounds that it puts on the linear programme."""
