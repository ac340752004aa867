"""How a node is stored, and the walks that depend on it."""
