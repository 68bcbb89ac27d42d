"""The dashboard and the rules, against a real Prometheus that scrapes the real daemon."""

import json
import math
import re
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta

import httpx
from pytest import approx

import lotloop
from tests.tools import ROOT, eventually, free_port, program
from tools.dashboard import dashboard_json

DASHBOARD = (ROOT / "dashboards" / "grafana" / "lotloop.json").read_text()
RULES = ROOT / "dashboards" / "prometheus" / "rules.yml"
RECORDED = re.findall(r"record: (\S+)", RULES.read_text())
PANELS = [panel for panel in json.loads(DASHBOARD)["panels"] if panel["type"] != "row"]
VARIABLES = {"$job": ".+", "$instance": ".+", "$item": ".+", "$site": ".*", "$__rate_interval": "2m", "$__range": "15m"}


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


def test_the_dashboard_keeps_the_rules_of_grafanas_linter():
    board = json.loads(DASHBOARD)
    variables = {own["name"]: own for own in board["templating"]["list"]}
    source = variables.pop("datasource")
    assert (source["type"], source["query"], source["label"]) == ("datasource", "prometheus", "Data source")
    for name, own in variables.items():
        all_value = ".*" if name == "site" else ".+"  # a plant without sites has no such label, and must match too
        assert (own["label"], own["multi"], own["allValue"], own["refresh"]) == (name.title(), True, all_value, 2)
    assert {"job", "instance"} <= variables.keys() and board["editable"] is False
    for panel in PANELS:
        assert panel["title"] and panel["description"] and panel["fieldConfig"]["defaults"]["unit"] and panel["targets"]
        assert panel["datasource"]["uid"] == "${datasource}"
        for query in (target["expr"] for target in panel["targets"]):
            assert query.count("lotloop_") == query.count('{job=~"$job", instance=~"$instance"')
            assert query.count("_total") == len(re.findall(r"increase\(\w+_total{.*?}\[\$__rate_interval]", query))


def test_every_panel_is_of_the_pinned_grafana_so_that_no_migration_rewrites_it():
    """Grafana takes an xychart without a version for one before 11.1, and a stat for one of 6.1."""
    pinned = re.search(r"grafana/grafana:(\S+)", (ROOT / "dashboards" / "compose.yaml").read_text())[1]
    assert {panel.get("pluginVersion") for panel in PANELS} == {pinned}
    assert tuple(map(int, pinned.split("."))) >= (11, 1)


class Prometheus:
    def __init__(self, address):
        self.address, self.began = address, time.time()

    def query(self, expression, is_instant=True):
        """The latest value of each series, as a panel shows it."""
        for variable, value in VARIABLES.items():
            expression = expression.replace(variable, value)
        span = {} if is_instant else {"start": self.began, "end": time.time(), "step": 0.05}
        with suppress(httpx.TransportError, ValueError):
            url = f"http://{self.address}/api/v1/query{'' if is_instant else '_range'}"
            answer = httpx.get(url, params={"query": expression, **span}, trust_env=False).json()
            assert answer["status"] == "success", (expression, answer)
            return [float((own["value"] if is_instant else own["values"][-1])[1]) for own in answer["data"]["result"]]
        return []

    def panels(self):
        return {
            panel["title"]: [value for own in panel["targets"] for value in self.query(own["expr"], own.get("instant"))]
            for panel in PANELS
        }


@contextmanager
def scraping(daemon, folder):
    binary, address = program("prometheus"), f"127.0.0.1:{free_port()}"
    job = {"job_name": "lotloop", "static_configs": [{"targets": [daemon.url.removeprefix("http://")]}]}
    every = {"scrape_interval": "500ms", "evaluation_interval": "500ms"}
    settings = {"global": every, "rule_files": [str(RULES)], "scrape_configs": [job]}
    (folder / "prometheus.yml").write_text(json.dumps(settings))
    flags = ["--config.file=prometheus.yml", "--storage.tsdb.path=data", f"--web.listen-address={address}"]
    with subprocess.Popen([binary, *flags], cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield Prometheus(address)
        finally:
            process.terminate()


def expected_panels(reference, periods):
    """From `run`, which has the same books."""
    result = lotloop.run(reference, {"periods": periods})
    summary, rows, costs = result.summary, result.periods, result.costs.tail(13)
    lately, plans = rows[rows.period > periods - 13], result.plans
    changed = compared = 0
    for made_in in range(periods - 12, periods + 1):
        shared = plans[plans.made_in.between(made_in - 1, made_in) & plans.period.between(made_in, made_in + 2)]
        both = shared.pivot_table("quantity", ["item", "period"], "made_in", "sum", 0)
        changed, compared = changed + (both[made_in] - both[made_in - 1]).abs().sum(), compared + both.sum().sum()
    measures = [100 * summary["nervousness"]["quantity"], summary["net_cost"]]
    running = result.operations.query("kind == 'run'")
    return {
        "Period": [periods + 1],
        "Date": [1000 * (datetime(2027, 1, 4, 12, tzinfo=UTC) + timedelta(7 * periods)).timestamp()],
        "Net cost": [summary["net_cost"]],
        "Fill rate": [summary["service"]["fill_rate"]],
        "Nervousness": [summary["nervousness"]["quantity"]],
        "Net cost a period": [costs.total.mean()],
        "Fill rate lately": [lately.served_on_time.sum() / lately.demand.sum()],
        "Nervousness lately": [changed / compared],
        "Cost a period, by kind": [costs[kind].mean() for kind in ("backlog", "holding", "setup")],
        "Stock": [rows[rows.period == periods].stock.sum()],
        "Backlog": [rows[rows.period == periods].backlog.max(), rows.backlog.max()],
        "Cost against nervousness": measures,
        "The plants side by side": [*measures, 100 * summary["service"]["fill_rate"], periods + 1],
        "Running": [(running.end - running.start).sum() / (10 * periods)],
    }


def test_every_panel_is_filled_and_equals_the_books_when_fast_paused_slow_finished_and_stopped(serve, tmp_path):
    calendar = {"start": "2027-01-04", "period": "week", "planner.engine": "mrp"}
    daemon = serve("--paused", "--until", 10**6, *(f"--set={key}={value}" for key, value in calendar.items()))
    reference = lotloop.load(tmp_path / "plant.yaml", calendar)

    def check(prometheus, periods):
        eventually(lambda: prometheus.query("last_over_time(lotloop_periods_total[1h])") == [periods])
        time.sleep(0.1)  # for the step of a chart
        found = prometheus.panels()
        assert all(own and all(map(math.isfinite, own)) for own in found.values()), found
        for title, wanted in expected_panels(reference, periods).items():
            assert found[title] == approx(wanted, abs=1e-6), title

    with scraping(daemon, tmp_path) as prometheus:
        eventually(lambda: prometheus.query("lotloop_paused") == [1])
        daemon.control("resume", speed=60)  # thirty periods between two scrapes
        eventually(lambda: sum(prometheus.query("lotloop_periods_total")) > 40)
        assert all(prometheus.panels().values())
        eventually(lambda: all(prometheus.query(name) for name in RECORDED))
        periods = daemon.control("pause").json()["periods"]
        check(prometheus, periods)
        daemon.control("resume", speed=1e-4)
        check(prometheus, periods + 1)
        daemon.stop()
        daemon = serve("--port", daemon.url.rpartition(":")[2], "--until", periods + 30, *daemon.process.args[-3:])
        check(prometheus, periods + 30)
        assert prometheus.query("lotloop_finished") == [1]
        daemon.stop()
        eventually(lambda: not prometheus.query("lotloop_periods_total"))
        check(prometheus, periods + 30)


def test_systemd_accepts_the_unit_and_lets_the_daemon_outlive_a_worker_killed_for_memory(tmp_path):
    unit = (ROOT / "dashboards" / "lotloop.service").read_text()
    (tmp_path / "lotloop.service").write_text(unit.replace("/opt/lotloop/bin/lotloop", sys.executable))
    done = subprocess.run([program("systemd-analyze"), "verify", tmp_path / "lotloop.service"], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"") and "\nOOMPolicy=continue\n" in unit
