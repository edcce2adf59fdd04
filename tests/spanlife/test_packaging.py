"""A wheel built from a git URL, installed, and run outside the checkout."""

import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.helpers import deployment
from tests.helpers.services import wait_until
from tests.helpers.support import ROOT, missing

pytestmark = pytest.mark.deployment

_PACKAGES = ("spanlife", "fatigue", "monitoring", "traffic", "bridges", "core", "mechanics")


def pip(command, *arguments):
    offline = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir"]
    subprocess.run([sys.executable, "-m", "pip", command, *offline, *arguments], check=True)


def committed(*folders):
    command = ["git", "ls-tree", "-r", "--name-only", "HEAD", *folders]
    return subprocess.check_output(command, cwd=ROOT, text=True).splitlines()


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """`pip install git+…` builds this same wheel, and then installs it."""
    if not shutil.which("git") or not (ROOT / ".git").exists():
        missing("this is not a git checkout")
    folder = tmp_path_factory.mktemp("wheel")
    pip("wheel", "--wheel-dir", folder, f"git+{ROOT.as_uri()}")
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_the_whole_product_and_serves_the_demo(wheel, tmp_path):
    manual = [name for name in committed("docs") if not name.startswith("docs/scripts/")]
    assets = [f"spanlife/{name}" for name in (*committed("templates", "static"), *manual)]
    wanted = {name for name in (*committed(*_PACKAGES), *assets) if not name.endswith(".po")}
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == wanted

    installed = tmp_path / "installed"
    pip("install", "--no-compile", "--target", installed, wheel)
    with deployment.embedded(tmp_path / "site") as site:
        site.env["PYTHONPATH"] = str(installed)
        where = [sys.executable, "-c", "import spanlife; print(spanlife.__file__)"]
        found = subprocess.check_output(where, env=site.env, cwd=site.folder, text=True)
        assert str(installed) in found
        site.serve("--demo")
        # One result shows that the workers run from here too. test_demo.py waits for them all.
        wait_until(lambda: site.api("assessments/")["count"], what="a first assessment")
        bridge = site.api("assessments/")["results"][0]["bridge"]
        assert site.api(f"bridges/{bridge}/report.pdf").startswith(b"%PDF")
        assert site.api("bridges/")["count"] > 10
        assert "Traceback" not in site.log("web")

        assert b"Fatigue across an inventory" in site.get("/login/")[1]
        assert b"Esqueceu a senha?" in site.get("/login/", **{"Accept-Language": "pt-BR"})[1]
        assert b'id="tutorial"' in site.get("/manual/start/tutorial/")[1]
        assert b"<svg" in site.get("/manual/images/classes.svg")[1]
        assert b"--accent" in site.get("/static/spanlife/site.css")[1]
        assert b"plotly" in site.get("/static/plotly/plotly.min.js")[1][:200]
