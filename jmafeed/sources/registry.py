"""Which sources the settings turn on."""

from pathlib import Path

from jmafeed.domain.vocabulary import Clock, utc_now
from jmafeed.sources.atom.source import AtomSource
from jmafeed.sources.bulletins.daily_list import DailyListSource, ImportBulletin
from jmafeed.sources.directory import DirectorySource
from jmafeed.sources.dmdata.source import DmdataSource
from jmafeed.sources.health import export_catching_up
from jmafeed.sources.jmbsc.source import JmbscSource
from jmafeed.sources.settings import SourceSettings
from jmafeed.sources.source import Deliver, Source

__all__ = ["ImportBulletin", "configured_sources"]


def configured_sources(
    settings: SourceSettings,
    state_dir: Path,
    deliver: Deliver,
    import_bulletin: ImportBulletin,
    clock: Clock = utc_now,
    *,
    sockets: bool = True,
) -> list[Source]:
    """A source that can fetch keeps one file, `<its name>.json`, in `state_dir`.

    Without `sockets`, sources only fetch, and nothing is pushed to them.
    """
    sources: list[Source] = []
    if settings.atom.enabled:
        sources.append(AtomSource(settings.atom, state_dir, deliver, clock))
    if key := settings.dmdata.key():
        sources.append(DmdataSource(settings.dmdata, key, state_dir, deliver, clock, sockets))
    if sockets and (settings.jmbsc.listen or settings.jmbsc.connect):
        sources.append(JmbscSource(settings.jmbsc, deliver, clock))
    if settings.directory.path:
        folder, settle_s = settings.directory.path.expanduser(), settings.directory.settle_s
        sources.append(DirectorySource(folder, settle_s, state_dir, deliver, clock))
    if settings.daily_list.enabled:
        sources.append(DailyListSource(settings.daily_list, state_dir, import_bulletin, clock))
    for source in sources:
        export_catching_up(source)
    return sources
