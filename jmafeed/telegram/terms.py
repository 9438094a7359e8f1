"""JMA's namespaces and fixed wording, under English names."""

from enum import StrEnum

ROOT_NAMESPACE = "http://xml.kishou.go.jp/jmaxml1/"
HEAD_NAMESPACE = ROOT_NAMESPACE + "informationBasis1/"
BODY_NAMESPACE = ROOT_NAMESPACE + "body/seismology1/"
ELEMENT_NAMESPACE = ROOT_NAMESPACE + "elementBasis1/"


class Status(StrEnum):
    """Whether a telegram tells of the real world. Only `live` ones do."""

    LIVE = "live"
    DRILL = "drill"
    TEST = "test"
    OTHER = "other"


class InfoType(StrEnum):
    """What a telegram does to its series. A cancellation withdraws the whole series."""

    ISSUE = "issue"
    CORRECTION = "correction"
    CANCELLATION = "cancellation"
    DELAYED = "delayed"
    OTHER = "other"


STATUSES = {"通常": Status.LIVE, "訓練": Status.DRILL, "試験": Status.TEST}

INFO_TYPES = {
    "発表": InfoType.ISSUE,
    "訂正": InfoType.CORRECTION,
    "取消": InfoType.CANCELLATION,
    "遅延": InfoType.DELAYED,
}

# The code of a type is nowhere in its XML: only Control/Title tells it.
MODELLED_TITLES = {
    "VXSE43": "緊急地震速報（警報）",
    "VXSE44": "緊急地震速報（予報）",
    "VXSE45": "緊急地震速報（地震動予報）",
    "VXSE47": "リアルタイム震度",
    "VXSE51": "震度速報",
    "VXSE52": "震源に関する情報",
    "VXSE53": "震源・震度に関する情報",
    "VXSE61": "顕著な地震の震源要素更新のお知らせ",
    "VXSE62": "長周期地震動に関する観測情報",
}

# Those that are issued while the ground still shakes.
EARLY_TYPES = ("VXSE43", "VXSE44", "VXSE45", "VXSE47")

# VYSE51 and VYSE52 share one title, so neither can be listed.
OTHER_TITLES = {
    "VFVO50": "噴火警報・予報",
    "VFVO51": "火山の状況に関する解説情報",
    "VFVO52": "噴火に関する火山観測報",
    "VFVO53": "降灰予報（定時）",
    "VFVO54": "降灰予報（速報）",
    "VFVO55": "降灰予報（詳細）",
    "VFVO56": "噴火速報",
    "VFVO60": "推定噴煙流向報",
    "VTSE41": "津波警報・注意報・予報a",
    "VTSE51": "津波情報a",
    "VTSE52": "沖合の津波観測に関する情報",
    "VXSE42": "緊急地震速報配信テスト",
    "VXSE56": "地震の活動状況等に関する情報",
    "VXSE60": "地震回数に関する情報",
    "VYSE50": "南海トラフ地震臨時情報",
    "VYSE60": "北海道・三陸沖後発地震注意情報",
    "VZSE40": "地震・津波に関するお知らせ",
}

REVISIONS: dict[str | None, str] = {"追加": "added", "上方修正": "raised", "下方修正": "lowered"}
LAND_OR_SEA: dict[str | None, str] = {"内陸": "land", "海域": "sea"}

ASSUMED_HYPOCENTRE = "仮定震源要素"
DEGREES_AND_MINUTES = "震源位置（度分）"
DISTANT_EARTHQUAKE = "遠地地震に関する情報"
ERUPTION = "噴火"
FINAL_REPORT = "最終報"
METEOROLOGICAL = "気象"
NO_EARTHQUAKE_OCCURRED = "地震は発生していない"
NOT_RECEIVED = "震度５弱以上未入電"
OVER_MAGNITUDE_8 = "Ｍ８を超える巨大地震"
SEA_LEVEL_CHANGE = "海面変動"
SHAKING_HAS_ARRIVED = "既に主要動到達と推測"
TOKYO_DATUM = "日本測地系"
TSUNAMI = "津波"
UNKNOWN = "不明"
WORLD_DATUM = "世界測地系"
