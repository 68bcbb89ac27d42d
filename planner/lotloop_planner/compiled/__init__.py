"""What compiled searches share: how they are compiled, their records and their random numbers."""
