from django.urls import path

from reporting.facilities.access import Access, allow

from . import correspondence, queue, views
from .correspondence import UPLOAD_BYTES

VIEW, EDIT, REVIEW = Access.VIEW, Access.EDIT, Access.REVIEW

draft_patterns = [
    path("issues/", allow(correspondence.issues, VIEW), name="issues"),
    path("issues/<int:pk>/", allow(correspondence.facility_thread, VIEW, EDIT, UPLOAD_BYTES), name="issue"),
    path("issues/<int:pk>/extend/", allow(correspondence.extend, post=EDIT), name="extend"),
    path("attachments/<int:pk>/", allow(correspondence.attachment, VIEW), name="attachment"),
]

app_name = "review"
urlpatterns = [
    path("", allow(queue.queue, REVIEW), name="queue"),
    path("queue.csv", allow(queue.export, REVIEW), name="export"),
    path("not-reported/", allow(queue.not_reported, REVIEW), name="not_reported"),
    path("reports/<int:pk>/", allow(views.report_page, REVIEW), name="report"),
    path("reports/<int:pk>/assign/", allow(views.assign, post=REVIEW), name="assign"),
    path("reports/<int:pk>/<int:number>/", allow(views.report_page, REVIEW), name="version"),
    path("reports/<int:pk>/<int:number>/report.<slug:kind>", allow(views.report_file, REVIEW), name="file"),
    path("reports/<int:pk>/<int:number>/verify/", allow(views.verify, post=REVIEW), name="verify"),
    path("reports/<int:pk>/<int:number>/issue/", allow(views.new_issue, REVIEW, REVIEW), name="new_issue"),
    path("issues/<int:pk>/", allow(correspondence.reviewer_thread, REVIEW, REVIEW, UPLOAD_BYTES), name="issue"),
    path("attachments/<int:pk>/", allow(correspondence.attachment, REVIEW), name="attachment"),
    path("waivers/", allow(views.waivers, REVIEW), name="waivers"),
    path("waivers/<int:pk>/", allow(views.waiver, REVIEW, REVIEW), name="waiver"),
    path("documents/<int:pk>/", allow(views.document, REVIEW), name="document"),
]
