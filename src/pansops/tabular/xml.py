"""XML from strangers: no entity is expanded and nothing is fetched."""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from pansops.errors import InputError
from pansops.tabular.archives import MOST_BYTES
from pansops.tabular.text import codec_of

DEEPEST = 200
HREF = "{http://www.w3.org/1999/xlink}href"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]{1,40})["']""")


def parse_xml(data: bytes, name: str) -> Element:
    """The root. Tags and attributes are `{namespace}name`, as ElementTree has them."""
    if len(data) > MOST_BYTES:
        raise InputError(f"{name} is larger than {MOST_BYTES >> 20} MB, which is the limit. Split it.")
    builder = TreeBuilder()
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > DEEPEST:
            raise InputError(f"{name} nests elements more than {DEEPEST} deep, which is the limit.")
        builder.start(_qualified(tag), {_qualified(key): value for key, value in attributes.items()})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(_qualified(tag))

    def refuse(*_: object) -> None:
        raise InputError(f"{name} has a DOCTYPE, which could define entities and is not read. Remove it.")

    parser = expat.ParserCreate("utf-8", "}")
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = builder.data
    parser.StartDoctypeDeclHandler = refuse
    try:
        parser.Parse(_as_utf8(data, name), True)
    except expat.ExpatError as error:
        raise InputError(f"{name} is not well-formed XML: {error}.") from None
    return builder.close()


def local_name(element: Element) -> str:
    """The tag without its namespace, which changes with each version of a format."""
    return element.tag.rpartition("}")[2]


def text_of(element: Element, path: str) -> str:
    """`path` is of local names, joined by /."""
    return " ".join((element.findtext("{*}" + path.replace("/", "/{*}")) or "").split())


def _qualified(name: str) -> str:
    return "{" + name if "}" in name else name


def _as_utf8(data: bytes, name: str) -> bytes:
    """Expat knows no code page of several bytes, such as Big5."""
    declared = _DECLARED.match(data)
    encoding = declared[1].decode() if declared else None
    # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    wide = encoding and encoding.lower().startswith(("utf-16", "utf-32"))
    codec = codec_of(data, name, None if wide else encoding) or "utf-8"
    try:
        return data.decode(codec).lstrip("\ufeff \t\r\n").encode()
    except ValueError:
        raise InputError(f"{name} is not {codec} text. Save it as UTF-8.") from None
