"""What histories and tables share as an ERP exports them: titles, rows to use, units and dates."""
