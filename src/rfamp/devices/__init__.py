"""Transistors: what a data sheet says of one, and a Gummel-Poon model fitted to that."""
