"""Expected angles are those that JMA and Global CMT publish."""

import pytest

from jmafeed.domain.mechanisms import NodalPlane, auxiliary_plane, principal_axes


@pytest.mark.parametrize(
    ("plane", "other", "axes"),
    [
        ((47, 37, 100), (215, 54, 82), (310, 8, 93, 80)),  # Noto, 2024
        ((203, 10, 88), (25, 80, 90), (115, 35, 295, 55)),  # Tohoku, 2011
    ],
)
def test_a_plane_gives_the_published_axes_and_other_plane(plane, other, axes):
    pressure, tension = principal_axes(NodalPlane(*plane))
    assert (*pressure, *tension) == pytest.approx(axes, abs=1)
    assert auxiliary_plane(NodalPlane(*plane)) == pytest.approx(other, abs=1)


def test_a_normal_fault_is_pressed_from_above():
    pressure, tension = principal_axes(NodalPlane(0, 45, -90))
    assert (pressure.plunge, tension.plunge, tension.azimuth % 180) == (90, 0, 90)
    assert auxiliary_plane(NodalPlane(0, 45, -90)) == (180, 45, -90)
