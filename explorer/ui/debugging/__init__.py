"""The window in which users step through their own balancing code."""
