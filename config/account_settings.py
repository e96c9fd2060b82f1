"""Settings for sign-in, passwords and two-factor codes. `config.settings` imports them all."""

ACCOUNT_APPS = ["allauth", "allauth.account", "allauth.mfa"]
ACCOUNT_MIDDLEWARE = [
    "allauth.account.middleware.AccountMiddleware",
    "certification.accounts.middleware.use_own_time_zone",
    "certification.accounts.middleware.require_two_factor",
]

AUTH_USER_MODEL = "certification.User"
AUTHENTICATION_BACKENDS = ["certification.accounts.sessions.Backend"]
SESSION_ENGINE = "certification.accounts.sessions"
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
    {
        "NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator",
        "OPTIONS": {"user_attributes": ["name", "email"]},
    },
]
PASSWORD_RESET_TIMEOUT = 24 * 60 * 60

LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "account_login"

_FORMS = "certification.forms.profile"
ACCOUNT_ADAPTER = "certification.accounts.adapter.AccountAdapter"
ACCOUNT_FORMS = {
    "login": f"{_FORMS}.SignInForm",
    "reauthenticate": f"{_FORMS}.ReauthenticateForm",
    "change_password": f"{_FORMS}.ChangePasswordForm",
    "reset_password": f"{_FORMS}.RequestResetForm",
    "reset_password_from_key": f"{_FORMS}.ResetPasswordForm",
}
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
# An address is confirmed by the mailed link that creates its account, not by allauth.
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_LOGIN_ON_PASSWORD_RESET = True
ACCOUNT_RATE_LIMITS = {
    # A whole workshop can share one network address, so the tight limit is the account's.
    "login": "120/m/ip",
    "login_failed": "30/m/ip,5/5m/key",
    "confirm_identity": "5/5m/user",
    "reset_password": "20/m/ip,3/15m/key",
    "signup": "20/h/ip",
    "signup_by_mail": "20/h/ip,3/15m/key",
    "invite": "50/h/user",
}

MFA_ADAPTER = "config.two_factor.EncryptingAdapter"
MFA_FORMS = {
    "authenticate": f"{_FORMS}.SignInCodeForm",
    "reauthenticate": f"{_FORMS}.ReauthenticateCodeForm",
    "activate_totp": f"{_FORMS}.FirstCodeForm",
}
MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
MFA_TOTP_ISSUER = "Tailshaft"
# Accepts the neighbouring 30 s codes, for a phone whose clock has drifted.
MFA_TOTP_TOLERANCE = 1
MFA_ALLOW_UNVERIFIED_EMAIL = True
