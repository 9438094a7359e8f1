"""Synthetic bulletins in the forms that JMA serves."""

import io
import zipfile


def daily_page(day, count=3):
    rows = "".join(
        f"{day.year} {day.month:2} {day.day:2} {hour:02}:04 13.9  35° 7.6'N 139° 6.2'E"
        "   20     1.3  synthetic\n"
        for hour in range(count)
    )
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
