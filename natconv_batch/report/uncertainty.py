"""A band and its causes, in words."""

from natconv_batch.catalog import uncertainty
from natconv_batch.reading.headers.user_map import our_name
from natconv_batch.reading.settings import Settings
from natconv_batch.report.words import words
from natconv_batch.totals.uncertainty import Driver, spread

_MEASUREMENTS = {
    uncertainty.CONVECTION: "Measuring the heat of the largest items with a heat-flux sensor",
    uncertainty.INSULATION: "A tested conductivity for the {}",
    uncertainty.FITTING_AREA: "Measuring the area of the valves and other fittings",
    uncertainty.GROUND: "Measuring the heat through the tank floors",
}


def cause(driver: Driver) -> str:
    if driver.source == uncertainty.CONVECTION:
        return f"convection formula ({words(driver.which)})" if driver.which else "convection formula"
    if driver.source in (uncertainty.INSULATION, uncertainty.NEW_INSULATION):
        return f"conductivity of the {words(driver.which or driver.source)}"
    return words(driver.source)


def best_measurement(drivers: list[Driver]) -> tuple[str, float] | None:
    """What would narrow a band most, and the share of its width that would be left."""

    def remedy(driver: Driver) -> str:
        text = _MEASUREMENTS.get(driver.source, f"A closer figure for the {words(driver.source)}")
        return text.format(words(driver.which or "insulation"))

    left = {
        text: sum(spread([driver for driver in drivers if remedy(driver) != text]))
        for text in map(remedy, drivers)
    }
    if not (whole := sum(spread(drivers))):
        return None
    best = min(left, key=left.__getitem__)
    return best, left[best] / whole


def coverage(settings: Settings) -> str:
    def spelt(name: str, limit: str) -> str:
        unit = None if limit.strip().endswith("%") else (our_name(name) or (None, None))[1]
        return f"{words(name)} ±{limit.removeprefix('±')} {unit.label if unit else ''}".rstrip()

    text = "A 95 % band covers the scatter of the formulas and of named insulation"
    if limits := ", ".join(spelt(*pair) for pair in settings.uncertainty or ()):
        return f"{text}, and these limits: {limits}. All other inputs are taken as exact."
    return f"{text}. Every input is taken as exact, since none was given a limit."
