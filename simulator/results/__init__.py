"""What a plan or a run comes to: figures, tables, workbooks and reports."""
