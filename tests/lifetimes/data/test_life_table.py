"""Life data in the forms that spreadsheets and people give them."""

import random

import pytest

from reldsl.errors import LimitError, SpecError
from reldsl.lifetimes.data.life_data import LifeData, read_life_data

EXPECTED = LifeData([120.5, 1340], [2000])
LAYOUTS = [
    "time,status\n120.5,F\n2000,S\n1340,F",
    " Unit , HOURS , Status \r\n1, 120.5, failed\r\n\r\n,,\r\n2, 2000, Censored\r\n3, 1340, FAILED\r\n",
    "Time (h);Failed?\n120,5;yes\n2.000;no\n1.340;yes",
    "sep=;\nZeit;Zensiert\n120,5;0\n2 000;1\n1 340;0",
    "event\tt\n1\t120.5\n0\t2e3\n1\t1340",
    'hours,is_censored\n120.5,FALSE\n"2,000",TRUE\n"1,340",FALSE',
    "120.5,F\n2000,S\n1340,F",
    "120.5\n2000+\n1340",
    "hours\n120,5\n2000+\n1340",
    "time\n120.5 h\n>2000 h\n1340 h",
    "time,\n120.5,\n2000,+\n1340,",
    "Pump life test,,\nYear,2024,\n\nserial no,time to failure,state\n7,120.5,F\n8,2000,S\n9,1340,F\nTotal,3460.5,",
    "# exported, by hand\ntime,failed\n(h),-\n120.5,1\n2000,0\ntime,failed\n1340,1",
    "#,time,status\n1,120.5,F\n2,2000,S\n3,1340,F",
    "Failures,Suspensions\n120.5,2000\n1340,",
    "failure times;censored times\n120,5;2000\n1340",
    "Quantity,State,Time\n1,F,120.5\n0,F,7\n1,S,2000\n1,F,1340",
    "Laufzeit,Befund\n120.5,F\n2000,S\n1340,F",
]


@pytest.fixture
def read(tmp_path):
    def read(content, **columns):
        path = tmp_path / "life.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode("utf-8"))
        return read_life_data(path, **columns)

    return read


@pytest.mark.parametrize("text", LAYOUTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_layout_gives_the_same_data(read, text, encoding):
    assert read(text.encode(encoding)) == EXPECTED


def test_columns_may_be_chosen_by_heading_or_number(read):
    text = "hours,cycles,seal,shaft\n1,120.5,S,F\n2,2000,F,S\n3,1340,S,F"
    assert read(text, time="Cycles", status="shaft") == read(text, time=2, status="4") == EXPECTED


def test_a_count_repeats_its_row(read):
    assert read("time,status,count\n5,F,2\n9,S,3") == LifeData([5, 5], [9, 9, 9])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("time,status\n5,1\n9,0", "line 2: `1` in column `status` could mean failed or still working. Put the heading"),
        ("5,1\n9,0", "line 1: `1` in column `2` could mean failed"),
        ('time\n"1,250"\n900', "line 2: `1,250` could mean 1250 or 1.250"),
        ("time;status\n1.250;F\n900;S", "line 2: `1.250` could mean"),
        ("time;status\n1,5;F\n2.5;F", "line 3: `2.5` is not a number with `,` as its decimal mark"),
        ("12,5\n13,7", "line 1: `12,5` could have its time in column `1` or `2`"),
        ("hours,cycles\n5,50\n6,70", 'choose it with `time="cycles"`'),
        ("time,status\n5,5,F\n9,S", "line 2: `5,5,F` has more cells than the header"),
        ("time,status\n5,F\n12O,F", "line 3: `12O` is not a time"),
        ("12O\n5\n7", "line 1: `12O` is not a time"),
        ("time\n#DIV/0!\n5", "line 2: `#DIV/0!` is not a time"),
        ("time,status\nn/a,failed\n5,F\n6,F", "line 2: `n/a` is not a time"),
        ("time,status\n2024-03-01,F\n5,F", "line 2: `2024-03-01` is not a time"),
        ("time\n5\n-9", "line 3: `-9` is negative"),
        ("time\n5 h\n2 days", "line 3: `2 days` is not in the unit `h`"),
        ("time,status\n,F\n5,F", "line 2: the time is missing"),
        ("time,status\n5,F\n9,", "line 3: the status is missing"),
        ("time,status\n5,\n9,", "line 2: the status is missing"),
        ("time,status\n5,F\n9,lost", "line 3: `lost` is not a status"),
        ("time,status\n5+,F", "`5\\+` is marked as censored"),
        ("time,censored\n5,F\n9,T", "could mean false or failed"),
        ("time,failed,censored\n5,1,1\n9,0,1", "disagree on which units failed"),
        ("time,Zustand\n5,defekt\n6,defekt\n9,läuft", "line 2: `defekt` may say whether the unit failed"),
        ("time,count\n5,1.5", "`1.5` is not a number of units"),
        ('time,note\n5,"left open\n6,fine', "line 2: a cell here does not end"),
        ("time,status\n", "holds no times"),
        (b"PK\x03\x04 a workbook", "save it as CSV"),
    ],
)
def test_doubt_is_refused_with_its_place_and_cure(read, content, message):
    with pytest.raises(SpecError, match=message):
        read(content)


def test_an_unknown_column_is_refused(read):
    with pytest.raises(SpecError, match=r"no column `huors`\. Did you mean `hours`"):
        read("hours\n5", time="huors")


def test_a_huge_count_passes_the_limit(read):
    with pytest.raises(LimitError, match="MAX_OBSERVED_TIMES"):
        read("time,count\n5,999999999")


def test_damaged_files_are_read_or_refused(read):
    chance = random.Random(0)
    outcomes = set()
    for _ in range(600):
        text = list(chance.choice(LAYOUTS))
        for _ in range(chance.randint(1, 4)):
            place = chance.randrange(len(text) + 1)
            text[place : place + chance.choice([0, 1, 1, 6])] = chance.choice(["", *',;\t\n"+-.e019F #²٣', "\n\n"])
        try:
            data = read("".join(text))
            outcomes.add("read")
            assert data.total_time >= 0
        except SpecError as error:
            outcomes.add("refused")
            assert "life.csv" in str(error)
    assert outcomes == {"read", "refused"}
