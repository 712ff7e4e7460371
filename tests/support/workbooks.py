"""Workbooks as a dispatcher would type them."""

import datetime as dt

import openpyxl

DAY = dt.datetime(2027, 3, 1)


def office():
    """A small valid workbook, as sheets of rows."""
    return {
        "Settings": [["Setting", "Value"], ["Objective", "distance"]],
        "Products": [["Product", "Density"], ["Diesel", 0.84], ["Petrol", 0.75]],
        "Depots": [
            ["Depot", "Name", "Latitude", "Longitude", "Loading minutes"],
            ["D1", "Płock", 52.5, 19.7, 30],
        ],
        "Stations": [
            ["Station", "Name", "Latitude", "Longitude", "Open"],
            ["007", "Łódź", 51.8, 19.45, "06:00-22:00"],
            ["012", "Kutno", 52.23, 19.36, None],
        ],
        "Tankers": [
            ["Tanker", "Driver", "Depot", "Compartments"],
            ["T1", "Driver 1", "D1", "9000+5000+4000"],
        ],
        "Orders": [
            ["Order", "Station", "Product", "Litres", "Date", "From", "To"],
            ["A", "007", "Diesel", 9000, DAY, "08:00", "12:00"],
            ["A", "007", "Petrol", 3500, DAY, "08:00", "12:00"],
            ["B", "012", "Diesel", 4800, DAY, None, None],
        ],
    }


def timed_office():
    """With the figures that spare its plans a caution."""
    sheets = office()
    put(sheets, "Tankers", 2, "Pump rate", 600)
    put(sheets, "Tankers", 2, "Max hours", 15)
    return sheets


def put(sheets, sheet, row, header, value):
    """Sets a cell by its row number in Excel, adding the column if need be."""
    rows = sheets[sheet]
    if header not in rows[0]:
        for cells in rows:
            cells.append(header if cells is rows[0] else None)
    rows[row - 1][rows[0].index(header)] = value
    return sheets


def save(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def cells(path):
    return {sheet.title: [list(row) for row in sheet.values] for sheet in openpyxl.load_workbook(path)}
