"""Files of named DNA or protein sequences, each record of which becomes a string."""
