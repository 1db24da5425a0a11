"""The stated limits, each with its reason. Input past one is refused, not attempted."""

# Public circuits reach 1,600 wires and 1.5 million gates.
WIRES = 100_000
GATES = 10_000_000

# A table gate is stored row by row, and simulated as about k * 2^(k-1) Toffoli gates.
TABLE_PINS = 10

# A block of quantum gates is simulated on every pattern of its wires, and each wire in
# superposition doubles the amplitudes. These admit every block of 10 wires.
BLOCK_WIRES = 16
BLOCK_AMPLITUDES = 1 << 20

# Gates times amplitudes in one block of more than 8 wires, which is about ten seconds.
BLOCK_WORK = 1 << 29

# A gate of k pins needs 2^k vectors under the cell model.
CELL_VECTORS = 1 << 16

# The conditions of one model are held in memory, at four bytes a literal and more while sorting.
CONDITION_LITERALS = 50_000_000

# Missed faults are listed one by one.
LISTED_FAULTS = 20_000_000

# With garbage ignored, the effect of each fault is propagated to the outputs.
PROPAGATED_FAULTS = 5_000_000
PROPAGATED_GATES = 250_000_000_000  # faults times gates: at worst ten seconds for 64 vectors

# The ILP has one variable for each assignment to the inputs that matter.
ILP_WIRES = 16
ILP_CELLS = 1 << 31  # gates times assignments, which are all simulated at once

# Decomposition solves each ILP to the end, which can take most of a minute on this many wires.
SUBCIRCUIT_WIRES = 12

# The size of a file once decompressed. 1.5 million gates take about 30 MB; certificates are larger.
FILE_BYTES = 1 << 30

# Room for the largest circuit with a comment and a blank line beside each gate.
FILE_LINES = 30_000_000

# Room for a line that lists the most wires, at 50 characters a name.
LINE_LENGTH = 5_000_000

# Definitions that call definitions, loops in loops, and brackets in an expression. Qiskit's
# exports nest about ten deep.
NESTING = 64

# A loop evaluates an expression at each turn. Exporters write about thirty characters.
EXPRESSION_LENGTH = 10_000

# The bits that OpenQASM's conditions read. Each takes some hundred bytes while loading.
CONDITION_BITS = 2_000_000

# The widest value of a user's expression, which leaves room for a register of every wire.
VALUE_BITS = 1 << 17

# Expressions are built in Python, in some seconds. All the assumptions together may have a product
# of two 256-bit numbers, and an expected value its remainder too.
ASSUMED_GATES = 600_000
EXPECTED_GATES = 1_500_000

# Calls and repeats can multiply very wide gates, which the count of gates alone would miss.
EXPANDED_PINS = 100_000_000

# The cell bounds take a long division for each wide gate, so counts alone are limited as well.
COUNTED_PINS = 100_000_000

# An (L,n)-complete set is written out bit by bit: 20 wires for NCT and U, 4,471 for C.
UNIVERSAL_BITS = 20_000_000

# A circuit that defeats a set may take five gates for each of the set's bits. This admits every
# set on up to 14 wires.
DEFEATED_BITS = 1 << 17

# A diagram has a cell for each wire at each gate, and marks its faults one by one.
DRAWN_CELLS = 1_000_000
MARKED_FAULTS = 200_000

# The paper's constructions are written out bit by bit, and each vector is run back to the inputs:
# a step takes one vector past one wire of one gate or level.
CONSTRUCTED_BITS = 100_000_000
CONSTRUCTED_STEPS = 200_000_000_000

# A test file is held in memory. The largest cell-fault sets have tens of thousands of vectors.
VECTORS = 2_000_000

# OpenQASM 2 has no wide gates, and their definitions grow with the square of the controls.
QASM2_CONTROLS = 1_000

# The candidates of a diagnosis are held in memory, at about a kilobyte each.
CANDIDATES = 1_000_000

# To locate faults, each is held in memory, and propagated to the outputs for each set proposed.
LOCATED_FAULTS = 500_000
LOCATED_GATES = 5_000_000_000  # faults times gates

# A fault dictionary is put together in memory, at about four times its size.
DICTIONARY_BYTES = 1 << 28

# The verifier injects each fault on its own, at about 50,000 a second.
VERIFIED_FAULTS = 50_000_000

# The verifier's formulas and the DIMACS export are Python objects, of about a gigabyte at most.
FORMULA_NODES = 2_000_000
CNF_LITERALS = 20_000_000
CNF_FAULTS = 2_000_000

# The verifier tries every assignment to so many inputs. It then holds a bit for each at every wire
# and gate, and a byte for each cell of a table.
EXHAUSTED_WIRES = 20
EXHAUSTED_BITS = 1 << 32
TABLE_CELLS = 1 << 29

# Exhaustive search recurses once for each vector, and multiplies its work each time.
ENUMERATED_VECTORS = 32

# From a half on, noise can make a good device look like any faulty one, and near it shots explode.
NOISE = 0.49

# A fault that needs more shots of one vector is lost in noise.
NOISY_SHOTS = 100_000

# The binomial tails of given shots are summed term by term.
JUDGED_SHOTS = 1_000_000_000
