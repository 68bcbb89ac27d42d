"""`advise`: the policies that there are to choose from, a guess at each, and the search that joins the two."""
