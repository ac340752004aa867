"""Reading and writing files. Internal; imports no Qt."""
