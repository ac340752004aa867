"""The window: widgets that draw scenes and dispatch commands. Internal."""
