from dataclasses import asdict

import typer

from rfamp.cli.options import JsonOption
from rfamp.errors import SimulatorError


def command(json: JsonOption = False) -> None:
    """Say what is installed, and what to do about what is not."""
    from rfamp.cli import show
    from rfamp.report.tables import Table
    from rfamp.tasks.doctor import doctor

    findings = doctor()
    healthy = not any(finding.advice and finding.required for finding in findings)
    if json:
        show.show_json({"healthy": healthy, "findings": [asdict(each) for each in findings]})
    else:
        rows = tuple((each.subject, each.found) for each in findings)
        advice = tuple(f"{each.subject}: {each.advice}" for each in findings if each.advice)
        show.show_tables([Table("", ("part", "found"), rows, advice or ("All is well.",))])
    raise typer.Exit(0 if healthy else SimulatorError.exit_status)
