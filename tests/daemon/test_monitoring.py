"""The dashboard and the rules, against a real Prometheus that scrapes the real daemon."""

import json
import math
import subprocess
import sys
from contextlib import suppress

import httpx
from pytest import approx

from tests.tools import ROOT, eventually, free_port, program
from tools.dashboard import dashboard_json

DASHBOARD = (ROOT / "dashboards" / "grafana" / "lotloop.json").read_text()
RULES = ROOT / "dashboards" / "prometheus" / "rules.yml"


def promtool(*arguments, **options):
    done = subprocess.run([program("promtool"), *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_dashboard_is_what_its_generator_makes():
    assert json.loads(DASHBOARD) == json.loads(dashboard_json()), "run `make dashboard`"


def test_promtool_accepts_the_configuration_and_the_rules_do_what_they_say():
    promtool("check", "config", RULES.with_name("prometheus.yml"))
    promtool("test", "rules", ROOT / "tests" / "daemon" / "rules.test.yml")


def test_every_series_is_there_from_the_first_scrape(serve):
    def series(daemon):
        text = daemon.client.get("/metrics").text
        promtool("check", "metrics", input=text)
        return [line.rpartition(" ")[0] for line in text.splitlines() if line.startswith("lotloop_")]

    unstarted = serve("--until", 0)
    at_first = series(unstarted)
    assert [unstarted.client.get(path).status_code for path in ("/healthz", "/", "/readyz", "/api/plan")] == [
        200,
        200,
        503,
        503,
    ]
    unstarted.stop()
    daemon = serve("--until", 20)
    daemon.reaches(20)
    assert series(daemon) == at_first and daemon.client.get("/readyz").status_code == 200


def test_every_panel_has_data_and_promql_agrees_with_the_summary(serve, tmp_path):
    binary, address = program("prometheus"), f"127.0.0.1:{free_port()}"
    daemon = serve("--speed", 15, "--until", 180)
    instance = daemon.url.removeprefix("http://")
    scraping = {"job_name": "lotloop", "static_configs": [{"targets": [instance]}]}
    every = {"scrape_interval": "250ms", "evaluation_interval": "500ms"}
    (tmp_path / "prometheus.yml").write_text(
        json.dumps({"global": every, "rule_files": [str(RULES)], "scrape_configs": [scraping]})
    )
    flags = ["--config.file=prometheus.yml", "--storage.tsdb.path=data", f"--web.listen-address={address}"]

    def query(expression):
        for variable, value in {"$instance": instance, "$item": ".*", "$__rate_interval": "2m"}.items():
            expression = expression.replace(variable, value)
        with suppress(httpx.TransportError, ValueError):
            answer = httpx.get(f"http://{address}/api/v1/query", params={"query": expression}, trust_env=False).json()
            assert answer["status"] == "success", (expression, answer)
            return [float(found["value"][1]) for found in answer["data"]["result"]]
        return []

    with subprocess.Popen([binary, *flags], cwd=tmp_path, stderr=subprocess.DEVNULL) as prometheus:
        try:
            eventually(lambda: query("lotloop_periods_total") == [180])
            summary, panels = daemon.get("/api/summary"), json.loads(DASHBOARD)["panels"]
            values = {
                p["title"]: [query(target["expr"]) for target in p["targets"]] for p in panels if p["type"] != "row"
            }
            recorded = [query(line.split()[-1]) for line in RULES.read_text().splitlines() if "record:" in line]
            machine_hours = query("sum(lotloop_machine_seconds_total) / 3600")
        finally:
            prometheus.terminate()
    for title, targets in (values | {"recording rules": recorded}).items():
        assert all(found and all(map(math.isfinite, found)) for found in targets), title
    assert values["Total cost"] == [[approx(summary["cost"]["total"])]]
    assert values["Nervousness"] == [[approx(summary["nervousness"]["quantity"])]]
    assert values["Fill rate"] == [[approx(summary["service"]["fill_rate"])]]
    assert machine_hours == [approx(180 * 10)]


def test_systemd_accepts_the_unit_and_lets_the_daemon_outlive_a_worker_killed_for_memory(tmp_path):
    unit = (ROOT / "dashboards" / "lotloop.service").read_text()
    (tmp_path / "lotloop.service").write_text(unit.replace("/opt/lotloop/bin/lotloop", sys.executable))
    done = subprocess.run([program("systemd-analyze"), "verify", tmp_path / "lotloop.service"], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"") and "\nOOMPolicy=continue\n" in unit
