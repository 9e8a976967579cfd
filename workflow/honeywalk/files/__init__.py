"""Text and spreadsheet files as people save them."""
