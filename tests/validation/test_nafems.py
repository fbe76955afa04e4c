import pytest

from weldfe.studies.validation.nafems import le10_stress


def test_le10_thick_plate():
    """NAFEMS (1990). Its line support is singular, so meshes differ by 1 to 2 %."""
    assert le10_stress() == pytest.approx(-5.38, rel=0.015)
