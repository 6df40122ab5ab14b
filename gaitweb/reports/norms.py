"""Published values that a walking speed is read against."""

from gaitweb.galleries.models import Sex

# Perera et al. 2006, for older adults and people after stroke.
SMALL_CHANGE_M_S = 0.05
SUBSTANTIAL_CHANGE_M_S = 0.10

# Mean comfortable speed from 20-29 to 70-79 years, and then for 80-99.
# Bohannon and Williams Andrews 2011, doi:10.1016/j.physio.2010.12.004.
_COMFORTABLE_M_S: dict[str, tuple[float, ...]] = {
    Sex.MALE: (1.36, 1.43, 1.43, 1.43, 1.34, 1.26, 0.97),
    Sex.FEMALE: (1.34, 1.34, 1.39, 1.31, 1.24, 1.13, 0.94),
}


def comfortable_speed(sex: str, age: int) -> tuple[float, str] | None:
    """The mean in m/s, and the group whose mean it is. None outside the table."""
    if sex not in _COMFORTABLE_M_S or not 20 <= age <= 99:
        return None
    decade = min(age // 10, 8)
    ages = "80 to 99" if decade == 8 else f"{decade}0 to {decade}9"
    people = "men" if sex == Sex.MALE else "women"
    return _COMFORTABLE_M_S[sex][decade - 2], f"healthy {people} aged {ages}"


def band_after_stroke(speed_m_s: float) -> str:
    if speed_m_s < 0.4:
        return "household walking (under 0.4 m/s)"
    if speed_m_s <= 0.8:
        return "limited community walking (0.4 to 0.8 m/s)"
    return "community walking (over 0.8 m/s)"
