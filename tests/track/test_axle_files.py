import pytest
from support import ROOT

from closedform.problems.errors import InputError
from closedform.problems.trains import Train, hslm, read_axles

POSITIONS, LOADS = (0, 3, 20.525), (170e3, 170.5e3, 85e3)
CLEAN = [
    "0 170000\n3 170500\n20.525 85000",
    "  0.0\t1.7e5 \n\n3.\t170500 # bogie\n20.525\t+85000\n# end",
    "10 170000\n13 170500\n30.525 85000",
    "0,170000\n3, 170500\n20.525,85000,,\n,,,",
    "0,0 170000\n3,0 170500\n20,525 85000",
    "0;170000\n3;170500\n20,525;85000",
    'x,P\n0,"170,000"\n3.0,"170,500"\n20.525,"85,000"',
    '"0,0","170000"\n"3,0","170500"\n"20,525","85000"',
    "sep=;\nLage [m];Achslast [N]\n0,0;170.000\n3;170.500\n20,525;85.000",
    "x;charge (N)\n0;170\u202f000\n3;170 500\n20,525;85'000",
    "Talgo 350\n2024-05-01\nTrain 1 of 2\n0 170000\n3 170500\n20.525 85000",
    "Load model\n0 170000\n3 170500\n20.525 85000",
    "Axle loads and positions\n0 170000\n3 170500\n20.525 85000",
    "HSLM-A1, 170 kN axles\nposition,load\n0,170000\n3,170500\n20.525,85000",
    "Zug für Tests;;\n;;\nPosition (m);Last (kN)\n0;170\n3;170,5\n20,525;85",
    "# x[m] P[kN]\n0 170\n3 170.5\n20.525 85",
    "Distance from front (m) Axle load (kN)\n0 170\n3 170.5\n20.525 85",
    "position_m,axle_load_kN\n0,170\n3,170.5\n20.525,85",
    "PositionM,AxleLoadKN\n0,170\n3,170.5\n20.525,85",
    "position,Load [K N]\n0,170\n3,170.5\n20.525,85",
    "Loads in kN\nMy train\nposition load\n0 170\n3 170.5\n20.525 85",
    "position\tload\nmm\tkN\n0\t170\n3000\t170.5\n20525\t85",
    "load [kN],position [m]\n170,0\n170.5,3\n85,20.525",
    "N,car,x [m],P [kN],note\n1,power car,0,170\n2,power car,3,170.5,new\n3,coach,20.525,85",
    "axle,position,load\n-,m,kN\n1,0,170\n2,3,170.5\n3,20.525,85",
    ",position,load\n0,0,170000\n1,3,170500\n2,20.525,85000",
    ";;\n;x;P, kN\n;0;170\n;3;170,5\n;20,525;85",
    "Координата, м;Нагрузка, кН\n0;170\n3;170,5\n20,525;85",
    "spacing [m],load [kN]\n0,170\n3,170.5\n17.525,85",
    "gap,load\n3,170000\n17.525,170500\n0,85000",
    "Gap to next axle (m) Axle load (kN)\n3 170\n17.525 170.5\n2 85",
    "distance from previous [mm];load [kN]\n1500;170\n3000;170,5\n17525;85",
    "Achslast;Achsabstand\nkN;m\n170;3\n170,5;17,525\n85;",
    "axle,gap_m,load_kN\n1,,170\n2,3,170.5\n3,17.525,85",
    "# gap P[kN]\n- 170\n3 170.5\n17.525 85",
    "x [m],spacing [m],load [kN]\n0,,170\n3,3,170.5\n20.525,17.525,85",
    "x,spacing,load\n0,0,170000\n3,3,170500\n20.525,17.525,85000",
]
REFUSED = [
    ("", "no line holds"),
    ("position,load\n", "no line holds"),
    ("0 170\n3 170", "look like kN"),
    ("0 170000\n3000 170000", "look like mm"),
    ("Gauge in mm\n0 170000\n3 170000", "look like m,"),
    ("0;170,000\n3;170,000", "could be 170 or 170000"),
    ("0 170.000\n3 170.000", "could be 170 or 170000"),
    ("0 170000\n3,525 170000", "could be 3.525 or 3525"),
    ("0,0,170000\n3,5,170000", "decimal commas"),
    ("x,P\n0,170000\n3,5,170000", "line 3.*other columns"),
    ("0;170000\n2.5;170000\n3,5;170000", "line 3.*other decimal mark"),
    ("1 0 170000\n2 3 170000", "3 columns"),
    ("O 170000\n3 170000", "line 1.*no axle"),
    ("0 17OOOO\n3 170000", "line 1.*no axle"),
    ("x,P\n0,\n3,170000", "line 2.*no axle"),
    ("x,P\n#N/A,170000\n3,170000", "line 2.*no axle"),
    ("0,170000\n#REF!,170000", "line 2.*no number"),
    ("0 170000\n3 nan", "line 2.*no number"),
    ("0 170000\n3 1e999", "line 2.*no axle"),
    ("0 170000\ntotal 170000", "line 2.*no number"),
    ("0 -170000", "sign"),
    ("x [m],P [kN]\n0,170000", "units"),
    ("0 170000\n11 170000\n3 170000", "line 3.*does not increase"),
    ("spacing [m],load [kN]\n2,170\n3,170", "before its axle or after"),
    ("gap to next [m],load [kN]\n0,170\n3,170", "line 2.*next axle is not above 0"),
    ("gap [m],load [kN]\n0,170\n3,170\n-1,170", "line 4.*previous axle is not above 0"),
    ("gap [m],load [kN]\n0,170\n3,170\n,170\n3,170", "line 4.*no number"),
    ("gap [m],load [kN]\n0,170\n3,170\n14,170\n17,170\n20,170", "as positions do"),
    ("axle;load [kN]\n1;170\n2;170", "only numbers the axles"),
    ("axle;load [kN];gap [m]\n1;170;\n2;170;", "only numbers the axles"),
    ("gap,load\n0,170000\n3000,170000", "look like mm"),
    ("next load\n0 170000\n3 170000", "suggests gaps"),
    ("x [m],load [kg]\n0,17000", "'kg' is unknown"),
    ("x [in],load [N]\n0,17000", "'in' is unknown"),
    ("x [m],load [1000 N]\n0,170", "'1000 N' is unknown"),
    ("x,wheel load,axle load\n0,85000,170000", "two columns"),
    ("0 170000 " * 200, "one axle a line"),
    ("".join(f"{n} 170000\n" for n in range(20_000)), "limit of 10,000"),
]


def read(tmp_path, text, encoding="utf-8", newline="\n"):
    path = tmp_path / "axles.csv"
    path.write_text(text, encoding, newline=newline)
    return read_axles(path)


@pytest.mark.parametrize("text", CLEAN)
def test_a_file_as_people_save_it(tmp_path, text):
    train = read(tmp_path, text)
    assert (train.positions, train.loads) == (pytest.approx(POSITIONS), pytest.approx(LOADS))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_any_usual_encoding(tmp_path, encoding, newline):
    text = "Güterzug\nLänge x (m);Last (kN)\n0;170\n3;170,5\n20,525;85\n"
    assert read(tmp_path, text, encoding, newline) == Train(POSITIONS, LOADS, "axles")


def test_a_legacy_no_break_space_parts_thousands(tmp_path):
    assert read(tmp_path, "0;170\u00a0000\n2,5;85\u00a0000", "cp1252").loads == (170e3, 85e3)


def test_a_unit_in_an_unknown_code_page_is_not_guessed(tmp_path):
    with pytest.raises(InputError, match="UTF-8"):
        read(tmp_path, "Координата, м;Нагрузка, кН\n0;170\n3;170", "cp1251")


@pytest.mark.parametrize(("text", "cause"), REFUSED, ids=range(len(REFUSED)))
def test_an_ambiguous_or_damaged_file_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


def test_small_loads_and_other_units_pass_when_named(tmp_path):
    assert read(tmp_path, "x [m],P [N]\n0,1").loads == (1,)
    assert read(tmp_path, "x (ft),load (t)\n0,20\n10,20") == Train(
        [0, 3.048], [196133] * 2, "axles"
    )


def test_the_example():
    train = read_axles(ROOT / "examples" / "regional_train.csv")
    assert (len(train.loads), sum(train.loads), train.positions[-1]) == (12, 1930e3, 66.3)


@pytest.mark.parametrize("number", range(1, 11))
def test_hslm_has_its_axles_and_length_and_is_symmetric(number):
    coaches = [18, 17, 16, 15, 14, 13, 13, 12, 11, 11][number - 1]
    load = [170, 200, 180, 190, 170, 180, 190, 190, 210, 210][number - 1]
    train, length = hslm(number), 37.525 + (coaches + 2) * (17 + number)
    assert train.loads == (1e3 * load,) * (2 * coaches + 14)
    assert [length - position for position in train.positions[::-1]] == pytest.approx(
        train.positions
    )


@pytest.mark.parametrize(
    ("positions", "loads"), [([], []), ([0, 1], [1]), ([1, 0], [1, 1]), ([0], [float("nan")])]
)
def test_a_train_from_python_is_checked(positions, loads):
    with pytest.raises(InputError):
        Train(positions, loads)
