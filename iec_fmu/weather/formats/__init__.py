"""One reader a format. `detect.py` chooses among them; `labels.py` holds what they share.

A reader has `recognises` and `read`, and hands on `Records` for the checks and repairs that all
formats get. It works on a sheet's rows, or, if the format has a row of headers, on the table
found under them, and then names in `COLUMNS` any columns it needs beside the weather.
"""
