"""Tables as people save them: CSV files and workbooks, and the numbers and dates in their cells."""
