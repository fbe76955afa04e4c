"""The joint types, by their names in a case file."""

from weldfe.geometry.butt import Butt
from weldfe.geometry.cover_plate import CoverPlate
from weldfe.geometry.cruciform import Cruciform
from weldfe.geometry.joint import Joint
from weldfe.geometry.longitudinal import Longitudinal
from weldfe.geometry.tee import Tee

JOINT_TYPES: dict[str, type[Joint]] = {
    "cruciform": Cruciform,
    "tee": Tee,
    "butt": Butt,
    "longitudinal": Longitudinal,
    "cover_plate": CoverPlate,
}
