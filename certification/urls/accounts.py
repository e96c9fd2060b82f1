"""The first visit, profiles, organisations, invitations and administration."""

from django.urls import include, path

from certification.views.accounts import (
    administration,
    invitations,
    joining,
    organisations,
    people,
    practices,
    profile,
    tokens,
)
from certification.views.records.status import status

_organisations = [
    path("", organisations.own_organisations, name="organisation"),
    path("new/", organisations.new_organisation, name="organisation-new"),
    path("<int:pk>/", organisations.organisation_detail, name="organisation-detail"),
    path("<int:pk>/details/", organisations.edit_details, name="organisation-edit"),
    path("<int:pk>/numbering/", organisations.edit_numbering, name="organisation-numbering"),
    path("<int:pk>/letterhead/", practices.edit_letterhead, name="organisation-letterhead"),
    path("<int:pk>/standards/", practices.standards, name="organisation-standards"),
    path("<int:pk>/invite/", invitations.invite_member, name="organisation-invite"),
    path("members/<int:pk>/", organisations.membership_detail, name="membership"),
]

_administration = [
    path("", administration.overview, name="administration"),
    path("people/", administration.people, name="administration-people"),
    path("organisations/", administration.organisations, name="administration-organisations"),
    path("mail/", administration.mail, name="administration-mail"),
    path("status/", status, name="administration-status"),
    path("log/", administration.log, name="administration-log"),
    path("people/new/", people.add_person, name="person-new"),
    path("people/<int:pk>/", people.person_detail, name="person"),
    path("people/<int:pk>/role/", people.place, name="person-place"),
    path("people/<int:pk>/invite/", people.invite_again, name="person-invite"),
    path("people/<int:pk>/reset-link/", people.reset_link, name="person-reset-link"),
    path("people/<int:pk>/two-factor/", people.clear_two_factor, name="person-two-factor"),
    path("people/<int:pk>/email/", people.change_email, name="person-email"),
    path("people/<int:pk>/close/", people.close, name="person-close"),
    path("people/<int:pk>/accreditation/", people.add_accreditation, name="accreditation-new"),
    path("accreditations/<int:pk>/", people.edit_accreditation, name="accreditation"),
]

urlpatterns = [
    path("setup/<str:token>/", joining.setup, name="setup"),
    path("invitation/<str:token>/", joining.open_invitation, name="invitation"),
    path("invitations/<int:pk>/", invitations.invitation_detail, name="invitation-detail"),
    path("jobs/<int:pk>/invite/", invitations.invite_to_job, name="job-invite"),
    path("profile/", profile.profile, name="profile"),
    path("profile/close/", profile.close_own_account, name="profile-close"),
    path("profile/tokens/", tokens.token_list, name="tokens"),
    path("profile/tokens/new/", tokens.new_token, name="token-new"),
    path("accounts/", include("certification.urls.sign_in")),
    path("organisations/", include(_organisations)),
    path("administration/", include(_administration)),
]
