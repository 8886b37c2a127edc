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
XML_TAGS = 3_000_000
JSON_ROWS = 600_000
ROWS_IN_A_FORM = 500
LINE_CHARACTERS = 500
TEXT_CHARACTERS = 20_000
ERRORS_SHOWN = 500
