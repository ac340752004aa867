"""Limits and progress reports, which every layer may use."""
