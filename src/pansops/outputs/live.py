"""Marks a watched assessment's files: the report reloads itself, and both say when they are out of date."""

import hashlib
import html
import json
import re
from contextlib import suppress
from pathlib import Path

_SIGNAL = "watch.js"
# A page opened from a file may not fetch, but it may load a script.
_RELOADING = """<!--watch--><script>
function pansopsSaved(version) { if (version !== "%s") location.reload(); }
setInterval(() => {
  const script = document.createElement("script");
  script.src = "watch.js?" + Date.now();
  script.onload = script.onerror = () => script.remove();
  document.head.append(script);
}, 500);
</script><!--/watch-->"""
_BANNER = (
    '<!--stale--><p role="alert" style="position:sticky;top:0;z-index:9;padding:10px 14px;background:#b3261e;'
    'color:#fff;white-space:pre-line"><b>Out of date.</b> The design as last saved cannot be assessed.\n%s</p>'
    "<!--/stale-->"
)
_MARKS = re.compile(rb"<!--(watch|stale)-->.*?<!--/\1-->", re.DOTALL)
_BODY = re.compile(rb"<body[^>]*>|\Z")
_STALE_KEY = re.compile(rb'\A\{\n(?: "out_of_date": .*\n)?(?= "format": )')


def mark(folder: Path, error: str | None = None) -> bool:
    """Says whether there were outputs to mark. A file that is locked does not stop the watch."""
    try:
        results, page = ((folder / name).read_bytes() for name in ("results.json", "report.html"))
        if not (start := _STALE_KEY.match(results)):
            return False
        page = _MARKS.sub(b"", page)
        if error:
            key = f'{{\n "out_of_date": {json.dumps(error)},\n'.encode()
            _replace(folder / "results.json", key + results[start.end() :])
            banner = (_BANNER % html.escape(error)).encode(errors="replace")
            page = _BODY.sub(lambda body: body[0] + banner, page, count=1)
        version = hashlib.sha256(page).hexdigest()[:16]
        _replace(folder / "report.html", page + (_RELOADING % version).encode())
        _replace(folder / _SIGNAL, f'pansopsSaved("{version}");\n'.encode())
    except OSError:
        return False
    return True


def finish(folder: Path) -> None:
    """Leaves the files of an ordinary run, but for the marks on what is out of date."""
    with suppress(OSError):
        page = (folder / "report.html").read_bytes()
        if (plain := _MARKS.sub(lambda found: found[0] * (found[1] == b"stale"), page)) != page:
            _replace(folder / "report.html", plain)
        if (folder / _SIGNAL).read_bytes().startswith(b"pansopsSaved("):
            (folder / _SIGNAL).unlink()


def _replace(file: Path, content: bytes) -> None:
    staged = file.with_name(f".pansops-{file.name}")
    try:
        staged.write_bytes(content)
        staged.replace(file)
    finally:
        staged.unlink(missing_ok=True)
