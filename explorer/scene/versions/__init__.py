"""The picture of the version tree."""
