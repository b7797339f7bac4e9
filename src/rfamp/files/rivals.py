"""A product that has no circuit, only figures: a column for a report's side-by-side table."""

from rfamp.errors import located
from rfamp.files.design import require_format
from rfamp.files.disk import PathLike, read_text
from rfamp.files.shipped import find_design
from rfamp.files.tables import MAX_FILE_BYTES, Table, parse_toml


class Catalogue(Table):
    format: int
    title: str
    reference: str
    catalogue: dict[str, str]


def read_catalogue(name: PathLike) -> Catalogue | None:
    """None if the file is a design."""
    path = find_design(name)
    with located(file=path):
        document = parse_toml(read_text(path, MAX_FILE_BYTES))
        if "catalogue" not in document:
            return None
        require_format(document)
        return Catalogue.read(document)
