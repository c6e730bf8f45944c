"""The one reader for text and tables as people save them."""
