import pytest
from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.browser.tab import Tab
from tests.needs import missing
from tests.servers import dashboard


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        if not chromium.find(playwright):
            missing("BROWSER TESTS NOT RUN: there is no Chromium on PATH, and none could be installed")
        yield chromium.launch(playwright)


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with dashboard(tmp_path_factory.mktemp("server"), "--upload-mb", "20") as process:
        yield process
    assert "Traceback" not in process.log.read_text()


@pytest.fixture
def new_tab(browser):
    """Makes fresh visitors. None may meet a script error, or ask anything of another host."""
    tabs = []
    yield lambda **size: tabs.append(Tab(browser, **size)) or tabs[-1]
    problems = [problem for tab in tabs for problem in tab.problems]
    for tab in tabs:
        tab.close()
    assert not problems


@pytest.fixture
def tab(new_tab):
    return new_tab()
