"""The real plant's records, read into columns. A log may have a million rows."""
