"""Where the text of a version came from."""
