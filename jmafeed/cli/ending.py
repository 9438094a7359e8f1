"""How a command ends when it fails or is stopped."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType

from jmafeed.errors import JmafeedError

# A command that has not tidied up this long after SIGTERM is ended all the same.
GRACE_S = 15
_AFTER_CTRL_C = 128 + signal.SIGINT


@contextmanager
def tidy_ending() -> Iterator[None]:
    """Explain a failure, and unwind on SIGTERM and SIGHUP as on Ctrl-C.

    Dying at once would leave the embedded database running, with nobody to stop it.
    """
    received: list[int] = []

    def interrupt(number: int, frame: FrameType | None) -> None:
        if received:
            return
        received.append(number)
        signal.alarm(GRACE_S)
        on_ctrl_c = signal.getsignal(signal.SIGINT)  # asyncio's own, while it runs
        (on_ctrl_c if callable(on_ctrl_c) else signal.default_int_handler)(signal.SIGINT, frame)

    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, interrupt)
    try:
        yield
    except (JmafeedError, OSError) as error:
        _say(_explain(error))
        sys.exit(1)
    except SystemExit as ending:
        if ending.code == _AFTER_CTRL_C and not received:
            _say("interrupted")
        raise
    finally:
        if received:
            with suppress(OSError):
                sys.stdout.flush()
            signal.signal(received[0], signal.SIG_DFL)
            signal.raise_signal(received[0])


def _explain(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename and not error.filename2:
        return f"{error.filename}: {error.strerror}"
    return str(error)


def _say(message: str) -> None:
    import logging

    from jmafeed.service.logs import logs_are_json

    if logs_are_json():
        logging.getLogger(__name__).error("%s", message)
    else:
        print(f"jmafeed: {message}", file=sys.stderr)
