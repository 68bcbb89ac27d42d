"""A scenario as it was written: its values and their places, settings that override them, and the schema."""
