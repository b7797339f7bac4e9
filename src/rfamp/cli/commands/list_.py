from rfamp.cli.options import JsonOption


def command(json: JsonOption = False) -> None:
    """List the shipped designs."""
    from rfamp.cli import show
    from rfamp.report.tables import Table
    from rfamp.tasks.designs import list_designs

    designs = list_designs()
    if json:
        show.show_json({"designs": [{"name": k, "title": v} for k, v in designs.items()]})
    else:
        show.show_tables([Table("", ("design", "title"), tuple(designs.items()))])
