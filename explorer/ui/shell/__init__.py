"""The main window, which wires the panels together."""
