from django.urls import path

from gaitweb.accounts.middleware import before_second_factor
from gaitweb.accounts.views import own, second_factor, sign_in, single_sign_on

urlpatterns = [
    path("sign-in/", sign_in.SignIn.as_view(), name="sign-in"),
    path("sign-in/code/", second_factor.verify, name="second-factor"),
    path("sign-in/oidc/", single_sign_on.start, name="oidc-start"),
    path("sign-in/oidc/return/", single_sign_on.finish, name="oidc-return"),
    path("sign-out/", before_second_factor(sign_in.SignOut.as_view()), name="sign-out"),
    path("join/<slug:secret>/", sign_in.join, name="join"),
    path("account/", own.account, name="account"),
    path("account/password/", own.change_password, name="password"),
    path("account/oidc/", single_sign_on.link, name="oidc-link"),
    path("account/second-factor/", second_factor.set_up, name="second-factor-set-up"),
    path("account/second-factor/codes/", second_factor.new_codes, name="second-factor-codes"),
    path("account/second-factor/remove/", second_factor.remove, name="second-factor-remove"),
    path("users/second-factor/", second_factor.require, name="second-factor-require"),
    path("account/tokens/<uuid:token_id>/revoke/", own.revoke_token, name="token-revoke"),
]
