// A full adder in Clifford+T gates: a + b + c = c + 2 * carry, if carry starts at 0.
OPENQASM 2.0;
include "qelib1.inc";
qreg a[1];
qreg b[1];
qreg c[1];
qreg carry[1];

// carry ^= a & b, and then b ^= a
h carry;
cx b, carry;
tdg carry;
cx a, carry;
t carry;
cx b, carry;
tdg carry;
cx a, carry;
t b;
t carry;
h carry;
cx a, b;
t a;
tdg b;

// carry ^= b & c, and then c ^= b
h carry;
cx c, carry;
tdg carry;
cx b, carry;
t carry;
cx c, carry;
tdg carry;
cx b, carry;
t c;
t carry;
h carry;
cx b, c;
t b;
tdg c;

cx a, b;
