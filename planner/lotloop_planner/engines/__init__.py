"""The ways to make a plan. `registry.py` says what each one is and which rules it honours."""
