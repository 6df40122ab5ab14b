from django.contrib.auth.views import LogoutView
from django.urls import path

from gaitweb.accounts.views import audit, own, sign_in, users

urlpatterns = [
    path("sign-in/", sign_in.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("join/<slug:secret>/", sign_in.join, name="join"),
    path("account/", own.account, name="account"),
    path("account/password/", own.change_password, name="password"),
    path("account/tokens/<uuid:token_id>/revoke/", own.revoke_token, name="token-revoke"),
    path("users/", users.listing, name="users"),
    path("users/invite/", users.invite, name="user-invite"),
    path("users/<uuid:user_id>/", users.edit, name="user"),
    path("users/<uuid:user_id>/reset/", users.reset, name="user-reset"),
    path("audit/", audit.trail, name="audit"),
]
