"""Lessons and exercises in windows of their own."""
