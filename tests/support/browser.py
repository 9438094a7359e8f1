"""A real Chromium, which talks to nobody of its own accord."""

from tests.support.needs import program

_QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


async def launch_chromium(playwright):
    return await playwright.chromium.launch(
        executable_path=program("chromium"), args=_QUIET.split()
    )
