"""Real processes: the demo, the server, backups, and what earlier releases stored."""

import gzip
import hashlib
import json
import logging
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import psycopg2
import pytest

from bench import harness
from bench.harness import Server, Visitor
from reporting.web.logs import WithoutData
from tests.support import run

PASSWORD = "fixture-password"
RELEASES = sorted((Path(__file__).parents[1] / "fixtures").glob("release-*"))


def ghgrp(env, *arguments):
    return subprocess.run([*harness.GHGRP, *map(str, arguments)], env=env, capture_output=True, text=True, timeout=120)


@pytest.fixture
def postgres():
    try:
        psycopg2.connect(harness.POSTGRES, connect_timeout=3).close()
    except psycopg2.OperationalError:
        pytest.skip("PostgreSQL does not answer at POSTGRES_URL")
    with harness.scratch_database() as url:
        yield url


def tables(path):
    with zipfile.ZipFile(path) as archive:
        return {
            name: [json.loads(line) for line in archive.open(name)]
            for name in archive.namelist()
            if name.startswith("tables/")
        }


def test_the_demo_serves_keeps_what_was_entered_and_is_backed_up_while_running(tmp_path):
    env = harness.environment(tmp_path / "data", GHGRP_DEMO_PASSWORD=PASSWORD)
    with Server(env, tmp_path / "log", "demo") as server:
        preparer = Visitor(server.url).sign_in("preparer@example.com", PASSWORD)
        home = preparer.get("/facilities/")
        assert all(label in home.body for label in (b"In progress", b"Issue open", b"Signed"))
        assert "default-src 'self'" in home.headers["Content-Security-Policy"]
        assert "unsafe" not in home.headers["Content-Security-Policy"]
        assert preparer.get("/static/bootstrap/css/bootstrap.min.css").status == 200
        form = preparer.get("/facilities/new/").form("role") | {"name": "Entered Works", "state": "KS"}
        assert preparer.post("/facilities/new/", form).status == 302
        assert ghgrp(env, "backup", tmp_path / "backup").returncode == 0
        assert "cannot be used" in ghgrp(env, "demo", "--port", server.port).stderr
    assert f"{server.url}/" in (tmp_path / "log").read_text()
    assert "Entered Works" in str(tables(tmp_path / "backup")["tables/facilities.facility.jsonl"])
    with Server(env | {"GHGRP_DEMO_PASSWORD": "another password"}, tmp_path / "log", "demo") as server:
        assert (
            b"Entered Works"
            in Visitor(server.url).sign_in("preparer@example.com", "another password").get("/facilities/").body
        )


def test_the_demo_refuses_a_real_database(tmp_path):
    env = harness.environment(tmp_path, DJANGO_SUPERUSER_PASSWORD=PASSWORD)
    assert ghgrp(env, "createsuperuser", "--noinput", "--email", "real@example.com").returncode == 0
    refused = ghgrp(env, "demo", "--port", harness.free_port())
    assert (refused.returncode, "not the demo's" in refused.stderr) == (2, True)
    with closing(sqlite3.connect(tmp_path / "ghgrp.sqlite3")) as database:
        assert database.execute("PRAGMA journal_mode").fetchone() == ("wal",)


def test_the_server_for_windows_answers(tmp_path):
    script = "from ghgrp import cli, server; server._gunicorn = server._waitress; cli.main()"
    env = harness.environment(tmp_path)
    with Server(env, tmp_path / "log", command=[sys.executable, "-c", script]) as server:
        assert Visitor(server.url).get("/accounts/login/").headers["Server"] == "waitress"


def test_the_deployment_check_is_clean_with_https(tmp_path):
    done = ghgrp(
        harness.environment(tmp_path, GHGRP_URL="https://ghg.example.org"),
        "check",
        "--deploy",
        "--fail-level",
        "WARNING",
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert len((tmp_path / "secret-key").read_text()) > 50


def test_a_database_that_is_away_is_one_plain_line(tmp_path):
    done = ghgrp(
        harness.environment(tmp_path, f"postgresql://127.0.0.1:{harness.free_port()}/none"),
        "serve",
        "--port",
        harness.free_port(),
    )
    assert (done.returncode, done.stderr.count("\n"), "The database cannot be used" in done.stderr) == (2, 1, True)


def test_logs_hold_no_data():
    error = ValueError("202.427 tons")
    record = logging.LogRecord("django", 40, "", 0, "Error: /invitations/secret/", (), (ValueError, error, None))
    logged = WithoutData().format(record)
    assert ("ValueError" in logged, "202.427" in logged, "secret" in logged) == (True, False, False)


def assert_opens_whole(release, env, tmp_path):
    """Every page of every report opens, and every signed version has its bytes."""
    expected = json.loads((release / "expected.json").read_text())
    with Server(env, tmp_path / "log") as server:
        visitor = Visitor(server.url).sign_in("representative@example.com", PASSWORD)
        for path, co2e in expected["drafts"].items():
            assert co2e.encode() in visitor.get(path).body
            assert {
                visitor.get(path + page).status for page in ("validation/", "history/", "print/", "report.json")
            } == {200}
        for path, sha256 in expected["versions"].items():
            assert hashlib.sha256(visitor.get(f"{path}report.xml").body).hexdigest() == sha256
            assert sha256.encode() in visitor.get(path).body
        assert visitor.get(expected["attachment"]).body == bytes(range(256))
        form = visitor.get(expected["history"]).form("csrfmiddlewaretoken")
        assert visitor.post(expected["undo"], form).status == 302
        assert b"Undid: Deleted" in visitor.get(expected["history"]).body


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_releases_database_opens(release, tmp_path):
    (tmp_path / "ghgrp.sqlite3").write_bytes(gzip.decompress((release / "ghgrp.sqlite3.gz").read_bytes()))
    assert_opens_whole(release, harness.environment(tmp_path), tmp_path)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_releases_report_files_open(release):
    for name in ("report.json", "report.xml"):
        result = run("validate", release / name, "--json")
        assert (result.status, result.json()["totals"]) == (
            0,
            json.loads((release / "expected.json").read_text())["totals"],
        )


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_releases_backup_goes_through_postgresql_and_back_to_sqlite(release, tmp_path, postgres):
    there, back = harness.environment(tmp_path / "there", postgres), harness.environment(tmp_path / "back")
    assert ghgrp(there, "migrate").returncode == 0  # empty, though a server has been started on it
    steps = [
        (there, "restore", release / "backup.zip"),
        (there, "backup", tmp_path / "1"),
        (back, "restore", tmp_path / "1"),
        (back, "backup", tmp_path / "2"),
    ]
    assert [(done.returncode, done.stderr) for done in (ghgrp(*step) for step in steps)] == [(0, "")] * 4
    assert tables(tmp_path / "1") == tables(tmp_path / "2")
    assert_opens_whole(release, there, tmp_path)
    with closing(psycopg2.connect(postgres)) as database, pytest.raises(psycopg2.IntegrityError):
        database.cursor().execute("DELETE FROM submissions_version")


def test_a_restore_refuses_damage_and_never_overwrites(tmp_path):
    env, backup = harness.environment(tmp_path / "data"), RELEASES[-1] / "backup.zip"
    (tmp_path / "cut").write_bytes(backup.read_bytes()[:-100])
    assert "no installation to back up" in ghgrp(env, "backup", tmp_path / "none").stderr
    assert "damaged" in ghgrp(env, "restore", tmp_path / "cut").stderr
    assert ghgrp(env, "restore", backup).returncode == 0
    assert "not empty" in ghgrp(env, "restore", backup).stderr
    assert "not a ghgrp backup" in ghgrp(env, "backup", tmp_path / "data/ghgrp.sqlite3").stderr
    assert_opens_whole(RELEASES[-1], env, tmp_path)
