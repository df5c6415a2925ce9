"""A study's layouts, and the sheets of its workbooks."""
