"""The limits that docs/command-line.md states. Past one, the answer is a quick refusal that names it."""

MB = 1024 * 1024

REPORT_BYTES = 50 * MB
CSV_BYTES = 500 * MB
WORKBOOK_BYTES = 50 * MB
ATTACHMENT_BYTES = 25 * MB
UNITS = 10_000
PARENT_COMPANIES = 500
DIGITS = 40
# A file of nothing but empty elements or objects would fit in 50 MB and still fill the memory.
XML_TAGS = 2_200_000
JSON_PARTS = 1_200_000
ROWS = 600_000  # of every kind in one report, months included
SHEET_ROWS = 400_000  # 10,000 units with three feedstocks of twelve months
SHEET_CHARACTERS = 100_000_000  # in the cells that are read
BLANK_ROWS = 1_100_000  # one after another; more than Excel can save
ROWS_IN_A_FORM = 500
LINE_CHARACTERS = 500
TEXT_CHARACTERS = 20_000
ERRORS_SHOWN = 500
