"""The timeline and the words of the step being shown."""
