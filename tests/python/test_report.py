"""Opens reports in headless Chromium, without a network, and reads the page that its scripts leave."""

import html
import re
import subprocess
from pathlib import Path

import flextune


def rendered(result):
    flags = ["--headless", "--no-sandbox", "--enable-logging=stderr", "--enable-unsafe-swiftshader", "--dump-dom"]
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command = ["chromium", *flags, *offline, f"--user-data-dir={Path('profile').absolute()}"]
    done = subprocess.run(
        [*command, (result.folder / "report.html").as_uri()], capture_output=True, text=True, timeout=120, check=True
    )
    assert not re.search("Uncaught|Content Security Policy", done.stderr), done.stderr
    page = re.sub(r"<script.*?</script>", "", done.stdout, flags=re.DOTALL)
    assert 'class="drawing"' not in page, "a figure was not drawn"
    return page


def test_an_update_leads_with_its_verdict_and_shows_its_modes(root):
    page = rendered(flextune.Model(root / "examples/satellite/model.toml").update())
    assert page.index("converged in") < page.index("<h2>")
    for part in [
        "95 % interval",
        "MAC in %, before",
        "MAC in %, after",
        "Convergence",
        "<option>mode 14: measured 64.15",
    ]:
        assert part in page
    assert re.search(r'data-lines="[1-9]', page)


def test_the_other_reports_have_their_figures():
    model = flextune.new("machine")
    assert "Stabilisation diagram" in rendered(model.extract())
    page = rendered(model.verify(no_animation=True))
    assert "verdict failed" in page
    assert page.count("<canvas") == 12


def test_names_stay_text():
    name = "</script><img src=x onerror=alert(1)>{{title}}"
    model = {
        "title": name,
        "parameters": {"<b>k": 100},
        "mass": [{"name": name, "mass": 1}],
        "spring": [{"between": ["ground", name], "stiffness": "<b>k"}],
        "load": [{"on": name, "force": 1}],
        "simulation": {"duration": 1},
    }
    modes = flextune.Measurement("modes", {"frequency_hz": [2, 2.01], "mode_number": [1, 1]})
    for result in (flextune.Model(model).simulate(), flextune.Model(model).update(modes)):
        page = rendered(result)
        assert "<img" not in page and "<b>k" not in page
        assert html.escape(name) in page
