"""The densities of new products, and the litres of orders that are given by weight."""

from collections.abc import Iterable, Mapping

from domain.fuels import usual_density
from domain.messages import msg, some
from domain.model import Product, Tables
from persistence.importing.records.rows import SheetReading, rows_named
from persistence.importing.sheets import SheetReader


def new_products(sheets: SheetReader) -> tuple[Product, ...]:
    """Those that no sheet of products has."""
    names, orders = sheets.references.new_products.values(), sheets.of("Orders")
    if not names:
        return ()
    # In a whole workbook of the clean form, whatever is left out has its default.
    is_clean = all(reading.layout.is_clean for reading in (*orders, *sheets.of("Tankers"))) and sheets.of("Tankers")
    usual = {name: None if is_clean else usual_density(name) for name in names}
    _tell((orders or sheets.of("Tankers") or sheets.of("Supply"))[0], usual)
    return tuple(Product(name, density or Product.density) for name, density in usual.items())


def fill_densities(reading: SheetReading, stored: Tables) -> None:
    """For a sheet of products. In the clean form a blank is the default."""
    old, usual = {product.name: product.density for product in stored.products}, {}
    for values in (row.values for row in reading.rows if not reading.layout.is_clean):
        if "density" not in values and (name := values.get("name")):
            if name not in old:
                usual[name] = usual_density(name)
            values["density"] = old.get(name) or usual[name] or Product.density
    _tell(reading, usual)


def _tell(reading: SheetReading, usual: Mapping[str, float | None]) -> None:
    if known := [msg("{name} {density} kg/l", name=name, density=each) for name, each in usual.items() if each]:
        text = msg("New products were given their usual density: {products}. Check it under Products.")
        reading.warn(text.format(products=some(known, 10)))
    if others := [name for name, density in usual.items() if not density]:
        text = msg("{names} will weigh {density} kg a litre until you change that under Products.")
        reading.warn(text.format(names=some(others, 10), density=Product.density))


def convert_weights(reading: SheetReading, products: Iterable[Product]) -> None:
    """Until now, a weighed row's quantities are in kg."""
    densities, used = {product.name: product.density for product in products}, {}
    for row in (row for row in (*reading.rows, *reading.left_out) if row.weighed):
        product = row.values.get("product", "")
        density, kg = densities.get(product, Product.density), row.litres
        row.values |= {field: max(1, round(row.values[field] / density)) for field in row.weighed & row.values.keys()}
        reading.litres[row.number] = reading.litres.get(row.number, 0) + row.litres - kg
        if product in densities and not row.reason:
            used[product] = msg("{name} {density} kg/l", name=product, density=density)
    if used:
        rows = rows_named(sorted({row.number for row in reading.rows if row.weighed}))
        text = msg("{rows}: the weight was turned into litres, at {densities}.")
        reading.warn(text.format(rows=rows, densities=some(used.values())))
