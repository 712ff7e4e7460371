import datetime as dt
import gettext

import pytest

from domain import messages
from domain.errors import Fault
from domain.messages import msg, msg_n, sentences, some, tr, verbatim


class Shouting(gettext.NullTranslations):
    def gettext(self, message):
        return message.replace("late", "LATE").replace("Tanker", "TANKER")

    def ngettext(self, singular, plural, count):
        return "{count} few" if 2 <= count <= 4 else super().ngettext(singular, plural, count)


@pytest.fixture
def shouting():
    yield lambda: messages.use_catalogue(Shouting())
    messages.use_catalogue(gettext.NullTranslations())


def test_a_message_is_translated_when_it_is_shown_and_users_text_never_is(shouting):
    message = msg("Tanker {code} is {how}.", code="late", how=msg("late"))
    kept = verbatim("Tanker {0} is late.")
    shouting()
    assert (str(message), str(kept)) == ("TANKER late is LATE.", "Tanker {0} is late.")


def test_the_catalogue_chooses_the_plural(shouting):
    trips = [msg_n("{count} trip", "{count} trips", count) for count in (1, 3, 5)]
    assert list(map(str, trips)) == ["1 trip", "3 trips", "5 trips"]
    shouting()
    assert list(map(str, trips)) == ["1 trip", "3 few", "5 trips"]


@pytest.mark.parametrize(
    ("template", "value", "text"),
    [
        ("{x:,}", 12000, "12,000"),
        ("{x:clock}", 1560, "02:00 (+1 day)"),
        ("{x:duration}", 90, "1 h 30 min"),
        ("{x:day}", dt.date(2027, 3, 1), "Mon 2027-03-01"),
        ("{x}", ["A", msg("B")], "A, B"),
        ("{x:and}", ["A", "B", "C"], "A, B and C"),
        ("{x}", some("ABCD", 2), "A, B and 2 more"),
        ("{x}", "{y}", "{y}"),
    ],
)
def test_formats(template, value, text):
    assert tr(template, x=value) == text


def test_the_window_leaves_out_a_commands_option_however_deep_it_lies():
    fault = Fault(sentences(msg("It is unclear."), msg("Say which{how:option}.", how="--dates")), "a.csv", row=4)
    assert str(fault) == "a.csv, row 4: It is unclear. Say which (--dates)."
    assert fault.message.without_options() == "It is unclear. Say which."


def test_a_template_cannot_reach_into_its_values():
    with pytest.raises(KeyError):
        tr("{x.__class__}", x="a")
