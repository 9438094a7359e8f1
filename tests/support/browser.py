"""A real Chromium, which talks to nobody of its own accord."""

import shutil

from tests.support.needs import program

_QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


async def launch_chromium(playwright):
    # Without the browser's own windows and menus, it starts in a fraction of the time.
    path = shutil.which("chromium-headless-shell") or program("chromium")
    return await playwright.chromium.launch(executable_path=path, args=_QUIET.split())
