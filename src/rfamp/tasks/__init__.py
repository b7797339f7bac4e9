"""The library calls behind the commands: read, compute, write."""
