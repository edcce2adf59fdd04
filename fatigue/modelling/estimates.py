"""Estimate the sections of a bridge type as screening does, from the inventory's facts."""

import copy

from bridges.models import Bridge
from fatigue.modelling.dimensions import WITH_FLOOR, BridgeType, Dimensions
from fatigue.modelling.layouts import Place
from fatigue.screening.members import STEELS, MemberKind, screened_members
from mechanics.polyline import Polyline


class Estimates:
    """The members that screening works back, had the inventory held these dimensions."""

    def __init__(self, bridge: Bridge, size: Dimensions, construction: str) -> None:
        described = copy.copy(bridge)
        described.longest_span, described.construction = size.span, construction
        described.floor_beams = size.bridge_type in WITH_FLOOR
        is_truss, kinds = size.bridge_type == BridgeType.TRUSS, Bridge.StructureType
        described.structure_type = kinds.TRUSS if is_truss else kinds.GIRDER
        if size.bridge_type == BridgeType.T_BEAM:
            described.material = Bridge.Material.REINFORCED_CONCRETE
        elif bridge.material not in STEELS:
            described.material = Bridge.Material.STEEL
        if size.is_road:
            described.girder_count = size.girder_count
            if not described.floor_beams:
                described.deck_width = size.girder_count * size.girder_spacing
            if "tracks" in size.known:
                described.lane_count = max(size.tracks, bridge.lane_count or 1)
        members = {member.kind: member for member in screened_members(described)}
        self.main = members[MemberKind.MAIN]
        self._floor = members.get(MemberKind.FLOOR, self.main)

    def section(self, place: Place, line: Polyline) -> float:
        """Give W in m³ for a line of moments, or A in m² for a line of forces.

        The section is just large enough for the design load, which stands on all tracks at once.
        """
        member = self._floor if place.is_floor else self.main
        for_one_track = member.modulus_for(line) / member.design_share
        # Road design put more than one lorry on a member. Only stringers have their own rule.
        like = member if place.section == "stringer_modulus" else self.main
        return for_one_track * sum(place.shares.values()) * like.design_share / like.load_share
