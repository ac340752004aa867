"""The paper's experiments, each point measured in a process of its own."""
