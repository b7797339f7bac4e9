"""Specifications in, circuits out."""
