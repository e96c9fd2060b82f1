"""A practice's letterhead, and its own copies of standards."""

from base64 import b64encode
from io import BytesIO

from PIL import Image, ImageChops

from certification.accounts.changes import as_manager, log
from certification.models import Letterhead, Organisation, Standard, StandardCopy, User
from certification.records.files import store_bytes
from certification.refusals import Refused
from certification.uploads import Upload

MOST_COPIES = 12
# It prints in 30 × 14 mm, so this is 500 to the inch.
_LOGO_PX = (600, 280)
_NEARLY_WHITE = 12


def save_letterhead(
    *,
    actor: User,
    organisation: Organisation,
    phone: str = "",
    email: str = "",
    website: str = "",
    logo: Upload | None = None,
    remove_logo: bool = False,
) -> None:
    values = {"phone": phone, "email": email, "website": website}
    if logo or remove_logo:
        values["logo_jpeg"] = _printed_logo(logo) if logo else ""
    with as_manager(actor, organisation):
        Letterhead.objects.update_or_create(organisation=organisation, defaults=values)
        summary = f"Changed the letterhead of {organisation}."
        log(actor=actor, action="organisation", summary=summary, organisation=organisation)


def _printed_logo(logo: Upload) -> str:
    """From the preview, which is upright and on white, with any blank border cut away."""
    if logo.preview is None:
        raise Refused(f"{logo.name} is not a picture.")
    picture = Image.open(BytesIO(logo.preview), formats=["JPEG"]).convert("RGB")
    ink = ImageChops.invert(picture.convert("L")).point(lambda level: level > _NEARLY_WHITE)
    if (inked := ink.getbbox()) is None:
        raise Refused(f"{logo.name} would be blank on white paper. Use a darker version.")
    picture = picture.crop(inked)
    picture.thumbnail(_LOGO_PX)
    content = BytesIO()
    picture.save(content, "JPEG", quality=90, subsampling=0)
    return b64encode(content.getvalue()).decode()


def keep_standard(
    *, actor: User, organisation: Organisation, standard: str, issue: str, upload: Upload
) -> None:
    """It takes the place of an earlier copy of the same standard, in records issued from now on."""
    with as_manager(actor, organisation):
        copies = organisation.standard_copies
        same = copies.filter(standard=standard)
        (same.filter(issue__iexact=issue) if standard == Standard.OTHER else same).delete()
        if copies.count() >= MOST_COPIES:
            raise Refused(f"A practice keeps up to {MOST_COPIES} standards. Remove one first.")
        copy = copies.create(
            standard=standard,
            issue=issue,
            file_name=upload.name,
            content_type=upload.media_type,
            size_bytes=len(upload.content),
            sha256=store_bytes(upload.content),
            uploader_name=str(actor),
        )
        summary = f"Added a copy of {copy}."
        log(actor=actor, action="organisation", summary=summary, organisation=organisation)


def remove_standard(*, actor: User, copy: StandardCopy) -> None:
    """The bytes stay in the store, where records already issued need them."""
    with as_manager(actor, copy.organisation):
        summary = f"Removed the copy of {copy}."
        log(actor=actor, action="organisation", summary=summary, organisation=copy.organisation)
        copy.delete()
