import pytest
from hypothesis import given
from hypothesis import strategies as st

from persistence.tables.cells import Hours, Span, Style, Time, Window
from persistence.tables.cells.kind import PLAIN, BadCell

FOREIGN = Style(is_foreign=True)
HOURS = {
    "": (
        "Mo-Su 00:00-00:00", "00:00-00:00", "Mo-Su 00:00-24:00", "Mo-Su,PH 00:00-23:59", "24/7; PH off", "0-24",
        "L-D: 24H", "24h/24 7j/7", "Open 24 hours", "24h/dobę", "Mo-Fr 0-24; Sa-Su 24h", "24 hours, 7 days a week",
    ),
    "Mon-Sat 06:00-22:00": (
        "Mon-Sun 06:00-22:00; Sun closed", "06:00-22:00; Su off", "6-22 closed on Sundays", "Sun closed; 6-22",
        "daily except Sunday 6-22", "6-22 oprócz niedziel i świąt", "codziennie 6-22, w niedziele nieczynne",
        "täglich 6-22 Uhr außer So", "6-22 Uhr (Sonn- und Feiertage geschlossen)", "Mo-Su 06:00-22:00; Su,PH off",
        "6-22 pn-sob, nd nieczynne", "Mo-Sa 6-22\nSo Ruhetag", "closed Sun, Mon-Sat 6-22", "6-22 Sun closed",
    ),
    "Mon-Fri 06:00-22:00": ("6-22 Sat, Sun closed", "6-22 except weekends", "6-22; sob i nd zamknięte"),
    "Sun-Fri 06:00-22:00; Sat 07:00-15:00": (
        "Mo-Su 06:00-22:00; Sa 07:00-15:00", "Mon-Sun 06:00-22:00; Sat 07:00-15:00", "pn-nd 6-22, sob 7-15",
        "06:00-22:00; Sat 07:00-15:00",
    ),
    "06:00-12:00; 13:00-22:00": (
        "06:00-22:00; 12:00-13:00 off", "6-22, 12-13 closed", "6-22 (przerwa 12-13)", "6-22 Uhr, Mittagspause 12-13",
        "6-22 closed for lunch 12-13", "6-22 except 12-13", "6-22 closed 12-13", "6-12; 13-22",
    ),
    "Mon-Tue 06:00-22:00; Thu-Sat 06:00-22:00": ("Mo-Sa 6-22, Mi geschlossen", "Mon-Sat 6-22 except Wed"),
    "Mon 06:00-22:00; Wed-Fri 06:00-22:00": ("pn-pt 6-22, we wtorki nieczynne",),
    "Mon-Fri 06:00-22:00; Sat 08:00-12:00; Sat 13:00-16:00": (
        "Mo-Fr 6-22; Sa 8-16 (Pause 12-13)", "Mo-Fr 6-22; Sa 8-16; Sa 12:00-13:00 off", "Mo-Fr 6-22; Sa 8-16, 12-13 off"
    ),
    "Mon-Fri 06:00-12:00; Mon-Fri 13:00-18:00": ("Mon-Fri 06:00-12:00; Mon-Fri 13:00-18:00", "Mo-Fr 6-12; Mo-Fr 13-18"),
    "Mon-Fri 08:00-12:00; Fri 14:00-18:00": ("Mo-Fr 08:00-12:00, Fr 14:00-18:00",),
    "Mon-Thu 08:00-12:00; Fri 14:00-18:00": ("Mo-Fr 08:00-12:00; Fr 14:00-18:00",),
    "Mon-Fri 18:00-02:00; Sat 18:00-24:00": ("Mo-Su 18:00-02:00; Su off",),
    "06:00-22:00": ("24/7; 22:00-06:00 off",),
    "Mon-Fri 07:00-17:00; Sat 08:00-13:00": ("7-17 pn-pt, sob 8-13", "L-V: 07:00-17:00; S: 08:00-13:00"),
}  # fmt: skip
WINDOWS = {
    "-": ("asap", "ASAP!", "pilne", "sofort", "00:00:00-00:00:00", "0:00 - 0:00"),
    "-12:00": ("AM", "a.m.", "do południa", "bis Mittag", "before noon"),
    "06:00-12:00": ("morning", "in the morning", "Rano", "przed południem", "vormittags", "am Vormittag"),
    "12:00-18:00": ("afternoon", "po południu", "nachmittags"),
    "22:00-06:00": ("at night", "w nocy", "nachts"),
    "-10:00": ("before 10", "spätestens 10 Uhr", "nie później niż 10:00", "asap, by 10"),
    "14:00-": ("after 14:00", "not before 2pm", "po 14"),
    "06:00-10:00": ("rano do 10", "do 10 rano", "morning (before 10)"),
}


@pytest.mark.parametrize("clean", HOURS)
def test_exceptions_are_resolved(clean):
    assert {cell: Hours().write(Hours().read(cell, FOREIGN)) for cell in HOURS[clean]} == dict.fromkeys(
        HOURS[clean], clean
    )


@pytest.mark.parametrize(
    "cell",
    [
        "24/7 except Sun 22:00-06:00", "6-22; Dec 25 off", "Mo-Fr 6-22; Su[1] off", "6-22; SH off", "6-22, przerwa",
        "Mo-Su 6-22; off", "sunrise-sunset", "6-22; 12-13 closed Mon", "6-22 (Wed until 13)", "6-22 except",
        "Mo-Su off",
    ],
)  # fmt: skip
def test_hours_that_are_not_understood_are_refused(cell):
    with pytest.raises(BadCell):
        pytest.fail(Hours().write(Hours().read(cell, FOREIGN)))


def test_the_clean_form_adds_up_and_says_so_if_a_part_is_lost_in_another():
    for text in "06:00-22:00; Sat 07:00-15:00", "00:00-23:59", "00:00-24:00":
        assert Hours().store(Hours().restore(text)) == text
    (note,) = Hours().notes(["06:00-22:00; Sat 07:00-15:00", "09:00-17:00; 19:00-07:00"], PLAIN)
    assert "Sat 07:00-15:00”, the parts add up" in str(note)


def test_holidays_and_doubtful_overrides_are_noted_once():
    cells = ["6-22; PH off", "7-22, święta 8-16", "Mo-Fr 8-12; Fr 14-18", "Mo-Su 6-22; Sa 7-15", "nonsense", None]
    holidays, twice = map(str, Hours().notes(cells, FOREIGN))
    assert "PH off" in holidays and "święta" in holidays
    assert "Fr 14-18" in twice and "Sa 7-15" not in twice


WORDS = "Mo-Fr Sa PH 6-22 12-13 22:00-06:00 24h off except break , ; and"


@given(st.lists(st.sampled_from(WORDS.split()), max_size=9))
def test_whatever_is_read_is_written_so_that_it_reads_the_same(words):
    try:
        hours = Hours().read(" ".join(words), FOREIGN)
    except BadCell:
        return
    assert Hours().restore(Hours().store(hours))._week == hours._week


@pytest.mark.parametrize("window", WINDOWS)
def test_windows_in_words(window):
    expected = tuple(Time().read(end) if end else None for end in window.split("-"))
    assert [cell for cell in WINDOWS[window] if Window().read(cell) != expected] == []


def test_words_that_settle_no_window_are_refused():
    for kind, cell in (Window(), "evening after 7"), (Window(), "morgen"), (Window(), "not morning"), (Span(), "night"):
        with pytest.raises(BadCell):
            kind.read(cell)


def test_the_reading_of_words_is_noted():
    read, soon = map(str, Window().notes(["rano", "6-14", "asap", "rano", "before 10"], FOREIGN))
    assert "“rano” as 06:00 to 12:00, “asap” as any time" in read and "until 10:00" in read and "6-14" not in read
    assert "Priority" in soon
