from metrology import vef
from reports.rendering import as_pdf, lay_out_on_one_page
from reports.subjects import Subject


def draft_form(subject: Subject, result: vef.Result, paper: str) -> bytes:
    """The VEF Calculation Form of 17.9 Annex C, marked as a draft."""
    context = {"subject": subject, "result": result, "paper": paper}
    return as_pdf(lay_out_on_one_page("reports/pdf/vef_form.html", context))
