import pytest
from examples import codes, note

from railrams import InputError, ReadOptions, read_lifetimes, read_recurrences


def read(write, text, by=None, **options):
    return read_lifetimes(write(data=text) / "data.csv", ReadOptions(**options), by)


@pytest.mark.parametrize(
    "text",
    [
        "age,failed|5,1|7,0",
        "Hours,State (F or S)|5,F|7,S",
        "수명(km),고장여부|5,고장|7,관측중단",
        "time,censored|5,0|7,1",
        "age,censor|5,F|7,C",
        "lower,upper|5,5|7,*",
        "lower,upper|5,5|7,inf",
        "age_km,mode|5,wear|7,Censored",
        "age,mode|5,wear|7,",
    ],
)
def test_ways_to_say_what_failed(write, text):
    lives = read(write, text).lives
    assert (lives.age.tolist(), lives.failed.tolist(), lives.has_intervals) == (
        [5, 7],
        [True, False],
        False,
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("age,status|1,F|2,F|3,Z|4,Z|5,Z", {"Z": "suspension"}),
        ("age,censor|1,1|2,1|3,0|4,0|5,0", {"1": "failure", "0": "suspension"}),
        ("age,status|1,1|2,1|3,2|4,2|5,2", {"2": "suspension"}),
        ("age,status|1,F|2,F|3,|4,|5,", {"blank": "suspension"}),
        ("age,status|1,F|2,F|3,replaced|4,S|5,S", {"replaced": "suspension"}),
    ],
)
def test_a_status_that_cannot_be_known_names_the_option(write, text, words):
    with pytest.raises(InputError, match="`words`"):
        read(write, text)
    lives = read(write, text, words=words).lives
    assert (lives.failures, lives.suspensions) == (2, 3)


def test_impossible_rows_are_listed_and_left_out(write):
    records = read(write, "age,failed,entry|5,1,0|-1,1,0|4,0,6|0,1,0|0,0,0|5,1,0|8,1,0|,0,0")
    assert [place.row for each in records.notes for place in each.places] == [3, 9, 4, 5]
    assert (records.lives.failures, records.lives.suspensions) == (3, 1)
    with pytest.raises(InputError, match="row 3"):
        read(write, "age|5|0|7", strict=True)


def test_a_column_that_may_be_the_status_is_pointed_out(write):
    assert note(read(write, "age,rig|5,north|7,south"), "all-failed").level == "warning"


def test_any_header_can_group(write):
    assert read(write, "age,Depot|5,north|7,North|9,", "depot").groups == ["North", "North", "-"]
    assert "parts-pooled" in codes(read(write, "age,part|5,a|7,b"))


def test_ages_in_two_units_are_refused(write):
    with pytest.raises(InputError, match="several units"):
        read_lifetimes(write(a="age (km)|5", b="miles|7"))


@pytest.mark.parametrize(
    ("text", "ages", "failures"),
    [
        (
            "Number in State,Last Inspected,State F or S,State End Time|2,0,F,100|20,0,S,300",
            [100, 300],
            2,
        ),
        ("Start,End,Frequency|*,100,2|300,*,20", [100, 300], 2),
        ("hours,status,대수|100,F,2|300,end,20", [100, 300], 2),
        ("hours,mode|100,C|200,0|300,none", [100, 200, 300], 2),
    ],
)
def test_other_programs_layouts(write, text, ages, failures):
    lives = read(write, text).lives
    assert (lives.age.tolist(), lives.failures) == (ages, failures)


@pytest.mark.parametrize(
    ("text", "only", "cause"),
    [
        ("hours,failed,suspended|1,1,0", (), "two status columns"),
        ("start,end,event|1,5,1", (), "entry=HEADER"),
        ("hours,status,mode|1,F,A|2,S,", [("mode", "A")], r"`by` \(mode\)"),
        (
            "unit,hours,status|A,1,F|A,3,end|A,9,end|B,1,F|B,2,end|C,4,end",
            (),
            "several start or end",
        ),
    ],
)
def test_layouts_that_could_be_misread_are_refused(write, text, only, cause):
    with pytest.raises(InputError, match=cause):
        read(write, text, only=only)


def test_every_unit_is_watched_in_its_group_and_for_every_mode(write):
    folder = write(
        data="unit,hours,status,count,mode,line|A,100,F,1,x,5|A,200,F,1,y,5|A,400,end|rest,400,end,20,,5"
    )
    assert [
        (name, len(each.names)) for name, each in read_recurrences(folder, by="line").groups.items()
    ] == [("5", 21)]
    by_mode = read_recurrences(folder, by="mode").groups
    assert [(name, len(each.names), each.age.tolist()) for name, each in by_mode.items()] == [
        ("x", 21, [100]),
        ("y", 21, [200]),
    ]
