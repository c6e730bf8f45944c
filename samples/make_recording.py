"""Writes the sample's generated landing: JSBSim's 737, as a flight recorder would see it.

It needs `pip install jsbsim`. The tests fly the same aircraft for their truth.
"""

import gzip
import math
import shutil
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import jsbsim
import numpy as np

FT, KT, DEG = 0.3048, 1852 / 3600, math.pi / 180
HZ = 48
RUNWAY_DEG = 90.0
WHEELS_FT = 4.5
SETTLING_S = 40
# Each column's unit, rate in hertz, noise and resolution.
CHANNELS = {
    "TAS": ("kt", 2, 0.4, 0.25),
    "GS": ("kt", 1, 0.2, 0.25),
    "track": ("deg", 1, 0.08, 0.088),
    "true heading": ("deg", 2, 0.08, 0.088),
    "pitch": ("deg", 4, 0.05, 0.176),
    "roll": ("deg", 4, 0.05, 0.176),
    "AOA": ("deg", 2, 0.12, 0.176),
    "ax": ("g", 4, 0.003, 0.002),
    "ay": ("g", 4, 0.003, 0.002),
    "nz": ("g", 8, 0.006, 0.005),
    "altitude": ("ft", 1, 3.0, 1.0),
    "radio height": ("ft", 2, 0.3, 0.5),
    "WOW": ("", 2, 0.0, 1.0),
}
# Scale errors and biases.
ERRORS = {
    "TAS": (0.02, 0),
    "AOA": (0, 1.2),
    "ax": (0, 0.015),
    "ay": (0, -0.01),
    "nz": (0, 0.02),
    "true heading": (0, 0.5),
}
_TRUTH = {
    "TAS": ("velocities/vtrue-kts", 1),
    "CAS": ("velocities/vc-kts", 1),
    "GS": ("velocities/vg-fps", FT / KT),
    "track": ("flight-path/psi-gt-rad", 1 / DEG),
    "true heading": ("attitude/psi-deg", 1),
    "pitch": ("attitude/theta-deg", 1),
    "roll": ("attitude/phi-deg", 1),
    "roll rate": ("velocities/p-rad_sec", 1 / DEG),
    "pitch rate": ("velocities/q-rad_sec", 1 / DEG),
    "yaw rate": ("velocities/r-rad_sec", 1 / DEG),
    "AOA": ("aero/alpha-deg", 1),
    "sideslip": ("aero/beta-deg", 1),
    "ax": ("accelerations/Nx", 1),
    "ay": ("accelerations/Ny", 1),
    "nz": ("accelerations/Nz", 1),
    "altitude": ("position/h-sl-ft", 1),
    "radio height": ("position/h-agl-ft", 1),
    "vertical speed": ("velocities/h-dot-fps", 60),
    "latitude": ("position/lat-geod-deg", 1),
    "longitude": ("position/long-gc-deg", 1),
    "WOW": ("gear/wow", 1),
    "north": ("atmosphere/total-wind-north-fps", FT / KT),
    "east": ("atmosphere/total-wind-east-fps", FT / KT),
    "up": ("atmosphere/total-wind-down-fps", -FT / KT),
}


def _aircraft(height_ft, heading_deg):
    """Trimmed for the approach. The model declares network sockets, so a copy without them is flown."""
    root = Path(jsbsim.get_default_root_dir())
    jsbsim.FGJSBBase().debug_lvl = 0
    with tempfile.TemporaryDirectory() as folder:
        model = Path(shutil.copytree(root / "aircraft/737", Path(folder, "737")), "737.xml")
        tree = ElementTree.parse(model)
        for element in [each for each in tree.getroot() if each.tag in ("input", "output")]:
            tree.getroot().remove(element)
        tree.write(model)
        fdm = jsbsim.FGFDMExec(str(root))
        fdm.set_aircraft_path(folder)
        fdm.load_model("737")
    fdm.set_dt(1 / HZ)
    start = {"lat-geod-deg": 45, "h-sl-ft": height_ft, "vc-kts": 150, "psi-true-deg": heading_deg}
    for name, value in start.items():
        fdm[f"ic/{name}"] = value
    fdm["fcs/flap-cmd-norm"] = fdm["gear/gear-cmd-norm"] = 1
    fdm["propulsion/set-running"] = -1
    fdm.run_ic()
    fdm["simulation/do_simple_trim"] = 1
    return fdm


def fly(wind, *, gust_kt=0.0, seed=0, height_ft=1200, turn_deg=0.0, level_s=0.0, touchdown_fpm=150.0):
    """The truth of an approach and landing, by column.

    `wind(height_ft)` gives the speed in knots, the direction off the runway that it blows from, and the
    updraught. The flight is level for `level_s`, and turns through `turn_deg` on to final from 20 s.
    """
    fdm = _aircraft(height_ft, RUNWAY_DEG - turn_deg)
    nodes = [fdm.get_property_manager().get_node(name) for name, _ in _TRUTH.values()]
    random = np.random.default_rng(seed)
    gust, drive = np.zeros((2, 3))
    pitch, throttle, trim, on_ground, rows = (
        fdm["attitude/theta-deg"],
        fdm["fcs/throttle-cmd-norm"],
        0.0,
        0,
        [],
    )
    for step, kick in enumerate(random.normal(size=(900 * HZ, 3)), -SETTLING_S * HZ):
        time, height = step / HZ, fdm["position/h-agl-ft"] - WHEELS_FT
        # Turbulence with a time scale of 4 s, smoothed over about the length of the aircraft.
        drive += -drive / (4 * HZ) + gust_kt * math.sqrt(2 / (4 * HZ)) * kick
        gust += (drive - gust) / (0.4 * HZ)
        speed, off, up = wind(height)
        blows, grown = (RUNWAY_DEG + off) * DEG, min(1.0, (time + SETTLING_S) / 20) * KT / FT
        fdm["atmosphere/wind-north-fps"] = grown * (gust[0] - speed * math.cos(blows))
        fdm["atmosphere/wind-east-fps"] = grown * (gust[1] - speed * math.sin(blows))
        fdm["atmosphere/wind-down-fps"] = grown * (0.6 * gust[2] * min(1.0, height / 200) - up)
        now = [node.get_double_value() * size for node, (_, size) in zip(nodes, _TRUTH.values(), strict=True)]
        state = dict(zip(_TRUTH, now, strict=True))
        if time >= 0:
            rows.append(now)
        on_ground += bool(on_ground or state["WOW"])
        if on_ground > 4 * HZ:
            break
        course = RUNWAY_DEG - turn_deg + math.copysign(min(abs(turn_deg), max(0, time - 20) * 2.5), turn_deg)
        bank = max(-25, min(25, 2.5 * ((course - state["track"] + 180) % 360 - 180))) * min(1, height / 60)
        fdm["fcs/aileron-cmd-norm"] = 0.06 * (bank - state["roll"]) - 0.06 * state["roll rate"]
        sink = 0 if time < level_s else min(max(700, touchdown_fpm), touchdown_fpm + 11 * max(height - 8, 0))
        error = -sink - state["vertical speed"]
        pitch += 0.0012 * error / HZ
        low = (-1 if on_ground else pitch + 0.006 * error) - state["pitch"]
        trim += 0.04 * low / HZ
        fdm["fcs/elevator-cmd-norm"] = -0.22 * low - trim + 0.2 * state["pitch rate"]
        throttle += 0.002 * (150 - state["CAS"]) / HZ
        for engine in 0, 1:
            power = 0 if on_ground else throttle + 0.02 * (150 - state["CAS"])
            fdm[f"fcs/throttle-cmd-norm[{engine}]"] = max(0, min(1, power))
        fdm.run()
    truth = dict(zip(_TRUTH, np.array(rows).T, strict=True))
    truth["radio height"] -= WHEELS_FT
    return truth | {"time": np.arange(len(rows)) / HZ}


def record(truth, *, seed=0, channels=CHANNELS, errors=ERRORS):
    """Sparse columns, in which each channel has its own rate and its own slot in the frame."""
    random = np.random.default_rng(seed)
    every = HZ // 16
    columns = {"time": truth["time"][::every]}
    for slot, (name, (_, rate, noise, resolution)) in enumerate(channels.items()):
        scale, bias = errors.get(name, (0, 0))
        value = truth[name][::every] * (1 + scale) + bias + noise * random.normal(size=len(columns["time"]))
        value = (
            np.round((value % 360 if name in ("track", "true heading") else value) / resolution) * resolution
        )
        columns[name] = np.where((np.arange(len(value)) + slot) % (16 // rate) == 0, value, np.nan)
    return columns


def as_csv(columns, channels=CHANNELS):
    units = ["s", *(channels[name][0] for name in list(columns)[1:])]
    rows = np.column_stack(list(columns.values())).tolist()
    cells = [["" if math.isnan(value) else f"{value + 0.0:.9g}" for value in row] for row in rows]
    return "".join(",".join(row) + "\n" for row in (columns, units, *cells))


def gusting(off_deg):
    """55 kt easing to 45 kt; then from 90 ft, 30 kt after 5 s, and 38 kt and a swing of 20° after 5 s more."""
    steps = 0

    def wind(height_ft):
        nonlocal steps
        steps += bool(steps or height_ft < 90)
        speed = np.interp(steps / HZ, (0, 5, 10), (np.interp(height_ft, (90, 270), (45, 55)), 30, 38))
        return speed, off_deg - np.interp(steps / HZ, (5, 10), (0, 20)), 0.0

    return wind


if __name__ == "__main__":
    text = as_csv(
        record(fly(gusting(-35), gust_kt=1.0, height_ft=1600, turn_deg=90, level_s=70, touchdown_fpm=350))
    )
    title = "Generated with JSBSim by make_recording.py. This is not a real flight.\n"
    target = Path(__file__).parent / "harrowmere" / "generated-landing.csv.gz"
    target.write_bytes(gzip.compress((title + text).encode(), mtime=0))
