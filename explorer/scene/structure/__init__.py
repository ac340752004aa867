"""The picture of a string as a tree or a grammar."""
