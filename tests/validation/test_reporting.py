import importlib
import re

from rdflib import RDF, SH, Graph

from dmlex_ld.findings import Code, Finding, Severity
from dmlex_ld.validation.codes import all_codes
from dmlex_ld.validation.messages import as_turtle
from tests.samples import PROJECT


def test_no_findings_make_a_conforming_report():
    graph = Graph().parse(data=as_turtle([]), format="turtle")
    report = graph.value(None, RDF.type, SH.ValidationReport)
    assert graph.value(report, SH.conforms).value is True


def test_results_have_what_shacl_requires_and_text_stays_text():
    message = 'say "so" \\ ] .\n<b>'
    findings = [
        Finding(Severity.VIOLATION, "bad uri>", message, "C:\\d\udce9.xml", 3, 'entry "a"'),
        Finding(Severity.NOTE, "tidied", message),
    ]
    graph = Graph().parse(data=as_turtle(findings).encode(), format="turtle")
    results = list(graph.objects(None, SH.result))
    assert [flag.value for flag in graph.objects(None, SH.conforms)] == [False]
    assert {graph.value(result, SH.resultSeverity) for result in results} == {SH.Violation, SH.Info}
    for result in results:
        assert str(graph.value(result, SH.resultMessage)) == message
        for required in (SH.focusNode, SH.sourceConstraintComponent):
            assert len(list(graph.objects(result, required))) == 1


def test_every_code_is_documented_with_its_severity():
    codes = set(all_codes())
    sources = (PROJECT / "dmlex_ld").rglob("*.py")
    for file in (each for each in sources if "= Code(" in each.read_text(encoding="utf-8")):
        module = importlib.import_module(".".join(file.relative_to(PROJECT).with_suffix("").parts))
        codes |= {value for value in vars(module).values() if isinstance(value, Code)}
    table = (PROJECT / "docs" / "findings.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `([^`]+)` \| (\w+) \| \S.* \| \S.* \|$", table, flags=re.MULTILINE)
    assert sorted(rows) == sorted({(code.name, code.severity.value) for code in codes})
