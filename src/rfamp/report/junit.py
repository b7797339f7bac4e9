"""Verdicts as JUnit XML, for a CI system's test view."""

from collections.abc import Sequence
from xml.etree import ElementTree

from rfamp.analysis.checks import Verdict
from rfamp.report.tables import margin_text, one_line, value_text


def junit_text(designs: Sequence[tuple[str, Sequence[Verdict]]]) -> str:
    """A suite for each design. A known miss is a skipped case, as pytest reports an xfail."""
    root = ElementTree.Element("testsuites", _counts([v for _, vs in designs for v in vs]))
    for design, verdicts in designs:
        suite = ElementTree.SubElement(root, "testsuite", _counts(verdicts), name=one_line(design))
        for number, verdict in enumerate(verdicts, 1):
            name = one_line(f"{number}: {verdict.name} ({verdict.basis})")
            case = ElementTree.SubElement(suite, "testcase", classname=one_line(design), name=name)
            detail = "; ".join(
                f"{r.label} is {value_text(r.value, r.unit)}, wanted {r.limit}, "
                f"margin {margin_text(r)}"
                for r in verdict.readings
            )
            if verdict.status != "pass":
                tag = "skipped" if verdict.passed else "failure"
                message = one_line(f"{verdict.status}: {detail}. {verdict.known_miss}")
                ElementTree.SubElement(case, tag, message=message)
            ElementTree.SubElement(case, "system-out").text = one_line(detail)
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def _counts(verdicts: Sequence[Verdict]) -> dict[str, str]:
    return {
        "tests": str(len(verdicts)),
        "failures": str(sum(not verdict.passed for verdict in verdicts)),
        "skipped": str(sum(verdict.status == "known miss" for verdict in verdicts)),
    }
