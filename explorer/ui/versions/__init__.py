"""The views of the whole history."""
