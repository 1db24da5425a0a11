"""Structural Verilog, and a self-checking testbench for it.

The ports are `in[0:n-1]` and `out[0:n-1]`, so a literal reads as a vector does. Each stuck-at
fault site has a net that a simulator can force: `p3_0` for wire 0 at gate 3, and `o0` for output 0.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from revsat.circuit import Circuit
from revsat.formats.circuits.common.fitting import quoted, warn_of_losses
from revsat.formats.netlists.primitives import primitives

SEEN = "SEEN:"  # opens each line of the test file that a testbench prints
_LITERAL_BITS = 1024  # simulators limit the length of a token
_STRING_BYTES = 128
_PLAIN = set(range(32, 127)) - set(b'"\\`')

_TESTBENCH = """\
module {module}_tb;
  reg [0:{last}] in;
  wire [0:{last}] out;
  reg [0:{last}] applied [0:{count}], seen [0:{count}];
  integer tests = 0, failures = 0, n;

  {module} dut (.in(in), .out(out));

  // An x in the response is an output that is not observed. One without a value is shown as z.
  task check(input [0:{last}] vector, input [0:{last}] response);
    integer w;
    reg wrong;
    reg [0:{last}] shown;
    begin
      in = vector;
      #1 wrong = 0;
      for (w = 0; w <= {last}; w = w + 1) begin
        if (response[w] !== 1'bx && out[w] !== response[w]) wrong = 1;
        shown[w] = response[w] === 1'bx ? 1'bx : out[w] === 1'bx ? 1'bz : out[w];
      end
      if (wrong) $display("FAIL: %b gives %b, not %b", vector, out, response);
      tests = tests + 1;
      failures = failures + wrong;
      applied[tests] = vector;
      seen[tests] = shown;
    end
  endtask

  initial begin"""

_VERDICT = """\
    if (failures == 0) $display("PASS: %0d vectors", tests);
    // `revsat diagnose` finds these lines in the simulator's log.
{preamble}
    for (n = 1; n <= tests; n = n + 1) $display("{seen} %0d: %b %b", n, applied[n], seen[n]);
    if (failures != 0) $fatal(1, "%0d of %0d vectors failed", failures, tests);
    $finish;
  end
endmodule"""


def write(circuit: Circuit) -> Iterator[str]:
    warn_of_losses(circuit, "Verilog")
    wires, last = range(circuit.width), circuit.width - 1
    yield from _legend(circuit)
    yield f"module {_module(circuit)} (input wire [0:{last}] in, output wire [0:{last}] out);"
    inputs, outputs = [f"in[{wire}]" for wire in wires], [f"o{wire}" for wire in wires]
    for kind, output, operands in primitives(circuit, inputs, outputs, pins=True):
        yield f"  wire {output}; {kind} ({output}, {', '.join(operands)});"
    yield from (f"  buf (out[{wire}], o{wire});" for wire in wires)
    yield "endmodule"


def write_testbench(
    circuit: Circuit,
    tests: Sequence[tuple[str, str]],
    comments: Sequence[str],
    preamble: Iterable[str],
) -> Iterator[str]:
    """The `preamble` has the lines that open the test file which the testbench prints."""
    yield from (f"// note: {quoted(comment)}" for comment in comments)
    yield from _legend(circuit)
    yield _TESTBENCH.format(module=_module(circuit), last=circuit.width - 1, count=len(tests))
    for vector, response in tests:
        yield f"    check({_literal(vector)}, {_literal(response)});"
    printing = (statement for line in preamble for statement in _printing(f"{SEEN} {line}\n"))
    yield _VERDICT.format(seen=SEEN, preamble="\n".join(printing))


def _printing(text: str) -> Iterator[str]:
    """Statements that print the text as it is, whatever it holds."""
    signs = [chr(byte) if byte in _PLAIN else f"\\{byte:03o}" for byte in text.encode()]
    for start in range(0, len(signs), _STRING_BYTES):
        yield f'    $write("%s", "{"".join(signs[start : start + _STRING_BYTES])}");'


def _module(circuit: Circuit) -> str:
    """The prefix keeps any file's name from being a keyword, or from starting with a digit."""
    stem = Path(re.sub(r"(?i)\.gz$", "", circuit.name)).stem
    return "rev_" + re.sub(r"[^A-Za-z0-9]", "_", stem)[:200]


def _legend(circuit: Circuit) -> Iterator[str]:
    return (f"// wire {wire} is {quoted(name)}" for wire, name in enumerate(circuit.wires))


def _literal(bits: str) -> str:
    parts = [bits[i : i + _LITERAL_BITS].lower() for i in range(0, len(bits), _LITERAL_BITS)]
    literals = ", ".join(f"{len(part)}'b{part}" for part in parts)
    return f"{{{literals}}}" if parts[1:] else literals
