from rfamp.cli.options import DesignArgument, ForceOption, JsonOption, OutputOption


def command(
    design: DesignArgument,
    output: OutputOption,
    force: ForceOption = False,
    json: JsonOption = False,
) -> None:
    """Copy a design, to edit it."""
    from rfamp.cli import show
    from rfamp.tasks.designs import save_design

    path = save_design(design, output, overwrite=force)
    if json:
        show.show_json({"files": [str(path)]})
    else:
        show.show_written([path])
