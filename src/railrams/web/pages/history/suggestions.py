"""Labels suggested from the events' notes, to confirm in bulk with the least certain first."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from railrams.language import N_, _
from railrams.notes import InputError
from railrams.setting_names import naming_settings
from railrams.studies.label import LabelStudy
from railrams.tables.cells.suggestions import USED_FROM
from railrams.web.access import Request
from railrams.web.forms.fields import Name, Number
from railrams.web.forms.request_fields import form_fields
from railrams.web.navigation import NavLink
from railrams.web.record_pages import tabs
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import page, url
from railrams.workspace.models.history import RESULTS
from railrams.workspace.records import suggestions

_COLUMNS = {"part": N_("Part"), "mode": N_("Failure mode"), "result": N_("Result")}
_ON_A_PAGE = 50


class _SuggestForm(forms.Form):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        least = Number(
            label=_("At least this sure (%)"), min_value=1, max_value=100, required=False
        )
        self.fields = form_fields(LabelStudy, "keywords") | {"least": least}


def _take_step(request: Request, column: str, form: _SuggestForm) -> str:
    """Take the step that was posted, and say what it did."""
    step, user, given = request.POST.get("step"), request.user, form.cleaned_data
    ticked = [
        int(each) for each in request.POST.getlist("group") if each.isdecimal() and len(each) < 18
    ]
    if step == "suggest":
        count = suggestions.suggest(column, given["keywords"] or {}, user)
        return _("{count:event has|events have} a suggestion.", count=count)
    if step == "reject":
        return _(
            "Rejected for {count:event|events}.", count=suggestions.reject(column, ticked, user)
        )
    if step in ("take-back", "take-back-all"):
        count = suggestions.take_back(column, ticked if step == "take-back" else None, user)
        return _("Taken back for {count:event|events}.", count=count)
    labels = {
        group: Name(required=False).clean(request.POST.get(f"label-{group}")) for group in ticked
    }
    least = given["least"] / 100 if step == "confirm-sure" and given["least"] else None
    count = suggestions.confirm(
        column, {g: text for g, text in labels.items() if text}, user, least
    )
    return _("Confirmed for {count:event|events}.", count=count)


def suggestions_page(request: Request) -> HttpResponse:
    """List one column's open or confirmed suggestions, or take a step with them."""
    column, confirmed = request.GET.get("column", "part"), "confirmed" in request.GET
    if column not in _COLUMNS:
        raise Http404
    initial = {"keywords": request.site.keywords.get(column), "least": 90}
    form = _SuggestForm(request.POST or None, initial=initial)
    if form.is_valid():
        try:
            messages.success(request, _take_step(request, column, form))
            return redirect(request.get_full_path())
        except InputError as error:
            with naming_settings(lambda _name, _value: f"“{_('Keywords')}”"):
                form.add_error(None, str(error))
        except forms.ValidationError as error:
            form.add_error(None, error)
    groups = suggestions.listed(column, confirmed=confirmed)
    shown_page = Paginator(range(groups.height), _ON_A_PAGE).get_page(request.GET.get("page"))
    views = [
        NavLink(url("suggestions", column=name), _(label), name == column and not confirmed)
        for name, label in _COLUMNS.items()
    ]
    views.append(
        NavLink(url("suggestions", column=column, confirmed="yes"), _("Confirmed"), confirmed)
    )
    lead = _(
        "Suggested from each event's notes. The results use a suggestion that is at least "
        "{share:%} sure, and say so until it is confirmed.",
        share=USED_FROM,
    )
    values: dict[str, Any] = {
        "form": form,
        "column": column,
        "heading": _(_COLUMNS[column]),
        "confirmed": confirmed,
        "groups": groups.slice(max(shown_page.start_index() - 1, 0), _ON_A_PAGE).to_dicts(),
        "events": groups["events"].sum(),
        "shown_page": shown_page,
        "results": {name: _(text) for name, text in RESULTS.items()} if column == "result" else {},
    }
    own_tabs = tabs(LISTINGS["events"].family, "suggestions")
    return page(
        request,
        "suggestions.html",
        _("Suggestions"),
        lead=lead,
        tabs=own_tabs,
        views=views,
        **values,
    )
