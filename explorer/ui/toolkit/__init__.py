"""Widgets and services that know nothing of strings or versions."""
