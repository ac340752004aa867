"""Running the real algorithms under an observer, to list their steps."""
