from django.urls import include, path

from vessels.views import events, grants, uploads, vessels

app_name = "vessels"
of_vessel = [
    path("particulars/", vessels.edit_vessel, name="edit"),
    path("tanks/add/", vessels.add_tanks, name="add-tanks"),
    path("tanks/<int:tank_id>/edit/", vessels.edit_tank, name="edit-tank"),
    path("tanks/groups/", vessels.name_group, name="name-group"),
    path("access/", grants.access_page, name="access"),
    path("access/<int:grant_id>/revoke/", grants.revoke, name="revoke"),
    path("access/<int:grant_id>/confirm/", grants.confirm, name="confirm"),
    path("events/", events.events, name="events"),
    path("events/add/", events.add, name="add-event"),
    path("events/<int:event_id>/correct/", events.correct, name="correct-event"),
    path("events/<int:event_id>/void/", events.void, name="void-event"),
]
urlpatterns = [
    path("invitation/<str:invitation>/", grants.accept, name="accept"),
    path("applicants/<int:applicant_id>/", grants.answer_applicant, name="answer-applicant"),
    path("sites/add/", vessels.add_site, name="add-site"),
    path("uploads/<int:upload_id>/progress/", uploads.progress, name="upload-progress"),
    path("vessels/add/", vessels.add_vessel, name="add"),
    path("vessels/<int:vessel_id>/", include(of_vessel)),
]
