"""What users read for the choices that are stored, and written to the workbook, in English."""

from domain.messages import Message, msg, verbatim

_NAMES = {
    name.english: name
    for name in (
        *(msg("urgent"), msg("normal"), msg("optional"), msg("yes"), msg("no")),
        *(msg("open"), msg("planned"), msg("delivered"), msg("failed"), msg("carried")),
        *(msg("part delivered"), msg("dropped")),
        *(msg("access"), msg("load"), msg("time"), msg("fleet")),
        *(msg("cost"), msg("distance"), msg("fuel"), msg("trips"), msg("tankers")),
        *(msg("pin"), msg("fuel station"), msg("house"), msg("street"), msg("postcode"), msg("town")),
    )
}


def choice_message(choice: str) -> Message:
    return _NAMES.get(choice) or verbatim(choice)


def choice_name(choice: str) -> str:
    return str(choice_message(choice))
