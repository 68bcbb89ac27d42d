"""The exact engine: constraint families in Pyomo, solved by HiGHS. `docs/formulations.md` states them."""
