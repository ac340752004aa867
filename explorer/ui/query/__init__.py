"""Comparing two positions or two versions."""
