"""Questions about strings and histories: differences, search, shared nodes."""
