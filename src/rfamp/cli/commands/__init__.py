"""A module for each command, of the same name, with a function ``command``.

They import the library inside that function, so that ``--help`` stays quick.
"""
