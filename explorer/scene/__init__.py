"""What to draw, as plain data. Internal; imports no Qt."""
