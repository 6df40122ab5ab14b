"""Published values that a score is read against. Each is None outside the ages that it covers."""

from collections.abc import Mapping
from dataclasses import dataclass

from gaitweb.galleries.models import Sex

# Perera et al. 2006, for older adults and people after stroke.
SMALL_CHANGE_M_S = 0.05
SUBSTANTIAL_CHANGE_M_S = 0.10
# The CDC's STEADI takes this or more, in an older adult, as a risk of falling.
UP_AND_GO_FALLS_S, OLDER_ADULT = 12.0, 65

Table = Mapping[tuple[int, int], float]  # by the first and last age of each group


def _table(first_age: int, years: int, last_age: int, *values: float) -> Table:
    """Groups of so many years. The oldest runs on to `last_age`."""
    firsts = [first_age + years * at for at in range(len(values))]
    lasts = [*(first - 1 for first in firsts[1:]), last_age]
    return dict(zip(zip(firsts, lasts, strict=True), values, strict=True))


# Means. Bohannon and Williams Andrews 2011, doi:10.1016/j.physio.2010.12.004.
_COMFORTABLE_M_S: Mapping[str, Table] = {
    Sex.MALE: _table(20, 10, 99, 1.36, 1.43, 1.43, 1.43, 1.34, 1.26, 0.97),
    Sex.FEMALE: _table(20, 10, 99, 1.34, 1.34, 1.39, 1.31, 1.24, 1.13, 0.94),
}
# Bohannon 2006, J Geriatr Phys Ther 29(2):64.
_UP_AND_GO_MEAN_S = _table(60, 10, 99, 8.1, 9.2, 11.3)
_UP_AND_GO_LIMIT_S = _table(60, 10, 99, 9.0, 10.2, 12.7)
# Bohannon 2006, doi:10.2466/pms.103.1.215-222.
_FIVE_RISES_LIMIT_S = _table(60, 10, 89, 11.4, 12.6, 14.8)
# The CDC's table, as others quote it.
_FEWEST_RISES: Mapping[str, Table] = {
    Sex.MALE: _table(60, 5, 94, 14, 12, 12, 11, 10, 8, 7),
    Sex.FEMALE: _table(60, 5, 94, 12, 11, 10, 10, 9, 8, 4),
}
_PEOPLE: Mapping[str, str] = {Sex.MALE: "men", Sex.FEMALE: "women"}


@dataclass(frozen=True)
class Norm:
    value: float
    group: str  # such as “women aged 70 to 79”


def comfortable_speed(sex: str, age: int) -> Norm | None:
    return _look_up(_COMFORTABLE_M_S.get(sex, {}), age, sex)


def up_and_go_mean(age: int) -> Norm | None:
    return _look_up(_UP_AND_GO_MEAN_S, age)


def up_and_go_limit(age: int) -> Norm | None:
    """A longer time is worse than average."""
    return _look_up(_UP_AND_GO_LIMIT_S, age)


def five_rises_limit(age: int) -> Norm | None:
    """A longer time is worse than average."""
    return _look_up(_FIVE_RISES_LIMIT_S, age)


def fewest_rises(sex: str, age: int) -> Norm | None:
    """Fewer in 30 s are below average."""
    return _look_up(_FEWEST_RISES.get(sex, {}), age, sex)


def band_after_stroke(speed_m_s: float) -> str:
    if speed_m_s < 0.4:
        return "household walking, under 0.4 m/s"
    if speed_m_s <= 0.8:
        return "limited community walking, 0.4 to 0.8 m/s"
    return "community walking, over 0.8 m/s"


def _look_up(table: Table, age: int, sex: str = "") -> Norm | None:
    for (first, last), value in table.items():
        if first <= age <= last:
            return Norm(value, f"{_PEOPLE.get(sex, 'people')} aged {first} to {last}")
    return None
