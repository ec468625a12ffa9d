"""What a report marks on a scan. The PDF and the HTML page draw the same marks."""

from collections.abc import Iterator

from formcalc.auditing.report.results import Audit
from formcalc.pdf.draw.scan_page import DOUBT, FAULT, MISREAD, READ, SPOILED, UNPLACED, Mark, MarkedScan
from formcalc.transcribing.transcript import Transcript


def marked_scans(transcript: Transcript, audit: Audit) -> Iterator[MarkedScan]:
    """One for each page that holds some of the sheet's entries."""
    kinds = dict.fromkeys(transcript.spots, (READ, "", "")) | dict.fromkeys(transcript.doubtful, (DOUBT, "", ""))
    kinds |= {id: (SPOILED, "", "") for finding in audit.findings for id in finding.spoiled}
    suspects = (one for suspect in audit.suspects for one in (suspect, *suspect.ties))
    kinds |= {one.cell: (DOUBT, "?", one.expected or "") for one in suspects if one.cell}
    for number, finding in enumerate(audit.findings, 1):
        if finding.cell:
            kinds[finding.cell] = (MISREAD if finding.misread else FAULT, str(number), finding.expected or "")
    for page, picture in transcript.pictures.items():
        marks = [
            Mark(spot.box, *kinds[id], f"{id}: {transcript.sheet.entries[id]}")
            for id, spot in transcript.spots.items()
            if spot.page == page and spot.box
        ]
        marks += [
            Mark(spot.box, UNPLACED, "", "", f"no cell: {text}")
            for text, spot, among_entries in transcript.unplaced
            if spot.page == page and spot.box and among_entries
        ]
        yield MarkedScan(audit.sheet.source, audit.summary, picture.jpeg(), picture.size, marks)
