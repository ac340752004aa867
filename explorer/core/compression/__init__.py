"""From a text to a small AVL grammar, by way of LZ77."""
