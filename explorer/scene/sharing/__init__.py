"""Several versions at once, with every node in the colour of the version that made it."""
