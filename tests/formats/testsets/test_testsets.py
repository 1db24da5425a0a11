import csv
import json
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from revsat.circuit import Circuit, Labels
from revsat.errors import InputError, RevsatWarning
from revsat.formats import load, read_tests, write_tests

ABC = Circuit("abc", name="dir/abc.real", labels=Labels(outputs=("g", "g", "sum")))
RESULT = {"version": 1, "wires": list("abc"), "vectors": ["001"], "responses": ["X10"]}
ATALANTA = """* Name of circuit:  c.bench
* Primary inputs :
  {}

* Primary outputs:
  o0 o1
  o2

* Test patterns and fault free responses:

{}
"""


@pytest.fixture
def read(tmp_path):
    def reader(text, circuit=ABC):
        (tmp_path / "tests").write_text(text)
        return read_tests(tmp_path / "tests", circuit)

    return reader


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "001\n110",
        "0 0 1 # first\n\n1\t1\t0 // second",
        "0,0,1,,\n,,,,\n1;1;0",
        '"001"\n="110"',
        "1: 001\n2) 110",
        "Test vectors for abc.real, 2 May 2024\n\nvector\n001\n110",
        "My tests,,\nc,a,b\n1,0,0\n0,1,1",
        "C B A\n100\n011",
        "Sum: c = a and b\n001\n110",
        "```text\na,b,c\n-,-,-\n0,0,1\n1,1,0\n```",
        "cba\n100\n011",
        "# c b a\n100\n011",
        "sep=;\nNo;b;c;a;Note\n1;0;1;0;first, easy\n2;1;0;1;",
        "#,a,b,c\n1,0,0,1\n2,1,1,0",
        ",a,b,c\n0,0,0,1\n1,1,1,0",
        "id,vector,remark\n1,001,fine\n10,110,",
        "| c | b | a |\n|---|---|---|\n| 1 | 0 | 0 |\n| 0 | 1 | 1 |",
        "a,b,c\nFALSE,false,True\nTRUE,TRUE,FALSE",
        "False False True\n1 1 0",
        "case,a,b,c\n0,0,0,1\n1,1,1,0",
        "id,a,b,c,note\n1,0,0,1\n1,1,1,0,1",
        "in,in,in\na,b,c\n0,0,1\n1,1,0",
        '# wires: ["c","b","a"]\n100\n# wires: ["c","b","a"]\n011',
        "a,b,c\n0.0,0.0,1.0\n1.0,1.0,0.0",
    ],
)
def test_vectors_as_people_write_them(read, text):
    tests = read(text)
    assert (tests.vectors, tests.responses) == (("001", "110"), (None, None))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "001 x10",
        "001 -> -10",
        "Test vectors\n001 X10",
        "0 0 1 | X 1 0",
        "vector;response\n001;X10",
        "response,vector\nX10,001",
        "c b a  c b a\n100 01X",
        "c b a\n100 01X",
        "a,b,c,c',b'\n0,0,1,0,1",
        "out b,in c,in b,in a,sum\n1,1,0,0,0",
        "a,b,c,g,g,SUM\n0,0,1,X,1,0",
        "a,b,c,p,q,r\n0,0,1,X,1,0",
        "in a,in b,in c,out a,out b,out c\n0,0,1,,1,0",
        '# wires: ["c", "a", "b"]\n100 0X1',
        ATALANTA.format("i0 i1 i2", "   1: 001 x10"),
        ATALANTA.format("i0 i1 i2", "g1_0 /1\n      1: 001 x10"),
        ATALANTA.format("c b a", "test    1: 100 01x"),
        json.dumps(RESULT),
        json.dumps([RESULT], indent=2),
        f"```json\n{json.dumps(RESULT, indent=2)}\n```",
        f"I ran\n```sh\nrevsat minimize\n```\nand got:\n\n~~~\n{json.dumps(RESULT)}\n~~~\nBye",
        json.dumps(RESULT | {"wires": list("cba"), "vectors": ["100"], "responses": ["01X"]}),
        '{"circuit": "bad.real", "error": "no"}\n' + json.dumps(RESULT | {"circuit": "abc.real"}),
    ],
)
def test_responses_as_people_and_tools_write_them(read, text):
    tests = read(text)
    assert (tests.vectors, tests.responses) == (("001",), ("X10",))


def test_each_vector_has_its_line(read):
    tests = read("# two\n001\n\n110 000\n")
    assert (tests.lines, tests.responses) == ((2, 4), (None, "000"))


def test_a_dont_care_is_filled_and_reported(read):
    with pytest.warns(RevsatWarning, match="filled 3 don't-care bits .*line 2"):
        tests = read("111\nXx-", Circuit("abc", constants=(1, None, 0)))
    assert tests.vectors == ("111", "100")


@pytest.mark.parametrize("text", ["p,q,r\n0,0,1", json.dumps(RESULT | {"wires": list("pqr")})])
def test_foreign_names_are_matched_in_order_and_reported(read, text):
    with pytest.warns(RevsatWarning, match="matched in order"):
        assert read(text).vectors == ("001",)


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ("110\n11", "leading zeros", 2),
        ("1,10", "leading zeros", 1),
        ("vector,response\n101,1", "leading zeros", 2),
        ("1.01E+02", "spreadsheet has rounded", 1),
        ("0011", "found 4 bits, but the circuit has 3 wires", 1),
        ("001100", "found 6 bits", 1),
        ("0 0 1 1", "found 4 bits", 1),
        ("1O1\n001", "not 1O1", 1),
        ("021\n001", "not 021", 1),
        ("101 first vector\n001", "not first", 1),
        ("NaN,0,1\n0,0,1", "not NaN", 1),
        ("a,b,c\nabout 0,zero,one\n0,0,1", "not about", 2),
        ("0,0,1\n#DIV/0!,0,1", "not #DIV", 2),
        ("001\nthe end", "not the", 2),
        ("a,b,z\n0,0,1", "no column for wire c", 1),
        ("a,b,c,a,b,c\n0,,1,1,,", "no bit", 2),
        ("", "no vectors", None),
        ("a,b,c", "no vectors", None),
        ("My tests\nvector,response\n,", "no vectors", None),
        ("a,b,c\nH,L,H\n0,0,1", "not H", 2),
        ("a,b,c\nWAHR,FALSCH,WAHR", "not WAHR", 2),
        ('# wires: ["a","b","c"]\nHLH', "not HLH", 2),
        ("yes,no,yes\n0,0,1", "not yes", 1),
        ("HLH LLH\n001", "not HLH", 1),
        ("first=0 second=0 third=1\n110", "not first", 1),
        ("T F T", "not T", 1),
        ("0xA 0xB\n001", "not 0xA", 1),
        ("3'hA\n001", "not 3", 1),
        ("a,b,c,a',total\n0,0,1,0,1", "column `total` holds bits.* wire b has no column", 1),
        ("a,b,c,answer\n0,0,1,010", "column `answer` holds bits", 1),
        ("a,b,c,\n0,0,1,1", "column 4 holds bits", 1),
        ("flag,a,b,c\nTRUE,0,0,1", "column `flag` holds bits", 1),
        ("a,b,c,a',b',c',sum\n0,0,1,0,0,1,0", "`sum` holds bits for which there is another", 1),
        ("vector,expected,observed\n001,001,011", "`expected` holds bits for which", 1),
        ("a,a',b,b',c,c'\n00 11 01", "a cell under each of the 6 headings", 2),
        ('001\n# wires: ["c","b","a"]\n100', "order of the wires changes", 2),
        ("a,b,c,shots\n0,0,1,0", "shots must be a whole number", 2),
        (json.dumps(RESULT | {"shots": [1.5]}), "shots must be a whole number", 1),
        (json.dumps(RESULT | {"shots": []}), "a number for each vector", 1),
        (json.dumps(RESULT | {"models": [1]}), "list of strings", 1),
        ("# revsat tests, version 2\n001", "later revsat", 1),
        ('# wires: ["a", "b"]\n00', "for a circuit of 2 wires", 1),
        (json.dumps(RESULT | {"version": 2}), "later revsat", 1),
        (json.dumps(RESULT | {"vectors": [1]}), "list of strings", 1),
        (json.dumps(RESULT | {"vectors": ["01"]}), "each of 3 wires", 1),
        (json.dumps(RESULT)[:-3], "cut short", 1),
        (f"Result:\n```json\n{json.dumps(RESULT)[:-1]}\n```", "cut short", 4),
        ("001 0z1", "output b has no value for the vector 001", 1),
        (f"// saved\n{json.dumps(RESULT)}", "JSON must be alone", 2),
        ("0z1 001", "not 0z1", 1),
        ("FAIL: 110 gives 000, not 001\nSEEN: # revsat tests\nSEEN: 1: 001 001", "whole log", 1),
        ('{"complete": true}', 'no "vectors"', 1),
        (json.dumps(RESULT) * 2, "holds 2 results", None),
    ],
)
def test_refusals(read, text, cause, line):
    with pytest.raises(InputError, match=cause) as caught:
        read(text)
    assert caught.value.line == line


def test_a_spare_column_of_bits_is_reported(read):
    with pytest.warns(RevsatWarning, match="column `passed` holds bits"):
        assert read("a,b,c,a,b,c,passed\n0,0,1,0,1,1,1").responses == ("011",)


@pytest.mark.parametrize("file", ["t.txt", "t.csv", "t.tsv"])
def test_shots_read_back(tmp_path, file):
    write_tests(tmp_path / file, ABC, ["001", "110"], ["001", "110"], shots=[1, 30])
    with warnings.catch_warnings(action="error"):
        assert read_tests(tmp_path / file, ABC).shots == (1, 30)


def test_two_wires_that_lost_their_zeros_are_not_read_bit_by_bit(read):
    assert read("0,0\n1,1", Circuit("ab")).vectors == ("00", "11")
    with pytest.raises(InputError, match="leading zeros"):
        read("0,0\n1,1\n10,11", Circuit("ab"))


NAMES = st.sampled_from(["0", "1", "X", "in a", "out a", "a", "A", "vector", "=1+1"]) | st.text(
    "ab'#,;\"\\ \n\t=é", max_size=3
)


@pytest.mark.parametrize("file", ["tests.txt", "tests.CSV", "tests.tsv.gz"])
@given(st.lists(NAMES, min_size=1, max_size=5, unique=True), st.data())
def test_what_is_written_reads_back_in_any_order_of_wires(tmp_path, file, names, data):
    def bits(signs):
        return st.text(signs, min_size=len(names), max_size=len(names))

    rows = data.draw(st.lists(st.tuples(bits("01"), bits("01X")), max_size=4))
    vectors, responses = [row[0] for row in rows], [row[1] for row in rows]
    write_tests(tmp_path / file, Circuit(names), vectors, responses, ["two\n1", 'wires: ["z"]'])
    with warnings.catch_warnings(action="error"):
        tests = read_tests(tmp_path / file, Circuit(names[::-1]))
    assert [vector[::-1] for vector in tests.vectors] == vectors
    assert [response[::-1] for response in tests.responses] == responses


def test_csv_has_a_bit_a_cell_and_no_formula(tmp_path):
    write_tests(tmp_path / "t.csv", Circuit(["=1+1", 'a,"b']), ["01"], ["X0"])
    assert list(csv.reader((tmp_path / "t.csv").read_text().splitlines())) == [
        ["in =1+1", 'in a,"b', "out =1+1", 'out a,"b'],
        ["0", "1", "X", "0"],
    ]


def test_responses_must_fit(tmp_path):
    with pytest.raises(InputError, match="needs a response"):
        write_tests(tmp_path / "t", ABC, ["001"], ["01"])


def test_recorded_patterns_of_atalanta_have_our_responses(corpus):
    paths = sorted((corpus / "atalanta").glob("*.test"))
    assert paths
    for path in paths:
        circuit = load(next(corpus.glob(f"*/{path.stem}.real")))
        tests = read_tests(path, circuit)
        assert list(tests.responses) == circuit.run(tests.vectors)
