"""The headings under which tables give a place."""

import re

from pansops.tabular.headings import Heading

_NOTATION = "(?:wgs84|decimal|dec|deg|degrees|dd|dms|in|obstacle|obst)*"
_GRID = r"(?:utm|grid|point|coord|coordinate|twd97)?"
_POSITION = "(?:position|pos|coordinates?|coords?|lat(?:itude)?lon(?:g|gitude)?|[座坐][標标])"
_PATTERNS = {
    "latitude": rf"{_NOTATION}(?:lat(?:itude)?|[緯纬]度){_NOTATION}(?:n|north|y)?",
    "longitude": rf"{_NOTATION}(?:lon|long|lng|longitude|[經经]度){_NOTATION}(?:e|east|x)?",
    "position": rf"{_NOTATION}{_POSITION}{_NOTATION}",
    "geometry": "(?:the)?(?:geometry|geom|wkt)+",
    "easting": rf"{_GRID}(?:x?eastings?x?|east|x|e){_GRID}",
    "northing": rf"{_GRID}(?:y?northings?y?|north|y|n){_GRID}",
}
_PLACE = re.compile("|".join(f"(?P<{role}>{pattern})" for role, pattern in _PATTERNS.items()))


def place_role(heading: Heading) -> str | None:
    match = _PLACE.fullmatch(heading.key)
    return match.lastgroup if match else None
