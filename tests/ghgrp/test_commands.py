import json
import subprocess
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from bench import catalogue, harness
from ghgrp.demo import plants
from reporting.reports import jsonfile
from reporting.xml import document, schema
from tests.support import report_of, run, timeless

ROOT = Path(__file__).parents[2]


@pytest.fixture
def files(tmp_path):
    report = report_of(plants.nitric_acid)
    (tmp_path / "good.xml").write_bytes(document.write(report))
    (tmp_path / "good.json").write_text(jsonfile.dumps(report))
    report.find("train1").process_type = None
    (tmp_path / "unfinished.json").write_text(jsonfile.dumps(report))
    (tmp_path / "bad.xml").write_text("<a>")
    return tmp_path


def test_validate_prints_a_line_for_each_file_and_exits_with_the_worst(files):
    assert [
        run("validate", files / name).status
        for name in ("good.xml", "good.json", "unfinished.json", "bad.xml", "none.xml")
    ] == [0, 0, 1, 2, 2]
    result = run("validate", files / "good.xml", files / "bad.xml", files / "unfinished.json", "--json")
    good, bad, unfinished = map(json.loads, result.out.splitlines())
    assert (result.status, good["findings"], good["subparts"]) == (
        2,
        [],
        {"V": {"N2O": "691.060"}},
    )  # 202.427 + 488.633
    assert f"{files / 'bad.xml'}: line 1" in result.err
    assert bad["errors"]
    assert {name: unfinished["findings"][0][name] for name in ("code", "kind", "critical", "unit")} == {
        "code": "V001",
        "kind": "completeness",
        "critical": True,
        "unit": "Train 1",
    }


def test_another_schema_is_tried_without_our_extension(files):
    for path in schema.PATH.parent.glob("*.xsd"):
        (files / path.name).write_text(
            "\n".join(line for line in path.read_text().splitlines() if 'ref="ext:' not in line)
        )
    assert b"<ext:" in (files / "good.xml").read_bytes()
    assert run("validate", files / "good.xml", "--schema", files / "ghg.xsd").status == 0
    (files / "ghg.xsd").write_text((files / "ghg.xsd").read_text().replace('"2010"', '"2024"'))
    assert "against the given schema, line" in run("validate", files / "good.xml", "--schema", files / "ghg.xsd").err
    assert run("validate", files / "good.xml", "--schema", files / "bad.xml").status == 2


def test_convert(files):
    assert timeless(run("convert", files / "good.json", "--to", "xml").out.encode()) == timeless(
        (files / "good.xml").read_bytes()
    )
    assert run("convert", files / "good.xml", "--to", "json").json()["format_version"] == 1
    assert "Equation V-3a" in run("convert", files / "good.json", "--to", "html").out
    refused = run("convert", files / "unfinished.json", "--to", "xml")
    assert (refused.status, refused.out) == (1, "")
    assert "Train 1: Process type is missing" in refused.err


def test_reading_a_file_needs_no_database_and_leaves_nothing_behind(files):
    env = harness.environment(files / "data", "postgresql://127.0.0.1:1/none")
    done = subprocess.run([*harness.GHGRP, "convert", files / "good.xml", "--to", "html"], env=env, capture_output=True)
    assert (done.returncode, done.stderr, (files / "data").exists()) == (0, b"", False)


def test_the_pinned_requirements_agree_with_the_project():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = {
        canonicalize_name(pin.name): pin for pin in (Requirement(line) for line in lines if not line.startswith("#"))
    }
    for wanted in map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]):
        (exact,) = (pin := pins[canonicalize_name(wanted.name)]).specifier
        assert (exact.operator, exact.version in wanted.specifier, pin.marker) == ("==", True, wanted.marker)


def test_the_catalogue_of_checks_is_current():
    assert (ROOT / "docs/checks.md").read_text() == "\n".join(catalogue.lines()) + "\n", "Run `make docs`."
