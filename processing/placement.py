"""Where the sensor was worn."""

from enum import StrEnum


class Placement(StrEnum):
    POCKET = "pocket"
    WAIST = "waist"
    LOWER_BACK = "lower_back"
    HIP = "hip"
    THIGH = "thigh"
    TWO_HIPS = "two_hips"
    TWO_THIGHS = "two_thighs"
    HAND = "hand"
    OTHER = "other"

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    Placement.POCKET: "Trouser pocket",
    Placement.WAIST: "Waist or belt",
    Placement.LOWER_BACK: "Lower back",
    Placement.HIP: "Hip",
    Placement.THIGH: "Thigh",
    Placement.TWO_HIPS: "Both hips",
    Placement.TWO_THIGHS: "Both thighs",
    Placement.HAND: "Hand",
    Placement.OTHER: "Other or unknown",
}
