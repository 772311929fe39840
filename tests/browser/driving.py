"""Start the real command, and drive its page in a real browser."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

from tests.helpers import ROOT

CHROMIUM = os.environ.get("NATCONV_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
LAPTOP = {"width": 1366, "height": 768}


@contextmanager
def served(*arguments, env=()):
    """The process, and the address that it printed."""
    command = [sys.executable, "-m", "natconv_batch", "serve", "--no-browser", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | dict(env)
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            yield process, re.search(r"http\S+", process.stdout.readline())[0]
        finally:
            process.terminate()


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        try:
            yield browser
        finally:
            browser.close()


class User:
    """Each action waits until the page is up to date."""

    def __init__(self, browser, address):
        self.page, self.faults, self.requests = browser.new_page(viewport=LAPTOP), [], []
        self.page.set_default_timeout(90_000)  # the first calculation on a machine compiles
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("dialog", lambda dialog: (self.faults.append(dialog.message), dialog.dismiss()))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.goto(address)

    def wait(self):
        self.page.wait_for_selector("body:not([aria-busy=true])")

    def give(self, *paths, to="#choose-files"):
        self.page.set_input_files(to, [str(path) for path in paths])
        self.wait()

    def click(self, name, within="body", role="button"):
        self.page.locator(within).get_by_role(role, name=name).first.click()
        self.wait()

    def control(self, label, within="body"):
        return self.page.locator(within).get_by_label(label, exact=True).first

    def choose(self, label, text, within="body"):
        self.control(label, within).select_option(label=text)
        self.wait()

    def type(self, label, text):
        self.control(label).fill(text)
        self.control(label).press("Enter")
        self.wait()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.wait()

    def rules_of(self, header):
        """Opens them, and returns the selector of the column's card."""
        card = self.page.get_by_role("group", name=header, exact=True).first
        card.locator("summary").click()
        return "#" + card.get_attribute("id")

    def text(self, selector):
        return " ".join(self.page.locator(selector).first.inner_text().split())

    def download(self, name, folder):
        with self.page.expect_download() as started:
            self.click(name, "#actions")
        started.value.save_as(target := folder / started.value.suggested_filename)
        return target
