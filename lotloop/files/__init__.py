"""Users' files: scenarios, tables and histories in, and careful writing out."""
