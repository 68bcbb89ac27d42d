"""Views of a result: tables, sentences, charts, pages and workbooks. Nothing here runs a solver."""
