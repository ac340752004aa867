"""The workspace file, and the journal that guards unsaved work."""
