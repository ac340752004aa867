"""The Lab page and its plots."""
