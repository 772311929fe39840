"""Take the picture of the page that the manual shows: python -m docs.screenshot"""

from pathlib import Path

from tests.browser.driving import User, chromium, served

if __name__ == "__main__":
    with served() as (_, address), chromium() as browser:
        user = User(browser, address)
        user.click("Open an invented example")
        user.page.locator("#settings").evaluate("pane => pane.scrollTop = 330")
        user.page.screenshot(path=Path(__file__).with_name("page.png"))
