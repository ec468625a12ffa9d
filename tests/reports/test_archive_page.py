"""The HTML report, in a real browser."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

import formcalc
from formcalc.core.resources import examples
from tests.support import run

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
HOSTILE = "<img src=x onerror=\"document.title='run'\">&amp;"

pytestmark = pytest.mark.skipif(not CHROMIUM and not os.environ.get("CI"), reason="needs chromium on the PATH")


@pytest.fixture(scope="module")
def browser_page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    for name in ("meades-ranch", "sand-point", "schreiber-1953", "pilot-peak"):
        shutil.copy(examples()[name], folder)
    (folder / "torn.json").write_text('{"form": "</script><b>x</b>"}')
    formcalc.write(formcalc.read(examples()["fragment"]), folder / f"{HOSTILE}.toml")
    assert run("audit", ".", "-o", "report.html", cwd=folder).returncode == 2
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        yield browser.new_page(), (folder / "report.html").as_uri()
        browser.close()


@pytest.fixture
def page(browser_page):
    page, address = browser_page
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(address)
    yield page
    assert (requests, errors) == ([address], [])


def column(page, name):
    return page.locator(f"#findings td.{name}").all_inner_texts()


def test_the_gravest_comes_first_and_headings_sort(page):
    assert page.inner_text("#headline") == "6 sheets: 1 clean, 4 faulty, 1 unreadable."
    assert column(page, "cell")[0] == "right.phi0"
    page.get_by_role("button", name="cause").click()
    assert column(page, "cause") == sorted(column(page, "cause"))
    page.get_by_role("button", name="cause").click()
    assert column(page, "cause")[0] == "unknown"


def test_filters_and_search_narrow_the_list(page):
    page.select_option("#cause", "transposition")
    assert sorted(column(page, "cell")) == ["left.phi1", "log_s_copy"]
    page.fill("#search", "SAND")
    assert column(page, "expected") == ["3.909175"]
    assert page.inner_text("#count") == "1 of 20 rows"


def test_users_text_stays_text(page):
    assert f"{HOSTILE}.toml" in column(page, "source")
    assert any("</script><b>x</b>" in message for message in column(page, "message"))
    assert page.title() == "Audit of an archive"
    assert page.locator("img, b").count() == 0
