"""Immutable circuits: the one description that netlists, schematics and both engines share."""
