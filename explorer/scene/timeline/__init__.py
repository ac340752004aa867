"""A film seen as a whole: its chapters along a line, and the questions to ask on the way."""
