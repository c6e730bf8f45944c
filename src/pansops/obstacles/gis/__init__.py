"""GIS and CAD files. None is opened in a way that lets it name another file or a URL."""
