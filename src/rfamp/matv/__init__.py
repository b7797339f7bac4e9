"""A building's TV distribution: reception, the tree of parts, its levels, and planning them."""
