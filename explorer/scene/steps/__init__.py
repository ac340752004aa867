"""Films: the frames and sentences of an edit or a query."""
