// A full adder in Clifford+T gates. With z = 0, c becomes the sum of a, b and c, and z the carry.
OPENQASM 2.0;
include "qelib1.inc";
qreg a[1];
qreg b[1];
qreg c[1];
qreg z[1];

// z ^= a & b, and then b ^= a
h z;
cx b, z;
tdg z;
cx a, z;
t z;
cx b, z;
tdg z;
cx a, z;
t b;
t z;
h z;
cx a, b;
t a;
tdg b;

// z ^= b & c, and then c ^= b
h z;
cx c, z;
tdg z;
cx b, z;
t z;
cx c, z;
tdg z;
cx b, z;
t c;
t z;
h z;
cx b, c;
t b;
tdg c;

cx a, b;
