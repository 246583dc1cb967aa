"""A family's layout for every n at once, as sets of whole numbers with a formula on each."""
