"""The judge of every plan. It sees operations alone, and imports no solver."""
