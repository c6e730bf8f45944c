"""LNAV/VNAV: the Baro-VNAV surfaces, over the LNAV areas."""

import math
from collections.abc import Iterator

from pansops.areas.area import Area, Cover
from pansops.areas.patch import Patch, cut
from pansops.areas.shapes3d import Band, BaroSurface
from pansops.criteria.height_loss import baro_z_origin
from pansops.criteria.temperature import baro_temperature_limits, effective_vpa, temperature_correction
from pansops.errors import InputError
from pansops.procedures.climb_out import ClimbOut, at_mapt
from pansops.procedures.guidance.base import Vertical, sliced
from pansops.procedures.inbound import Inbound
from pansops.procedures.layout import Layout, Protection
from pansops.units import DEG


class BaroVnav(Vertical):
    def __init__(self, inbound: Inbound, angle: float) -> None:
        super().__init__("LNAV/VNAV", inbound, angle)
        criteria, self.att_m = self.criteria, inbound.navigation.tolerance("MAPt").att_m
        z_origin = baro_z_origin(
            self.category,
            inbound.site.elevation_m,
            angle,
            self.rdh_m,
            self.basic_loss_m,
            self.att_m,
            criteria,
        )
        self._set_z_origin(z_origin, "och_min_apv")
        self.final.checks += [*inbound.final.alignment(), *inbound.final.length()]
        self.final.checks.append(self.limits.at_most("VPA", angle, "path_angle_max", "deg"))

        coldest = self.inbound.site.minimum_temperature_c(self.line)
        # A minimum above ISA earns no credit.
        correction = max(temperature_correction(coldest, self.datum_m, self.fap_height_m), 0.0)
        self.bands = tuple(self._bands(correction))
        self.figures("temperature", "m", {"correction at the FAP": correction})
        self.figures(
            "temperature",
            "°",
            {
                "effective VPA at the minimum": effective_vpa(angle, coldest, self.datum_m, self.fap_height_m)
                / DEG
            },
        )
        self.publish_temperatures(baro_temperature_limits(angle, self.datum_m, self.fap_height_m, criteria))
        self.final.notes.append("Publish: LNAV/VNAV needs the local altimeter setting.")
        for band in self.bands:
            group = f"final approach surface, Hi {band.hi_m:g} m"
            self.figures(group, "m", {"origin": band.origin_m})
            self.figures(group, "", {"tan α": band.slope}, 6)

        mapt = at_mapt(inbound, self.mapt_m - z_origin)
        self.climb_out = ClimbOut(
            inbound, inbound.navigation, mapt, self.z_origin, self.descent, self.floor.altitude_m
        )
        end = inbound.final.axis.at(-min(z_origin, self.mapt_m))
        patches = self._approach_patches()
        self.cover = Cover.of(cut(patches, end, -mapt.inbound))
        self._level_to_fap(cut(patches, inbound.final.axis.at(-self.fap_m), -mapt.inbound))

    def _bands(self, correction_m: float) -> Iterator[Band]:
        """Those that the surface passes through on its way up to the intermediate's clearance."""
        level = self.fap_height_m - self.inbound.moc("moc_intermediate").m
        limits = [self.criteria(key) - self.datum_m for key in ("baro_band_middle", "baro_band_high")]
        for name, bottom, top in zip(
            ("low", "middle", "high"), (-math.inf, *limits), (*limits, math.inf), strict=True
        ):
            if top <= 0 or bottom >= level:
                continue
            hi = self.criteria(f"baro_hi_{name}")
            if self.fap_height_m - correction_m <= hi:
                raise InputError(
                    "the FAP is too low for a final approach surface at the minimum temperature. Raise it."
                )
            slope = (self.fap_height_m - correction_m - hi) * self.slope / (self.fap_height_m - hi)
            yield Band(hi, (hi - self.rdh_m) / self.slope + self.att_m, slope, min(top, level))

    def _approach_patches(self) -> list[Patch]:
        """From the FAP or the FAF, whichever is further out, and straight on past the MAPt."""
        inbound, axis = self.inbound, self.inbound.final.axis
        patches = [patch for each in inbound.protections("final") for patch in each.area.cover.patches]
        if self.fap_m > self.faf_m + 1.0:
            before = [
                patch
                for each in inbound.layout.protections
                if each.kind == "intermediate"
                for patch in each.area.cover.patches
            ]
            patches += cut(before, axis.at(-self.fap_m - self.att_m), axis.direction)
        for arrival in self.climb_out.mapt.arrivals:
            patches += cut(arrival.running, arrival.fix, arrival.direction)
        return patches

    def missed_approach(self, gradient: float, oca_m: float) -> Layout:
        missed = self.climb_out.missed(gradient, oca_m)
        layout, side_m = self.climb_out.layout(missed), self.criteria("baro_side_height")
        shape = BaroSurface(self.bands, self.att_m, self.descent.z_origin_m, gradient, side_m)
        rule = self.rule(shape, missed, side_m)
        layout.protections.insert(
            0,
            Protection(
                "final",
                "final",
                "OCA",
                Area(self.cover, rule),
                faces=sliced(self.cover, self.axis, shape.creases),
            ),
        )
        layout.protections[1:1] = self.straight_on(missed, rule)
        layout.marks.append(self.soc_mark(oca_m, self.inbound.navigation.tolerance("MAPt").semi_width_m))
        return layout
