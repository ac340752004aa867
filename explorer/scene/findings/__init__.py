"""Answers that are lists: each row leads to a place in the history."""
