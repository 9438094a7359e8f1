import gzip
import json
from datetime import UTC, datetime

import pytest

from jmafeed.domain.coverage import Coverage
from tests.bulletin.reading import jst, read, real, refusal
from tests.support.needs import shared

# Every table written here is synthetic.
HEADER = "time,latitude,longitude,depth,mag,region\n"
ROW = "2024-03-05T01:02:03.5+09:00,35.5,139.75,12.5,3.1,架空湾\n"
CLEAN = HEADER + ROW
TIME = jst(2024, 3, 5, 1, 2, 3, 500000)
ORIGIN = (TIME, 35.5, 139.75, 12.5, 3.1, None, "架空湾")
FELT_HEADER = "地震の発生日,地震の発生時刻,震央地名,緯度,経度,深さ,Ｍ,最大震度\n"


def with_times(*times):
    return "time;lat;lon\n" + "".join(f"{time};35;139\n" for time in times)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("cp932"),
        CLEAN.replace("3.1", "M3.1"),
        gzip.compress(CLEAN.encode("utf-8-sig")),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", "   "),
        CLEAN.replace("\n", ",\n") + ",,,,,,\n",
        "sep=,\nCatalog of 2024,,\n\n" + HEADER.upper() + "\n" + ROW + "# end\n",
        HEADER + ",deg,deg,km,,\n" + ROW + HEADER,
        HEADER + ROW.replace("35.5", '"35,5"').replace("架空湾", '"架空湾\n"'),
        HEADER + ROW.replace("139.75", "１３９．７５").replace("架空湾", "架空湾\0"),
        HEADER + ROW.replace("35.5", "35°30′N").replace("139.75", "139°45′00″E"),
        CLEAN.replace("depth", "Depth (m)").replace("12.5", "12500"),
        "M,Place,Depth/km,Long,Lat,x,Origin Time (JST)\n"
        "3.1,架空湾,12.5,139.75,35.5,,2024/3/5 1:02:03.5",
        "日時(JST),緯度,経度,深さ(km),マグニチュード,震央地名\n" + ROW.replace("+09:00", ""),
    ],
)
def test_file_as_people_save_it_reads_as_the_clean_one(content):
    assert [line[:7] for line in read(content).lines] == [ORIGIN]


@pytest.mark.parametrize(
    "spelling",
    [
        "2024-03-04T16:02:03.5",
        "2024-03-04 16:02:03.500Z",
        "2024-03-04 16:02:03.5+00",
        "2024-03-04T21:32:03.5+0530",
        "2024-03-04 11:02:03,5 -05:00",
        "2024/03/04 16:02:03.5 UTC",
        "2024.3.5 1:02:03.5 JST",
        "2024年3月5日 1時2分3.5秒 (JST)",
        "20240304T160203.5Z",
        "04.03.2024 16:02:03.5",
        "4-Mar-2024 16:02:03.5",
        "Mon, 4 Mar 2024 16:02:03.5 GMT",
        "March 4, 2024 4:02:03.5 PM",
    ],
)
def test_time_spelling(spelling):
    assert read(with_times(spelling)).lines[0].time == TIME


def test_each_row_keeps_its_own_offset():
    spellings = ["2024-03-04T16:02:03.5", "2024-03-05T01:02:03.5+09:00", "2024-03-04T16:02:03.5Z"]
    for order in (spellings, spellings[::-1], spellings[1:]):
        assert {line.time for line in read(with_times(*order)).lines} == {TIME}


def test_time_zone_applies_only_to_times_that_state_none():
    content = with_times("2024-03-05 01:02:03.5", "2024-03-04T16:02:03.5Z")
    for zone in ("JST", "+9", "Asia/Tokyo"):
        assert {line.time for line in read(content, time_zone=zone).lines} == {TIME}


def test_date_order_is_asked_for_unless_some_row_shows_it():
    unclear = ["03/04/2024 00:00"] * 9000
    assert "--date-order" in refusal(with_times(*unclear))
    assert read(with_times(unclear[0]), date_order="mdy").lines[0].time.month == 3
    assert read(with_times(*unclear, "13/04/2024 00:00")).lines[0].time.month == 4
    assert "line 3" in refusal(with_times("13/04/2024 00:00", "04/14/2024 00:00"))


@pytest.mark.parametrize(
    "content",
    [
        "date,time,lat,lon\n2024-03-05,01:02:03.5,35,139",
        "year,month,day,hour,min,sec,lat,lon\n2024,3,5,1,2,3.5,35,139",
        "year,month,day,time,lat,lon\n2024,3,5,01:02:03.5,35,139",
        "Times are JST\ntime,lat,lon\n2024-03-05 01:02:03.5,35,139",
        "発生日時,緯度,経度\n2024/03/05 01:02:03.5,35,139",
    ],
)
def test_local_looking_times_ask_for_their_zone(content):
    assert "--time-zone" in refusal(content)
    assert read(content, time_zone="JST").lines[0].time == TIME


def test_every_ambiguity_is_named_in_one_message():
    content = real("r-etas-1926-2007-m4.5.csv")
    message = refusal(content)
    assert "--time-zone" in message
    assert "--depth-sign" in message
    lines = read(content, time_zone="JST", depth_sign="negative").lines
    assert lines[1][:5] == (jst(1926, 1, 10, 17, 57, 43), 35.8435, 141.5225, 24, 5.6)
    assert (len(lines), repr(lines[0].depth_km)) == (13724, "0.0")


def test_depth_sign_leaves_a_file_of_positive_depths_alone():
    content = CLEAN + ROW + ROW.replace("12.5", "-1.2")
    for options in ({}, {"depth_sign": "negative"}):
        assert [line.depth_km for line in read(content, **options).lines] == [12.5, 12.5, -1.2]


def test_usgs():
    bulletin = read(
        "time,latitude,longitude,depth,mag,magType,nst,net,id,updated,place,type,"
        "horizontalError,depthError,magError,status,locationSource\n"
        '2024-03-04T16:02:03.500Z,35.5,139.75,12.5,3.1,mb,,us,xx1,2024-04-01,"5 km E of A, Japan",'
        "quarry blast,4.2,1.8,0.1,reviewed,us\n"
    )
    (line,) = bulletin.lines
    assert (bulletin.format, line[:5]) == ("usgs", ORIGIN[:5])
    assert line[5:12] == ("mb", "5 km E of A, Japan", None, "artificial", None, 4.2, 1.8)
    assert json.loads(line.details)["source_id"] == "xx1"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        (
            "fdsn-text",
            "#EventID | Time | Latitude | Longitude | Depth/km | Author | Catalog | Contributor | "
            "ContributorID | MagType | Magnitude | MagAuthor | EventLocationName\n"
            "1|2024-03-04T16:02:03.5|35.5|139.75|12.5|A|B|C|1|Mj|3.1|A|OFF A, B\n",
        ),
        (
            "pycsep",
            "lon,lat,M,time_string,depth,catalog_id,event_id\n"
            "139.75,35.5,3.1,2024-03-04T16:02:03.500000,12.5,,\n",
        ),
        ("pycsep", "139.75,35.5,3.1,2024-03-04T16:02:03.500000,12.5,0,\n"),
        ("zmap", "139.75\t35.5\t2024.173956\t3\t4\t3.1\t12.5\t16\t2\t3.5\n"),
        ("zmap", "139.75 35.5 2024 3 4 3.1 12.5 16 2 3.5 NaN NaN NaN\n"),
    ],
)
def test_formats_of_other_programs_are_in_utc(name, content):
    bulletin = read(content)
    assert (bulletin.format, [line[:5] for line in bulletin.lines]) == (name, [ORIGIN[:5]])


def test_real_zmap():
    lines = read(shared("csep/SWPCatalog.dat").read_bytes()).lines
    assert (len(lines), lines[0].time) == (60, datetime(2009, 1, 3, 19, 44, 9, tzinfo=UTC))
    assert lines[0][1:5] == pytest.approx((-0.38, 132.83, 15.2, 7.69729127))


def test_zmap_year_rounded_up_to_new_year_is_the_old_year():
    content = "139 35 2023.50 7 2 3 10 0 0 0\n220 35 2024.00 12 31 3 10 23 0 0\n"
    last = read(content).lines[1]
    assert (last.time, last.longitude) == (datetime(2023, 12, 31, 23, tzinfo=UTC), -140)


def test_own_export_reads_back_and_its_telegram_rows_cover_nothing():
    bulletin = read(
        "id,jma_event_id,time,latitude,longitude,depth_km,magnitude,magnitude_type,region_name,"
        "max_intensity,quality,kind,revision,updated_at\n"
        "1,,2024-03-05T01:02:03.5+09:00,35.5,139.75,,2.0,Mj,'=A1,5+,final,eruption,1,2025-01-01\n"
        "2,20240309,2024-03-09T01:02:00+09:00,35.5,139.7,10,4.0,Mj,B,1,rapid,earthquake,1,\n"
        "3,20240310,2024-03-10T01:02:00+09:00,,,,,,,3,rapid,earthquake,1,\n"
    )
    assert bulletin.lines[0][:9] == (TIME, 35.5, 139.75, None, 2.0, "Mj", "=A1", "5+", "eruption")
    assert (len(bulletin.lines), len(bulletin.problems)) == (2, 1)
    assert bulletin.coverage.spans == ((jst(2024, 3, 5), jst(2024, 3, 6)),)


def test_real_intensity_database():
    bulletin = read(real("intensity-db-1990s.csv"), time_zone="UTC")
    lines = bulletin.lines
    assert (bulletin.format, len(lines), bulletin.coverage) == ("jma-intensity", 13977, Coverage())
    assert lines[0].time == jst(1999, 12, 31, 22, 9, 11, 600000)
    assert lines[0][1:5] == pytest.approx((37 + 17.8 / 60, 134 + 49.1 / 60, 395, 5.4))
    stand_ins = [line for line in lines if not line.located]
    assert (len(stand_ins), {line.depth_km for line in stand_ins}) == (1702, {None})
    assert {"5", "5-", "5+", "7"} <= {line.max_intensity for line in lines}


def test_felt_rows_without_a_position_are_reported_and_fail_nothing():
    bulletin = read(
        FELT_HEADER
        + "1950/01/02,03,詳細不明,不明,不明,不明,不明,震度２\n"
        + "1950/01/01,03:04,架空湾,35°30.0′N,139°45.0′E,0 km,不明,震度１\n"
        + "1950/01/01,不明,詳細不明,35°30.0′N,139°45.0′E,0 km,不明,震度１\n"
    )
    assert [(line.number, line.magnitude) for line in bulletin.lines] == [(3, None)]
    assert bulletin.problems == ["f lines 2, 4: left out, as no position or time is stated"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("35.5", "NaN", "latitude 'NaN' is not a number"),
        ("35.5", "3_5", "latitude '3_5' is not a number"),
        ("35.5", "", "latitude is empty"),
        ("35.5", "139", "latitude '139' is not from -90 to 90"),
        ("35.5", "35,5", "has 7 cells, where the table has 6"),
        (",3.1,架空湾", "", "has 4 cells"),
        ("12.5", "12500", "title the column depth_m"),
        ("12.5", "-50", "50 km above sea level"),
        ("3.1", "inf", "magnitude 'inf' is not a number"),
        ("3.1", "-9.9", "magnitude '-9.9' is not from -5 to 10"),
        ("03-05", "02-30", "no such time as 2024-02-30"),
        ("2024", "0024", "no such time"),
        ("T01:02:03.5+09:00", "", "time '2024-03-05' is not a date and time"),
        ("+09:00", " EST", "has a zone other than"),
        ("2024-03-05T01:02:03.5+09:00", "#######", "time '#######' is not"),
        ("架空湾", '"架空湾', "a quote is never closed"),
        ("架空湾", "架\ufffd湾", "save the file as UTF-8"),
    ],
)
def test_bad_row_is_named_with_its_cause(old, new, cause):
    content = CLEAN + "\n" + ROW.replace(old, new, 1) + ROW * 2
    message = refusal(content)
    assert message.startswith("f line 4: ")
    assert cause in message
    assert [line.number for line in read(content, skip_bad_lines=True).lines] == [2, 5, 6]


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("time,y,longitude,depth,mag,region", "no column is titled latitude"),
        ("time,lat,lon,mag,mag,region", "two columns are titled 'mag'"),
        ("time,lat,lon,depth_ft,mag,region", "if the column 'depth_ft' is the depth"),
        ("a,b,c,d,e,f", "no row titles the columns"),
    ],
)
def test_unusable_header_is_explained(header, cause):
    assert cause in refusal(f"{header}\n{ROW}")


def test_felt_rows_that_lack_both_their_time_and_a_cell_fail_nothing():
    timed = "1980/01/01,03:04,詳細不明,35°30.0′N,139°45.0′E,0 km,不明,震度１\n"
    untimed = "1980/01/02,時分不明データ,不明,不明,不明,不明,震度１\n"
    undated = "1960年01月,日時分不明データ,不明,不明,不明,不明,震度２\n"
    bulletin = read(FELT_HEADER + untimed + timed + undated)
    assert [line.number for line in bulletin.lines] == [3]
    assert bulletin.problems == ["f lines 2, 4: left out, as no position or time is stated"]
    assert read(FELT_HEADER + untimed).lines == []


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("lat_deg,lat_min,lon_deg,lon_min", "-35,30.0,139.0,45"),
        ("緯度(度),緯度(分),経度(度),経度(分)", "-35,30,139,45"),
        ("lat,lat_min,lat_sec,lon,lon_min,lon_sec", "-35,29,60,139,44,60"),
        ("lat,lon,lat_deg,lat_min,lon_deg,lon_min", "-35.5,139.75,-35,30,139,45"),
    ],
)
def test_minutes_of_arc_in_columns_of_their_own_are_not_dropped(titles, cells):
    (line,) = read(f"time,{titles}\n2024-03-05T00:00:00Z,{cells}\n").lines
    assert line[1:3] == pytest.approx((-35.5, 139.75))


@pytest.mark.parametrize(
    ("time", "damage"),
    [
        ("02:03.5", "has lost its hour"),
        ("2024/3/5 02:03.5", "has lost its hour"),
        ("45356.04309", "is a count of days"),
        ("3/5/24 1:02", "has a year of two digits"),
    ],
)
def test_time_spoiled_by_a_spreadsheet_is_explained(time, damage):
    assert f"{time!r} {damage}, as when a spreadsheet" in refusal(with_times(time))


def test_milliseconds_since_the_epoch_are_utc_whatever_the_flag():
    lines = read(with_times(1709568123500, 946684800000), time_zone="JST").lines
    assert [line.time for line in lines] == [TIME, datetime(2000, 1, 1, tzinfo=UTC)]


@pytest.mark.parametrize("titles", ["local_time,note", "time,timezone"])
def test_title_that_hints_at_a_zone_asks_for_it(titles):
    assert "give --time-zone" in refusal(f"{titles},lat,lon\n2024-03-05 01:02:03,JST,35,139\n")


def test_what_is_taken_for_granted_is_told():
    naive = CLEAN.replace("+09:00", "")
    assert read(CLEAN).assumptions == read(naive, time_zone="UTC").assumptions == []
    assert read(naive.replace("time", "time(日本時間)")).lines[0].time == TIME
    assert read(naive.replace("depth", "z")).assumptions == [
        "f: no column is titled depth, so every depth is unknown",
        "f: its times are taken as UTC; if they are JST, give --time-zone JST",
    ]


@pytest.mark.parametrize(
    ("word", "kind"),
    [
        ("quarry blast", "artificial"),
        ("anthropogenic event", "artificial"),
        ("volcanic eruption", "eruption"),
        ("low_frequency", "low_frequency"),
        ("", "earthquake"),
    ],
)
def test_kind(word, kind):
    assert read(CLEAN.replace("region", "type").replace("架空湾", word)).lines[0].kind == kind


def test_own_export_covers_no_day_that_the_catalog_did_not():
    rows = ROW.replace("架空湾", "True") + ROW.replace("03-05", "03-07").replace("架空湾", "False")
    bulletin = read(HEADER.replace("region", "covered") + rows)
    assert len(bulletin.lines) == 2
    assert bulletin.coverage.spans == ((jst(2024, 3, 5), jst(2024, 3, 6)),)


@pytest.mark.parametrize("separator", [" ", "\t", ","])
def test_row_numbers_that_the_header_leaves_out_are_passed_over(separator):
    titles = ['"time"', '"lat"', '"lon"', '"depth"', '"mag"']
    rows = [[f'"{n}"', f"2024-01-0{n}T00:00:00Z", "35", "139", "10", f"{n}.5"] for n in (1, 2)]
    lines = read("\n".join(map(separator.join, [titles, *rows]))).lines
    assert [line[1:5] for line in lines] == [(35, 139, 10, 1.5), (35, 139, 10, 2.5)]


@pytest.mark.parametrize(
    "titles",
    [
        "Year,Month,Day,Hour,Min,Sec,Lat,Min,Sec,Lon,Min,Sec",
        "year,month,day,hr,min,s,lat,min,s,lon,min,s",
        "年,月,日,時,分,秒,緯度(度),分,秒,経度(度),分,秒",
    ],
)
@pytest.mark.parametrize("first", [0, 6])
def test_minutes_and_seconds_belong_to_the_column_before_them(titles, first):
    rows = (text.split(",") for text in (titles, "2024,3,5,1,2,3.5,35,30,36,139,45,18"))
    content = "".join(",".join(row[first:] + row[:first]) + "\n" for row in rows)
    (line,) = read(content, time_zone="JST").lines
    assert line[:3] == (TIME, pytest.approx(35.51), pytest.approx(139.755))


def test_a_minute_that_follows_only_the_longitude_is_the_times():
    content = "day,hour,lat,lon,minute,month,second,year\n5,1,35,139,2,3,3.5,2024\n"
    assert read(content, time_zone="JST").lines[0][:3] == (TIME, 35, 139)


@pytest.mark.parametrize("units", ["", ",度,分,度,分,km\n"])
def test_minutes_under_a_merged_title_are_not_dropped(units):
    row = "2024-03-05T01:02:03Z,35,30.5,139,45.2,10\n"
    assert "lat_min and lon_min" in refusal("time,lat,,lon,,depth\n" + units + row)
    spaced = "time,lat,,lon,,depth\n2024-03-05T01:02:03Z,35,,139,,10\n"
    assert read(spaced).lines[0][1:4] == (35, 139, 10)


def test_errors_in_metres_are_stored_in_km():
    titles = "time,lat,lon,depth_km,depth_error_m,Horizontal error (m)\n"
    lines = read(
        titles + "2024-03-05T01:02:03Z,35,139,9,500,1250\n2024-03-05T01:02:04Z,35,139,9,,0\n"
    )
    found = [(x.depth_km, x.depth_error_km, x.horizontal_error_km) for x in lines.lines]
    assert found == [(9, 0.5, 1.25), (9, None, 0)]


def test_isc_gem_is_its_own_catalog_and_its_error_ellipse_is_no_fault():
    bulletin = read(
        "# A synthetic release note\n"
        * 120
        + "#  date , lat , lon , smajax, sminax, strike, q , depth , unc , q , mw , unc , q , s ,"
        " mo , fac, mo_auth , str1, dip1, rake1, str2, dip2, rake2, type, eventid\n"
        " 2001-02-03 04:05:06.70 , 38.2 , 142.5 , 3.5 , 3.0 , 131.0 , A , 20.0 , 4.0 , B , 7.09 ,"
        " 0.10 , A , d , 5.3 , 19 , gcmt , 200 , 10 , 90 , 20 , 80 , 90 , BDC , 1\n"
    )
    (line,) = bulletin.lines
    assert bulletin.agency == "ISC-GEM"
    assert line[:6] == (datetime(2001, 2, 3, 4, 5, 6, 700000, UTC), 38.2, 142.5, 20, 7.09, "Mw")
    assert line.mechanisms[0][:3] == (200, 10, 90)


@pytest.mark.parametrize(
    ("titles", "north_east", "south_west"),
    [
        ("lat,N/S,lon,E/W", "35.5,N,139.75,E", "33.5,S,70.25,W"),
        ("lat,,lon,side", "+35.5,n,139.75,e", "-33.5,s,-70.25,w"),
        ("lat,min,ns,lon,min,ew", "35,30,N,139,45,E", "33,30,S,70,15,W"),
    ],
)
def test_a_hemisphere_may_have_a_column_of_its_own(titles, north_east, south_west):
    rows = [f"2024-03-05T01:02:03Z,{position}" for position in (north_east, south_west)]
    lines = read("\n".join([f"time,{titles}", *rows])).lines
    assert [line[1:3] for line in lines] == [(35.5, 139.75), (-33.5, -70.25)]


def test_a_sign_that_contradicts_the_hemisphere_is_refused():
    assert "latitude" in refusal("time,lat,ns,lon,ew\n2024-03-05T01:02:03Z,-33.5,N,70,W\n")


def test_a_flag_after_the_latitude_alone_is_no_hemisphere():
    (line,) = read("time,lat,quality,lon,ns\n2024-03-05T01:02:03Z,35,S,139,12\n").lines
    assert line[1:3] == (35, 139)


def test_an_event_that_its_agency_took_back_is_passed_over():
    types = ("not existing", "earthquake", "Not existing")
    rows = [f"2024-03-05T01:02:03Z|35|139|{type}" for type in types]
    lines = read("\n".join(["#Time|Latitude|Longitude|EventType", *rows])).lines
    assert [line.number for line in lines] == [3]
