"""Runs a script in a page, in Chromium."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="no Chromium")

# What a script may use to act as a reader does.
_HELPERS = """
const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const pause = () => new Promise((done) => setTimeout(done, 300));
function enter(values) {
  for (const [name, value] of Object.entries(values)) {
    const field = one(`.calculator [name="${name}"], .find [name="${name}"]`);
    field.value = value;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
  return { result: one("output")?.textContent, remark: one(".remark")?.textContent };
}
"""


def in_browser(page, script, scratch, query="", width=1280):
    """Return what the body of an async function returns, once the page has loaded."""
    driver = f"""<script>{_HELPERS}
        addEventListener("load", async () => {{
          await window.MathJax?.startup.promise;
          await pause();
          const result = await (async () => {{ {script} }})().catch((error) => `${{error}}`);
          document.title = JSON.stringify(result);
        }});</script>"""
    copy = scratch / "driven.html"
    text = page.read_text("utf-8").replace("<head>", f'<head><base href="{page.as_uri()}">', 1)
    copy.write_text(text + driver, "utf-8")
    flags = ["--headless", "--disable-gpu", "--disable-background-networking", "--no-first-run"]
    flags += ["--disable-component-update", f"--user-data-dir={scratch / 'profile'}"]
    flags += ["--virtual-time-budget=20000", f"--window-size={width},900"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["chromium", *flags, "--dump-dom", copy.as_uri() + query]
    dumped = subprocess.run(command, capture_output=True, check=True, timeout=300).stdout.decode()
    return json.loads(html.unescape(re.search("<title>(.*?)</title>", dumped)[1]))
