"""Every study, in the order of the page."""

from ..lab import Study
from . import (
    bubbles,
    capillarity,
    dam_breaks,
    departures,
    flumes,
    one_fluid,
    phase_field,
    rolling,
    structures,
    tanks,
    transport,
)

STUDIES = [
    Study(perform)
    for perform in (
        transport.two_tanks,
        transport.thrown_drop,
        transport.falling_drop,
        transport.single_vortex,
        phase_field.two_circles,
        phase_field.two_circles_convergence,
        capillarity.laplace_young,
        capillarity.drop_3d,
        capillarity.contact_angle,
        tanks.sloshing_bounds,
        tanks.sloshing_convergence,
        dam_breaks.dam_break_2d,
        dam_breaks.dam_break_triangles,
        dam_breaks.dam_break_square,
        dam_breaks.iterations,
        bubbles.rising_bubble_1,
        bubbles.rising_bubble_2,
        bubbles.thickness,
        tanks.standing_wave,
        tanks.still_water,
        one_fluid.cavity,
        one_fluid.cylinder_2d,
        flumes.flume,
        flumes.steep_flume,
        flumes.jonswap,
        flumes.paper_tank_2d,
        flumes.submerged_bar,
        tanks.shaken_tank,
        rolling.rolling_tank,
        structures.marin,
        structures.runup,
        structures.bed_cylinder,
        departures.departures,
    )
]
