import pytest

LISTS = {
    "stations": "Station,Name,Latitude,Longitude\nS1,Gniezno,52.535,17.58\nS2,Śrem,52.09,17.015\nS3,Buk,52.35,16.52",
    "orders": "Order,Station,Product,Litres,Date\n"
    + "\n".join(f"{n},S{n},Diesel,{n + 5}000,2027-03-01" for n in (1, 2, 3)),
    "tankers": "Tanker,Compartments\nT1,7000+5000\nT2,6000+5000+4000",
    "depots": "Depot,Latitude,Longitude\nMain,52.4064,16.9252",
}


@pytest.fixture
def lists(tmp_path):
    """Writes a newcomer's bare lists: those named, and those given as text."""

    def write(*names, **texts):
        texts = {name: LISTS[name] for name in names} | texts
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return [tmp_path / f"{name}.csv" for name in texts]

    return write


@pytest.fixture
def drop(dispatcher, monkeypatch):
    """Begins an import, in an empty window the first time."""
    monkeypatch.setattr("app.window.widgets.plan_controls.TimeBox.seconds", 0.2)
    window = dispatcher.start()

    def begin(paths):
        window.importing.files(paths)
        dispatcher.wait()
        return window

    return begin
