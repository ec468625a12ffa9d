"""The addresses that the page calls."""

import logging
import mimetypes
import os
from functools import partial
from typing import Any
from urllib.parse import quote

from flask import Flask, Response, abort, jsonify, request, send_file
from werkzeug.exceptions import HTTPException

from formcalc import limits
from formcalc.catalog import find_form
from formcalc.core.own_name import form_keys
from formcalc.core.resources import PRACTICE_PAGE
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError
from formcalc.pdf.fonts import web_font
from formcalc.sheets.given_files import kept_reading
from formcalc.workbench import choices
from formcalc.workbench.checking import checked, rule_of
from formcalc.workbench.fields import OPTION, carried, fields_of
from formcalc.workbench.folder import Folder
from formcalc.workbench.guards import guard
from formcalc.workbench.legible import Problem
from formcalc.workbench.overview import Overview
from formcalc.workbench.readings import reading_of, transcript_of
from formcalc.workbench.requests import Asked
from formcalc.workbench.scans import Scans, from_sheet
from formcalc.workbench.sentences import own_fault
from formcalc.workbench.store import EXAMPLE, NEW, ChangedOnDisk, Opened, Store

Answer = dict[str, Any]


def create_app(folder: Folder, token: str) -> Flask:
    mimetypes.add_type("text/javascript", ".js")  # Windows may have it as plain text, which no browser will run
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = limits.UPLOAD_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]
    guard(app, token)
    store, scans = Store(folder), Scans(folder)
    _add_page(app)
    _add_errors(app, folder)
    _add_folder(app, folder)
    _add_sheets(app, store, scans)
    _add_scans(app, store, scans)
    return app


def _add_page(app: Flask) -> None:
    @app.get("/")
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.get("/fonts/<name>")
    def font(name: str) -> Response:
        return send_file(web_font(name) or abort(404), "font/ttf", max_age=86_400)


def _add_errors(app: Flask, folder: Folder) -> None:
    @app.errorhandler(Exception)
    def told(error: Exception) -> tuple[Response, int]:
        if isinstance(error, ChangedOnDisk):
            return jsonify(error="The file has changed since it was opened."), 409
        if isinstance(error, FormcalcError):
            return jsonify(error=folder.shortened(str(error))), 422
        if isinstance(error, OSError):
            return jsonify(error=folder.shortened(f"{error.filename or 'A file'}: {error.strerror}")), 422
        if isinstance(error, HTTPException):
            if request.path.startswith("/api/"):
                return jsonify(error=error.description), error.code or 400
            return Response(error.description, mimetype="text/plain"), error.code or 400
        message = own_fault(error)
        logging.getLogger("formcalc").error(
            "formcalc: %s", message, exc_info=bool(os.environ.get("FORMCALC_TRACEBACK"))
        )
        return jsonify(error=message), 500


def _add_folder(app: Flask, folder: Folder) -> None:
    overview = Overview(folder)

    @app.post("/api/folder")
    def listing() -> Answer:
        lang = Asked().lang
        offered = {"forms": choices.new_sheets(folder, lang), "examples": choices.example_sheets(lang)}
        return {"path": str(folder.root), "upload_limit": limits.UPLOAD_BYTES, **overview.listing(lang), **offered}

    @app.post("/api/statuses")
    def statuses() -> Answer:
        asked = Asked()
        return overview.statuses(list(map(str, asked.get("names", list[str]()))), asked.lang)

    @app.post("/api/survey")
    def survey() -> Answer:
        return overview.survey(Asked().lang)

    @app.post("/api/names")
    def names() -> Answer:
        return {"names": overview.names()}


def _add_sheets(app: Flask, store: Store, scans: Scans) -> None:
    def where(opened: Opened) -> Answer:
        return {"name": opened.name, "revision": opened.revision, "file": store.folder.name(opened.path)}

    @app.post("/api/open")
    def open_sheet() -> Answer:
        asked = Asked()
        opened = store.open(asked.name)
        reading = kept_reading(opened.path) if opened.revision else None
        if not reading and not opened.name.startswith((EXAMPLE, NEW)) and (scan := scans.beside(opened.path)):
            reading = {"scan": scan}
        return where(opened) | {
            "fields": opened.fields,
            "reading": reading,
            "form": choices.about_form(find_form(opened.form), asked.lang),
            "form_keys": form_keys(carried(opened.form)),
            "new_name": choices.new_name(opened.form, store.folder),
            "folder": str(store.folder.root),
            "upload_limit": limits.UPLOAD_BYTES,
        }

    @app.post("/api/revision")
    def revision() -> Answer:
        return {"revision": store.revision(name) if (name := Asked().name) else "", "progress": scans.progress}

    @app.post("/api/save")
    def save() -> Answer:
        asked = Asked()
        reading = asked.get("reading", dict[str, Any]()) or None
        return where(store.save(asked.name, asked.get("revision", ""), asked.fields, reading, asked.get("copy", False)))

    @app.post("/api/rename")
    def rename() -> Answer:
        asked = Asked()
        return where(store.rename(asked.name, asked.get("to", "")))

    @app.post("/api/check")
    def check() -> Answer:
        asked = Asked()
        opened, fields, refusal = store.known(asked.name), asked.fields, None
        try:
            sheet = store.sheet(opened, fields)
        except FormcalcError as error:  # the form is still drawn, so that the option can be put right
            refusal = Problem(f"{OPTION}{error.cell}", error.cause, True)
            sheet = store.sheet(opened, {name: text for name, text in fields.items() if name != refusal.field})
        return checked(sheet, asked.look, asked.get("filling", False), asked.get("paper", ""), refusal)

    @app.post("/api/rule")
    def rule() -> Answer:
        asked = Asked()
        return rule_of(
            store.sheet(store.known(asked.name), asked.fields),
            asked.get("cell", ""),
            asked.look.pair,
            asked.get("worked", False),
        )

    @app.post("/api/download")
    def download_file() -> Response:
        from formcalc.workbench.downloads import download

        asked = Asked()
        sheet = store.sheet(store.known(asked.name), asked.fields)
        reading = asked.get("reading", dict[str, Any]()) if asked.get("kind", "") == "audit" else {}
        read = transcript_of(sheet, reading, partial(scans.picture, asked.get("scan", "")))
        name, content = download(asked.get("kind", ""), read, asked.fields, asked.lang, asked.texts("table"))
        return Response(content, mimetype="application/octet-stream", headers={"X-File-Name": quote(name)})


def _add_scans(app: Flask, store: Store, scans: Scans) -> None:
    folder = store.folder

    @app.post("/api/upload")
    def upload() -> Answer:
        """The file is kept beside the sheet that it is for, if there is one."""
        sheet = request.args.get("sheet")
        beside = store.known(sheet).path.parent if sheet else folder.root
        kept = scans.keep(request.get_data(), request.args.get("file", ""), beside, takes_sheets=not sheet)
        return {"scan": folder.name(kept)}

    @app.post("/api/practice")
    def practice() -> Answer:
        return {"scan": folder.name(scans.keep(PRACTICE_PAGE.read_bytes(), PRACTICE_PAGE.name, folder.root))}

    @app.post("/api/scan")
    def describe() -> Answer:
        return scans.describe(Asked().name)

    @app.get("/api/picture")
    def picture() -> Response:
        jpeg = scans.jpeg(request.args.get("scan", ""), request.args.get("page", 1, int))
        return Response(jpeg, mimetype="image/jpeg")

    @app.post("/api/transcribe")
    def transcribe() -> Answer:
        """With a `name`, the first computation is handed back for that sheet. Every other gets a file."""
        asked = Asked()
        name, scan = asked.get("scan", ""), scans.path(asked.get("scan", ""))
        into = store.known(asked.name) if asked.name else None
        if not into and (held := [one for one, item in folder.sheets_in(scan) if isinstance(item, Sheet)]):
            return {"made": held}
        found = scans.transcribe(name, into.form if into else None)
        answer: Answer = {}
        if into:
            first = found.pop(0)
            answer = {
                "fields": fields_of(first.sheet),
                "reading": reading_of(first, from_sheet(scan, into.path), asked.lang),
            }
        return answer | {
            "made": [store.create(one.sheet, scan, reading_of(one, scan.name, asked.lang)).name for one in found]
        }
