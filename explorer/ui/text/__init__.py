"""The text editor and the edit forms."""
