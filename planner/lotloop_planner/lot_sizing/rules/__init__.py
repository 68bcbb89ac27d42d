"""The rules that plants use. Each says what to make or buy, and `shop.py` puts that on the machines."""
