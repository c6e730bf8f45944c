"""An assessed design as ARINC 424 records."""
