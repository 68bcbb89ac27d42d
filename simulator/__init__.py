"""The plant, its demand and the planning loop, and every way in and out of them."""
