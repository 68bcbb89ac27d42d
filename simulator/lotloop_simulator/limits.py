"""How much Lotloop takes on. Each limit is well above real use, and past it the refusal is quick."""

SCENARIO_BYTES = 5 * 2**20
TABLE_BYTES = 300 * 2**20
UNPACKED_WORKBOOK_BYTES = 600 * 2**20
TABLE_COLUMNS = 16_384
YAML_VALUES = 1_000_000  # with aliases written out
YAML_DEPTH = 20
ITEMS = 2_000
MACHINES = 200
PERIODS = 1_000_000
HORIZON = 5_000
BUCKETS_A_PERIOD = 1_000
ITEM_PERIODS = 20_000_000  # of history
RUN_ROWS = 10_000_000  # periods, times items and machines
PLAN_CELLS = 500_000  # recipes times buckets, and items times periods
CHANGEOVERS = 5_000_000  # pairs of items on one machine, over all machines
FIGURE = 1e12
POLICIES = 500
REPLICATIONS = 10_000
FUTURES = 100_000
ADVICE_RUNS = 1_000
EVENT_BYTES = 64 * 2**10
EVENT_KEY = 255
PENDING_EVENTS = 1_000
PREVIEWS = 4  # under way or waiting
PREVIEW_PERIODS = 520
PREVIEW_REPLICATIONS = 200
