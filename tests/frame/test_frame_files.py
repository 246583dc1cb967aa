"""What a frame file may not hold, and the limits."""

import pytest

from closedform import InputError, NoClosedFormError, draw
from closedform.derivations.frame.problem import derive_problem
from closedform.problems.beam import describe_beam
from closedform.problems.frame import describe_frame

ARM = {"group": "arm", "from": [0, 0], "to": ["L", 0], "EI": "EI"}
CLAMP = {"name": "A", "at": [0, 0], "fix": ["x", "y", "rotation"]}
FILE = {
    "parameters": {"L": 4, "EI": 9, "a": 4},
    "members": [ARM],
    "supports": [CLAMP],
    "loads": {"c": [{"at": ["L", 0], "force": [0, -1]}]},
}


def frame(**keys):
    return describe_frame("mine", **FILE | keys)


def loaded(**load):
    return {"loads": {"c": [load]}}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"members": [ARM, ARM | {"from": ["L", 0]}]}, r"entry 2 \(arm\): the member has zero len"),
        ({"members": [ARM, ARM | {"from": ["a", 0]}]}, "entry 2 .* no length at the values"),
        ({"members": [ARM, ARM]}, "given twice"),
        ({"members": [ARM | {"centre": [1, 0]}]}, "entry 1 .* different radii"),
        ({"members": [ARM | {"centre": ["a/2", 0]}]}, "different radii"),
        ({"members": [ARM | {"centre": ["L/2", 0], "rise": 1}]}, "not both"),
        ({"members": [ARM | {"EI": None}]}, "it needs 'EI'"),
        ({"members": [ARM | {"EI": "EI*(1 - 2*s)"}]}, "EI must be positive, but at s = 1/2"),
        ({"members": [ARM | {"hinges": ["middle"]}]}, "'from' or 'to'"),
        ({"members": [ARM | {"to": [1, 2, 3]}]}, "a frame is plane"),
        ({"supports": [CLAMP | {"fix": ["rotaton"]}]}, "Did you mean 'rotation'"),
        ({"springs": [{"at": [0, 0], "stiffness": 1}]}, "'along' with 'stiffness'"),
        (loaded(group="arn", pressure=1), "no member has the group 'arn'. Did you mean 'arm'"),
        (loaded(group="arm", s=1.5, force=[0, 1]), "s = 1.5 is on no member"),
        (loaded(group="arm", pressure=1, when=0), "it is on no member"),
        (loaded(group="arm", force=[0, 1]), "'s' is the place"),
        (loaded(at=["L/2", 0], force=[0, 1]), r"no joint at \(1/2\*L, 0\)"),
        (loaded(at=["L", 0], turn=1), "no support or spring"),
        (
            {"members": [ARM | {"hinges": "to"}], **loaded(at=["L", 0], couple=1)},
            "every member is hinged",
        ),
    ],
)
def test_a_fault_is_named_with_its_entry(keys, message):
    with pytest.raises(InputError, match=message):
        frame(**keys)


def test_a_mechanism_is_refused_with_the_part_that_moves_and_can_be_drawn(tmp_path):
    flap = {"group": "flap", "from": ["L", 0], "to": ["L", "a"], "EI": "EI", "hinges": "from"}
    loose = frame(members=[ARM, flap])
    with pytest.raises(InputError, match=r"These members move: members, entry 2 \(flap\)\.$"):
        derive_problem(loose)
    assert draw(loose, out=tmp_path).stat().st_size


def ladder(rungs, **keys):
    return frame(
        members=[
            {"group": "rail", "for": [f"i = 1 .. {rungs}", "j = 0 .. 1"], "EI": "EI"}
            | {"from": ["(i - 1)*L", "j*L"], "to": ["i*L", "j*L"]},
            {"group": "rung", "for": f"i = 0 .. {rungs}", "EI": "EI"}
            | {"from": ["i*L", 0], "to": ["i*L", "L"]},
        ],
        **keys,
    )


def test_the_limit_of_redundants():
    derivation = derive_problem(ladder(8))
    assert derivation["reaction_moment_A_c"].written_out(L=4) == 4
    with pytest.raises(NoClosedFormError, match="27 redundants, past the limit of 24"):
        derive_problem(ladder(9))


def test_the_limit_of_members():
    def arm(count):
        links = {"for": f"i = 1 .. {count}", "from": ["(i - 1)*L", 0], "to": ["i*L", 0]}
        return frame(members=[ARM | links])

    assert derive_problem(arm(40))["shear_arm_c"].written_out(i=1, s=0) == 1
    with pytest.raises(InputError, match="41 members, past the limit of 40"):
        arm(41)


def test_for_any_n_the_members_are_alike_and_leave_no_force_open():
    links = ARM | {"for": "i = 1 .. n", "from": ["(i - 1)*L", 0], "to": ["i*L", 0]}
    with pytest.raises(NoClosedFormError, match="must be alike"):
        derive_problem(frame(members=[links | {"EI": "i*EI"}]))
    with pytest.raises(NoClosedFormError, match="give such members EA"):
        derive_problem(frame(members=[links], supports=[CLAMP, {"at": ["n*L", 0], "fix": "x"}]))


def test_a_tapered_beam_is_pointed_to_frames():
    with pytest.raises(InputError, match='kind = "frame"'):
        describe_beam("mine", segments=[{"from": 0, "to": 1, "EI": "1 + x"}])
