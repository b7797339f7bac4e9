"""Schematics as SVG, laid out from the `Circuit` itself, so that they cannot disagree with it.

`branches` gathers series and parallel parts, `arrange` puts the nodes in rows, `connect` joins the
rows, `columns` spaces them and `draw` puts them on a `sheet`. `blocks` draws block diagrams.
"""
