"""The constants that shape a run, each with its reason. Those of one engine stand beside it."""

# The first set
SHORT = 3  # seconds, up to which a limit is stretched by the grace while the set is incomplete
GRACE_A_GATE = 1e-5  # seconds more, so that a very long circuit has a complete set at any limit
LAST_WORD = 0.3  # seconds after that, in which to count a bound for an incomplete set
HEAD_SLICES = 30  # for undecided faults alone, as the engines start again if any is testable
HEAD = 0.4  # of the limit, at most, for those slices; on one core the clock decides nothing
CLASSIFYING = 30  # their share afterwards: a complete set matters more than a small one
HELPING = 3  # that of each further core, which at the end only races for the same few faults

# The opening
BRIEF_STAGES = 60  # with unobserved outputs, before a small circuit has to load the kernels
LONG, THIN = 1000, 20  # signals, and signals for each input, past which SAT seldom settles soon
OPENING_CUBES = 2000  # up to which the search for a clique takes a few milliseconds
OPENING_TABLE = 1 << 15  # cubes times vectors, up to which the ILP is over in a moment

# The shape of a task
NARROW = 12  # inputs, up to which enumeration beats SAT on a dense table
SPARSE_NARROW, SPARSE = 1.2, 3  # literals in a cube, each of which halves the columns of its row
HUGE = 80_000  # signals, from which SAT is tried on windows only, unless the task is shallow
SHALLOW = 0.9  # of the controls read inputs: then SAT takes little longer than loading its formula
WIDE = 40  # inputs, below which a plain vector is soon as mixed as a random one
MITERS = 15_000  # signals with miters, past which SAT above the bound takes a gigabyte in vain
MODES = 500_000  # cubes, past which to find the modes of a circuit is too long a slice
FEW = 32  # vectors in a first set, above which plain vectors and SAT with miters get nowhere

# Parts
PARTS = 12  # each may take processes of its own, so the smallest groups of wires share one part
UNSPLIT = 200_000  # signals, past which splitting takes seconds and seldom finds anything
LAGGING = 0.2  # the urgency of a part whose set is not the largest, and so decides nothing yet

# Turns
SLICE = 0.05  # about the seconds that an engine works before it yields
GIL_TURN = 0.0002  # seconds; Python's own 5 ms is longer than most calls of SAT
HEAD_START = 0.3  # seconds for local search, since every other engine gains from a small set
REFINED = 4000  # missed faults that the next round states: more would swamp SAT
