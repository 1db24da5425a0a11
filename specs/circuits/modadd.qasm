// b becomes (a + b) mod p, for a and b below p = 2^64 - 59, with Cuccaro's adder.
// It has a bug on purpose, which docs/audit.md finds. k, carry and flag are ancillas.
OPENQASM 3.0;
include "stdgates.inc";

gate maj c, y, x { cx x, y; cx x, c; ccx c, y, x; }
gate uma c, y, x { ccx c, y, x; cx x, c; cx c, y; }

qubit[64] a;
qubit[64] b;
qubit[64] k;
qubit carry;
qubit flag;

// b += a, and the flag takes the overflow.
maj carry, b[0], a[0];
for int i in [1:63] { maj a[i - 1], b[i], a[i]; }
cx a[63], flag;
for int i in [63:-1:1] { uma a[i - 1], b[i], a[i]; }
uma carry, b[0], a[0];

// The sum is also p or more if b + 59 overflows.
for int i in {0, 1, 3, 4, 5} { x k[i]; }
maj carry, b[0], k[0];
for int i in [1:63] { maj k[i - 1], b[i], k[i]; }
cx k[63], flag;
for int i in [63:-1:1] { inv @ maj k[i - 1], b[i], k[i]; }
inv @ maj carry, b[0], k[0];
for int i in {0, 1, 3, 4, 5} { x k[i]; }

// If so, b += 59, which takes p away.
for int i in {0, 1, 3, 4, 5} { cx flag, k[i]; }
maj carry, b[0], k[0];
for int i in [1:63] { maj k[i - 1], b[i], k[i]; }
for int i in [63:-1:1] { uma k[i - 1], b[i], k[i]; }
uma carry, b[0], k[0];
for int i in {0, 1, 3, 4, 5} { cx flag, k[i]; }

// The sum has wrapped if it came out below a, so that comparison clears the flag.
x b;
x carry; // or equal
maj carry, b[0], a[0];
for int i in [1:63] { maj a[i - 1], b[i], a[i]; }
cx a[63], flag;
for int i in [63:-1:1] { inv @ maj a[i - 1], b[i], a[i]; }
inv @ maj carry, b[0], a[0];
x carry; // or equal
x b;
