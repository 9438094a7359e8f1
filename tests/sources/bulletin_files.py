"""Synthetic bulletins in the forms that JMA serves."""

import io
import zipfile
from datetime import datetime, time

from jmafeed.domain.vocabulary import JST


def daily_page(day, count=3):
    times = (datetime.combine(day, time(hour, 4, 13, 900_000), JST) for hour in range(count))
    return page_of((each, 35 + 7.6 / 60, 139 + 6.2 / 60, 20, 1.3, "synthetic") for each in times)


def page_of(lines):
    """A daily list of (time, latitude, longitude, depth_km, magnitude, region name)."""

    def angle(degrees):
        whole, tenths = divmod(round(degrees * 600), 600)
        return f"{whole}°{tenths / 10:4.1f}'"

    def row(when, north, east, depth_km, magnitude, name):
        at, size = when.astimezone(JST), "-" if magnitude is None else f"{magnitude:.1f}"
        return (
            f"{at.year} {at.month:2} {at.day:2} {at:%H:%M} {at.second + at.microsecond / 1e6:4.1f}"
            f"  {angle(north)}N {angle(east)}E {depth_km:4.0f} {size:>7}  {name}\n"
        )

    rows = "".join(row(*line) for line in lines)
    return f"<html><body><pre>\n{rows}</pre></body></html>".encode()


def final_zip(year, count=3):
    records = "".join(
        f"J{year}0301{hour:02}000000 003 350000 012 1390000 013 100010720V   511   3100"
        f"{'SYNTHETIC':24} 20K\n"
        for hour in range(count)
    )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"h{year}", records)
    return buffer.getvalue()
