"""Experiments, lessons and exercises. Internal; imports no Qt."""
