"""FeAVL Explorer: fully persistent strings, and a window to explore them. Imports no Qt."""
