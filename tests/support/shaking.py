"""Synthetic telegrams with predicted areas, long-period stations and fixed comments."""

from tests.support.telegram_edits import EVENT_ID, edited

WARNED, FORECAST_ONLY = "10", "00"
TSUNAMI_WARNING = "0211", "架空の津波警報を発表中です。"
NO_TSUNAMI = "0215", "架空の津波の心配はありません。"
NOT_OF_TSUNAMIS = "0241", "架空の緊急地震速報を発表しています。"


def early_warning(type, *areas, event_id=EVENT_ID, **options):
    """Each area is (code, from, to, category code)."""
    listed = "".join(
        f"""<Pref><Name>P</Name><Code>9990</Code><Area><Name>Area {code}</Name><Code>{code}</Code>
        <Category><Kind><Name>K</Name><Code>{category}</Code></Kind></Category>
        <ForecastInt><From>{lower}</From><To>{upper}</To></ForecastInt></Area></Pref>"""
        for code, lower, upper, category in areas
    )
    replacements = {"</Forecast>": listed + "</Forecast>", EVENT_ID: event_id}
    return edited(type, replacements, max_intensity=areas[0][1], **options)


def commented(type, *comments, **options):
    """Each comment is (code, sentence)."""
    codes, sentences = zip(*comments, strict=True)
    text, code = "\n".join(sentences), " ".join(codes)
    element = f"<ForecastComment><Text>{text}</Text><Code>{code}</Code></ForecastComment>"
    return edited(type, {"</Body>": f"<Comments>{element}</Comments></Body>"}, **options)


def long_period(lg_class, **options):
    """A VXSE62 with one station, of intensity 4."""
    motion = {"<Int>4</Int>": f"<Int>4</Int><LgInt>{lg_class}</LgInt><Sva>52.5</Sva>"}
    return edited("VXSE62", motion, stations=[("9900001", "Tower", "4")], **options)
