"""Limits on input, set well above real use. Past one, formcalc refuses at once and names it."""

ENTRY_CHARACTERS = 400
EXPONENT = 30
PLACES = 100
DIGITS = 100
PRECISION = 2000
FILE_BYTES = 256 * 2**20  # of a file that is read whole, such as a PDF
SHEET_CHARACTERS = 32 * 2**20  # of one sheet in TOML or JSON
PIPE_BYTES = 4 * 2**30  # of standard input, which is kept in a temporary file
WORKBOOK_BYTES = 2**30  # once unpacked
PACKING = 100  # how many times its own size a large workbook may unpack to
WORKSHEET_ROWS = 2**20  # the xlsx format's own limit
LINE_CHARACTERS = 2**24  # of a line of CSV
COLUMNS = 1_000_000  # of a line of CSV
TABLE_SHEETS = 20_000_000  # rows of a table of sheets
SHEET_ROWS = 20_000  # repeated rows of one sheet, such as a traverse's stations
PDF_PAGES = 20_000
NESTING = 20
TABLE_ROWS = 10_000_000  # of a generated table
CASES = 10_000_000  # of a set of fixtures
