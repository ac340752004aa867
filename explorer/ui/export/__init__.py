"""Exporting figures from the window, and painting them into files."""
