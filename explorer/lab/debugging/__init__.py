"""Finding the smallest edit that a user's own balancing gets wrong, and replaying it."""
