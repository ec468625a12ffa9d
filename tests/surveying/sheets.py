"""Small surveys in Kansas, each sheet filled from the one before it."""

from formcalc import Sheet, fill

START = {"phi1": "39 09 55.645", "lambda1": "98 49 50.128"}


def filled(form, source, header, entries, ellipsoid="clarke-1866", **options):
    return fill(Sheet(form, entries, ellipsoid, options, header, source)).sheet


def line(start, end, known, alpha="341 38 12.02", s="14407.64", form="puissant-direct", **options):
    """`known` is the position of `start`. The sheet's source is the two names."""
    entries = {"alpha": alpha, "s": s} if alpha else {"s": s}
    return filled(form, f"{start}-{end}", {"from": start, "station": end}, entries | known, **options)


def end_of(sheet, **miscopied):
    return {"phi1": sheet.entries["phi2"], "lambda1": sheet.entries["lambda2"]} | miscopied


def route(**miscopied):
    """A to B to C to D. B lies at 39 02 32.183, 98 46 41.390, and `miscopied` is what the second sheet has for it."""
    first = line("A", "B", START)
    second = line("B", "C", end_of(first, **miscopied), "300 10 20.30")
    return [first, second, line("C", "D", end_of(second), "20 30 40.50")]


def triangle(names, side, *angles, **options):
    entries = {"phi_mean": "39 05 00", "side23": side} | {
        f"observed{n}": text for n, text in enumerate(angles, 1) if text
    }
    return filled("triangle", names, {f"station{n}": name for n, name in enumerate(names, 1)}, entries, **options)


def places(result):
    return [(finding.source, finding.cell) for finding in result.findings]
