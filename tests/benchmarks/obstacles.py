"""Times the reading of 100,000 obstacles: python tests/benchmarks/obstacles.py"""

import random
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from pansops.design.sources import ObstacleFile
from pansops.obstacles.reader import read_obstacles

COUNT = 100_000
HEADERS = {
    "plain.csv": "id,lat,lon,elevation_m,type",
    "dof.dat": "",
    "dof.csv": "OAS,DMSLAT,DMSLON,TYPE,AGL,AMSL,ACCURACY",
}


def line(name, number, chance):
    label, top = f"ZZ-{number:06}", chance.randrange(3000)
    if name == "plain.csv":
        return f"{label},{45 + chance.random():.6f},{9 + chance.random():.6f},{top / 10},MAST"
    north, east = (f"{chance.randrange(60):02} {chance.randrange(6000) / 100:05.2f}" for _ in "NE")
    if name == "dof.csv":
        return f"{label},45 {north}N,009 {east}E,MAST,00100,{top:05},4D"
    return f"{label} O ZZ    {'':16} 45 {north}N 009 {east}E {'MAST':18} 1 00100 {top:05} R 4 D N {'':14} A 2030001"


def main():
    chance = random.Random(1)
    with TemporaryDirectory() as folder:
        for name, header in HEADERS.items():
            Path(folder, name).write_text("\n".join([header, *(line(name, n, chance) for n in range(COUNT))]))
            start = time.process_time()
            count = len(read_obstacles([ObstacleFile(file=name)], Path(folder))[0].records)
            print(f"{name}: {count} obstacles in {time.process_time() - start:.2f} s")


if __name__ == "__main__":
    main()
